//! Liquid whose pressure no equation determines, found by structure.
//!
//! A pocket is a set of junctions joined by conduits that conduct. If no pressure is stated on it,
//! its level is fixed only by the grains that it can push. Levels, or combinations of levels,
//! that push nothing are null modes of the matrix.

use std::collections::BTreeMap;

use super::Network;
use super::constraints::Constraints;
use crate::boundary::Statements;
use crate::components::Components;
use crate::space::Spatial;

/// A push per unit pressure is round-off below this share of a typical face.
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

/// Kept until a conduit starts or stops conducting.
#[derive(Debug, Default)]
pub(super) struct Pockets {
    conducts: Vec<bool>,
    pub components: Components,
    /// The grains that one pocket does not wholly surround, each with its links and its side of
    /// them. Sorted. No other grain feels a level.
    exposed: Vec<[u32; 3]>,
}

impl Pockets {
    pub fn revise<V: Spatial>(&mut self, network: &Network<V>) {
        let conducts = || network.conduits.iter().map(|it| it.conductance != 0.0);
        if !self.components.roots.is_empty() && self.conducts.iter().copied().eq(conducts()) {
            return;
        }
        self.conducts = conducts().collect();
        let open = network.conduits.iter().filter(|it| it.conductance != 0.0);
        let edges = open.map(|it| (it.ends[0] as usize, it.ends[1] as usize, [0; 3]));
        self.components = Components::new(network.junctions.len(), edges);

        let mut is_exposed = vec![false; network.grains.len()];
        (network.wall_faces.iter()).for_each(|face| is_exposed[face.grain] = true);
        let films = &network.links[..network.films];
        for link in films {
            let mut pairs = network.corners[link.corners()].windows(2);
            if pairs.any(|pair| self.of(pair[0].junction) != self.of(pair[1].junction)) {
                (link.grains.iter()).for_each(|&grain| is_exposed[grain as usize] = true);
            }
        }
        self.exposed.clear();
        for (link, index) in films.iter().zip(0..) {
            for side in (0..2).filter(|&side| is_exposed[link.grains[side] as usize]) {
                self.exposed.push([link.grains[side], index, side as u32]);
            }
        }
        self.exposed.sort_by_key(|side| side[0]);
    }

    /// The pocket of a junction.
    #[inline]
    pub fn of(&self, junction: u32) -> usize {
        self.components.labels[junction as usize] as usize
    }

    /// By pocket: whether no pressure is stated on it.
    pub fn floating<V: Spatial>(&self, stated: &Statements<V>) -> Vec<bool> {
        let mut floating = vec![true; self.components.roots.len()];
        let held = stated.liquid_pressures.iter().map(|it| it.index);
        for junction in held.chain(stated.feeders.iter().map(|it| it.index)) {
            floating[self.of(junction as u32)] = false;
        }
        floating
    }

    pub fn null_modes<V: Spatial>(
        &self,
        network: &Network<V>,
        floating: &[bool],
        constraints: &Constraints<V>,
    ) -> Vec<Mode> {
        if !floating.contains(&true) {
            return Vec::new();
        }
        // What a unit rise of each floating level does to each unknown velocity.
        let mut pushes = vec![Sparse::new(); floating.len()];
        let mut by_pocket: Vec<(usize, V)> = Vec::new();
        for sides in self.exposed.chunk_by(|a, b| a[0] == b[0]) {
            by_pocket.clear();
            for &[_, link, side] in sides {
                for corner in &network.corners[network.links[link as usize].corners()] {
                    let pocket = self.of(corner.junction);
                    let push = corner.coupling * [-1.0, 1.0][side as usize];
                    match by_pocket.iter_mut().find(|(known, _)| *known == pocket) {
                        Some((_, sum)) => *sum += push,
                        None => by_pocket.push((pocket, push)),
                    }
                }
            }
            let unknowns = constraints.unknowns(network.cluster_of(sides[0][0] as usize));
            for (row, axis) in unknowns.filter(|&(row, _)| constraints.is_free(row as u32)) {
                for (pocket, push) in by_pocket.iter().filter(|(pocket, _)| floating[*pocket]) {
                    *pushes[*pocket].entry(row).or_default() += push.dot(&axis);
                }
            }
        }
        let pushes = (pushes.into_iter().enumerate()).filter(|&(pocket, _)| floating[pocket]);
        dependent(pushes, NO_PUSH * network.face_area())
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
