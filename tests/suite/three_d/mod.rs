//! Grains in three dimensions.

mod balances;
mod closed_forms;
mod common;
mod element;
#[cfg(feature = "io")]
mod readers;
mod reference;
mod symmetries;
