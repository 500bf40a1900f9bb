//! The axes in which one rigid body's velocity is stated.

use crate::boundary::Hold;
use crate::space::Spatial;

/// A unit direction that leaves a line or a plane by less than this lies in it.
const PARALLEL: f64 = 1e-9;

/// The holds that fix a body: at most one per dimension, along independent directions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame<V> {
    holds: [Hold<V>; 3],
    held: usize,
    /// The velocity is `Σ xₖ axes[k]`, where `xₖ` is the speed along hold k. The axes after those
    /// of the holds are free, and orthonormal. In the plane the third is zero.
    pub axes: [V; 3],
}

impl<V: Spatial> Default for Frame<V> {
    fn default() -> Self {
        Self {
            holds: Default::default(),
            held: 0,
            axes: [0, 1, 2].map(V::unit),
        }
    }
}

impl<V: Spatial> Frame<V> {
    /// Adds a hold. Returns false if it contradicts the earlier ones.
    pub fn add(&mut self, hold: Hold<V>) -> bool {
        let (held, free) = (self.held, self.free_part(hold.direction));
        let (weights, size) = (self.axes.map(|axis| axis.dot(&hold.direction)), free.norm());
        if size <= PARALLEL {
            return self.implies(hold, weights);
        }
        if held == 0 {
            self.axes = hold.direction.frame();
        } else {
            // In space, what is free after two holds lies across both.
            self.axes[2] = (self.axes[2] * weights[1] - self.axes[1] * weights[2]) / size;
            self.axes[held] = free / (size * size);
            for (k, weight) in weights.into_iter().enumerate().take(held) {
                self.axes[k] -= self.axes[held] * weight;
            }
        }
        (self.holds[held], self.held) = (hold, held + 1);
        true
    }

    pub fn holds(&self) -> &[Hold<V>] {
        &self.holds[..self.held]
    }

    pub fn free_axes(&self) -> &[V] {
        &self.axes[self.held..V::D]
    }

    /// The part of a vector that lies across all the holds.
    pub fn free_part(&self, vector: V) -> V {
        (self
            .free_axes()
            .iter()
            .map(|&axis| axis * axis.dot(&vector)))
        .sum()
    }

    /// The direction along which `xₖ` is the speed.
    pub fn direction(&self, k: usize) -> V {
        (self.holds().get(k)).map_or(self.axes[k], |hold| hold.direction)
    }

    /// The velocity while every platen and free direction is at rest.
    pub fn velocity(&self) -> V {
        let held = self.holds().iter().zip(self.axes);
        held.map(|(hold, axis)| axis * hold.speed).sum()
    }

    /// The direction of `hold` is the sum of the others', with these weights.
    fn implies(&self, hold: Hold<V>, weights: [f64; 3]) -> bool {
        // A weight that is round-off would contradict a speed of zero.
        let weight =
            |k: usize| weights[k] * f64::from(weights[k].abs() > 1e-14 * self.axes[k].norm());
        let weights = [0, 1, 2].map(weight);
        let terms = || self.holds().iter().zip(weights).chain([(&hold, -1.0)]);
        let speeds = || terms().map(|(hold, weight)| weight * hold.speed);
        let cancels = |platen| {
            let on_platen = terms().filter(|(hold, _)| hold.platen == Some(platen));
            on_platen.map(|(_, weight)| weight).sum::<f64>().abs() <= PARALLEL
        };
        speeds().sum::<f64>().abs() <= 1e-12 * speeds().map(f64::abs).sum::<f64>()
            && terms().filter_map(|(hold, _)| hold.platen).all(cancels)
    }
}
