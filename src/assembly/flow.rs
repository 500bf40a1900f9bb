//! What happens in one channel, and where the power goes.

use std::fmt::Debug;
use std::iter::Sum;
use std::ops::Add;

use super::network::NetworkSolver;
use crate::Vector;
use crate::stored::{Stored, stored};

/// Dissipated power by mechanism, in W. In the plane it is per metre of depth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dissipation {
    /// By flow along films, and pipes or edges: `C1 ΔP²`.
    pub flow: f64,
    /// By films that open or close: `C2 Vn²`.
    pub squeeze: f64,
    /// By faces that slide: `C3 Vt²`.
    pub shear: f64,
    /// By tip contacts. Zero for a single channel.
    pub contact: f64,
    /// By the creep of the bonds' necks.
    pub bonds: f64,
    /// By the creep inside the grains. Zero for a single channel.
    pub grains: f64,
    /// By gas that draws liquid out of the corners. Zero for a single channel.
    pub pores: f64,
}

impl Dissipation {
    /// The sum over all mechanisms.
    pub fn total(&self) -> f64 {
        self.films() + self.bonds + self.grains + self.pores
    }

    /// The part of the [total](Self::total) that rigid grains have too: by flow, squeezing, shear
    /// and contacts.
    pub fn films(&self) -> f64 {
        self.flow + self.squeeze + self.shear + self.contact
    }

    /// Of one channel, from the power of its flow, and those of its forces across and along it.
    #[inline]
    pub(super) fn of_channel(flow: f64, [squeeze, shear]: [f64; 2], is_bond: bool) -> Self {
        let rest = Self {
            flow,
            ..Self::default()
        };
        match is_bond {
            true => Self {
                bonds: squeeze + shear,
                ..rest
            },
            false => Self {
                squeeze,
                shear,
                ..rest
            },
        }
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
            bonds: self.bonds + other.bonds,
            grains: self.grains + other.grains,
            pores: self.pores + other.pores,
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
///
/// Between creeping grains the speeds are those of the two faces, and a closed channel has the
/// force in its bond.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChannelFlow {
    fluxes: [f64; 2],
    /// Vn and Vt, m/s.
    speeds: Vector,
    forces: Vector,
    /// At i and j, Pa.
    pressures: Option<[f64; 2]>,
    drop: f64,
    /// How far the middle of the film lies above the line between its ends, Pa.
    bulge: f64,
    /// By flow and by squeezing, W/m.
    powers: [f64; 2],
    is_bond: bool,
}

stored!(ChannelFlow {
    fluxes: [f64; 2],
    speeds: Vector,
    forces: Vector,
    pressures: Option<[f64; 2]>,
    drop: f64,
    bulge: f64,
    powers: [f64; 2],
    is_bond: bool,
});

impl ChannelFlow {
    #[inline]
    pub(super) fn new(solved: &NetworkSolver<Vector>, index: usize) -> Self {
        let (network, values) = (solved.network(), solved.values());
        let (drop, forces) = (values.drops[index], values.viscous_force(network, index));
        let through = network.conduits[index].conductance * drop;
        let is_bond = network.is_bond(index);
        let mut fluxes = [through, -through];
        values.drawn(network, index, |corner, _, flux| fluxes[corner % 2] += flux);
        let pressure = |end: usize| solved.corner_pressure(2 * index + end);
        Self {
            fluxes,
            speeds: values.motion(network, index),
            forces,
            pressures: pressure(0).zip(pressure(1)).map(Into::into),
            drop,
            // A parabola's mean is two thirds of its height.
            bulge: -1.5 * f64::from(!is_bond) * forces[0] / network.links[index].area,
            is_bond,
            powers: [through * drop, forces[0] * values.speeds[index][0]],
        }
    }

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
        let (shear, [flow, squeeze]) = (self.forces[1] * self.speeds[1], self.powers);
        Dissipation::of_channel(flow, [squeeze, shear], self.is_bond)
    }
}

/// What a run reads of one film, in any dimension. The meanings are those of [`ChannelFlow`].
pub(crate) trait Flow<V>: Copy + Debug + Send + Stored + Sync {
    /// `Vb − Va` in the frame of the normal, m/s.
    fn motion(&self) -> V;
    fn normal_force(&self) -> f64;
    fn pressure_drop(&self) -> f64;
    fn min_pressure(&self) -> Option<f64>;
    fn dissipation(&self) -> Dissipation;
    /// Takes the normal of its channel, if it keeps that. A checkpoint leaves it out.
    fn set_normal(&mut self, _normal: impl FnOnce() -> V) {}
}

impl Flow<Vector> for ChannelFlow {
    fn motion(&self) -> Vector {
        self.speeds
    }

    fn normal_force(&self) -> f64 {
        self.normal_force()
    }

    fn pressure_drop(&self) -> f64 {
        self.drop
    }

    fn min_pressure(&self) -> Option<f64> {
        self.min_pressure()
    }

    fn dissipation(&self) -> Dissipation {
        self.dissipation()
    }
}
