//! The same job on many seeds, in parallel.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{Observation, Statistics};
use crate::{Error, Result};

/// What a job gave for each of many seeds. A run that failed keeps its place, with its error.
///
/// ```
/// use mushnet::analysis::{Axis, Ensemble, film_permeability};
/// use mushnet::prelude::*;
///
/// let ensemble = Ensemble::run(1..=8, |seed| {
///     let mush = Mush::builder(RandomGrains::new(100, 100e-6).with_seed(seed)).build()?;
///     film_permeability(&mush, Axis::X)
/// });
/// let permeability = ensemble.statistics(|&value| value);
/// assert_eq!((permeability.count(), permeability.unknown()), (8, 0));
/// println!("{:?} m², within {:?}", permeability.mean(), permeability.mean_interval());
/// ```
#[derive(Clone, Debug)]
pub struct Ensemble<T> {
    runs: Vec<(u64, Result<T>)>,
}

impl<T> Ensemble<T> {
    /// Runs a job for each seed, on the current rayon pool. On one machine the result is the same
    /// bit for bit at any number of threads.
    ///
    /// No more jobs are under way than the pool has threads, and only what a job returns is
    /// kept. So return numbers, and not the simulation.
    pub fn run(seeds: impl IntoIterator<Item = u64>, job: impl Fn(u64) -> Result<T> + Sync) -> Self
    where
        T: Send,
    {
        let (seeds, next) = (Vec::from_iter(seeds), AtomicUsize::new(0));
        // One task per thread, and not per seed: a thread that waits inside a job steals other
        // tasks, and would pile up samples without limit.
        let work = |_| {
            std::iter::from_fn(|| {
                let place = next.fetch_add(1, Ordering::Relaxed);
                seeds.get(place).map(|&seed| (place, (seed, job(seed))))
            })
        };
        let workers = 0..rayon::current_num_threads().min(seeds.len());
        let tasks = workers.into_par_iter().with_max_len(1);
        let mut done: Vec<_> = tasks.flat_map_iter(work).collect();
        done.sort_unstable_by_key(|&(place, _)| place);
        done.into_iter().map(|(_, run)| run).collect()
    }

    /// Each seed with its result, in the order in which the seeds were given.
    pub fn runs(&self) -> &[(u64, Result<T>)] {
        &self.runs
    }

    /// The seeds that failed, each with its error.
    pub fn failures(&self) -> impl Iterator<Item = (u64, &Error)> {
        let runs = self.runs.iter();
        runs.filter_map(|(seed, result)| Some((*seed, result.as_ref().err()?)))
    }

    /// The statistics of a number or an [`Observation`] that `quantity` reads from each result.
    /// Failed runs count as [unknown](Observation::Unknown).
    pub fn statistics<O: Into<Observation>>(&self, quantity: impl Fn(&T) -> O) -> Statistics {
        Statistics::of(self.runs.iter().map(|(_, result)| match result {
            Ok(value) => quantity(value).into(),
            Err(_) => Observation::Unknown,
        }))
    }

    /// A part of each result, which may itself have failed.
    pub(super) fn map_results<U>(&self, of: impl Fn(&T) -> Result<U>) -> Ensemble<U> {
        let map = |result: &Result<T>| result.as_ref().map_err(Error::clone).and_then(&of);
        let runs = self.runs.iter();
        runs.map(|(seed, result)| (*seed, map(result))).collect()
    }
}

/// Gathers runs that were made elsewhere, such as the parts of an ensemble from several machines.
impl<T> FromIterator<(u64, Result<T>)> for Ensemble<T> {
    fn from_iter<I: IntoIterator<Item = (u64, Result<T>)>>(runs: I) -> Self {
        Self {
            runs: runs.into_iter().collect(),
        }
    }
}
