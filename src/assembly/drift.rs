//! Directions that no condition holds, along which the whole sample could drift.

use super::frame::Frame;
use super::loads::Loads;
use super::numbering::Constraints;
use crate::boundary::{Conditions, Hold};
use crate::error::BoundaryError;
use crate::mush::Mush;
use crate::{Result, Vector};

#[derive(Debug)]
pub(super) struct Drift {
    /// Orthogonal unit vectors.
    directions: Vec<Vector>,
}

impl Drift {
    /// Finds the free directions, and checks that the loads balance along them.
    pub fn new(mush: &Mush, conditions: &Conditions, loads: &mut Loads) -> Result<Self> {
        let mut frame = Frame::default();
        for stated in conditions
            .holds
            .iter()
            .filter(|stated| stated.value.platen.is_none())
        {
            if frame.holds[1].is_none() {
                frame.add(Hold {
                    speed: 0.0,
                    ..stated.value
                });
            }
        }
        let free = frame
            .holds
            .iter()
            .zip(frame.axes())
            .filter(|(hold, _)| hold.is_none());
        let directions: Vec<Vector> = free.map(|(_, axis)| axis).collect();

        let (mut net, mut size) = (Vector::zeros(), 0.0);
        for &direction in &directions {
            if !loads.rises.is_empty() {
                let stated: Vector = conditions.forces.iter().map(|force| force.value).sum();
                let pushed = (loads.forces.iter().sum::<Vector>() - stated).dot(&direction);
                for (force, share) in loads.forces.iter_mut().zip(shares(mush)) {
                    *force -= share * pushed * direction;
                }
            }
            let platens = conditions
                .platens
                .iter()
                .map(|&(along, force)| force * along);
            for force in loads.forces.iter().copied().chain(platens) {
                net += force.dot(&direction) * direction;
                size += force.norm();
            }
        }
        let force = net.norm();
        if force <= 1e-11 * size {
            Ok(Self { directions })
        } else {
            Err(BoundaryError::UnbalancedLoad {
                direction: net / force,
                force,
            }
            .into())
        }
    }

    /// One unknown per direction, all of one cluster. A spring on them stops the drift, and
    /// carries no force since the loads balance.
    pub fn pins(&self, constraints: &Constraints, cluster: usize) -> Vec<usize> {
        let free = constraints
            .freedoms(cluster)
            .filter(|&(unknown, _)| !constraints.is_penalised(unknown));
        let mut free: Vec<(usize, Vector)> = free.collect();
        if let [direction] = self.directions[..] {
            // An unknown takes part in the drift unless the other axis alone makes it.
            let part = |k: usize| {
                free.get(1 - k)
                    .map_or(1.0, |other| other.1.normalize().perp(&direction).abs())
            };
            if free.len() == 2 && part(1) > part(0) {
                free.swap(0, 1);
            }
        }
        free.iter()
            .take(self.directions.len())
            .map(|&(unknown, _)| unknown)
            .collect()
    }

    /// Takes the mean drift out of the grains' velocities.
    pub fn remove(&self, mush: &Mush, velocities: &mut [Vector]) {
        for direction in &self.directions {
            let weighted = velocities.iter().zip(shares(mush));
            let mean: f64 = weighted
                .map(|(velocity, share)| share * velocity.dot(direction))
                .sum();
            velocities
                .iter_mut()
                .for_each(|velocity| *velocity -= mean * direction);
        }
    }
}

/// Each grain's share of the area.
fn shares(mush: &Mush) -> impl Iterator<Item = f64> {
    let grains = mush.tessellation().grains();
    let total: f64 = grains.iter().map(|grain| grain.area()).sum();
    grains.iter().map(move |grain| grain.area() / total)
}
