//! Which pressures and velocities are unknown, and the stated values of the others.

use super::frame::Frame;
use super::{Enforcement, Lock};
use crate::boundary::{Conditions, Hold, Stated};
use crate::mush::Mush;
use crate::{GrainId, Vector};

/// Marks a value that is stated, and so is no unknown.
pub(super) const STATED: u32 = u32::MAX;

/// The index of each unknown: pressures, then velocities, then platens.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Numbering {
    /// By junction.
    pub pressures: Vec<u32>,
    /// By cluster, along its two axes.
    pub velocities: Vec<[u32; 2]>,
    pub pressure_count: usize,
    pub first_platen: usize,
    pub count: usize,
}

/// The numbering, and the state from which the unknowns are counted.
#[derive(Debug)]
pub(super) struct Constraints {
    pub numbering: Numbering,
    /// By cluster.
    pub axes: Vec<[Vector; 2]>,
    /// By grain: the velocity while every unknown is zero.
    pub velocities: Vec<Vector>,
    /// Stated values that keep their unknown, under the penalty method.
    pub penalised: Vec<u32>,
    /// The holds, sorted by cluster.
    pub holds: Vec<Stated<Hold>>,
}

impl Constraints {
    pub fn new(
        mush: &Mush,
        conditions: &Conditions,
        enforcement: Enforcement,
    ) -> Result<Self, Lock> {
        let (clusters, rate) = (mush.clusters(), conditions.rate());
        for &(_, cells) in clusters.wraps() {
            let shift = mush.lattice(cells);
            if (rate * shift).norm() > 1e-12 * rate.norm() * shift.norm() {
                return Err(Lock::Wrapped { shift });
            }
        }
        // In a periodic cell, a grain lags its cluster by the mean flow across its offset.
        let lag = |grain: usize| match clusters.offset(grain) {
            [0, 0] => Vector::zeros(),
            cells => rate * mush.lattice(cells),
        };
        let cluster_of = |stated: &Stated<Hold>| clusters.labels()[stated.index] as usize;
        let mut holds = conditions.holds.clone();
        holds.sort_by_key(cluster_of);
        let mut frames = Vec::new();
        for group in holds.chunk_by(|a, b| cluster_of(a) == cluster_of(b)) {
            let mut frame = Frame::default();
            for &Stated { index, value, .. } in group {
                let speed = value.speed + lag(index).dot(&value.direction);
                if !frame.add(Hold { speed, ..value }) {
                    return Err(Lock::Bridged {
                        grain: GrainId::new(index),
                    });
                }
            }
            frames.push((cluster_of(&group[0]), frame));
        }

        let mut counter = Counter {
            next: 0,
            penalised: Vec::new(),
            enforcement,
        };
        let mut pressures = vec![0; mush.tessellation().junctions().len()];
        for stated in &conditions.liquid_pressures {
            pressures[stated.index] = STATED;
        }
        for unknown in &mut pressures {
            *unknown = counter.take(*unknown == STATED);
        }
        let pressure_count = counter.next as usize;

        let mut axes = vec![Frame::default().axes(); clusters.count()];
        let mut stated = vec![Vector::zeros(); clusters.count()];
        let mut velocities = Vec::with_capacity(clusters.count());
        let (mut frames, mut ties) = (frames.into_iter().peekable(), Vec::new());
        for cluster in 0..clusters.count() {
            let Some((_, frame)) = frames.next_if(|(held, _)| *held == cluster) else {
                velocities.push([counter.take(false), counter.take(false)]);
                continue;
            };
            (axes[cluster], stated[cluster]) = (frame.axes(), frame.velocity());
            velocities.push([0, 1].map(|k| match frame.holds[k] {
                Some(Hold {
                    platen: Some(platen),
                    ..
                }) => {
                    ties.push((cluster, k, platen));
                    STATED
                }
                hold => counter.take(hold.is_some()),
            }));
        }
        let first_platen = counter.next as usize;
        for (cluster, k, platen) in ties {
            velocities[cluster][k] = (first_platen + platen) as u32;
        }

        let labels = clusters.labels().iter().enumerate();
        Ok(Self {
            numbering: Numbering {
                pressures,
                velocities,
                pressure_count,
                first_platen,
                count: first_platen + conditions.platens.len(),
            },
            axes,
            velocities: labels
                .map(|(grain, &cluster)| stated[cluster as usize] - lag(grain))
                .collect(),
            penalised: counter.penalised,
            holds,
        })
    }

    /// The unknowns of a cluster that can move, each with its axis.
    #[inline]
    pub fn freedoms(&self, cluster: usize) -> impl Iterator<Item = (usize, Vector)> + use<> {
        let pairs = self.numbering.velocities[cluster]
            .into_iter()
            .zip(self.axes[cluster]);
        pairs
            .filter(|&(unknown, _)| unknown != STATED)
            .map(|(unknown, axis)| (unknown as usize, axis))
    }

    pub fn is_penalised(&self, unknown: usize) -> bool {
        self.penalised.binary_search(&(unknown as u32)).is_ok()
    }
}

struct Counter {
    next: u32,
    penalised: Vec<u32>,
    enforcement: Enforcement,
}

impl Counter {
    #[inline]
    fn take(&mut self, stated: bool) -> u32 {
        if stated {
            if self.enforcement == Enforcement::Elimination {
                return STATED;
            }
            self.penalised.push(self.next);
        }
        self.next += 1;
        self.next - 1
    }
}
