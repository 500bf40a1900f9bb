//! One solved instant of a run.

use crate::assembly::{Assembler, ChannelFlow, Lock, Solution, Task, Velocities};
use crate::boundary::{Boundary, Gauge};
use crate::error::SimulationError;
use crate::mush::{ChannelState, Film, Mush, Pore, Shrinkage};
use crate::threads::join_if;
use crate::{ChannelId, Error, Result};

/// What turns a mush into a solution.
#[derive(Debug)]
pub(super) struct Model {
    pub assembler: Assembler,
    pub boundary: Boundary,
    pub cooling: bool,
    /// Whether a film has been closed early, since it was too stiff to solve.
    pub closed_early: bool,
}

/// What the steppers need of a [`Film`], in a third of its memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub state: ChannelState,
    pub half_width: f64,
    pub overlap: f64,
}

impl Gap {
    fn of(film: Film) -> Self {
        Self {
            state: film.state,
            half_width: film.half_width,
            overlap: film.overlap,
        }
    }

    #[inline]
    pub fn width(&self) -> f64 {
        2.0 * self.half_width
    }
}

#[derive(Debug)]
pub(super) struct State {
    pub time: f64,
    pub strain: f64,
    pub mush: Mush,
    pub films: Vec<Gap>,
    /// By channel. Empty unless the sample is freezing.
    pub shrinkage: Vec<Shrinkage>,
    pub solution: Solution,
}

impl State {
    pub fn solve(
        model: &mut Model,
        mush: Mush,
        time: f64,
        guess: Option<&Velocities>,
    ) -> Result<Result<Self, Lock>> {
        let shrinkage = if model.cooling {
            mush.shrinkage()
        } else {
            Vec::new()
        };
        Self::with_shrinkage(model, mush, time, shrinkage, guess)
    }

    pub fn with_shrinkage(
        model: &mut Model,
        mush: Mush,
        time: f64,
        shrinkage: Vec<Shrinkage>,
        guess: Option<&Velocities>,
    ) -> Result<Result<Self, Lock>> {
        let task = Task {
            mush: &mush,
            boundary: &model.boundary,
            time,
            shrinkage: &shrinkage,
            guess,
            span: None,
        };
        let large = model.assembler.network.is_large();
        let (response, films) = join_if(
            large,
            || model.assembler.respond(task),
            || mush.films().map(Gap::of).collect(),
        );
        Ok(response?.into_result().map(|solution| Self {
            time,
            strain: solution.gauge().strain(&mush),
            films,
            mush,
            shrinkage,
            solution,
        }))
    }

    /// Solves again with what may be in the way removed, or else gives back the lock or the error.
    ///
    /// Shrinkage may be all that locked the sample at the last solve. And a film that is about
    /// to close may be all that made it too stiff for double precision.
    pub fn relieve(
        model: &mut Model,
        mut mush: Mush,
        time: f64,
        mut obstacle: Result<Lock>,
    ) -> Result<Result<Self, Lock>> {
        loop {
            match obstacle {
                Ok(lock) if model.cooling && model.assembler.starve(&mut mush, lock) => {}
                Err(error) if is_stiffness(&error) && mush.close_stiffest_film() => {
                    model.closed_early = true;
                }
                lasting => return lasting.map(Err),
            }
            obstacle = match Self::solve(model, mush.clone(), time, None) {
                Ok(Ok(state)) => return Ok(Ok(state)),
                Ok(Err(lock)) => Ok(lock),
                Err(error) => Err(error),
            };
        }
    }

    /// The speed at which a film closes, by motion and by freezing, m/s.
    pub fn closing_speed(&self, channel: usize) -> f64 {
        let growth = self.shrinkage.get(channel).map_or(0.0, |it| it.growth);
        growth - self.solution.channels()[channel].opening_speed()
    }

