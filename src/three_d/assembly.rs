//! Joins the films and edges into one system, applies the conditions, solves, and checks the
//! balances. The [guarantees](crate::assembly) are those of the plane.

pub use crate::assembly::three_d::{Assembler, ChannelFlow, Reaction, Response, Solution};
pub use crate::assembly::{Dissipation, Enforcement, Lock, System, Work};
