//! Solves a mush in space.

mod films;
mod flow;

pub use flow::ChannelFlow;

use super::{AssemblerIn, ReactionIn, SolutionIn};
use crate::dimension::Dim3;
use crate::element::Lubrication;
use crate::element::three_d::FilmElement;
use films::Films;

/// Solves a mush at one instant. It keeps its pattern and factors from one call to the next.
///
/// ```
/// use mushnet::three_d::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(100, 100e-6)).solid_fraction(0.92).build()?;
/// let response = Assembler::new().solve(&mush, &StandardTest::tension(4e-3))?;
/// let solution = response.solution().expect("0.92 is far from locking");
/// let power = solution.boundary_power();
/// assert!((solution.dissipation().total() - power).abs() <= 1e-8 * power);
/// # Ok::<(), Error>(())
/// ```
pub type Assembler = AssemblerIn<Dim3>;

/// How a mush moves and flows at one instant. It has passed the mass and force balances.
///
/// Methods that take an id panic if it is from another, larger sample, as indexing a slice does.
pub type Solution = SolutionIn<Dim3>;

/// What the surroundings apply through some conditions.
pub type Reaction = ReactionIn<Dim3>;

super::response::response_in!(Dim3);

impl Assembler {
    /// An assembler with the element [`Lubrication`] and the LDLᵀ solver.
    #[inline(never)]
    pub fn new() -> Self {
        Self::with_laws(Box::new(Films(Box::new(Lubrication::new()))))
    }

    /// Sets the law of the films and the edges.
    #[must_use]
    pub fn with_element(mut self, element: impl FilmElement + 'static) -> Self {
        self.films = Box::new(Films(Box::new(element)));
        self
    }
}

impl Solution {
    /// The flux along each edge from its first junction to its second, in m³/s, by [edge
    /// index](crate::EdgeId::index).
    pub fn edge_fluxes(&self) -> &[f64] {
        &self.flows.edges
    }
}
