//! Runs a mush through time, and keeps its history.

mod advance;
mod builder;
mod checkpoint;
mod control;
mod creep;
mod estimates;
mod events;
mod log;
mod plan;
mod pores;
mod record;
mod state;
mod step;
mod stop;
mod stored;
pub(crate) mod three_d;
mod validity;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use builder::{SimulationBuilder, SimulationBuilderIn};
pub use record::Record;
pub use stop::Stop;
pub use validity::{Assumption, Warning};

pub(crate) use checkpoint::{ReadRest, Snapshot};
pub(crate) use validity::of_tensors;
#[cfg(feature = "io")]
pub(crate) use validity::strains_across;

use crate::Result;
use crate::assembly::{Assembler, Attempt, Halt, SolutionIn, Work};
use crate::dimension::{Dim2, Space};
use crate::error::CheckpointError;
use crate::memory::grains::before_step;
use crate::mush::{Mush, MushIn, Pore};
use crate::solid::Tear;
use crate::space::Spatial;
use crate::stored::{Facts, Reader};
use crate::threads::{in_pool_if, is_large};
use advance::Integrator;
use checkpoint::{Carried, Counts, Parts, counts};
use log::Log;
use state::State;

const STEP_TOLERANCE: f64 = 0.005;

/// How a run steps in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stepper {
    /// Second-order implicit steps under error control. Their number stays bounded as the sample grows.
    #[default]
    Implicit,
    /// The paper's Euler steps. No film closes by more than half in one, so the film that closes
    /// fastest sets the step for the whole sample.
    Explicit,
}

/// A run: its present state and its history.
///
/// ```
/// use mushnet::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(100, 100e-6)).solid_fraction(0.94).build()?;
/// let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
/// let mut simulation = Simulation::builder(mush).boundary(test).until_strain(0.01).build()?;
/// while simulation.step()?.is_none() {
///     println!("{} {}", simulation.strain(), simulation.mush().widest_half_width());
/// }
/// assert_eq!(simulation.stop(), Some(Stop::Completed));
/// # Ok::<(), Error>(())
/// ```
pub type Simulation = SimulationIn<Dim2>;

/// A [`Simulation`] in any dimension.
pub struct SimulationIn<S: Space> {
    integrator: Integrator<S>,
    /// The mush alone, if it was locked from the start.
    state: Result<State<S>, MushIn<S>>,
    log: Log,
    stop: Option<Stop>,
    /// What tells its checkpoints from those of other runs.
    facts: Facts,
    /// As it was after the last step.
    carried: Carried,
    /// The counts of the run and those of the assembler, when the run was last restored.
    restored_counts: [Counts; 2],
    entries: Entries<S>,
}

/// Gets the run as it is, and the solving of its next step. It calls that once, or not at all.
pub(crate) type Around<'a> = &'a mut dyn FnMut(&dyn Snapshot, &mut dyn FnMut());

/// A generic call would have each dependent compile these again, often unoptimised.
struct Entries<S: Space> {
    take_step: fn(&mut SimulationIn<S>, Around<'_>) -> Result<()>,
    snapshot: fn(&SimulationIn<S>) -> Box<dyn Snapshot + '_>,
    read: fn(&mut SimulationIn<S>, Reader<'_>, ReadRest<'_>) -> Result<(), CheckpointError>,
}

impl Simulation {
    /// Starts to describe a run from this state.
    ///
    /// A mush from an earlier run keeps its strain and its pores, while the time starts at 0. To
    /// go on past those pores, turn [`stop_at_pore`](SimulationBuilder::stop_at_pore) off. To
    /// reverse the load, end the run by its [`duration`](SimulationBuilder::duration).
    #[inline(never)]
    pub fn builder(mush: Mush) -> SimulationBuilder {
        SimulationBuilder::new(mush, Assembler::new())
    }
}

impl<S: Space> SimulationIn<S> {
    /// Takes one step, unless the run has ended. Gives the reason once it has.
    ///
    /// # Errors
    ///
    /// A state cannot be [solved](crate::assembly::Assembler::solve), or the run does not
    /// approach its end. The simulation then stays as it was, with its history.
    pub fn step(&mut self) -> Result<Option<Stop>> {
        self.step_within(&mut |_, solve| solve())
    }

