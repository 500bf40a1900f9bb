//! What analyses and writers read of a sample and of a run, in any dimension.
//!
//! Axes count from 0. In a plane sample a volume is an area, and a surface is a length.

// Much of this is read only by `io` and its report.
#![cfg_attr(not(all(feature = "io", feature = "plot")), allow(dead_code))]

mod cells;
mod liquid;
mod plane;
mod run;
mod sample;
mod shapes;
mod three_d;

#[cfg(feature = "io")]
pub(crate) use cells::{Cells, Field, Shape, Values};
pub(crate) use run::RunView;
#[cfg(all(feature = "io", feature = "plot"))]
pub(crate) use run::Scene;
pub(crate) use sample::SampleView;
pub(crate) use shapes::Shapes;
