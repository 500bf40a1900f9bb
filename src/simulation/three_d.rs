//! A run in space.

use super::{SimulationBuilderIn, SimulationIn};
use crate::assembly::three_d::Assembler;
use crate::dimension::Dim3;
use crate::element::three_d::FilmElement;
use crate::mush::three_d::Mush;

/// A run: its present state and its history.
pub type Simulation = SimulationIn<Dim3>;

/// Describes a [`Simulation`]. It needs conditions and at least one end; with several ends, the
/// first to come counts.
pub type SimulationBuilder = SimulationBuilderIn<Dim3>;

impl Simulation {
    /// Starts to describe a run from this state, [as in the plane](crate::simulation::Simulation::builder).
    #[inline(never)]
    pub fn builder(mush: Mush) -> SimulationBuilder {
        SimulationBuilder::new(mush, Assembler::new())
    }
}

impl SimulationBuilder {
    /// The law of the films and the edges. Default [`Lubrication`](crate::element::Lubrication).
    pub fn element(mut self, element: impl FilmElement + 'static) -> Self {
        self.assembler = self.assembler.with_element(element);
        self
    }
}
