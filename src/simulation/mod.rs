//! Runs a mush through time, and keeps its history.

mod advance;
mod builder;
mod closing;
mod control;
mod estimates;
mod events;
mod explicit;
mod log;
mod motion;
mod plan;
mod record;
mod state;
mod stop;
mod validity;

use std::ops::ControlFlow;

pub use builder::SimulationBuilder;
pub use record::Record;
pub use stop::Stop;
pub use validity::{Assumption, Warning};

pub(crate) use validity::of_tensors;

use crate::Result;
use crate::assembly::{Lock, Solution, Work};
use crate::mush::{Mush, Pore};
use crate::threads::in_pool_if;
use advance::Driver;
use log::Log;
use state::State;

const STEP_TOLERANCE: f64 = 0.005;
/// Below this share of its peak, a strain rate is rest.
const REST: f64 = 1e-12;
/// Below this share of its peak, a load is gone.
const UNLOADED: f64 = 1e-6;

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
#[derive(Debug)]
pub struct Simulation {
    driver: Driver,
    /// The mush alone, if it was locked from the start.
    state: Result<State, Mush>,
    log: Log,
    stop: Option<Stop>,
    max_steps: usize,
    stop_at_pore: bool,
}

impl Simulation {
    /// Starts to describe a run from this state.
    ///
    /// A mush from an earlier run keeps its strain and its pores, while the time starts at 0. To
    /// go on past those pores, turn [`stop_at_pore`](SimulationBuilder::stop_at_pore) off. To
    /// reverse the load, end the run by its [`duration`](SimulationBuilder::duration).
    pub fn builder(mush: Mush) -> SimulationBuilder {
        SimulationBuilder::new(mush)
    }

    /// Takes one step, unless the run has ended. Gives the reason once it has.
    ///
    /// # Errors
    ///
    /// A state cannot be [solved](crate::assembly::Assembler::solve), or the run does not
    /// approach its end. The simulation then stays as it was, with its history.
    pub fn step(&mut self) -> Result<Option<Stop>> {
        self.stop.take_if(|stop| *stop == Stop::Observer);
        if let (None, Ok(state)) = (self.stop, &self.state) {
            crate::memory::grains::before_step(
                state.mush.displacements().len(),
                &mut self.log.rows,
            )?;
            let large = self.driver.model.assembler.network.is_large();
            match in_pool_if(large, || self.driver.advance(state))? {
                Ok(mut stepped) => {
                    stepped.end.open_pores();
                    self.log.add_step(&stepped);
                    self.accept(stepped.end);
                }
                Err(lock) => self.stop = Some(Stop::Locked(lock)),
            }
            self.own_up_to_round_off();
        }
        Ok(self.stop)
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
                self.stop.get_or_insert(Stop::Observer);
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
    pub fn mush(&self) -> &Mush {
        self.state
            .as_ref()
            .map_or_else(|locked| locked, |state| &state.mush)
    }

    /// How it moves and flows now; `None` if it was locked from the start.
    pub fn solution(&self) -> Option<&Solution> {
        self.state.as_ref().ok().map(|state| &state.solution)
    }

    /// The time from the start of the run, in s.
    pub fn time(&self) -> f64 {
        self.log.rows.last().map_or(0.0, |row| row.time)
    }

    /// The strain along the [gauge](crate::boundary::Gauge); 0 if the sample was locked from the
    /// start.
    pub fn strain(&self) -> f64 {
        self.log.rows.last().map_or(0.0, |row| row.strain)
    }

    /// The stress along the gauge, in Pa; `None` if the sample was locked from the start.
    pub fn stress(&self) -> Option<f64> {
        self.solution().map(Solution::stress)
    }

    /// How much of the way to its nearest end the run has come, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let plan = &self.driver.plan;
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

    /// The first row with the largest size of stress. `None` if the stress has been higher between
    /// two rows, so that the peak of the rows depends on the steps; or if there is no row.
    pub fn peak(&self) -> Option<&Record> {
        self.log.peak()
    }

    /// Where the run has left the range in which the model holds, and what has not converged.
    pub fn warnings(&self) -> &[Warning] {
        &self.log.warnings
    }

    /// The solves and factorisations so far, those of refused steps included.
    pub fn work(&self) -> Work {
        self.driver.model.assembler.work()
    }

    fn start(mut driver: Driver, mush: Mush, max_steps: usize, stop_at_pore: bool) -> Result<Self> {
        let model = &mut driver.model;
        let first = match State::solve(model, mush.clone(), 0.0, None) {
            Ok(Ok(state)) => Ok(state),
            Ok(Err(lock)) => State::relieve(model, mush.clone(), 0.0, Ok(lock))?,
            Err(error) => State::relieve(model, mush.clone(), 0.0, Err(error))?,
        };
        let mut simulation = Self {
            log: Log::new(&mush, driver.model.cooling),
            driver,
            state: Err(mush),
            stop: None,
            max_steps,
            stop_at_pore,
        };
        match first {
            Ok(mut state) => {
                state.open_pores();
                simulation.log.add_start(&state);
                simulation.accept(state);
            }
            Err(lock) => simulation.stop = Some(Stop::Locked(lock)),
        }
        simulation.own_up_to_round_off();
        Ok(simulation)
    }

    fn own_up_to_round_off(&mut self) {
        let model = &self.driver.model;
        if model.closed_early || model.assembler.out_of_digits {
            self.log.doubt_end();
        }
    }

    /// Takes the state of the last row, and decides whether the run ends there.
    fn accept(&mut self, state: State) {
        let domain = state.mush.tessellation().domain();
        let widest = self
            .log
            .rows
            .last()
            .map_or(0.0, |row| row.widest_half_width);
        let torn = 2.0 * widest > domain.width().max(domain.height());
        let reached = self.driver.plan.reached(&state);
        // In a timed run the load may yet change, so rest is judged at its end.
        let rest = (self.rest(&state)).filter(|&rest| match self.driver.plan.time {
            None => reached.is_none(),
            Some(_) => reached.is_some() && state.solution.is_pulled && rest != Stop::AtRest,
        });
        self.stop = (self.stop_at_pore && !state.mush.pores().is_empty())
            .then_some(Stop::Pore)
            .or(rest)
            .or(reached)
            .or(torn.then_some(Stop::Torn))
            .or((self.log.rows.len() > self.max_steps).then_some(Stop::StepLimit));
        self.state = Ok(state);
    }

    /// Why the strain no longer grows, if it does not.
    fn rest(&self, state: &State) -> Option<Stop> {
        let solution = &state.solution;
        let (rate, stress) = (solution.strain_rate().abs(), solution.stress().abs());
        let still = rate < REST * self.log.peak_rate
            || (solution.is_pulled && rate * state.rigid_viscosity() < stress);
        let loaded = stress > UNLOADED * self.log.largest_stress();
        still.then_some(if loaded {
            Stop::Locked(Lock::Seized)
        } else {
            Stop::AtRest
        })
    }
}
