//! Directions that no condition holds, along which the whole sample could drift.

use super::Network;
use super::constraints::Constraints;
use super::frame::Frame;
use super::loads::Loads;
use crate::Result;
use crate::boundary::{Hold, Statements};
use crate::error::BoundaryError;
use crate::space::Spatial;

/// The free axes of this frame are the directions.
#[derive(Debug, Default)]
pub(super) struct Drift<V: Spatial>(Frame<V>);

impl<V: Spatial> Drift<V> {
    /// Finds the free directions, and checks that the loads balance along them.
    pub fn new(network: &Network<V>, stated: &Statements<V>, loads: &mut Loads<V>) -> Result<Self> {
        let mut frame = Frame::default();
        for hold in stated.holds.iter().filter(|it| it.value.platen.is_none()) {
            if !frame.free_axes().is_empty() {
                frame.add(hold.value);
            }
        }
        let (mut net, mut size) = (V::default(), 0.0);
        for &direction in frame.free_axes() {
            if !loads.rises.is_empty() {
                // A uniform body force balances the mean pressure gradient.
                let own: V = stated.forces.iter().map(|force| force.value).sum();
                let pushed = (loads.forces.iter().copied().sum::<V>() - own).dot(&direction);
                for (force, share) in loads.forces.iter_mut().zip(volume_shares(network)) {
                    *force -= direction * (share * pushed);
                }
            }
            let platens = stated.platens.iter().map(|&(along, force)| along * force);
            for force in loads.forces.iter().copied().chain(platens) {
                net += direction * force.dot(&direction);
                size += force.norm();
            }
        }
        let force = net.norm();
        if force <= 1e-11 * size {
            return Ok(Self(frame));
        }
        let (direction, direction_z) = (net / force).split_z();
        Err(BoundaryError::UnbalancedLoad {
            direction,
            direction_z,
            force,
        })?
    }

    /// One row per direction, all of one cluster. A spring on them stops the drift, and carries
    /// no force since the loads balance.
    pub fn pins(&self, constraints: &Constraints<V>, cluster: usize) -> Vec<usize> {
        let (mut left, rows) = (self.0, constraints.velocity_rows(cluster));
        let along = |k: usize| constraints.frame(cluster).direction(k);
        let pins = self.0.free_axes().iter().filter_map(|_| {
            // Pins the free axis with the largest component along the drift that is left.
            let part = |k: &usize| left.free_part(along(*k)).norm();
            let free = (0..V::D).filter(|&k| constraints.is_free(rows[k]));
            let k = free.min_by(|a, b| part(b).total_cmp(&part(a)))?;
            left.add(Hold {
                direction: along(k),
                ..Hold::default()
            });
            Some(rows[k] as usize)
        });
        pins.collect()
    }

    /// Takes the mean drift out of the grains' velocities.
    pub fn remove(&self, network: &Network<V>, velocities: &mut [V]) {
        for &direction in self.0.free_axes() {
            let weighted = velocities.iter().zip(volume_shares(network));
            let mean: f64 = weighted.map(|(it, share)| share * it.dot(&direction)).sum();
            (velocities.iter_mut()).for_each(|velocity| *velocity -= direction * mean);
        }
    }
}

/// By grain.
fn volume_shares<V: Spatial>(network: &Network<V>) -> impl Iterator<Item = f64> {
    let total: f64 = network.volumes.iter().sum();
    network.volumes.iter().map(move |volume| volume / total)
}
