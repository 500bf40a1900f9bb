//! What happens in one channel, and where the power goes.

use std::iter::Sum;
use std::ops::Add;

/// Dissipated power by mechanism, in W/m.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dissipation {
    /// By flow along films and pipes: `C1 ΔP²`.
    pub flow: f64,
    /// By films that open or close: `C2 Vn²`.
    pub squeeze: f64,
    /// By faces that slide: `C3 Vt²`.
    pub shear: f64,
    /// By tip contacts. Zero for a single channel.
    pub contact: f64,
}

impl Dissipation {
    /// The sum over all mechanisms, in W/m.
    pub fn total(&self) -> f64 {
        self.flow + self.squeeze + self.shear + self.contact
    }
}

impl Add for Dissipation {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            flow: self.flow + other.flow,
            squeeze: self.squeeze + other.squeeze,
            shear: self.shear + other.shear,
            contact: self.contact + other.contact,
        }
    }
}

impl Sum for Dissipation {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// The flows, forces and pressures in one channel, in its own frame: `n` from grain a to grain b,
/// and `t` from junction i to junction j.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChannelFlow {
    pub(super) fluxes: [f64; 2],
    /// Vn and Vt, m/s.
    pub(super) speeds: [f64; 2],
    pub(super) forces: [f64; 2],
    /// At i and j, Pa.
    pub(super) pressures: Option<[f64; 2]>,
    pub(super) drop: f64,
    /// How far the middle of the film lies above the line between its ends, Pa.
    pub(super) bulge: f64,
    /// By flow and by squeezing, W/m.
    pub(super) powers: [f64; 2],
}

impl ChannelFlow {
    /// `[Φi, Φj]`: the fluxes from each junction into the channel, relative to the solid, in m²/s.
    #[inline]
    pub fn fluxes(&self) -> [f64; 2] {
        self.fluxes
    }

    /// The mean flux from junction i to junction j, in m²/s.
    #[inline]
    pub fn flux(&self) -> f64 {
        0.5 * (self.fluxes[0] - self.fluxes[1])
    }

    /// `Vn`: the speed at which the two grains part, in m/s.
    #[inline]
    pub fn opening_speed(&self) -> f64 {
        self.speeds[0]
    }

    /// `Vt`: the speed at which grain b slides along grain a, in m/s.
    #[inline]
    pub fn sliding_speed(&self) -> f64 {
        self.speeds[1]
    }

    /// The viscous force across the film, in N/m. Positive in tension. The pressures at the
    /// junctions act on top of it.
    #[inline]
    pub fn normal_force(&self) -> f64 {
        self.forces[0]
    }

    /// The viscous force with which grain b drags grain a along `t`, in N/m.
    #[inline]
    pub fn shear_force(&self) -> f64 {
        self.forces[1]
    }

    /// `Pi − Pj`, in Pa. Along a conducting channel it is known even where the pressures are not.
    #[inline]
    pub fn pressure_drop(&self) -> f64 {
        self.drop
    }

    /// The pressure in Pa at a position from 0 (end i) to 1 (end j); `None` if it is
    /// undetermined. The profile is a parabola.
    #[inline]
    pub fn pressure_at(&self, position: f64) -> Option<f64> {
        let ([i, j], x) = (self.pressures?, position.clamp(0.0, 1.0));
        Some(i + x * (j - i) + 4.0 * x * (1.0 - x) * self.bulge)
    }

    /// The lowest pressure along the channel, in Pa; `None` if it is undetermined.
    #[inline]
    pub fn min_pressure(&self) -> Option<f64> {
        let [i, j] = self.pressures?;
        if self.bulge < 0.0 {
            self.pressure_at(0.5 + (j - i) / (8.0 * self.bulge))
        } else {
            Some(i.min(j))
        }
    }

    /// The power that this channel dissipates.
    #[inline]
    pub fn dissipation(&self) -> Dissipation {
        Dissipation {
            flow: self.powers[0],
            squeeze: self.powers[1],
            shear: self.forces[1] * self.speeds[1],
            contact: 0.0,
        }
    }
}
