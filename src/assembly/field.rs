//! Pressures and velocities, and how far they are from the balances.
//!
//! Each link keeps its own differences and adds every correction to them. A film of nanometres
//! resists 10¹⁰ times more than its neighbours, so the difference of two stored velocities would
//! not have the digits to give its force.

use std::mem::take;

use super::link::{Drive, Link};
use super::matrix::reset;
use super::network::Network;
use super::numbering::STATED;
use super::problem::Problem;
use crate::Vector;
use crate::mush::Mush;
use crate::space::Both;
use crate::threads::join_if;

/// What one link answers.
pub(super) struct Answer {
    pub pressures: [f64; 2],
    pub fluxes: [f64; 2],
    /// The viscous forces along n and t, N/m.
    pub viscous: [f64; 2],
    /// The whole force of grain b on the liquid, N/m.
    pub force: Vector,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Residuals {
    pub mass: f64,
    pub force: f64,
    /// The mass residual that the last digits of the pressures can cause.
    pub rounding: f64,
    /// The flux and the force to which the residuals are relative.
    pub scales: [f64; 2],
}

impl Residuals {
    /// The worse of the two. NaN counts as the worst.
    pub fn worst(self) -> f64 {
        if (self.mass + self.force).is_nan() {
            f64::INFINITY
        } else {
            self.mass.max(self.force)
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Field {
    /// By junction, from the reference pressure.
    pub(super) pressures: Vec<f64>,
    /// By grain.
    pub velocities: Vec<Vector>,
    pub drives: Vec<Drive>,
    /// By contact: the speed at which its grains part, m/s.
    pub partings: Vec<f64>,
    /// By feeder: the pressure across it, Pa.
    pub(super) heads: Vec<f64>,
    /// By junction: what flows in from outside, less what flows on into its channels, m²/s.
    pub(super) surplus: Vec<f64>,
    /// By cluster: the loads on it, less its force on the liquid, N/m.
    pub(super) unbalanced: Vec<Vector>,
    /// The right-hand side for the next correction.
    pub(super) rhs: Vec<f64>,
    /// The largest flux of a link while every unknown is zero, m²/s. `None` until it is summed.
    imposed: Option<f64>,
    changes: Vec<Vector>,
}

impl Field {
    /// Sets every unknown to zero, and `rhs` to the loads.
    pub(super) fn restart(&mut self, mush: &Mush, network: &Network, problem: &Problem) {
        let (conditions, reference) = (&problem.conditions, problem.loads.reference);
        reset(&mut self.pressures, problem.loads.inflows.len(), 0.0);
        for stated in &conditions.liquid_pressures {
            self.pressures[stated.index] = stated.value - reference;
        }
        self.velocities.clone_from(&problem.constraints.velocities);
        let channels = mush.tessellation().channels();
        self.drives.clear();
        self.drives
            .extend(network.links.iter().enumerate().map(|(index, link)| {
                let motion = problem.stated_motion(link.grains, || channels[index].shift());
                let [i, j] = end_pressures(&self.pressures, problem, index, link);
                Drive {
                    opening: link.normal.dot(&motion) + network.draw(index).suction,
                    sliding: link.normal.perp(&motion),
                    drop: i - j,
                }
            }));
        self.partings.clear();
        self.partings.extend(network.touches.iter().map(|touch| {
            let grains = touch.contact.grains.both(|id| id.index() as u32);
            touch
                .contact
                .normal
                .dot(&problem.stated_motion(grains, || touch.contact.shift))
        }));
        self.heads.clear();
        let heads = conditions
            .feeders
            .iter()
            .map(|feeder| feeder.value.0 - reference - self.pressures[feeder.index]);
        self.heads.extend(heads);
        self.imposed = None;
        self.balance(mush, network, problem);
    }

    /// Adds a solution of the linear system.
    pub(super) fn correct(
        &mut self,
        mush: &Mush,
        network: &Network,
        problem: &Problem,
        change: &[f64],
    ) {
        let (constraints, labels) = (&problem.constraints, mush.clusters().labels());
        let rise = |junction: usize| {
            change
                .get(constraints.numbering.pressures[junction] as usize)
                .copied()
                .unwrap_or(0.0)
        };
        for (junction, pressure) in self.pressures.iter_mut().enumerate() {
            *pressure += rise(junction);
        }
        self.changes.clear();
        self.changes.extend(labels.iter().map(|&cluster| {
            constraints
                .freedoms(cluster as usize)
                .map(|(unknown, axis)| change[unknown] * axis)
                .sum::<Vector>()
        }));
        for (velocity, change) in self.velocities.iter_mut().zip(&self.changes) {
            *velocity += change;
        }
        for (drive, link) in self.drives.iter_mut().zip(&network.links) {
            let motion =
                self.changes[link.grains[1] as usize] - self.changes[link.grains[0] as usize];
            drive.opening += link.normal.dot(&motion);
            drive.sliding += link.normal.perp(&motion);
            drive.drop += rise(link.junctions[0] as usize) - rise(link.junctions[1] as usize);
        }
        for (parting, touch) in self.partings.iter_mut().zip(&network.touches) {
            let [a, b] = touch.contact.grains.both(|id| self.changes[id.index()]);
            *parting += touch.contact.normal.dot(&(b - a));
        }
        for (head, feeder) in self.heads.iter_mut().zip(&problem.conditions.feeders) {
            *head -= rise(feeder.index);
        }
    }

    #[inline]
    pub(super) fn answer(&self, network: &Network, problem: &Problem, index: usize) -> Answer {
        let (link, drive) = (&network.links[index], self.drives[index]);
        let pressures = end_pressures(&self.pressures, problem, index, link);
        Answer {
            pressures,
            fluxes: drive.fluxes(link, network.draw(index)),
            viscous: drive.viscous(link),
            force: drive.force(link, pressures),
        }
    }

    /// The force with which a contact's grains push each other apart, N/m.
    pub(super) fn push(&self, network: &Network, index: usize) -> f64 {
        let touch = &network.touches[index];
        -(touch.resistance * self.partings[index] + touch.preload)
    }

    /// Sums the fluxes at each junction and the forces on each cluster, and sets `rhs`. Gives
    /// the largest imbalances, relative to the largest flux and the largest force.
    pub(super) fn balance(
        &mut self,
        mush: &Mush,
        network: &Network,
        problem: &Problem,
    ) -> Residuals {
        let constraints = &problem.constraints;
        let (mut surplus, mut unbalanced) = (take(&mut self.surplus), take(&mut self.unbalanced));
        let ([flux, gross], [force, resistance]) = join_if(
            network.is_large(),
            || self.sum_fluxes(network, problem, &mut surplus),
            || self.sum_forces(mush, network, problem, &mut unbalanced),
        );
        (self.surplus, self.unbalanced) = (surplus, unbalanced);
        self.gather_rhs(problem);
        if self.imposed.is_some() {
            // A penalised row holds its reaction, which the first solve has already met.
            for &unknown in &constraints.penalised {
                self.rhs[unknown as usize] = 0.0;
            }
        }
        let imposed = *self.imposed.get_or_insert(flux);

        // Where nothing flows or nothing is loaded, round-off is judged against what does act.
        let size = mush.tessellation().grain_size();
        let speed = largest(
            self.velocities
                .iter()
                .map(|velocity| velocity.x.abs() + velocity.y.abs()),
        );
        let pressure = largest(self.pressures.iter().copied());
        // The round-off of a vast pressure must not excuse a flux that the conditions call for.
        let noise = (f64::EPSILON * gross).min(if imposed > 0.0 { imposed } else { f64::MAX });
        let flux = 0.5 * flux + 1e-6 * size * speed + noise;
        let force = force + 1e-6 * size * pressure + f64::EPSILON * resistance * speed;
        let rounding = 1e3 * f64::EPSILON * gross / flux;
        let mut residuals = Residuals {
            rounding,
            scales: [flux, force],
            ..Residuals::default()
        };
        for (unknown, &value) in self.rhs.iter().enumerate() {
            let (worst, scale) = if unknown < constraints.numbering.pressure_count {
                (&mut residuals.mass, flux)
            } else {
                (&mut residuals.force, force)
            };
            let within = value.abs() <= *worst * scale;
            if !within && !worst.is_nan() {
                *worst = value.abs() / scale;
            }
        }
        residuals
    }

    /// Gives the largest flux of a link, and the largest that the pressure at one end would drive.
    fn sum_fluxes(&self, network: &Network, problem: &Problem, surplus: &mut Vec<f64>) -> [f64; 2] {
        surplus.clone_from(&problem.loads.inflows);
        for (head, feeder) in self.heads.iter().zip(&problem.conditions.feeders) {
            surplus[feeder.index] += feeder.value.1 * head;
        }
        let (mut flux, mut gross) = (0.0, 0.0);
        for (index, (link, drive)) in network.links.iter().zip(&self.drives).enumerate() {
            let fluxes = drive.fluxes(link, network.draw(index));
            surplus[link.junctions[0] as usize] -= fluxes[0];
            surplus[link.junctions[1] as usize] -= fluxes[1];
            raise(&mut flux, fluxes[0].abs() + fluxes[1].abs());
            let [i, j] = link
                .junctions
                .both(|end| self.pressures[end as usize].abs());
            raise(&mut gross, link.conductance * (i + j));
        }
        [flux, gross]
    }

    /// Gives the largest force of a link or a contact, and the largest resistance.
    fn sum_forces(
        &self,
        mush: &Mush,
        network: &Network,
        problem: &Problem,
        unbalanced: &mut Vec<Vector>,
    ) -> [f64; 2] {
        let labels = mush.clusters().labels();
        reset(unbalanced, problem.constraints.axes.len(), Vector::zeros());
        for (&cluster, force) in labels.iter().zip(&problem.loads.forces) {
            unbalanced[cluster as usize] += force;
        }
        let (mut force, mut resistance) = (0.0, 0.0);
        let mut exert = |grains: [usize; 2], force_of_b: Vector| {
            let [a, b] = grains.both(|grain| labels[grain] as usize);
            if a != b {
                unbalanced[a] += force_of_b;
                unbalanced[b] -= force_of_b;
            }
            raise(&mut force, force_of_b.x.abs() + force_of_b.y.abs());
        };
        for (index, (link, drive)) in network.links.iter().zip(&self.drives).enumerate() {
            let pressures = end_pressures(&self.pressures, problem, index, link);
            exert(
                link.grains.both(|grain| grain as usize),
                drive.force(link, pressures),
            );
            raise(&mut resistance, link.squeeze + link.shear);
        }
        for (index, touch) in network.touches.iter().enumerate() {
            let push = self.push(network, index) * touch.contact.normal;
            exert(touch.contact.grains.both(|id| id.index()), -push);
        }
        [force, resistance]
    }

    fn gather_rhs(&mut self, problem: &Problem) {
        let (constraints, numbering) = (&problem.constraints, &problem.constraints.numbering);
        reset(&mut self.rhs, numbering.first_platen, 0.0);
        self.rhs
            .extend(problem.conditions.platens.iter().map(|&(_, force)| force));
        for (&unknown, surplus) in numbering.pressures.iter().zip(&self.surplus) {
            if unknown != STATED {
                self.rhs[unknown as usize] = -surplus;
            }
        }
        for (cluster, force) in self.unbalanced.iter().enumerate() {
            for (unknown, axis) in constraints.freedoms(cluster) {
                self.rhs[unknown] += axis.dot(force);
            }
        }
    }
}

#[inline]
fn end_pressures(pressures: &[f64], problem: &Problem, index: usize, link: &Link) -> [f64; 2] {
    let ends = link.junctions.both(|junction| pressures[junction as usize]);
    problem
        .loads
        .rises
        .get(index)
        .map_or(ends, |rises| [ends[0] + rises[0], ends[1] + rises[1]])
}

#[inline]
fn raise(largest: &mut f64, value: f64) {
    if value > *largest {
        *largest = value;
    }
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    let mut found = 0.0;
    values.for_each(|value| raise(&mut found, value.abs()));
    found
}
