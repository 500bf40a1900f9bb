//! Liquid whose pressure no equation determines, found by structure.
//!
//! A pocket is a set of junctions joined by conducting channels. If no pressure is stated on it,
//! its level is fixed only by the grains that it can push. Levels, or combinations of levels,
//! that push nothing are null modes of the matrix.

use std::collections::BTreeMap;

use super::network::Network;
use super::numbering::Constraints;
use crate::boundary::Conditions;
use crate::microstructure::Wall;
use crate::mush::{Components, Mush};
use crate::{GrainId, Vector};

/// A push below this many grain sizes is round-off.
const NO_PUSH: f64 = 1e-9;

/// A sparse vector.
type Sparse = BTreeMap<usize, f64>;

/// Pockets whose levels can rise together, in these proportions, and change nothing.
#[derive(Clone, Debug)]
pub(super) struct Mode {
    /// The pocket whose level is pinned. It is in no earlier mode.
    pub lead: usize,
    pub weights: Sparse,
}

/// Kept until a channel starts or stops conducting.
#[derive(Debug, Default)]
pub(super) struct Pockets {
    conducts: Vec<bool>,
    pub components: Components,
    /// Grains that are not wholly surrounded by one pocket. No other feels a level.
    exposed: Vec<GrainId>,
}

impl Pockets {
    pub fn revise(&mut self, mush: &Mush, network: &Network) {
        let conducts = || network.links.iter().map(|link| link.conductance > 0.0);
        if self.conducts.iter().copied().eq(conducts()) {
            return;
        }
        self.conducts = conducts().collect();
        let sample = mush.tessellation();
        let open = network.links.iter().filter(|link| link.conductance > 0.0);
        let edges = open.map(|link| {
            (
                link.junctions[0] as usize,
                link.junctions[1] as usize,
                [0, 0],
            )
        });
        self.components = Components::new(sample.junctions().len(), edges);

        let labels = &self.components.labels;
        let straddling = (sample.channels().iter()).filter(|channel| {
            labels[channel.junctions()[0].index()] != labels[channel.junctions()[1].index()]
        });
        self.exposed = straddling.flat_map(|channel| channel.grains()).collect();
        self.exposed
            .extend(Wall::ALL.iter().flat_map(|&wall| sample.wall_grains(wall)));
        self.exposed.sort_unstable();
        self.exposed.dedup();
    }

    #[inline]
    pub fn of(&self, junction: usize) -> usize {
        self.components.labels[junction] as usize
    }

    /// By pocket: whether no pressure is stated on it.
    pub fn floating(&self, conditions: &Conditions) -> Vec<bool> {
        let mut floating = vec![true; self.components.roots.len()];
        let fed = conditions.feeders.iter().map(|feeder| feeder.index);
        for junction in conditions
            .liquid_pressures
            .iter()
            .map(|stated| stated.index)
            .chain(fed)
        {
            floating[self.of(junction)] = false;
        }
        floating
    }

    pub fn null_modes(
        &self,
        mush: &Mush,
        conditions: &Conditions,
        constraints: &Constraints,
        network: &Network,
    ) -> Vec<Mode> {
        let floating = self.floating(conditions);
        if !floating.contains(&true) {
            return Vec::new();
        }

        // What a unit rise of each floating level does to each unknown velocity.
        let mut pushes = vec![Sparse::new(); floating.len()];
        let mut by_pocket: Vec<(usize, Vector)> = Vec::new();
        for &grain in &self.exposed {
            by_pocket.clear();
            let sides = mush.tessellation().sides(grain).iter();
            for (id, face) in sides.filter_map(|side| side.channel()) {
                let (link, sign) = (&network.links[id.index()], [-1.0, 1.0][face]);
                for (&junction, coupling) in link.junctions.iter().zip(&link.coupling) {
                    let pocket = self.of(junction as usize);
                    match by_pocket.iter_mut().find(|(known, _)| *known == pocket) {
                        Some((_, push)) => *push += sign * coupling,
                        None => by_pocket.push((pocket, sign * coupling)),
                    }
                }
            }
            let cluster = mush.clusters().labels()[grain.index()] as usize;
            let free = constraints.freedoms(cluster);
            for (unknown, axis) in free.filter(|&(unknown, _)| !constraints.is_penalised(unknown)) {
                for (pocket, push) in by_pocket.iter().filter(|(pocket, _)| floating[*pocket]) {
                    *pushes[*pocket].entry(unknown).or_default() += push.dot(&axis);
                }
            }
        }
        let threshold = NO_PUSH * mush.tessellation().grain_size();
        dependent(
            pushes
                .into_iter()
                .enumerate()
                .filter(|&(pocket, _)| floating[pocket]),
            threshold,
        )
    }
}

/// Gaussian elimination: the combinations of these vectors that vanish.
fn dependent(vectors: impl Iterator<Item = (usize, Sparse)>, threshold: f64) -> Vec<Mode> {
    // Each pivot's position, vector and combination; and the pivot at each position.
    let mut pivots: Vec<(usize, Sparse, Sparse)> = Vec::new();
    let mut pivot_at = BTreeMap::<usize, usize>::new();
    let mut modes = Vec::new();
    for (lead, mut vector) in vectors {
        let mut weights = Sparse::from([(lead, 1.0)]);
        loop {
            vector.retain(|_, value| value.abs() > threshold);
            let Some(&earliest) = vector.keys().filter_map(|key| pivot_at.get(key)).min() else {
                break;
            };
            let (position, pivot, combination) = &pivots[earliest];
            let factor = vector[position] / pivot[position];
            subtract(&mut vector, factor, pivot);
            subtract(&mut weights, factor, combination);
            vector.remove(position);
        }
        if let Some((&position, _)) = vector.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
            pivot_at.insert(position, pivots.len());
            pivots.push((position, vector, weights));
        } else {
            weights.retain(|_, weight| weight.abs() > NO_PUSH);
            modes.push(Mode { lead, weights });
        }
    }
    modes
}

fn subtract(from: &mut Sparse, factor: f64, vector: &Sparse) {
    for (&key, value) in vector {
        *from.entry(key).or_default() -= factor * value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_pockets_on_either_side_of_one_grain_share_a_mode() {
        let pushes = [
            Sparse::from([(7, 2.0)]),
            Sparse::from([(3, 1.0), (7, 1.0)]),
            Sparse::from([(7, -1.0)]),
            Sparse::new(),
        ];
        let modes = dependent(pushes.into_iter().enumerate(), 1e-9);
        let weights: Vec<_> = modes.into_iter().map(|mode| mode.weights).collect();
        assert_eq!(
            weights,
            [Sparse::from([(0, 0.5), (2, 1.0)]), Sparse::from([(3, 1.0)])]
        );
    }
}
