//! The one nonlinear loop: Newton's method on the films' and the contacts' barriers.
//!
//! It finds the mean velocities over a step, by the implicit midpoint rule. An instant is a step
//! of no length: no gap changes, and all that is left to find is which contacts resist.

use std::borrow::Cow;

use super::barrier::{ContactBarrier, FilmBarrier};
use super::{Assembler, ChannelFlow, Field, Lock, Network, Problem, Velocities};
use crate::Result;
use crate::boundary::BoundaryCondition;
use crate::mush::{Mush, Shrinkage};

/// The loop stops when no gap at the end of the step changes by this share. It converges
/// quadratically and most gaps change far less, so 0.05 would move the stress by only 1e-4.
const GAP_CHANGE: f64 = 0.3;
/// The force in wrongly set contacts that may remain, relative to all forces: as a rule, and where
/// it must be exact. The error in the dissipation is about its square.
const WRONG_FORCE: [f64; 2] = [0.02, 1e-9];
/// So many iterations of a step move the grains to its middle afresh.
const MOVES: usize = 2;
/// After this many, a contact may start to resist but not stop, which ends any cycle.
const RELEASES: usize = 12;
/// A step that needs more is too long. An instant always converges.
const ITERATIONS: usize = 20;

/// What to solve.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// The state at the instant, or at the start of the step.
    pub mush: &'a Mush,
    pub boundary: &'a dyn BoundaryCondition,
    /// The time of that state, s.
    pub time: f64,
    /// By channel. Empty unless the sample is freezing.
    pub shrinkage: &'a [Shrinkage],
    /// A motion close to the answer.
    pub guess: Option<&'a Velocities>,
    /// `None` for an instant.
    pub span: Option<Span<'a>>,
}

/// The step over which the forces are averaged.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    /// In s.
    pub duration: f64,
    /// The grains of the start, with the fronts of the middle.
    pub halfway: &'a Mush,
    /// By channel: the width that motion has to work with, m; 0 unless the film bears.
    pub gaps: &'a [f64],
    /// By channel, at the start.
    pub flows: &'a [ChannelFlow],
}

/// The last iterate. Its velocities and pressures are in the assembler's field.
pub(crate) struct Iterate<'a> {
    /// The state at which the elements were evaluated.
    pub mush: Cow<'a, Mush>,
    pub problem: Problem,
    pub converged: bool,
}

impl Assembler {
    /// Solves until the gaps have converged, and the contacts that resist are those that close.
    pub(crate) fn iterate<'a>(&mut self, task: Task<'a>) -> Result<Result<Iterate<'a>, Lock>> {
        self.start_on(task.mush)?;
        let mut barriers = Barriers::new(&task, &self.network);
        let mut last: Option<Iterate<'a>> = None;
        let mut iteration = 0;
        loop {
            let mut iterate = match last.take() {
                Some(iterate) if task.span.is_none() || iteration >= MOVES => iterate,
                earlier => {
                    let latest = earlier.map(|earlier| Velocities {
                        grains: self.field.velocities.clone(),
                        rate: earlier.problem.rate(),
                    });
                    match self.place(&task, latest.as_ref().or(task.guess), &mut barriers)? {
                        Ok(iterate) => iterate,
                        locked => return Ok(locked),
                    }
                }
            };
            barriers.linearise(&mut self.network);
            self.solve_linear(&iterate.mush, &iterate.problem)?;
            let (gap, force) = barriers.update(&self.network, &self.field, iteration < RELEASES);
            // In cooling and in a biaxial test, the stress may be slight beside the largest forces.
            let slight = !task.shrinkage.is_empty() || iterate.problem.conditions.reports_strain_y;
            let exact = task.guess.is_none() || (slight && task.span.is_none());
            iterate.converged = gap <= GAP_CHANGE && force <= WRONG_FORCE[usize::from(exact)];
            iteration += 1;
            // Once none is released, each round of an instant sets one more contact to resist.
            let most = task
                .span
                .map_or(RELEASES + barriers.contacts.len() + 1, |_| ITERATIONS);
            if iterate.converged || iteration >= most {
                return Ok(Ok(iterate));
            }
            last = Some(iterate);
        }
    }

    /// Evaluates the elements and the conditions in the middle of the step.
    fn place<'a>(
        &mut self,
        task: &Task<'a>,
        velocities: Option<&Velocities>,
        barriers: &mut Barriers,
    ) -> Result<Result<Iterate<'a>, Lock>> {
        let (mut mush, mut time, mut half_widths) =
            (Cow::Borrowed(task.mush), task.time, Vec::new());
        if let Some((span, velocities)) = task.span.zip(velocities) {
            let (half, mut moved) = (0.5 * span.duration, span.halfway.clone());
            moved.translate(&velocities.grains, &velocities.rate, half);
            // Along its starting normal, a corner that rolls round another would lift off.
            for touch in &mut self.network.touches {
                let by = half * velocities.relative(&touch.contact);
                touch.contact.normal = task.mush.normal_after(&touch.contact, by);
            }
            (mush, time) = (Cow::Owned(moved), time + half);
            half_widths = barriers.half_widths(span.gaps.len());
        }
        let posed = self.pose(&mush, task.boundary, time, &half_widths, task.shrinkage)?;
        Ok(posed.map(|problem| {
            barriers.read_resistances(&self.network);
            Iterate {
                mush,
                problem,
                converged: false,
            }
        }))
    }
}

