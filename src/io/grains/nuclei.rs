//! A table of nuclei becomes their Voronoi cells.

use super::axes::{self, Axes};
use super::checks::NucleiChecks;
use super::{FILE, GrainsReader, MAX_GRAINS, SIDE_KEYS, UNIT, length};
use crate::error::GeometryError;
use crate::io::error::{Error, Key, Result};
use crate::io::reading::{Log, ShortList};
use crate::io::table::{Numbers, Rules, Table};
use crate::io::text::Text;
use crate::microstructure::{Domain, Tessellation};
use crate::{GrainId, Point};

const RULES: Rules = Rules {
    file_key: FILE.key,
    columns_key: Key {
        name: "grains.columns",
        example: "[2, 3] or [\"X\", \"Y\"]",
    },
    decimal_key: "grains.decimal_comma",
    max_rows: MAX_GRAINS,
    has_blanks: false,
};

pub(super) fn read(reader: &GrainsReader, text: &Text, log: &mut Log) -> Result<Tessellation> {
    // These have columns of x and y too, and would pass for one grain a pixel.
    if text.opens_with(&["Channel Text File", "# TEM_PIXperUM"]) {
        return Err(text.place().unsupported(
            "this is an EBSD map, with a row per scan point: export the centroids of its grains",
        ));
    }
    let chosen = reader.columns.as_ref();
    let table = Table::open(text, RULES, chosen, axes::count_known, log)?;
    let Axes { columns, units } = Axes::find(text, &table, chosen)?;
    let numbers = table.read(&columns, reader.decimal_comma, log)?;
    if let Some(axis) = (0..2).find(|&axis| numbers.is_percent(axis)) {
        let place = table.cell(numbers.lines[0], columns[axis]);
        return Err(place.malformed("a position cannot be in %"));
    }
    let rows = without_placeholders(&table, &numbers, &columns, log);
    let [x, y] = in_plane_columns(&table, &numbers, &columns, &rows, log)?;
    let lines: Vec<usize> = rows.iter().map(|&row| numbers.lines[row]).collect();
    log.note(format!(
        "{} rows of nuclei, with x in {} and y in {}",
        rows.len(),
        table.label(columns[x]),
        table.label(columns[y]),
    ));

    let point = |row: usize| Point::new(numbers.column(x)[row], numbers.column(y)[row]);
    let mut nuclei: Vec<_> = rows.into_iter().map(point).collect();
    let extent = nuclei.iter().map(|p| p.coords.amax()).fold(0.0, f64::max);
    let along_x = reader.scale(units[x], extent, text, log)?;
    let along_y = match units[x] == units[y] {
        true => along_x,
        false => reader.scale(units[y], extent, text, log)?,
    };
    for point in &mut nuclei {
        *point = Point::new(along_x.apply(point.x), along_y.apply(point.y));
    }

    let one_point = nuclei.iter().all(|&point| point == nuclei[0]);
    if let Some(axis) = reader
        .sides
        .iter()
        .position(|side| one_point && side.is_none())
    {
        let reason = format!(
            "must be set, as {} has only one point to fit a box to",
            text.place()
        );
        return Err(Error::setting(SIDE_KEYS[axis], reason));
    }
    let checks = NucleiChecks {
        table: &table,
        positions: &columns,
        columns_are_chosen: chosen.is_some(),
    };
    checks.refuse_far_outlier(&nuclei, &lines)?;
    let sample = domain(reader, &nuclei, log)
        .and_then(|domain| Tessellation::from_nuclei(domain, &nuclei))
        .map_err(|cause| in_terms_of_file(cause, reader, text, &lines))?;
    let lines = merge_repeats(&sample, &lines, log);
    checks.check_single_image(
        &Vec::from_iter(sample.nuclei()),
        &lines,
        &numbers.blocks,
        log,
    )?;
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

/// Which of the columns of the positions are x and y. Any third must be constant.
fn in_plane_columns(
    table: &Table,
    numbers: &Numbers,
    columns: &[usize],
    rows: &[usize],
    log: &mut Log,
) -> Result<[usize; 2]> {
    if columns.len() == 2 {
        return Ok([0, 1]);
    }
    let change = |axis: usize| {
        let values = numbers.column(axis);
        rows.iter().find(|&&row| values[row] != values[rows[0]])
    };
    for (level, axes) in [(2, [0, 1]), (1, [0, 2]), (0, [1, 2])] {
        if change(level).is_none() {
            let label = table.label(columns[level]);
            log.note(format!(
                "{label} is the same in every row, so the nuclei lie in a plane"
            ));
            return Ok(axes);
        }
    }
    let line = numbers.lines[*change(2).unwrap_or(&0)];
    Err(table.cell(line, columns[2]).unsupported(format!(
        "these are 3D positions, as {} varies, but the model is 2D: \
         export the grains of one section",
        table.label(columns[2])
    )))
}

/// The box that the user stated, and along any other axis the one that fits the nuclei.
fn domain(reader: &GrainsReader, nuclei: &[Point], log: &mut Log) -> crate::Result<Domain> {
    let periodic = reader.periodic == Some(true);
    if let [Some(width), Some(height)] = reader.sides {
        return Ok(Domain::new(width, height).with_periodic(periodic));
    }
    if periodic {
        let keys = SIDE_KEYS.join(" and ");
        log.warn(format!(
            "the periods are guessed from the nuclei: set {keys}"
        ));
    } else {
        log.note("the box is fitted to the nuclei, with a margin of half their spacing");
    }
    let fitted = Domain::around(nuclei)?;
    let (mut origin, mut size) = (fitted.origin(), [fitted.width(), fitted.height()]);
    for (axis, side) in reader.sides.into_iter().enumerate() {
        if let Some(side) = side {
            (origin[axis], size[axis]) = (0.0, side);
        }
    }
    Ok(Domain::new(size[0], size[1])
        .with_origin(origin)
        .with_periodic(periodic))
}

/// An error of the model, in terms of the file.
fn in_terms_of_file(
    cause: crate::Error,
    reader: &GrainsReader,
    text: &Text,
    lines: &[usize],
) -> Error {
    match cause {
        crate::Error::Geometry(GeometryError::OutsideDomain {
            index, point, max, ..
        }) => {
            let outside = |axis: usize| !(0.0..=max[axis]).contains(&point[axis]);
            let axis = usize::from(!(reader.sides[0].is_some() && outside(0)));
            let reason = format!(
                "makes the box run from 0 to {}, but {} has a nucleus at {} = {}: \
                 check {}, or leave the key out to fit the box to the nuclei",
                length(max[axis]),
                text.place().with_line(lines[index]),
                ["x", "y"][axis],
                length(point[axis]),
                UNIT.name,
            );
            Error::setting(SIDE_KEYS[axis], reason)
        }
        crate::Error::Geometry(GeometryError::NotFinite { index, .. }) => text
            .place()
            .with_line(lines[index])
            .malformed("the position is too large"),
        cause => text.place().refused(cause),
    }
}

/// Warns of the points that were merged, and gives the line of each grain.
fn merge_repeats(sample: &Tessellation, lines: &[usize], log: &mut Log) -> Vec<usize> {
    let merged = sample.merged_nuclei();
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
