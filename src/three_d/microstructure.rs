//! Nuclei or polyhedra become a checked tessellation.
//!
//! A [`Tessellation`] fills a [`Domain`] with [`Grain`]s. A face between two grains is a
//! [`Channel`], its sides are [`Edge`]s, and its corners are [`Junction`]s. Make one from your own
//! nuclei or polyhedra, or from a [`Microstructure`] such as [`RandomGrains`].
//!
//! ```
//! use mushnet::three_d::microstructure::{Microstructure, RandomGrains};
//!
//! let sample = RandomGrains::new(200, 100e-6).with_periodic(true).tessellate()?;
//! assert_eq!(sample.edges().len(), 2 * sample.junctions().len());
//! # Ok::<(), mushnet::Error>(())
//! ```

pub use crate::microstructure::three_d::*;
