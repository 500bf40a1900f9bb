//! What most programs in 3D need: `use mushnet::three_d::prelude::*;`.

pub use super::assembly::{Assembler, Solution};
pub use super::boundary::{self, BoundaryCondition, Conditions, Feeding, Gauge, StandardTest};
pub use super::element::{FilmElement, FilmGeometry, Liquid, Onsager};
pub use super::microstructure::{
    Domain, Lattice, LatticeGrains, Microstructure, RandomGrains, Tessellation, Wall,
};
pub use super::mush::Mush;
pub use super::simulation::{Simulation, Stop};
pub use super::{Point, Vector};
pub use crate::dimension::Dim3;
pub use crate::solidification::{Alloy, Solidification};
pub use crate::solver::Solver;
pub use crate::{ChannelId, EdgeId, Error, GrainId, JunctionId, Result};
