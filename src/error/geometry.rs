//! Why nuclei, polygons or polyhedra do not make a sample.

use crate::Point;
use crate::space::three_d;

/// Why nuclei, polygons or polyhedra do not make a sample. Indices count from 0, and lengths are
/// in m.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// No nucleus, polygon or polyhedron was given.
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
    #[error("{what} {index} has the point {}: coordinates must be finite", with_z(.point, *.z))]
    #[non_exhaustive]
    NotFinite {
        /// `"nucleus"`, `"polygon"` or `"polyhedron"`.
        what: &'static str,
        /// Its position in the input.
        index: usize,
        /// The point given.
        point: Point,
        /// Its third coordinate, in a 3D sample.
        z: Option<f64>,
    },

    /// A nucleus or a vertex lies outside the domain.
    #[error(
        "{what} {index} has the point {}, outside the box from {} to {}: \
         check the unit, or enlarge the box",
        with_z(.point, .z.map(|z| z[0])), with_z(.min, .z.map(|z| z[1])), with_z(.max, .z.map(|z| z[2]))
    )]
    #[non_exhaustive]
    OutsideDomain {
        /// `"nucleus"`, `"polygon"` or `"polyhedron"`.
        what: &'static str,
        /// Its position in the input.
        index: usize,
        /// The point given.
        point: Point,
        /// The lower left corner of the box.
        min: Point,
        /// The upper right corner of the box.
        max: Point,
        /// The third coordinates of `point`, `min` and `max`, in a 3D sample.
        z: Option<[f64; 3]>,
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
        /// The least of the grain size and the sides of the box.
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

    /// A polyhedron encloses nothing.
    #[error("polyhedron {index} has no volume: remove it, or list four or more faces round it")]
    #[non_exhaustive]
    DegeneratePolyhedron {
        /// Its position in the input.
        index: usize,
    },

    /// The faces of a polyhedron do not make one closed surface.
    #[error(
        "the surface of polyhedron {index} is not closed near {}: \
         list each face once, so that every side belongs to two of them",
        in_space(.near)
    )]
    #[non_exhaustive]
    OpenPolyhedron {
        /// Its position in the input.
        index: usize,
        /// A vertex on the rim of the hole.
        near: three_d::Point,
    },

    /// A face is crossed, or too far from convex.
    #[error(
        "polyhedron {index} has a face near {} whose centroid does not see all its sides: \
         list its vertices in order, or split it",
        in_space(.near)
    )]
    #[non_exhaustive]
    FoldedFace {
        /// Its position in the input.
        index: usize,
        /// A vertex of the face.
        near: three_d::Point,
    },

    /// A front that grows from the apex cannot reach every face.
    #[error(
        "polyhedron {index} near {} is not star-shaped, as no point of it sees every face: \
         split it",
        in_space(.near)
    )]
    #[non_exhaustive]
    PolyhedronNotStarShaped {
        /// Its position in the input.
        index: usize,
        /// Its centroid.
        near: three_d::Point,
    },

    /// Some space is filled twice.
    #[error(
        "polyhedron {index} overlaps another near {}: \
         move the vertices so that neighbours share their faces, and list each polyhedron once",
        in_space(.near)
    )]
    #[non_exhaustive]
    PolyhedraOverlap {
        /// Its position in the input.
        index: usize,
        /// A point of the polyhedron.
        near: three_d::Point,
    },

    /// A face borders neither a face of a neighbour nor a wall.
    #[error(
        "polyhedron {index} has a face near {} that no neighbour shares: add the missing \
         polyhedron, or make every face lie on a wall or have the same vertices as a neighbour's",
        in_space(.near)
    )]
    #[non_exhaustive]
    UnsharedFace {
        /// Its position in the input.
        index: usize,
        /// The centroid of the face.
        near: three_d::Point,
    },

    /// Nearly coincident vertices cannot be merged into sound cells.
    #[error(
        "the nuclei near {} are too close to a degenerate pattern for their cells to be resolved: \
         remove those that nearly repeat another, or move each at random by 0.001 grain sizes",
        in_space(.near)
    )]
    #[non_exhaustive]
    UnresolvedCells {
        /// A point of a cell that fails.
        near: three_d::Point,
    },

    /// The cells have more corners than the library can number.
    #[error("the cells have more than {limit} corners in all: use fewer grains")]
    #[non_exhaustive]
    TooManyCorners {
        /// The largest number allowed.
        limit: usize,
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

fn in_space(point: &three_d::Point) -> String {
    format!("({:e}, {:e}, {:e}) m", point.x, point.y, point.z)
}

fn with_z(point: &Point, z: Option<f64>) -> String {
    z.map_or_else(|| at(point), |z| in_space(&[point.x, point.y, z].into()))
}
