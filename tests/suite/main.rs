//! The tests that use the crate from outside, in one program so that they link once.
#[cfg(feature = "io")]
mod case;

mod analysis_ensembles;
mod analysis_homogenize;
mod analysis_percolation;
mod analysis_statistics;
mod microstructure;
mod microstructure_nuclei;
mod microstructure_polygons;
#[cfg(feature = "io")]
mod outputs;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "io")]
mod readers_curve;
#[cfg(feature = "io")]
mod readers_neper;
#[cfg(feature = "io")]
mod readers_nuclei;
mod reference;
mod solidification;
mod solidification_cooling;
mod solidification_errors;
mod solver;
