//! A case on its way from keys to results.

use super::parts::Parts;
use super::{Case, Key, Prepared, Started, Summary};
use crate::dimension::{Dim2, Dim3, Space};
use crate::io::{Reading, Result};
use crate::memory::grains::SETTING_UP;
use crate::mush::{Geometry, MushIn};
use crate::simulation::SimulationIn;
use crate::space::Spatial;

/// A case whose files are read and whose plane sample is frozen to its starting state.
pub type Setup = SetupIn<Dim2>;

/// A case under way in the plane.
pub type Run = RunIn<Dim2>;

/// A case whose files are read and whose sample is frozen to its starting state: a [`Setup`], or
/// a [`three_d::io::Setup`](crate::three_d::io::Setup).
#[derive(Clone, Debug)]
pub struct SetupIn<S: Space> {
    pub(crate) prepared: Prepared<MushIn<S>>,
    /// Chosen here, so that a dependent does not compile it again.
    start: fn(&Prepared<MushIn<S>>) -> crate::Result<RunIn<S>>,
}

impl Case {
    /// Reads the files, makes the grains and freezes them. A `[sweep]` table is not used.
    ///
    /// # Errors
    ///
    /// The case is 3D, keys contradict each other, a file cannot be used, or the sample cannot be
    /// made or does not fit in memory.
    #[inline(never)]
    pub fn prepare(&self) -> Result<Setup> {
        self.prepare_in()
    }

    /// As [`prepare`](Self::prepare), for a case with `grains.dimensions = 3`.
    ///
    /// # Errors
    ///
    /// The case is 2D, or as for [`prepare`](Self::prepare).
    #[inline(never)]
    pub fn prepare_3d(&self) -> Result<SetupIn<Dim3>> {
        self.prepare_in()
    }

    /// Prepares and starts the case, for a caller that reads it through the views alone.
    pub(crate) fn prepare_and_start(&self) -> Result<(Box<Prepared>, Box<Started>)> {
        fn started<S: Parts>(setup: SetupIn<S>) -> Result<(Box<Prepared>, Box<Started>)> {
            let run = setup.start()?;
            Ok((Box::new(setup.prepared), Box::new(run.started)))
        }
        match self.dimensions() {
            2 => started(self.prepare()?),
            _ => started(self.prepare_3d()?),
        }
    }

    fn prepare_in<S: Parts>(&self) -> Result<SetupIn<S>> {
        let dimensions = self.dimensions();
        if dimensions != S::Vector::D {
            let method = if dimensions == 2 { "" } else { "_3d" };
            let reason = format!("is {dimensions}, so call Case::prepare{method} or Case::run");
            return Err(self.refuse(Key::Dimensions, reason));
        }
        self.check()?;
        let count = self.count(Key::Count).unwrap_or_default();
        SETTING_UP.in_dimensions(dimensions).require(count)?;
        let mut readings = Vec::new();
        let solidification = self.solidification(&mut readings)?;
        // `check` refuses the kind "file" without one.
        let grains = match self.read_grains::<S>(&mut readings)? {
            Some(grains) => grains,
            None => S::generate(self, count, self.number(Key::Size).unwrap_or_default())
                .map_err(|error| self.attribute_to_key(error))?,
        };
        self.check_periodicity(grains.is_periodic())?;
        let mush = self.mush(grains, solidification)?;
        let default = S::default_of(&mush);
        let prepared = Prepared::new(self, mush, readings, default)?;
        Ok(SetupIn { prepared, start })
    }
}

fn start<S: Parts>(prepared: &Prepared<MushIn<S>>) -> crate::Result<RunIn<S>> {
    let initial = S::analyse(prepared)?;
    let run = prepared.case.simulation(prepared.sample.clone())?;
    Ok(RunIn {
        started: Started { initial, run },
        summary: |started| started.initial.with_history(&started.run),
    })
}

impl<S: Space> SetupIn<S> {
    /// The case, with the defaults that depend on the sample filled in.
    pub fn case(&self) -> &Case {
        &self.prepared.case
    }

    /// The sample in its starting state.
    pub fn mush(&self) -> &MushIn<S> {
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
    pub fn start(&self) -> Result<RunIn<S>> {
        (self.start)(&self.prepared).map_err(|error| self.case().attribute_to_key(error))
    }
}

/// A case under way: a [`Run`], or a [`three_d::io::Run`](crate::three_d::io::Run).
#[derive(Debug)]
pub struct RunIn<S: Space> {
    pub(crate) started: Started<SimulationIn<S>>,
    summary: fn(&Started<SimulationIn<S>>) -> Summary,
}

impl<S: Space> RunIn<S> {
    /// The present state and the history.
    pub fn simulation(&self) -> &SimulationIn<S> {
        &self.started.run
    }

    /// The simulation, to step or run it.
    pub fn simulation_mut(&mut self) -> &mut SimulationIn<S> {
        &mut self.started.run
    }

    /// The results so far.
    pub fn summary(&self) -> Summary {
        (self.summary)(&self.started)
    }
}
