//! What freezing needs to know of a sample, in any dimension.

use super::bins::Triangle;
use super::corners::CornerLaw;
use super::rounding::Rounding;
use crate::microstructure::Tessellation;
use crate::space::three_d::Vector;

/// Whether the solid grows in triangles or in pyramids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dimensions {
    Two = 2,
    Three = 3,
}

impl Dimensions {
    pub fn count(self) -> usize {
        self as usize
    }

    /// The fraction of the height below which this fraction of the area or volume lies.
    #[inline]
    pub fn position(self, solid: f64) -> f64 {
        match self {
            Self::Two => solid.sqrt(),
            Self::Three => solid.cbrt(),
        }
    }

    /// That fraction of the height, to the power of the dimensions beyond two.
    #[inline]
    pub fn widening(self, solid: f64) -> f64 {
        match self {
            Self::Two => 1.0,
            Self::Three => solid.cbrt(),
        }
    }
}

/// Cells that can freeze.
pub(super) trait Sample {
    fn dimensions(&self) -> Dimensions;

    fn grain_count(&self) -> usize;

    /// In m.
    fn grain_size(&self) -> f64;

    /// The extent of the box, in m. A plane one has no depth.
    fn size(&self) -> Vector;

    fn is_periodic(&self) -> bool;

    /// Both triangles of each channel in turn, in a thermal gradient in K/m.
    fn triangles(&self, gradient: Vector) -> Vec<Triangle>;

    /// The grains stay sharp unless they are to be `rounded`.
    fn rounding(&self, law: CornerLaw, rounded: bool) -> Rounding;
}

impl Sample for Tessellation {
    fn dimensions(&self) -> Dimensions {
        Dimensions::Two
    }

    fn grain_count(&self) -> usize {
        self.grains().len()
    }

    fn grain_size(&self) -> f64 {
        self.grain_size()
    }

    fn size(&self) -> Vector {
        Vector::new(self.domain().width(), self.domain().height(), 0.0)
    }

    fn is_periodic(&self) -> bool {
        self.domain().is_periodic()
    }

    fn triangles(&self, gradient: Vector) -> Vec<Triangle> {
        let (origin, size) = (self.domain().origin(), Sample::size(self).xy());
        let mut triangles = Vec::with_capacity(2 * self.channels().len());
        for channel in self.channels() {
            let [from, to] = channel.ends().map(|end| end - origin);
            let offset = 0.5 * gradient.xy().dot(&(from + to - size));
            triangles.extend(channel.heights().map(|height| Triangle {
                offset,
                height,
                area: 0.5 * height * channel.length(),
            }));
        }
        triangles
    }

    fn rounding(&self, law: CornerLaw, rounded: bool) -> Rounding {
        Rounding::of_corners(self, law, rounded)
    }
}
