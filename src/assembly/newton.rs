//! The one nonlinear loop: Newton's method on the barriers of the films and the contacts, and on
//! the creep of the solid.
//!
//! It finds the mean velocities over a step, by the implicit midpoint rule. An instant is a step
//! of no length: no gap changes, and all that is left to find is which contacts resist.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::barriers::Barriers;
use super::convergence::{Convergence, GOAL, Line};
use super::describe::{LooseTips, set_contacts, set_state};
use super::network::{NetworkSolver, TOLERANCE, Volumes};
use super::solid::{Deformation, SolidLaws};
use super::{AssemblerIn, Attempt, SolutionIn};
use crate::boundary::{Gauge, Statements};
use crate::dimension::Space;
use crate::error::SimulationError;
use crate::memory::grains::{ASSEMBLING, CREEPING, Stage};
use crate::mush::{ContactIn, Geometry, MushIn, Shrinkage};
use crate::space::{Both, Linear, Spatial};
use crate::{Error, Result};

/// Gives what the boundary conditions state at a time.
pub(crate) type BoundaryFn<'a, S> =
    dyn Fn(f64, &MushIn<S>) -> Result<Statements<<S as Space>::Vector>> + Send + Sync + 'a;

/// What to solve.
pub(crate) struct Task<'a, S: Space> {
    /// The state at the instant, or at the start of the step.
    pub mush: &'a MushIn<S>,
    pub boundary: &'a BoundaryFn<'a, S>,
    /// The time of that state, s.
    pub time: f64,
    /// By channel. Empty unless the sample is freezing.
    pub shrinkage: &'a [Shrinkage],
    /// A motion close to the answer.
    pub guess: Option<&'a Velocities<S>>,
    /// `None` for an instant.
    pub span: Option<Span<'a, S>>,
}

/// The step over which the forces are averaged.
pub(crate) struct Span<'a, S: Space> {
    /// In s.
    pub duration: f64,
    /// The grains of the start, with the fronts of the middle.
    pub halfway: &'a MushIn<S>,
    /// By channel: the starting width less half the step's freezing, m; 0 unless the film bears.
    pub gaps: &'a [f64],
    /// By channel, at the start.
    pub flows: &'a [S::ChannelFlow],
}

/// A velocity for every grain and for every image of it.
#[derive(Clone, Debug)]
pub(crate) struct Velocities<S: Space> {
    pub grains: Vec<S::Vector>,
    /// The mean gradient of a periodic sample.
    pub rate: S::Matrix,
    /// `None` for rigid grains.
    pub solid: Option<Arc<Deformation<S::Vector>>>,
}

impl<S: Space> Velocities<S> {
    pub(super) fn of(solved: &NetworkSolver<S::Vector>) -> Self {
        Self {
            grains: solved.values().velocities[..solved.network().volumes.len()].to_vec(),
            rate: solved.stated().rate(),
            solid: None,
        }
    }

    /// Moves the grains and their faces for `time`, and changes no state.
    pub fn carry(&self, mush: &mut MushIn<S>, time: f64) {
        mush.translate(&self.grains, self.rate, time);
        if let Some(solid) = &self.solid {
            mush.deform(&solid.rates, (&self.grains, self.rate), time);
        }
    }

    /// Along a gauge, 1/s.
    pub fn strain_rate(&self, gauge: Gauge, mush: &MushIn<S>) -> f64 {
        let walls = self.solid.as_ref().map_or(&[][..], |it| &it.rates.walls);
        gauge.read(mush, &self.grains, walls, self.rate)
    }

    /// The velocity of a contact's second grain past its first, m/s.
    fn relative(&self, contact: &ContactIn<S>) -> S::Vector {
        let [a, b] = contact.grains.both(|grain| self.grains[grain.index()]);
        b - a + self.rate * contact.shift
    }

    /// The speed at which the grains of a contact part, m/s.
    pub fn parting(&self, contact: &ContactIn<S>) -> f64 {
        contact.normal.dot(&self.relative(contact))
    }
}

/// The mean motion over a step.
pub(crate) struct Motion<S: Space> {
    pub velocities: Velocities<S>,
    /// By channel and then by contact: `Vb − Va` in the frame of its normal, m/s.
    pub speeds: Vec<S::Vector>,
    /// In the same order: the viscous force along the normal.
    pub forces: Vec<f64>,
    pub volumes: Volumes,
    /// Junctions whose shrinkage cannot be fed, each with its rate.
    pub unfed: Vec<(usize, f64)>,
    /// If not, the step is too long, and this is the last iterate.
    pub has_converged: bool,
}

impl<S: Space> Motion<S> {
    /// Moves a mush over the step, and books what could not be fed.
    pub fn apply(&self, mush: &mut MushIn<S>, duration: f64) {
        self.velocities.carry(mush, duration);
        for &(junction, rate) in &self.unfed {
            mush.add_porosity(junction, rate * duration);
        }
    }
}

impl<S: Space> AssemblerIn<S> {
    /// Solves one instant, or a step of creeping grains. Only the creep can fail to converge.
    pub(crate) fn solve_in_full(&mut self, task: &Task<'_, S>) -> Attempt<SolutionIn<S>> {
        let (has_converged, solid) = self.iterate(task)?;
        if solid.is_some() && !has_converged {
            Err(SimulationError::CreepNotConverged { time: task.time })?;
        }
        let residuals = self.core.refine(GOAL)?;
        let totals = self.core.totals(residuals);
        let flows = self.films.flows(task.mush, &self.core);
        let velocities = Velocities {
            solid: solid.map(|solid| Arc::new(solid.finish(&self.core))),
            ..Velocities::of(&self.core)
        };
        Ok(SolutionIn::new(
            task.mush, &self.core, velocities, totals, flows,
        ))
    }

