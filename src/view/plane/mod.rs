//! The shapes of a plane sample, for its views.

mod cells;

use super::cells::Cells;
use super::run::Scene;
use super::shapes::Shapes;
use crate::assembly::{Assembler, Solution};
use crate::boundary::{Conditions, Grains};
use crate::components::{Periods, in_space};
use crate::dimension::Dim2;
use crate::microstructure::Wall;
use crate::mush::Mush;
use crate::simulation::Simulation;
use crate::{JunctionId, Result, Vector};

/// By axis: the walls at which it enters and leaves the sample.
const WALLS: [[Wall; 2]; 2] = [[Wall::Left, Wall::Right], [Wall::Bottom, Wall::Top]];

impl Shapes for Dim2 {
    #[inline]
    fn channel_corner(mush: &Mush, channel: usize, corner: usize) -> Option<(JunctionId, Periods)> {
        let channel = &mush.tessellation().channels()[channel];
        let periods = in_space(*channel.junction_shifts().get(corner)?);
        Some((channel.junctions()[corner], periods))
    }

    fn wall_junctions(mush: &Mush, axis: usize) -> [&[JunctionId]; 2] {
        WALLS[axis].map(|wall| mush.tessellation().wall_junctions(wall))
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

    fn film_discharge(mush: &Mush, axis: usize) -> Result<f64> {
        let films = mush.clone().without_tip_contacts().without_pipes();
        let [inlet, outlet] = WALLS[axis];
        let flow = flow_through_fixed_grains(&mut Assembler::new(), &films, |conditions| {
            conditions
                .liquid_pressure(inlet, 1.0)
                .liquid_pressure(outlet, 0.0);
        })?;
        // At 1 Pa the dissipation is Q. Unlike the sum over a wall, it has no terms that cancel.
        Ok(flow.map_or(0.0, |flow| flow.dissipation().flow))
    }

    fn grain_cells(run: &Simulation) -> Cells<'_> {
        cells::grains(run.mush(), run.solution())
    }

    fn channel_cells(run: &Simulation) -> Cells<'_> {
        cells::channels(run.mush(), run.solution())
    }

    fn scene(run: &Simulation) -> Scene<'_> {
        Scene::Plane(run.mush(), run.solution())
    }
}

/// Solves the flow that `drive` imposes. `None` if the sample is locked, so that nothing flows.
pub(crate) fn flow_through_fixed_grains(
    assembler: &mut Assembler,
    mush: &Mush,
    drive: impl Fn(&mut Conditions) + Send + Sync,
) -> Result<Option<Solution>> {
    let boundary = |_: f64, _: &Mush, conditions: &mut Conditions| {
        for direction in [Vector::x(), Vector::y()] {
            conditions.velocity(Grains::all(), direction, 0.0);
        }
        drive(conditions);
        Ok(())
    };
    Ok(assembler.solve(mush, &boundary)?.into_solution())
}
