//! Grain-by-grain simulation of an alloy in the last stage of freezing.

pub mod error;
mod id;
mod space;

pub mod microstructure;

pub mod solidification;

pub mod element;

pub mod mush;

pub mod boundary;

pub mod solver;

pub mod assembly;

pub mod simulation;

pub mod analysis;

pub mod prelude;

#[cfg(feature = "proptest")]
pub mod testing;

#[cfg(feature = "io")]
pub mod io;

#[cfg(feature = "plot")]
pub mod plot;

pub use error::{Error, Result};
pub use id::{ChannelId, ClusterId, GrainId, JunctionId};
pub use space::{Point, Vector};
pub use {nalgebra, nalgebra_sparse};

#[cfg(all(doctest, feature = "proptest"))]
#[doc = include_str!("../docs/extending.md")]
struct ExtendingGuide;

#[cfg(all(doctest, feature = "plot"))]
#[doc = include_str!("../docs/pictures.md")]
struct PicturesGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/material-data.md")]
struct MaterialDataGuide;