struct Squeezed {
    channel: usize,
    gap: f64,
    /// The resistance that the cubic law would have at the starting gap, Pa s.
    resistance: f64,
    barrier: FilmBarrier,
}

/// Every law that is not linear in the speeds, with its iterate.
struct Barriers {
    films: Vec<Squeezed>,
    contacts: Vec<ContactBarrier>,
}

impl Barriers {
    fn new(task: &Task<'_>, network: &Network) -> Self {
        let mut films = Vec::new();
        if let Some(span) = task.span {
            let closed = 0.5 * task.mush.coalescence_distance();
            let bearing = span.gaps.iter().enumerate().filter(|(_, gap)| **gap > 0.0);
            films.reserve(span.gaps.len());
            films.extend(bearing.map(|(channel, &gap)| {
                let suction = task.shrinkage.get(channel).map_or(0.0, Shrinkage::suction);
                let opening = span.flows[channel].opening_speed() + suction;
                Squeezed {
                    channel,
                    gap,
                    resistance: 0.0,
                    barrier: FilmBarrier::new(gap, span.duration, opening, closed),
                }
            }));
        }
        let duration = task.span.map_or(0.0, |span| span.duration);
        let contacts = network.touches.iter().map(|touch| {
            let parting = task.guess.map_or(0.0, |it| it.parting(&touch.contact));
            ContactBarrier::new(touch.gap, duration, parting, touch.floor)
        });
        Self {
            films,
            contacts: contacts.collect(),
        }
    }

    /// By channel: the half-width in the middle of the step.
    fn half_widths(&self, channels: usize) -> Vec<f64> {
        let mut widths = vec![0.0; channels];
        for film in &self.films {
            widths[film.channel] = 0.25 * film.gap * (1.0 + film.barrier.ratio);
        }
        widths
    }

    /// Any element is treated as cubic about the middle of the step. That is exact for the
    /// paper's, and right to second order for every other.
    fn read_resistances(&mut self, network: &Network) {
        for film in &mut self.films {
            film.resistance =
                network.links[film.channel].squeeze * (0.5 * (1.0 + film.barrier.ratio)).powi(3);
        }
    }

    fn linearise(&self, network: &mut Network) {
        for film in &self.films {
            let (link, (slope, preload)) =
                (&mut network.links[film.channel], film.barrier.tangent());
            (link.squeeze, link.preload) = (film.resistance * slope, film.resistance * preload);
            if link.cross != 0.0 {
                // A steeper line through the same point keeps the matrix semi-definite.
                let extra = (link.cross * link.cross / link.shear - link.squeeze).max(0.0);
                link.squeeze += extra;
                link.preload -= extra * film.barrier.opening();
            }
        }
        for (touch, barrier) in network.touches.iter_mut().zip(&self.contacts) {
            let (slope, preload) = barrier.tangent();
            (touch.resistance, touch.preload) = (touch.approach * slope, touch.approach * preload);
        }
    }

    /// Takes the speeds of a solve. Gives the largest relative change of a gap, and the force in
    /// wrongly set contacts relative to that in the films.
    fn update(&mut self, network: &Network, field: &Field, may_release: bool) -> (f64, f64) {
        let (mut gap, mut wrong) = (0.0_f64, 0.0);
        for film in &mut self.films {
            gap = gap.max(film.barrier.update(field.drives[film.channel].opening));
        }
        let contacts = self.contacts.iter_mut().zip(&network.touches);
        for ((barrier, touch), &parting) in contacts.zip(&field.partings) {
            let miss = barrier.update(parting, may_release);
            gap = gap.max(miss.gap);
            wrong += (miss.force * touch.approach).powi(2);
        }
        if wrong == 0.0 {
            return (gap, 0.0);
        }
        let links = network.links.iter().zip(&field.drives);
        let forces = links.flat_map(|(link, drive)| drive.viscous(link));
        (gap, (wrong / forces.map(|f| f * f).sum::<f64>()).sqrt())
    }
}
