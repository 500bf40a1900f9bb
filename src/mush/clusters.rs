//! Grains welded by closed channels.

use std::sync::Arc;

use super::{ChannelState, Geometry, MushIn};
use crate::components::{Components, Periods, joins_walls, subtract};
use crate::dimension::Space;
use crate::space::WallIndex;
use crate::{ClusterId, GrainId};

/// The rigid bodies of a mush. A grain with no closed channel is a cluster of one.
#[derive(Clone, Debug, Default)]
pub struct Clusters(Components);

impl<S: Space> MushIn<S> {
    /// Whether one cluster joins the two walls across an axis, or wraps round a periodic cell with
    /// a part along it.
    pub(crate) fn solid_spans(&self, axis: usize) -> bool {
        let walls = WallIndex::across(axis).map(|wall| self.tessellation.grains_on(wall));
        joins_walls(walls, |grain| self.clusters.of(grain).index())
            || (self.clusters.wraps().iter()).any(|(_, shift)| shift[axis] != 0)
    }

    pub(super) fn revise_clusters(&mut self) {
        let closed = (0..self.states.len()).filter(|&k| self.states[k] == ChannelState::Closed);
        let welds = closed.map(|channel| {
            let face = self.tessellation.shared_face(channel);
            (face.grains[0].index(), face.grains[1].index(), face.image)
        });
        self.clusters = Arc::new(Clusters(Components::new(self.displacements.len(), welds)));
    }
}

impl Clusters {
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
    pub(crate) fn offset(&self, grain: usize) -> Periods {
        self.0.offset(grain)
    }

    /// Whether grain a and the image of grain b, so many periods away, are one rigid body.
    #[inline]
    pub(super) fn joins(&self, a: usize, b: usize, cells: Periods) -> bool {
        self.labels()[a] == self.labels()[b] && subtract(self.offset(b), self.offset(a)) == cells
    }

    /// Clusters welded to their own periodic image, with the shift to it.
    pub(crate) fn wraps(&self) -> &[(u32, Periods)] {
        &self.0.wraps
    }
}
