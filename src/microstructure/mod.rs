//! Nuclei or polygons become a checked tessellation.
//!
//! A [`Tessellation`] fills a rectangular [`Domain`] with [`Grain`]s. A side between two grains
//! is a [`Channel`], and channels end in [`Junction`]s. Make one from your own nuclei or polygons,
//! or from a [`Microstructure`] such as [`RandomGrains`].
//!
//! ```
//! use mushnet::microstructure::{Microstructure, RandomGrains};
//!
//! let sample = RandomGrains::new(200, 100e-6).with_periodic(true).tessellate()?;
//! assert_eq!(sample.channels().len(), 600);
//! # Ok::<(), mushnet::Error>(())
//! ```

mod apex;
mod cells;
mod channel;
mod check;
mod delaunay;
mod domain;
mod draw;
mod frame;
mod graded;
#[cfg(feature = "io")]
pub(crate) mod groups;
mod hexagonal;
mod images;
mod kd_tree;
mod matching;
mod morton;
mod numbering;
mod parts;
mod polygon;
mod random;
mod repeats;
pub(crate) mod survey;
mod tessellation;
pub(crate) mod three_d;
mod tile;
mod voronoi;

pub use channel::Channel;
pub use domain::{Domain, Wall};
pub use graded::GradedGrains;
pub use hexagonal::HexagonalGrains;
pub use parts::{Grain, Junction, Side};
pub use polygon::Polygon;
pub use random::RandomGrains;
pub use tessellation::Tessellation;

use crate::Result;
use crate::error::GeometryError;
use crate::memory::grains::TESSELLATING;

/// A source of grains.
///
/// Build the result with [`Tessellation::from_nuclei`] or [`Tessellation::from_polygons`], which
/// check their input. The same value must give the same sample every time.
///
/// ```
/// use mushnet::microstructure::{Domain, Microstructure, Tessellation};
/// use mushnet::{Point, Result};
///
/// /// A square lattice of `across` × `across` grains.
/// struct Squares {
///     across: usize,
///     spacing: f64,
/// }
///
/// impl Microstructure for Squares {
///     fn tessellate(&self) -> Result<Tessellation> {
///         let n = self.across;
///         let at = |k: usize| (k as f64 + 0.5) * self.spacing;
///         let nuclei: Vec<_> = (0..n * n).map(|k| Point::new(at(k % n), at(k / n))).collect();
///         let side = n as f64 * self.spacing;
///         Tessellation::from_nuclei(Domain::new(side, side), &nuclei)
///     }
/// }
///
/// let sample = Squares { across: 4, spacing: 100e-6 }.tessellate()?;
/// assert_eq!(sample.channels().len(), 2 * 4 * 3);
/// # Ok::<(), mushnet::Error>(())
/// ```
pub trait Microstructure {
    /// Makes the grains, with their channels and junctions.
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

/// The most grains in a sample. Every side, half-edge and corner then has a 32-bit index.
const MAX_GRAINS: usize = 20_000_000;

/// Stands for "no index" in the flat arrays.
const NONE: u32 = u32::MAX;

/// Returns `count` if a sample in the plane can hold that many grains, and there is memory to
/// tessellate them.
fn grain_count(count: usize) -> Result<usize> {
    grain_count_in(2, count)
}

/// Collects a caller's grains, and stops just past the limit, since they may have no end.
fn collect_grains<T>(dimensions: usize, grains: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let grains = grains.into_iter();
    grain_count_in(dimensions, grains.size_hint().0.max(1))?;
    Ok(grains.take(MAX_GRAINS + 1).collect())
}

fn grain_count_in(dimensions: usize, count: usize) -> Result<usize> {
    let (stage, limit) = (TESSELLATING.in_dimensions(dimensions), MAX_GRAINS);
    match count {
        0 => Err(GeometryError::Empty.into()),
        1..=MAX_GRAINS => stage.require(count).map(|()| count),
        _ => Err(GeometryError::TooManyGrains { count, limit }.into()),
    }
}
