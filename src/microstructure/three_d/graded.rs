//! Random grains that coarsen across the sample.

use super::random::{domain_for, tessellate_in_morton_order};
use super::{Microstructure, Tessellation, Wall};
use crate::{Result, microstructure as plane};

/// Random grains whose size rises linearly from one wall to the opposite one, as it does away
/// from a chill.
///
/// ```
/// use mushnet::three_d::microstructure::{GradedGrains, Microstructure, Wall};
///
/// let sample = GradedGrains::new(500, 100e-6, 4.0).with_fine_wall(Wall::Back).tessellate()?;
/// assert!(sample.wall_grains(Wall::Back).len() > 2 * sample.wall_grains(Wall::Front).len());
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GradedGrains {
    settings: plane::GradedGrains,
    fine_wall: Wall,
}

impl GradedGrains {
    /// `count` grains of mean volume `size`³ in a cube, with `size` in m. Those at the coarse wall
    /// are `ratio` times as wide as those at the fine wall: from 1 to 1,000.
    pub fn new(count: usize, size: f64, ratio: f64) -> Self {
        Self {
            settings: plane::GradedGrains::new(count, size, ratio),
            fine_wall: Wall::Left,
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
        let settings = self.settings.with_seed(seed);
        Self { settings, ..self }
    }

    /// The wall with the smallest grains.
    pub fn fine_wall(&self) -> Wall {
        self.fine_wall
    }

    /// The number of grains.
    pub fn count(&self) -> usize {
        self.settings.count()
    }

    /// The grain size at the coarse wall over that at the fine wall.
    pub fn ratio(&self) -> f64 {
        self.settings.ratio()
    }

    /// The grain size of the whole sample: the cube root of the mean volume of a grain, in m.
    pub fn size(&self) -> f64 {
        self.settings.size()
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.settings.seed()
    }
}

impl Microstructure for GradedGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let domain = domain_for(self.count(), self.size(), 1.0)?;
        let nuclei = self.settings.draw(domain.width(), self.fine_wall.index())?;
        tessellate_in_morton_order(domain, &nuclei)
    }
}
