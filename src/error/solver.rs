//! Why a linear system could not be solved.

/// Why a linear system could not be solved.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {}
