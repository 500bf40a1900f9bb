//! A curve in two columns of a table.

use super::names::{Fraction, Temperature};
use super::series::{Entry, Series};
use super::{CurveReader, FILE, MAX_POINTS};
use crate::io::error::{Key, Result};
use crate::io::reading::Log;
use crate::io::table::{Heading, Rules, Table};
use crate::io::text::Text;
use crate::io::unit::TemperatureUnit;

const RULES: Rules = Rules {
    file_key: FILE.key,
    columns_key: Key {
        name: "solidification.curve_columns",
        example: "[1, 3] or [\"T\", \"fs\"]",
    },
    decimal_key: Key {
        name: "solidification.curve_decimal_comma",
        example: "true",
    },
    max_rows: MAX_POINTS,
};

pub(super) fn read(reader: &CurveReader, text: &Text, log: &mut Log) -> Result<Series> {
    let chosen = reader.columns.as_ref();
    let table = Table::open(text, RULES, chosen, known, log)?;
    let unclear = || table.unclear("the temperature and the total solid or liquid fraction");
    let bare = chosen.is_none() && table.headings().is_empty() && table.width() == 2;
    let columns = match chosen {
        Some(chosen) => table.resolve(chosen)?,
        None if bare => [0, 1],
        None => named(table.headings()).ok_or_else(unclear)?,
    };
    let numbers = table.read(&columns, reader.decimal_comma, log)?;
    // No fraction passes 100, and metals freeze above that in any unit.
    let is_hot = |nth: usize| numbers.column(nth).iter().all(|&value| value > 100.0);
    let [t, f] = match (bare, is_hot(0), is_hot(1)) {
        (false, ..) | (_, true, false) => [0, 1],
        (_, false, true) => [1, 0],
        _ => return Err(unclear()),
    };
    let [temperature, fraction] = [t, f].map(|nth| table.label(columns[nth]));
    log.note(format!(
        "the temperature in {temperature} and the fraction in {fraction}"
    ));
    if numbers.is_percent(t) {
        return Err(table
            .cell(numbers.lines[0], columns[t])
            .malformed("a temperature cannot be in %"));
    }

    let heading = |nth: usize| {
        table
            .headings()
            .get(columns[nth])
            .cloned()
            .unwrap_or_default()
    };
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
fn known(headings: &[Heading]) -> usize {
    let is_temperature = |heading| Temperature::parse(heading).is_some();
    let is_total = |heading| Fraction::parse(heading).is_some_and(|f| f.phase.is_some());
    usize::from(headings.iter().any(is_temperature)) + usize::from(headings.iter().any(is_total))
}

/// The columns of temperature and fraction. Where a table gives one in several forms, this is
/// the form that needs the least conversion.
fn named(headings: &[Heading]) -> Option<[usize; 2]> {
    let temperature = sole_best(headings, |heading| {
        let unit = Temperature::parse(heading)?.unit;
        let is = |other| unit == Some(other);
        Some((
            is(TemperatureUnit::Kelvin),
            is(TemperatureUnit::Celsius),
            unit.is_some(),
        ))
    });
    let fraction = sole_best(headings, |heading| {
        let Fraction {
            phase,
            basis,
            percent,
        } = Fraction::parse(heading)?;
        Some((phase.is_some(), basis, phase, !percent))
    });
    Some([temperature?, fraction?])
}

/// The index of the heading of the highest rank, unless two share it.
fn sole_best<R: Ord>(headings: &[Heading], rank: impl Fn(&Heading) -> Option<R>) -> Option<usize> {
    let mut ranked: Vec<_> = headings
        .iter()
        .zip(0..)
        .filter_map(|(h, i)| Some((rank(h)?, i)))
        .collect();
    ranked.sort();
    let (best, index) = ranked.pop()?;
    ranked
        .last()
        .is_none_or(|next| next.0 < best)
        .then_some(index)
}
