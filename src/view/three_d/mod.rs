//! The shapes of a sample in space, for its views.

mod cells;

use super::cells::Cells;
use super::run::Scene;
use super::shapes::Shapes;
use crate::assembly::three_d::Assembler;
use crate::components::Periods;
use crate::dimension::Dim3;
use crate::mush::three_d::Mush;
use crate::simulation::three_d::Simulation;
use crate::{ChannelId, JunctionId};

impl Shapes for Dim3 {
    fn assembler() -> Assembler {
        Assembler::new()
    }

    fn channel_corner(mush: &Mush, channel: usize, corner: usize) -> Option<(JunctionId, Periods)> {
        let corner = mush
            .tessellation()
            .channel_corners(ChannelId::new(channel))
            .get(corner)?;
        Some((corner.film_junction(), corner.junction_shift()))
    }

    fn bypasses(mush: &Mush) -> Vec<(usize, usize, Periods)> {
        let edges = (mush.tessellation().edges().iter()).zip(mush.edge_geometries());
        let open = edges.filter(|(_, liquid)| liquid.section() > 0.0 && !mush.has_films_alone());
        Vec::from_iter(open.map(|(edge, _)| {
            let [from, to] = edge.junctions();
            (from.index(), to.index(), edge.lattice_shift())
        }))
    }

    fn wetted_surface_and_volume(mush: &Mush) -> (f64, f64) {
        let (mut faces, mut volume) = (0.0, 0.0);
        for channel in mush.tessellation().channels() {
            volume += channel.area() * channel.heights().iter().sum::<f64>() / 3.0;
            faces += 2.0 * channel.area();
        }
        // Closed films count too, or the surface would vanish while the edges hold liquid.
        faces *= mush.solid_fraction().cbrt().powi(2);
        (faces, volume)
    }

    fn grain_cells(run: &Simulation) -> Cells<'_> {
        cells::grains(run.mush(), run.solution())
    }

    fn channel_cells(run: &Simulation) -> Cells<'_> {
        cells::channels(run.mush(), run.solution())
    }

    fn edge_cells(run: &Simulation) -> Option<Cells<'_>> {
        Some(cells::edges(run.mush(), run.solution()))
    }

    fn scene(run: &Simulation) -> Scene<'_> {
        Scene::Space(run.mush(), run.solution())
    }
}
