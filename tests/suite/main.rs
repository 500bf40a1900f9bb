//! The tests that use the crate from outside, in one program so that they link once.

// The harness captures what a test prints.
#![allow(clippy::print_stdout, clippy::print_stderr)]

mod analysis;
mod boundary;
#[cfg(feature = "io")]
mod case;
mod checkpoints;
mod common;
#[cfg(feature = "proptest")]
mod conformance;
mod creep;
mod element;
#[cfg(feature = "io")]
mod hard_cases;
mod manual;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod memory;
mod microstructure;
#[cfg(feature = "io")]
mod outputs;
#[cfg(feature = "plot")]
mod plot;
mod plugins;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "io")]
mod readers;
mod reference;
#[cfg(feature = "io")]
mod release_1;
#[cfg(all(feature = "io", feature = "plot"))]
mod reports;
mod simulation;
mod solidification;
mod solver;
#[cfg(feature = "io")]
mod sweep;
mod three_d;
#[cfg(all(feature = "cli", unix))]
mod tutorial;
