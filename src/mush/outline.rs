//! The outline of each grain: the part of its cell behind all of its faces, with rounded corners.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::Mush;
use crate::microstructure::Side;
use crate::space::perp;
use crate::{ChannelId, GrainId, Point, Vector};

/// The largest angle that one segment of a drawn arc spans.
const ARC_STEP: f64 = PI / 16.0;
/// A face this close to its cell's side, as a share of the way from the apex, lies on it.
const FLUSH: f64 = 1e-9;
/// A grain is drawn convex if that keeps this share of its cell.
pub(super) const NEARLY_CONVEX: f64 = 0.98;

/// A rounded corner of a convex outline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    /// The centre of its arc, from the grain's apex, m.
    pub centre: Vector,
    pub radius: f64,
    /// The outward normal of the straight edge that follows it, anticlockwise.
    pub normal: Vector,
}

/// The outlines of all grains, for one position of the fronts.
#[derive(Debug)]
pub(crate) struct Outlines {
    /// Runs of `BLOCK` grains: where each one's corners start, and the corners.
    blocks: Vec<(Vec<u32>, Vec<Corner>)>,
}

const BLOCK: usize = 512;

impl Outlines {
    fn new(mush: &Mush) -> Self {
        let grains = mush.displacements.len();
        let block = |first: usize| {
            let (mut starts, mut corners) = (vec![0], Vec::with_capacity(6 * BLOCK.min(grains)));
            let mut scratch = Scratch::default();
            for grain in first * BLOCK..grains.min((first + 1) * BLOCK) {
                scratch.trace(mush, GrainId::new(grain), &mut corners);
                starts.push(corners.len() as u32);
            }
            (starts, corners)
        };
        let blocks = (0..grains.div_ceil(BLOCK))
            .into_par_iter()
            .map(block)
            .collect();
        Self { blocks }
    }

    #[inline]
    pub(super) fn of(&self, grain: usize) -> &[Corner] {
        let (starts, corners) = &self.blocks[grain / BLOCK];
        &corners[starts[grain % BLOCK] as usize..starts[grain % BLOCK + 1] as usize]
    }
}

/// The line of one side's face: `normal · r ≤ distance` is solid, with `r` from the apex.
#[derive(Clone, Copy)]
struct Face {
    normal: Vector,
    distance: f64,
    /// The share of its corners' cut for which the triangle still has liquid.
    liquid: f64,
}

#[derive(Default)]
struct Scratch {
    faces: Vec<Face>,
    /// Vertices, each with the side whose edge starts there.
    polygon: Vec<(Vector, usize)>,
    clipped: Vec<(Vector, usize)>,
}

impl Scratch {
    fn trace(&mut self, mush: &Mush, grain: GrainId, corners: &mut Vec<Corner>) {
        let sides = mush.tessellation.sides(grain);
        let apex = mush.tessellation.grains()[grain.index()].apex();
        self.faces.clear();
        self.faces
            .extend(sides.iter().map(|side| face(mush, side, apex)));
        self.polygon.clear();
        let vertices = sides
            .iter()
            .enumerate()
            .map(|(k, side)| (side.start() - apex, k));
        self.polygon.extend(vertices);
        for (k, side) in sides.iter().enumerate() {
            // A cut along the cell's own side would split that edge wherever round-off chose.
            let face = self.faces[k];
            if face.distance < (1.0 - FLUSH) * face.normal.dot(&(side.start() - apex)) {
                self.clip(k);
            }
        }
        if self.polygon.is_empty() {
            // Nothing has frozen yet.
            self.polygon
                .extend((0..sides.len()).map(|k| (Vector::zeros(), k)));
        }

        let count = self.polygon.len();
        for (k, &(vertex, side)) in self.polygon.iter().enumerate() {
            let (previous, previous_side) = self.polygon[(k + count - 1) % count];
            let next = self.polygon[(k + 1) % count].0;
            let (before, after) = (self.faces[previous_side], self.faces[side]);
            let cosine = before.normal.dot(&after.normal);
            let tangent = before.normal.perp(&after.normal) / (1.0 + cosine);
            let mut corner = Corner {
                centre: vertex,
                radius: 0.0,
                normal: after.normal,
            };
            if tangent > 0.0 && tangent.is_finite() {
                // Where a face has grown over its neighbour, their corners have become one.
                let merged = (side + sides.len() - previous_side) % sides.len();
                let radius = (1..=merged)
                    .map(|k| {
                        mush.path
                            .corner_radius(grain, (previous_side + k) % sides.len())
                    })
                    .fold(0.0, f64::max);
                let shortest = (vertex - previous).norm().min((next - vertex).norm());
                let liquid = before.liquid.min(after.liquid);
                corner.radius = (radius * liquid.sqrt()).min(shortest / (2.0 * tangent));
                corner.centre -= corner.radius / (1.0 + cosine) * (before.normal + after.normal);
            }
            corners.push(corner);
        }
    }

