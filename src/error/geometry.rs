//! Why nuclei or polygons do not make a sample.

use crate::Point;

/// Why nuclei or polygons do not make a sample. Indices count from 0, and lengths are in m.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// No nucleus or polygon was given.
    #[error("the sample has no grains: give at least one")]
    Empty,

    /// More grains than the library takes.
    #[error("{count} grains are asked for, but a sample holds at most {limit}: ask for fewer")]
    #[non_exhaustive]
    TooManyGrains {
        /// The number asked for.
        count: usize,
        /// The largest number allowed.
        limit: usize,
    },

    /// A coordinate is NaN or infinite.
    #[error("{what} {index} has the point {}: coordinates must be finite", at(.point))]
    #[non_exhaustive]
    NotFinite {
        /// `"nucleus"` or `"polygon"`.
        what: &'static str,
        /// Its position in the input.
        index: usize,
        /// The point given.
        point: Point,
    },

    /// A nucleus or a vertex lies outside the domain.
    #[error(
        "{what} {index} has the point {}, outside the box from {} to {}: \
         check the unit, or enlarge the box",
        at(.point), at(.min), at(.max)
    )]
    #[non_exhaustive]
    OutsideDomain {
        /// `"nucleus"` or `"polygon"`.
        what: &'static str,
        /// Its position in the input.
        index: usize,
        /// The point given.
        point: Point,
        /// The lower left corner of the box.
        min: Point,
        /// The upper right corner of the box.
        max: Point,
    },

    /// Double precision cannot resolve the grains.
    #[error(
        "the box resolves only {resolution:e} m, too coarse for its grains or its short side \
         ({length:e} m): move it nearer the origin, or make it less thin"
    )]
    #[non_exhaustive]
    Unresolved {
        /// The distance within which two vertices count as one.
        resolution: f64,
        /// The least of the grain size, the width and the height.
        length: f64,
    },

    /// A polygon encloses nothing.
    #[error(
        "polygon {index} has no area: remove it, or list three or more vertices in order round it"
    )]
    #[non_exhaustive]
    DegeneratePolygon {
        /// Its position in the input.
        index: usize,
    },

    /// A front that grows from the apex cannot reach every side.
    #[error(
        "polygon {index} near {} is not star-shaped, as no point of it sees every side: \
         list its vertices in order, or split it",
        at(.near)
    )]
    #[non_exhaustive]
    NotStarShaped {
        /// Its position in the input.
        index: usize,
        /// Its centroid.
        near: Point,
    },

    /// Some ground is covered twice.
    #[error(
        "polygon {index} overlaps another near {}: \
         move the vertices so that neighbours share their sides, and list each polygon once",
        at(.near)
    )]
    #[non_exhaustive]
    Overlap {
        /// Its position in the input.
        index: usize,
        /// A point on the rim of the overlap.
        near: Point,
    },

    /// Some ground is not covered.
    #[error(
        "there is a gap beside polygon {index} near {}: add the missing polygon, \
         or move the vertices so that every side lies on a neighbour or on a wall of the box",
        at(.near)
    )]
    #[non_exhaustive]
    Gap {
        /// Its position in the input.
        index: usize,
        /// A point on the rim of the gap.
        near: Point,
    },

    /// Random nuclei cannot be kept so far apart.
    #[error(
        "only {placed} of {count} nuclei fit at a minimum distance of {distance:e} m: \
         lower it to 0.75 grain sizes or less"
    )]
    #[non_exhaustive]
    Crowded {
        /// The number placed before the search gave up.
        placed: usize,
        /// The number asked for.
        count: usize,
        /// The minimum distance asked for.
        distance: f64,
    },

    /// Only a periodic cell can be tiled.
    #[error("a sample with walls cannot be tiled: make it periodic")]
    NotPeriodic,

    /// A tessellation breaks one of its invariants.
    #[error("the tessellation is inconsistent: {reason}. Please report the input as a bug")]
    #[non_exhaustive]
    Inconsistent {
        /// What is wrong, and where.
        reason: String,
    },
}

fn at(point: &Point) -> String {
    format!("({:e}, {:e}) m", point.x, point.y)
}
