//! Whole samples, at one instant and in time.

#[cfg(feature = "proptest")]
mod balances;
mod cooling;
mod ends;
mod events;
mod hard_runs;
mod stepping;
mod symmetries;
