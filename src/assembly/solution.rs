//! The velocities, pressures and flows of one instant.

use nalgebra::Matrix2;

use super::field::Residuals;
use super::reactions::Reactions;
use super::{ChannelFlow, Dissipation, Reaction};
use crate::boundary::Gauge;
use crate::microstructure::Wall;
use crate::mush::Contact;
use crate::{ChannelId, GrainId, JunctionId, Vector};

/// The rates at which area changes hands, m²/s.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Volumes {
    pub inflow: f64,
    pub swept: f64,
    pub unfed: f64,
}

/// A velocity for every grain and for every image of it.
#[derive(Debug)]
pub(crate) struct Velocities {
    pub grains: Vec<Vector>,
    pub rate: Matrix2<f64>,
}

impl Velocities {
    /// The velocity of a contact's second grain past its first, m/s.
    pub fn relative(&self, contact: &Contact) -> Vector {
        let [a, b] = contact.grains.map(|grain| self.grains[grain.index()]);
        b - a + self.rate * contact.shift
    }

    /// The speed at which the grains of a contact part, m/s.
    pub fn parting(&self, contact: &Contact) -> f64 {
        contact.normal.dot(&self.relative(contact))
    }
}

/// How a mush moves and flows at one instant. It has passed the mass and force balances.
///
/// Methods that take an id panic if it is from another, larger sample, as indexing a slice does.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) ambient: f64,
    /// By junction, above the ambient pressure.
    pub(super) pressures: Vec<Option<f64>>,
    pub(super) velocities: Vec<Vector>,
    pub(super) channels: Vec<ChannelFlow>,
    pub(super) contact_forces: Vec<f64>,
    pub(super) reactions: Reactions,
    pub(super) residuals: Residuals,
    pub(super) dissipation: Dissipation,
    pub(super) boundary_power: f64,
    pub(super) shrinkage_power: f64,
    pub(crate) volumes: Volumes,
    pub(super) gauge: Gauge,
    pub(crate) reports_strain_y: bool,
    /// Whether a stated force drives a platen, so that the strain rate is a result.
    pub(crate) is_pulled: bool,
    pub(super) stress: f64,
    pub(super) strain_rate: f64,
    pub(super) mean_strain_rate: Matrix2<f64>,
    pub(super) mean_stress: Option<Matrix2<f64>>,
    pub(super) mean_flux: Vector,
}

impl Solution {
    /// What [`stress`](Self::stress) and [`strain_rate`](Self::strain_rate) measure.
    pub fn gauge(&self) -> Gauge {
        self.gauge
    }

    /// The stress along the [gauge](Self::gauge), in Pa.
    pub fn stress(&self) -> f64 {
        self.stress
    }

    /// The strain rate along the [gauge](Self::gauge), in 1/s.
    pub fn strain_rate(&self) -> f64 {
        self.strain_rate
    }

    /// The pressure of the surroundings, in Pa.
    pub fn ambient_pressure(&self) -> f64 {
        self.ambient
    }

    /// The pressure at a junction, in Pa. `None` in liquid that is sealed between rigid walls,
    /// where it is undetermined.
    pub fn pressure(&self, junction: JunctionId) -> Option<f64> {
        self.pressures[junction.index()].map(|pressure| self.ambient + pressure)
    }

    /// The pressures above the ambient one, in Pa, by junction index. They keep the digits that
    /// a large ambient pressure takes from [`pressure`](Self::pressure).
    pub fn relative_pressures(&self) -> &[Option<f64>] {
        &self.pressures
    }

    /// The velocity of a grain, in m/s.
    pub fn velocity(&self, grain: GrainId) -> Vector {
        self.velocities[grain.index()]
    }

    /// The velocities, in m/s, by grain index.
    pub fn velocities(&self) -> &[Vector] {
        &self.velocities
    }

    /// The fluxes, forces and pressures in a channel.
    pub fn channel(&self, channel: ChannelId) -> &ChannelFlow {
        &self.channels[channel.index()]
    }

