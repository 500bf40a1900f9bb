//! Readers of users' files.

mod curve;
mod neper;
pub mod nuclei;