    /// The largest relative rate at which a bearing film changes its width, 1/s.
    pub fn fastest_film(&self) -> f64 {
        let films = self.films.iter().enumerate();
        let bearing = films.filter(|(_, film)| film.state == ChannelState::Bearing);
        bearing.fold(0.0, |most, (channel, film)| {
            (self.closing_speed(channel).abs() / film.width()).max(most)
        })
    }

    /// The dissipation over the square of the strain rate, in Pa s m². `None` if the sample is
    /// not being strained, or if shrinkage drives it too.
    pub fn resistance(&self) -> Option<f64> {
        let resistance = self.solution.dissipation().total() / self.solution.strain_rate().powi(2);
        (resistance.is_normal() && self.shrinkage.is_empty()).then_some(resistance)
    }

    /// A sample with more than this stress per strain rate yields by round-off or by the give of a
    /// penalty, Pa s. It lies far beyond films of width δ, or beyond the films that there are.
    pub fn rigid_viscosity(&self) -> f64 {
        let bearing = self
            .films
            .iter()
            .filter(|film| film.state == ChannelState::Bearing);
        let slenderest = bearing.fold(1.0, |most, film| (film.overlap / film.width()).max(most));
        let at_closing = self.mush.tessellation().grain_size() / self.mush.coalescence_distance();
        self.mush.alloy().viscosity() * (1e9 * at_closing.powi(3)).min(1e13 * slenderest.powi(3))
    }

    /// The strain along y, if the test reports it.
    pub fn strain_y(&self) -> Option<f64> {
        (self.solution.reports_strain_y).then(|| Gauge::AlongY.strain(&self.mush))
    }

    /// Whether some shrinkage cannot be fed.
    pub fn is_unfed(&self) -> bool {
        self.solution.volumes.unfed > 0.0
    }

    /// How near the sample is to its first pore, which opens at 1.
    pub fn cavitation(&self) -> f64 {
        self.channels()
            .map(|(film, flow)| self.cavitation_of(film, flow))
            .fold(0.0, f64::max)
    }

    /// Records a pore in each channel that cavitates and has none yet.
    pub fn open_pores(&mut self) {
        if self.cavitation() < 1.0 {
            return;
        }
        let (strain_y, solid_fraction) = (self.strain_y(), self.mush.solid_fraction());
        let cavitating = self
            .channels()
            .enumerate()
            .filter(|(_, (film, flow))| self.cavitation_of(film, flow) >= 1.0);
        let mut pores: Vec<Pore> = cavitating
            .filter_map(|(index, (film, flow))| {
                Some(Pore {
                    channel: ChannelId::new(index),
                    time: self.time,
                    strain: self.strain,
                    strain_y,
                    solid_fraction,
                    half_width: film.half_width,
                    pressure: flow.min_pressure()?,
                })
            })
            .collect();
        let mut known: Vec<ChannelId> = self.mush.pores().iter().map(|pore| pore.channel).collect();
        known.sort_unstable();
        pores.retain(|pore| known.binary_search(&pore.channel).is_err());
        // The one that is furthest past its limit opened first.
        pores.sort_by(|a, b| (a.pressure * a.half_width).total_cmp(&(b.pressure * b.half_width)));
        pores.into_iter().for_each(|pore| self.mush.add_pore(pore));
    }

    pub fn channels(&self) -> impl Iterator<Item = (&Gap, &ChannelFlow)> {
        self.films.iter().zip(self.solution.channels())
    }

    /// The lowest pressure in a channel over its cavitation pressure `−I / h`.
    #[inline]
    fn cavitation_of(&self, film: &Gap, flow: &ChannelFlow) -> f64 {
        let suction = flow.min_pressure().map_or(0.0, |pressure| -pressure);
        suction * film.half_width.max(0.0) / self.mush.alloy().impregnation_factor()
    }
}

/// Whether an error may only mean that a state is too stiff to solve.
pub(super) fn is_stiffness(error: &Error) -> bool {
    use SimulationError::{Stalled, Unbalanced};
    matches!(
        error,
        Error::Solver(_) | Error::Simulation(Unbalanced { .. } | Stalled { .. })
    )
}
