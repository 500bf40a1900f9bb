//! The arguments that `run` and `sweep` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mushnet::io::{Case, Result};

#[derive(Args, Debug)]
pub struct CaseArguments {
    /// The case file, which describes the sample and the test; `mushnet example` lists some to
    /// start from
    #[arg(value_name = "CASE.toml")]
    case: PathBuf,

    /// The folder for the results; it is created if it does not exist
    #[arg(long, short, value_name = "DIR")]
    pub out: PathBuf,

    /// Override a key of the case file, as in --set grains.size=80um; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,

    /// Replace the results of a different case in the folder, and discard a checkpoint that cannot
    /// be used; input files are never overwritten
    #[arg(long)]
    pub force: bool,

    /// How often a run saves a checkpoint from which it can be resumed, in real time, such as 30s,
    /// 10min, 2h or never; by default 5min
    #[arg(long, value_name = "TIME", value_parser = interval)]
    pub checkpoint_every: Option<Duration>,
}

fn interval(text: &str) -> Result<Duration, &'static str> {
    let text = text.trim().to_lowercase();
    let units = [
        ("ms", 1e-3),
        ("s", 1.0),
        ("min", 60.0),
        ("m", 60.0),
        ("h", 3600.0),
    ];
    let time = units.into_iter().find_map(|(unit, seconds)| {
        let number: f64 = text.strip_suffix(unit)?.trim().parse().ok()?;
        Duration::try_from_secs_f64(number * seconds).ok()
    });
    match &text[..] {
        "never" => Ok(Duration::MAX),
        "0" => Ok(Duration::ZERO),
        _ => time.ok_or("write a time with its unit, like 30s, 10min or 2h, or write never"),
    }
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
