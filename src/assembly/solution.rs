//! The velocities, pressures and flows of one instant.

use super::describe::Flows;
use super::network::{NetworkSolver, Totals};
use super::{Deformation, Dissipation, Flow, Motion, Velocities};
use crate::boundary::{Gauge, Source, Stated};
use crate::dimension::{Dim2, Space};
use crate::mush::{ContactIn, Geometry, MushIn};
use crate::space::{Spatial, WallIndex};
use crate::stored::{Reader, stored};
use crate::{ChannelId, GrainId, JunctionId};

/// What the surroundings apply through some conditions.
pub type Reaction = ReactionIn<Dim2>;

/// A [`Reaction`] in any dimension. In the plane it is per metre of depth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReactionIn<S: Space> {
    /// The force on the grains, on top of the ambient pressure, in N.
    pub force: S::Vector,
    /// The liquid that enters, relative to the solid, in m³/s.
    pub inflow: f64,
}

/// How a mush moves and flows at one instant. It has passed the mass and force balances.
///
/// Methods that take an id panic if it is from another, larger sample, as indexing a slice does.
pub type Solution = SolutionIn<Dim2>;

/// A [`Solution`] in any dimension. In the plane, forces, fluxes and powers are per metre of depth.
#[derive(Clone, Debug)]
pub struct SolutionIn<S: Space> {
    totals: Totals<S::Vector>,
    pub(crate) velocities: Velocities<S>,
    pub(super) flows: Flows<S>,
    contact_forces: Vec<f64>,
    names: Vec<String>,
    ambient: f64,
    gauge: Gauge,
    pub(crate) is_driven_across: [bool; 2],
    /// Whether a stated force drives a platen, so that the strain rate is a result.
    pub(crate) is_pulled: bool,
    /// Whether the conditions may shear or bend the sample.
    pub(crate) may_turn: bool,
    stress: f64,
    strain_rate: f64,
}

stored!(SolutionIn<S: Space> {
    totals: Totals<S::Vector>,
    velocities: Velocities<S>,
    flows: Flows<S>,
    contact_forces: Vec<f64>,
    names: Vec<String>,
    ambient: f64,
    gauge: Gauge,
    is_driven_across: [bool; 2],
    is_pulled: bool,
    may_turn: bool,
    stress: f64,
    strain_rate: f64,
});

impl<S: Space> SolutionIn<S> {
    pub(super) fn new(
        mush: &MushIn<S>,
        solved: &NetworkSolver<S::Vector>,
        velocities: Velocities<S>,
        totals: Totals<S::Vector>,
        flows: Flows<S>,
    ) -> Self {
        let (network, stated) = (solved.network(), solved.stated());
        let gauge = stated.gauge.unwrap_or_default();
        let contacts = network.films..network.first_wall_link();
        let pushes = contacts.map(|link| -solved.values().viscous_force(network, link)[0]);
        Self {
            contact_forces: pushes.collect(),
            names: stated.names.clone(),
            ambient: stated.ambient(),
            is_driven_across: stated.is_driven_across,
            is_pulled: stated.platens.iter().any(|&(_, force)| force != 0.0),
            may_turn: stated.may_turn(),
            stress: match totals.mean_stress {
                Some(stress) => gauge.of_mean_stress(stress),
                None => wall_stress(mush, gauge, &totals.forces),
            },
            strain_rate: velocities.strain_rate(gauge, mush),
            totals,
            velocities,
            flows,
            gauge,
        }
    }

    /// Lists the forces of a step by the contacts at its end. One that is new has borne nothing.
    pub(crate) fn follow_contacts(&mut self, start: &[ContactIn<S>], end: &[ContactIn<S>]) {
        let force = |contact: &ContactIn<S>| {
            let place = start.binary_search_by_key(&contact.pair(), ContactIn::pair);
            place.map_or(0.0, |place| self.contact_forces[place])
        };
        self.contact_forces = end.iter().map(force).collect();
    }

