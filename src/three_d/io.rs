//! A case with `grains.dimensions = 3`, step by step. All else of [`mushnet::io`](crate::io) serves
//! both dimensions, and [`GrainsReader::read_3d`](crate::io::GrainsReader::read_3d) reads grains.
//!
//! ```
//! use mushnet::io::Case;
//!
//! let case = Case::parse("grains = { dimensions = 3, count = 20 }\ntest.strain = \"0.2 %\"")?;
//! let mut run = case.prepare_3d()?.start()?;
//! run.simulation_mut().step()?;
//! assert_eq!(run.summary().steps, 1);
//! # Ok::<(), mushnet::io::Error>(())
//! ```

use crate::dimension::Dim3;
pub use crate::io::three_d::Tensors;
use crate::io::{RunIn, SetupIn};

/// A case whose files are read and whose sample is frozen to its starting state.
pub type Setup = SetupIn<Dim3>;

/// A case under way.
pub type Run = RunIn<Dim3>;
