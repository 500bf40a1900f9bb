//! The tests that use the crate from outside, in one program so that they link once.

mod analysis;
mod boundary;
#[cfg(feature = "io")]
mod case;
mod common;
#[cfg(feature = "proptest")]
mod conformance;
mod element;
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
mod simulation;
mod solidification;
mod solver;
#[cfg(feature = "io")]
mod sweep;
