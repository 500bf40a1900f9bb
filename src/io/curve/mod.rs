//! Curves from a user's file: solid fraction against temperature, and temperature against time.

mod columns;
mod cooling;
mod exp;
mod json;
mod names;
mod points;
mod series;
mod similar_columns;

use std::path::Path;

pub use cooling::CoolingReader;
pub(crate) use cooling::history;

use super::error::{Key, Result};
use super::reading::{Log, Reading, reader_methods};
use super::table::Column;
use super::text::{SizeLimit, Text};
use super::unit::TemperatureUnit;
use crate::figures::rounded;
use crate::solidification::SolidFractionCurve;
use crate::solidification::measured::Holds;

const MAX_POINTS: usize = 1_000_000;

const FILE: SizeLimit = SizeLimit {
    key: "solidification.curve",
    mebibytes: 64,
};
const UNIT: Key = Key {
    name: "solidification.curve_unit",
    example: "\"C\" or \"K\"",
};

/// Reads solid fraction against temperature from a table, a Thermo-Calc `.exp` file or the JSON
/// of pycalphad-scheil, told apart by content.
///
/// Errors name the keys of a case file: `solidification.curve_unit`, `curve_columns` and
/// `curve_decimal_comma` stand for the three setters.
///
/// ```
/// use mushnet::io::CurveReader;
///
/// let file = "Liquid [%],T (°C)\n100,650\n40,640\n0,548\n";
/// let curve = CurveReader::new().read_bytes("scheil.csv", file.as_bytes())?.into_value();
/// assert_eq!(curve.points(), [(923.15, 0.0), (913.15, 0.6), (821.15, 1.0)]);
/// # Ok::<(), mushnet::io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CurveReader {
    unit: Option<TemperatureUnit>,
    columns: Option<[Column; 2]>,
    decimal_comma: Option<bool>,
}

impl CurveReader {
    reader_methods!(
        SolidFractionCurve,
        FILE,
        "Also if it is past 64 MiB or 1 000 000 points, or holds no total of solid or liquid."
    );

    /// States the unit of the temperatures. It overrules a unit in the file, with a warning.
    #[must_use]
    pub fn with_unit(mut self, unit: TemperatureUnit) -> Self {
        self.unit = Some(unit);
        self
    }

    /// Chooses the columns of a table, by name or by number from 1. Unless its name says
    /// otherwise, a fraction that grows on cooling is the solid, and one that falls the liquid.
    #[must_use]
    pub fn with_columns(
        mut self,
        temperature: impl Into<Column>,
        fraction: impl Into<Column>,
    ) -> Self {
        self.columns = Some([temperature.into(), fraction.into()]);
        self
    }

    fn read_text(&self, text: &Text) -> Result<Reading<SolidFractionCurve>> {
        let mut log = text.start_log()?;
        let (is_json, is_exp) = (json::recognises(text), exp::recognises(text));
        if (is_json || is_exp) && (self.columns.is_some() || self.decimal_comma.is_some()) {
            log.warn(
                "solidification.curve_columns and solidification.curve_decimal_comma apply to \
                 tables, and are not used",
            );
        }
        let series = if is_json {
            json::read(text, &mut log)?
        } else if is_exp {
            exp::read(text, &mut log)?
        } else {
            columns::read(self, text, &mut log)?
        };
        let points = series.into_points(self.unit, text, &mut log)?;
        Ok(Reading::new(
            points::curve(points, text, &mut log)?,
            text.file(),
            log,
        ))
    }
}

/// The unit that the user gave, or else the one that the file states. An error if there is neither.
fn temperature_unit(
    units: [Option<TemperatureUnit>; 2],
    key: Key,
    text: &Text,
    log: &mut Log,
) -> Result<TemperatureUnit> {
    let unit = log.unit(key.name, units, |unit| unit.symbol().to_owned());
    let reason = "the file does not say whether its temperatures are in °C or K";
    unit.ok_or_else(|| text.place().ambiguous(reason, key))
}

fn warn_of_levelling(
    holds: &Holds,
    what: &str,
    unit: &str,
    line: impl Fn(usize) -> usize,
    log: &mut Log,
) {
    let most = rounded(holds.largest_change, 2);
    let what = format!("{what} by up to {most}{unit}, and is held level there");
    log.warn_lines(&what, &holds.changed.iter().map(|&it| line(it)).collect());
}
