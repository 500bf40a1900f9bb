//! Solid fraction against temperature from a user's file.

mod columns;
mod exp;
mod json;
mod names;
mod points;
mod series;

use std::path::Path;

use super::error::{Key, Result};
use super::reading::Reading;
use super::table::Column;
use super::text::{SizeLimit, Text};
use super::unit::TemperatureUnit;
use crate::solidification::SolidFractionCurve;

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
    /// A reader that takes all it can from the file.
    pub fn new() -> Self {
        Self::default()
    }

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

    /// States whether `1,234` in a table is 1.234 (`true`) or 1234. `1.234` is then the other.
    #[must_use]
    pub fn with_decimal_comma(mut self, decimal_comma: bool) -> Self {
        self.decimal_comma = Some(decimal_comma);
        self
    }

    /// Reads a file.
    ///
    /// # Errors
    /// If the file cannot be read, is past 64 MiB or 1 000 000 points, is damaged or ambiguous,
    /// or holds no total of solid or liquid; or if a setting does not fit it.
    pub fn read(&self, file: impl AsRef<Path>) -> Result<Reading<SolidFractionCurve>> {
        self.read_text(&Text::load(file.as_ref(), FILE)?)
    }

    /// Reads the content of a file. `name` stands for it in messages.
    ///
    /// # Errors
    /// Those of [`read`](Self::read).
    pub fn read_bytes(
        &self,
        name: impl AsRef<Path>,
        bytes: &[u8],
    ) -> Result<Reading<SolidFractionCurve>> {
        self.read_text(&Text::decode(name.as_ref(), bytes, FILE)?)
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
