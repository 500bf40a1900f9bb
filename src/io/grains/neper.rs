//! A Neper tessellation becomes polygons or polyhedra in a box.

use nalgebra::Point;

use super::sample::{Bounds, Fault, Sample};
use super::tess::Tess;
use super::{AXIS_NAMES, GrainsReader, SIDE_KEYS, UNIT, length, listed};
use crate::io::error::{Error, Result, quoted};
use crate::io::reading::{Log, ShortList};
use crate::io::text::Text;

/// Lengths within this share of the box are equal.
const TOLERANCE: f64 = 1e-6;
/// If more than this share of the seeds lie outside their cells, none is used. The shares are for
/// plain and for weighted seeds.
const MANY_SEEDS: [f64; 2] = [0.05, 0.25];

pub(super) fn read<const D: usize, T: Sample<D>>(
    reader: &GrainsReader,
    text: &Text,
    log: &mut Log,
) -> Result<T> {
    let mut tess = Tess::<D>::parse(text)?;
    let format = quoted(&tess.format);
    log.note(format!(
        "a Neper tessellation of {} cells, in format {format}",
        tess.cells().len()
    ));
    if !["3.4", "3.5"].contains(&tess.format.as_str()) {
        log.warn(format!("format {format} is read as if it were 3.5"));
    }
    if reader.columns.is_some() || reader.decimal_comma.is_some() {
        log.warn("grains.columns and grains.decimal_comma apply to tables, and are not used");
    }

    let mut domain = domain(&tess, text)?;
    let scale = reader.scale(None, domain.size.amax(), text, log)?;
    let seeds = tess.seeds.iter_mut().map(|(seed, _)| seed);
    for point in seeds.chain(&mut tess.vertices).chain([&mut domain.origin]) {
        *point = point.map(|value| scale.apply(value));
    }
    domain.size = domain.size.map(|value| scale.apply(value));
    check_settings(reader, domain, text, log)?;

    let (cells, empty): (Vec<_>, Vec<_>) =
        (0..tess.cells().len()).partition(|&cell| !tess.cells()[cell].parts.is_empty());
    let empty: ShortList = empty.iter().map(|cell| cell + 1).collect();
    if !empty.is_empty() {
        let noun = if D == 2 { "face" } else { "cell" };
        log.warn(format!("empty cells, left out: {}", empty.named(noun)));
    }
    let tessellate = |seeds: &[(Point<f64, D>, f64)]| {
        let seeded = cells
            .iter()
            .map(|&cell| (cell, seeds.get(cell).map(|it| it.0)));
        T::of_cells(domain, &tess, seeded)
            .map_err(|cause| in_terms_of_file(cause, text, &tess, &cells))
    };
    let sample = tessellate(&tess.seeds)?;

    // The apex of a periodic cell may be an image of its seed.
    let is_outside = |&(&cell, apex): &(&usize, Point<f64, D>)| {
        tess.seeds.get(cell).is_some_and(|&(seed, _)| {
            let shift = (apex - seed).component_div(&domain.size);
            let wraps = f64::from(domain.is_periodic);
            (shift - wraps * shift.map(f64::round)).amax() > 1e-12
        })
    };
    let outside = cells.iter().zip(sample.apexes()).filter(is_outside).count();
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

/// The least box round some points.
fn least_box<const D: usize>(points: impl Iterator<Item = Point<f64, D>>) -> Option<Bounds<D>> {
    let corners = points.map(|point| (point, point));
    let (min, max) = corners.reduce(|(min, max), (point, _)| (min.inf(&point), max.sup(&point)))?;
    Some(Bounds::new(min, max - min))
}

/// The domain, in the file's unit.
fn domain<const D: usize>(tess: &Tess<D>, text: &Text) -> Result<Bounds<D>> {
    let stated = least_box(tess.domain_corners.iter().copied());
    if !tess.periods.contains(&None) {
        return Ok(Bounds {
            origin: stated.map_or(Point::origin(), |stated| stated.origin),
            size: tess.periods.map(Option::unwrap_or_default).into(),
            is_periodic: true,
        });
    }
    let (walls, shape_wanted, option) = match D {
        2 => ("four", "a rectangle along x and y", "square(w,h)"),
        _ => ("six", "a cuboid along x, y and z", "cube(w,h,d)"),
    };
    if tess.periods != [None; D] {
        let periodic = (0..D).filter(|&axis| tess.periods[axis].is_some());
        return Err(text.place().unsupported(format!(
            "this tessellation is periodic along {} only, but a sample has {walls} walls or \
             none: make it with -periodicity 1 or 0",
            listed(periodic.map(|axis| AXIS_NAMES[axis]))
        )));
    }
    if let Some(shape) = &tess.shape {
        let filled = stated.filter(|&bounds| is_box(&tess.domain_corners, bounds));
        return filled.ok_or_else(|| {
            text.place().unsupported(format!(
                "the domain, of shape {} with {} corners, is not {shape_wanted}; curved, cut and \
                 rotated domains are not supported: make it with -domain \"{option}\"",
                quoted(shape),
                tess.domain_corners.len(),
            ))
        });
    }
    least_box((0..tess.faces.len()).flat_map(|face| tess.outline(face)))
        .ok_or_else(|| text.place().malformed("every cell is empty"))
}

/// Whether the points all lie on the rim of their bounds, and take in all its corners.
fn is_box<const D: usize>(points: &[Point<f64, D>], bounds: Bounds<D>) -> bool {
    let Bounds { origin, size, .. } = bounds;
    let at = |point: &Point<f64, D>, axis: usize, end: usize| {
        (point[axis] - origin[axis] - end as f64 * size[axis]).abs() <= TOLERANCE * size[axis]
    };
    let is_on_rim = |point| (0..D).any(|axis| at(point, axis, 0) || at(point, axis, 1));
    let is_corner = |point, corner: usize| (0..D).all(|axis| at(point, axis, (corner >> axis) & 1));
    points.iter().all(is_on_rim)
        && (0..1 << D).all(|corner| points.iter().any(|point| is_corner(point, corner)))
}

/// The cells fix the box, so the user's settings can only agree with it.
fn check_settings<const D: usize>(
    reader: &GrainsReader,
    domain: Bounds<D>,
    text: &Text,
    log: &mut Log,
) -> Result<()> {
    let file = text.place();
    for (axis, &own) in domain.size.iter().enumerate() {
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
    match (reader.periodic, domain.is_periodic) {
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

/// An error of the model, in terms of the file. `cells` holds the cell of each grain.
fn in_terms_of_file<const D: usize>(
    cause: crate::Error,
    text: &Text,
    tess: &Tess<D>,
    cells: &[usize],
) -> Error {
    let Some((index, fault)) = Fault::of(&cause) else {
        return text.place().refused(cause);
    };
    let fault = match fault {
        Fault::NotFinite | Fault::Outside => "lies outside the domain",
        Fault::Flat if D == 2 => "has no area",
        Fault::Flat => "has no volume",
        Fault::Open => "is not closed by its faces",
        Fault::Folded => "has a face that is crossed, or too far from convex",
        Fault::NotStarShaped => "is too far from convex to grow from one point",
        Fault::Overlap => "overlaps another",
        Fault::Gap => "borders a gap, but the cells must fill the domain",
    };
    let cell = cells[index];
    text.place_of(tess.cells()[cell].offset).malformed(format!(
        "{} {} {fault}",
        Tess::<D>::CELL[0],
        cell + 1
    ))
}
