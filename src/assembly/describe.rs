//! Describes a mush to the core, as far as that is the same in every dimension.

use super::network::{Link, Network, NetworkSolver};
use crate::components::Components;
use crate::dimension::Space;
use crate::mush::{ChannelState, ContactIn, MushIn, Shrinkage};
use crate::space::{Both, Tensor};
use crate::{ChannelId, Error, Result};

/// The resistance of a tip on a grain that no film holds, relative to a film as wide as a grain.
/// Without it that grain's velocity could be anything. An ordinary film resists 10⁶ times more.
pub(super) const LOOSE_DRAG: f64 = 1e-3;

/// The rest of the description: one dimension's shapes, with the user's element for its films.
pub(crate) trait FilmLaws<S: Space>: Send + Sync {
    /// The parts that never change: one link per channel with its grains and corners, the ends of
    /// the conduits, the lattice vectors of all three, the positions and the volumes.
    fn lay_out(&self, mush: &MushIn<S>) -> Network<S::Vector>;

    /// Sets the resistances, the couplings, the conductances, the wall faces and the sinks.
    /// `half_widths`, if not empty, stands in for those of the bearing films.
    fn evaluate(
        &self,
        mush: &MushIn<S>,
        half_widths: &[f64],
        shrinkage: &[Shrinkage],
        network: &mut Network<S::Vector>,
    ) -> Result<()>;

    /// The resistance of a contact to approach at a gap, which must fall as gap^(−3/2).
    fn contact_resistance(&self, mush: &MushIn<S>, contact: &ContactIn<S>, gap: f64) -> f64;

    fn flows(&self, mush: &MushIn<S>, solved: &NetworkSolver<S::Vector>) -> Flows<S>;
}

/// What happens in each part of a solved network.
#[derive(Clone, Debug)]
pub(crate) struct Flows<S: Space> {
    pub channels: Vec<S::ChannelFlow>,
    /// The flux along each edge. The plane has none.
    pub edges: Vec<f64>,
    /// Of liquid through the solid, m/s.
    pub mean_flux: S::Vector,
}

/// Names the channel in which an element has broken a law.
#[cold]
pub(super) fn in_channel(index: usize, mut error: Error) -> Error {
    if let Error::Element { channel, .. } = &mut error {
        *channel = Some(ChannelId::new(index));
    }
    error
}

/// Gives each contact of the mush a link, which does not resist yet, and drops the last solve's
/// creep.
pub(super) fn set_contacts<S: Space>(mush: &MushIn<S>, network: &mut Network<S::Vector>) {
    network.links.truncate(network.films);
    network.grains.truncate(network.volumes.len());
    network.creep = None;
    if network.links.capacity() < network.films + mush.contacts().len() {
        // With room for more contacts, but not for twice as many films.
        (network.links).reserve_exact(2 * mush.contacts().len() + network.films / 16);
    }
    (network.links).extend(mush.contacts().iter().map(|contact| Link {
        grains: contact.grains.both(|grain| grain.index() as u32),
        normal: contact.normal,
        ..Link::default()
    }));
    if let Some(lattice) = &mut network.lattice {
        lattice.links.truncate(network.films);
        (lattice.links).extend(mush.contacts().iter().map(|contact| contact.shift));
    }
}

/// Sets all that does not come from [`FilmLaws`].
pub(super) fn set_state<S: Space>(
    mush: &MushIn<S>,
    shrinkage: &[Shrinkage],
    network: &mut Network<S::Vector>,
) {
    let clusters = mush.clusters();
    clusters.labels().clone_into(&mut network.clusters);
    clusters.roots().clone_into(&mut network.roots);
    mush.cut_off().clone_into(&mut network.cut_off);
    network.suctions = shrinkage.iter().map(Shrinkage::suction).collect();
    (network.volume, network.grain_size) = (mush.volume(), mush.grain_size());
    network.viscosity = mush.alloy().viscosity();
    if let Some(lattice) = &mut network.lattice {
        let offsets = (0..network.grains.len()).map(|grain| clusters.offset(grain));
        lattice.grains = offsets.map(|cells| mush.lattice(cells)).collect();
        lattice.wraps = Vec::from_iter(clusters.wraps().iter().map(|it| mush.lattice(it.1)));
        lattice.cofactor = mush.cofactor();
    }
}

/// The tips between groups of grains that no film or weld joins.
#[derive(Default)]
pub(super) struct LooseTips {
    channels: Vec<usize>,
    /// The states for which they were found.
    states: Vec<ChannelState>,
}

impl LooseTips {
    pub fn add_drag<S: Space>(&mut self, mush: &MushIn<S>, network: &mut Network<S::Vector>) {
        if self.states != mush.states() {
            mush.states().clone_into(&mut self.states);
            let is_tip = |k: &usize| self.states[*k] == ChannelState::Tip;
            let grains = |k: usize| network.links[k].grains.both(|grain| grain as usize);
            let joints = (0..network.films).filter(|k| !is_tip(k)).map(grains);
            let groups = Components::new(network.grains.len(), joints.map(|[a, b]| (a, b, [0; 3])));
            let is_loose = |k: &usize| groups.labels[grains(*k)[0]] != groups.labels[grains(*k)[1]];
            self.channels = (0..network.films).filter(is_tip).filter(is_loose).collect();
        }
        let drag = S::Matrix::unit() * (LOOSE_DRAG * network.unit_resistance());
        (self.channels.iter()).for_each(|&k| network.links[k].resistance = drag);
    }
}
