//! Brings a file's numbers to kelvin and to a solid fraction from 0 to 1.

use super::UNIT;
use super::names::{Basis, Fraction, Phase, Temperature};
use crate::io::error::{Place, Result};
use crate::io::number::{decimal_sum, shift};
use crate::io::reading::{Log, Tally};
use crate::io::text::Text;
use crate::io::unit::TemperatureUnit;

/// How far rounding may carry a fraction past 0 or 1.
const ROUNDING: f64 = 1e-5;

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
        let unit = self.unit(unit, text, log)?;
        let percent = self.is_percent(log);
        let phase = self
            .fraction
            .phase
            .unwrap_or_else(|| self.phase_by_trend(log));
        log.note(format!(
            "temperatures in {}, and the {} {}",
            unit.symbol(),
            if phase == Phase::Solid {
                "solid"
            } else {
                "liquid"
            },
            if percent { "in %" } else { "as a fraction" },
        ));
        match self.fraction.basis {
            Basis::Mole => log.note("the mole fraction is taken for the volume fraction"),
            Basis::Mass => log.note("the mass fraction is taken for the volume fraction"),
            Basis::Unstated => log.note("the fraction is taken for a volume fraction"),
            Basis::Volume => {}
        }

        let mut clamped = Tally::default();
        for entry in &mut self.entries {
            let Entry {
                temperature,
                fraction,
                line,
            } = *entry;
            let place = |nth: usize| cell(text, line, self.columns.map(|columns| columns[nth]));
            entry.temperature = unit.to_kelvin(temperature);
            if !(10.0..1e4).contains(&entry.temperature) {
                let reason = format!("no alloy freezes at {temperature:?} {}", unit.symbol());
                return Err(place(0).malformed(reason));
            }
            let share = if percent {
                shift(fraction, -2)
            } else {
                fraction
            };
            if !(-ROUNDING..=1.0 + ROUNDING).contains(&share) {
                let top = if percent { "100 %" } else { "1" };
                let reason = format!("the fraction is {fraction:?}, but must be from 0 to {top}");
                return Err(place(1).malformed(reason));
            }
            if !(0.0..=1.0).contains(&share) {
                clamped.push(line);
            }
            entry.fraction = match (phase, share.clamp(0.0, 1.0)) {
                (Phase::Solid, solid) => solid,
                (Phase::Liquid, liquid) => decimal_sum(1.0, -liquid, 15),
            };
        }
        log.note_lines("fractions just past 0 or 1, rounded to it", &clamped);
        Ok(self.entries)
    }

    fn unit(
        &self,
        given: Option<TemperatureUnit>,
        text: &Text,
        log: &mut Log,
    ) -> Result<TemperatureUnit> {
        if let (Some(given), Some(stated)) = (given, self.temperature.unit)
            && given != stated
        {
            let (key, given, stated) = (UNIT.name, given.symbol(), stated.symbol());
            log.warn(format!(
                "{key} = {given} overrules the file's unit, {stated}"
            ));
        }
        let reason = "the file does not say whether its temperatures are in °C or K";
        given
            .or(self.temperature.unit)
            .ok_or_else(|| text.place().ambiguous(reason, UNIT))
    }

    /// The numbers overrule the name. One number above 1 among fractions is a slip, not a percentage.
    fn is_percent(&self, log: &mut Log) -> bool {
        let count =
            |holds: fn(f64) -> bool| self.entries.iter().filter(|e| holds(e.fraction)).count();
        let (above, between) = (count(|f| f > 1.0 + ROUNDING), count(|f| f > 0.0 && f < 1.0));
        let stated = self.fraction.percent;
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
        let (cold, hot) = (
            self.entries.iter().min_by(colder),
            self.entries.iter().max_by(colder),
        );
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
