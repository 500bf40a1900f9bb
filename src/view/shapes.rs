//! The part of the views that each dimension writes for itself.

use super::cells::Cells;
use super::run::Scene;
use crate::JunctionId;
use crate::assembly::AssemblerIn;
use crate::components::Periods;
use crate::dimension::Space;
use crate::mush::MushIn;
use crate::simulation::SimulationIn;

/// Each function is the method of that name in [`SampleView`](super::SampleView) or
/// [`RunView`](super::RunView).
pub(crate) trait Shapes: Space {
    /// With the default element and solver.
    fn assembler() -> AssemblerIn<Self>;
    fn channel_corner(
        mush: &MushIn<Self>,
        channel: usize,
        corner: usize,
    ) -> Option<(JunctionId, Periods)>;
    /// The pipes or edges that conduct: two junctions, and the periods from the first to the second.
    fn bypasses(mush: &MushIn<Self>) -> Vec<(usize, usize, Periods)>;
    fn wetted_surface_and_volume(mush: &MushIn<Self>) -> (f64, f64);
    fn grain_cells(run: &SimulationIn<Self>) -> Cells<'_>;
    fn channel_cells(run: &SimulationIn<Self>) -> Cells<'_>;
    fn edge_cells(run: &SimulationIn<Self>) -> Option<Cells<'_>>;
    fn scene(run: &SimulationIn<Self>) -> Scene<'_>;
}
