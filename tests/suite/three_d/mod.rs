//! Grains in three dimensions.

mod balances;
mod closed_forms;
mod common;
mod element;
mod reference;
mod symmetries;
