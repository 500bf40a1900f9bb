//! Fills the lower triangle of the symmetric quasi-definite matrix
//!
//! ```text
//! | −Kpp  −G  |        the pressure rows are negated
//! | −Gᵀ   Kvv |
//! ```

use nalgebra_sparse::pattern::SparsityPattern;

use super::network::Network;
use super::numbering::STATED;
use super::pattern::Slots;
use super::problem::Problem;
use crate::Vector;
use crate::mush::Mush;
use crate::space::Both;

/// The penalty, relative to the largest diagonal entry of its kind.
const PENALTY: f64 = 1e15;

#[derive(Debug, Default)]
pub(super) struct Matrix {
    pub slots: Slots,
    /// The entries, and one more that takes what has no place.
    values: Vec<f64>,
    /// The diagonal entries that a pin or a penalty changed, as they were before.
    pub unpinned: Vec<(usize, f64)>,
    /// By junction: the sum of its conductances.
    conductances: Vec<f64>,
    /// By cluster: its own block, as (00, 01, 11) along its axes.
    blocks: Vec<[f64; 3]>,
}

/// A resistance between two bodies, in the frame (n, t).
struct Resistance {
    normal: Vector,
    squeeze: f64,
    shear: f64,
    cross: f64,
}

impl Matrix {
    pub fn values(&self) -> &[f64] {
        self.values.split_last().map_or(&[], |(_, values)| values)
    }

    pub fn fill(
        &mut self,
        mush: &Mush,
        network: &Network,
        problem: &Problem,
        pattern: &SparsityPattern,
    ) {
        let (numbering, axes) = (&problem.constraints.numbering, &problem.constraints.axes);
        reset(&mut self.values, pattern.nnz() + 1, 0.0);
        reset(&mut self.conductances, numbering.pressures.len(), 0.0);
        reset(&mut self.blocks, numbering.velocities.len(), [0.0; 3]);
        let labels = mush.clusters().labels();

        for (index, link) in network.links.iter().enumerate() {
            let slots = self.slots.links[index];
            let [i, j] = link.junctions.both(|junction| junction as usize);
            if i != j {
                self.values[slots[0] as usize] += link.conductance;
                self.conductances[i] += link.conductance;
                self.conductances[j] += link.conductance;
            }
            let [a, b] = link.grains.both(|grain| labels[grain as usize] as usize);
            if a == b {
                continue;
            }
            let along = [axes[a][0], axes[a][1], -axes[b][0], -axes[b][1]];
            for (end, coupling) in link.coupling.iter().enumerate() {
                for (k, axis) in along.iter().enumerate() {
                    self.values[slots[1 + 4 * end + k] as usize] += coupling.dot(axis);
                }
            }
            let (normal, squeeze, shear, cross) =
                (link.normal, link.squeeze, link.shear, link.cross);
            let between = [slots[9], slots[10], slots[11], slots[12]];
            self.resist(
                problem,
                [a, b],
                between,
                &Resistance {
                    normal,
                    squeeze,
                    shear,
                    cross,
                },
            );
        }
        for (index, touch) in network.touches.iter().enumerate() {
            let [a, b] = touch
                .contact
                .grains
                .both(|grain| labels[grain.index()] as usize);
            if a != b {
                let resistance = Resistance {
                    normal: touch.contact.normal,
                    squeeze: touch.resistance,
                    shear: 0.0,
                    cross: 0.0,
                };
                self.resist(problem, [a, b], self.slots.touches[index], &resistance);
            }
        }
        for feeder in &problem.conditions.feeders {
            self.conductances[feeder.index] += feeder.value.1;
        }

        let diagonal = |unknown: u32| {
            if unknown == STATED {
                pattern.nnz()
            } else {
                pattern.major_offsets()[unknown as usize]
            }
        };
        for (&unknown, conductance) in numbering.pressures.iter().zip(&self.conductances) {
            self.values[diagonal(unknown)] -= conductance;
        }
        for ((unknowns, block), &slot) in numbering
            .velocities
            .iter()
            .zip(&self.blocks)
            .zip(&self.slots.bodies)
        {
            self.values[diagonal(unknowns[0])] += block[0];
            self.values[slot as usize] += block[1];
            self.values[diagonal(unknowns[1])] += block[2];
        }
        self.add_springs(mush, problem, pattern);
    }

    #[inline(always)]
    fn resist(
        &mut self,
        problem: &Problem,
        clusters: [usize; 2],
        slots: [u32; 4],
        resistance: &Resistance,
    ) {
        let Resistance {
            normal,
            squeeze,
            shear,
            cross,
        } = *resistance;
        // Each axis in the frame (n, t), and the force that a unit speed along it takes.
        let local = clusters.both(|cluster| {
            problem.constraints.axes[cluster]
                .both(|axis| Vector::new(normal.dot(&axis), normal.perp(&axis)))
        });
        let forces = local.both(|axes| {
            axes.both(|v| Vector::new(squeeze * v.x + cross * v.y, cross * v.x + shear * v.y))
        });
        for (side, cluster) in clusters.into_iter().enumerate() {
            let block = &mut self.blocks[cluster];
            block[0] += local[side][0].dot(&forces[side][0]);
            block[1] += local[side][0].dot(&forces[side][1]);
            block[2] += local[side][1].dot(&forces[side][1]);
        }
        let [a, b] = clusters.both(|cluster| problem.constraints.numbering.velocities[cluster]);
        for (index, slot) in slots.into_iter().enumerate() {
            let (k, l) = (index / 2, index % 2);
            // On one platen, the entry and its mirror image both fall on the diagonal.
            let times = if a[k] == b[l] { 2.0 } else { 1.0 };
            self.values[slot as usize] -= times * local[0][k].dot(&forces[1][l]);
        }
    }

    fn add_springs(&mut self, mush: &Mush, problem: &Problem, pattern: &SparsityPattern) {
        let (numbering, offsets) = (&problem.constraints.numbering, pattern.major_offsets());
        let viscosity = mush.alloy().viscosity();
        // What stands in for an empty diagonal, with the sign of its kind.
        let least = [
            -1e-6 * mush.tessellation().grain_size().powi(2) / viscosity,
            viscosity,
        ];
        let kind = |unknown: usize| usize::from(unknown >= numbering.pressure_count);
        self.unpinned.clear();
        for &unknown in &problem.pins {
            let entry = &mut self.values[offsets[unknown]];
            self.unpinned.push((offsets[unknown], *entry));
            *entry = if *entry == 0.0 {
                least[kind(unknown)]
            } else {
                2.0 * *entry
            };
        }
        if problem.constraints.penalised.is_empty() {
            return;
        }
        let mut largest = least;
        for unknown in 0..numbering.count {
            let (entry, largest) = (self.values[offsets[unknown]], &mut largest[kind(unknown)]);
            if entry.abs() > largest.abs() {
                *largest = entry;
            }
        }
        for unknown in problem
            .constraints
            .penalised
            .iter()
            .map(|&unknown| unknown as usize)
        {
            self.unpinned
                .push((offsets[unknown], self.values[offsets[unknown]]));
            self.values[offsets[unknown]] += PENALTY * largest[kind(unknown)];
        }
    }
}

/// Makes `length` copies of `value`, in the room that is there.
pub(super) fn reset<T: Clone>(values: &mut Vec<T>, length: usize, value: T) {
    values.clear();
    values.resize(length, value);
}
