//! Conformance checks for your own plug-ins, and [proptest] strategies for your own properties.
//!
//! | Trait | Check | Strategies |
//! |---|---|---|
//! | [`Microstructure`](crate::microstructure::Microstructure) | [`check_microstructure`] | [`tessellations`] |
//! | [`ChannelElement`](crate::element::ChannelElement) | [`check_element`] | [`channel_geometries`], [`liquids`], [`element_states`] |
//! | [`BoundaryCondition`](crate::boundary::BoundaryCondition) | [`check_boundary`] | [`mushes`] |
//! | [`Solver`](crate::solver::Solver) | [`check_solver`] | [`mushes`] |
//!
//! A check tries the same inputs every time, and writes no file. If a law is broken, it shrinks the
//! input (simplifies it, in proptest's sense) and returns a [`Violation`]. Every value of a
//! strategy is valid, shrunk or not. [`three_d::testing`](crate::three_d::testing) has the same for 3D.
//!
//! ```
//! use mushnet::element::WallSlip;
//!
//! mushnet::testing::check_element(&WallSlip::new(50e-9)?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod channels;
mod checks;
mod mushes;
mod sampled;
mod search;
mod tessellations;
pub(crate) mod three_d;

pub use channels::{channel_geometries, element_states, liquids};
pub use checks::{check_boundary, check_element, check_microstructure, check_solver};
pub use mushes::{Mushes, MushesIn, mushes};
pub use proptest;
pub use search::Violation;
pub use tessellations::{Tessellations, TessellationsIn, tessellations};
