//! The shapes of a plane sample, for its views.

mod cells;

use super::cells::Cells;
use super::run::Scene;
use super::shapes::Shapes;
use crate::JunctionId;
use crate::assembly::Assembler;
use crate::components::{Periods, in_space, subtract};
use crate::dimension::Dim2;
use crate::mush::Mush;
use crate::simulation::Simulation;

impl Shapes for Dim2 {
    fn assembler() -> Assembler {
        Assembler::new()
    }

    #[inline]
    fn channel_corner(mush: &Mush, channel: usize, corner: usize) -> Option<(JunctionId, Periods)> {
        let channel = &mush.tessellation().channels()[channel];
        let periods = in_space(*channel.junction_shifts().get(corner)?);
        Some((channel.junctions()[corner], periods))
    }

    fn bypasses(mush: &Mush) -> Vec<(usize, usize, Periods)> {
        let has_pipes = mush.pipe_radius() > 0.0;
        let pipes = mush.tessellation().channels().iter().filter(|_| has_pipes);
        Vec::from_iter(pipes.map(|pipe| {
            let ([i, j], [from, to]) = (pipe.junctions(), pipe.junction_shifts());
            (i.index(), j.index(), in_space(subtract(to, from)))
        }))
    }

    fn wetted_surface_and_volume(mush: &Mush) -> (f64, f64) {
        let (mut faces, mut area) = (0.0, 0.0);
        for (channel, film) in mush.tessellation().channels().iter().zip(mush.films()) {
            area += 0.5 * channel.length() * channel.heights().iter().sum::<f64>();
            if film.is_open() {
                faces += film.arms.as_flattened().iter().sum::<f64>();
            }
        }
        (faces, area)
    }

    fn grain_cells(run: &Simulation) -> Cells<'_> {
        cells::grains(run.mush(), run.solution())
    }

    fn channel_cells(run: &Simulation) -> Cells<'_> {
        cells::channels(run.mush(), run.solution())
    }

    fn edge_cells(_: &Simulation) -> Option<Cells<'_>> {
        None
    }

    fn scene(run: &Simulation) -> Scene<'_> {
        Scene::Plane(run.mush(), run.solution())
    }
}
