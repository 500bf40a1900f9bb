//! The law of one film, and of one edge.

pub use crate::element::three_d::{EdgeGeometry, FilmElement, FilmGeometry, Onsager};
pub use crate::element::{Liquid, Lubrication, WallSlip};