    /// The same for every channel, by channel index.
    pub fn channels(&self) -> &[ChannelFlow] {
        &self.channels
    }

    /// The force with which each of [`Mush::contacts`](crate::mush::Mush::contacts) pushes its
    /// grains apart, in N/m.
    pub fn contact_forces(&self) -> &[f64] {
        &self.contact_forces
    }

    /// What the conditions that name a wall apply.
    pub fn reaction(&self, wall: Wall) -> Reaction {
        self.reactions.sum(|source| source.wall == Some(wall))
    }

    /// What the conditions with this [name](crate::boundary::BoundaryCondition::named) apply;
    /// `None` if there are none.
    pub fn named_reaction(&self, name: &str) -> Option<Reaction> {
        let index = self
            .reactions
            .names
            .iter()
            .position(|known| known == name)?;
        Some(self.reactions.sum(|source| source.name == Some(index)))
    }

    /// The force of all conditions on one grain, on top of the ambient pressure, in N/m. The
    /// held grains of one cluster share its reaction evenly.
    pub fn force_on(&self, grain: GrainId) -> Vector {
        assert!(
            grain.index() < self.velocities.len(),
            "{grain} is not in this sample"
        );
        let on_grain = self
            .reactions
            .forces
            .iter()
            .filter(|stated| stated.index == grain.index());
        on_grain.map(|stated| stated.value).sum()
    }

    /// The liquid that enters at one junction from outside, in m²/s.
    pub fn inflow_at(&self, junction: JunctionId) -> f64 {
        assert!(
            junction.index() < self.pressures.len(),
            "{junction} is not in this sample"
        );
        let here = self
            .reactions
            .inflows
            .iter()
            .filter(|stated| stated.index == junction.index());
        here.map(|stated| stated.value).sum()
    }

    /// The liquid that enters the sample, in m²/s.
    pub fn inflow(&self) -> f64 {
        self.volumes.inflow
    }

    /// The area that the walls sweep outward, in m²/s.
    pub fn swept_area_rate(&self) -> f64 {
        self.volumes.swept
    }

    /// The shrinkage that cannot be fed, in m²/s.
    pub fn porosity_rate(&self) -> f64 {
        self.volumes.unfed
    }

    /// The largest imbalance of flux at a junction, relative to the largest flux.
    pub fn mass_residual(&self) -> f64 {
        self.residuals.mass
    }

    /// The largest imbalance of force on a cluster, relative to the largest force.
    pub fn force_residual(&self) -> f64 {
        self.residuals.force
    }

    /// The dissipated power. Its total is the boundary power plus the shrinkage power.
    pub fn dissipation(&self) -> Dissipation {
        self.dissipation
    }

    /// The power that the surroundings put in through forces and flows, in W/m.
    pub fn boundary_power(&self) -> f64 {
        self.boundary_power
    }

    /// The power that shrinkage puts in by drawing liquid, in W/m. Zero unless the sample freezes.
    pub fn shrinkage_power(&self) -> f64 {
        self.shrinkage_power
    }

    /// The mean velocity gradient of a periodic sample on its starting size, in 1/s. Zero between
    /// walls.
    pub fn mean_strain_rate(&self) -> Matrix2<f64> {
        self.mean_strain_rate
    }

    /// The mean nominal stress in a periodic sample, in Pa, net of the ambient pressure; `None`
    /// between walls. An undetermined pressure enters with its mean at the ambient one.
    pub fn mean_stress(&self) -> Option<Matrix2<f64>> {
        self.mean_stress
    }

    /// The mean flux of liquid through the solid (Darcy's velocity), in m/s.
    pub fn mean_flux(&self) -> Vector {
        self.mean_flux
    }

    pub(crate) fn motion(&self) -> Velocities {
        Velocities {
            grains: self.velocities.clone(),
            rate: self.mean_strain_rate,
        }
    }
}
