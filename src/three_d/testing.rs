//! Conformance checks for your own plug-ins, and [proptest] strategies for your own properties.
//! They work [as in the plane](crate::testing).
//!
//! | Trait | Check | Strategies |
//! |---|---|---|
//! | [`Microstructure`](super::microstructure::Microstructure) | [`check_microstructure`] | [`tessellations`] |
//! | [`FilmElement`](super::element::FilmElement) | [`check_element`] | [`film_geometries`], [`edge_geometries`], [`liquids`], [`element_states`] |
//! | [`BoundaryCondition`](super::boundary::BoundaryCondition) | [`check_boundary`] | [`mushes`] |
//! | [`Solver`](crate::solver::Solver) | [`check_solver`] | [`mushes`] |
//!
//! ```
//! use mushnet::three_d::element::{FilmElement, WallSlip};
//! use mushnet::three_d::testing::proptest::{prop_assert, proptest};
//! use mushnet::three_d::testing::{check_element, element_states, film_geometries, liquids};
//!
//! let slip = WallSlip::new(50e-9)?;
//! check_element(&slip)?;
//!
//! proptest!(|(film in film_geometries(), liquid in liquids(), state in element_states())| {
//!     prop_assert!(slip.matrix(&film, &liquid)?.dissipation(&state.of(&film)) >= 0.0);
//! });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::testing::three_d::*;
pub use crate::testing::{Violation, liquids, proptest};
