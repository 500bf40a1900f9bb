//! Case files, readers and writers.
//!
//! A [`Case`] describes a simulation as a case file does, and [`Output`] runs it into a folder of
//! results.
//!
//! [`GrainsReader`] reads nuclei tables and Neper tessellations, and [`CurveReader`] reads solid
//! fraction against temperature. Both take files as spreadsheets and other locales save them, and
//! return a [`Reading`], which says how the file was understood.

mod case;
mod curve;
mod error;
mod grains;
mod number;
mod output;
mod quantity;
mod reading;
mod table;
mod text;
mod unit;

pub use case::{Case, Example, Run, Setup, Summary, Tensors};
pub use curve::CurveReader;
pub use error::{Error, Place, Result};
pub use grains::GrainsReader;
pub use output::{Output, Written};
pub use quantity::Quantity;
pub use reading::Reading;
pub use table::Column;
pub use unit::TemperatureUnit;
