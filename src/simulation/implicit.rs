//! The implicit midpoint step, with each squeeze force averaged exactly over it.

use super::barrier::{ContactBarrier, FilmBarrier};
use super::motion::{Attempt, Step};
use super::state::{Model, State};
use crate::Result;
use crate::assembly::{Assembler, Field, Network, Velocities};
use crate::mush::Mush;

/// Newton stops when no gap at the end of the step changes by this share. It converges
/// quadratically and most gaps change far less, so 0.05 would move the stress by only 1e-4.
const SETTLED: f64 = 0.3;
/// The iterations that place the grains afresh.
const PLACINGS: usize = 2;
/// After this many, a contact may start to resist but not stop, which ends any cycle.
const RELEASES: usize = 8;
const ITERATIONS: usize = 20;

pub(super) fn attempt(model: &mut Model, start: &State, time: f64) -> Result<Attempt> {
    let step = Step::new(model, start, time);
    let mut halfway = start.mush.clone();
    if model.cooling {
        halfway.freeze(0.5 * time);
    }
    let mut velocities = start.solution.motion();
    model.assembler.network.touch(&start.mush);
    let mut newton = Newton::new(&step, &model.assembler.network, &velocities);

    let mut posed: Option<(Mush, _)> = None;
    for iteration in 0..ITERATIONS {
        let (mush, problem) = match posed.take() {
            Some(posed) if iteration >= PLACINGS => posed,
            _ => {
                let mut mush = halfway.clone();
                mush.translate(&velocities.grains, &velocities.rate, 0.5 * time);
                // Along its starting normal, a corner that rolls round another would lift off.
                for touch in &mut model.assembler.network.touches {
                    let by = 0.5 * time * velocities.relative(&touch.contact);
                    touch.contact.normal = start.mush.normal_after(&touch.contact, by);
                }
                let (middle, widths) = (start.time + 0.5 * time, newton.half_widths());
                match model.assembler.pose(
                    &mush,
                    &model.boundary,
                    middle,
                    &widths,
                    &step.shrinkage,
                )? {
                    Ok(problem) => {
                        newton.read_resistances(&model.assembler.network);
                        (mush, problem)
                    }
                    Err(lock) => return Ok(Attempt::Locked(lock)),
                }
            }
        };
        newton.linearise(&mut model.assembler.network);
        model.assembler.solve_linear(&mush, &problem)?;
        let Assembler { network, field, .. } = &model.assembler;
        if newton.update(network, field, iteration < RELEASES) <= SETTLED {
            return step.finish(model, &mush, &problem);
        }
        velocities
            .grains
            .clone_from(&model.assembler.field.velocities);
        velocities.rate = problem.rate();
        posed = Some((mush, problem));
    }
    Ok(Attempt::Shorten(
        step.share_before_crossing(model).unwrap_or(0.5).min(0.5),
    ))
}

struct Squeezed {
    channel: usize,
    gap: f64,
    /// The resistance that the cubic law would have at the starting gap, Pa s.
    resistance: f64,
    barrier: FilmBarrier,
}

struct Newton {
    channels: usize,
    films: Vec<Squeezed>,
    contacts: Vec<ContactBarrier>,
    /// The root mean square of the films' forces at the start, N/m.
    force: f64,
}

impl Newton {
    fn new(step: &Step<'_>, network: &Network, velocities: &Velocities) -> Self {
        let (closed, flows) = (
            0.5 * step.start.mush.coalescence_distance(),
            step.start.solution.channels(),
        );
        let bearing = step.gaps.iter().enumerate().filter(|(_, gap)| **gap > 0.0);
        let mut films = Vec::with_capacity(flows.len());
        films.extend(bearing.map(|(channel, &gap)| {
            let suction = step
                .shrinkage
                .get(channel)
                .map_or(0.0, |shrinkage| shrinkage.suction[0] + shrinkage.suction[1]);
            let barrier = FilmBarrier::new(
                gap,
                step.time,
                flows[channel].opening_speed() + suction,
                closed,
            );
            Squeezed {
                channel,
                gap,
                resistance: 0.0,
                barrier,
            }
        }));
        let squares: f64 = flows.iter().map(|flow| flow.normal_force().powi(2)).sum();
        let contacts = network.touches.iter().map(|touch| {
            ContactBarrier::new(
                touch.gap,
                step.time,
                velocities.parting(&touch.contact),
                touch.floor,
            )
        });
        Self {
            channels: flows.len(),
            films,
            contacts: contacts.collect(),
            force: (squares / flows.len().max(1) as f64).sqrt(),
        }
    }

    /// By channel: the half-width in the middle of the step.
    fn half_widths(&self) -> Vec<f64> {
        let mut widths = vec![0.0; self.channels];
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

    /// Takes the speeds of a solve, and gives the largest relative change of a gap.
    fn update(&mut self, network: &Network, field: &Field, may_release: bool) -> f64 {
        let films = self
            .films
            .iter_mut()
            .map(|film| film.barrier.update(field.drives[film.channel].opening));
        let contacts = self
            .contacts
            .iter_mut()
            .zip(&network.touches)
            .zip(&field.partings);
        let contacts = contacts.map(|((barrier, touch), &parting)| {
            let miss = barrier.update(parting, may_release);
            miss.gap.max(miss.pull * touch.approach / self.force)
        });
        films.chain(contacts).fold(0.0, f64::max)
    }
}
