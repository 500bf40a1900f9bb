//! Grains in three dimensions.

mod balances;
#[cfg(feature = "io")]
mod cases;
mod closed_forms;
mod common;
mod contacts;
mod element;
mod microstructure;
mod microstructure_degenerate;
mod microstructure_polyhedra;
mod overlap;
#[cfg(feature = "io")]
mod readers;
mod reference;
mod symmetries;
