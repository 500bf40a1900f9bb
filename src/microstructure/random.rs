//! Seeded random nuclei: uniform, kept apart, or relaxed.

use super::cells::area_and_centroid;
use super::draw::{keep_apart, unit_points};
use super::frame::Frame;
use super::{Domain, Microstructure, Side, Tessellation, grain_count, morton};
use crate::error::{non_negative, positive, require};
use crate::{GrainId, Point, Result};

/// The most Lloyd iterations that may be asked for.
const MAX_LLOYD_ITERATIONS: usize = 1000;

/// The Voronoi cells of random nuclei: the paper's microstructure.
///
/// A seed gives the same sample on every machine and in every release. A minimum distance, or
/// Lloyd's relaxation, narrows the spread of grain sizes.
///
/// ```
/// use mushnet::microstructure::{Microstructure, RandomGrains};
///
/// let grains = RandomGrains::new(200, 100e-6).with_seed(7).with_minimum_distance(60e-6);
/// let sample = grains.tessellate()?;
/// assert!(sample.channels().iter().all(|channel| channel.heights()[0] >= 30e-6));
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RandomGrains {
    count: usize,
    size: f64,
    seed: u64,
    periodic: bool,
    aspect_ratio: f64,
    minimum_distance: f64,
    lloyd_iterations: usize,
}

impl RandomGrains {
    /// `count` grains of mean area `size`², with `size` in m, in a square with walls.
    pub fn new(count: usize, size: f64) -> Self {
        Self {
            count,
            size,
            seed: 1,
            periodic: false,
            aspect_ratio: 1.0,
            minimum_distance: 0.0,
            lloyd_iterations: 0,
        }
    }

    /// Chooses the sample. The default is 1.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes a periodic cell, which has no walls.
    #[must_use]
    pub fn with_periodic(self, periodic: bool) -> Self {
        Self { periodic, ..self }
    }

    /// Sets the width of the box over its height, and keeps its area. The default is 1.
    #[must_use]
    pub fn with_aspect_ratio(mut self, aspect_ratio: f64) -> Self {
        self.aspect_ratio = aspect_ratio;
        self
    }

    /// Draws a nucleus again if it falls within `distance` of an earlier one, in m. The default is
    /// zero. Distances up to 0.75 grain sizes can be reached. Near 0.83 the box has no room left
    /// for all the nuclei, and `tessellate` fails.
    #[must_use]
    pub fn with_minimum_distance(mut self, distance: f64) -> Self {
        self.minimum_distance = distance;
        self
    }

    /// Moves each nucleus to the centroid of its cell, so many times: from 0, the default, to
    /// 1,000. This comes after the minimum distance, and need not keep it.
    #[must_use]
    pub fn with_lloyd_iterations(mut self, iterations: usize) -> Self {
        self.lloyd_iterations = iterations;
        self
    }

    /// The number of grains.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The grain size: the square root of the mean area of a grain, in m.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether the sample is periodic.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    /// The width of the box over its height.
    pub fn aspect_ratio(&self) -> f64 {
        self.aspect_ratio
    }

    /// The least distance between two nuclei as they are drawn, in m.
    pub fn minimum_distance(&self) -> f64 {
        self.minimum_distance
    }

    /// The number of Lloyd iterations.
    pub fn lloyd_iterations(&self) -> usize {
        self.lloyd_iterations
    }

    /// Checks the settings, and draws the nuclei for a box with its corner at zero.
    pub(super) fn draw<const D: usize>(
        &self,
        frame: Frame<D>,
    ) -> Result<Vec<nalgebra::Point<f64, D>>> {
        let distance = non_negative("minimum_distance", self.minimum_distance)?;
        let iterations = self.lloyd_iterations;
        let bounded = iterations <= MAX_LLOYD_ITERATIONS;
        require(
            "lloyd_iterations",
            iterations as f64,
            bounded,
            "at most 1000",
        )?;

        let draws = unit_points::<D>(self.seed).map(|unit| unit.component_mul(&frame.size).into());
        if distance > 0.0 {
            keep_apart(draws, frame, self.count, distance)
        } else {
            Ok(draws.take(self.count).collect())
        }
    }
}

impl Microstructure for RandomGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let domain = domain_for(self.count, self.size, self.aspect_ratio)?;
        let domain = domain.with_periodic(self.periodic);
        let first = tessellate_in_morton_order(domain, &self.draw(domain.frame())?)?;
        (0..self.lloyd_iterations).try_fold(first, |sample, _| {
            tessellate_in_morton_order(domain, &centroids(&sample))
        })
    }
}

/// The box that holds `count` grains of this size.
pub(super) fn domain_for(count: usize, size: f64, aspect_ratio: f64) -> Result<Domain> {
    let side = (grain_count(count)? as f64).sqrt() * positive("size", size)?;
    let stretch = positive("aspect_ratio", aspect_ratio)?.sqrt();
    let domain = Domain::new(side * stretch, side / stretch);
    domain.vertex_tolerance(count)?;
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
    let mut outline = Vec::new();
    let centroid = |grain| {
        outline.clear();
        outline.extend(sample.sides(GrainId::new(grain)).iter().map(Side::start));
        Point::from(
            area_and_centroid(&outline)
                .1
                .coords
                .zip_map(&size, f64::rem_euclid),
        )
    };
    (0..sample.grains().len()).map(centroid).collect()
}
