//! Why a run does not fit in memory.

use std::fmt;

/// How every message starts. A sweep knows such a failure by it in a stored run.
pub(crate) const OUT_OF_MEMORY: &str = "not enough memory";

/// The next part of the work needs more memory than the process may still take.
///
/// The same work may succeed once other work has ended, or under a higher limit.
#[derive(Clone, Debug, thiserror::Error)]
pub struct MemoryError {
    pub(crate) task: String,
    pub(crate) needed: u64,
    /// `None` if an allocation failed that no known limit forbids.
    pub(crate) available: Option<(u64, Limit)>,
    /// How to need less.
    pub(crate) advice: &'static str,
}

impl MemoryError {
    /// The estimate of what was still to be taken, in bytes.
    pub fn needed(&self) -> u64 {
        self.needed
    }

    /// What the tightest limit still allowed, in bytes, if the system tells.
    pub fn available(&self) -> Option<u64> {
        self.available.map(|(bytes, _)| bytes)
    }
}

/// What bounds the memory of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Past it, the machine swaps.
    Free,
    FreeAndSwap,
    AddressSpace,
    Data,
    Group,
}

impl fmt::Display for MemoryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (task, needed, advice) = (&self.task, size(self.needed), self.advice);
        write!(
            f,
            "{OUT_OF_MEMORY} for {task}: about {needed} more is needed, but "
        )?;
        let Some((bytes, limit)) = self.available else {
            return write!(f, "the system refused it; {advice}, or free some memory");
        };
        let (limit, fix) = match limit {
            Limit::Free | Limit::FreeAndSwap => ("the machine", "use a machine with more memory"),
            Limit::AddressSpace => (
                "`ulimit -v`",
                "raise that limit, of which each thread takes 64 MB",
            ),
            Limit::Data => ("`ulimit -d`", "raise that limit"),
            Limit::Group => (
                "the control group",
                "give the job or the container more memory",
            ),
        };
        write!(f, "{limit} leaves {}; {advice}, or {fix}", size(bytes))
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        ..10_000_000_000 => format!("{:.0} MB", bytes as f64 / 1e6),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}
