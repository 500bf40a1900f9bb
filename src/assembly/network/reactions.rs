//! What each statement does to the sample: its force, and the liquid that it lets in.

use super::NetworkSolver;
use crate::boundary::Stated;
use crate::space::{Spatial, Tensor};

impl<V: Spatial> NetworkSolver<V> {
    /// The force of each hold. A rigid cluster with more holds than it needs could share its load
    /// in any way, and this takes the least-squares share.
    pub(super) fn hold_forces(&self) -> Vec<Stated<V>> {
        let (network, constraints) = (&self.problem.network, &self.problem.constraints);
        let cluster_of = |hold: &Stated<_>| network.cluster_of(hold.index);
        let mut forces = Vec::with_capacity(constraints.holds.len());
        for holds in (constraints.holds).chunk_by(|a, b| cluster_of(a) == cluster_of(b)) {
            let cluster = cluster_of(&holds[0]);
            // In the frame's axes Σ d ⊗ d ≥ I, so it can be inverted.
            let frame = constraints.frame(cluster);
            let along_axes = |vector: V| V::from_components(|k| frame.axes[k].dot(&vector));
            let directions = holds.iter().map(|it| along_axes(it.value.direction));
            let free = (frame.holds().len()..V::D).map(V::unit);
            let spread: V::Matrix = directions.chain(free).map(|it| it.outer(&it)).sum();
            let needed = along_axes(-self.balance.unbalanced[cluster]);
            let each = spread.inverse().unwrap_or_default() * needed;
            forces.extend(holds.iter().map(|hold| {
                let direction = hold.value.direction;
                hold.with(direction * along_axes(direction).dot(&each))
            }));
        }
        forces
    }

    /// What enters at each junction on which something is stated.
    pub(super) fn inflows(&self) -> Vec<Stated<f64>> {
        let stated = &self.problem.stated;
        let mut inflows = stated.liquid_pressures.clone();
        inflows.sort_by_key(|it| it.index);
        for group in inflows.chunk_by_mut(|a, b| a.index == b.index) {
            let each = -self.balance.surplus[group[0].index] / group.len() as f64;
            group.iter_mut().for_each(|it| it.value = each);
        }
        inflows.extend(&stated.fluxes);
        let feeders = stated.feeders.iter().zip(&self.values.heads);
        inflows.extend(feeders.map(|(feeder, head)| feeder.with(feeder.value.1 * head)));
        inflows
    }
}
