//! What both steppers share: the start of a step, and the move that ends it.

use std::borrow::Cow;

use super::Stepper;
use super::state::{Gap, Model, State};
use crate::Result;
use crate::assembly::{Assembler, Iterate, Lock, Span, Task, Velocities, Volumes};
use crate::mush::{ChannelState, Contact, Mush, Shrinkage};

/// How far one step may press a contact past its gap, in grain sizes.
pub(super) const CRUSH: f64 = 0.002;

/// One step of the grains and the fronts.
#[derive(Debug)]
pub(super) struct Motion {
    pub velocities: Velocities,
    /// By channel: the mean Vn and Vt, m/s.
    pub speeds: Vec<[f64; 2]>,
    pub volumes: Volumes,
    /// The rate at which solid formed, m²/s.
    pub solid: f64,
}

/// How a stepper's try ended.
pub(super) enum Attempt {
    Moved(Box<(Mush, Motion)>),
    /// Only this share of the step is likely to work.
    Shorten(f64),
    Locked(Lock),
}

/// A step that is being worked out.
pub(super) struct Step<'a> {
    pub start: &'a State,
    pub time: f64,
    /// The grains of the start, with the fronts of the end.
    frozen: Mush,
    pub shrinkage: Vec<Shrinkage>,
    /// By channel: the width that motion has to work with, m; 0 unless the film bears.
    pub gaps: Vec<f64>,
}

impl<'a> Step<'a> {
    pub fn new(model: &Model, start: &'a State, time: f64) -> Self {
        let (mut frozen, mut shrinkage) = (start.mush.clone(), Vec::new());
        let width = |film: &Gap| {
            if film.state == ChannelState::Bearing {
                film.width()
            } else {
                0.0
            }
        };
        let mut gaps: Vec<f64> = start.films.iter().map(width).collect();
        if model.cooling {
            frozen.freeze(time);
            shrinkage = start.mush.shrinkage_until(&frozen, time);
            // Half of the freezing comes before the motion and half after, which is second order.
            let taken = 0.5 * (1.0 + frozen.alloy().shrinkage()) * time;
            gaps.iter_mut()
                .zip(&shrinkage)
                .for_each(|(gap, shrinkage)| *gap -= taken * shrinkage.growth);
        }
        Self {
            start,
            time,
            frozen,
            shrinkage,
            gaps,
        }
    }

    /// Finds the velocities of the step, and moves the grains at them.
    pub fn attempt(&self, model: &mut Model, stepper: Stepper) -> Result<Attempt> {
        let implicit = stepper == Stepper::Implicit;
        // In cooling even an Euler step is solved: the ledger needs its mean rate of freezing.
        if !implicit && !model.cooling {
            return Ok(self.coast());
        }
        let start = self.start;
        let mut halfway = Cow::Borrowed(&start.mush);
        if implicit && model.cooling {
            halfway.to_mut().freeze(0.5 * self.time);
        }
        let task = Task {
            mush: &start.mush,
            boundary: &model.boundary,
            time: start.time,
            shrinkage: &self.shrinkage,
            guess: Some(&start.solution.motion()),
            span: implicit.then(|| Span {
                duration: self.time,
                halfway: &halfway,
                gaps: &self.gaps,
                flows: start.solution.channels(),
            }),
        };
        match model.assembler.iterate(task)? {
            Err(lock) => Ok(Attempt::Locked(lock)),
            Ok(iterate) if iterate.converged => self.finish(&mut model.assembler, &iterate),
            Ok(_) => Ok(Attempt::Shorten(
                self.share_before_crossing(&model.assembler)
                    .unwrap_or(0.5)
                    .min(0.5),
            )),
        }
    }

