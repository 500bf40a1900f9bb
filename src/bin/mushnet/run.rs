//! `mushnet run`.

use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Args;
use mushnet::io::{Output, Result};

use crate::console::Console;
use crate::job::CaseArguments;

/// Run one simulation, and write its history, summary, pictures, report and ParaView series
#[derive(Args, Debug)]
pub struct Run {
    #[command(flatten)]
    job: CaseArguments,
}

impl Run {
    pub fn execute(self, console: Console) -> Result<ExitCode> {
        let case = self.job.case()?;
        let setup = {
            let mut progress = console.progress();
            progress.show(0.0, "preparing the sample");
            case.prepare()?
        };
        console.readings(setup.readings());
        console.warn(setup.warnings());

        let mut progress = console.progress();
        let output = Output::new(&self.job.out).with_force(self.job.force);
        let written = output.write_with(&setup, |simulation| {
            if let Some(row) = simulation.history().last() {
                progress.show(simulation.progress(), row);
            }
            ControlFlow::Continue(())
        })?;
        drop(progress);

        console.warn(&written.summary().warnings[setup.warnings().len()..]);
        console.results(written.summary(), &self.job.out, written.files());
        Ok(ExitCode::SUCCESS)
    }
}
