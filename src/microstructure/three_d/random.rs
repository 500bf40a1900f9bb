//! Seeded random nuclei: uniform, kept apart, or relaxed.

use rayon::prelude::*;

use super::{Domain, Microstructure, Tessellation, grain_count};
use crate::error::positive;
use crate::microstructure::{self as plane, morton};
use crate::space::three_d::Point;
use crate::{GrainId, Result};

/// The Voronoi cells of random nuclei.
///
/// A seed gives the same sample in every release, and to within rounding on every machine. A
/// minimum distance, or Lloyd's relaxation, narrows the spread of grain sizes.
///
/// ```
/// use mushnet::three_d::microstructure::{Microstructure, RandomGrains};
///
/// let grains = RandomGrains::new(200, 100e-6).with_seed(7).with_minimum_distance(60e-6);
/// let sample = grains.tessellate()?;
/// assert!(sample.channels().iter().all(|channel| channel.heights()[0] >= 30e-6));
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RandomGrains(plane::RandomGrains);

impl RandomGrains {
    /// `count` grains of mean volume `size`³, with `size` in m, in a cube with walls.
    pub fn new(count: usize, size: f64) -> Self {
        Self(plane::RandomGrains::new(count, size))
    }

    /// Chooses the sample. The default is 1.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self(self.0.with_seed(seed))
    }

    /// Makes a periodic cell, which has no walls.
    #[must_use]
    pub fn with_periodic(self, periodic: bool) -> Self {
        Self(self.0.with_periodic(periodic))
    }

    /// Sets the width of the box over its height and its depth, and keeps its volume. The default
    /// is 1.
    #[must_use]
    pub fn with_aspect_ratio(self, aspect_ratio: f64) -> Self {
        Self(self.0.with_aspect_ratio(aspect_ratio))
    }

    /// Draws a nucleus again if it falls within `distance` of an earlier one, in m. The default is
    /// zero. Distances up to 0.75 grain sizes can be reached. Near 0.9 the box has no room left
    /// for all the nuclei, and `tessellate` fails.
    #[must_use]
    pub fn with_minimum_distance(self, distance: f64) -> Self {
        Self(self.0.with_minimum_distance(distance))
    }

    /// Moves each nucleus to the centroid of its cell, so many times: from 0, the default, to
    /// 1,000. This comes after the minimum distance, and need not keep it.
    #[must_use]
    pub fn with_lloyd_iterations(self, iterations: usize) -> Self {
        Self(self.0.with_lloyd_iterations(iterations))
    }

    /// The number of grains.
    pub fn count(&self) -> usize {
        self.0.count()
    }

    /// The grain size: the cube root of the mean volume of a grain, in m.
    pub fn size(&self) -> f64 {
        self.0.size()
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.0.seed()
    }

    /// Whether the sample is periodic.
    pub fn is_periodic(&self) -> bool {
        self.0.is_periodic()
    }

    /// The width of the box over its height and its depth.
    pub fn aspect_ratio(&self) -> f64 {
        self.0.aspect_ratio()
    }

    /// The least distance between two nuclei as they are drawn, in m.
    pub fn minimum_distance(&self) -> f64 {
        self.0.minimum_distance()
    }

    /// The number of Lloyd iterations.
    pub fn lloyd_iterations(&self) -> usize {
        self.0.lloyd_iterations()
    }
}

impl Microstructure for RandomGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let domain = domain_for(self.count(), self.size(), self.aspect_ratio())?;
        let domain = domain.with_periodic(self.is_periodic());
        let mut nuclei = self.0.draw(domain.frame())?;
        for _ in 0..self.lloyd_iterations() {
            nuclei = centroids(&tessellate_in_morton_order(domain, &nuclei)?);
        }
        tessellate_in_morton_order(domain, &nuclei)
    }
}

/// The box that holds `count` grains of this size.
pub(super) fn domain_for(count: usize, size: f64, aspect_ratio: f64) -> Result<Domain> {
    let side = (grain_count(count)? as f64).cbrt() * positive("size", size)?;
    let height = side / positive("aspect_ratio", aspect_ratio)?.cbrt();
    let domain = Domain::new(height * aspect_ratio, height, height);
    domain.frame().vertex_tolerance(count)?;
    Ok(domain)
}

/// Tessellates, with the grains numbered along the space-filling curve.
pub(super) fn tessellate_in_morton_order(domain: Domain, nuclei: &[Point]) -> Result<Tessellation> {
    let sorted = morton::sorted(nuclei, domain.size());
    Tessellation::from_nuclei(domain, &sorted).map(Tessellation::marked_as_generated)
}

/// The centroid of each cell, wrapped into the box.
fn centroids(sample: &Tessellation) -> Vec<Point> {
    let size = sample.domain().size();
    let centroid = |grain| {
        let centroid = sample.centroid(GrainId::new(grain));
        Point::from(centroid.coords.zip_map(&size, f64::rem_euclid))
    };
    (0..sample.grains().len())
        .into_par_iter()
        .map(centroid)
        .collect()
}
