//! Runs a case into a folder: history, summary, completed case, ParaView series and report.

mod folder;
mod frames;
mod history;
#[cfg(feature = "plot")]
mod report;
mod series;
mod vtu;

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::case::Key;
use super::results::SUMMARY;
use super::{Result, Setup, Summary};
use crate::memory::grains::{DRAWING, STEPPING};
use crate::simulation::Simulation;
use folder::Folder;
use series::Series;

/// Runs a case and writes its results, as `mushnet run` does.
///
/// No input is ever overwritten. Each file appears whole or not at all, and `history.csv` grows
/// by whole rows. The pictures and the report need the feature `plot`.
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
        }
    }

    /// Whether the results of a different case may be replaced. Default false.
    pub fn with_force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }

    /// Runs the case to its end.
    ///
    /// # Errors
    ///
    /// The folder holds other results or is in use, a result would replace an input, a file
    /// cannot be written, or the simulation fails. If it fails after the first row, all files
    /// are still written, and the summary gives `"failed"` as the stop.
    pub fn write(&self, setup: &Setup) -> Result<Written> {
        self.write_with(setup, |_| ControlFlow::Continue(()))
    }

    /// The same, and shows an observer each row once it is written. The observer can end the run
    /// with [`ControlFlow::Break`].
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn write_with(
        &self,
        setup: &Setup,
        mut observer: impl FnMut(&Simulation) -> ControlFlow<()>,
    ) -> Result<Written> {
        // The folder is checked before the first solve, and cleared only after it has succeeded.
        let claim = folder::Claim::new(&self.folder, setup.case(), self.force)?;
        let mut run = setup.start()?;
        require_memory(setup, run.simulation())?;
        let mut writers = Writers::new(claim.open()?, setup);

        let mut written = Ok(());
        let outcome = run.simulation_mut().run_with(|simulation| {
            written = writers.row(simulation);
            if written.is_ok() {
                observer(simulation)
            } else {
                ControlFlow::Break(())
            }
        });
        written?;
        let mut summary = run.summary();
        if let Err(error) = &outcome {
            summary.fail(error);
        }
        if !cfg!(feature = "plot") && setup.case().flag(Key::Pictures) == Some(true) {
            summary
                .warnings
                .push("output.pictures has no effect without the feature `plot`".into());
        }
        let files = writers.finish(run.simulation(), &summary)?;
        outcome?;
        Ok(Written { summary, files })
    }
}

/// Pictures are drawn while the memory of the steps is held, so both are asked for together.
fn require_memory(setup: &Setup, simulation: &Simulation) -> crate::Result<()> {
    if !cfg!(feature = "plot") || setup.case().flag(Key::Pictures) != Some(true) {
        return Ok(());
    }
    let grains = setup.mush().tessellation().grains().len();
    let mut need = DRAWING.need(grains);
    if simulation.stop().is_none() {
        need.bytes += STEPPING.need(grains).bytes;
    }
    need.require()
}

struct Writers {
    folder: Folder,
    series: Option<Series>,
    #[cfg(feature = "plot")]
    report: Option<report::Report>,
}

impl Writers {
    fn new(folder: Folder, setup: &Setup) -> Self {
        let case = setup.case();
        let wants = |key| case.flag(key) == Some(true);
        let frames = case.count(Key::Frames).unwrap_or_default();
        Self {
            series: wants(Key::Vtk).then(|| Series::new(frames)),
            #[cfg(feature = "plot")]
            report: wants(Key::Pictures).then(|| report::Report::new(setup, frames)),
            folder,
        }
    }

    fn row(&mut self, simulation: &Simulation) -> Result<()> {
        if let Some(row) = simulation.history().last() {
            self.folder.history.append(&history::line(row))?;
        }
        self.frame(simulation, false)
    }

    fn frame(&mut self, simulation: &Simulation, last: bool) -> Result<()> {
        if let Some(series) = &mut self.series {
            series.offer(&mut self.folder, simulation, last)?;
        }
        #[cfg(feature = "plot")]
        if let Some(report) = &mut self.report {
            report.offer(simulation, last);
        }
        Ok(())
    }

    fn finish(mut self, simulation: &Simulation, summary: &Summary) -> Result<Vec<PathBuf>> {
        self.folder.history.flush()?;
        // The summary is small and matters most, so it goes first in case the disk fills.
        self.folder.write(SUMMARY, |file| {
            serde_json::to_writer_pretty(&mut *file, summary)?;
            writeln!(file)
        })?;
        self.frame(simulation, true)?;
        #[cfg(feature = "plot")]
        if let Some(report) = &self.report {
            report.write(&mut self.folder, simulation, summary)?;
        }
        Ok(self.folder.into_files())
    }
}
