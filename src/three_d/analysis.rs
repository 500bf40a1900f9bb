//! From samples to material data.
//!
//! | Question | Start at |
//! |---|---|
//! | Is the liquid connected? Does the solid span? | [`Percolation`], [`isolation_solid_fraction`], [`spanning_solid_fraction`] |
//! | How easily does liquid pass? | [`permeability`], [`film_permeability`], [`kozeny_carman`] |
//! | From what strain on does feeding matter? | [`split_strain`] |
//! | What goes into a continuum model? | [`homogenize`] |
//! | How much do samples differ? | [`Ensemble`], [`Statistics`] |
//! | How far can the alloy strain? | [`Ductility`], [`Outcome::of_3d`], [`Kou`], [`ClyneDavies`] |

pub use crate::analysis::three_d::*;
pub use crate::analysis::{
    ClyneDavies, DuctilityCurve, DuctilityPoint, Ensemble, Interval, Kou, Observation, Outcome,
    Statistics, Tally, split_strain,
};
