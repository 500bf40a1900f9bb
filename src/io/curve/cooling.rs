//! Temperature against time, from a measured log or from points that a user typed.

use std::path::Path;

use super::names::Temperature;
use super::similar_columns::{self, best_heading};
use super::{MAX_POINTS, temperature_unit, warn_of_levelling};
use crate::Error::InvalidValue;
use crate::figures::rounded;
use crate::io::error::{Error, Key, Result};
use crate::io::number::Scale;
use crate::io::quantity::Quantity;
use crate::io::reading::{Log, Reading, reader_methods};
use crate::io::table::{Column, Heading, Rules, Table};
use crate::io::text::{SizeLimit, Text};
use crate::io::unit::TemperatureUnit;
use crate::solidification::CoolingHistory;
use crate::solidification::measured::Measured;

const FILE: SizeLimit = SizeLimit {
    key: "solidification.cooling_history",
    mebibytes: 64,
};
const UNIT: Key = Key {
    name: "solidification.cooling_history_unit",
    example: "\"C\" or \"K\"",
};
const TIME_UNIT: &str = "solidification.cooling_history_time_unit";
const RULES: Rules = Rules {
    file_key: FILE.key,
    columns_key: Key {
        name: "solidification.cooling_history_columns",
        example: "[1, 3] or [\"Time\", \"TC2\"]",
    },
    decimal_key: "solidification.cooling_history_decimal_comma",
    max_rows: MAX_POINTS,
    has_blanks: false,
};

/// Reads a cooling history from a table of time and temperature, such as a thermocouple's log.
///
/// The history starts where the log is hottest. Noise and recalescence are levelled, with a
/// warning. Errors name the keys of a case file: `solidification.cooling_history_unit`,
/// `…_time_unit`, `…_columns` and `…_decimal_comma` stand for the four setters.
///
/// ```
/// use mushnet::io::CoolingReader;
///
/// let file = "Time (min),T (°C)\n0,670\n1,640\n2,642\n3,540\n";
/// let log = CoolingReader::new().read_bytes("log.csv", file.as_bytes())?;
/// assert_eq!(log.value().points()[2], (120.0, 913.15));
/// assert!(log.warnings()[0].contains("steps up by up to 2 K"));
/// # Ok::<(), mushnet::io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CoolingReader {
    unit: Option<TemperatureUnit>,
    time_unit: Option<f64>,
    columns: Option<[Column; 2]>,
    decimal_comma: Option<bool>,
}

impl CoolingReader {
    reader_methods!(
        CoolingHistory,
        FILE,
        "Also if it is past 64 MiB or 1 000 000 rows, or heats up by more than recalescence does."
    );

    /// States the unit of the temperatures. It overrules a unit in the file, with a warning.
    #[must_use]
    pub fn with_unit(mut self, unit: TemperatureUnit) -> Self {
        self.unit = Some(unit);
        self
    }

    /// States the unit of the times in the file, in s: 60 for minutes. It overrules a unit in the
    /// file, with a warning.
    #[must_use]
    pub fn with_time_unit(mut self, unit: f64) -> Self {
        self.time_unit = Some(unit);
        self
    }

    /// Chooses the columns, by name or by number from 1.
    #[must_use]
    pub fn with_columns(mut self, time: impl Into<Column>, temperature: impl Into<Column>) -> Self {
        self.columns = Some([time.into(), temperature.into()]);
        self
    }

