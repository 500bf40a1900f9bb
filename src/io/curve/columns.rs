//! A curve in two columns of a table.

use super::names::{Fraction, Temperature};
use super::series::{Entry, Series};
use super::similar_columns::{self, best_heading};
use super::{CurveReader, FILE, MAX_POINTS};
use crate::io::error::{Key, Result};
use crate::io::reading::Log;
use crate::io::table::{Heading, Rules, Table, letters_and_digits};
use crate::io::text::Text;

const RULES: Rules = Rules {
    file_key: FILE.key,
    columns_key: Key {
        name: "solidification.curve_columns",
        example: "[1, 3] or [\"T\", \"fs\"]",
    },
    decimal_key: "solidification.curve_decimal_comma",
    max_rows: MAX_POINTS,
    has_blanks: true,
};

pub(super) fn read(reader: &CurveReader, text: &Text, log: &mut Log) -> Result<Series> {
    let chosen = reader.columns.as_ref().map(|pair| &pair[..]);
    let table = Table::open(text, RULES, chosen, count_known, log)?;
    let columns_not_found =
        || table.columns_not_found("the temperature and the total solid or liquid fraction");
    // The temperature is the axis of the curves, which some programs leave without a name.
    let has_axis = letters_and_digits(table.heading(0).text()).is_empty()
        && count_known(table.headings()) == 1;
    let (columns, is_guess) = match (chosen, find_columns(table.headings())) {
        (Some(chosen), _) => (table.resolve_pair(chosen)?, false),
        (_, [Some(temperature), Some(fraction)]) => ([temperature, fraction], false),
        (_, [None, Some(fraction)]) if has_axis => ([0, fraction], true),
        _ if table.is_bare(2) => ([0, 1], true),
        _ => return Err(columns_not_found()),
    };
    let numbers = table.read(&columns, reader.decimal_comma, log)?;
    // No fraction passes 100, and metals freeze above that in any unit.
    let is_hot = |nth: usize| numbers.column(nth).iter().all(|&value| value > 100.0);
    let [t, f] = match (is_guess, is_hot(0), is_hot(1)) {
        (false, ..) | (_, true, false) => [0, 1],
        (_, false, true) if !has_axis => [1, 0],
        _ => return Err(columns_not_found()),
    };
    if chosen.is_none() {
        similar_columns::warn_of_temperatures(&table, &columns, &numbers, t, log);
        similar_columns::warn_of_fractions(&table, &columns, &numbers, f, log);
    }
    let [temperature, fraction] = [t, f].map(|nth| table.label(columns[nth]));
    log.note(format!(
        "the temperature in {temperature} and the fraction in {fraction}"
    ));
    if numbers.is_percent(t) {
        return Err(table
            .cell(numbers.lines[0], columns[t])
            .malformed("a temperature cannot be in %"));
    }

    let heading = |nth: usize| table.heading(columns[nth]);
    let mut fraction = Fraction::chosen(&heading(f));
    fraction.percent |= numbers.is_percent(f);
    let entry = |(row, &line): (usize, &usize)| Entry {
        temperature: numbers.column(t)[row],
        fraction: numbers.column(f)[row],
        line,
    };
    Ok(Series {
        entries: numbers.lines.iter().enumerate().map(entry).collect(),
        temperature: Temperature::chosen(&heading(t)),
        fraction,
        columns: Some([columns[t], columns[f]]),
    })
}

/// How many of the two columns a row names.
fn count_known(headings: &[Heading]) -> usize {
    let is_temperature = |heading| Temperature::parse(heading).is_some();
    let is_total = |heading| Fraction::parse(heading).is_some_and(|f| f.phase.is_some());
    usize::from(headings.iter().any(is_temperature)) + usize::from(headings.iter().any(is_total))
}

/// The columns of temperature and fraction. Where a table gives one in several forms, this is
/// the form that needs the least conversion.
fn find_columns(headings: &[Heading]) -> [Option<usize>; 2] {
    let temperature = |heading: &Heading| Some(Temperature::parse(heading)?.rank());
    let fraction = |heading: &Heading| {
        let it = Fraction::parse(heading)?;
        Some((it.phase.is_some(), it.basis, it.phase, !it.percent))
    };
    [
        best_heading(headings, temperature),
        best_heading(headings, fraction),
    ]
}
