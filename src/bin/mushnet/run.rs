//! `mushnet run`.

use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Args;
use mushnet::dimension::Space;
use mushnet::io::{Output, Result, SetupIn, Written};
use mushnet::simulation::SimulationIn;

use crate::console::Console;
use crate::job::CaseArguments;

/// Run one simulation, and write its history, summary, pictures, report and ParaView series
#[derive(Args, Debug)]
pub struct Run {
    #[command(flatten)]
    job: CaseArguments,
}

type Observer<'a, S> = &'a mut dyn FnMut(&SimulationIn<S>) -> ControlFlow<()>;

impl Run {
    pub fn execute(self, console: Console) -> Result<ExitCode> {
        let case = self.job.case()?;
        let output = Output::new(&self.job.out).with_force(self.job.force);
        match case.dimensions() {
            2 => self.run(
                console,
                || case.prepare(),
                |setup, observer| output.write_with(setup, observer),
            ),
            _ => self.run(
                console,
                || case.prepare_3d(),
                |setup, observer| output.write_3d_with(setup, observer),
            ),
        }
    }

    fn run<S: Space>(
        &self,
        console: Console,
        prepare: impl FnOnce() -> Result<SetupIn<S>>,
        write: impl FnOnce(&SetupIn<S>, Observer<'_, S>) -> Result<Written>,
    ) -> Result<ExitCode> {
        let setup = {
            let mut progress = console.progress();
            progress.show(0.0, "preparing the sample");
            prepare()?
        };
        console.readings(setup.readings());
        console.warn(setup.warnings());

        let mut progress = console.progress();
        progress.stage("solving the starting state");
        let written = write(&setup, &mut |simulation| {
            if let Some(row) = simulation.history().last() {
                progress.show(simulation.progress(), row);
            }
            if simulation.stop().is_some() {
                progress.stage("writing the results");
            }
            ControlFlow::Continue(())
        })?;
        drop(progress);

        console.warn(&written.summary().warnings[setup.warnings().len()..]);
        console.results(written.summary(), &self.job.out, written.files());
        Ok(ExitCode::SUCCESS)
    }
}
