//! Grains welded by closed channels.

use super::components::Cells;
use super::{ChannelState, Components};
use crate::microstructure::Tessellation;
use crate::{ClusterId, GrainId};

/// The rigid bodies of a mush. A grain with no closed channel is a cluster of one.
#[derive(Clone, Debug, Default)]
pub struct Clusters(Components);

impl Clusters {
    pub(super) fn new(tessellation: &Tessellation, states: &[ChannelState]) -> Self {
        let welds = (tessellation.channels().iter().zip(states))
            .filter(|(_, state)| **state == ChannelState::Closed)
            .map(|(channel, _)| {
                let [a, b] = channel.grains();
                (a.index(), b.index(), channel.lattice_shift())
            });
        Self(Components::new(tessellation.grains().len(), welds))
    }

    /// The number of clusters.
    #[inline]
    pub fn count(&self) -> usize {
        self.0.roots.len()
    }

    /// The cluster that holds a grain.
    #[inline]
    pub fn of(&self, grain: GrainId) -> ClusterId {
        ClusterId::new(self.0.labels[grain.index()] as usize)
    }

    /// The number of grains in each cluster, by cluster index.
    pub fn sizes(&self) -> Vec<usize> {
        self.0.sizes()
    }

    /// The cluster index of each grain.
    #[inline]
    pub(crate) fn labels(&self) -> &[u32] {
        &self.0.labels
    }

    /// The lowest grain of each cluster.
    pub(crate) fn roots(&self) -> &[u32] {
        &self.0.roots
    }

    /// The image of a grain that is welded to the rest of its cluster.
    #[inline]
    pub(crate) fn offset(&self, grain: usize) -> Cells {
        self.0.offset(grain)
    }

    /// Clusters welded to their own periodic image, with the shift to it.
    pub(crate) fn wraps(&self) -> &[(u32, Cells)] {
        &self.0.wraps
    }
}
