//! Redraws each results figure of Vernède, Dantzig and Rappaz (2009), and prints our figures
//! beside theirs.
//!
//! `cargo run --release --features plot --example paper [FOLDER]`
//!
//! The pictures go to `target/paper`, or to `FOLDER`. Settings are the crate's defaults
//! unless a table says otherwise. The paper's own sample is not published, so single samples agree
//! with it in kind, not in detail.

mod cavitation;
mod curves;
mod honeycomb;
mod network;
mod print;
mod split;
mod tension;
mod views;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstream::{eprintln, println};

type Done = Result<(), Box<dyn std::error::Error>>;

const USAGE: &str =
    "usage: paper [FOLDER]\nRedraws the paper's figures in FOLDER (default: target/paper).";

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let folder = match arguments.as_slice() {
        [] => Path::new("target/paper"),
        [folder] if !folder.to_string_lossy().starts_with('-') => folder,
        [flag] if flag == Path::new("--help") || flag == Path::new("-h") => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::FAILURE;
        }
    };
    match redraw(folder) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn redraw(folder: &Path) -> Done {
    std::fs::create_dir_all(folder)
        .map_err(|cause| format!("cannot make {}: {cause}", folder.display()))?;
    println!("{}.", tension::SETTING);
    curves::stress_against_strain(folder)?;
    views::below_the_transition(folder)?;
    views::above_the_transition(folder)?;
    views::hero(folder)?;
    cavitation::pressure_against_strain(folder)?;
    cavitation::pores(folder)?;
    cavitation::first_pores();
    network::thresholds();
    network::permeability(folder)?;
    honeycomb::closed_forms()?;
    split::ensemble(folder)?;
    println!("\nThe figures are in {}.", folder.display());
    Ok(())
}
