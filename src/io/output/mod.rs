//! Runs a case into a folder: history, summary, completed case, ParaView series and report.

mod folder;
mod frames;
mod history;
#[cfg(feature = "plot")]
mod report;
mod running;
mod series;
mod start;
mod vtu;
mod writers;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

pub use start::Start;

use super::checkpoint::Policy;
use super::{Interrupt, Result, Setup, SetupIn, Summary};
use crate::dimension::Space;
use crate::simulation::Simulation;
use crate::three_d;
use start::Claimant;

/// Runs a case and writes its results, as `mushnet run` does.
///
/// No input is ever overwritten. Each file appears whole or not at all, and `history.csv` grows
/// by whole rows. The pictures and the report need the feature `plot`. A long run keeps a checkpoint
/// in the folder, from which it can be [resumed](Self::with_resume).
///
/// ```
/// use mushnet::io::{Case, Output};
///
/// # let folder = tempfile::tempdir().unwrap();
/// let setup = Case::parse("grains.count = 30\ntest.strain = 0")?.prepare()?;
/// let written = Output::new(folder.path()).write(&setup)?;
/// println!("{}", written.summary());
/// assert!(folder.path().join("history.csv").exists());
/// # Ok::<(), mushnet::io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Output {
    folder: PathBuf,
    force: bool,
    resume: bool,
    policy: Policy,
}

/// What [`Output`] has written.
#[derive(Clone, Debug)]
pub struct Written {
    summary: Summary,
    files: Vec<PathBuf>,
}

impl Written {
    /// The content of `summary.json`.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The files, apart from the frames that the ParaView series lists.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl Output {
    /// Writes to this folder, which is made if need be.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            force: false,
            resume: false,
            policy: Policy::default(),
        }
    }

    /// Whether the results of a different case may be replaced. Default false.
    pub fn with_force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }

    /// Whether to go on from the folder's checkpoint. Default false.
    ///
    /// On one kind of machine, every result is then that of a run that never stopped, byte for byte.
    /// With no checkpoint the run starts afresh, and one that has finished is left as it is. A
    /// checkpoint that is damaged or of another case is refused, or [with force](Self::with_force)
    /// discarded.
    pub fn with_resume(mut self, resume: bool) -> Self {
        self.resume = resume;
        self
    }

    /// The time from one checkpoint to the next. Default 5 minutes. Zero saves every step, and
    /// [`Duration::MAX`] only at an [interrupt](Self::with_interrupt).
    pub fn with_checkpoint_interval(mut self, interval: Duration) -> Self {
        self.policy.interval = interval;
        self
    }

    /// Lets the run be asked to write a checkpoint and stop.
    pub fn with_interrupt(mut self, interrupt: Interrupt) -> Self {
        self.policy.interrupt = interrupt;
        self
    }

    /// Tells where the run would start, and changes nothing.
    ///
    /// # Errors
    ///
    /// The folder or its checkpoint would be refused, or cannot be read.
    pub fn find_start<S: Space>(&self, setup: &SetupIn<S>) -> Result<Start> {
        Ok(Claimant::new(self, setup.case())?
            .glance()?
            .into_start(self))
    }

    /// Runs the case to its end.
    ///
    /// # Errors
    ///
    /// The folder holds other results or is in use, a result would replace an input, a file
    /// cannot be written, the checkpoint is refused, the run is interrupted, or the simulation fails.
    /// If it fails after the first row, all files are still written,
    /// and the summary gives `"failed"` as the stop.
    pub fn write(&self, setup: &Setup) -> Result<Written> {
        self.write_with(setup, |_| ControlFlow::Continue(()))
    }

    /// The same, and shows an observer each row once it is written. The observer can end the run
    /// with [`ControlFlow::Break`], which writes the results so far. To go on later, use an
    /// [`Interrupt`] instead. A resumed run shows the rows from that of its checkpoint on.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn write_with(
        &self,
        setup: &Setup,
        mut observer: impl FnMut(&Simulation) -> ControlFlow<()>,
    ) -> Result<Written> {
        self.run_and_write(
            &setup.prepared,
            || Ok(setup.start()?.started),
            &mut observer,
        )
    }

    /// As [`write`](Self::write), for a case with `grains.dimensions = 3`.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn write_3d(&self, setup: &three_d::io::Setup) -> Result<Written> {
        self.write_with_3d(setup, |_| ControlFlow::Continue(()))
    }

    /// As [`write_with`](Self::write_with), for a case with `grains.dimensions = 3`.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn write_with_3d(
        &self,
        setup: &three_d::io::Setup,
        mut observer: impl FnMut(&three_d::simulation::Simulation) -> ControlFlow<()>,
    ) -> Result<Written> {
        let start = || Ok(setup.start()?.started);
        self.run_and_write(&setup.prepared, start, &mut observer)
    }
}
