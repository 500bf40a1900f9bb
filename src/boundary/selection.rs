//! Which grains or junctions a condition acts on.

use std::fmt::Display;
use std::sync::Arc;

use crate::dimension::{Dim2, Dim3, Space};
use crate::error::BoundaryError;
use crate::microstructure::{Wall, three_d};
use crate::mush::Geometry;
use crate::space::{Located, Spatial, WallIndex};
use crate::{GrainId, JunctionId};

/// A rectangle, edges included. It selects by starting position (a grain's apex), so what it
/// selects does not change as the sample deforms.
pub type Region = RegionIn<Dim2>;

/// Some grains: those with a side on a [`Wall`], those in a [`Region`], or those with given ids.
pub type Grains = GrainsIn<Dim2>;

/// Some junctions: those on a [`Wall`], those in a [`Region`], or those with given ids.
pub type Junctions = JunctionsIn<Dim2>;

/// A [`Region`] in any dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RegionIn<S: Space> {
    corners: [S::Vector; 2],
}

impl<S: Space> RegionIn<S> {
    /// The region with these opposite corners, in m.
    pub fn new(corner: S::Point, opposite: S::Point) -> Self {
        Self {
            corners: [corner, opposite].map(Located::coordinates),
        }
    }

    /// Whether a point lies in the region.
    pub fn contains(&self, point: S::Point) -> bool {
        self.holds(point.coordinates())
    }

    fn holds(&self, at: S::Vector) -> bool {
        let [a, b] = self.corners;
        (0..S::Vector::D).all(|k| (a[k]..=b[k]).contains(&at[k]) || (b[k]..=a[k]).contains(&at[k]))
    }

    fn in_words(&self) -> String {
        let [from, to] = self.corners.map(|corner| {
            Vec::from_iter(corner.components().iter().map(|it| format!("{it:e}"))).join(", ")
        });
        format!("the region from ({from}) to ({to})")
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Selection<S: Space, Id> {
    All,
    Wall(WallIndex),
    Region(RegionIn<S>),
    Ids(Arc<[Id]>),
}

impl<S: Space, Id: Copy + Display> Selection<S, Id> {
    /// The indices, sorted and each once. `places` has the grains or the junctions of the sample.
    fn resolve(
        &self,
        sample: &S::Tessellation,
        places: impl ExactSizeIterator<Item = S::Vector>,
        on_wall: fn(&S::Tessellation, WallIndex) -> &[Id],
        index: fn(Id) -> usize,
    ) -> Result<Vec<usize>, BoundaryError> {
        let count = places.len();
        let mut chosen: Vec<usize> = match self {
            Self::All => (0..count).collect(),
            Self::Wall(_) if sample.is_periodic() => return Err(BoundaryError::NoWalls),
            Self::Wall(wall) => on_wall(sample, *wall).iter().copied().map(index).collect(),
            Self::Region(region) => {
                let within = places.enumerate().filter(|&(_, at)| region.holds(at));
                within.map(|(k, _)| k).collect()
            }
            Self::Ids(ids) => match ids.iter().find(|&&id| index(id) >= count) {
                Some(id) => {
                    let id = id.to_string();
                    return Err(BoundaryError::UnknownId { id, count });
                }
                None => ids.iter().copied().map(index).collect(),
            },
        };
        if let (Self::Region(region), true) = (self, chosen.is_empty()) {
            let what = region.in_words();
            return Err(BoundaryError::EmptySelection { what });
        }
        chosen.sort_unstable();
        chosen.dedup();
        Ok(chosen)
    }
}

macro_rules! selection {
    ($(#[$doc:meta])* $name:ident, $id:ty, $places:ident, $on_wall:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name<S: Space>(Selection<S, $id>);

        impl<S: Space> $name<S> {
            /// All of the sample's.
            pub fn all() -> Self {
                Self(Selection::All)
            }

            pub(crate) fn on(wall: WallIndex) -> Self {
                Self(Selection::Wall(wall))
            }

            pub(super) fn wall(&self) -> Option<WallIndex> {
                match self.0 {
                    Selection::Wall(wall) => Some(wall),
                    _ => None,
                }
            }

            pub(super) fn resolve(&self, sample: &S::Tessellation) -> Result<Vec<usize>, BoundaryError> {
                self.0.resolve(sample, sample.$places(), S::Tessellation::$on_wall, <$id>::index)
            }
        }

        impl From<Wall> for $name<Dim2> {
            fn from(wall: Wall) -> Self {
                Self::on(wall.into())
            }
        }

        impl From<three_d::Wall> for $name<Dim3> {
            fn from(wall: three_d::Wall) -> Self {
                Self::on(wall.into())
            }
        }

        impl<S: Space> From<RegionIn<S>> for $name<S> {
            fn from(region: RegionIn<S>) -> Self {
                Self(Selection::Region(region))
            }
        }

        impl<S: Space> From<$id> for $name<S> {
            fn from(id: $id) -> Self {
                Self::from_iter([id])
            }
        }

        impl<S: Space> From<&[$id]> for $name<S> {
            fn from(ids: &[$id]) -> Self {
                Self(Selection::Ids(ids.into()))
            }
        }

        impl<S: Space, const N: usize> From<[$id; N]> for $name<S> {
            fn from(ids: [$id; N]) -> Self {
                Self::from_iter(ids)
            }
        }

        impl<S: Space> From<Vec<$id>> for $name<S> {
            fn from(ids: Vec<$id>) -> Self {
                Self(Selection::Ids(ids.into()))
            }
        }

        impl<S: Space> FromIterator<$id> for $name<S> {
            fn from_iter<I: IntoIterator<Item = $id>>(ids: I) -> Self {
                Self(Selection::Ids(ids.into_iter().collect()))
            }
        }
    };
}

selection!(
    /// [`Grains`] in any dimension.
    GrainsIn,
    GrainId,
    apexes,
    grains_on
);
selection!(
    /// [`Junctions`] in any dimension.
    JunctionsIn,
    JunctionId,
    junction_places,
    junctions_on
);