    pub(crate) fn step_within(&mut self, around: Around<'_>) -> Result<Option<Stop>> {
        self.stop.take_if(|stop| *stop == Stop::Observer);
        (self.entries.take_step)(self, around)?;
        Ok(self.stop)
    }

    /// Ends the run as an observer does.
    pub(crate) fn pause(&mut self) {
        self.stop.get_or_insert(Stop::Observer);
    }

    /// Once this flag is set, a step fails before its next linear system.
    pub(crate) fn abandon_at(&mut self, flag: Arc<AtomicBool>) {
        self.integrator.model.assembler.abandon = Some(flag);
    }

    /// Steps to the end.
    ///
    /// # Errors
    ///
    /// As [`step`](Self::step).
    pub fn run(&mut self) -> Result<Stop> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// Steps to the end, and shows an observer each row, from the present one on. The observer
    /// can pause the run with [`ControlFlow::Break`]; a later call goes on from there.
    ///
    /// # Errors
    ///
    /// As [`step`](Self::step).
    pub fn run_with(&mut self, mut observer: impl FnMut(&Self) -> ControlFlow<()>) -> Result<Stop> {
        self.stop.take_if(|stop| *stop == Stop::Observer);
        let mut shown = 0;
        loop {
            if shown < self.log.rows.len() && observer(self).is_break() {
                self.pause();
            }
            shown = self.log.rows.len();
            if let Some(stop) = self.stop {
                return Ok(stop);
            }
            self.step()?;
        }
    }

    /// Why the run has ended, once it has.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// One row for the start and one per step. Empty if the sample was locked from the start.
    pub fn history(&self) -> &[Record] {
        &self.log.rows
    }

    /// The sample as it is now.
    pub fn mush(&self) -> &MushIn<S> {
        self.state
            .as_ref()
            .map_or_else(|locked| locked, |state| &state.mush)
    }

    /// How it moves and flows now; `None` if it was locked from the start. For creeping grains it
    /// is the mean over the last step.
    pub fn solution(&self) -> Option<&SolutionIn<S>> {
        self.state.as_ref().ok().map(|state| &state.solution)
    }

    /// The time from the start of the run, in s.
    pub fn time(&self) -> f64 {
        self.log.latest.map_or(0.0, |row| row.time)
    }

    /// The strain along the [gauge](crate::boundary::Gauge); 0 if the sample was locked from the
    /// start.
    pub fn strain(&self) -> f64 {
        self.log.latest.map_or(0.0, |row| row.strain)
    }

    /// The stress along the gauge, in Pa; `None` if the sample was locked from the start.
    pub fn stress(&self) -> Option<f64> {
        self.solution().map(SolutionIn::stress)
    }

    /// How much of the way to its nearest end the run has come, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let plan = &self.integrator.plan;
        let shares = [
            plan.strain.map(|last| self.strain().abs() / last),
            plan.time.map(|last| self.time() / last.0),
        ];
        if self.stop.is_some() {
            1.0
        } else {
            shares.into_iter().flatten().fold(0.0, f64::max)
        }
    }

    /// The first pore, once there is one.
    pub fn first_pore(&self) -> Option<&Pore> {
        self.mush().pores().first()
    }

    /// The first row in which some shrinkage cannot be fed, and so turns into porosity.
    pub fn feeding_loss(&self) -> Option<&Record> {
        self.log.unfed_from.map(|row| &self.log.rows[row])
    }

    /// The first row with the largest size of stress. `None` if the stress has spiked between
    /// two rows or within one, so that the peak depends on the steps; or if there is no row.
    ///
    /// Where pores grow, a first row whose suction they would relieve at once does not count.
    pub fn peak(&self) -> Option<&Record> {
        self.log.peak()
    }

