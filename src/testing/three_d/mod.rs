//! The strategies and the checks in space.

mod checks;
mod films;
mod samples;

pub use checks::{check_boundary, check_element, check_microstructure, check_solver};
pub use films::{ElementState, edge_geometries, element_states, film_geometries};
pub use samples::{Mushes, Tessellations, mushes, tessellations};
