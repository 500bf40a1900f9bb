//! A [`Mush`] as a [`SampleView`].

use crate::assembly::{Assembler, Solution};
use crate::boundary::{Conditions, Grains};
use crate::microstructure::Wall;
use crate::mush::{ChannelState, Mush};
use crate::solidification::FreezingPath;
use crate::view::sample::{Geometry, SampleView};
use crate::{GrainId, JunctionId, Result, Vector};

/// By axis: the walls at which it enters and leaves the sample.
const WALLS: [[Wall; 2]; 2] = [[Wall::Left, Wall::Right], [Wall::Bottom, Wall::Top]];

impl SampleView for Mush {
    fn geometry(&self) -> Geometry {
        let (cells, domain) = (self.tessellation(), self.tessellation().domain());
        Geometry {
            grains: cells.grains().len(),
            channels: cells.channels().len(),
            junctions: cells.junctions().len(),
            grain_size: cells.grain_size(),
            sides: vec![domain.width(), domain.height()],
            is_periodic: domain.is_periodic(),
        }
    }

    fn freezing_path(&self) -> &FreezingPath {
        self.freezing_path()
    }

    fn temperature(&self) -> f64 {
        self.temperature()
    }

    fn solid_fraction(&self) -> f64 {
        self.solid_fraction()
    }

    fn channel_states(&self) -> &[ChannelState] {
        self.states()
    }

    #[inline]
    fn channel_corner(&self, channel: usize, corner: usize) -> Option<(JunctionId, [i32; 3])> {
        let channel = &self.tessellation().channels()[channel];
        let [x, y] = *channel.junction_shifts().get(corner)?;
        Some((channel.junctions()[corner], [x, y, 0]))
    }

    fn cluster_labels(&self) -> &[u32] {
        self.clusters().labels()
    }

    fn cluster_sizes(&self) -> Vec<usize> {
        self.clusters().sizes()
    }

    fn cluster_wraps(&self, axis: usize) -> bool {
        (self.clusters().wraps().iter()).any(|(_, shift)| shift[axis] != 0)
    }

    fn wall_grains(&self, axis: usize) -> [&[GrainId]; 2] {
        WALLS[axis].map(|wall| self.tessellation().wall_grains(wall))
    }

    fn wall_junctions(&self, axis: usize) -> [&[JunctionId]; 2] {
        WALLS[axis].map(|wall| self.tessellation().wall_junctions(wall))
    }

    fn wetted_surface_and_volume(&self) -> (f64, f64) {
        let (mut faces, mut area) = (0.0, 0.0);
        for (channel, film) in self.tessellation().channels().iter().zip(self.films()) {
            area += 0.5 * channel.length() * channel.heights().iter().sum::<f64>();
            if film.is_open() {
                faces += film.arms.as_flattened().iter().sum::<f64>();
            }
        }
        (faces, area)
    }

    fn film_discharge(&self, axis: usize) -> Result<f64> {
        let films = self.clone().without_tip_contacts().without_pipes();
        let [inlet, outlet] = WALLS[axis];
        let flow = flow_through_fixed_grains(&mut Assembler::new(), &films, |conditions| {
            conditions
                .liquid_pressure(inlet, 1.0)
                .liquid_pressure(outlet, 0.0);
        })?;
        // At 1 Pa the dissipation is Q. Unlike the sum over a wall, it has no terms that cancel.
        Ok(flow.map_or(0.0, |flow| flow.dissipation().flow))
    }

    fn at_solid_fraction(&self, solid_fraction: f64) -> Result<Self> {
        self.at_solid_fraction(solid_fraction)
    }

    fn unstrained_states(&self) -> impl Fn(f64) -> Self {
        let mush = self.clone().without_tip_contacts();
        move |time| mush.unstrained_at(time)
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
