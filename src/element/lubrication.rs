//! The built-in elements: Stokes flow in a thin film.

use std::f64::consts::PI;

use super::{ChannelElement, ChannelGeometry, Liquid, Onsager};
use crate::Result;
use crate::error::non_negative;

/// The element of Vernède, Dantzig and Rappaz: a Newtonian film that sticks to both faces, beside a
/// pipe.
///
/// With the viscosity μ and the sizes of [`ChannelGeometry`], its
/// [coefficients](Onsager::from_coefficients) are
///
/// ```text
/// C1 = 2h³ / (3 μ Lc) + π r⁴ / (8 μ D Lc)      C2 = μ (Lc / 2h)³      C3 = μ Lc / 2h
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lubrication;

impl Lubrication {
    /// The element. It has no settings.
    pub fn new() -> Self {
        Self
    }
}

impl ChannelElement for Lubrication {
    #[inline]
    fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager> {
        let (h, length, viscosity) = (channel.half_width(), channel.length(), liquid.viscosity());
        let film = 2.0 * h.powi(3) / (3.0 * viscosity * length);
        let slenderness = length / (2.0 * h);
        Ok(Onsager::from_coefficients(
            channel,
            film + channel.pipe_conductance(liquid),
            viscosity * slenderness.powi(3),
            viscosity * slenderness,
        ))
    }
}

/// A film that slips on both faces and on the wall of the pipe, with Navier's slip length `b`.
/// At `b = 0` it is [`Lubrication`].
///
/// ```text
/// C1 = 2h² (h + 3b) / (3 μ Lc) + π r³ (r + 4b) / (8 μ D Lc)
/// C2 = μ Lc³ / (8h² (h + 3b))      C3 = μ Lc / (2 (h + b))
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WallSlip {
    slip_length: f64,
}

impl WallSlip {
    /// The element with this slip length, in m.
    ///
    /// # Errors
    ///
    /// The length is negative or not finite.
    pub fn new(slip_length: f64) -> Result<Self> {
        Ok(Self {
            slip_length: non_negative("slip_length", slip_length)?,
        })
    }

    /// `b`, in m.
    pub fn slip_length(&self) -> f64 {
        self.slip_length
    }
}

impl ChannelElement for WallSlip {
    fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager> {
        let (h, length, viscosity) = (channel.half_width(), channel.length(), liquid.viscosity());
        let (b, r) = (self.slip_length, channel.pipe_radius());
        let cube = h * h * (h + 3.0 * b);
        let pipe = PI * r.powi(3) * (r + 4.0 * b) / (8.0 * channel.pipe_spacing());
        Ok(Onsager::from_coefficients(
            channel,
            (2.0 * cube / 3.0 + pipe) / (viscosity * length),
            viscosity * length.powi(3) / (8.0 * cube),
            viscosity * length / (2.0 * (h + b)),
        ))
    }
}
