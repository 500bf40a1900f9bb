//! The law of one channel: how pressures and velocities give fluxes and forces.
//!
//! An element is a 6×6 matrix `E` with `W = E U`, in the channel's own frame:
//!
//! ```text
//! U = (Pi, Pj, Vna, Vnb, Vta, Vtb)     junction pressures, Pa; grain velocities, m/s
//! W = (Φi, Φj, Fna, Fnb, Fta, Ftb)     fluxes into the channel, m²/s; forces on the liquid, N/m
//! ```
//!
//! `n` points from grain a to grain b, and `t` from junction i to junction j.

mod geometry;
mod laws;
mod lubrication;
mod onsager;
pub(crate) mod three_d;

pub use geometry::{ChannelGeometry, Liquid};
pub use lubrication::{Lubrication, WallSlip};
pub use onsager::Onsager;

pub(crate) use laws::check_laws;

use crate::Result;

/// Maps a channel's geometry and its liquid to an [`Onsager`] matrix.
///
/// The assembler calls it for every channel, from several threads, and refuses a matrix that
/// breaks one of the laws of [`Onsager::check`].
///
/// ```
/// use mushnet::element::{ChannelElement, ChannelGeometry, Liquid, Onsager};
///
/// /// Rough faces: a layer on each face stands still.
/// struct Rough {
///     open_share: f64,
/// }
///
/// impl ChannelElement for Rough {
///     fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> mushnet::Result<Onsager> {
///         let (h, length) = (self.open_share * channel.half_width(), channel.length());
///         let viscosity = liquid.viscosity();
///         let film = 2.0 * h.powi(3) / (3.0 * viscosity * length);
///         let slenderness = length / (2.0 * h);
///         Ok(Onsager::from_coefficients(
///             channel,
///             film + channel.pipe_conductance(liquid),
///             viscosity * slenderness.powi(3),
///             viscosity * slenderness,
///         ))
///     }
/// }
///
/// let channel = ChannelGeometry::new(2e-6, 50e-6)?;
/// Rough { open_share: 0.9 }.matrix(&channel, &Liquid::new(1.5e-3)?)?.check(&channel)?;
/// # Ok::<(), mushnet::Error>(())
/// ```
pub trait ChannelElement: Send + Sync {
    /// The matrix of one channel.
    ///
    /// # Errors
    ///
    /// Your own error, wrapped by [`Error::custom`](crate::Error::custom), ends the run.
    fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager>;
}

macro_rules! impl_for_pointers {
    ($($pointer:ty),*) => {$(
        impl<T: ChannelElement + ?Sized> ChannelElement for $pointer {
            fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager> {
                (**self).matrix(channel, liquid)
            }
        }
    )*};
}

impl_for_pointers!(&T, Box<T>, std::sync::Arc<T>);
