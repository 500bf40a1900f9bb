//! `mushnet sweep`.

use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Args;
use mushnet::io::{self, Interrupt, Result, Shard};

use crate::console::Console;
use crate::job::CaseArguments;

/// Run every combination of values in the case's sweep table; the same command resumes it
#[derive(Args, Debug)]
pub struct Sweep {
    #[command(flatten)]
    job: CaseArguments,

    /// Do only the Kth of N equal shares of the runs, such as 2/8; all shares may write to the same
    /// folder at the same time
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// The memory that all runs under way may take together, such as 8G or 500M; by default 80 % of
    /// what is free, or 4G outside Linux
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<u64>,

    /// Has no effect: a sweep always resumes
    #[arg(long)]
    resume: bool,
}

/// The units are powers of 1024, as in Slurm.
fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let size = (1..).zip(['K', 'M', 'G', 'T']).find_map(|(power, unit)| {
        let number: f64 = text.strip_suffix(unit)?.trim().parse().ok()?;
        (number > 0.0).then(|| (number * 1024f64.powi(power)) as u64)
    });
    size.ok_or("write a size above zero with its unit, like 8G or 500M")
}

impl Sweep {
    pub fn execute(self, console: Console, interrupt: Interrupt) -> Result<ExitCode> {
        let progress = console.progress();
        progress.stage("reading the inputs");
        let mut sweep = io::Sweep::new(&self.job.case()?)?
            .with_shard(self.shard.unwrap_or_default())
            .with_force(self.job.force)
            .with_interrupt(interrupt);
        drop(progress);
        if let Some(bytes) = self.memory {
            sweep = sweep.with_memory(bytes);
        }
        if let Some(interval) = self.job.checkpoint_every {
            sweep = sweep.with_checkpoint_interval(interval);
        }
        console.readings(sweep.readings());
        console.warn(sweep.warnings());

        let mut progress = console.progress();
        progress.stage("starting the runs");
        let summary = sweep.write_with(&self.job.out, |now| {
            progress.show(now.done as f64 / now.runs.max(1) as f64, now);
            ControlFlow::Continue(())
        })?;
        drop(progress);

        console.warn(&summary.warnings);
        console.results(&summary, &self.job.out, &summary.files);
        if summary.tally.failed == summary.runs {
            console.error("every run failed; runs.csv gives the reasons");
            return Ok(ExitCode::FAILURE);
        }
        Ok(ExitCode::SUCCESS)
    }
}
