//! A sample in one state.

use super::shapes::Shapes;
use crate::components::Periods;
use crate::mush::{ChannelState, Geometry, MushIn};
use crate::solidification::FreezingPath;
use crate::space::{Spatial, WallIndex};
use crate::{JunctionId, Result};

/// The counts and sizes of a sample before any motion.
pub(crate) struct Sizes {
    pub grains: usize,
    pub channels: usize,
    pub junctions: usize,
    /// In m.
    pub grain_size: f64,
    /// The side of the box along each axis, in m.
    pub sides: Vec<f64>,
    pub is_periodic: bool,
}

impl Sizes {
    pub fn volume(&self) -> f64 {
        self.sides.iter().product()
    }
}

/// A method without a comment is that of [`MushIn`].
pub(crate) trait SampleView {
    fn sizes(&self) -> Sizes;
    fn freezing_path(&self) -> &FreezingPath;
    fn temperature(&self) -> f64;
    fn solid_fraction(&self) -> f64;
    /// By channel.
    fn channel_states(&self) -> &[ChannelState];
    /// The junction at a corner of a channel, and the whole periods along x, y and z from that
    /// junction to the corner. `None` past the last corner.
    fn channel_corner(&self, channel: usize, corner: usize) -> Option<(JunctionId, Periods)>;
    /// The cluster of each grain.
    fn cluster_labels(&self) -> &[u32];
    /// The number of grains in each cluster.
    fn cluster_sizes(&self) -> Vec<usize>;
    fn solid_spans(&self, axis: usize) -> bool;
    /// The junctions on the two walls across an axis.
    fn wall_junctions(&self, axis: usize) -> [&[JunctionId]; 2];
    /// The surface of solid that counts as wetted in the estimate of Kozeny and Carman, and the
    /// volume that the solid fraction refers to.
    fn wetted_surface_and_volume(&self) -> (f64, f64);

    fn at_solid_fraction(&self, solid_fraction: f64) -> Result<Self>
    where
        Self: Sized;
    /// The unstrained sample, without tip contacts, as a function of the time on its freezing path.
    fn unstrained_states(&self) -> impl Fn(f64) -> Self
    where
        Self: Sized;
}

impl<S: Shapes> SampleView for MushIn<S> {
    fn sizes(&self) -> Sizes {
        Sizes {
            grains: self.displacements().len(),
            channels: self.states().len(),
            junctions: self.tessellation().junction_count(),
            grain_size: self.grain_size(),
            sides: self.tessellation().extents().components().to_vec(),
            is_periodic: self.tessellation().is_periodic(),
        }
    }

    fn freezing_path(&self) -> &FreezingPath {
        self.freezing_path()
    }

    fn temperature(&self) -> f64 {
        self.temperature()
    }

    fn solid_fraction(&self) -> f64 {
        self.solid_fraction()
    }

    fn channel_states(&self) -> &[ChannelState] {
        self.states()
    }

    #[inline]
    fn channel_corner(&self, channel: usize, corner: usize) -> Option<(JunctionId, Periods)> {
        S::channel_corner(self, channel, corner)
    }

    fn cluster_labels(&self) -> &[u32] {
        self.clusters().labels()
    }

    fn cluster_sizes(&self) -> Vec<usize> {
        self.clusters().sizes()
    }

    fn solid_spans(&self, axis: usize) -> bool {
        self.solid_spans(axis)
    }

    fn wall_junctions(&self, axis: usize) -> [&[JunctionId]; 2] {
        WallIndex::across(axis).map(|wall| self.tessellation().junctions_on(wall))
    }

    fn wetted_surface_and_volume(&self) -> (f64, f64) {
        S::wetted_surface_and_volume(self)
    }

    fn at_solid_fraction(&self, solid_fraction: f64) -> Result<Self> {
        self.at_solid_fraction(solid_fraction)
    }

    fn unstrained_states(&self) -> impl Fn(f64) -> Self {
        let mush = self.clone().without_tip_contacts();
        move |time| mush.unstrained_at(time)
    }
}
