//! A rectangle of the sample's plane.

use crate::{Point, Vector};

/// A window that is longer than this many times its breadth is cut into strips.
const SLENDER: f64 = 6.0;
const MOST_STRIPS: f64 = 12.0;
/// The most slender window whose strips can still be seen.
const MOST_SLENDER: f64 = 4.0 * MOST_STRIPS * MOST_STRIPS;

/// Corners in m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub low: Point,
    pub high: Point,
}

impl Window {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let far = Point::from(Vector::repeat(f64::INFINITY));
        points.into_iter().fold(
            Self {
                low: far,
                high: -far,
            },
            |window, point| Self {
                low: window.low.inf(&point),
                high: window.high.sup(&point),
            },
        )
    }

    pub fn size(&self) -> Vector {
        self.high - self.low
    }

    /// Anticlockwise from the lower left.
    pub fn corners(&self) -> [Point; 4] {
        let (low, high) = (self.low, self.high);
        [
            low,
            Point::new(high.x, low.y),
            high,
            Point::new(low.x, high.y),
        ]
    }

    pub fn padded(&self, by: Vector) -> Self {
        Self {
            low: self.low - by,
            high: self.high + by,
        }
    }

    pub fn meets(&self, other: &Self, shift: Vector) -> bool {
        other.low + shift <= self.high && self.low <= other.high + shift
    }

    fn cropped(&self, longest: f64) -> Self {
        self.padded(self.size().map(|side| 0.5 * (longest - side).min(0.0)))
    }

    /// The middle, if the whole is too slender to be seen.
    pub fn drawable(&self) -> Self {
        self.cropped(MOST_SLENDER * self.size().min())
    }

    /// The middle, with two thirds of the area and a shape nearer to a square.
    pub fn shrunk(&self) -> Self {
        let (size, share) = (self.size(), 2.0 / 3.0);
        self.cropped((share * size.max()).max((share * size.product()).sqrt()))
    }

    /// Equal pieces along the longer side, in rising order.
    pub fn strips(&self) -> Vec<Self> {
        let size = self.size();
        let (axis, slenderness) = (size.imax(), size.max() / size.min());
        let count = if slenderness > SLENDER {
            (slenderness / 2.0).sqrt().round().min(MOST_STRIPS)
        } else {
            1.0
        };
        let strip = |k: u32| {
            let mut strip = *self;
            strip.low[axis] += size[axis] * f64::from(k) / count;
            strip.high[axis] = strip.low[axis] + size[axis] / count;
            strip
        };
        (0..count as u32).map(strip).collect()
    }
}
