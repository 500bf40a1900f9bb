//! Runs a mush through time, and keeps its history.

pub use crate::simulation::three_d::{Simulation, SimulationBuilder};
pub use crate::simulation::{Assumption, Record, Stepper, Stop, Warning};
