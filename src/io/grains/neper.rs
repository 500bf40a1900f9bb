//! A Neper tessellation becomes polygons in a box.

use super::tess::{Face, Tess};
use super::{GrainsReader, SIDE_KEYS, UNIT, length};
use crate::error::GeometryError;
use crate::io::error::{Error, Result, quoted};
use crate::io::reading::{Log, ShortList};
use crate::io::text::Text;
use crate::microstructure::{Domain, Polygon, Tessellation};
use crate::{Point, Vector};

/// Lengths within this share of the box are equal.
const TOLERANCE: f64 = 1e-6;
/// If more than this share of the seeds lie outside their cells, none is used. The shares are for
/// plain and for weighted seeds.
const MANY_SEEDS: [f64; 2] = [0.05, 0.25];

pub(super) fn read(reader: &GrainsReader, text: &Text, log: &mut Log) -> Result<Tessellation> {
    let tess = Tess::parse(text)?;
    let format = quoted(&tess.format);
    log.note(format!(
        "a Neper tessellation of {} cells, in format {format}",
        tess.faces.len()
    ));
    if !["3.4", "3.5"].contains(&tess.format.as_str()) {
        log.warn(format!("format {format} is read as if it were 3.5"));
    }
    if reader.columns.is_some() || reader.decimal_comma.is_some() {
        log.warn("grains.columns and grains.decimal_comma apply to tables, and are not used");
    }

    let (origin, size) = rectangle(&tess, text)?;
    let scale = reader.scale(None, size.amax(), text, log)?;
    let scaled = |point: Point| point.map(|value| scale.apply(value));
    let domain = Domain::new(scale.apply(size.x), scale.apply(size.y))
        .with_origin(scaled(origin))
        .with_periodic(tess.periods[0].is_some());
    check_settings(reader, domain, text, log)?;

    let (cells, empty): (Vec<_>, Vec<_>) =
        (0..tess.faces.len()).partition(|&cell| !tess.faces[cell].corners.is_empty());
    let empty: ShortList = empty.iter().map(|cell| cell + 1).collect();
    if !empty.is_empty() {
        log.warn(format!("empty cells, left out: {}", empty.named("face")));
    }
    let vertices: Vec<_> = tess.vertices.iter().copied().map(scaled).collect();
    let tessellate = |seeds: &[(Point, f64)]| {
        let polygons = cells.iter().map(|&cell| {
            let corners = tess.faces[cell].corners.iter();
            let polygon = Polygon::new(corners.map(|&v| vertices[v as usize]));
            let seed = seeds.get(cell).map(|&(seed, _)| scaled(seed));
            seed.into_iter().fold(polygon, Polygon::with_nucleus)
        });
        Tessellation::from_polygons(domain, polygons)
            .map_err(|cause| in_terms_of_file(cause, text, &tess.faces, &cells))
    };
    let sample = tessellate(&tess.seeds)?;

    // The apex of a periodic cell may be an image of its seed.
    let periods = Vector::new(domain.width(), domain.height());
    let is_outside = |&(&cell, apex): &(&usize, Point)| {
        tess.seeds.get(cell).is_some_and(|&(seed, _)| {
            let shift = (apex - scaled(seed)).component_div(&periods);
            let wraps = f64::from(domain.is_periodic());
            (shift - wraps * shift.map(f64::round)).amax() > 1e-12
        })
    };
    let outside = cells.iter().zip(sample.nuclei()).filter(is_outside).count();
    // A seed of low weight may lie outside its cell. An unweighted one does only if the cells were
    // moved.
    let is_weighted = tess.seeds.iter().any(|seed| seed.1 != tess.seeds[0].1);
    let count = format!("{outside} of {} seeds lie outside their cells", cells.len());
    let cause = "as after -transform or -regularization";
    if outside >= 3 && outside as f64 > MANY_SEEDS[usize::from(is_weighted)] * cells.len() as f64 {
        log.warn(format!(
            "{count}, {cause}, so none is trusted: every grain grows from its centroid"
        ));
        drop(sample);
        return tessellate(&[]);
    }
    match (outside, is_weighted || cells.len() == 1) {
        (0, _) => log.note("each grain grows from its seed, or from its centroid if it has none"),
        (_, true) => log.note(format!("{count}, and centroids stand in for them")),
        _ => log.warn(format!("{count}, {cause}, and centroids stand in for them")),
    }
    Ok(sample)
}

