//! A case on its way from keys to results.

use super::{Case, Key, Summary, Value};
use crate::io::{Reading, Result};
use crate::memory::grains::SETTING_UP;
use crate::mush::Mush;
use crate::simulation::Simulation;

/// By default all frames together hold at most this many grains.
const FRAME_GRAINS: usize = 2_000_000;
const FRAMES: usize = 100;

/// A case whose files are read and whose sample is frozen to its starting state.
#[derive(Clone, Debug)]
pub struct Setup {
    case: Case,
    mush: Mush,
    readings: Vec<Reading<()>>,
    warnings: Vec<String>,
}

impl Case {
    /// Reads the files, makes the grains and freezes them. A `[sweep]` table is not used.
    ///
    /// # Errors
    ///
    /// Keys contradict each other, a file cannot be used, or the sample cannot be made or
    /// does not fit in memory.
    pub fn prepare(&self) -> Result<Setup> {
        self.check()?;
        SETTING_UP.require(self.count(Key::Count).unwrap_or_default())?;
        let mut readings = Vec::new();
        let solidification = self.solidification(&mut readings)?;
        let grains = self.grains(&mut readings)?;
        let periodic = grains.domain().is_periodic();
        self.check_periodicity(periodic)?;
        let frames = (FRAME_GRAINS / grains.grains().len().max(1)).clamp(2, FRAMES);
        let mush = self.mush(grains, solidification)?;
        self.check_history(mush.freezing_path())?;
        if let Some(last) = self.number(Key::FinalFraction) {
            mush.freezing_path()
                .time_at(last)
                .map_err(|error| self.blame(error))?;
        }

        let mut warnings = self.warnings();
        if !self.sweep.is_empty() {
            warnings.push(
                "the [sweep] table has no effect on a single run: use `mushnet sweep`".into(),
            );
        }
        warnings.extend(readings.iter().flat_map(Reading::named_warnings));
        let mut case = self.clone().without_sweep();
        for (key, value) in [
            (Key::PipeRadius, Value::Number(mush.pipe_radius())),
            (Key::Frames, Value::Integer(frames as u64)),
            (Key::Periodic, Value::Flag(periodic)),
        ] {
            case.given.entry(key).or_insert((value, None));
        }
        Ok(Setup {
            case,
            mush,
            readings,
            warnings,
        })
    }
}

impl Setup {
    /// The case, with the defaults that depend on the sample filled in.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// The sample in its starting state.
    pub fn mush(&self) -> &Mush {
        &self.mush
    }

    /// How each file was read.
    pub fn readings(&self) -> &[Reading<()>] {
        &self.readings
    }

    /// The warnings of the case and of its files.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Analyses and solves the starting state.
    ///
    /// # Errors
    ///
    /// The state cannot be solved.
    pub fn start(&self) -> Result<Run> {
        let blame = |error| self.case.blame(error);
        let initial = Summary::initial(self).map_err(blame)?;
        let simulation = self.case.simulation(self.mush.clone()).map_err(blame)?;
        Ok(Run {
            simulation,
            initial,
        })
    }
}

/// A case under way.
#[derive(Debug)]
pub struct Run {
    simulation: Simulation,
    initial: Summary,
}

impl Run {
    /// The present state and the history.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The simulation, to step or run it.
    pub fn simulation_mut(&mut self) -> &mut Simulation {
        &mut self.simulation
    }

    /// The results so far.
    pub fn summary(&self) -> Summary {
        self.initial.clone().with_history(&self.simulation)
    }
}
