//! Case files, readers and writers.
//!
//! A [`Case`] describes a simulation as a case file does, and [`Output`] runs it into a folder of
//! results. [`Sweep`] runs every combination of its `[sweep]` table. Both write checkpoints, and
//! an [`Interrupt`] stops them.
//!
//! [`GrainsReader`] reads nuclei tables and Neper tessellations, [`CurveReader`] solid fraction
//! against temperature, and [`CoolingReader`] a cooling log. They take files as spreadsheets and
//! other locales save them, and return a [`Reading`], which says how the file was understood.

#[cfg(feature = "plot")]
mod axis;
mod case;
mod checkpoint;
mod curve;
mod error;
mod grains;
#[cfg(feature = "plot")]
mod html;
mod number;
mod output;
mod quantity;
mod reading;
mod results;
mod sweep;
mod table;
mod text;
mod unit;

pub(crate) use case::three_d;
pub use case::{Case, Example, Run, RunIn, Setup, SetupIn, Summary, Tensors};
pub use checkpoint::Interrupt;
pub use curve::{CoolingReader, CurveReader};
pub use error::{Error, Place, Result};
pub use grains::GrainsReader;
pub use output::{Output, Start, Written};
pub use reading::Reading;
pub use sweep::{Shard, Sweep, SweepProgress, SweepSummary};
pub use table::Column;
pub use unit::TemperatureUnit;

#[cfg(doctest)]
#[doc = include_str!("../../docs/checkpoints.md")]
#[doc = include_str!("../../docs/command-line.md")]
#[doc = include_str!("../../docs/input-files.md")]
#[doc = include_str!("../../docs/sweeps.md")]
struct GuideExamples;