    /// If the run has ended [torn](Stop::Torn): the strain at which the sample gave way. Creeping
    /// grains bear under 5 % of their peak from there on, so it is the elongation of a test bar.
    /// Where the run ends torn by another rule, it is the last strain.
    pub fn fracture_strain(&self) -> Option<f64> {
        let state = (self.state.as_ref().ok()).filter(|_| self.stop == Some(Stop::Torn))?;
        Some(match events::has_given_way(state, &self.log) {
            true => self.log.last_loaded,
            false => self.strain(),
        })
    }

    /// The weakest section across the gauge. `None` for rigid grains, and in a periodic cell.
    pub fn tear(&self) -> Option<Tear> {
        self.mush().tear(self.solution()?.gauge().axes().0)
    }

    /// Where the run has left the range in which the model holds, and what has not converged.
    pub fn warnings(&self) -> &[Warning] {
        &self.log.warnings
    }

    /// The solves and factorisations so far, those of refused steps included. Of the work before a
    /// [restored](Self::restore) checkpoint, only the solves, iterations and fallbacks count.
    pub fn work(&self) -> Work {
        let mut work = self.integrator.model.assembler.work();
        let (now, [of_run, then]) = (counts(work), self.restored_counts);
        [work.solves, work.iterations, work.fallbacks] =
            [0, 1, 2].map(|k| of_run[k].saturating_add(now[k] - then[k]));
        work
    }

    fn start(mut integrator: Integrator<S>, mush: MushIn<S>) -> Result<Self> {
        let model = &mut integrator.model;
        let first = (model.solve(mush.clone(), 0.0, None, None))
            .or_else(|it| model.solve_again(&mush, 0.0, it));
        let mut simulation = Self {
            log: Log::new(&mush, model.cooling),
            facts: checkpoint::facts(&integrator, &mush, first.as_ref().ok()),
            carried: Carried {
                control: integrator.control,
                closed_early: false,
                counts: Counts::default(),
            },
            restored_counts: Default::default(),
            integrator,
            state: Err(mush),
            stop: None,
            entries: Entries {
                take_step: Self::take_step,
                snapshot: Self::parts,
                read: Self::read,
            },
        };
        let first = first.map(|mut state| {
            simulation.log.add_start(&mut state);
            state
        });
        simulation.accept(first)?;
        Ok(simulation)
    }

    fn take_step(&mut self, around: Around<'_>) -> Result<()> {
        let (None, Ok(state)) = (self.stop, &self.state) else {
            return Ok(());
        };
        before_step(
            S::Vector::D,
            state.mush.displacements().len(),
            &mut self.log.rows,
        )?;
        let (large, mut stepped) = (is_large(state.films.len()), None);
        let before = Parts {
            facts: &self.facts,
            log: &self.log,
            stop: None,
            carried: self.carried,
            state: Some(state),
        };
        around(&before, &mut || {
            stepped = Some(in_pool_if(large, || {
                self.integrator.advance(state, &self.log)
            }));
        });
        let Some(stepped) = stepped else {
            return Ok(());
        };
        let end = stepped.map(|mut stepped| {
            self.log.add_step(&mut stepped);
            stepped.end
        });
        self.accept(end)
    }

    /// Takes the state of the last row or the lock after it, and decides whether the run ends.
    fn accept(&mut self, outcome: Attempt<State<S>>) -> Result<()> {
        let by_round_off = matches!(outcome, Err(Halt::OutOfDigits(_)));
        match outcome {
            Ok(state) => {
                self.stop = events::stop_at(&state, &self.integrator.plan, &self.log);
                self.state = Ok(state);
            }
            Err(halt) => self.stop = Some(Stop::Locked(halt.into_lock()?)),
        }
        if self.stop.is_some() {
            self.log.close();
        }
        if by_round_off || self.integrator.model.closed_early {
            self.log.warn_of_unsure_end();
        }
        self.carried = Carried {
            control: self.integrator.control,
            closed_early: self.integrator.model.closed_early,
            counts: counts(self.work()),
        };
        Ok(())
    }
}

impl<S: Space> fmt::Debug for SimulationIn<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("mush", self.mush())
            .field("last_row", &self.log.rows.last())
            .field("stop", &self.stop)
            .finish_non_exhaustive()
    }
}
