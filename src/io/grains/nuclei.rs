//! A table of nuclei becomes their Voronoi cells.

use super::axes::{self, Axes};
use super::{FILE, GrainsReader, MAX_GRAINS, SIDE_KEYS, UNIT, length};
use crate::Point;
use crate::error::GeometryError;
use crate::io::error::{Error, Key, Result};
use crate::io::reading::{Log, Tally};
use crate::io::table::{Numbers, Rules, Table};
use crate::io::text::Text;
use crate::microstructure::{Domain, Tessellation};

const RULES: Rules = Rules {
    file_key: FILE.key,
    columns_key: Key {
        name: "grains.columns",
        example: "[2, 3] or [\"X\", \"Y\"]",
    },
    decimal_key: Key {
        name: "grains.decimal_comma",
        example: "true",
    },
    max_rows: MAX_GRAINS,
};

pub(super) fn read(reader: &GrainsReader, text: &Text, log: &mut Log) -> Result<Tessellation> {
    // These have columns of x and y too, and would pass for one grain a pixel.
    if text.opens_with(&["Channel Text File", "# TEM_PIXperUM"]) {
        return Err(text.place().unsupported(
            "this is an EBSD map, with a row per scan point: export the centroids of its grains",
        ));
    }
    let chosen = reader.columns.as_ref();
    let table = Table::open(text, RULES, chosen, axes::known, log)?;
    let Axes { columns, units } = Axes::find(text, &table, chosen)?;
    let numbers = table.read(&columns, reader.decimal_comma, log)?;
    let [x, y] = [0, 1].map(|axis| table.label(columns[axis]));
    log.note(format!(
        "{} rows of nuclei, with x in {x} and y in {y}",
        numbers.lines.len()
    ));
    if let Some(axis) = (0..2).find(|&axis| numbers.is_percent(axis)) {
        let place = table.cell(numbers.lines[0], columns[axis]);
        return Err(place.malformed("a position cannot be in %"));
    }
    if let Some(&column) = columns.get(2) {
        require_flat(&table, &numbers, column, log)?;
    }

    let pairs = numbers.column(0).iter().zip(numbers.column(1));
    let mut nuclei: Vec<_> = pairs.map(|(&x, &y)| Point::new(x, y)).collect();
    let extent = nuclei.iter().map(|p| p.coords.amax()).fold(0.0, f64::max);
    let along_x = reader.scale(units[0], extent, text, log)?;
    let along_y = match units {
        [x, y] if x == y => along_x,
        [_, y] => reader.scale(y, extent, text, log)?,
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
    let sample = domain(reader, &nuclei, log)
        .and_then(|domain| Tessellation::from_nuclei(domain, &nuclei))
        .map_err(|cause| refusal(cause, reader, text, &numbers.lines))?;
    report_repeats(&sample, &numbers.lines, log);
    Ok(sample)
}

fn require_flat(table: &Table, numbers: &Numbers, column: usize, log: &mut Log) -> Result<()> {
    let (z, label) = (numbers.column(2), table.label(column));
    if let Some(row) = z.iter().position(|&other| other != z[0]) {
        return Err(table.cell(numbers.lines[row], column).unsupported(format!(
            "these are 3D positions, as {label} varies, but the model is 2D: \
             export the grains of one section"
        )));
    }
    log.note(format!(
        "{label} is the same in every row, so the nuclei lie in a plane"
    ));
    Ok(())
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

/// The model's objection, in terms of the file.
fn refusal(cause: crate::Error, reader: &GrainsReader, text: &Text, lines: &[usize]) -> Error {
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

fn report_repeats(sample: &Tessellation, lines: &[usize], log: &mut Log) {
    let merged = sample.merged_nuclei();
    if merged.is_empty() {
        return;
    }
    let is_kept = |row: &usize| merged.binary_search_by_key(row, |&(row, _)| row).is_err();
    let kept: Vec<_> = (0..lines.len()).filter(is_kept).collect();
    let pair = |&(row, grain): &(usize, crate::GrainId)| {
        format!("{} (as {})", lines[row], lines[kept[grain.index()]])
    };
    let repeats: Tally = merged.iter().map(pair).collect();
    log.warn_lines("repeated points, merged with the first of each", &repeats);
}
