//! Which films are joined to which, and how far the welded solid reaches.

use std::cmp::Reverse;

use super::Axis;
use crate::ChannelId;
use crate::microstructure::{Channel, Wall};
use crate::mush::{ChannelState, Components, Mush};

/// The connectivity of the liquid and of the solid in one state.
///
/// A network is a set of open films that meet at junctions. Pipes are ignored. The network with
/// the most films is the main one, and every other open film is isolated.
///
/// ```
/// use mushnet::analysis::{Axis, Percolation};
/// use mushnet::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(500, 100e-6)).solid_fraction(0.97).build()?;
/// let percolation = Percolation::of(&mush);
/// assert!(percolation.isolated_fraction() > 0.0);
/// assert!(percolation.liquid_spans(Axis::X) && !percolation.solid_spans(Axis::X));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Percolation {
    isolated: Vec<ChannelId>,
    network_sizes: Vec<usize>,
    cluster_sizes: Vec<usize>,
    liquid_spans: [bool; 2],
    solid_spans: [bool; 2],
}

impl Percolation {
    /// Finds the networks and the clusters of a mush as it is now.
    pub fn of(mush: &Mush) -> Self {
        let (sample, clusters) = (mush.tessellation(), mush.clusters());
        let open = || {
            let channels = sample.channels().iter().enumerate();
            channels.filter(|&(index, _)| mush.states()[index] != ChannelState::Closed)
        };
        let edges = open().map(|(_, channel)| {
            let ([i, j], [from, to]) = (channel.junctions(), channel.junction_shifts());
            (i.index(), j.index(), [to[0] - from[0], to[1] - from[1]])
        });
        let networks = Components::new(sample.junctions().len(), edges);
        let network_of =
            |channel: &Channel| networks.labels[channel.junctions()[0].index()] as usize;

        let mut sizes = vec![0; networks.roots.len()];
        open().for_each(|(_, channel)| sizes[network_of(channel)] += 1);
        let main = (0..sizes.len()).min_by_key(|&network| Reverse(sizes[network]));
        let isolated = open().filter(|(_, channel)| Some(network_of(channel)) != main);

        Self {
            isolated: isolated.map(|(index, _)| ChannelId::new(index)).collect(),
            network_sizes: largest_first(sizes),
            cluster_sizes: largest_first(clusters.sizes()),
            liquid_spans: spans(&networks.wraps, |wall| {
                let junctions = sample.wall_junctions(wall).iter();
                junctions.map(|id| networks.labels[id.index()]).collect()
            }),
            solid_spans: spans(clusters.wraps(), |wall| {
                let grains = sample.wall_grains(wall).iter();
                grains.map(|id| clusters.labels()[id.index()]).collect()
            }),
        }
    }

    /// The number of open films.
    pub fn open_films(&self) -> usize {
        self.network_sizes.iter().sum()
    }

    /// The open films outside the main network, in order.
    pub fn isolated_films(&self) -> &[ChannelId] {
        &self.isolated
    }

    /// Whether a channel is open and outside the main network.
    pub fn is_isolated(&self, channel: ChannelId) -> bool {
        self.isolated.binary_search(&channel).is_ok()
    }

    /// The share, by count, of the open films that are isolated; 0 if none is open.
    pub fn isolated_fraction(&self) -> f64 {
        self.isolated.len() as f64 / self.open_films().max(1) as f64
    }

    /// The number of films in each network, largest first.
    pub fn network_sizes(&self) -> &[usize] {
        &self.network_sizes
    }

    /// The number of grains in each rigid cluster, largest first.
    pub fn cluster_sizes(&self) -> &[usize] {
        &self.cluster_sizes
    }

    /// Whether one network joins the two walls across an axis, or wraps round a periodic cell
    /// with a part along it.
    pub fn liquid_spans(&self, axis: Axis) -> bool {
        self.liquid_spans[axis.index()]
    }

    /// Whether one cluster joins the two walls across an axis, or wraps round a periodic cell
    /// with a part along it. The sample then cannot stretch along that axis.
    pub fn solid_spans(&self, axis: Axis) -> bool {
        self.solid_spans[axis.index()]
    }
}

fn largest_first(mut sizes: Vec<usize>) -> Vec<usize> {
    sizes.retain(|&size| size > 0);
    sizes.sort_unstable_by_key(|&size| Reverse(size));
    sizes
}

/// By axis: whether a component wraps, or is among those that `touching` gives for both walls.
fn spans(wraps: &[(u32, [i32; 2])], touching: impl Fn(Wall) -> Vec<u32>) -> [bool; 2] {
    Axis::BOTH.map(|axis| {
        let [mut near, far] = axis.walls().map(&touching);
        near.sort_unstable();
        far.iter().any(|label| near.binary_search(label).is_ok())
            || wraps.iter().any(|(_, cells)| cells[axis.index()] != 0)
    })
}
