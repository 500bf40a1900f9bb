//! What the boxes of the plane and of space share: their tolerances, and the checks of a point.

use nalgebra::{Point, SVector};

use crate::Result;
use crate::error::{GeometryError, finite, require};

/// Vertices within this many grain sizes are merged.
const VERTEX_TOLERANCE: f64 = 1e-9;
/// Nuclei within this many vertex tolerances are merged, so every cell is far wider than one
/// tolerance.
pub(super) const NUCLEUS_TOLERANCE: f64 = 100.0;
/// Nuclei within about this many grain sizes count as one.
const REPEAT_TOLERANCE: f64 = 1e-7;

/// How far a periodic cell's outline may reach beyond the box, in periods.
const PERIODIC_REACH: f64 = 8.0;
/// The looser tolerances that are tried in turn, in box lengths: for vertices in single precision,
/// then for vertices rounded to six digits.
const ROUNDING_TOLERANCES: [f64; 2] = [2e-7, 2e-5];
/// Neither of those tolerances exceeds this many grain sizes.
const MAX_ROUNDING_TOLERANCE: f64 = 1e-3;

/// A box in any dimension.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame<const D: usize> {
    pub origin: Point<f64, D>,
    pub size: SVector<f64, D>,
    pub periodic: bool,
}

/// The side of a square or a cube of this area or volume.
pub(super) fn side_of<const D: usize>(measure: f64) -> f64 {
    if D == 2 {
        measure.sqrt()
    } else {
        measure.cbrt()
    }
}

impl<const D: usize> Frame<D> {
    /// The box round `points`. `margins` gives those below and above them, from their span and the
    /// distinct ones.
    pub fn around(
        points: &[Point<f64, D>],
        margins: impl Fn(SVector<f64, D>, &[Point<f64, D>]) -> [SVector<f64, D>; 2],
    ) -> Result<Self> {
        let first = *points.first().ok_or(GeometryError::Empty)?;
        let (mut min, mut max) = (first, first);
        for (index, point) in points.iter().enumerate() {
            require_finite("nucleus", index, *point)?;
            (min, max) = (min.inf(point), max.sup(point));
        }
        let span = max - min;
        let expected = "above zero: give two distinct nuclei, or state the box";
        require("the spread of the nuclei", span.sum(), min != max, expected)?;
        let grid = REPEAT_TOLERANCE * span.max() / side_of::<D>(points.len() as f64);
        let node = |point: &Point<f64, D>| -> [u64; D] {
            std::array::from_fn(|k| ((point[k] - min[k]) / grid).round() as u64)
        };
        let mut distinct = points.to_vec();
        distinct.sort_by_cached_key(node);
        distinct.dedup_by_key(|point| node(point));
        let [below, above] = margins(span, &distinct);
        Ok(Self {
            origin: min - below,
            size: span + (below + above),
            periodic: false,
        })
    }

    pub fn grain_size(&self, grains: usize) -> f64 {
        side_of::<D>(self.size.product() / grains as f64)
    }

    /// The least of the grain size and the sides, in m.
    pub fn least_length(&self, grains: usize) -> f64 {
        self.grain_size(grains).min(self.size.min())
    }

    /// Checks the box, and gives the distance within which two vertices are merged, in m.
    pub fn vertex_tolerance(&self, grains: usize) -> Result<f64> {
        for (name, &length) in ["width", "height", "depth"].into_iter().zip(&self.size) {
            // The in-circle test takes fourth powers of lengths.
            let holds = (1e-30..=1e30).contains(&length);
            require(name, length, holds, "between 1e-30 and 1e30 m")?;
        }
        let mut offset = 0.0_f64;
        for &coordinate in &self.origin.coords {
            offset = offset.max(finite("origin", coordinate)?.abs());
        }
        // In space each cell finds its own copy of a vertex, and all copies must merge.
        let roundings = if D == 2 { 64.0 } else { 512.0 };
        let rounding = f64::EPSILON * (roundings * self.size.max() + 4.0 * offset);
        let resolution = rounding.max(VERTEX_TOLERANCE * self.grain_size(grains));
        let length = self.least_length(grains);
        if resolution <= 1e-4 * length {
            Ok(resolution)
        } else {
            Err(GeometryError::Unresolved { resolution, length }.into())
        }
    }

    /// The rising tolerances at which to try outlines whose vertices may have been rounded, in m.
    pub fn rounding_tolerances(&self, grains: usize) -> [f64; 2] {
        let limit = MAX_ROUNDING_TOLERANCE * self.least_length(grains);
        ROUNDING_TOLERANCES.map(|rounding| limit.min(rounding * self.size.max()))
    }

    /// How far a vertex of a given outline may lie outside the box, in m.
    pub fn outline_slack(&self, tolerance: f64) -> SVector<f64, D> {
        if self.periodic {
            self.size * PERIODIC_REACH
        } else {
            SVector::repeat(tolerance)
        }
    }

    /// Checks the box and the nuclei, and gives those relative to the origin and within the box.
    pub fn sites(&self, nuclei: &[Point<f64, D>]) -> Result<Vec<Point<f64, D>>> {
        let slack = SVector::repeat(self.vertex_tolerance(nuclei.len())?);
        let (zero, corner) = (Point::origin(), Point::from(self.size));
        let mut sites = Vec::with_capacity(nuclei.len());
        for (index, &nucleus) in nuclei.iter().enumerate() {
            let site = self.local_point("nucleus", index, nucleus, slack)?;
            sites.push(site.sup(&zero).inf(&corner));
        }
        Ok(sites)
    }

    /// Gives `point` relative to the origin, if it lies within `slack` of the box.
    pub fn local_point(
        &self,
        what: &'static str,
        index: usize,
        point: Point<f64, D>,
        slack: SVector<f64, D>,
    ) -> Result<Point<f64, D>> {
        require_finite(what, index, point)?;
        let local = point - self.origin;
        if local >= -slack && local <= self.size + slack {
            return Ok(local.into());
        }
        let points = [point, self.origin, self.origin + self.size];
        let z = (D == 3).then(|| points.map(|point| point[D - 1]));
        let [point, min, max] = points.map(|point| crate::Point::new(point[0], point[1]));
        Err(GeometryError::OutsideDomain {
            what,
            index,
            point,
            min,
            max,
            z,
        }
        .into())
    }
}

pub(super) fn require_finite<const D: usize>(
    what: &'static str,
    index: usize,
    point: Point<f64, D>,
) -> Result<()> {
    if point.iter().all(|coordinate| coordinate.is_finite()) {
        return Ok(());
    }
    Err(GeometryError::NotFinite {
        what,
        index,
        point: crate::Point::new(point[0], point[1]),
        z: (D == 3).then(|| point[D - 1]),
    }
    .into())
}
