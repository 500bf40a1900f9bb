//! From samples to material data: percolation, permeability, effective properties and ensembles.

mod axis;
mod homogenize;
mod percolation;
mod permeability;
mod split;
mod statistics;
mod thresholds;

pub use axis::Axis;
pub use homogenize::{Homogenized, homogenize, homogenize_with};
pub use percolation::Percolation;
pub use permeability::{film_permeability, kozeny_carman};
pub use split::split_strain;
pub use statistics::{Interval, Observation, Statistics};
pub use thresholds::{isolation_solid_fraction, spanning_solid_fraction};
