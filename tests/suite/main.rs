//! The tests that use the crate from outside, in one program so that they link once.
mod microstructure;
mod microstructure_nuclei;
mod microstructure_polygons;
mod solidification;
mod solidification_cooling;
mod solidification_errors;
