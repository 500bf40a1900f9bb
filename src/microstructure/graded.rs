//! Random grains that coarsen across the sample.

use super::draw::unit_points;
use super::random::{domain_for, tessellate_in_morton_order};
use super::{Microstructure, Tessellation, Wall};
use crate::error::require;
use crate::{Point, Result, Vector};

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
}

impl Microstructure for GradedGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let domain = domain_for(self.count, self.size, 1.0)?;
        let holds = (1.0..=1e3).contains(&self.ratio);
        let ratio = require("ratio", self.ratio, holds, "between 1 and 1000")?;
        let (axis, level) = (
            self.fine_wall.axis(),
            self.fine_wall.coordinate(Vector::repeat(1.0)),
        );
        let nucleus = |mut unit: Vector| {
            // At the depth x the size goes as 1 + (r − 1) x and the density as its inverse
            // square, so the share u = r x / (1 + (r − 1) x) of the nuclei lies nearer the wall.
            let depth = unit[axis] / (ratio - (ratio - 1.0) * unit[axis]);
            unit[axis] = (level - depth).abs();
            Point::from(unit * domain.width())
        };
        let nuclei: Vec<Point> = unit_points(self.seed)
            .take(self.count)
            .map(nucleus)
            .collect();
        tessellate_in_morton_order(domain, &nuclei)
    }
}
