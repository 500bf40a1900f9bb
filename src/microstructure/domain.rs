//! The box that holds a sample, and its walls.

use std::fmt;

use super::frame::Frame;
use crate::{Point, Result, Vector};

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
}

impl Wall {
    /// Every wall.
    pub const ALL: &'static [Wall] = &[Self::Left, Self::Right, Self::Bottom, Self::Top];

    /// The unit normal that points out of the sample.
    #[inline]
    pub fn normal(self) -> Vector {
        match self {
            Self::Left => Vector::new(-1.0, 0.0),
            Self::Right => Vector::new(1.0, 0.0),
            Self::Bottom => Vector::new(0.0, -1.0),
            Self::Top => Vector::new(0.0, 1.0),
        }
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
        match self {
            Self::Left | Self::Bottom => 0.0,
            Self::Right | Self::Top => size[self.axis()],
        }
    }

    /// How far `point` lies outside this wall of that box.
    pub(super) fn distance_outside(self, size: Vector, point: Point) -> f64 {
        (point[self.axis()] - self.coordinate(size)) * self.normal()[self.axis()]
    }
}

impl fmt::Display for Wall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["left", "right", "bottom", "top"][self.index()])
    }
}

/// The rectangle that a sample fills: a box with four walls, or a periodic cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    origin: Point,
    size: Vector,
    periodic: bool,
}

impl Domain {
    /// A box with walls, `width` by `height` in m, with its lower left corner at (0, 0).
    pub fn new(width: f64, height: f64) -> Self {
        Self {
            origin: Point::origin(),
            size: Vector::new(width, height),
            periodic: false,
        }
    }

    /// A box round `points`, with a margin of half their mean spacing.
    ///
    /// The spacing s is the one at which the box holds s² per point. That is exact for a square
    /// lattice, and for a single row of points. A point that is repeated counts once.
    ///
    /// ```
    /// use mushnet::{Point, microstructure::Domain};
    ///
    /// let row = [Point::new(1.0, 5.0), Point::new(3.0, 5.0), Point::new(5.0, 5.0)];
    /// let expected = Domain::new(6.0, 2.0).with_origin(Point::new(0.0, 4.0));
    /// assert_eq!(Domain::around(&row)?, expected);
    /// # Ok::<(), mushnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a point is not finite, or there are not two distinct points to give a scale.
    pub fn around(points: &[Point]) -> Result<Self> {
        let Frame { origin, size, .. } = Frame::around(points, |span, distinct| {
            // The positive root of (w + s)(h + s) = N s².
            let (sum, others) = (span.sum(), (distinct.len() - 1).max(1) as f64);
            let root = (sum * sum + 4.0 * others * span.product()).sqrt();
            [Vector::repeat((sum + root) / (2.0 * others) / 2.0); 2]
        })?;
        Ok(Self::new(size.x, size.y).with_origin(origin))
    }

    /// Moves the lower left corner to `origin`, in m.
    #[must_use]
    pub fn with_origin(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// Joins opposite sides, so that the sample repeats without end and has no walls.
    #[must_use]
    pub fn with_periodic(self, periodic: bool) -> Self {
        Self { periodic, ..self }
    }

    /// The lower left corner, in m.
    #[inline]
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The extent along x, in m.
    #[inline]
    pub fn width(&self) -> f64 {
        self.size.x
    }

    /// The extent along y, in m.
    #[inline]
    pub fn height(&self) -> f64 {
        self.size.y
    }

    /// The area, in m².
    #[inline]
    pub fn area(&self) -> f64 {
        self.size.product()
    }

    /// Whether opposite sides are joined.
    #[inline]
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    pub(super) fn size(&self) -> Vector {
        self.size
    }

    /// The vector that spans so many periods, in m.
    pub(super) fn lattice(&self, cells: [i32; 2]) -> Vector {
        self.size.component_mul(&Vector::from(cells.map(f64::from)))
    }

    pub(super) fn grain_size(&self, grains: usize) -> f64 {
        self.frame().grain_size(grains)
    }

    /// Checks the box, and gives the distance within which two vertices are merged, in m.
    pub(super) fn vertex_tolerance(&self, grains: usize) -> Result<f64> {
        self.frame().vertex_tolerance(grains)
    }

    pub(super) fn frame(&self) -> Frame<2> {
        Frame {
            origin: self.origin,
            size: self.size,
            periodic: self.periodic,
        }
    }
}
