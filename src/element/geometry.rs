//! What an element is told: the shape of a channel and the liquid in it.

use std::f64::consts::PI;

use nalgebra::Matrix2x4;

use crate::Result;
use crate::error::{finite, non_negative, positive};

/// The liquid in the channels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Liquid {
    pub(crate) viscosity: f64,
    pub(crate) temperature: Option<f64>,
}

impl Liquid {
    /// A Newtonian liquid of this viscosity, in Pa s.
    ///
    /// # Errors
    ///
    /// The viscosity is not finite, or not above zero.
    pub fn new(viscosity: f64) -> Result<Self> {
        Ok(Self {
            viscosity: positive("viscosity", viscosity)?,
            temperature: None,
        })
    }

    /// Sets the temperature, in K.
    ///
    /// # Errors
    ///
    /// The temperature is not finite, or not above zero.
    pub fn with_temperature(mut self, temperature: f64) -> Result<Self> {
        self.temperature = Some(positive("temperature", temperature)?);
        Ok(self)
    }

    /// μ, in Pa s.
    #[inline]
    pub fn viscosity(&self) -> f64 {
        self.viscosity
    }

    /// The temperature at the centre of the sample, in K. The assembler always states it. It is the
    /// same for every channel, even under a thermal gradient.
    #[inline]
    pub fn temperature(&self) -> Option<f64> {
        self.temperature
    }
}

/// The shape of one channel, as an element sees it.
///
/// The rules for tips and closed channels are already applied. The length is never below
/// [`Mush::bearing_length`](crate::mush::Mush::bearing_length), and the half-width is never
/// negative, though both can be in a [`Film`](crate::mush::Film).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChannelGeometry {
    pub(crate) half_width: f64,
    pub(crate) length: f64,
    pub(crate) arms: [[f64; 2]; 2],
    pub(crate) pipe_radius: f64,
    pub(crate) pipe_spacing: f64,
    pub(crate) bearing: bool,
}

impl ChannelGeometry {
    /// A bearing film of half-width `h` between two aligned faces of length `Lc`, both in m,
    /// with no pipe.
    ///
    /// # Errors
    ///
    /// A size is not finite, or not above zero.
    pub fn new(half_width: f64, length: f64) -> Result<Self> {
        Ok(Self {
            half_width: positive("half_width", half_width)?,
            bearing: true,
            ..Self::tip(0.0, length)?
        })
    }

    /// A channel that conducts but bears no load: a tip, or a closed channel if the half-width
    /// is 0. Sizes are in m.
    ///
    /// # Errors
    ///
    /// A size is not finite, the half-width is negative, or the length is not above zero.
    pub fn tip(half_width: f64, length: f64) -> Result<Self> {
        Ok(Self {
            half_width: non_negative("half_width", half_width)?,
            length: positive("length", length)?,
            arms: [[length / 2.0; 2]; 2],
            pipe_radius: 0.0,
            pipe_spacing: length,
            bearing: false,
        })
    }

    /// Sets the [arms](Self::arms), in m.
    ///
    /// # Errors
    ///
    /// An arm is not finite.
    pub fn with_arms(mut self, arms: [[f64; 2]; 2]) -> Result<Self> {
        for &arm in arms.as_flattened() {
            finite("arms", arm)?;
        }
        self.arms = arms;
        Ok(self)
    }

    /// Adds one pipe of this radius per `spacing` of depth, both in m.
    ///
    /// # Errors
    ///
    /// A size is not finite, the radius is negative, or the spacing is not above zero.
    pub fn with_pipe(mut self, radius: f64, spacing: f64) -> Result<Self> {
        self.pipe_radius = non_negative("pipe_radius", radius)?;
        self.pipe_spacing = positive("pipe_spacing", spacing)?;
        Ok(self)
    }

    /// `h`: half the distance between the faces, in m. Above zero in a bearing film.
    #[inline]
    pub fn half_width(&self) -> f64 {
        self.half_width
    }

    /// `2h`: the distance between the faces, in m.
    #[inline]
    pub fn width(&self) -> f64 {
        2.0 * self.half_width
    }

    /// `Lc`: the length over which the faces overlap, or the bearing length if that is greater, in
    /// m. Always above zero.
    #[inline]
    pub fn length(&self) -> f64 {
        self.length
    }

    /// `[[L_ia, L_ja], [L_ib, L_jb]]`: the distances along the channel from the centre of the
    /// overlap to the corners of face a and face b, in m. `L_i` is positive towards junction i and
    /// `L_j` towards junction j, so all four are `Lc / 2` between aligned faces.
    #[inline]
    pub fn arms(&self) -> [[f64; 2]; 2] {
        self.arms
    }

    /// `r`: the radius of the pipe, in m. The pipe stands for the way round a contact that liquid
    /// has in three dimensions.
    #[inline]
    pub fn pipe_radius(&self) -> f64 {
        self.pipe_radius
    }

    /// `D`: the out-of-plane depth per pipe, in m. The assembler uses the grain size.
    #[inline]
    pub fn pipe_spacing(&self) -> f64 {
        self.pipe_spacing
    }

    /// Whether the film carries load. If not, the assembler ignores the element's resistances.
    #[inline]
    pub fn is_bearing(&self) -> bool {
        self.bearing
    }

    /// The pipe's Poiseuille conductance `π r⁴ / (8 μ D Lc)`, in m²/(Pa s).
    #[inline]
    pub fn pipe_conductance(&self, liquid: &Liquid) -> f64 {
        PI * self.pipe_radius.powi(4) / (8.0 * liquid.viscosity * self.pipe_spacing * self.length)
    }

    /// The fluxes `(Φi, Φj)` per velocity `(Vna, Vnb, Vta, Vtb)` of a film whose two faces hold
    /// the liquid alike, in m.
    #[inline]
    pub fn coupling(&self) -> Matrix2x4<f64> {
        let [[ia, ja], [ib, jb]] = self.arms;
        let h = self.half_width;
        Matrix2x4::new(-ia, ib, h, h, -ja, jb, -h, -h)
    }
}
