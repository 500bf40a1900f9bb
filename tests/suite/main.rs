//! The tests that use the crate from outside, in one program so that they link once.
mod analysis_ensembles;
mod analysis_homogenize;
mod analysis_percolation;
mod analysis_statistics;
#[cfg(feature = "proptest")]
mod balances;
mod boundary;
mod boundary_errors;
#[cfg(feature = "proptest")]
mod boundary_mixes;
mod boundary_samples;
mod boundary_standard;
mod boundary_time;
#[cfg(feature = "io")]
mod case;
mod common;
#[cfg(feature = "proptest")]
mod conformance;
#[cfg(feature = "proptest")]
mod conformance_strategies;
mod cooling;
mod element;
mod events;
mod hard_runs;
mod microstructure;
mod microstructure_nuclei;
mod microstructure_polygons;
#[cfg(feature = "io")]
mod outputs;
#[cfg(feature = "plot")]
mod plot;
#[cfg(feature = "plot")]
mod plot_pictures;
mod plugins;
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
mod stepping;
#[cfg(feature = "io")]
mod sweep;
#[cfg(feature = "cli")]
mod sweep_program;
mod symmetries;
