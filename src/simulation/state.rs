//! One solved instant of a run.

use crate::Error;
use crate::assembly::{
    AssemblerIn, Attempt, BoundaryFn, Flow, Halt, Lock, SolutionIn, Task, Velocities,
};
use crate::boundary::Gauge;
use crate::dimension::Space;
use crate::error::SimulationError;
use crate::mush::{Gap, MushIn, Shrinkage};
use crate::threads::{is_large, join_if};

/// What turns a mush into a solution.
pub(super) struct Model<S: Space> {
    pub assembler: AssemblerIn<S>,
    pub boundary: Box<BoundaryFn<'static, S>>,
    pub cooling: bool,
    /// Whether a film has been closed early, since it was too stiff to solve.
    pub closed_early: bool,
}

impl<S: Space> Model<S> {
    /// In cooling, `shrinkage` stands in for that of the mush.
    pub fn solve(
        &mut self,
        mush: MushIn<S>,
        time: f64,
        guess: Option<&Velocities<S>>,
        shrinkage: Option<Vec<Shrinkage>>,
    ) -> Attempt<State<S>> {
        let own = || self.cooling.then(|| mush.shrinkage());
        let shrinkage = shrinkage.or_else(own).unwrap_or_default();
        let task = Task {
            mush: &mush,
            boundary: &*self.boundary,
            time,
            shrinkage: &shrinkage,
            guess,
            span: None,
        };
        let solve = || self.assembler.solve_in_full(&task);
        let gaps = || mush.all_gaps();
        let (solution, films) = join_if(is_large(mush.states().len()), solve, gaps);
        Ok(State::new(mush, films, time, shrinkage, solution?))
    }

    /// Removes what may be the only cause of `halt` and solves again, or else gives it back.
    ///
    /// Sealed liquid that the grains can no longer squeeze goes on shrinking, and leaves porosity.
    /// And a film that is about to close may be all that is too stiff for double precision.
    pub fn solve_again(&mut self, mush: &MushIn<S>, time: f64, halt: Halt) -> Attempt<State<S>> {
        let (mut mush, mut halt) = (mush.clone(), halt);
        loop {
            match halt {
                Halt::Locked(Lock::Sealed { junction }) | Halt::OutOfDigits(junction)
                    if self.cooling && mush.cut_off().get(junction.index()) != Some(&true) =>
                {
                    mush.mark_cut_off(self.assembler.pocket_of(junction));
                }
                Halt::Failed(error)
                    if is_stiffness(&error) && !mush.creeps() && mush.close_stiffest_film() =>
                {
                    self.closed_early = true;
                }
                lasting => return Err(lasting),
            }
            match self.solve(mush.clone(), time, None, None) {
                Err(next) => halt = next,
                solved => return solved,
            }
        }
    }
}

pub(super) struct State<S: Space> {
    pub time: f64,
    pub strain: f64,
    pub mush: MushIn<S>,
    pub films: Vec<Gap>,
    /// Of the widest pipe or edge, m.
    pub bypass_radius: f64,
    /// By channel. Empty unless the sample is freezing.
    pub shrinkage: Vec<Shrinkage>,
    /// For creeping grains, that of the step which led here.
    pub solution: SolutionIn<S>,
    /// How near the sample is to its first pore, which opens at 1.
    pub cavitation: f64,
}

impl<S: Space> State<S> {
    pub fn new(
        mush: MushIn<S>,
        films: Vec<Gap>,
        time: f64,
        shrinkage: Vec<Shrinkage>,
        solution: SolutionIn<S>,
    ) -> Self {
        let channels = films.iter().zip(solution.channels());
        Self {
            time,
            strain: solution.gauge().strain_of(&mush),
            cavitation: match solution.deformation().filter(|_| mush.pores_grow()) {
                Some(solid) => solid.entry.0,
                None => channels.fold(0.0, |most, it| cavitation(&mush, it).max(most)),
            },
            bypass_radius: mush.bypass_radius(),
            films,
            mush,
            shrinkage,
            solution,
        }
    }

    /// The speed at which a film closes, by motion and by freezing, m/s.
    pub fn closing_speed(&self, channel: usize) -> f64 {
        let growth = self.shrinkage.get(channel).map_or(0.0, |it| it.growth);
        growth - self.solution.channels()[channel].motion()[0]
    }

    /// The largest relative rate at which a bearing film changes its width, 1/s.
    pub fn fastest_film(&self) -> f64 {
        let films = self.films.iter().enumerate();
        let bearing = films.filter(|(_, film)| film.bears());
        bearing.fold(0.0, |most, (channel, film)| {
            (self.closing_speed(channel).abs() / film.width()).max(most)
        })
    }

    /// The dissipation over the square of the strain rate. `None` if the sample is not being
    /// strained, if shrinkage drives it too, or if its grains creep.
    pub fn resistance(&self) -> Option<f64> {
        let resistance = self.solution.dissipation().total() / self.solution.strain_rate().powi(2);
        (resistance.is_normal() && self.shrinkage.is_empty() && !self.mush.creeps())
            .then_some(resistance)
    }

    /// The stress per strain rate above which the sample is rigid, Pa s: what motion is left comes
    /// from round-off or from a penalty. It lies far above that of films of width δ, or of the
    /// thinnest film that there is.
    pub fn rigid_viscosity(&self) -> f64 {
        let bearing = self.films.iter().filter(|film| film.bears());
        let slenderest = bearing.fold(1.0, |most, film| (film.overlap / film.width()).max(most));
        let at_closing = self.mush.grain_size() / self.mush.coalescence_distance();
        self.mush.alloy().viscosity() * (1e9 * at_closing.powi(3)).min(1e13 * slenderest.powi(3))
    }

    /// The strains along y and z, each if the test reports it.
    pub fn strains_across(&self) -> [Option<f64>; 2] {
        let (gauges, driven) = (
            [Gauge::AlongY, Gauge::AlongZ],
            self.solution.is_driven_across,
        );
        [0, 1].map(|k| driven[k].then(|| gauges[k].strain_of(&self.mush)))
    }

    /// Whether some shrinkage cannot be fed.
    pub fn is_unfed(&self) -> bool {
        self.solution.porosity_rate() > 0.0
    }

    pub fn channels(&self) -> impl Iterator<Item = (&Gap, &S::ChannelFlow)> {
        self.films.iter().zip(self.solution.channels())
    }
}

/// The lowest pressure in a channel over its cavitation pressure `−I / h`.
#[inline]
pub(super) fn cavitation<S: Space>(mush: &MushIn<S>, (film, flow): (&Gap, &S::ChannelFlow)) -> f64 {
    let suction = flow.min_pressure().map_or(0.0, |pressure| -pressure);
    suction * film.half_width.max(0.0) / mush.alloy().impregnation_factor()
}

/// Whether an error may only mean that a state is too stiff to solve.
pub(super) fn is_stiffness(error: &Error) -> bool {
    use SimulationError::{CreepNotConverged, Stalled, Unbalanced};
    matches!(
        error,
        Error::Simulation(Unbalanced { .. } | Stalled { .. } | CreepNotConverged { .. })
    ) || matches!(error, Error::Solver(_))
}
