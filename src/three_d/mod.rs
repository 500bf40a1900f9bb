//! Grains in three dimensions. The modules and names mirror those of the plane.

pub mod microstructure;

pub use crate::space::three_d::{Point, Vector};
