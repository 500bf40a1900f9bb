//! The law of one film: how pressures and velocities give fluxes and forces.

mod geometry;
mod lubrication;
mod onsager;
pub(crate) mod polygon;

pub use geometry::{EdgeGeometry, FilmGeometry};
pub use onsager::Onsager;

use super::Liquid;
use crate::Result;

/// Maps a film's geometry and its liquid to an [`Onsager`] matrix.
///
/// The assembler calls it for every open film, from several threads, and refuses a matrix that
/// breaks one of the laws of [`Onsager::check`].
///
/// ```
/// use mushnet::three_d::element::{FilmElement, FilmGeometry, Liquid, Onsager};
///
/// /// Rough faces: a layer on each face stands still.
/// struct Rough {
///     open_share: f64,
/// }
///
/// impl FilmElement for Rough {
///     fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> mushnet::Result<Onsager> {
///         let (width, viscosity) = (self.open_share * film.width(), liquid.viscosity());
///         Ok(Onsager::from_coefficients(
///             film,
///             width.powi(3) / (12.0 * viscosity),
///             3.0 * viscosity * film.torsion_constant() / width.powi(3),
///             viscosity * film.area() / width,
///         ))
///     }
/// }
///
/// let film = FilmGeometry::new(2e-6, &[[0.0, 0.0], [50e-6, 0.0], [0.0, 50e-6]])?;
/// Rough { open_share: 0.9 }.matrix(&film, &Liquid::new(1.5e-3)?)?.check(&film)?;
/// # Ok::<(), mushnet::Error>(())
/// ```
pub trait FilmElement: Send + Sync {
    /// The matrix of one film.
    ///
    /// # Errors
    ///
    /// Your own error, wrapped by [`Error::custom`](crate::Error::custom), ends the run.
    fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager>;

    /// The flux along an edge per drop in pressure, in m³/(Pa s). It must be finite and not
    /// negative. The default is [`EdgeGeometry::conductance`].
    ///
    /// # Errors
    ///
    /// As [`matrix`](Self::matrix).
    fn edge_conductance(&self, edge: &EdgeGeometry, liquid: &Liquid) -> Result<f64> {
        Ok(edge.conductance(liquid))
    }
}

macro_rules! impl_for_pointers {
    ($($pointer:ty),*) => {$(
        impl<T: FilmElement + ?Sized> FilmElement for $pointer {
            fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager> {
                (**self).matrix(film, liquid)
            }

            fn edge_conductance(&self, edge: &EdgeGeometry, liquid: &Liquid) -> Result<f64> {
                (**self).edge_conductance(edge, liquid)
            }
        }
    )*};
}

impl_for_pointers!(&T, Box<T>, std::sync::Arc<T>);
