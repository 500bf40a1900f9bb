//! The `mushnet` program: arguments and progress. The library does the rest.

mod console;
mod example;
mod job;
mod run;
mod signals;
mod sweep;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use mushnet::io::Error;

use console::Console;
use signals::Signals;

const AFTER_HELP: &str = "\
To start:
  mushnet example tension > case.toml
  mushnet run case.toml --out results
and open results/report.html. `mushnet example defaults` explains every key of a case.

The exit code is 0 for a finished run, even if the sample locked or tore, 2 for bad input, and 1
for any other failure. SIGTERM or Ctrl-C saves a checkpoint; give the same command with --resume
to continue from it.";

/// Simulates an alloy in the last stage of freezing, grain by grain.
#[derive(Debug, Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// Print warnings and errors only
    #[arg(long, short, global = true, display_order = 10)]
    quiet: bool,

    /// The number of threads, by default one per core; it does not change the results
    #[arg(long, global = true, value_name = "N", display_order = 11, value_parser = threads)]
    threads: Option<NonZeroUsize>,
}

#[derive(Debug, Subcommand)]
enum Command {
    Run(run::Run),
    Sweep(sweep::Sweep),
    Example(example::ShowExample),
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    let count = text
        .parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= 1024);
    count.ok_or("it must be a whole number from 1 to 1024")
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.quiet);
    let signals = Signals::watch(console);
    if !matches!(arguments.command, Command::Example(_)) {
        match mushnet::start_threads(arguments.threads) {
            Ok(warning) => console.warn(warning.as_slice()),
            Err(error) => {
                console.error(format_args!(
                    "cannot start the threads: {error}; ask for fewer with --threads"
                ));
                return ExitCode::FAILURE;
            }
        }
    }
    let outcome = match arguments.command {
        Command::Run(run) => run.execute(console, signals.interrupt.clone()),
        Command::Sweep(sweep) => sweep.execute(console, signals.interrupt.clone()),
        Command::Example(example) => example.execute(console),
    };
    outcome.unwrap_or_else(|error| {
        if matches!(error, Error::Interrupted { .. }) {
            signals.end_saved();
        }
        console.error(&error);
        ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
    })
}