    /// The share of the step that crosses no film and crushes no contact, if not all of it.
    ///
    /// Each film counts by the work done on it, which is exact for a chain that jams.
    fn share_before_crossing(&self, assembler: &Assembler) -> Option<f64> {
        let (network, field) = (&assembler.network, &assembler.field);
        let (mut allowed, mut asked) = (0.0, 0.0);
        let mut count = |gap: f64, closing: f64, force: f64| {
            let weight = force.abs().max(1e-200);
            (allowed, asked) = (allowed + weight * gap, asked + weight * closing);
        };
        let closed = 0.5 * self.frozen.coalescence_distance();
        for ((&gap, drive), link) in self.gaps.iter().zip(&field.drives).zip(&network.links) {
            if gap > 0.0 && gap + drive.opening * self.time <= 0.0 {
                count(
                    gap - closed.min(0.5 * gap),
                    -drive.opening * self.time,
                    link.squeeze * drive.opening + link.preload,
                );
            }
        }
        let crush = CRUSH * self.frozen.tessellation().grain_size();
        for (touch, parting) in network.touches.iter().zip(&field.partings) {
            if touch.gap + crush + parting * self.time <= 0.0 {
                count(
                    touch.gap + 0.5 * crush,
                    -parting * self.time,
                    touch.resistance * parting + touch.preload,
                );
            }
        }
        (asked > 0.0).then(|| allowed / asked)
    }

    /// Moves the grains at the velocities that the assembler has just found.
    fn finish(&self, assembler: &mut Assembler, iterate: &Iterate<'_>) -> Result<Attempt> {
        let problem = &iterate.problem;
        let volumes = match assembler.finish_step(iterate)? {
            Ok(volumes) => volumes,
            Err(lock) => return Ok(Attempt::Locked(lock)),
        };
        if let Some(share) = self.share_before_crossing(assembler) {
            return Ok(Attempt::Shorten(share));
        }
        let (network, field) = (&assembler.network, &assembler.field);
        let drives = field.drives.iter().enumerate();
        let motion = Motion {
            velocities: Velocities {
                grains: field.velocities.clone(),
                rate: problem.rate(),
            },
            speeds: drives
                .map(|(index, drive)| [drive.opening - network.draw(index).suction, drive.sliding])
                .collect(),
            volumes,
            solid: self
                .shrinkage
                .iter()
                .fold(0.0, |sum, shrinkage| sum + shrinkage.solid),
        };
        Ok(self.apply(motion, &problem.unfed))
    }

    /// Moves the grains at the velocities of the start.
    fn coast(&self) -> Attempt {
        let solution = &self.start.solution;
        let motion = Motion {
            velocities: solution.motion(),
            speeds: solution
                .channels()
                .iter()
                .map(|flow| [flow.opening_speed(), flow.sliding_speed()])
                .collect(),
            volumes: solution.volumes,
            solid: 0.0,
        };
        self.apply(motion, &[])
    }

    fn apply(&self, motion: Motion, unfed: &[(usize, f64)]) -> Attempt {
        let mut end = self.frozen.clone();
        end.translate(
            &motion.velocities.grains,
            &motion.velocities.rate,
            self.time,
        );
        for &(junction, rate) in unfed {
            end.add_porosity(junction, rate * self.time);
        }
        end.settle((!self.shrinkage.is_empty()).then_some(&self.start.mush));
        match self.share_before_collision(&end, &motion.velocities) {
            Some(share) => Attempt::Shorten(share),
            None => Attempt::Moved(Box::new((end, motion))),
        }
    }

    /// Two grains that were too far apart to be a contact may have run into each other.
    fn share_before_collision(&self, end: &Mush, velocities: &Velocities) -> Option<f64> {
        let crush = CRUSH * end.tessellation().grain_size();
        let overlapping = end.contacts().iter().filter(|contact| contact.gap < -crush);
        let shares = overlapping.filter_map(|contact| {
            let known = self
                .start
                .mush
                .contacts()
                .binary_search_by_key(&contact.pair(), Contact::pair)
                .is_ok();
            let closing = -velocities.parting(contact) * self.time;
            (!known && closing > crush).then(|| 1.0 + (contact.gap - 5.0 * crush) / closing)
        });
        shares.reduce(f64::min)
    }
}
