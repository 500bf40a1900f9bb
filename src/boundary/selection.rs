//! Which grains or junctions a condition acts on.

use std::fmt::Display;
use std::sync::Arc;

use crate::error::BoundaryError;
use crate::microstructure::{Tessellation, Wall};
use crate::{GrainId, JunctionId, Point};

/// A rectangle, edges included. It selects by starting position (a grain's apex), so what it
/// selects does not change as the sample deforms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    corners: [Point; 2],
}

impl Region {
    /// The rectangle with these opposite corners, in m.
    pub fn new(corner: Point, opposite: Point) -> Self {
        Self {
            corners: [corner, opposite],
        }
    }

    /// Whether a point lies in the rectangle.
    pub fn contains(&self, point: Point) -> bool {
        let [a, b] = self.corners;
        (0..2).all(|k| (a[k]..=b[k]).contains(&point[k]) || (b[k]..=a[k]).contains(&point[k]))
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Selection<Id> {
    All,
    Wall(Wall),
    Region(Region),
    Ids(Arc<[Id]>),
}

/// The grains or the junctions of one sample.
struct Items<'a, Id> {
    count: usize,
    position: &'a dyn Fn(usize) -> Point,
    on_wall: &'a dyn Fn(Wall) -> Vec<usize>,
    index: fn(Id) -> usize,
}

impl<Id: Copy + Display> Selection<Id> {
    /// The indices, sorted and each once.
    fn resolve(&self, periodic: bool, items: &Items<'_, Id>) -> Result<Vec<usize>, BoundaryError> {
        let count = items.count;
        let mut chosen: Vec<usize> = match self {
            Self::All => (0..count).collect(),
            Self::Wall(_) if periodic => return Err(BoundaryError::NoWalls),
            Self::Wall(wall) => (items.on_wall)(*wall),
            Self::Region(region) => (0..count)
                .filter(|&k| region.contains((items.position)(k)))
                .collect(),
            Self::Ids(ids) => match ids.iter().find(|&&id| (items.index)(id) >= count) {
                Some(id) => {
                    return Err(BoundaryError::UnknownId {
                        id: id.to_string(),
                        count,
                    });
                }
                None => ids.iter().map(|&id| (items.index)(id)).collect(),
            },
        };
        if let (Self::Region(Region { corners: [a, b] }), true) = (self, chosen.is_empty()) {
            let what = format!(
                "the region from ({:e}, {:e}) to ({:e}, {:e})",
                a.x, a.y, b.x, b.y
            );
            return Err(BoundaryError::EmptySelection { what });
        }
        chosen.sort_unstable();
        chosen.dedup();
        Ok(chosen)
    }
}

macro_rules! selection {
    ($(#[$doc:meta])* $name:ident, $id:ty, $all:ident, $on_wall:ident, $position:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name(Selection<$id>);

        impl $name {
            /// All of the sample's.
            pub fn all() -> Self {
                Self(Selection::All)
            }

            pub(super) fn wall(&self) -> Option<Wall> {
                match self.0 {
                    Selection::Wall(wall) => Some(wall),
                    _ => None,
                }
            }

            pub(super) fn resolve(&self, sample: &Tessellation) -> Result<Vec<usize>, BoundaryError> {
                let items = Items {
                    count: sample.$all().len(),
                    position: &|k| sample.$all()[k].$position(),
                    on_wall: &|wall| sample.$on_wall(wall).iter().map(|id| id.index()).collect(),
                    index: <$id>::index,
                };
                self.0.resolve(sample.domain().is_periodic(), &items)
            }
        }

        impl From<Wall> for $name {
            fn from(wall: Wall) -> Self {
                Self(Selection::Wall(wall))
            }
        }

        impl From<Region> for $name {
            fn from(region: Region) -> Self {
                Self(Selection::Region(region))
            }
        }

        impl From<$id> for $name {
            fn from(id: $id) -> Self {
                Self::from_iter([id])
            }
        }

        impl From<&[$id]> for $name {
            fn from(ids: &[$id]) -> Self {
                Self(Selection::Ids(ids.into()))
            }
        }

        impl<const N: usize> From<[$id; N]> for $name {
            fn from(ids: [$id; N]) -> Self {
                Self::from_iter(ids)
            }
        }

        impl From<Vec<$id>> for $name {
            fn from(ids: Vec<$id>) -> Self {
                Self(Selection::Ids(ids.into()))
            }
        }

        impl FromIterator<$id> for $name {
            fn from_iter<I: IntoIterator<Item = $id>>(ids: I) -> Self {
                Self(Selection::Ids(ids.into_iter().collect()))
            }
        }
    };
}

selection!(
    /// Some grains: those with a side on a [`Wall`], those in a [`Region`], or those with given ids.
    Grains,
    GrainId,
    grains,
    wall_grains,
    apex
);
selection!(
    /// Some junctions: those on a [`Wall`], those in a [`Region`], or those with given ids.
    Junctions,
    JunctionId,
    junctions,
    wall_junctions,
    position
);
