//! Keys that contradict each other or have no effect, and the key that caused an error.

use super::choice::{FeedingKind, Grains, Test};
use super::spec::Condition;
use super::{Case, Key};
use crate::error::{GeometryError, SimulationError, SolidificationError, SolverError};
use crate::figures::plain;
use crate::io::{Error, Result};
use crate::solidification::FreezingPath;

impl Case {
    /// What the user should check: lines that were mended, and keys that have no effect.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_where(|_| true)
    }

    /// The same, without the keys that have an effect elsewhere in a sweep.
    pub(crate) fn warnings_where(&self, has_no_effect: impl Fn(Key) -> bool) -> Vec<String> {
        let ignored = self.given.keys().filter_map(|&key| {
            let reason = match self.unmet_condition(key).filter(|_| has_no_effect(key))? {
                Condition::Is(other, _) | Condition::IsNot(other, _) => match self.word(other) {
                    "" => format!("{} has none", other.name()),
                    word => format!("{} is \"{word}\"", other.name()),
                },
                Condition::Present(other) => format!("{} is left out", other.name()),
                Condition::NamesFile(other) => format!("{} names no file", other.name()),
                Condition::Absent(other) => format!("{} replaces it", other.name()),
                Condition::Dimensions(_) => format!("the sample is {}D", self.dimensions()),
            };
            let place = self.line(key).map(|line| format!("{}: ", self.place(line)));
            Some(format!(
                "{}{} has no effect, since {reason}",
                place.unwrap_or_default(),
                key.name()
            ))
        });
        let of_file = self.file_warning.iter().cloned();
        of_file
            .chain(ignored)
            .chain(self.doubt_of_creep())
            .collect()
    }

    /// Whether the test strains the sample, and does not only cool it or hinder its contraction.
    pub(crate) fn strains(&self) -> bool {
        !self.cools() || self.number(Key::Rate).is_some_and(|rate| rate != 0.0)
    }

    /// Finds the keys that contradict each other, without reading a file or making a grain.
    pub(crate) fn check(&self) -> Result<()> {
        self.check_dimensions()?;
        self.check_solid()?;
        let test = self.test();
        for (needed, by, word) in [
            (Key::File, Key::GrainsKind, Grains::File.word()),
            (
                Key::Resistance,
                Key::Feeding,
                FeedingKind::Resistance.word(),
            ),
        ] {
            if self.word(by) == word && !self.is_given(needed) {
                return Err(
                    self.refuse(by, format!("is \"{word}\", which needs {}", needed.name()))
                );
            }
        }
        if self.grains_kind() != Grains::File {
            self.check_periodicity(self.flag(Key::Periodic) == Some(true))?;
        }
        let rate = self.number(Key::Rate).unwrap_or_default();
        if test == Test::Tension && rate < 0.0 {
            let reason = format!(
                "is {} /s in tension: to compress, set test.kind = \"compression\"",
                plain(rate)
            );
            return Err(self.refuse(Key::Rate, reason));
        }
        let load = match test {
            Test::Creep => Key::Stress,
            _ => Key::Rate,
        };
        let ends = self.cools() || self.is_given(Key::Duration);
        if !ends && self.number(load) == Some(0.0) && self.number(Key::Strain) > Some(0.0) {
            let reason = "is 0, so the run would never reach test.strain: load the sample, or set test.duration";
            return Err(self.refuse(load, reason));
        }
        if let Some(start) = self.number(Key::SolidFraction)
            && let Some(end) = self.number(Key::FinalFraction)
            && end < start
        {
            let reason =
                format!("is {end}, but the test starts at solidification.solid_fraction = {start}");
            return Err(self.refuse(Key::FinalFraction, reason));
        }
        self.alloy()
            .check()
            .map_err(|error| self.attribute_to_key(error))
    }

    pub(super) fn check_periodicity(&self, periodic: bool) -> Result<()> {
        let reason = match (self.test(), periodic) {
            (Test::Homogenize, false) if self.grains_kind() == Grains::Graded => {
                "is \"homogenize\", which needs a periodic cell: choose another grains.kind"
            }
            (Test::Homogenize, false) => {
                "is \"homogenize\", which needs a periodic cell: set grains.periodic = true"
            }
            (Test::Creep, true) => {
                "is \"creep\", which pulls on a wall: it needs grains.periodic = false"
            }
            _ => return Ok(()),
        };
        Err(self.refuse(Key::TestKind, reason))
    }

    /// Refuses a cooling history that starts below the end of freezing. Most often it is in °C.
    pub(super) fn check_history(&self, path: &FreezingPath) -> Result<()> {
        let last = path.final_temperature();
        let Some(first) = path
            .first_stated_temperature()
            .filter(|&first| first < last)
        else {
            return Ok(());
        };
        let fix = match self.file(Key::CoolingHistory) {
            Some(_) => format!("check {}", Key::LogUnit.name()),
            None => format!("a bare number is in kelvin, so did you mean \"{first} C\"?"),
        };
        let reason = format!("starts at {first} K, but freezing ends at {last:.1} K: {fix}");
        Err(self.refuse(Key::CoolingHistory, reason))
    }

    /// Turns an error of the model into one that names the key that caused it, and its line.
    pub(super) fn attribute_to_key(&self, error: crate::Error) -> Error {
        use crate::Error::{Geometry, InvalidValue, Simulation, Solidification, Solver};
        let key = match &error {
            InvalidValue {
                name,
                value,
                expected,
            } => {
                let Some(&key) = Key::ALL.iter().find(|key| key.parts().1 == *name) else {
                    return error.into();
                };
                return self.refuse(key, format!("is {}, but must be {expected}", plain(*value)));
            }
            Geometry(GeometryError::Crowded { .. }) => Key::MinimumDistance,
            Geometry(_) => Key::Count,
            Solidification(SolidificationError::PeriodicGradient) => Key::Gradient,
            Solidification(SolidificationError::Unreachable { requested, .. }) => {
                match self.number(Key::SolidFraction) == Some(*requested) {
                    true => Key::SolidFraction,
                    false => Key::FinalFraction,
                }
            }
            Solidification(_) if self.is_given(Key::CoolingHistory) => Key::CoolingHistory,
            // `check_solid` has found the other conflicts.
            Simulation(SimulationError::Incompatible { .. }) => Key::Pores,
            Solver(SolverError::TooLarge { .. }) => Key::Solver,
            _ => return error.into(),
        };
        self.cannot_use(key, error)
    }

    pub(super) fn cannot_use(&self, key: Key, cause: impl std::fmt::Display) -> Error {
        self.refuse(key, format!("cannot be used: {cause}"))
    }
}
