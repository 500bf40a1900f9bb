//! The box that holds a sample in space, and its walls.

use std::fmt;

use crate::space::WallIndex;
use crate::space::three_d::{Point, Vector};

/// A wall of the box. A periodic sample has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Wall {
    /// The wall at the least x.
    Left,
    /// The wall at the greatest x.
    Right,
    /// The wall at the least y.
    Bottom,
    /// The wall at the greatest y.
    Top,
    /// The wall at the least z.
    Back,
    /// The wall at the greatest z.
    Front,
}

impl Wall {
    /// Every wall.
    pub const ALL: &'static [Wall] = &[
        Self::Left,
        Self::Right,
        Self::Bottom,
        Self::Top,
        Self::Back,
        Self::Front,
    ];

    /// The unit normal that points out of the sample.
    #[inline]
    pub fn normal(self) -> Vector {
        Vector::ith(self.index() / 2, [-1.0, 1.0][self.index() % 2])
    }

    /// The position in [`Wall::ALL`].
    #[inline]
    pub(crate) fn index(self) -> usize {
        self as usize
    }
}

impl From<Wall> for WallIndex {
    fn from(wall: Wall) -> Self {
        Self(wall as u8)
    }
}

impl fmt::Display for Wall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        WallIndex::from(*self).fmt(f)
    }
}

/// The cuboid that a sample fills: a box with six walls, or a periodic cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    origin: Point,
    size: Vector,
    periodic: bool,
}

impl Domain {
    /// A box with walls, `width` by `height` by `depth` in m, with its least corner at (0, 0, 0).
    pub fn new(width: f64, height: f64, depth: f64) -> Self {
        Self {
            origin: Point::origin(),
            size: Vector::new(width, height, depth),
            periodic: false,
        }
    }

    /// Moves the least corner to `origin`, in m.
    #[must_use]
    pub fn with_origin(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// Joins opposite sides, so that the sample repeats without end and has no walls.
    #[must_use]
    pub fn with_periodic(self, periodic: bool) -> Self {
        Self { periodic, ..self }
    }

    /// The least corner, in m.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The extent along x, in m.
    pub fn width(&self) -> f64 {
        self.size.x
    }

    /// The extent along y, in m.
    pub fn height(&self) -> f64 {
        self.size.y
    }

    /// The extent along z, in m.
    pub fn depth(&self) -> f64 {
        self.size.z
    }

    /// The volume, in m³.
    pub fn volume(&self) -> f64 {
        self.size.product()
    }

    /// Whether opposite sides are joined.
    #[inline]
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    #[inline]
    pub(crate) fn size(&self) -> Vector {
        self.size
    }
}
