//! Nuclei or polyhedra become a checked tessellation.

pub use crate::microstructure::three_d::*;
