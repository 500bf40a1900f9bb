//! Grains in three dimensions, where the solid and the liquid can both be connected.
//!
//! The modules and names mirror those of the plane, so a program changes only its prelude:
//!
//! ```
//! use mushnet::three_d::prelude::*;
//!
//! let mush = Mush::builder(RandomGrains::new(60, 100e-6)).solid_fraction(0.92).build()?;
//! let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
//! let run = Simulation::builder(mush).boundary(test).until_strain(0.01).run()?;
//! assert!(run.stress().unwrap() > 0.0);
//! # Ok::<(), Error>(())
//! ```
//!
//! A channel is a polygon, with a pressure at each corner. The liquid along its edges takes the
//! place of the pipes. Forces, fluxes and powers are totals, in N, m³/s and W. The modules
//! [`solidification`](crate::solidification) and [`solver`](crate::solver) serve both dimensions.

pub mod analysis;
pub mod assembly;
pub mod boundary;
pub mod element;
#[cfg(feature = "io")]
pub mod io;
pub mod microstructure;
pub mod mush;
#[cfg(feature = "plot")]
pub mod plot;
pub mod prelude;
pub mod simulation;
#[cfg(feature = "proptest")]
pub mod testing;

pub use crate::space::three_d::{Point, Vector};