/// The lower left corner and the size of the least box round some points.
fn bounds(points: impl IntoIterator<Item = Point>) -> Option<(Point, Vector)> {
    let corners = points.into_iter().map(|point| (point, point));
    let (min, max) = corners.reduce(|(min, max), (point, _)| (min.inf(&point), max.sup(&point)))?;
    Some((min, max - min))
}

/// The lower left corner and the size of the domain, in the file's unit.
fn rectangle(tess: &Tess, text: &Text) -> Result<(Point, Vector)> {
    let stated = bounds(tess.domain_corners.iter().copied());
    match tess.periods {
        [Some(width), Some(height)] => {
            let origin = stated.map_or(Point::origin(), |(origin, _)| origin);
            return Ok((origin, Vector::new(width, height)));
        }
        [None, None] => {}
        [x, _] => {
            let axis = if x.is_some() { "x" } else { "y" };
            return Err(text.place().unsupported(format!(
                "this tessellation is periodic along {axis} only, but a sample has four walls or \
                 none: make it with -periodicity 1 or 0"
            )));
        }
    }
    if let Some(shape) = &tess.shape {
        return stated.filter(|&bounds| is_rectangle(&tess.domain_corners, bounds)).ok_or_else(|| {
            text.place().unsupported(format!(
                "the domain, of shape {} with {} corners, is not a rectangle along x and y; \
                 curved, cut and rotated domains are not supported: make it with -domain \"square(w,h)\"",
                quoted(shape),
                tess.domain_corners.len(),
            ))
        });
    }
    let used = tess.faces.iter().flat_map(|face| &face.corners);
    bounds(used.map(|&vertex| tess.vertices[vertex as usize]))
        .ok_or_else(|| text.place().malformed("every cell is empty"))
}

/// Whether the points all lie on the rim of their bounds, and take in its four corners.
fn is_rectangle(points: &[Point], (origin, size): (Point, Vector)) -> bool {
    let at = |point: &Point, axis: usize, end: f64| {
        (point[axis] - origin[axis] - end * size[axis]).abs() <= TOLERANCE * size[axis]
    };
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    points
        .iter()
        .all(|p| (0..2).any(|axis| at(p, axis, 0.0) || at(p, axis, 1.0)))
        && corners
            .iter()
            .all(|&[x, y]| points.iter().any(|p| at(p, 0, x) && at(p, 1, y)))
}

/// The polygons fix the box, so the user's settings can only agree with it.
fn check_settings(reader: &GrainsReader, domain: Domain, text: &Text, log: &mut Log) -> Result<()> {
    let file = text.place();
    for (axis, own) in [domain.width(), domain.height()].into_iter().enumerate() {
        if let Some(side) = reader.sides[axis].filter(|side| (side - own).abs() > TOLERANCE * own) {
            let reason = format!(
                "is {}, but the box of {file} measures {}: leave the key out, or change {}",
                length(side),
                length(own),
                UNIT.name,
            );
            return Err(Error::setting(SIDE_KEYS[axis], reason));
        }
    }
    let key = "grains.periodic";
    match (reader.periodic, domain.is_periodic()) {
        (Some(true), false) => {
            let reason =
                format!("is true, but {file} has walls: make it with neper -T -periodicity 1");
            return Err(Error::setting(key, reason));
        }
        (Some(false), true) => log.warn(format!(
            "the tessellation is periodic, although {key} is false"
        )),
        _ => {}
    }
    Ok(())
}

/// An error of the model, in terms of the file. `cells` holds the face of each polygon.
fn in_terms_of_file(cause: crate::Error, text: &Text, faces: &[Face], cells: &[usize]) -> Error {
    use GeometryError::*;
    let crate::Error::Geometry(error) = &cause else {
        return text.place().refused(cause);
    };
    let (index, fault) = match *error {
        NotFinite { index, .. } | OutsideDomain { index, .. } => (index, "lies outside the domain"),
        DegeneratePolygon { index } => (index, "has no area"),
        NotStarShaped { index, .. } => (index, "is too far from convex to grow from one point"),
        Overlap { index, .. } => (index, "overlaps another"),
        Gap { index, .. } => (index, "borders a gap, but the cells must fill the domain"),
        _ => return text.place().refused(cause),
    };
    let cell = cells[index];
    text.place_of(faces[cell].offset)
        .malformed(format!("face {} {fault}", cell + 1))
}
