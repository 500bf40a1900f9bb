//! The section of one grain by a plane.

use super::block::Plane;
use crate::element::three_d::polygon::sides;
use crate::mush::three_d::Mush;
use crate::plot::picture::pane::Line;
use crate::space::three_d::{Point as Point3, Vector as Vector3};
use crate::{ChannelId, GrainId, Point, Vector};

/// A polygon lies on a front if their normals differ by less than this.
const PARALLEL: f64 = 1e-6;

/// Along the directions of its plane, in m.
pub(super) struct Section {
    /// A convex grain has one.
    pub loops: Vec<Vec<Point>>,
    /// The centroid.
    pub middle: Point,
    /// In m².
    pub area: f64,
    /// The sides that lie on the front of a channel whose grain a this is.
    pub fronts: Vec<(ChannelId, Line)>,
}

impl Section {
    /// Of a grain that is moved by `shift`. `None` if the plane misses it.
    pub fn new(mush: &Mush, grain: GrainId, shift: Vector3, plane: &Plane) -> Option<Self> {
        let (mut lines, mut fronts) = (Vec::new(), Vec::new());
        for mut polygon in mush.surface(grain) {
            polygon.iter_mut().for_each(|corner| *corner += shift);
            let first = lines.len();
            add_chords(&polygon, plane, &mut lines);
            if lines.len() > first {
                let channel = channel_on(mush, grain, &polygon);
                fronts.extend((lines[first..].iter()).filter_map(|&line| Some((channel?, line))));
            }
        }
        let origin = lines.first()?[0];
        let (mut twice_area, mut moment) = (0.0, Vector::zeros());
        for [from, to] in lines.iter().map(|line| line.map(|end| end - origin)) {
            twice_area += from.perp(&to);
            moment += from.perp(&to) * (from + to);
        }
        (twice_area != 0.0).then(|| Self {
            loops: joined(lines),
            middle: origin + moment / (3.0 * twice_area),
            area: 0.5 * twice_area.abs(),
            fronts,
        })
    }
}

/// Each chord runs from where the polygon dips below the plane to where it comes up again.
fn add_chords(polygon: &[Point3], plane: &Plane, lines: &mut Vec<Line>) {
    let crossings = sides(polygon).filter_map(|(from, to)| plane.crossing(from, to));
    let mut points = Vec::from_iter(crossings.map(|(point, _)| point));
    if !points.is_empty() && plane.height(polygon[0]) <= 0.0 {
        points.rotate_left(1);
    }
    lines.extend(points.as_chunks::<2>().0);
}

/// Joins lines whose ends agree to the bit.
fn joined(mut lines: Vec<Line>) -> Vec<Vec<Point>> {
    let mut loops = Vec::new();
    while let Some([start, mut end]) = lines.pop() {
        let mut points = vec![start];
        while let Some(next) = lines.iter().position(|line| line[0] == end) {
            points.push(end);
            end = lines.swap_remove(next)[1];
        }
        loops.push(points);
    }
    loops
}

/// The channel, among those whose grain a this is, on whose front a polygon of the surface lies.
fn channel_on(mush: &Mush, grain: GrainId, polygon: &[Point3]) -> Option<ChannelId> {
    let fan = sides(polygon).map(|(from, to)| (from - polygon[0]).cross(&(to - from)));
    let (normal, sample) = (fan.sum::<Vector3>().normalize(), mush.tessellation());
    let channels = sample.faces(grain).iter().filter_map(|face| face.channel());
    let mut own = channels.filter(|&(_, whose)| whose == 0).map(|(id, _)| id);
    own.find(|id| (sample.channels()[id.index()].normal() - normal).norm() < PARALLEL)
}
