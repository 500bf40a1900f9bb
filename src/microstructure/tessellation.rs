//! The finished network of grains, channels and junctions.

use std::fmt;
use std::sync::Arc;

use super::{Channel, Domain, Grain, Junction, Side, Wall};
use crate::{GrainId, JunctionId, Point};

/// Grains that fill a box, with the channels between them and the junctions where those end.
///
/// It never changes, and a clone shares its data. Grains are numbered in the order of the input.
/// Channels and junctions are numbered along a space-filling curve (copy by copy in a
/// [tiled](Self::tiled) sample), so neighbours lie close in memory. Vertices within 10⁻⁹ grain
/// sizes are one junction, so no channel has zero length.
#[derive(Clone)]
pub struct Tessellation {
    shared: Arc<Shared>,
    /// Whether one of the crate's generators has placed the nuclei.
    is_generated: bool,
}

impl PartialEq for Tessellation {
    fn eq(&self, other: &Self) -> bool {
        self.shared == other.shared
    }
}

#[derive(PartialEq)]
struct Shared {
    network: Network,
    wall_grains: [Vec<GrainId>; 4],
    wall_junctions: [Vec<JunctionId>; 4],
}

/// The flat arrays of a tessellation.
#[derive(Clone, PartialEq)]
pub(super) struct Network {
    pub domain: Domain,
    /// Vertices within this distance were merged, in m.
    pub tolerance: f64,
    pub grains: Vec<Grain>,
    /// Grain g has the sides `offsets[g]..offsets[g + 1]`.
    pub offsets: Vec<u32>,
    pub sides: Vec<Side>,
    pub channels: Vec<Channel>,
    pub junctions: Vec<Junction>,
    /// See [`Tessellation::merged_nuclei`].
    pub merged: Vec<(usize, GrainId)>,
}

impl From<Network> for Shared {
    fn from(network: Network) -> Self {
        let mut wall_grains: [Vec<GrainId>; 4] = Default::default();
        let mut wall_junctions: [Vec<JunctionId>; 4] = Default::default();
        for (grain, range) in network.offsets.windows(2).enumerate() {
            let sides = &network.sides[range[0] as usize..range[1] as usize];
            for wall in sides.iter().filter_map(Side::wall) {
                wall_grains[wall.index()].push(GrainId::new(grain));
            }
        }
        for (index, junction) in network.junctions.iter().enumerate() {
            if junction.is_boundary() {
                for wall in Wall::ALL.iter().filter(|&&wall| junction.is_on(wall)) {
                    wall_junctions[wall.index()].push(JunctionId::new(index));
                }
            }
        }
        wall_grains.iter_mut().for_each(Vec::dedup);
        Self {
            network,
            wall_grains,
            wall_junctions,
        }
    }
}

impl Tessellation {
    pub(super) fn new(network: Network) -> Self {
        Self {
            shared: Arc::new(network.into()),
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
        &self.shared.network
    }

    /// The box that the grains fill.
    #[inline]
    pub fn domain(&self) -> Domain {
        self.network().domain
    }

    /// The grain size d = √(area / grains), in m.
    #[inline]
    pub fn grain_size(&self) -> f64 {
        self.domain().grain_size(self.grains().len())
    }

    /// The grains, indexed by [`GrainId::index`].
    #[inline]
    pub fn grains(&self) -> &[Grain] {
        &self.network().grains
    }

    /// The channels, indexed by [`ChannelId::index`](crate::ChannelId::index).
    #[inline]
    pub fn channels(&self) -> &[Channel] {
        &self.network().channels
    }

    /// The junctions, indexed by [`JunctionId::index`].
    #[inline]
    pub fn junctions(&self) -> &[Junction] {
        &self.network().junctions
    }

    /// The outline of a grain, anticlockwise. It is empty for an id that is out of range.
    #[inline]
    pub fn sides(&self, grain: GrainId) -> &[Side] {
        let network = self.network();
        match network.offsets.get(grain.index()..) {
            Some(&[start, end, ..]) => &network.sides[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The grains that have a side on `wall`, by rising id.
    pub fn wall_grains(&self, wall: Wall) -> &[GrainId] {
        &self.shared.wall_grains[wall.index()]
    }

    /// The junctions on `wall`, by rising id.
    pub fn wall_junctions(&self, wall: Wall) -> &[JunctionId] {
        &self.shared.wall_junctions[wall.index()]
    }

    /// The [apex](Grain::apex) of each grain, in m. For a polygon, that need not be the nucleus
    /// that it was given.
    pub fn nuclei(&self) -> impl ExactSizeIterator<Item = Point> + '_ {
        self.grains().iter().map(Grain::apex)
    }

    /// The nuclei that repeated an earlier one and got no grain of their own: the position of
    /// each in the input, and the grain that it joined.
    pub fn merged_nuclei(&self) -> &[(usize, GrainId)] {
        &self.network().merged
    }
}

impl fmt::Debug for Tessellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tessellation")
            .field("domain", &self.domain())
            .field("grains", &self.grains().len())
            .field("channels", &self.channels().len())
            .field("junctions", &self.junctions().len())
            .finish_non_exhaustive()
    }
}