    fn read_text(&self, text: &Text) -> Result<Reading<CoolingHistory>> {
        let mut log = text.start_log()?;
        let chosen = self.columns.as_ref().map(|pair| &pair[..]);
        let known = |names: &[Heading]| find_columns(names).iter().flatten().count();
        let table = Table::open(text, RULES, chosen, known, &mut log)?;
        let columns = match (chosen, find_columns(table.headings())) {
            (Some(chosen), _) => table.resolve_pair(chosen)?,
            (_, [Some(time), Some(temperature)]) => [time, temperature],
            (_, [Some(1), None] | [None, Some(0)]) if table.width() == 2 => [1, 0],
            _ if table.width() == 2 => [0, 1],
            _ => return Err(table.columns_not_found("the time and the temperature")),
        };
        let numbers = table.read(&columns, self.decimal_comma, &mut log)?;
        let [time, temperature] = columns.map(|column| table.label(column));
        if chosen.is_none() {
            similar_columns::warn_of_temperatures(&table, &columns, &numbers, 1, &mut log);
        }
        let stated = Temperature::chosen(&table.heading(columns[1])).unit;
        let unit = temperature_unit([self.unit, stated], UNIT, text, &mut log)?;
        let second = self.time_unit(&table.heading(columns[0]), &mut log)?;
        log.note(format!(
            "the time in {time}, in units of {second} s, and the temperature in {temperature}, in {}",
            unit.symbol()
        ));

        let (mut points, mut lines) = (Vec::new(), numbers.lines.clone());
        for (row, &line) in lines.iter().enumerate() {
            let [time, given] = [0, 1].map(|nth| numbers.column(nth)[row]);
            let (time, kelvin) = (Scale::new(second).apply(time), unit.to_kelvin(given));
            if numbers.is_percent(0) || numbers.is_percent(1) || !(1.0..=5e3).contains(&kelvin) {
                let reason = format!("{given:?} {} is no reading: delete the row", unit.symbol());
                return Err(table.cell(line, columns[1]).malformed(reason));
            }
            points.push((time, kelvin));
        }
        // Some loggers put the latest row first. Without a heading, it may be no time at all.
        let is_time = table.heading(columns[0]).is_time();
        if is_time && points.is_sorted_by(|a, b| a.0 >= b.0) {
            points.reverse();
            lines.reverse();
        }
        let history = history(&points, |row| lines[row], &mut log);
        let history = history.map_err(|(row, cause)| {
            let line = lines[row];
            match !is_time && chosen.is_none() && matches!(cause, InvalidValue { .. }) {
                true => {
                    table.ambiguous(format!("on line {line}, {cause}; if column 2 is the time"))
                }
                false => text.place().with_line(line).refused(cause),
            }
        })?;
        Ok(Reading::new(history, text.file(), log))
    }

    fn time_unit(&self, heading: &Heading, log: &mut Log) -> Result<f64> {
        let stated = (heading.unit(Quantity::Time)).or_else(|| Quantity::Time.unit(heading.text()));
        if let Some(given) = self.time_unit.filter(|it| !(1e-12..=1e9).contains(it)) {
            let reason = format!("is {given:?} s, but must be from 1e-12 to 1e9 s");
            return Err(Error::setting(TIME_UNIT, reason));
        }
        let unit = log.unit(TIME_UNIT, [self.time_unit, stated], |it| format!("{it} s"));
        if unit.is_none() {
            log.warn(format!(
                "the file states no unit of time, and s is assumed: set {TIME_UNIT} to be sure"
            ));
        }
        Ok(unit.unwrap_or(1.0))
    }
}

/// The columns of time and of temperature, where the headings tell.
fn find_columns(headings: &[Heading]) -> [Option<usize>; 2] {
    let time = |heading: &Heading| {
        heading
            .is_time()
            .then(|| heading.unit(Quantity::Time).is_some())
    };
    let temperature = |heading: &Heading| {
        let unit = Temperature::chosen(heading).unit;
        let is_one = Temperature::parse(heading).is_some() || unit.is_some();
        (is_one && !heading.is_time()).then(|| Temperature { unit }.rank())
    };
    [
        best_heading(headings, time),
        best_heading(headings, temperature),
    ]
}

/// Makes a history of readings (time in s, temperature in K). `line` tells where each stands.
/// `Err` gives the one at fault, and why.
pub(crate) fn history(
    readings: &[(f64, f64)],
    line: impl Fn(usize) -> usize,
    log: &mut Log,
) -> Result<CoolingHistory, (usize, crate::Error)> {
    let measured = Measured::new(readings)?;
    let warming = (0..measured.warming).map(&line).collect();
    log.warn_lines("heating before the hottest point, left out", &warming);
    let line = |kept| line(measured.warming + kept);
    warn_of_levelling(&measured.holds, "the temperature steps up", " K", line, log);
    if let Some(band) = measured.band.map(|band| rounded(band, 2)) {
        log.note(format!("the readings are averaged over bands of {band} K"));
    }
    Ok(measured.history)
}
