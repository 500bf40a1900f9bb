//! A sample in one state.

use crate::mush::ChannelState;
use crate::solidification::FreezingPath;
use crate::{GrainId, JunctionId, Result};

/// The counts and sizes of a sample before any motion.
pub(crate) struct Geometry {
    pub grains: usize,
    pub channels: usize,
    pub junctions: usize,
    /// In m.
    pub grain_size: f64,
    /// The side of the box along each axis, in m.
    pub sides: Vec<f64>,
    pub is_periodic: bool,
}

impl Geometry {
    pub fn volume(&self) -> f64 {
        self.sides.iter().product()
    }
}

/// A method without a comment is that of [`Mush`](crate::mush::Mush).
pub(crate) trait SampleView {
    fn geometry(&self) -> Geometry;
    fn freezing_path(&self) -> &FreezingPath;
    fn temperature(&self) -> f64;
    fn solid_fraction(&self) -> f64;
    /// By channel.
    fn channel_states(&self) -> &[ChannelState];
    /// The junction at a corner of a channel, and the whole periods along x, y and z from that
    /// junction to the corner. `None` past the last corner.
    fn channel_corner(&self, channel: usize, corner: usize) -> Option<(JunctionId, [i32; 3])>;
    /// The cluster of each grain.
    fn cluster_labels(&self) -> &[u32];
    /// The number of grains in each cluster.
    fn cluster_sizes(&self) -> Vec<usize>;
    /// Whether a cluster is welded to a periodic image of itself that is shifted along an axis.
    fn cluster_wraps(&self, axis: usize) -> bool;
    /// The grains on the two walls across an axis.
    fn wall_grains(&self, axis: usize) -> [&[GrainId]; 2];
    /// The junctions on the two walls across an axis.
    fn wall_junctions(&self, axis: usize) -> [&[JunctionId]; 2];
    /// The surface of solid that the open films wet, and the volume that the solid fraction
    /// refers to.
    fn wetted_surface_and_volume(&self) -> (f64, f64);
    /// The flow that 1 Pa drives through the films alone, between the two walls across an axis.
    /// The grains are fixed and the other walls are sealed.
    fn film_discharge(&self, axis: usize) -> Result<f64>;

    fn at_solid_fraction(&self, solid_fraction: f64) -> Result<Self>
    where
        Self: Sized;
    /// The unstrained sample, without tip contacts, as a function of the time on its freezing path.
    fn unstrained_states(&self) -> impl Fn(f64) -> Self
    where
        Self: Sized;
}
