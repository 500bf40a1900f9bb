//! `mushnet run`.

use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Args;
use mushnet::dimension::Space;
use mushnet::io::{Interrupt, Output, Result, SetupIn, Written};
use mushnet::simulation::SimulationIn;

use crate::console::Console;
use crate::job::CaseArguments;

/// Run one simulation, and write its history, summary, pictures, report and ParaView series
#[derive(Args, Debug)]
pub struct Run {
    #[command(flatten)]
    job: CaseArguments,

    /// Continue from the checkpoint in the results folder; without one the run starts afresh, and a
    /// finished run is left as it is
    #[arg(long)]
    resume: bool,
}

/// That shows only once the starting state is solved.
const DISCARDED: &str = "the checkpoint does not fit the sample as it is computed now, so --force \
                         has discarded it, and the run starts afresh";

type Observer<'a, S> = &'a mut dyn FnMut(&SimulationIn<S>) -> ControlFlow<()>;

impl Run {
    pub fn execute(self, console: Console, interrupt: Interrupt) -> Result<ExitCode> {
        let case = self.job.case()?;
        let mut output = Output::new(&self.job.out)
            .with_force(self.job.force)
            .with_resume(self.resume)
            .with_interrupt(interrupt);
        if let Some(interval) = self.job.checkpoint_every {
            output = output.with_checkpoint_interval(interval);
        }
        match case.dimensions() {
            2 => self.run(
                console,
                &output,
                || case.prepare(),
                |setup, observer| output.write_with(setup, observer),
            ),
            _ => self.run(
                console,
                &output,
                || case.prepare_3d(),
                |setup, observer| output.write_with_3d(setup, observer),
            ),
        }
    }

    fn run<S: Space>(
        &self,
        console: Console,
        output: &Output,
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
        let start = output.find_start(&setup)?;
        console.warn(&start.warnings);
        if self.resume {
            console.say(&start);
        }

        let mut progress = console.progress();
        progress.stage("solving the starting state");
        let mut expected_rows = start.steps + 1;
        let written = write(&setup, &mut |simulation| {
            if simulation.history().len() < std::mem::take(&mut expected_rows) {
                console.warn(&[DISCARDED.to_owned()]);
            }
            if let Some(row) = simulation.history().last() {
                progress.show(simulation.progress(), row);
            }
            if simulation.stop().is_some() {
                progress.stage("writing the results");
            }
            ControlFlow::Continue(())
        })?;
        drop(progress);

        let summary = written.summary();
        console.warn(
            summary
                .warnings
                .get(setup.warnings().len()..)
                .unwrap_or_default(),
        );
        match start.is_finished {
            true => console.say(format_args!("\n{summary}")),
            false => console.results(summary, &self.job.out, written.files()),
        }
        Ok(ExitCode::SUCCESS)
    }
}
