//! Typed indices, so that a grain is never taken for a junction.

use std::fmt;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident, $noun:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at this position, counted from 0. An index beyond `u32::MAX` gives an id
            /// that is in no sample.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The position of this id, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, concat!($noun, " {}"), self.0)
            }
        }
    };
}

id!(
    /// Names a grain of one sample.
    GrainId,
    "grain"
);
id!(
    /// Names a channel: the side that two grains share.
    ChannelId,
    "channel"
);
id!(
    /// Names a junction: a point where channels end.
    JunctionId,
    "junction"
);
id!(
    /// Names a cluster of welded grains. Clusters are renumbered whenever two merge.
    ClusterId,
    "cluster"
);
id!(
    /// Names an [edge](crate::three_d::microstructure::Edge): a line along which channels meet, in
    /// three dimensions.
    EdgeId,
    "edge"
);
