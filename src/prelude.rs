//! What most programs need: `use mushnet::prelude::*;`.

pub use crate::assembly::{Assembler, Solution};
pub use crate::boundary::{self, BoundaryCondition, Conditions, Feeding, Gauge, StandardTest};
pub use crate::element::{ChannelElement, ChannelGeometry, Liquid, Onsager};
pub use crate::microstructure::{
    Domain, HexagonalGrains, Microstructure, RandomGrains, Tessellation, Wall,
};
pub use crate::mush::Mush;
pub use crate::simulation::{Simulation, Stop};
pub use crate::solidification::{Alloy, Solidification};
pub use crate::solver::Solver;
pub use crate::{ChannelId, Error, GrainId, JunctionId, Point, Result, Vector};
