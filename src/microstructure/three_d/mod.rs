//! Nuclei or polyhedra become a checked tessellation of a box in space.

mod apex;
mod box_tree;
mod channel;
mod check;
mod convex;
mod domain;
mod mend;
mod numbering;
mod outline;
mod pairing;
mod parts;
mod polyhedron;
mod random;
mod surfaces;
mod tessellation;
mod voronoi;
mod weld;

pub use channel::Channel;
pub use domain::{Domain, Wall};
pub use parts::{Corner, Edge, Face, Grain, Junction};
pub use polyhedron::Polyhedron;
pub use random::RandomGrains;
pub use tessellation::Tessellation;

use crate::Result;

/// A source of grains in space.
pub trait Microstructure {
    /// Makes the grains, with their channels, edges and junctions.
    ///
    /// # Errors
    /// If the settings do not describe a sample. Wrap an error of your own with
    /// [`Error::custom`](crate::Error::custom).
    fn tessellate(&self) -> Result<Tessellation>;
}

impl Microstructure for Tessellation {
    fn tessellate(&self) -> Result<Tessellation> {
        Ok(self.clone())
    }
}

impl<T: Microstructure + ?Sized> Microstructure for &T {
    fn tessellate(&self) -> Result<Tessellation> {
        (**self).tessellate()
    }
}

impl<T: Microstructure + ?Sized> Microstructure for Box<T> {
    fn tessellate(&self) -> Result<Tessellation> {
        (**self).tessellate()
    }
}

/// Returns `count` if a sample can hold that many grains, and there is memory to tessellate them.
fn grain_count(count: usize) -> Result<usize> {
    super::grain_count_in(3, count)
}
