//! Why an alloy cannot freeze as asked.

/// Why an alloy cannot freeze as asked.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolidificationError {}
