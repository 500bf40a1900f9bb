//! What each statement does to the sample: its force, and the liquid that it lets in.

use nalgebra::Matrix2;

use super::field::Field;
use super::problem::Problem;
use crate::Vector;
use crate::boundary::{Source, Stated};
use crate::mush::Mush;

/// What the surroundings apply through some conditions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reaction {
    /// The force on the grains, on top of the ambient pressure, in N/m.
    pub force: Vector,
    /// The liquid that enters, relative to the solid, in m²/s.
    pub inflow: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Reactions {
    pub names: Vec<String>,
    /// On grains. The first `held` are the reactions of holds.
    pub forces: Vec<Stated<Vector>>,
    pub held: usize,
    /// At junctions.
    pub inflows: Vec<Stated<f64>>,
}

impl Reactions {
    pub fn new(mush: &Mush, problem: &Problem, field: &Field) -> Self {
        let mut forces = hold_forces(mush, problem, field);
        let held = forces.len();
        forces.extend(&problem.conditions.forces);
        forces.extend(problem.loads.segments.iter().filter_map(|segment| {
            let (pressure, source) = segment.excess?;
            Some(Stated {
                index: segment.grain,
                source,
                value: -pressure * segment.outward,
            })
        }));
        Self {
            names: problem.conditions.names.clone(),
            forces,
            held,
            inflows: inflows(problem, field),
        }
    }

    pub fn sum(&self, chosen: impl Fn(Source) -> bool) -> Reaction {
        Reaction {
            force: self
                .forces
                .iter()
                .filter(|stated| chosen(stated.source))
                .map(|stated| stated.value)
                .sum(),
            inflow: self
                .inflows
                .iter()
                .filter(|stated| chosen(stated.source))
                .map(|stated| stated.value)
                .sum(),
        }
    }
}

/// A rigid cluster with more holds than it needs could share its load in any way. This takes the
/// least-squares share.
fn hold_forces(mush: &Mush, problem: &Problem, field: &Field) -> Vec<Stated<Vector>> {
    let cluster_of = |grain: usize| mush.clusters().labels()[grain] as usize;
    let mut forces = Vec::with_capacity(problem.constraints.holds.len());
    for holds in problem
        .constraints
        .holds
        .chunk_by(|a, b| cluster_of(a.index) == cluster_of(b.index))
    {
        let needed = -field.unbalanced[cluster_of(holds[0].index)];
        let directions = holds.iter().map(|stated| stated.value.direction);
        let spread: Matrix2<f64> = directions
            .map(|direction| direction * direction.transpose())
            .sum();
        let crossing = spread.determinant() > 1e-14 * spread.trace().powi(2);
        let inverse = crossing.then(|| spread.try_inverse()).flatten();
        let each = inverse.map_or(needed / spread.trace(), |inverse| inverse * needed);
        forces.extend(holds.iter().map(
            |&Stated {
                 index,
                 source,
                 value,
             }| Stated {
                index,
                source,
                value: value.direction.dot(&each) * value.direction,
            },
        ));
    }
    forces
}

/// What enters at each junction on which something is stated.
pub(super) fn inflows(problem: &Problem, field: &Field) -> Vec<Stated<f64>> {
    let conditions = &problem.conditions;
    let mut inflows = conditions.liquid_pressures.clone();
    inflows.sort_by_key(|stated| stated.index);
    for group in inflows.chunk_by_mut(|a, b| a.index == b.index) {
        let each = -field.surplus[group[0].index] / group.len() as f64;
        group.iter_mut().for_each(|stated| stated.value = each);
    }
    inflows.extend(&conditions.fluxes);
    let feeders = conditions.feeders.iter().zip(&field.heads);
    inflows.extend(feeders.map(
        |(
            &Stated {
                index,
                source,
                value,
            },
            head,
        )| Stated {
            index,
            source,
            value: value.1 * head,
        },
    ));
    inflows
}
