//! Random grains that coarsen across the sample.

use nalgebra::{Point, SVector};

use super::draw::unit_points;
use super::random::{domain_for, tessellate_in_morton_order};
use super::{Microstructure, Tessellation, Wall};
use crate::Result;
use crate::error::require;

/// Random grains whose size rises linearly from one wall to the opposite one, as it does away
/// from a chill.
///
/// ```
/// use mushnet::microstructure::{GradedGrains, Microstructure, Wall};
///
/// let sample = GradedGrains::new(500, 100e-6, 4.0).with_fine_wall(Wall::Top).tessellate()?;
/// assert!(sample.wall_grains(Wall::Top).len() > 2 * sample.wall_grains(Wall::Bottom).len());
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GradedGrains {
    count: usize,
    size: f64,
    ratio: f64,
    fine_wall: Wall,
    seed: u64,
}

impl GradedGrains {
    /// `count` grains of mean area `size`² in a square, with `size` in m. Those at the coarse
    /// wall are `ratio` times as wide as those at the fine wall: from 1 to 1,000.
    pub fn new(count: usize, size: f64, ratio: f64) -> Self {
        Self {
            count,
            size,
            ratio,
            fine_wall: Wall::Left,
            seed: 1,
        }
    }

    /// Chooses the wall with the smallest grains. The default is the left one.
    #[must_use]
    pub fn with_fine_wall(self, fine_wall: Wall) -> Self {
        Self { fine_wall, ..self }
    }

    /// Chooses the sample. A seed gives the same one in every release. The default is 1.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The wall with the smallest grains.
    pub fn fine_wall(&self) -> Wall {
        self.fine_wall
    }

    /// The number of grains.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The grain size at the coarse wall over that at the fine wall.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    /// The grain size of the whole sample: the square root of the mean area of a grain, in m.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Checks the ratio, and draws the nuclei for a square or a cube with this side, in m. The
    /// fine wall is given by its index.
    pub(super) fn draw<const D: usize>(
        &self,
        side: f64,
        fine_wall: usize,
    ) -> Result<Vec<Point<f64, D>>> {
        let holds = (1.0..=1e3).contains(&self.ratio);
        let ratio = require("ratio", self.ratio, holds, "between 1 and 1000")?;
        let (axis, level) = (fine_wall / 2, (fine_wall % 2) as f64);
        // At the depth x the size goes as s = 1 + (r − 1) x, and the density as s^−D. This is the
        // depth within which the share u of the nuclei lies.
        let depth = |u: f64| {
            if D == 2 {
                return u / (ratio - (ratio - 1.0) * u);
            }
            let root = (ratio * ratio * (1.0 - u) + u).sqrt();
            u * (ratio + 1.0) / (root * (ratio + root))
        };
        let nucleus = |mut unit: SVector<f64, D>| {
            unit[axis] = (level - depth(unit[axis])).abs();
            Point::from(unit * side)
        };
        Ok(unit_points(self.seed)
            .take(self.count)
            .map(nucleus)
            .collect())
    }
}

impl Microstructure for GradedGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let domain = domain_for(self.count, self.size, 1.0)?;
        tessellate_in_morton_order(domain, &self.draw(domain.width(), self.fine_wall.index())?)
    }
}
