//! The forces and flows that act from outside.

use super::network::Network;
use crate::boundary::{Conditions, Source};
use crate::microstructure::Wall;
use crate::mush::Mush;
use crate::space::perp;
use crate::{GrainId, Vector};

/// A grain's stretch of wall, between its two points q.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub grain: usize,
    /// The outward normal times the length, m.
    pub outward: Vector,
    /// The pressure on it above the ambient one, Pa, and who stated that.
    pub excess: Option<(f64, Source)>,
}

/// Pressures are counted from `reference`: 10⁵ Pa would drown the 10⁻² Pa that drive the flow.
#[derive(Debug)]
pub(super) struct Loads {
    pub reference: f64,
    /// By grain, N/m.
    pub forces: Vec<Vector>,
    /// By junction, m²/s.
    pub inflows: Vec<f64>,
    pub segments: Vec<Segment>,
    /// By channel: how much the mean gradient adds to the pressures at its ends, Pa. Empty
    /// without a gradient.
    pub rises: Vec<[f64; 2]>,
}

impl Loads {
    pub fn new(mush: &Mush, conditions: &Conditions, network: &Network) -> Self {
        let sample = mush.tessellation();
        let stated = conditions
            .solid_pressures
            .iter()
            .chain(&conditions.liquid_pressures);
        let fed = conditions.feeders.iter().map(|feeder| feeder.value.0);
        let first = stated.map(|stated| stated.value).chain(fed).next();
        let mut loads = Self {
            reference: first.unwrap_or(conditions.ambient()),
            forces: vec![Vector::zeros(); sample.grains().len()],
            inflows: vec![0.0; sample.junctions().len()],
            segments: Vec::new(),
            rises: Vec::new(),
        };
        for force in &conditions.forces {
            loads.forces[force.index] += force.value;
        }
        for flux in &conditions.fluxes {
            loads.inflows[flux.index] += flux.value;
        }
        loads.press_walls(mush, conditions, network);
        if let Some(gradient) = conditions
            .gradient
            .filter(|gradient| *gradient != Vector::zeros())
        {
            loads.add_gradient(mush, network, gradient);
        }
        loads
    }

    fn press_walls(&mut self, mush: &Mush, conditions: &Conditions, network: &Network) {
        let mut pressures = conditions.solid_pressures.clone();
        pressures.sort_by_key(|stated| stated.index);
        for &wall in Wall::ALL {
            for grain in mush
                .tessellation()
                .wall_grains(wall)
                .iter()
                .map(|id| id.index())
            {
                let from = pressures.partition_point(|stated| stated.index < grain);
                let mut on_grain = pressures[from..]
                    .iter()
                    .take_while(|stated| stated.index == grain);
                let stated =
                    on_grain.find(|stated| stated.source.wall.is_none_or(|named| named == wall));
                let outward = outward(mush, network, grain, wall);
                let pressure = stated.map_or(conditions.ambient(), |stated| stated.value);
                self.forces[grain] -= (pressure - self.reference) * outward;
                let excess = stated.map(|stated| (pressure - conditions.ambient(), stated.source));
                self.segments.push(Segment {
                    grain,
                    outward,
                    excess,
                });
            }
        }
    }

    fn add_gradient(&mut self, mush: &Mush, network: &Network, gradient: Vector) {
        for (channel, link) in mush.tessellation().channels().iter().zip(&network.links) {
            self.rises.push(
                channel
                    .junction_shifts()
                    .map(|cells| gradient.dot(&mush.lattice(cells))),
            );
            // The link acts on an image of grain b. The grain itself lies at a lower pressure.
            let rise = gradient.dot(&channel.shift());
            self.forces[link.grains[1] as usize] -= rise * (link.coupling[0] + link.coupling[1]);
        }
    }
}

/// The outward normal times the length of a grain's sides on one wall. A corner of the box that
/// is no junction moves with its grain.
fn outward(mush: &Mush, network: &Network, grain: usize, wall: Wall) -> Vector {
    let sides = mush.tessellation().sides(GrainId::new(grain));
    let on_wall = sides
        .iter()
        .enumerate()
        .filter(|(_, side)| side.wall() == Some(wall));
    on_wall
        .map(|(k, side)| {
            let next = &sides[(k + 1) % sides.len()];
            let [from, to] = [side, next].map(|side| {
                side.junction()
                    .map_or(mush.displacements()[grain], |id| network.moved[id.index()])
            });
            -perp((next.start() - side.start()) + (to - from))
        })
        .sum()
}
