//! From samples to material data.
//!
//! | Question | Start at |
//! |---|---|
//! | Is the liquid connected? Does the solid span? | [`Percolation`], [`isolation_solid_fraction`], [`spanning_solid_fraction`] |
//! | How easily does liquid pass? | [`film_permeability`], [`kozeny_carman`] |
//! | From what strain on does feeding matter? | [`split_strain`] |
//! | What goes into a continuum model? | [`homogenize`] |
//! | How much do samples differ? | [`Ensemble`], [`Statistics`] |
//! | How far can the alloy strain? | [`Ductility`], [`Kou`], [`ClyneDavies`] |

mod axis;
mod ductility;
mod ductility_curve;
mod ensemble;
mod homogenize;
mod indices;
mod outcome;
mod percolation;
mod permeability;
mod split;
mod statistics;
mod tensors;
pub(crate) mod three_d;
mod thresholds;

pub use axis::Axis;
pub use ductility::{Ductility, DuctilityIn};
pub use ductility_curve::{DuctilityCurve, DuctilityPoint};
pub use ensemble::Ensemble;
pub use homogenize::{Homogenized, homogenize, homogenize_with};
pub use indices::{ClyneDavies, Kou};
pub use outcome::{Outcome, Tally};
pub use percolation::Percolation;
pub use permeability::{film_permeability, kozeny_carman};
pub use split::split_strain;
pub use statistics::{Interval, Observation, Statistics};
pub use thresholds::{isolation_solid_fraction, spanning_solid_fraction};
