//! `mushnet example`.

use std::io::{Write, stdout};
use std::process::ExitCode;

use clap::Args;
use mushnet::io::{Example, Result};

use crate::console::Console;

/// List the built-in cases, or print one with its comments
#[derive(Args, Debug)]
pub struct ShowExample {
    /// The case to print, such as `tension`, or `defaults` for an explanation of every key; left
    /// out, the cases are listed
    name: Option<String>,
}

impl ShowExample {
    pub fn execute(self, console: Console) -> Result<ExitCode> {
        let line = |example: &Example| format!("{:<15}{}\n", example.name(), example.description());
        let text = match &self.name {
            Some(name) => Example::named(name)?.text().to_owned(),
            None => Example::all().iter().map(line).collect(),
        };
        if let Err(error) = stdout()
            .write_all(text.as_bytes())
            .and_then(|()| stdout().flush())
        {
            console.error(format_args!("cannot write to standard output: {error}"));
            return Ok(ExitCode::FAILURE);
        }
        if self.name.is_none() {
            console.say("\nSave one with: mushnet example tension > case.toml");
        }
        Ok(ExitCode::SUCCESS)
    }
}
