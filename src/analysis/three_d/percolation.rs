//! How far the liquid and the solid reach in space, and when that changes.

use super::Axis;
use crate::analysis::percolation::conducting_axes;
use crate::analysis::thresholds::{isolation_threshold, spanning_threshold};
use crate::mush::three_d::Mush;
use crate::{ChannelId, Result, analysis};

/// The connectivity of the liquid and of the solid in one state.
///
/// A network is a set of open films that meet at junctions. The one with the most films is the
/// main one, and every other open film is isolated, though edges may still feed it. Only
/// [`liquid_spans`](Self::liquid_spans) counts the edges.
///
/// ```
/// use mushnet::three_d::analysis::{Axis, Percolation};
/// use mushnet::three_d::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(200, 100e-6)).solid_fraction(0.97).build()?;
/// let percolation = Percolation::of(&mush);
/// assert!(percolation.liquid_spans(Axis::Z) && percolation.solid_spans(Axis::Z));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Percolation {
    films: analysis::Percolation,
    liquid_spans: [bool; 3],
}

impl Percolation {
    /// Finds the networks and the clusters of a mush as it is now.
    pub fn of(mush: &Mush) -> Self {
        Self {
            films: analysis::Percolation::of_sample(mush),
            liquid_spans: conducting_axes(mush),
        }
    }

    /// The number of open films.
    pub fn open_films(&self) -> usize {
        self.films.open_films()
    }

    /// The open films outside the main network, in order.
    pub fn isolated_films(&self) -> &[ChannelId] {
        self.films.isolated_films()
    }

    /// Whether a channel is open and outside the main network.
    pub fn is_isolated(&self, channel: ChannelId) -> bool {
        self.films.is_isolated(channel)
    }

    /// The share, by count, of the open films that are isolated; 0 if none is open.
    pub fn isolated_fraction(&self) -> f64 {
        self.films.isolated_fraction()
    }

    /// The number of films in each network, largest first.
    pub fn network_sizes(&self) -> &[usize] {
        self.films.network_sizes()
    }

    /// The number of grains in each rigid cluster, largest first.
    pub fn cluster_sizes(&self) -> &[usize] {
        self.films.cluster_sizes()
    }

    /// Whether one network of films joins the two walls across an axis, or wraps round a periodic
    /// cell with a part along it.
    pub fn films_span(&self, axis: Axis) -> bool {
        self.films.liquid_spans[axis.index()]
    }

    /// The same for the open films together with the edges that hold liquid.
    pub fn liquid_spans(&self, axis: Axis) -> bool {
        self.liquid_spans[axis.index()]
    }

    /// The same for one cluster. The sample then cannot stretch along that axis.
    pub fn solid_spans(&self, axis: Axis) -> bool {
        self.films.solid_spans[axis.index()]
    }
}

/// The lowest solid fraction at which this share of the open films is
/// [isolated](Percolation::isolated_fraction), as the sample freezes without strain. `None` if
/// that never happens.
///
/// The present solid fraction and strain of `mush` play no part.
///
/// # Errors
///
/// The share is not between 0 and 1.
pub fn isolation_solid_fraction(mush: &Mush, share: f64) -> Result<Option<f64>> {
    isolation_threshold(mush, share)
}

/// The lowest solid fraction at which the [solid spans](Percolation::solid_spans) the sample
/// along an axis, as it freezes without strain. `None` if the freezing path ends before that.
///
/// The present solid fraction and strain of `mush` play no part. With rounded edges the result is
/// no prediction: their largest radius is calibrated so that random grains span at 0.95.
pub fn spanning_solid_fraction(mush: &Mush, axis: Axis) -> Option<f64> {
    spanning_threshold(mush, axis.index())
}
