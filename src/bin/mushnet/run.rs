//! `mushnet run`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use mushnet::io::{Case, Output, Result};

use crate::console::Console;

/// Run one simulation, and write its history, summary, pictures, report and ParaView series
#[derive(Args, Debug)]
pub struct Run {
    /// The case file; `mushnet example` has some to start from
    #[arg(value_name = "CASE.toml")]
    case: PathBuf,

    /// The folder for the results; it is made if need be
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,

    /// Change a key of the case, as in --set grains.size=80um; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,

    /// Replace the results of a different case; an input is never replaced
    #[arg(long)]
    force: bool,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .ok_or("write it like grains.size=80um")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Run {
    pub fn execute(self, console: Console) -> Result<ExitCode> {
        let mut case = Case::load(&self.case)?;
        for (key, value) in &self.set {
            case = case.with(key, value)?;
        }
        let setup = {
            let mut progress = console.progress();
            progress.show(0.0, "preparing the sample");
            case.prepare()?
        };
        for reading in setup.readings() {
            let notes = reading.notes().join("\n  ");
            console.say(format_args!(
                "Read {}:\n  {notes}",
                reading.file().display()
            ));
        }
        setup
            .warnings()
            .iter()
            .for_each(|warning| console.warn(warning));

        let mut progress = console.progress();
        let written =
            Output::new(&self.out)
                .with_force(self.force)
                .write_with(&setup, |simulation| {
                    if let Some(row) = simulation.history().last() {
                        progress.show(simulation.progress(), row);
                    }
                    ControlFlow::Continue(())
                })?;
        drop(progress);

        let later = written
            .summary()
            .warnings
            .iter()
            .skip(setup.warnings().len());
        later.for_each(|warning| console.warn(warning));
        console.say(format_args!("\n{}\n", written.summary()));
        let names = written
            .files()
            .iter()
            .filter_map(|file| file.file_name()?.to_str());
        let names: Vec<&str> = names.filter(|name| !name.ends_with(".svg")).collect();
        console.say(format_args!(
            "Wrote {} in {}",
            names.join(", "),
            self.out.display()
        ));
        if let Some(report) = written
            .files()
            .iter()
            .find(|file| file.ends_with("report.html"))
        {
            console.say(format_args!("Open {} in a browser.", report.display()));
        }
        Ok(ExitCode::SUCCESS)
    }
}