    /// The stored solution of `mush`, which is another state of the same sample.
    pub(crate) fn read_other(&self, mush: &MushIn<S>, from: &mut Reader<'_>) -> Self {
        let mut other: Self = from.get();
        let lengths = |it: &Self| {
            let (grains, junctions) = (it.velocities.grains.len(), it.totals.pressures.len());
            let (channels, edges) = (it.flows.channels.len(), it.flows.edges.len());
            let of_solid = it.deformation().map(Deformation::lengths);
            ([grains, junctions, channels, edges], of_solid)
        };
        let fits = lengths(&other) == lengths(self)
            && other.contact_forces.len() == mush.contacts().len()
            && (S::Vector::D == 3 || (other.gauge != Gauge::AlongZ && !other.is_driven_across[1]));
        from.require(fits, "its solution does not fit its sample");
        for (index, flow) in other.flows.channels.iter_mut().enumerate().filter(|_| fits) {
            flow.set_normal(|| mush.tessellation().face_shape(index).normal);
        }
        other
    }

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
        self.totals.pressures[junction.index()].map(|pressure| self.ambient + pressure)
    }

    /// The pressures above the ambient one, in Pa, by junction index. They keep the digits that
    /// a large ambient pressure takes from [`pressure`](Self::pressure).
    pub fn relative_pressures(&self) -> &[Option<f64>] {
        &self.totals.pressures
    }

    /// The velocity of a grain, in m/s.
    pub fn velocity(&self, grain: GrainId) -> S::Vector {
        self.velocities.grains[grain.index()]
    }

    /// The velocities, in m/s, by grain index.
    pub fn velocities(&self) -> &[S::Vector] {
        &self.velocities.grains
    }

    /// The von Mises stress in each grain, in Pa, by grain index. `None` for rigid grains.
    pub fn grain_stresses(&self) -> Option<&[f64]> {
        self.deformation().map(|solid| &solid.stresses[..])
    }

    pub(crate) fn deformation(&self) -> Option<&Deformation<S::Vector>> {
        self.velocities.solid.as_deref()
    }

    /// The fluxes, forces and pressures in a channel.
    pub fn channel(&self, channel: ChannelId) -> &S::ChannelFlow {
        &self.flows.channels[channel.index()]
    }

    /// The same for every channel, by channel index.
    pub fn channels(&self) -> &[S::ChannelFlow] {
        &self.flows.channels
    }

    /// The force with which each of [`Mush::contacts`](crate::mush::Mush::contacts) pushes its
    /// grains apart, in N.
    pub fn contact_forces(&self) -> &[f64] {
        &self.contact_forces
    }

    /// The force of all conditions on one grain, on top of the ambient pressure, in N. The
    /// held grains of one cluster share its reaction evenly.
    pub fn force_on(&self, grain: GrainId) -> S::Vector {
        let count = self.velocities.grains.len();
        assert!(grain.index() < count, "{grain} is not in this sample");
        sum(&self.totals.forces, |index, _| index == grain.index())
    }

    /// The liquid that enters at one junction from outside, in m³/s.
    pub fn inflow_at(&self, junction: JunctionId) -> f64 {
        let count = self.totals.pressures.len();
        assert!(junction.index() < count, "{junction} is not in this sample");
        sum(&self.totals.inflows, |index, _| index == junction.index())
    }

    /// The liquid that enters the sample, in m³/s.
    pub fn inflow(&self) -> f64 {
        self.totals.volumes.inflow
    }

    /// The volume that the walls sweep outward, in m³/s. In the plane it is an area.
    pub fn swept_area_rate(&self) -> f64 {
        self.totals.volumes.swept
    }

    /// The shrinkage that cannot be fed, and the growth of the gas in any pores, in m³/s.
    pub fn porosity_rate(&self) -> f64 {
        self.totals.volumes.unfed
    }

    /// The largest imbalance of flux at a junction, relative to the largest flux.
    pub fn mass_residual(&self) -> f64 {
        self.totals.residuals.mass()
    }

    /// The largest imbalance of force on a cluster, relative to the largest force.
    pub fn force_residual(&self) -> f64 {
        self.totals.residuals.force()
    }

    /// The dissipated power. Its total is the boundary power plus the shrinkage power.
    pub fn dissipation(&self) -> Dissipation {
        self.totals.dissipation
    }

    /// The power that the surroundings put in through forces and flows, in W.
    pub fn boundary_power(&self) -> f64 {
        self.totals.boundary_power
    }

    /// The power that shrinkage puts in by drawing liquid, in W. Zero unless the sample freezes.
    pub fn shrinkage_power(&self) -> f64 {
        self.totals.shrinkage_power
    }

    /// The mean velocity gradient of a periodic sample on its starting size, in 1/s. Zero between
    /// walls.
    pub fn mean_strain_rate(&self) -> S::Matrix {
        self.velocities.rate
    }

    /// The mean nominal stress in a periodic sample, in Pa, net of the ambient pressure; `None`
    /// between walls. An undetermined pressure enters with its mean at the ambient one.
    /// The force in the welds of a cluster that wraps round the cell is not known, and is left out.
    pub fn mean_stress(&self) -> Option<S::Matrix> {
        self.totals.mean_stress
    }

    /// The mean flux of liquid through the solid (Darcy's velocity), in m/s.
    pub fn mean_flux(&self) -> S::Vector {
        self.flows.mean_flux
    }

    /// This motion, as the mean over a step: an Euler step, or one of creeping grains.
    pub(crate) fn motion(&self) -> Motion<S> {
        Motion {
            velocities: self.velocities.clone(),
            speeds: self.flows.channels.iter().map(Flow::motion).collect(),
            forces: Vec::new(),
            volumes: self.totals.volumes,
            unfed: self.deformation().map_or(Vec::new(), |it| it.unfed.clone()),
            has_converged: true,
        }
    }

    /// What the conditions that name a wall apply.
    pub fn reaction(&self, wall: S::Wall) -> ReactionIn<S> {
        self.reaction_of(|source| source.wall == Some(wall.into()))
    }

    /// What the conditions with this [name](crate::boundary::BoundaryCondition::named) apply;
    /// `None` if there are none.
    pub fn named_reaction(&self, name: &str) -> Option<ReactionIn<S>> {
        let index = self.names.iter().position(|known| known == name)?;
        Some(self.reaction_of(|source| source.name == Some(index)))
    }

    fn reaction_of(&self, chosen: impl Fn(Source) -> bool) -> ReactionIn<S> {
        ReactionIn {
            force: sum(&self.totals.forces, |_, source| chosen(source)),
            inflow: sum(&self.totals.inflows, |_, source| chosen(source)),
        }
    }
}

/// Of the statements that are chosen by their grain or junction and their source.
fn sum<T: Copy + std::iter::Sum>(all: &[Stated<T>], chosen: impl Fn(usize, Source) -> bool) -> T {
    let chosen = all.iter().filter(|it| chosen(it.index, it.source));
    chosen.map(|stated| stated.value).sum()
}

/// The force on the loaded wall's grains, over that wall's starting size.
fn wall_stress<S: Space>(mush: &MushIn<S>, gauge: Gauge, forces: &[Stated<S::Vector>]) -> f64 {
    let (across, axis) = gauge.axes();
    let [_, loaded] = WallIndex::across(across);
    let grains = mush.tessellation().grains_on(loaded);
    let force = sum(forces, |grain, source| match source.wall {
        Some(wall) => wall == loaded,
        None => grains.binary_search(&GrainId::new(grain)).is_ok(),
    });
    force[axis] / mush.cross_section(across)
}
