//! Runs a mush through time, and keeps its history.

mod advance;
mod barrier;
mod builder;
mod control;
mod explicit;
mod implicit;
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

use crate::Result;
use crate::assembly::{Settling, Solution, Work};
use crate::mush::{Mush, Pore};
use crate::threads::in_pool_if;
use advance::Driver;
use motion::Motion;
use state::State;

const STEP_TOLERANCE: f64 = 0.005;
/// Below this share of its peak, a strain rate is rest.
const REST: f64 = 1e-12;

/// How a run steps in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stepper {
    /// Second-order implicit steps under error control. Their number does not grow with the sample.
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
    history: Vec<Record>,
    warnings: Vec<Warning>,
    stop: Option<Stop>,
    max_steps: usize,
    stop_at_pore: bool,
    /// The largest size of the strain rate so far, 1/s.
    peak_rate: f64,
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
                &mut self.history,
            )?;
            let large = self.driver.model.assembler.network.is_large();
            match in_pool_if(large, || self.driver.advance(state))? {
                Ok(stepped) => self.accept(stepped.0, Some(&stepped.1)),
                Err(lock) => self.stop = Some(Stop::Locked(lock)),
            }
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
            if shown < self.history.len() && observer(self).is_break() {
                self.stop.get_or_insert(Stop::Observer);
            }
            shown = self.history.len();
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
        &self.history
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
        self.history.last().map_or(0.0, |row| row.time)
    }

    /// The strain along the [gauge](crate::boundary::Gauge); 0 if the sample was locked from the
    /// start.
    pub fn strain(&self) -> f64 {
        self.history.last().map_or(0.0, |row| row.strain)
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

    /// Where the run has left the range in which the model holds.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The solves and factorisations so far, those of refused steps included.
    pub fn work(&self) -> Work {
        self.driver.model.assembler.work()
    }

    fn start(mut driver: Driver, mush: Mush, max_steps: usize, stop_at_pore: bool) -> Result<Self> {
        let first = match State::solve(&mut driver.model, mush.clone(), 0.0, Settling::Exact)? {
            Err(lock) => State::relieve(&mut driver.model, mush.clone(), 0.0, lock)?,
            solved => solved,
        };
        let mut simulation = Self {
            driver,
            state: Err(mush),
            history: Vec::new(),
            warnings: Vec::new(),
            stop: None,
            max_steps,
            stop_at_pore,
            peak_rate: 0.0,
        };
        match first {
            Ok(state) => simulation.accept(state, None),
            Err(lock) => simulation.stop = Some(Stop::Locked(lock)),
        }
        Ok(simulation)
    }

    fn accept(&mut self, mut state: State, motion: Option<&Motion>) {
        state.open_pores();
        let row = Record::new(&state, self.history.last().zip(motion));
        self.history.push(row);
        let sample = state.mush.tessellation();
        validity::review(&self.history, sample.grain_size(), &mut self.warnings);

        let torn =
            2.0 * row.widest_half_width > sample.domain().width().max(sample.domain().height());
        self.peak_rate = self.peak_rate.max(row.strain_rate.abs());
        let at_rest =
            self.driver.plan.time.is_none() && row.strain_rate.abs() < REST * self.peak_rate;
        self.stop = (self.stop_at_pore && row.pores > 0)
            .then_some(Stop::Pore)
            .or(self.driver.plan.reached(&state))
            .or(torn.then_some(Stop::Torn))
            .or(at_rest.then_some(Stop::AtRest))
            .or((self.history.len() > self.max_steps).then_some(Stop::StepLimit));
        self.state = Ok(state);
    }
}
