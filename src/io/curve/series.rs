//! Brings a file's numbers to kelvin and to a solid fraction from 0 to 1.

use super::names::{Basis, Fraction, Phase, Temperature};
use super::{UNIT, temperature_unit};
use crate::io::error::{Place, Result};
use crate::io::number::{decimal_sum, shift};
use crate::io::reading::{Log, ShortList};
use crate::io::text::Text;
use crate::io::unit::TemperatureUnit;

/// How far rounding may carry a fraction past 0 or 1, and how far a measurement may.
const ROUNDING: f64 = 1e-5;
const OVERSHOOT: f64 = 0.05;
/// No noise carries a fraction this far, so such numbers are percentages.
const PERCENTAGE: f64 = 1.5;

/// A point of a curve, and the line that it stands on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) temperature: f64,
    pub(super) fraction: f64,
    pub(super) line: usize,
}

/// A curve as its file has it.
#[derive(Debug)]
pub(super) struct Series {
    pub(super) entries: Vec<Entry>,
    pub(super) temperature: Temperature,
    pub(super) fraction: Fraction,
    /// In a table, the indices of the columns of temperature and fraction.
    pub(super) columns: Option<[usize; 2]>,
}

impl Series {
    /// The entries in kelvin and as solid fractions. `unit` is the user's.
    pub(super) fn into_points(
        mut self,
        unit: Option<TemperatureUnit>,
        text: &Text,
        log: &mut Log,
    ) -> Result<Vec<Entry>> {
        let unit = temperature_unit([unit, self.temperature.unit], UNIT, text, log)?;
        let percent = self.is_percent(log);
        let phase = self
            .fraction
            .phase
            .unwrap_or_else(|| self.phase_by_trend(log));
        log.note(format!(
            "temperatures in {}, and the {phase} {}",
            unit.symbol(),
            if percent { "in %" } else { "as a fraction" },
        ));
        match self.fraction.basis {
            Basis::Mole => log.note("the mole fraction is taken for the volume fraction"),
            Basis::Mass => log.note("the mass fraction is taken for the volume fraction"),
            Basis::Unstated => log.note("the fraction is taken for a volume fraction"),
            Basis::Volume => {}
        }

        let columns = self.columns;
        let place = |line, nth: usize| cell(text, line, columns.map(|columns| columns[nth]));
        self.fill_blanks(phase, log).map_err(|entry| {
            let reason = format!("the cell is empty, but there must be {phase} here");
            place(entry.line, 1).malformed(reason + ": fill it or delete the row")
        })?;
        let (mut rounded, mut noisy): (ShortList, ShortList) = Default::default();
        for entry in &mut self.entries {
            let Entry {
                temperature,
                fraction,
                line,
            } = *entry;
            entry.temperature = unit.to_kelvin(temperature);
            if !(10.0..1e4).contains(&entry.temperature) {
                let reason = format!("no alloy freezes at {temperature:?} {}", unit.symbol());
                return Err(place(line, 0).malformed(reason));
            }
            let share = if percent {
                shift(fraction, -2)
            } else {
                fraction
            };
            let excess = (share - share.clamp(0.0, 1.0)).abs();
            if excess > OVERSHOOT {
                let top = if percent { "100 %" } else { "1" };
                let reason = format!("the fraction is {fraction:?}, but must be from 0 to {top}");
                return Err(place(line, 1).malformed(reason));
            } else if excess > ROUNDING {
                noisy.push(line);
            } else if excess > 0.0 {
                rounded.push(line);
            }
            entry.fraction = match (phase, share.clamp(0.0, 1.0)) {
                (Phase::Solid, solid) => solid,
                (Phase::Liquid, liquid) => decimal_sum(1.0, -liquid, 15),
            };
        }
        log.note_lines("fractions just past 0 or 1, rounded to it", &rounded);
        log.warn_lines("fractions a little past 0 or 1, taken for it", &noisy);
        Ok(self.entries)
    }

    /// A program leaves a blank where a phase is absent: the liquid below the coldest point that
    /// has some, and the solid above the hottest. `Err` is any other blank.
    fn fill_blanks(&mut self, phase: Phase, log: &mut Log) -> Result<(), Entry> {
        let sign = if phase == Phase::Liquid { -1.0 } else { 1.0 };
        let present = self.entries.iter().filter(|entry| entry.fraction > 0.0);
        let edge = present.map(|it| sign * it.temperature).reduce(f64::max);
        let reaches_zero = self.entries.iter().any(|entry| entry.fraction <= 0.0);
        let mut filled = ShortList::default();
        for entry in self.entries.iter_mut().filter(|it| it.fraction.is_nan()) {
            if edge.is_none_or(|edge| sign * entry.temperature < edge) {
                return Err(*entry);
            }
            entry.fraction = 0.0;
            filled.push(entry.line);
        }
        // A calculation that fails leaves blanks too.
        let report = if reaches_zero {
            Log::note_lines
        } else {
            Log::warn_lines
        };
        report(
            log,
            &format!("no {phase} is given, and is taken for none"),
            &filled,
        );
        Ok(())
    }

    /// The values decide, whatever the heading says. A single value above 1 counts as a typing
    /// error.
    fn is_percent(&self, log: &mut Log) -> bool {
        let (stated, values) = (
            self.fraction.percent,
            self.entries.iter().map(|e| e.fraction),
        );
        let top = if stated { 1.0 + OVERSHOOT } else { PERCENTAGE };
        let above = values.clone().filter(|&value| value > top).count();
        let between = values.filter(|&value| value > 0.0 && value < 1.0).count();
        let percent = above > usize::from(!stated && between > 0);
        match (stated, percent) {
            (true, false) => {
                log.warn("the file says %, but no value passes 1: they are taken for fractions")
            }
            (false, true) => log.warn("the fractions pass 1, so they are taken for percentages"),
            _ => {}
        }
        percent
    }

    fn phase_by_trend(&self, log: &mut Log) -> Phase {
        let colder = |a: &&Entry, b: &&Entry| a.temperature.total_cmp(&b.temperature);
        let given = self.entries.iter().filter(|entry| !entry.fraction.is_nan());
        let (cold, hot) = (given.clone().min_by(colder), given.max_by(colder));
        if cold
            .zip(hot)
            .is_some_and(|(cold, hot)| cold.fraction < hot.fraction)
        {
            log.note("the fraction falls on cooling, so it is the liquid's");
            Phase::Liquid
        } else {
            log.note("the fraction grows on cooling, so it is the solid's");
            Phase::Solid
        }
    }
}

fn cell(text: &Text, line: usize, column: Option<usize>) -> Place {
    let place = text.place().with_line(line);
    column
        .into_iter()
        .fold(place, |place, index| place.with_column(index + 1))
}
