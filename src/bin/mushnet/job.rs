//! The arguments that `run` and `sweep` share.

use std::path::PathBuf;

use clap::Args;
use mushnet::io::{Case, Result};

#[derive(Args, Debug)]
pub struct CaseArguments {
    /// The case file; `mushnet example` has some to start from
    #[arg(value_name = "CASE.toml")]
    case: PathBuf,

    /// The folder for the results; it is made if need be
    #[arg(long, short, value_name = "DIR")]
    pub out: PathBuf,

    /// Change a key of the case, as in --set grains.size=80um; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,

    /// Replace the results of a different case; an input is never replaced
    #[arg(long)]
    pub force: bool,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .ok_or("write it like grains.size=80um")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl CaseArguments {
    pub fn case(&self) -> Result<Case> {
        let set = |case: Case, (key, value): &(String, String)| case.with(key, value);
        self.set.iter().try_fold(Case::load(&self.case)?, set)
    }
}
