//! The box that holds a sample in space, and its walls.

use std::fmt;

use crate::Result;
use crate::microstructure::frame::Frame;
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

    /// The coordinate that is constant along the wall.
    pub(super) fn axis(self) -> usize {
        self.index() / 2
    }

    /// The value of that coordinate, in a box of this size with its corner at zero.
    pub(super) fn coordinate(self, size: Vector) -> f64 {
        [0.0, size[self.axis()]][self.index() % 2]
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

    /// A box round `points`, in which the outermost layer of them lies on average half their mean
    /// spacing from each wall.
    ///
    /// That is exact for a cubic lattice, and for one layer or row of it. Random points, which reach
    /// the walls, get hardly any margin. A point that is repeated counts once.
    ///
    /// # Errors
    /// If a point is not finite, or there are not two distinct points to give a scale.
    pub fn around(points: &[Point]) -> Result<Self> {
        let Frame { origin, size, .. } = Frame::around(points, super::margins::fitted)?;
        Ok(Self::new(size.x, size.y, size.z).with_origin(origin))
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

    /// The vector that spans so many periods, in m.
    #[inline]
    pub(super) fn lattice(&self, periods: [i8; 3]) -> Vector {
        self.size
            .component_mul(&Vector::from(periods.map(f64::from)))
    }

    /// The whole periods that come nearest to `span`. Between walls there are none.
    pub(super) fn periods(&self, span: Vector) -> [i8; 3] {
        if self.periodic {
            [0, 1, 2].map(|k| (span[k] / self.size[k]).round() as i8)
        } else {
            [0; 3]
        }
    }

    pub(super) fn frame(&self) -> Frame<3> {
        Frame {
            origin: self.origin,
            size: self.size,
            periodic: self.periodic,
        }
    }
}
