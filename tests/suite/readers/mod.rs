//! Readers of users' files.

mod blocks;
mod cooling;
mod curve;
mod doubts;
mod faults;
mod neper;
pub mod nuclei;
