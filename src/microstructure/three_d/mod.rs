//! Nuclei or polyhedra become a checked tessellation of a box in space.

mod apex;
mod box_tree;
mod channel;
mod check;
mod convex;
mod domain;
mod graded;
mod lattice;
mod margins;
mod mend;
mod numbering;
mod outline;
mod pairing;
mod parts;
mod polyhedron;
mod random;
mod surfaces;
mod tessellation;
mod tile;
mod voronoi;
mod weld;

pub use channel::Channel;
pub use domain::{Domain, Wall};
pub use graded::GradedGrains;
pub use lattice::{Lattice, LatticeGrains};
pub use parts::{Corner, Edge, Face, Grain, Junction};
pub use polyhedron::Polyhedron;
pub use random::RandomGrains;
pub use tessellation::Tessellation;

use crate::Result;

/// A source of grains in space.
///
/// Build the result with [`Tessellation::from_nuclei`] or [`Tessellation::from_polyhedra`], which
/// check their input. The same value must give the same sample every time.
///
/// ```
/// use mushnet::Result;
/// use mushnet::three_d::Point;
/// use mushnet::three_d::microstructure::{Domain, Microstructure, Tessellation};
///
/// /// `across` × `across` square columns that run through the whole depth.
/// struct Columns {
///     across: usize,
///     spacing: f64,
///     depth: f64,
/// }
///
/// impl Microstructure for Columns {
///     fn tessellate(&self) -> Result<Tessellation> {
///         let n = self.across;
///         let at = |k: usize| (k as f64 + 0.5) * self.spacing;
///         let nucleus = |k: usize| Point::new(at(k % n), at(k / n), self.depth / 2.0);
///         let nuclei: Vec<_> = (0..n * n).map(nucleus).collect();
///         let side = n as f64 * self.spacing;
///         Tessellation::from_nuclei(Domain::new(side, side, self.depth), &nuclei)
///     }
/// }
///
/// let sample = Columns { across: 4, spacing: 100e-6, depth: 1e-3 }.tessellate()?;
/// assert_eq!(sample.channels().len(), 2 * 4 * 3);
/// # Ok::<(), mushnet::Error>(())
/// ```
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
