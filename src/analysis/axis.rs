//! The two directions of a sample's box.

/// A direction along the sides of the sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axis {
    /// From the left wall to the right one.
    X,
    /// From the bottom wall to the top one.
    Y,
}

impl Axis {
    pub(super) fn index(self) -> usize {
        self as usize
    }
}