    pub(crate) fn solve_step(&mut self, task: &Task<'_, S>) -> Attempt<Motion<S>> {
        let (has_converged, _) = self.iterate(task)?;
        if has_converged {
            self.core.refine(TOLERANCE)?;
        }
        let (network, values) = (self.core.network(), self.core.values());
        let links = 0..network.links.len();
        Ok(Motion {
            velocities: Velocities::of(&self.core),
            speeds: links.clone().map(|k| values.motion(network, k)).collect(),
            forces: links.map(|k| values.viscous_force(network, k)[0]).collect(),
            volumes: self.core.volumes(),
            unfed: self.core.unfed().to_vec(),
            has_converged,
        })
    }

    /// Solves until the gaps have converged, and the contacts that resist are those that close.
    /// Returns whether it came so far, and the last iterate of the solid.
    fn iterate(&mut self, task: &Task<'_, S>) -> Attempt<(bool, Option<SolidLaws<S::Vector>>)> {
        self.start_on(task.mush)?;
        let mut barriers = Barriers::new(task, &*self.films);
        let mut convergence = Convergence::new(task);
        let (mut latest, mut solid) = (None, None);
        while convergence.goes_on() {
            if self.abandon.as_ref().is_some_and(|it| it.load(Relaxed)) {
                Err(Error::custom("the run was interrupted"))?;
            }
            if convergence.evaluates() {
                solid =
                    self.evaluate(task, latest.take().as_ref().or(task.guess), &mut barriers)?;
            }
            barriers.linearise(self.core.network_mut(), convergence.line);
            if let Some(solid) = &mut solid {
                solid.linearise(self.core.network_mut(), convergence.line)?;
            }
            self.core.solve()?;
            // The level of sealed liquid opens the pores, and one solve may miss it. An early
            // iterate may be too stiff to balance, which only matters for one that may be the last.
            let is_too_stiff =
                solid.is_some() && (0..2).all(|_| self.core.refine(TOLERANCE).is_err());
            let mut misfit = barriers.update(&self.core, convergence.may_release());
            if let Some(solid) = &mut solid {
                if !self.core.dissipation().total().is_finite() {
                    Err(SimulationError::CreepNotConverged { time: task.time })?;
                }
                solid.update(&self.core, &mut misfit)?;
                misfit.has_switched |=
                    is_too_stiff && convergence.line == Line::Secant && solid.soften();
            }
            convergence.judge(misfit, self.core.stated().is_multiaxial());
            latest = convergence.evaluates().then(|| Velocities::of(&self.core));
        }
        Ok((convergence.is_reached, solid))
    }

    /// Takes the contacts of a mush, and lays out its network if it is a new sample.
    fn start_on(&mut self, mush: &MushIn<S>) -> Result<()> {
        if !(self.sample.as_ref()).is_some_and(|known| known.is_same(mush.tessellation())) {
            self.sample = None;
            self.core.clear();
            let need = |stage: Stage| {
                stage
                    .in_dimensions(S::Vector::D)
                    .need(mush.displacements().len())
            };
            let mut all = need(ASSEMBLING);
            all.bytes += if mush.creeps() {
                need(CREEPING).bytes
            } else {
                0
            };
            all.require()?;
            *self.core.network_mut() = self.films.lay_out(mush);
            self.loose_tips = LooseTips::default();
            self.sample = Some(mush.tessellation().clone());
        }
        set_contacts(mush, self.core.network_mut());
        Ok(())
    }

    /// Evaluates the elements and the conditions: for a step, where `velocities` take the grains
    /// by its middle.
    fn evaluate(
        &mut self,
        task: &Task<'_, S>,
        velocities: Option<&Velocities<S>>,
        barriers: &mut Barriers,
    ) -> Attempt<Option<SolidLaws<S::Vector>>> {
        let (mut mush, mut time) = (Cow::Borrowed(task.mush), task.time);
        let (network, mut half_widths) = (self.core.network_mut(), Vec::new());
        if let Some((span, velocities)) = task.span.as_ref().zip(velocities) {
            let (half, mut moved) = (0.5 * span.duration, span.halfway.clone());
            velocities.carry(&mut moved, half);
            // Along its starting normal, a corner that rolls round another would lift off.
            let links = network.links[network.films..].iter_mut();
            for (link, contact) in links.zip(task.mush.contacts()) {
                let by = velocities.relative(contact) * half;
                let turned = S::Tessellation::normal_after(task.mush, contact, by);
                link.normal = turned.unwrap_or(link.normal);
            }
            (mush, time) = (Cow::Owned(moved), time + half);
            half_widths = barriers.half_widths(network.films);
        }
        let stated = (task.boundary)(time, &mush)?;
        set_state(&mush, task.shrinkage, network);
        self.films
            .evaluate(&mush, &half_widths, task.shrinkage, network)?;
        let mut solid = SolidLaws::describe(task, &mush, &stated, network);
        if solid.is_none() {
            self.loose_tips.add_drag(&mush, network);
        }
        barriers.read_resistances(network);
        self.core.pose(stated, self.enforcement)?;
        solid.iter_mut().try_for_each(|it| it.scale(&self.core))?;
        Ok(solid)
    }
}
