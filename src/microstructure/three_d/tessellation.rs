//! The finished network of grains, channels, edges and junctions.

use std::fmt;
use std::sync::Arc;

use super::{Channel, Corner, Domain, Edge, Face, Grain, Junction, Wall};
use crate::microstructure::survey::{Oddity, Survey};
use crate::space::three_d::Point;
use crate::{ChannelId, GrainId, JunctionId};

/// Grains that fill a box in space, with the channels between them, and the edges and junctions
/// where those end.
///
/// It never changes, and a clone shares its data. Grains are numbered in the order of the input.
/// Channels, edges and junctions are numbered along a space-filling curve, so neighbours lie close
/// in memory. Vertices within 10⁻⁹ grain sizes are one junction.
#[derive(Clone)]
pub struct Tessellation {
    shared: Arc<Network>,
    /// Whether one of the crate's generators has placed the nuclei.
    is_generated: bool,
}

impl PartialEq for Tessellation {
    fn eq(&self, other: &Self) -> bool {
        self.shared == other.shared
    }
}

/// The flat arrays of a tessellation.
#[derive(Clone, PartialEq)]
pub(super) struct Network {
    pub domain: Domain,
    /// Vertices within this distance were merged, in m.
    pub tolerance: f64,
    pub grains: Vec<Grain>,
    /// Grain g has the faces `offsets[g]..offsets[g + 1]`.
    pub offsets: Vec<u32>,
    pub faces: Vec<Face>,
    pub corners: Vec<Corner>,
    pub channels: Vec<Channel>,
    pub edges: Vec<Edge>,
    pub junctions: Vec<Junction>,
    pub wall_grains: [Vec<GrainId>; 6],
    pub wall_junctions: [Vec<JunctionId>; 6],
    /// See [`Tessellation::merged_nuclei`].
    pub merged: Vec<(usize, GrainId)>,
}

impl Tessellation {
    pub(super) fn new(network: Network) -> Self {
        Self {
            shared: Arc::new(network),
            is_generated: false,
        }
    }

    pub(super) fn marked_as_generated(mut self) -> Self {
        self.is_generated = true;
        self
    }

    pub(super) fn is_generated(&self) -> bool {
        self.is_generated
    }

    #[inline]
    pub(super) fn network(&self) -> &Network {
        &self.shared
    }

    /// `None` unless the grains are the Voronoi cells of nuclei that the user gave.
    pub(crate) fn survey(&self) -> Option<Survey<3>> {
        if self.is_generated {
            return None;
        }
        let channels = self.channels().iter().map(|it| (it.grains, it.heights));
        Survey::of_cells(self.nuclei(), self.domain().size(), channels)
    }

    /// The signs of a mistake in the nuclei.
    pub(crate) fn oddities(&self) -> Vec<Oddity> {
        self.survey()
            .map_or_else(Vec::new, |survey| survey.oddities())
    }

    /// The box that the grains fill.
    #[inline]
    pub fn domain(&self) -> Domain {
        self.shared.domain
    }

    /// The grain size d = ∛(volume / grains), in m.
    pub fn grain_size(&self) -> f64 {
        (self.domain().volume() / self.grains().len() as f64).cbrt()
    }

    /// The grains, indexed by [`GrainId::index`].
    #[inline]
    pub fn grains(&self) -> &[Grain] {
        &self.shared.grains
    }

    /// The channels, indexed by [`ChannelId::index`].
    #[inline]
    pub fn channels(&self) -> &[Channel] {
        &self.shared.channels
    }

    /// The edges, indexed by [`EdgeId::index`](crate::EdgeId::index).
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.shared.edges
    }

    /// The junctions, indexed by [`JunctionId::index`].
    #[inline]
    pub fn junctions(&self) -> &[Junction] {
        &self.shared.junctions
    }

    /// The surface of a grain. It is empty for an id that is out of range.
    #[inline]
    pub fn faces(&self, grain: GrainId) -> &[Face] {
        match self.shared.offsets.get(grain.index()..) {
            Some(&[start, end, ..]) => &self.shared.faces[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The corners of a face of this sample, anticlockwise as seen from outside its grain.
    #[inline]
    pub fn face_corners(&self, face: &Face) -> &[Corner] {
        (self.shared.corners.get(face.corner_range())).unwrap_or_default()
    }

    /// The corners of a channel on grain a's cell, anticlockwise about its normal. They are empty
    /// for an id that is out of range.
    #[inline]
    pub fn channel_corners(&self, channel: ChannelId) -> &[Corner] {
        let channel = self.channels().get(channel.index());
        channel.map_or(&[], |it| self.face_corners(self.faces_of(it)[0]))
    }

    /// A channel's faces of grains a and b. If it has n corners, corner k of the one is corner
    /// n − 1 − k of the other.
    #[inline]
    pub(crate) fn faces_of(&self, channel: &Channel) -> [&Face; 2] {
        channel.faces.map(|face| &self.shared.faces[face as usize])
    }

    /// The number of corners of all faces together.
    pub(crate) fn corner_count(&self) -> usize {
        self.shared.corners.len()
    }

    /// The grains that have a face on `wall`, by rising id.
    pub fn wall_grains(&self, wall: Wall) -> &[GrainId] {
        &self.shared.wall_grains[wall.index()]
    }

    /// The junctions on `wall`, by rising id.
    pub fn wall_junctions(&self, wall: Wall) -> &[JunctionId] {
        &self.shared.wall_junctions[wall.index()]
    }

    /// The [apex](Grain::apex) of each grain, in m. For a polyhedron, that need not be the nucleus
    /// that it was given.
    pub fn nuclei(&self) -> impl ExactSizeIterator<Item = Point> + '_ {
        self.grains().iter().map(Grain::apex)
    }

    /// The nuclei that repeated an earlier one and got no grain of their own: the position of
    /// each in the input, and the grain that it joined.
    pub fn merged_nuclei(&self) -> &[(usize, GrainId)] {
        &self.shared.merged
    }
}

impl fmt::Debug for Tessellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tessellation")
            .field("domain", &self.domain())
            .field("grains", &self.grains().len())
            .field("channels", &self.channels().len())
            .field("edges", &self.edges().len())
            .field("junctions", &self.junctions().len())
            .finish_non_exhaustive()
    }
}
