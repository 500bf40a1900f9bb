//! Grains given by their outlines.

use super::apex::choose_apex;
use super::cells::{Across, Cells, area_and_centroid};
use super::matching::SideMatcher;
use super::{Domain, Side, Tessellation, collect_grains, grain_count};
use crate::error::GeometryError;
use crate::{Error, GrainId, Point, Result};

/// The outline of one grain, for [`Tessellation::from_polygons`].
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    vertices: Vec<Point>,
    nucleus: Option<Point>,
}

impl Polygon {
    /// A grain with these vertices, in m, listed either way round.
    pub fn new(vertices: impl IntoIterator<Item = Point>) -> Self {
        Self {
            vertices: vertices.into_iter().collect(),
            nucleus: None,
        }
    }

    /// States where the solid grows from, in m. Every side must be visible from that point, from
    /// within the polygon. If one is not, or no nucleus is given, the centroid is used. If that
    /// fails too, the centroid of the region from which every side is visible is used.
    #[must_use]
    pub fn with_nucleus(mut self, nucleus: Point) -> Self {
        self.nucleus = Some(nucleus);
        self
    }

    /// The vertices, in m.
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// The nucleus, in m, if one was given.
    pub fn nucleus(&self) -> Option<Point> {
        self.nucleus
    }
}

impl Tessellation {
    /// Grains with the given outlines, which must cover the box once.
    ///
    /// A vertex may lie on a neighbour's side, as in a brick wall. One in the middle of a straight
    /// side between two grains is dropped. A polygon need not be convex, but some point of it must
    /// see all its sides. In a periodic domain the polygons may stick out of the box, and may
    /// border their own images.
    ///
    /// Vertices that were rounded to six digits or more are mended: if the polygons do not fit to
    /// 10⁻⁹ grain sizes, vertices are merged within up to 2·10⁻⁵ box lengths, and never more than
    /// 10⁻³ grain sizes.
    ///
    /// ```
    /// use mushnet::Point;
    /// use mushnet::microstructure::{Domain, Polygon, Tessellation};
    ///
    /// let polygon = |corners: [[f64; 2]; 3]| Polygon::new(corners.map(|c| Point::from(c) * 1e-4));
    /// let halves = [[[0., 0.], [1., 0.], [1., 1.]], [[0., 0.], [1., 1.], [0., 1.]]].map(polygon);
    /// let sample = Tessellation::from_polygons(Domain::new(1e-4, 1e-4), halves)?;
    /// assert_eq!(sample.channels().len(), 1);
    /// # Ok::<(), mushnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polygons overlap or leave a gap, or one has no area, is not star-shaped, is not
    /// finite or leaves the box. The error names the polygon and the place.
    pub fn from_polygons(
        domain: Domain,
        polygons: impl IntoIterator<Item = Polygon>,
    ) -> Result<Self> {
        build_with_least_tolerance(domain, &collect_grains(2, polygons)?)
    }

    /// The outline of each grain, anticlockwise, with its apex as the nucleus.
    pub fn polygons(&self) -> impl ExactSizeIterator<Item = Polygon> + '_ {
        self.nuclei().enumerate().map(|(index, apex)| {
            let sides = self.sides(GrainId::new(index));
            Polygon::new(sides.iter().map(Side::start)).with_nucleus(apex)
        })
    }
}

/// Builds the tessellation with the least vertex tolerance at which the polygons fit together.
fn build_with_least_tolerance(domain: Domain, polygons: &[Polygon]) -> Result<Tessellation> {
    let tight = domain.vertex_tolerance(grain_count(polygons.len())?)?;
    let loose = domain.frame().rounding_tolerances(polygons.len());
    let mut outcome = build_with_tolerance(domain, polygons, tight);
    for tolerance in loose.into_iter().filter(|&tolerance| tolerance > tight) {
        if outcome.is_ok() {
            break;
        }
        match build_with_tolerance(domain, polygons, tolerance) {
            // The tolerance has collapsed a polygon. The input is not at fault, so keep the earlier
            // error.
            Err(Error::Geometry(GeometryError::DegeneratePolygon { .. })) => break,
            looser => outcome = looser,
        }
    }
    outcome
}

fn build_with_tolerance(
    domain: Domain,
    polygons: &[Polygon],
    tolerance: f64,
) -> Result<Tessellation> {
    let mut matcher = SideMatcher::merge_corners(&outlines(domain, polygons, tolerance)?);
    let mut apexes = Vec::with_capacity(polygons.len());
    for (index, polygon) in polygons.iter().enumerate() {
        let apex = choose_apex(&matcher.cells, index, polygon.nucleus)?;
        matcher.cells.apexes[index] = apex - domain.origin().coords;
        apexes.push(apex);
    }
    let network = matcher
        .into_matched_cells()?
        .into_network(apexes.into_iter());
    Ok(Tessellation::new(network))
}

/// The polygons as anticlockwise cells, with nothing known of their neighbours.
fn outlines(domain: Domain, polygons: &[Polygon], tolerance: f64) -> Result<Cells> {
    let frame = domain.frame();
    let slack = frame.outline_slack(tolerance);
    let mut cells = Cells::new(domain, tolerance, polygons.len());
    let mut outline = Vec::new();
    for (index, polygon) in polygons.iter().enumerate() {
        outline.clear();
        for &vertex in &polygon.vertices {
            outline.push(frame.local_point("polygon", index, vertex, slack)?);
        }
        if area_and_centroid(&outline).0 < 0.0 {
            outline.reverse();
        }
        for &vertex in &outline {
            cells.push_side(vertex, Across::Nothing);
        }
        cells.close_cell(Point::origin());
    }
    Ok(cells)
}
