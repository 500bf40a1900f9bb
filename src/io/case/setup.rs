//! A case with a plane sample, on its way from keys to results.

use super::{Case, Key, Prepared, Started, Summary, Tensors, Test, Value};
use crate::analysis::{Axis, film_permeability, homogenize_with};
use crate::io::{Reading, Result};
use crate::memory::grains::SETTING_UP;
use crate::mush::Mush;
use crate::simulation::Simulation;

/// A case whose files are read and whose sample is frozen to its starting state.
#[derive(Clone, Debug)]
pub struct Setup {
    pub(crate) prepared: Prepared<Mush>,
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
        self.check_periodicity(grains.domain().is_periodic())?;
        let mush = self.mush(grains, solidification)?;
        let pipe_radius = (Key::PipeRadius, Value::Number(mush.pipe_radius()));
        let prepared = Prepared::new(self, mush, readings, [pipe_radius])?;
        Ok(Setup { prepared })
    }

    /// Prepares and starts the case, for a caller that reads it through the views alone.
    pub(crate) fn prepare_and_start(&self) -> Result<(Box<Prepared>, Box<Started>)> {
        let setup = self.prepare()?;
        let run = setup.start()?;
        Ok((Box::new(setup.prepared), Box::new(run.started)))
    }
}

impl Setup {
    /// The case, with the defaults that depend on the sample filled in.
    pub fn case(&self) -> &Case {
        &self.prepared.case
    }

    /// The sample in its starting state.
    pub fn mush(&self) -> &Mush {
        &self.prepared.sample
    }

    /// How each file was read.
    pub fn readings(&self) -> &[Reading<()>] {
        &self.prepared.readings
    }

    /// The warnings of the case and of its files.
    pub fn warnings(&self) -> &[String] {
        &self.prepared.warnings
    }

    /// Analyses and solves the starting state.
    ///
    /// # Errors
    ///
    /// The state cannot be solved.
    pub fn start(&self) -> Result<Run> {
        let started = self
            .solve_start()
            .map_err(|error| self.case().attribute_to_key(error))?;
        Ok(Run { started })
    }

    fn solve_start(&self) -> crate::Result<Started<Simulation>> {
        let (case, mush) = (self.case(), self.mush());
        let cell = (case.test() == Test::Homogenize)
            .then(|| homogenize_with(mush, &mut case.assembler()?))
            .transpose()?;
        let mut initial = Summary::initial(&self.prepared, film_permeability(mush, Axis::X)?);
        if let Some(cell) = cell {
            initial.tensors = Some(Tensors::from(&cell));
            initial.warn(cell.warnings());
        }
        let run = case.simulation(mush.clone())?;
        Ok(Started { initial, run })
    }
}

/// A case under way.
#[derive(Debug)]
pub struct Run {
    pub(crate) started: Started<Simulation>,
}

impl Run {
    /// The present state and the history.
    pub fn simulation(&self) -> &Simulation {
        &self.started.run
    }

    /// The simulation, to step or run it.
    pub fn simulation_mut(&mut self) -> &mut Simulation {
        &mut self.started.run
    }

    /// The results so far.
    pub fn summary(&self) -> Summary {
        self.started.initial.with_history(&self.started.run)
    }
}
