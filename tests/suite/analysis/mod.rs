//! Percolation, effective properties and statistics.

mod ensembles;
pub mod homogenize;
mod percolation;
mod statistics;
