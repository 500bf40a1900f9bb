//! What creeping grains add to a mush: faces that move on their own, bonds that wear, and gas.

mod advance;
mod freezing;
mod layout;
mod pockets;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub(crate) use advance::FaceRates;
pub(crate) use layout::{FaceShape, Layout};
pub(crate) use pockets::Pocket;

use super::{ChannelState, Geometry, MushIn};
use crate::ChannelId;
use crate::dimension::Space;
use crate::solid::{CreepLaw, Pores};
use crate::space::{Spatial, WallIndex};

/// A law that several states share. It is only ever read.
pub(crate) type SharedLaw = Arc<AssertUnwindSafe<Box<dyn CreepLaw>>>;

#[derive(Clone)]
pub(crate) struct Solid<V> {
    /// `None` while the grains are held in the shapes that they have.
    pub law: Option<SharedLaw>,
    pub pores: Pores,
    pub layout: Arc<Layout<V>>,
    /// By channel: how much further than their grains its faces a and b have moved, m.
    pub offsets: Vec<[V; 2]>,
    /// By wall face: the same for the wall. Along a direction that it does not hold, it follows
    /// the face.
    pub wall_offsets: Vec<V>,
    /// By wall face: how much further it can be stretched before it lets go, m.
    pub grips: Vec<f64>,
    /// By channel: W, the width that its bond has lost, m.
    pub wear: Vec<f64>,
    /// By channel: whether its bond has failed.
    pub broken: Vec<bool>,
    /// By corner of a channel: φ, the share of its void that is liquid.
    pub fills: Vec<f64>,
}

impl<S: Space> MushIn<S> {
    /// Whether the grains [creep](crate::simulation::SimulationBuilder::creep). Closed channels are
    /// then bonds, which are bridges of solid that can neck and fail, and a cluster is no rigid
    /// body.
    pub fn creeps(&self) -> bool {
        self.creeping().is_some()
    }

    /// The share of the space in a channel that liquid fills: that of its film, and of the pockets
    /// at its rounded corners. The rest is gas. It is 1 unless pores [grow](Pores::Grow).
    pub fn fill(&self, channel: ChannelId) -> f64 {
        assert!(
            channel.index() < self.states.len(),
            "{channel} is not in this sample"
        );
        self.fill_at(channel.index())
    }

    /// The width of the solid bridge across a closed channel, over the width of the whole face,
    /// from 0.05 to 1. `None` if the channel is open, or the grains are rigid.
    pub fn neck(&self, channel: ChannelId) -> Option<f64> {
        let is_bond = self.states[channel.index()] == ChannelState::Closed;
        let solid = self.solid.as_ref().filter(|_| is_bond)?;
        Some(self.pocket(solid, channel.index()).neck())
    }

    /// Whether a channel was a bond that has failed.
    pub fn is_broken(&self, channel: ChannelId) -> bool {
        let is_open = self.states[channel.index()] != ChannelState::Closed;
        is_open && (self.solid.as_ref()).is_some_and(|solid| solid.broken[channel.index()])
    }

    pub(crate) fn broken_bonds(&self) -> usize {
        let channels = 0..self.solid.as_ref().map_or(0, |solid| solid.broken.len());
        channels
            .filter(|&k| self.is_broken(ChannelId::new(k)))
            .count()
    }

    /// Lets the grains creep from now on. `None` keeps the law that they have.
    pub(crate) fn set_creep(&mut self, law: Option<SharedLaw>, pores: Option<Pores>) {
        if self.solid.is_none() && law.is_some() {
            let (layout, channels) = (Layout::new(&self.tessellation), self.states.len());
            let grip = |area: f64| area.powf(1.0 / (S::Vector::D - 1) as f64);
            self.solid = Some(Box::new(Solid {
                law: None,
                pores: Pores::Mark,
                offsets: vec![Default::default(); channels],
                wall_offsets: vec![S::Vector::default(); layout.walls.len()],
                grips: layout.walls.iter().map(|face| grip(face.area)).collect(),
                wear: vec![0.0; channels],
                broken: vec![false; channels],
                fills: vec![1.0; layout.junctions.len()],
                layout: Arc::new(layout),
            }));
        }
        if let Some(solid) = &mut self.solid {
            (solid.law, solid.pores) = (law.or(solid.law.take()), pores.unwrap_or(solid.pores));
        }
    }

    /// The same state with rigid grains and no tip contacts, whose response is linear.
    pub(crate) fn linear(mut self) -> Self {
        if let Some(solid) = &mut self.solid {
            solid.law = None;
        }
        self.without_tip_contacts()
    }

    #[inline]
    pub(crate) fn creeping(&self) -> Option<&Solid<S::Vector>> {
        self.solid.as_deref().filter(|solid| solid.law.is_some())
    }

    pub(crate) fn pores_grow(&self) -> bool {
        (self.creeping()).is_some_and(|solid| solid.pores == Pores::Grow)
    }

    /// ω: the mean fill of a channel's corners.
    #[inline]
    pub(crate) fn fill_at(&self, channel: usize) -> f64 {
        self.solid.as_ref().map_or(1.0, |solid| {
            let fills = &solid.fills[solid.layout.channels[channel].corners.clone()];
            fills.iter().sum::<f64>() / fills.len() as f64
        })
    }

    /// Adds to the moves of a channel's two grains those of its faces.
    #[inline(always)]
    pub(super) fn face_moves(&self, channel: usize, [a, b]: [S::Vector; 2]) -> [S::Vector; 2] {
        match &self.solid {
            None => [a, b],
            Some(solid) => [a + solid.offsets[channel][0], b + solid.offsets[channel][1]],
        }
    }

    /// By wall face, as in [`Solid`]. Empty for rigid grains.
    pub(crate) fn wall_offsets(&self) -> &[S::Vector] {
        self.solid.as_ref().map_or(&[], |solid| &solid.wall_offsets)
    }

    /// Where the faces on a wall start among all wall faces.
    pub(crate) fn first_wall_face(&self, wall: WallIndex) -> usize {
        let earlier = (0..wall.0).map(|it| self.tessellation.grains_on(WallIndex(it)).len());
        earlier.sum()
    }

    /// The move of a point of a grain that lies on walls. Across each axis it follows the nearer
    /// wall, if the grain has a face there.
    #[inline]
    pub(super) fn move_on_walls(&self, grain: usize, place: S::Vector) -> S::Vector {
        let mut moved = self.displacements[grain];
        if let Some(solid) = &self.solid {
            for axis in 0..S::Vector::D {
                let is_far = place[axis] > self.tessellation.centre()[axis];
                let wall = WallIndex::across(axis)[usize::from(is_far)];
                let face = solid.layout.wall_face(wall, grain);
                moved[axis] += face.map_or(0.0, |face| solid.wall_offsets[face][axis]);
            }
        }
        moved
    }

    /// Whether a chain of bonds joins two faces that grip the walls across an axis.
    pub(crate) fn holds_together(&self, axis: usize) -> bool {
        let Some(solid) = self.solid.as_ref().filter(|it| !it.grips.is_empty()) else {
            return self.solid_spans(axis);
        };
        let [near, far] = WallIndex::across(axis).map(|wall| {
            let faces = solid.layout.walls.iter().zip(&solid.grips);
            let gripping = faces.filter(|(face, grip)| face.wall == wall && **grip > 0.0);
            Vec::from_iter(gripping.map(|(face, _)| face.grain))
        });
        crate::components::joins_walls([&near, &far], |grain| {
            self.clusters.labels()[grain] as usize
        })
    }
}
