//! What happens in one film in space.

use super::films::pairs;
use crate::ChannelId;
use crate::assembly::network::NetworkSolver;
use crate::assembly::{Dissipation, Flow};
use crate::mush::ChannelState;
use crate::mush::three_d::Mush;
use crate::space::Spatial;
use crate::space::three_d::Vector;
use crate::stored::stored;

/// The flows, forces and pressures in one channel. Its normal runs from grain a to grain b.
///
/// Between creeping grains the speeds are those of the two faces, and a closed channel has the
/// force in its bond.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChannelFlow {
    normal: Vector,
    /// In the frame of the normal.
    speeds: Vector,
    forces: Vector,
    flux: Vector,
    /// The mean and the lowest, Pa.
    pressures: Option<[f64; 2]>,
    drop: f64,
    /// By flow and by squeezing, W.
    powers: [f64; 2],
    is_bond: bool,
}

stored!(ChannelFlow {
    speeds: Vector,
    forces: Vector,
    flux: Vector,
    pressures: Option<[f64; 2]>,
    drop: f64,
    powers: [f64; 2],
    is_bond: bool,
} except normal);

impl ChannelFlow {
    pub(super) fn new(
        mush: &Mush,
        solved: &NetworkSolver<Vector>,
        index: usize,
        first_conduit: usize,
    ) -> Self {
        let (network, values, sample) = (solved.network(), solved.values(), mush.tessellation());
        let (link, channel) = (&network.links[index], &sample.channels()[index]);
        let corners = sample.channel_corners(ChannelId::new(index));
        let place = |k: usize| corners[k].position() - channel.centroid();

        // Each flux times the way that it goes.
        let (mut carried, mut power, mut largest) = (Vector::zeros(), 0.0, 0.0_f64);
        for ([k, l], conduit) in pairs(corners.len()).zip(first_conduit..) {
            let drop = values.drops[conduit];
            let flux = network.conduits[conduit].conductance * drop;
            carried += flux * (place(l) - place(k));
            (power, largest) = (power + flux * drop, largest.max(drop.abs()));
        }
        values.drawn(network, index, |k, _, flux| {
            carried -= flux * place(k - link.corners().start)
        });

        let forces = values.viscous_force(network, index);
        let suction = if link.area > 0.0 {
            forces[0] / link.area
        } else {
            0.0
        };
        let mut shares = link.corners().zip(&mush.flat_face(index).shares);
        let rim = shares.try_fold([0.0, f64::INFINITY], |[mean, lowest], (corner, share)| {
            let pressure = solved.corner_pressure(corner)?;
            Some([mean + share * pressure, pressure.min(lowest)])
        });
        let is_open = mush.states()[index] != ChannelState::Closed;
        Self {
            normal: link.normal,
            speeds: values.motion(network, index),
            forces,
            flux: carried / channel.area(),
            // As in a disc, the suction in the middle is twice the mean.
            pressures: rim
                .filter(|_| is_open)
                .map(|[mean, lowest]| [mean - suction, lowest.min(mean - 2.0 * suction)]),
            drop: largest,
            is_bond: network.is_bond(index),
            powers: [power, forces[0] * values.speeds[index][0]],
        }
    }

    /// The mean flux along the film, relative to the solid, in m³/s per metre across the flow.
    pub fn flux(&self) -> Vector {
        self.flux
    }

    /// `Vn`: the speed at which the two grains part, in m/s.
    pub fn opening_speed(&self) -> f64 {
        self.speeds[0]
    }

    /// The velocity at which grain b slides along grain a, in m/s.
    pub fn sliding_velocity(&self) -> Vector {
        self.along_film(self.speeds)
    }

    /// The viscous force across the film, in N. Positive in tension. The pressures at the
    /// junctions act on top of it.
    pub fn normal_force(&self) -> f64 {
        self.forces[0]
    }

    /// The viscous force with which grain b drags grain a along the film, in N.
    pub fn shear_force(&self) -> Vector {
        self.along_film(self.forces)
    }

    /// The largest difference in pressure between two corners, in Pa. In an open film it is known
    /// even where the pressures are not.
    pub fn pressure_drop(&self) -> f64 {
        self.drop
    }

    /// The mean pressure in the film, in Pa; `None` if it is undetermined, or the film is closed.
    pub fn mean_pressure(&self) -> Option<f64> {
        self.pressures.map(|[mean, _]| mean)
    }

    /// The lowest pressure in the film, at a corner or in the middle, in Pa; `None` if it is
    /// undetermined, or the film is closed.
    pub fn min_pressure(&self) -> Option<f64> {
        self.pressures.map(|[_, lowest]| lowest)
    }

    /// The power that this film dissipates. That of the edges is in no film.
    pub fn dissipation(&self) -> Dissipation {
        let (shear, [flow, squeeze]) = (self.forces.yz().dot(&self.speeds.yz()), self.powers);
        Dissipation::of_channel(flow, [squeeze, shear], self.is_bond)
    }

    fn along_film(&self, local: Vector) -> Vector {
        Vector::new(0.0, local.y, local.z).to_global(&self.normal)
    }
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

    fn set_normal(&mut self, normal: impl FnOnce() -> Vector) {
        self.normal = normal();
    }
}
