//! A table of nuclei becomes their Voronoi cells.

use nalgebra::Point;

use super::axes::{self, Axes};
use super::checks::NucleiChecks;
use super::sample::{Bounds, Fault, Sample};
use super::{
    AXIS_NAMES, FILE, GrainsReader, SIDE_KEYS, UNIT, length, listed, max_grains, side_keys,
};
use crate::GrainId;
use crate::io::error::{Error, Key, Result};
use crate::io::reading::{Log, ShortList};
use crate::io::table::{Numbers, Rules, Table};
use crate::io::text::Text;

fn rules(dimensions: usize) -> Rules {
    Rules {
        file_key: FILE.key,
        columns_key: Key {
            name: "grains.columns",
            example: match dimensions {
                2 => "[2, 3] or [\"X\", \"Y\"]",
                _ => "[2, 3, 4] or [\"X\", \"Y\", \"Z\"]",
            },
        },
        decimal_key: "grains.decimal_comma",
        max_rows: max_grains(dimensions),
        has_blanks: false,
    }
}

pub(super) fn read<const D: usize, T: Sample<D>>(
    reader: &GrainsReader,
    text: &Text,
    log: &mut Log,
) -> Result<T> {
    // These have columns of x and y too, and would pass for one grain a pixel.
    if text.opens_with(&["Channel Text File", "# TEM_PIXperUM"]) {
        return Err(text.place().unsupported(
            "this is an EBSD map, with a row per scan point: export the centroids of its grains",
        ));
    }
    let chosen = reader.columns.as_deref();
    let table = Table::open(text, rules(D), chosen, axes::count_known, log)?;
    let Axes { columns, units } = Axes::find(text, &table, chosen, D, log)?;
    let numbers = table.read(&columns, reader.decimal_comma, log)?;
    if let Some(axis) = (0..D).find(|&axis| numbers.is_percent(axis)) {
        let place = table.cell(numbers.lines[0], columns[axis]);
        return Err(place.malformed("a position cannot be in %"));
    }
    let rows = without_placeholders(&table, &numbers, &columns, log);
    let used: [usize; D] = used_columns(&table, &numbers, &columns, &rows, log)?;
    let lines: Vec<usize> = rows.iter().map(|&row| numbers.lines[row]).collect();
    let place = |axis: usize| {
        format!(
            "{} in {}",
            AXIS_NAMES[axis],
            table.label(columns[used[axis]])
        )
    };
    let places = listed((0..D).map(place));
    log.note(format!("{} rows of nuclei, with {places}", rows.len()));
    if let Some(column) = axes::weights(&table, &columns) {
        log.warn(format!(
            "any radii or weights in {} are ignored, and the grains are plain Voronoi cells: \
             for weighted ones, give a Neper tessellation",
            table.label(column)
        ));
    }

    let point = |row: usize| Point::from(used.map(|nth| numbers.column(nth)[row]));
    let mut nuclei: Vec<_> = rows.into_iter().map(point).collect();
    let extent = nuclei.iter().map(|p| p.coords.amax()).fold(0.0, f64::max);
    let mut scale = reader.scale(units[used[0]], extent, text, log)?;
    for axis in 0..D {
        if axis > 0 && units[used[axis]] != units[used[axis - 1]] {
            scale = reader.scale(units[used[axis]], extent, text, log)?;
        }
        for point in &mut nuclei {
            point[axis] = scale.apply(point[axis]);
        }
    }
    settle_flat_axes(reader, text, &mut nuclei, log)?;

    let checks = NucleiChecks {
        table: &table,
        positions: &columns,
        columns_are_chosen: chosen.is_some(),
    };
    checks.refuse_far_outlier::<D, T>(&nuclei, &lines)?;
    let sample = bounds::<D, T>(reader, &nuclei, log)
        .and_then(|bounds| T::of_nuclei(bounds, &nuclei))
        .map_err(|cause| in_terms_of_file(cause, reader, text, &nuclei, &lines))?;
    let lines = merge_repeats(sample.merged(), &lines, log);
    checks.check_single_image(&sample.apexes(), &lines, &numbers.blocks, log)?;
    checks.check_arrangement(&sample, &lines, log)?;
    Ok(sample)
}

/// The rows, but for those of zeros that stand for no grain, as DREAM.3D's feature 0 does. A
/// nucleus may lie at the origin, but a centroid cannot lie in the corner of a sample, nor any
/// point outside its plane.
fn without_placeholders(
    table: &Table,
    numbers: &Numbers,
    columns: &[usize],
    log: &mut Log,
) -> Vec<usize> {
    let (axes, all) = (0..columns.len(), 0..numbers.lines.len());
    let is_zero = |&row: &usize| axes.clone().all(|axis| numbers.column(axis)[row] == 0.0);
    let (zeros, others): (Vec<_>, Vec<_>) = all.clone().partition(is_zero);
    let values = |axis: usize| others.iter().map(move |&row| numbers.column(axis)[row]);
    let positive = axes.clone().filter(|&axis| values(axis).all(|v| v > 0.0));
    let is_level = |axis| values(axis).all(|value| Some(value) == values(axis).next());
    let is_off_plane = |axis| is_level(axis) && values(axis).all(|value| value != 0.0);
    let centroids = table
        .heading(columns[0])
        .text()
        .to_lowercase()
        .contains("centroid");
    let is_placeholder = (centroids && positive.count() >= 2)
        || (columns.len() == 3 && axes.clone().any(is_off_plane));
    if others.len() < 2 || !is_placeholder {
        return all.collect();
    }
    let lines = zeros.iter().map(|&row| numbers.lines[row]).collect();
    log.warn_lines("zeros, taken for a placeholder and left out", &lines);
    others
}

