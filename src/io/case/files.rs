//! Reads the files that a case names. Each reader adds its notes and warnings to `readings`.

use std::path::{Path, PathBuf};

use super::build::{SetIfSome, pair};
use super::parts::Parts;
use super::{Case, Key, Value};
use crate::Error::Solidification;
use crate::dimension::{Dim2, Dim3};
use crate::error::SolidificationError::Reheating;
use crate::io::curve::history;
use crate::io::reading::Log;
use crate::io::{
    Column, CoolingReader, CurveReader, Error, GrainsReader, Reading, Result, TemperatureUnit,
};
use crate::solidification::{CoolingHistory, SolidFractionCurve};

type Readings = Vec<Reading<()>>;

impl Case {
    fn grains_reader(&self) -> GrainsReader {
        let comma = self.flag(Key::DecimalComma);
        let reader = GrainsReader::new()
            .set(self.number(Key::Unit), GrainsReader::with_unit)
            .set(self.number(Key::Width), GrainsReader::with_width)
            .set(self.number(Key::Height), GrainsReader::with_height)
            .set(self.number(Key::Depth), GrainsReader::with_depth)
            .set(self.flag(Key::Periodic), GrainsReader::with_periodic)
            .set(comma, GrainsReader::with_decimal_comma);
        let mut columns = self.columns(Key::Columns);
        match (columns.next().zip(columns.next()), columns.next()) {
            (Some((x, y)), Some(z)) => reader.with_columns_3d(x, y, z),
            (Some((x, y)), None) => reader.with_columns(x, y),
            (None, _) => reader,
        }
    }

    pub(super) fn read_grains<S: Parts>(
        &self,
        readings: &mut Readings,
    ) -> Result<Option<S::Tessellation>> {
        let reader = self.grains_reader();
        self.read_input(Key::File, readings, |file| S::read(&reader, file))
    }

    /// The number of grains in the file, if the case names one.
    pub(crate) fn count_grains(&self, readings: &mut Readings) -> Result<Option<usize>> {
        Ok(match self.dimensions() {
            2 => (self.read_grains::<Dim2>(readings)?).map(|sample| sample.grains().len()),
            _ => (self.read_grains::<Dim3>(readings)?).map(|sample| sample.grains().len()),
        })
    }

    pub(crate) fn read_curve(&self, readings: &mut Readings) -> Result<Option<SolidFractionCurve>> {
        let unit = TemperatureUnit::from_name(self.word(Key::CurveUnit));
        let columns = self.column_pair(Key::CurveColumns);
        let comma = self.flag(Key::CurveDecimalComma);
        let reader = CurveReader::new()
            .set(unit, CurveReader::with_unit)
            .set(columns, |reader, (a, b)| reader.with_columns(a, b))
            .set(comma, CurveReader::with_decimal_comma);
        self.read_input(Key::Curve, readings, |file| reader.read(file))
    }

    /// Points in the case file are used as they are. If they reheat, they are levelled like a log.
    pub(crate) fn read_history(&self, readings: &mut Readings) -> Result<Option<CoolingHistory>> {
        let key = Key::CoolingHistory;
        if let Some(Value::List(points)) = self.get(key) {
            let points: Vec<_> = points.iter().filter_map(pair).collect();
            let typed = CoolingHistory::from_points(points.clone());
            if !matches!(typed, Err(Solidification(Reheating { .. }))) {
                return typed.map(Some).map_err(|cause| self.cannot_use(key, cause));
            }
            let mut log = Log::of_points();
            let mended = history(&points, |point| point + 1, &mut log);
            readings.push(Reading::new((), Path::new(key.name()), log));
            return (mended.map(Some)).map_err(|(_, cause)| self.cannot_use(key, cause));
        }
        let unit = TemperatureUnit::from_name(self.word(Key::LogUnit));
        let columns = self.column_pair(Key::LogColumns);
        let comma = self.flag(Key::LogDecimalComma);
        let reader = CoolingReader::new()
            .set(unit, CoolingReader::with_unit)
            .set(self.number(Key::LogTimeUnit), CoolingReader::with_time_unit)
            .set(columns, |reader, (a, b)| reader.with_columns(a, b))
            .set(comma, CoolingReader::with_decimal_comma);
        self.read_input(key, readings, |file| reader.read(file))
    }

    fn columns(&self, key: Key) -> impl Iterator<Item = Column> + use<> {
        let items = self.get(key).map(|list| list.items().to_vec());
        items.into_iter().flatten().filter_map(|item| match item {
            Value::Text(name) => Some(Column::Name(name)),
            Value::Integer(number) => Some(Column::Number(number as usize)),
            _ => None,
        })
    }

    fn column_pair(&self, key: Key) -> Option<(Column, Column)> {
        let mut columns = self.columns(key);
        columns.next().zip(columns.next())
    }

    /// The path of an input. It must be a regular file, so that the completed case can read it
    /// again.
    pub(super) fn input(&self, key: Key, file: &Path) -> Result<PathBuf> {
        let path = self.locate(file);
        let fault = match std::fs::metadata(&path) {
            Ok(found) if found.is_file() => return Ok(path),
            Ok(_) => "is not a regular file".to_owned(),
            Err(cause) => format!("cannot be read: {cause}; paths are relative to the case file"),
        };
        Err(self.refuse(key, format!("names {}, which {fault}", path.display())))
    }

    fn read_input<T>(
        &self,
        key: Key,
        readings: &mut Readings,
        read: impl FnOnce(&Path) -> Result<Reading<T>>,
    ) -> Result<Option<T>> {
        let Some(file) = &self.file(key) else {
            return Ok(None);
        };
        let reading =
            read(&self.input(key, file)?).map_err(|error| match error.key().map(Key::named) {
                Some(Ok(named)) => self.at_line(error, self.line(named)),
                _ if matches!(error, Error::Read { .. }) => self.cannot_use(key, error),
                _ => error,
            })?;
        let (value, account) = reading.into_parts();
        readings.push(account);
        Ok(Some(value))
    }
}
