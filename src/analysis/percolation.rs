//! Which films are joined to which, and how far the welded solid reaches.

use std::cmp::Reverse;

use super::Axis;
use crate::components::{Components, Periods, joins_walls, subtract};
use crate::mush::{ChannelState, Mush, MushIn};
use crate::view::{SampleView, Shapes};
use crate::{ChannelId, JunctionId};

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
    /// Along x, y and z.
    pub(super) liquid_spans: [bool; 3],
    pub(super) solid_spans: [bool; 3],
}

impl Percolation {
    /// Finds the networks and the clusters of a mush as it is now.
    pub fn of(mush: &Mush) -> Self {
        Self::of_sample(mush)
    }

    pub(crate) fn of_sample(sample: &(impl SampleView + ?Sized)) -> Self {
        let counts = sample.sizes();
        let open = || open_films(sample);
        let networks = Components::new(counts.junctions, film_links(sample));
        let network_of = |junction: JunctionId| networks.labels[junction.index()] as usize;

        let mut sizes = vec![0; networks.roots.len()];
        open().for_each(|(_, (junction, _))| sizes[network_of(junction)] += 1);
        let main = (0..sizes.len()).min_by_key(|&network| Reverse(sizes[network]));
        let isolated = open().filter(|&(_, (junction, _))| Some(network_of(junction)) != main);

        let mut solid_spans = [false; 3];
        for (axis, spans) in solid_spans.iter_mut().enumerate().take(counts.sides.len()) {
            *spans = sample.solid_spans(axis);
        }
        Self {
            isolated: isolated.map(|(film, _)| ChannelId::new(film)).collect(),
            network_sizes: largest_first(sizes),
            cluster_sizes: largest_first(sample.cluster_sizes()),
            liquid_spans: spanned_axes(sample, &networks),
            solid_spans,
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

    /// Whether one network of films joins the two walls across an axis, or wraps round a periodic
    /// cell with a part along it.
    pub fn films_span(&self, axis: Axis) -> bool {
        self.liquid_spans(axis)
    }

    /// The same as [`films_span`](Self::films_span), since the pipes do not count.
    /// [In 3D](crate::three_d::analysis::Percolation::liquid_spans) the edges do.
    pub fn liquid_spans(&self, axis: Axis) -> bool {
        self.liquid_spans[axis.index()]
    }

    /// Whether one cluster joins the two walls across an axis, or wraps round a periodic cell
    /// with a part along it. The sample then cannot stretch along that axis.
    pub fn solid_spans(&self, axis: Axis) -> bool {
        self.solid_spans[axis.index()]
    }
}

/// Along x, y and z: whether liquid can cross the sample, by open films and by pipes or edges.
pub(super) fn conducting_axes<S: Shapes>(mush: &MushIn<S>) -> [bool; 3] {
    let links = film_links(mush).chain(S::bypasses(mush));
    spanned_axes(mush, &Components::new(mush.sizes().junctions, links))
}

/// Each open film, with its first junction and the shift of that corner.
fn open_films(
    sample: &(impl SampleView + ?Sized),
) -> impl Iterator<Item = (usize, (JunctionId, Periods))> {
    let states = sample.channel_states();
    let open = (0..states.len()).filter(|&film| states[film] != ChannelState::Closed);
    open.filter_map(|film| Some((film, sample.channel_corner(film, 0)?)))
}

/// From the first corner of each open film to its others.
fn film_links(
    sample: &(impl SampleView + ?Sized),
) -> impl Iterator<Item = (usize, usize, Periods)> {
    open_films(sample).flat_map(move |(film, (first, from))| {
        let others = (1..).map_while(move |corner| sample.channel_corner(film, corner));
        others.map(move |(other, to)| (first.index(), other.index(), subtract(to, from)))
    })
}

fn spanned_axes(sample: &(impl SampleView + ?Sized), networks: &Components) -> [bool; 3] {
    let network_of = |junction: JunctionId| networks.labels[junction.index()] as usize;
    let spans = |axis: usize| {
        joins_walls(sample.wall_junctions(axis), network_of)
            || networks.wraps.iter().any(|(_, shift)| shift[axis] != 0)
    };
    let dimensions = sample.sizes().sides.len();
    std::array::from_fn(|axis| axis < dimensions && spans(axis))
}

fn largest_first(mut sizes: Vec<usize>) -> Vec<usize> {
    sizes.retain(|&size| size > 0);
    sizes.sort_unstable_by_key(|&size| Reverse(size));
    sizes
}
