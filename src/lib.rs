//! Grain-by-grain simulation of an alloy in the last stage of freezing.
//!
//! Rigid grains slide on thin liquid films. Each film ties pressures and flows to forces and
//! velocities, and the network shows where strain gathers, when feeding fails and where the first
//! pore opens. The model is that of Vernède, Dantzig and Rappaz,
//! [Acta Materialia 57 (2009) 1554](https://doi.org/10.1016/j.actamat.2008.12.006). Beyond it,
//! grains can [creep](solid), and pores grow into a tear.
//!
//! ```
//! use mushnet::prelude::*;
//!
//! let mush = Mush::builder(RandomGrains::new(200, 100e-6)).solid_fraction(0.94).build()?;
//! let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
//! let run = Simulation::builder(mush).boundary(test).until_strain(0.01).run()?;
//! assert!(run.stress().unwrap() > run.history()[0].stress);
//! # Ok::<(), Error>(())
//! ```
//!
//! Those grains lie in a plane, and units are SI, per metre of depth. The module [`three_d`] has
//! the same for grains in space. Temperatures are in kelvin and compositions in wt%. Tension is
//! positive.
//!
//! | To | See |
//! |---|---|
//! | make grains and freeze them | [`microstructure`], [`solidification`], [`mush`] |
//! | load and feed a sample | [`boundary`] |
//! | solve one instant, or run in time | [`assembly`], [`simulation`] |
//! | let grains creep, and pores grow into a tear | [`solid`] |
//! | measure properties and ensembles | [`analysis`] |
//! | plug in your own part | [`Microstructure`](microstructure::Microstructure), [`ChannelElement`](element::ChannelElement), [`BoundaryCondition`](boundary::BoundaryCondition), [`Solver`](solver::Solver) |
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `plot` | the module `plot`: SVG pictures and charts |
//! | `io` | the module `io`: case files, readers, results and sweeps |
//! | `proptest` | the module `testing`: conformance checks and strategies |
//! | `cli` | the `mushnet` program, with `io` and `plot` |
//!
//! # Threads
//!
//! Large samples and ensembles use the caller's rayon pool. On one machine, results are the same,
//! bit for bit, at any number of threads. Another kind of processor, or another maths library,
//! rounds differently: results then differ by about 2e-7, and by 1e-5 near locking.

pub mod analysis;
pub mod assembly;
pub mod boundary;
mod components;
pub mod dimension;
mod disk;
pub mod element;
pub mod error;
mod figures;
mod id;
#[cfg(feature = "io")]
pub mod io;
mod memory;
pub mod microstructure;
pub mod mush;
#[cfg(feature = "plot")]
pub mod plot;
pub mod prelude;
pub mod simulation;
pub mod solid;
pub mod solidification;
pub mod solver;
mod space;
mod stored;
#[cfg(feature = "proptest")]
pub mod testing;
mod threads;
pub mod three_d;
mod view;

pub use error::{Error, Result};
pub use id::{ChannelId, ClusterId, EdgeId, GrainId, JunctionId};
/// For the `mushnet` program alone, and no part of the interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use memory::threads::start_threads;
pub use space::{Point, Vector};
pub use {nalgebra, nalgebra_sparse};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "io", feature = "plot"))]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(all(doctest, feature = "proptest"))]
#[doc = include_str!("../docs/extending.md")]
struct ExtendingGuide;

#[cfg(all(doctest, feature = "plot"))]
#[doc = include_str!("../docs/pictures.md")]
struct PicturesGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/material-data.md")]
struct MaterialDataGuide;
