//! What the films need of the undeformed faces. It is worked out once for a sample.

use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::components::Periods;
use crate::element::three_d::polygon::{self, sides};
use crate::microstructure::three_d::Tessellation;
use crate::space::three_d::Vector as Vector3;
use crate::space::{Both, Spatial, perp};
use crate::{ChannelId, GrainId, Vector};

/// A front that reaches past the other by less than this share of its size is flush with it.
const FLUSH: f64 = 1e-13;

/// A channel's face, along the two tangents of its normal and from its centroid.
#[derive(Debug)]
pub(crate) struct FlatFace {
    /// Its corners, or their convex hull if it is concave.
    outline: Box<[Vector]>,
    /// Below the apexes of grains a and b.
    pub feet: [Vector; 2],
    /// λ, by corner.
    pub shares: Box<[f64]>,
    /// M.
    pub flow_matrix: DMatrix<f64>,
}

impl FlatFace {
    fn new(sample: &Tessellation, id: ChannelId) -> Self {
        let channel = &sample.channels()[id.index()];
        let flat = |point: Vector3| (point - channel.centroid().coords).to_local(&channel.normal());
        let corners = sample.channel_corners(id).iter();
        let corners = Vec::from_iter(corners.map(|it| flat(it.position().coords).yz()));
        let [a, b] = (channel.grains()).both(|grain| sample.grains()[grain.index()].apex().coords);
        Self {
            feet: [a, b + channel.shift()].both(|apex| flat(apex).yz()),
            shares: polygon::corner_shares(&corners).into(),
            flow_matrix: polygon::flow_matrix(&corners),
            outline: convex_hull(corners).into(),
        }
    }

    /// Where the two fronts overlap. They are this face scaled by `positions` about the feet, and
    /// that of b has moved by `slide`.
    pub fn overlap(&self, positions: [f64; 2], slide: Vector) -> Vec<Vector> {
        let [a, b] = positions;
        let offset = (1.0 - b) * self.feet[1] - (1.0 - a) * self.feet[0] + slide;
        let room = 2 * self.outline.len() + 2;
        let [mut overlap, mut before] = [(); 2].map(|()| Vec::with_capacity(room));
        overlap.extend(self.outline.iter().map(|corner| a * corner));
        for (from, to) in sides(&self.outline) {
            let outward = perp(from - to);
            let (own, limit) = (outward.dot(&from), outward.dot(&(b * from + offset)));
            if limit < (a - FLUSH) * own {
                std::mem::swap(&mut overlap, &mut before);
                clip(&before, outward, limit, &mut overlap);
            }
        }
        overlap
    }
}

/// Sets `kept` to the part of a polygon where `outward · r ≤ limit`.
#[inline]
fn clip(corners: &[Vector], outward: Vector, limit: f64, kept: &mut Vec<Vector>) {
    kept.resize(2 * corners.len(), Vector::zeros());
    let mut count = 0;
    // Each point is written, and counted only if it is wanted: a branch would be mispredicted.
    for (start, end) in sides(corners) {
        let [near, far] = [start, end].both(|corner| outward.dot(&corner) - limit);
        kept[count] = start;
        count += usize::from(near <= 0.0);
        kept[count] = start + near / (near - far) * (end - start);
        count += usize::from((near <= 0.0) != (far <= 0.0));
    }
    kept.truncate(count);
}

/// Of corners that run anticlockwise round zero.
fn convex_hull(mut corners: Vec<Vector>) -> Vec<Vector> {
    let is_reflex = |corners: &[Vector], k: usize| {
        let [before, at, after] =
            [corners.len() - 1, 0, 1].map(|by| corners[(k + by) % corners.len()]);
        (at - before).perp(&(after - at)) < 0.0
    };
    while let Some(k) = (0..corners.len()).find(|&k| corners.len() > 3 && is_reflex(&corners, k)) {
        corners.remove(k);
    }
    corners
}

/// A grain that has a corner at a junction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    pub junction: u32,
    pub grain: u32,
    /// From the junction to that corner.
    pub shift: Periods,
    /// By axis: whether the grain has a face there on a wall across it.
    pub on_wall: [bool; 3],
}

#[derive(Debug)]
pub(crate) struct Faces {
    /// By channel.
    pub flat: Vec<FlatFace>,
    /// Sorted by junction. Each image of a grain is there once.
    pub(super) touches: Vec<Touch>,
}

impl Faces {
    pub(super) fn new(sample: &Tessellation) -> Self {
        let channels = (0..sample.channels().len())
            .into_par_iter()
            .with_min_len(1024);
        let flat = channels.map(|index| FlatFace::new(sample, ChannelId::new(index)));
        let mut touches: Vec<Touch> = Vec::new();
        for grain in 0..sample.grains().len() as u32 {
            let first = touches.len();
            for face in sample.faces(GrainId::new(grain as usize)) {
                for corner in sample.face_corners(face) {
                    let Some(junction) = corner.junction().map(|id| id.index() as u32) else {
                        continue;
                    };
                    let (shift, on_wall) = (corner.junction_shift(), [false; 3]);
                    let is_same =
                        |&k: &usize| (touches[k].junction, touches[k].shift) == (junction, shift);
                    let place = (first..touches.len()).find(is_same).unwrap_or_else(|| {
                        touches.push(Touch {
                            junction,
                            grain,
                            shift,
                            on_wall,
                        });
                        touches.len() - 1
                    });
                    if let Some(wall) = face.wall() {
                        touches[place].on_wall[wall.index() / 2] = true;
                    }
                }
            }
        }
        touches.sort_by_key(|touch| touch.junction);
        Self {
            flat: flat.collect(),
            touches,
        }
    }
}
