//! Turns a balanced field into a [`Solution`].

use nalgebra::Matrix2;

use super::field::{Field, Residuals};
use super::network::Network;
use super::pockets::{Mode, Pockets};
use super::problem::Problem;
use super::reactions::{Reactions, inflows};
use super::solution::Volumes;
use super::{ChannelFlow, Dissipation, Solution};
use crate::boundary::Gauge;
use crate::mush::Mush;
use crate::space::Both;
use crate::{GrainId, Vector};

pub(super) struct Harvest<'a> {
    pub mush: &'a Mush,
    pub network: &'a Network,
    pub pockets: &'a Pockets,
    pub problem: &'a Problem,
    pub field: &'a mut Field,
}

impl Harvest<'_> {
    pub fn solution(mut self, residuals: Residuals) -> Solution {
        let undetermined = self.set_levels();
        let Self {
            mush,
            network,
            pockets,
            problem,
            ..
        } = self;
        let (field, conditions, sample) = (&*self.field, &problem.conditions, mush.tessellation());
        let known = |junction: usize| !undetermined[pockets.of(junction)];
        let reference = problem.loads.reference;

        let (mut mean_flux, mut shrinkage_power, mut gradient_power) = (Vector::zeros(), 0.0, 0.0);
        let links = network.links.iter().zip(sample.channels()).enumerate();
        let channels: Vec<ChannelFlow> = links
            .map(|(index, (link, channel))| {
                let (answer, drive, draw) = (
                    field.answer(network, problem, index),
                    field.drives[index],
                    network.draw(index),
                );
                let flow = ChannelFlow {
                    fluxes: answer.fluxes,
                    speeds: [drive.opening - draw.suction, drive.sliding],
                    forces: answer.viscous,
                    pressures: (link
                        .junctions
                        .iter()
                        .all(|&junction| known(junction as usize)))
                    .then(|| answer.pressures.both(|pressure| reference + pressure)),
                    drop: drive.drop,
                    // A parabola's mean is two thirds of its height.
                    bulge: -1.5 * answer.viscous[0] / link.length,
                    powers: [
                        link.conductance * drive.drop * drive.drop,
                        answer.viscous[0] * drive.opening,
                    ],
                };
                mean_flux += flow.flux() * (channel.ends()[1] - channel.ends()[0]);
                shrinkage_power +=
                    draw.suction * answer.viscous[0] - dot(draw.sinks, answer.pressures);
                gradient_power += problem
                    .loads
                    .rises
                    .get(index)
                    .map_or(0.0, |&rises| dot(rises, answer.fluxes));
                flow
            })
            .collect();
        shrinkage_power += problem
            .unfed
            .iter()
            .map(|&(junction, rate)| rate * field.pressures[junction])
            .sum::<f64>();
        let contact_forces: Vec<f64> = (0..network.touches.len())
            .map(|index| field.push(network, index))
            .collect();
        let dissipation = Dissipation {
            contact: contact_forces
                .iter()
                .zip(&field.partings)
                .fold(0.0, |sum, (push, parting)| sum - push * parting),
            ..channels.iter().map(ChannelFlow::dissipation).sum()
        };

        let reactions = Reactions::new(mush, problem, field);
        let (gauge, rate, area) = (
            conditions.gauge.unwrap_or_default(),
            conditions.rate(),
            sample.domain().area(),
        );
        let periodic = sample.domain().is_periodic().then(|| self.mean_stress());
        let lift = reference - conditions.ambient();
        let mean_stress = periodic.map(|stress| stress - lift * mush.cofactor());
        Solution {
            ambient: conditions.ambient(),
            pressures: field
                .pressures
                .iter()
                .enumerate()
                .map(|(junction, pressure)| known(junction).then_some(pressure + lift))
                .collect(),
            velocities: field.velocities.clone(),
            channels,
            contact_forces,
            residuals,
            dissipation,
            boundary_power: self.applied_power(&reactions)
                + gradient_power
                + periodic.map_or(0.0, |stress| area * stress.dot(&rate)),
            shrinkage_power,
            volumes: self.volumes(),
            gauge,
            reports_strain_y: conditions.reports_strain_y,
            is_pulled: conditions.platens.iter().any(|&(_, force)| force != 0.0),
            stress: mean_stress.map_or_else(
                || wall_stress(mush, gauge, &reactions),
                |stress| gauge.of_mean_stress(&stress),
            ),
            strain_rate: gauge.read(sample, &field.velocities, &rate),
            mean_strain_rate: rate,
            mean_stress,
            mean_flux: mean_flux / area,
            reactions,
        }
    }

    pub fn volumes(&self) -> Volumes {
        let (problem, area) = (self.problem, self.mush.tessellation().domain().area());
        let walls = problem
            .loads
            .segments
            .iter()
            .map(|segment| segment.outward.dot(&self.field.velocities[segment.grain]));
        Volumes {
            inflow: inflows(problem, self.field)
                .iter()
                .fold(0.0, |sum, stated| sum + stated.value),
            swept: walls.sum::<f64>() + area * self.mush.cofactor().dot(&problem.conditions.rate()),
            unfed: problem.unfed.iter().fold(0.0, |sum, unfed| sum + unfed.1),
        }
    }

    /// Puts the mean of each undetermined level at the ambient pressure, so that no reaction
    /// depends on where the pin was. Gives the pockets that stay undetermined.
    fn set_levels(&mut self) -> Vec<bool> {
        let problem = self.problem;
        let mut undetermined = problem.undetermined.clone();
        if problem.modes.is_empty() {
            return undetermined;
        }
        let sizes = self.pockets.components.sizes();
        let lift = problem.loads.reference - problem.conditions.ambient();
        let mut sums = vec![0.0; sizes.len()];
        for (junction, pressure) in self.field.pressures.iter().enumerate() {
            sums[self.pockets.of(junction)] += pressure + lift;
        }
        let mut rises = vec![0.0; sizes.len()];
        for Mode { weights, .. } in &problem.modes {
            let terms = weights
                .iter()
                .map(|(&pocket, weight)| (pocket, weight, sizes[pocket] as f64));
            let excess: f64 = terms
                .clone()
                .map(|(pocket, weight, size)| weight * (sums[pocket] + size * rises[pocket]))
                .sum();
            let norm: f64 = terms
                .clone()
                .map(|(_, weight, size)| weight * weight * size)
                .sum();
            terms.for_each(|(pocket, weight, _)| rises[pocket] -= weight * excess / norm);
        }
        self.raise(&rises);

        if let Some(direction) = problem.conditions.unloaded {
            // A rise of the whole cell's pressure lowers its stress by as much.
            let along = |stress: Matrix2<f64>| direction.dot(&(stress * direction));
            let main = problem.modes.iter().max_by_key(|mode| {
                mode.weights
                    .keys()
                    .map(|&pocket| sizes[pocket])
                    .sum::<usize>()
            });
            rises.fill(0.0);
            let weights = main.into_iter().flat_map(|mode| &mode.weights);
            weights
                .clone()
                .for_each(|(&pocket, &weight)| rises[pocket] = weight);
            let per_rise = along(self.stress_of(|index| {
                let link = &self.network.links[index];
                (0..2)
                    .map(|end| {
                        -rises[self.pockets.of(link.junctions[end] as usize)] * link.coupling[end]
                    })
                    .sum()
            }));
            if per_rise.abs() > 0.1 {
                let needed = -along(self.mean_stress() - lift * self.mush.cofactor()) / per_rise;
                rises.iter_mut().for_each(|rise| *rise *= needed);
                self.raise(&rises);
                weights.for_each(|(&pocket, _)| undetermined[pocket] = false);
            }
        }
        // Held grains bear the new levels.
        self.field.balance(self.mush, self.network, problem);
        undetermined
    }

    fn raise(&mut self, rises: &[f64]) {
        let rise = |junction: usize| rises[self.pockets.of(junction)];
        for (junction, pressure) in self.field.pressures.iter_mut().enumerate() {
            *pressure += rise(junction);
        }
        for (drive, link) in self.field.drives.iter_mut().zip(&self.network.links) {
            drive.drop += rise(link.junctions[0] as usize) - rise(link.junctions[1] as usize);
        }
    }

    /// Σ f ⊗ s / area, where s is the lattice vector between the two clusters that f joins.
    fn mean_stress(&self) -> Matrix2<f64> {
        let (network, area) = (self.network, self.mush.tessellation().domain().area());
        let contacts = network.touches.iter().enumerate().map(|(index, touch)| {
            let span = self.span(touch.contact.grains, touch.contact.shift);
            -self.field.push(network, index) / area * touch.contact.normal * span.transpose()
        });
        self.stress_of(|index| self.field.answer(network, self.problem, index).force)
            + contacts.sum::<Matrix2<f64>>()
    }

    fn stress_of(&self, force: impl Fn(usize) -> Vector) -> Matrix2<f64> {
        let sample = self.mush.tessellation();
        let spans = sample
            .channels()
            .iter()
            .map(|channel| self.span(channel.grains(), channel.shift()));
        let crossing = spans
            .enumerate()
            .filter(|(_, span)| *span != Vector::zeros());
        crossing
            .map(|(index, span)| force(index) * span.transpose())
            .sum::<Matrix2<f64>>()
            / sample.domain().area()
    }

    fn span(&self, grains: [GrainId; 2], shift: Vector) -> Vector {
        let [a, b] = grains.both(|grain| self.offset(grain.index()));
        shift + (a - b)
    }

    fn offset(&self, grain: usize) -> Vector {
        self.mush.lattice(self.mush.clusters().offset(grain))
    }

    /// The power of the loads, of the holds and of the liquid that enters.
    fn applied_power(&self, reactions: &Reactions) -> f64 {
        let rate = self.problem.conditions.rate();
        let power = |grain: usize, force: &Vector| {
            force.dot(&(self.field.velocities[grain] + rate * self.offset(grain)))
        };
        let loaded = self
            .problem
            .loads
            .forces
            .iter()
            .enumerate()
            .filter(|(_, force)| **force != Vector::zeros());
        let held = reactions.forces[..reactions.held]
            .iter()
            .map(|stated| (stated.index, &stated.value));
        let flows = reactions
            .inflows
            .iter()
            .map(|stated| stated.value * self.field.pressures[stated.index]);
        loaded
            .chain(held)
            .map(|(grain, force)| power(grain, force))
            .chain(flows)
            .sum()
    }
}

/// The force on the loaded wall's grains, over that wall's starting length.
fn wall_stress(mush: &Mush, gauge: Gauge, reactions: &Reactions) -> f64 {
    let (sample, (_, loaded, axis)) = (mush.tessellation(), gauge.walls());
    let on_wall = reactions
        .forces
        .iter()
        .filter(|stated| match stated.source.wall {
            Some(wall) => wall == loaded,
            None => sample
                .wall_grains(loaded)
                .binary_search(&GrainId::new(stated.index))
                .is_ok(),
        });
    on_wall.fold(0.0, |sum, stated| sum + stated.value[axis])
        / crate::boundary::wall_length(sample, loaded)
}

#[inline]
fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}
