//! One solved instant of a run.

use crate::assembly::{Assembler, ChannelFlow, Lock, Settling, Solution};
use crate::boundary::Boundary;
use crate::mush::{ChannelState, Film, Mush, Pore};
use crate::threads::join_if;
use crate::{ChannelId, Result};

/// The share of the freezing path over which the shrinkage of an instant is measured.
const PROBE: f64 = 1e-6;

/// What turns a mush into a solution.
#[derive(Debug)]
pub(super) struct Model {
    pub assembler: Assembler,
    pub boundary: Boundary,
    pub cooling: bool,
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
    pub solution: Solution,
}

impl State {
    pub fn solve(
        model: &mut Model,
        mush: Mush,
        time: f64,
        settling: Settling<'_>,
    ) -> Result<Result<Self, Lock>> {
        let mut shrinkage = Vec::new();
        if model.cooling {
            let path = mush.freezing_path();
            let (probe, mut later) = (PROBE * (path.end_time() - path.start_time()), mush.clone());
            later.freeze(probe);
            shrinkage = mush.shrinkage_until(&later, probe);
        }
        let large = model.assembler.network.is_large();
        let (response, films) = join_if(
            large,
            || (model.assembler).respond(&mush, &model.boundary, time, &shrinkage, settling),
            || mush.films().map(Gap::of).collect(),
        );
        Ok(response?.into_result().map(|solution| Self {
            time,
            strain: solution.gauge().strain(&mush),
            films,
            mush,
            solution,
        }))
    }

    /// Solves again, if shrinkage may be all that locked the sample at the last solve.
    pub fn relieve(
        model: &mut Model,
        mut mush: Mush,
        time: f64,
        mut lock: Lock,
    ) -> Result<Result<Self, Lock>> {
        while model.cooling && model.assembler.starve(&mut mush, lock) {
            match Self::solve(model, mush.clone(), time, Settling::Exact)? {
                Err(next) => lock = next,
                solved => return Ok(solved),
            }
        }
        Ok(Err(lock))
    }

    /// How near the sample is to its first pore, which opens at 1.
    pub fn cavitation(&self) -> f64 {
        self.channels()
            .map(|(film, flow)| self.cavitation_of(film, flow))
            .fold(0.0, f64::max)
    }

    /// Records a pore in each channel that cavitates and has none yet.
    pub fn open_pores(&mut self) {
        let cavitating = self
            .channels()
            .enumerate()
            .filter(|(_, (film, flow))| self.cavitation_of(film, flow) >= 1.0);
        let mut pores: Vec<Pore> = cavitating
            .filter_map(|(index, (film, flow))| {
                let (time, strain, half_width) = (self.time, self.strain, film.half_width);
                Some(Pore {
                    channel: ChannelId::new(index),
                    time,
                    strain,
                    half_width,
                    pressure: flow.min_pressure()?,
                })
            })
            .collect();
        if pores.is_empty() {
            return;
        }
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
