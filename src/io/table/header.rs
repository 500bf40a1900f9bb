//! Reads a row as the names of the columns, or as their units.

use std::ops::RangeInclusive;

use super::heading::Heading;
use super::rows::{Row, Rows, Separator, is_missing};
use crate::io::error::quoted;
use crate::io::reading::Log;
use crate::io::unit::{TemperatureUnit, Unit};

/// The numbers of columns that a table may have. Among spaces, the words at the end of a row may
/// be one cell or several.
pub(super) type Widths = RangeInclusive<usize>;

/// Counts the headings that a reader looks for.
pub(super) type CountKnown<'a> = &'a dyn Fn(&[Heading]) -> usize;

/// The headings of a row that names some of the columns that a reader looks for.
pub(super) fn known_names(
    row: &Row,
    separator: Separator,
    widths: &Widths,
    known: CountKnown,
) -> Option<Vec<Heading>> {
    let mut whole = header_candidates(row, separator, widths).into_iter();
    let width = *widths.end();
    let cut = || {
        let text = row.comment().unwrap_or(row.text).trim();
        let is_short = text.len() <= 100 && (2..=3).contains(&width);
        let cuts = (separator == Separator::Spaces && is_short).then(|| name_splits(text, width));
        cuts?.into_iter().find(|names| known(names) == width)
    };
    (whole.find(|names| names.len() > 1 && known(names) > 0)).or_else(cut)
}

/// The ways to read a row as headings, the likeliest first.
fn header_candidates(row: &Row, separator: Separator, widths: &Widths) -> Vec<Vec<Heading>> {
    let split = |text: &str, separator| {
        let row = Rows::new(text, separator).next().and_then(Result::ok);
        let mut headings: Vec<Heading> = Vec::new();
        for cell in row.map(|row| row.cells).unwrap_or_default() {
            match headings.last_mut() {
                Some(last) if separator == Separator::Spaces && cell.starts_with(['(', '[']) => {
                    last.add_unit(cell);
                }
                _ => headings.push(Heading::new(cell)),
            }
        }
        headings
    };
    let texts = row.comment().into_iter().chain([row.text]);
    let mut spellings: Vec<_> = texts.map(|text| split(text, separator)).collect();
    if separator == Separator::Spaces {
        // Names with spaces in them are set apart by something else.
        let text = row.comment().unwrap_or(row.text).replace('\t', "  ");
        for gap in ["  ", ",", ";"] {
            let names = text.split(gap).filter(|name| !name.trim().is_empty());
            spellings.push(names.map(Heading::new).collect());
        }
        // Otherwise any title that mentions x and y would pass for a header.
        let fits = |count| *widths.end() == 0 || widths.contains(&count);
        spellings.retain(|names| fits(names.len()) || fits(names.len() + 1));
    }
    spellings.sort_by_key(|names| (!widths.contains(&names.len()), names.len() != *widths.end()));
    spellings
}

/// The ways to cut a text into so many names at spaces, as in `T (K) Fraction solid`.
fn name_splits(text: &str, count: usize) -> Vec<Vec<Heading>> {
    if count == 1 {
        return vec![vec![Heading::new(text)]];
    }
    let halves = text.match_indices(' ').map(|(at, _)| text.split_at(at));
    halves
        .filter(|(_, rest)| !rest.trim_start().starts_with(['(', '[']))
        .flat_map(|(first, rest)| {
            let others = name_splits(rest.trim_start(), count - 1).into_iter();
            others.map(move |others| [vec![Heading::new(first)], others].concat())
        })
        .collect()
}

/// Whether a row below the header holds units. Any other row of words there is damaged data.
pub(super) fn is_unit_row(row: &Row) -> bool {
    let is_unit = |cell: &&str| {
        cell.starts_with(['(', '['])
            || ["-", "px", "pixel", "pixels"].contains(cell)
            || Unit::parse(cell).is_some()
            || TemperatureUnit::from_name(cell).is_some()
    };
    row.comment().is_none()
        && row.numbers() == 0
        && !row.cells.iter().any(|cell| is_missing(cell))
        && row.cells.iter().any(is_unit)
}

pub(super) fn add_units(
    headings: &mut [Heading],
    units: &Row,
    separator: Separator,
    log: &mut Log,
) {
    let (line, text) = (units.line, quoted(units.text));
    // With spaces as separators, a missing unit leaves no empty cell, so the rest cannot be placed.
    if separator == Separator::Spaces && units.cells.len() != headings.len() {
        log.warn(format!(
            "line {line} has no numbers and is left out: {text}"
        ));
        return;
    }
    log.warn(format!("line {line} is taken for the units: {text}"));
    for (heading, unit) in headings.iter_mut().zip(&units.cells) {
        heading.add_unit(unit);
    }
}
