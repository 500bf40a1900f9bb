//! Refuses work that would not fit in memory, before that memory is taken.
//!
//! A failed allocation aborts the process, and a control group kills it. So each stage checks
//! first. The solvers take the amount from their symbolic analysis, and the [other stages](grains)
//! from the number of grains.

pub(crate) mod grains;
mod headroom;
#[cfg(feature = "io")]
pub(crate) mod schedule;
#[cfg(feature = "io")]
pub(crate) mod threads;

use crate::error::{Limit, MemoryError};
use crate::{Error, Result};

/// A smaller need is not worth the time that it takes to ask the system.
const MIN_CHECKED_BYTES: u64 = 4 << 20;
/// The allocator keeps freed blocks up to this size, and may not be able to use them again.
const ALLOCATOR_SLACK: u64 = 32 << 20;

pub(crate) const FEWER_GRAINS: &str = "use fewer grains";

/// Memory that is about to be taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    pub bytes: u64,
    /// It is for `{task} {count} {items}`, as in "factoring 9 unknowns".
    pub task: &'static str,
    pub count: usize,
    pub items: &'static str,
    /// How to need less.
    pub advice: &'static str,
}

impl Need {
    /// What a solver needs for its factors.
    pub fn factors(bytes: u64, unknowns: usize, advice: &'static str) -> Self {
        Self {
            bytes,
            task: "factoring",
            count: unknowns,
            items: "unknowns",
            advice,
        }
    }

    /// Fails if a known limit leaves too little.
    pub fn require(self) -> Result<()> {
        if self.bytes < MIN_CHECKED_BYTES {
            return Ok(());
        }
        // Free memory alone is no hard limit: swapping is slow, but does not fail.
        let hard = headroom::under_each_limit()
            .into_iter()
            .filter(|room| room.limit != Limit::Free);
        match hard.min_by_key(|room| room.bytes) {
            Some(room) if room.bytes < self.with_slack() => {
                Err(self.error(Some((room.bytes, room.limit))))
            }
            _ => Ok(()),
        }
    }

    /// The error for an allocation that has failed although the check passed.
    pub fn refused(self) -> Error {
        self.error(None)
    }

    fn with_slack(self) -> u64 {
        self.bytes
            .saturating_add(ALLOCATOR_SLACK.min(self.bytes / 2))
    }

    fn error(self, available: Option<(u64, Limit)>) -> Error {
        Error::Memory(MemoryError {
            task: format!("{} {} {}", self.task, self.count, self.items),
            needed: self.with_slack(),
            available,
            advice: self.advice,
        })
    }
}

/// The most bytes granted so far to repeated work that reuses its memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GrantedMemory(u64);

impl GrantedMemory {
    /// Asks only for the growth, since the system counts the rest as taken already.
    pub fn require(&mut self, need: Need) -> Result<()> {
        let bytes = need.bytes.saturating_sub(self.0);
        if bytes >= MIN_CHECKED_BYTES {
            Need { bytes, ..need }.require()?;
            self.0 = need.bytes;
        }
        Ok(())
    }
}

/// The bytes that all running jobs may take together: the `given` figure, or else 80 % of what the
/// process may still take without swapping. It never exceeds 80 % of what a `ulimit` leaves, since
/// the process would abort past that limit.
#[cfg(feature = "io")]
fn budget(given: Option<u64>) -> u64 {
    /// The budget if the system reports no limit.
    const FALLBACK: u64 = 4 << 30;
    let holds = |limit| given.is_none() || matches!(limit, Limit::AddressSpace | Limit::Data);
    let rooms = headroom::under_each_limit()
        .into_iter()
        .filter(|room| holds(room.limit));
    let bounds = rooms.map(|room| room.bytes / 5 * 4).chain(given);
    bounds.min().unwrap_or(FALLBACK)
}
