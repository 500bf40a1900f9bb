//! The shapes of a sample in space, for its views.

use super::cells::{Cells, Shape};
use super::run::Scene;
use super::shapes::Shapes;
use crate::assembly::three_d::Assembler;
use crate::components::Periods;
use crate::dimension::Dim3;
use crate::mush::ChannelState;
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
            .corners(ChannelId::new(channel))
            .get(corner)?;
        Some((corner.film_junction(), corner.junction_shift()))
    }

    fn wetted_surface_and_volume(mush: &Mush) -> (f64, f64) {
        let (mut faces, mut volume) = (0.0, 0.0);
        for (index, channel) in mush.tessellation().channels().iter().enumerate() {
            volume += channel.area() * channel.heights().iter().sum::<f64>() / 3.0;
            if mush.states()[index] != ChannelState::Closed {
                faces += mush.front_area(index);
            }
        }
        (faces, volume)
    }

    fn grain_cells(run: &Simulation) -> Cells<'_> {
        apexes(run.mush())
    }

    fn channel_cells(run: &Simulation) -> Cells<'_> {
        apexes(run.mush())
    }

    fn scene(run: &Simulation) -> Scene<'_> {
        Scene::Space(run.mush(), run.solution())
    }
}

fn apexes(_: &Mush) -> Cells<'_> {
    Cells {
        shape: Shape::Polygon,
        sizes: Vec::new(),
        points: Box::new(std::iter::empty()),
        point_fields: Vec::new(),
        cell_fields: Vec::new(),
    }
}