    /// Cuts the polygon back to one side's face (Sutherland–Hodgman).
    fn clip(&mut self, side: usize) {
        let Face {
            normal, distance, ..
        } = self.faces[side];
        self.clipped.clear();
        for (k, &(start, label)) in self.polygon.iter().enumerate() {
            let end = self.polygon.get(k + 1).unwrap_or(&self.polygon[0]).0;
            let (from, to) = (normal.dot(&start) - distance, normal.dot(&end) - distance);
            if from <= 0.0 {
                self.clipped.push((start, label));
            }
            if (from <= 0.0) != (to <= 0.0) {
                let crossing = start + from / (from - to) * (end - start);
                self.clipped
                    .push((crossing, if from <= 0.0 { side } else { label }));
            }
        }
        std::mem::swap(&mut self.polygon, &mut self.clipped);
    }
}

fn face(mush: &Mush, side: &Side, apex: Point) -> Face {
    let Some((id, face)) = side.channel() else {
        let normal = side.wall().map_or_else(Vector::zeros, |wall| wall.normal());
        return Face {
            normal,
            distance: normal.dot(&(side.start() - apex)),
            liquid: 0.0,
        };
    };
    let (channel, front) = (
        &mush.tessellation.channels()[id.index()],
        mush.fronts[id.index()],
    );
    let height = channel.heights()[face];
    let left = (1.0 - front.solid[face]).max(0.0) * 0.5 * height * channel.length();
    let cut = mush.path.rounded_off_area(id);
    Face {
        normal: if face == 0 {
            channel.normal()
        } else {
            -channel.normal()
        },
        distance: front.position[face] * height,
        liquid: if left < cut { left / cut } else { 1.0 },
    }
}

impl Mush {
    /// The rounded outline of a grain where it is now, anticlockwise, in m. Arcs are drawn as
    /// short segments. The outline lies behind every face of the grain, so it is convex. Where
    /// that would cut a concave grain short, it follows the faces instead, with sharp corners.
    pub fn outline(&self, grain: GrainId) -> Vec<Point> {
        if self.tessellation.convex_share(grain) < NEARLY_CONVEX {
            return self.fronts_of(grain);
        }
        let (apex, corners) = (
            self.grain_position(grain),
            self.outlines().of(grain.index()),
        );
        let mut points = Vec::new();
        let mut before = corners
            .last()
            .map_or_else(Vector::x, |corner| corner.normal);
        for corner in corners {
            let angle = before
                .perp(&corner.normal)
                .atan2(before.dot(&corner.normal));
            let segments = if corner.radius > 0.0 {
                (angle / ARC_STEP).ceil() as u32
            } else {
                0
            };
            points.extend((0..=segments).map(|k| {
                let (sine, cosine) = (angle * f64::from(k) / f64::from(segments.max(1))).sin_cos();
                apex + corner.centre + corner.radius * (cosine * before + sine * perp(before))
            }));
            before = corner.normal;
        }
        points
    }

    /// Both ends of the front in each triangle of a grain.
    fn fronts_of(&self, grain: GrainId) -> Vec<Point> {
        let sides = self.tessellation.sides(grain);
        let apex = self.tessellation.grains()[grain.index()].apex();
        let ends = |(side, next): (&Side, &Side)| {
            let front = |(id, face): (ChannelId, usize)| self.fronts[id.index()].position[face];
            let position = side.channel().map_or(1.0, front);
            [side, next].map(|end| self.grain_position(grain) + position * (end.start() - apex))
        };
        let pairs = sides.iter().zip(sides.iter().cycle().skip(1));
        let mut points: Vec<Point> = pairs.flat_map(ends).collect();
        points.dedup();
        points
    }

    pub(super) fn outlines(&self) -> &Outlines {
        // Not `get_or_init`: a thread that waits inside rayon may steal a job that comes back
        // here, and would then wait for itself.
        self.outlines.get().unwrap_or_else(|| {
            let outlines = Outlines::new(self);
            self.outlines.get_or_init(|| outlines)
        })
    }
}