/// Which of the columns of the positions is along each axis. One that is left over must be constant.
fn used_columns<const D: usize>(
    table: &Table,
    numbers: &Numbers,
    columns: &[usize],
    rows: &[usize],
    log: &mut Log,
) -> Result<[usize; D]> {
    if columns.len() == D {
        return Ok(std::array::from_fn(|axis| axis));
    }
    let change = |axis: usize| {
        let values = numbers.column(axis);
        rows.iter().find(|&&row| values[row] != values[rows[0]])
    };
    for level in [2, 1, 0] {
        if change(level).is_none() {
            let label = table.label(columns[level]);
            log.note(format!(
                "{label} is the same in every row, so the nuclei lie in a plane"
            ));
            return Ok(std::array::from_fn(|axis| {
                axis + usize::from(axis >= level)
            }));
        }
    }
    let line = numbers.lines[*change(2).unwrap_or(&0)];
    Err(table.cell(line, columns[2]).unsupported(format!(
        "these are 3D positions, as {} varies: set grains.dimensions = 3, \
         or export the grains of one section",
        table.label(columns[2])
    )))
}

/// No box can be fitted to one point, nor in space to one layer, whose cells are prisms.
fn settle_flat_axes<const D: usize>(
    reader: &GrainsReader,
    text: &Text,
    nuclei: &mut [Point<f64, D>],
    log: &mut Log,
) -> Result<()> {
    let first = nuclei[0];
    let one_point = nuclei.iter().all(|&point| point == first);
    for axis in 0..D {
        let is_layer = D == 3 && nuclei.iter().all(|point| point[axis] == first[axis]);
        let (file, name, key) = (text.place(), AXIS_NAMES[axis], SIDE_KEYS[axis]);
        match reader.sides[axis] {
            None if one_point => {
                let reason = format!("must be set, as {file} has only one point to fit a box to");
                return Err(Error::setting(key, reason));
            }
            None if is_layer => {
                let reason = format!(
                    "must be set, as {name} is the same in every row of {file}, which makes one \
                     layer of prisms; for plane grains set grains.dimensions = 2"
                );
                return Err(Error::setting(key, reason));
            }
            Some(side) if is_layer && !one_point => {
                log.note(format!(
                    "{name} is the same in every row, so the grains are one layer of prisms"
                ));
                if first[axis] <= 0.0 || first[axis] >= side {
                    log.note(format!("their nuclei are put at half of {key}"));
                    nuclei.iter_mut().for_each(|point| point[axis] = side / 2.0);
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// The box that the user stated, and along any other axis the one that fits the nuclei.
fn bounds<const D: usize, T: Sample<D>>(
    reader: &GrainsReader,
    nuclei: &[Point<f64, D>],
    log: &mut Log,
) -> crate::Result<Bounds<D>> {
    let (sides, is_periodic) = (&reader.sides[..D], reader.periodic == Some(true));
    let mut bounds = Bounds::new(Point::origin(), Point::origin().coords);
    if sides.contains(&None) {
        if is_periodic {
            let keys = side_keys(D);
            log.warn(format!(
                "the periods are guessed from the nuclei: set {keys}"
            ));
        } else {
            log.note(match D {
                2 => "the box is fitted to the nuclei, with a margin of half their spacing",
                _ => "the box is fitted to the nuclei, half their spacing from the outer layer's middle",
            });
        }
        bounds = T::box_around(nuclei)?;
    }
    for (axis, side) in sides.iter().enumerate() {
        if let Some(side) = *side {
            (bounds.origin[axis], bounds.size[axis]) = (0.0, side);
        }
    }
    Ok(Bounds {
        is_periodic,
        ..bounds
    })
}

/// An error of the model, in terms of the file.
fn in_terms_of_file<const D: usize>(
    cause: crate::Error,
    reader: &GrainsReader,
    text: &Text,
    nuclei: &[Point<f64, D>],
    lines: &[usize],
) -> Error {
    let outside = |index: usize| {
        let stated = (0..D).filter_map(|axis| Some((axis, reader.sides[axis]?)));
        let excess = |&(axis, side): &(usize, f64)| (nuclei[index][axis] / side - 0.5).abs();
        // Of equal maxima the last wins.
        let (axis, side) = stated
            .rev()
            .max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
        let reason = format!(
            "makes the box run from 0 to {}, but {} has a nucleus at {} = {}: \
             check {}, or leave the key out to fit the box to the nuclei",
            length(side),
            text.place().with_line(lines[index]),
            AXIS_NAMES[axis],
            length(nuclei[index][axis]),
            UNIT.name,
        );
        Some(Error::setting(SIDE_KEYS[axis], reason))
    };
    let explained = match Fault::of(&cause) {
        Some((index, Fault::Outside)) => outside(index),
        Some((index, Fault::NotFinite)) => {
            let place = text.place().with_line(lines[index]);
            Some(place.malformed("the position is too large"))
        }
        _ => None,
    };
    explained.unwrap_or_else(|| text.place().refused(cause))
}

/// Warns of the points that were merged, and gives the line of each grain.
fn merge_repeats(merged: &[(usize, GrainId)], lines: &[usize], log: &mut Log) -> Vec<usize> {
    let is_kept = |row: &usize| merged.binary_search_by_key(row, |&(row, _)| row).is_err();
    let kept: Vec<_> = (0..lines.len())
        .filter(is_kept)
        .map(|row| lines[row])
        .collect();
    let pair =
        |&(row, grain): &(usize, GrainId)| format!("{} (as {})", lines[row], kept[grain.index()]);
    let repeats: ShortList = merged.iter().map(pair).collect();
    log.warn_lines("repeated points, merged with the first of each", &repeats);
    kept
}
