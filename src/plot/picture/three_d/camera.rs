//! A parallel projection from space onto a page, and the axes that it shows.

use svg::node::element::Element;

use super::block::Block;
use crate::plot::number::{Decimal, prefixed};
use crate::plot::page::INK;
use crate::plot::path::{Path, WithAttribute, round_to_tenth};
use crate::plot::text::{self, SIZE};
use crate::space::perp;
use crate::space::three_d::{Point as Point3, Vector as Vector3};
use crate::{Point, Vector};

/// The cut-away is seen from so far to the right of the front, and from so far above, in degrees.
const AZIMUTH: f64 = 36.0;
const ELEVATION: f64 = 27.0;
/// The room that an axis and its label take beside the block, in pixels.
pub(super) const AXIS_ROOM: f64 = 28.0;

#[derive(Clone, Copy)]
pub(super) struct Camera {
    /// The unit vectors that point to the right and upwards.
    directions: [Vector3; 2],
    /// Pixels per metre.
    zoom: f64,
    /// A point in space, and its pixel.
    anchor: (Point3, Point),
}

/// The directions of the cut-away.
pub(super) fn slanting() -> [Vector3; 2] {
    let [(sin, cos), (rise, run)] = [AZIMUTH, ELEVATION].map(|it| it.to_radians().sin_cos());
    [
        Vector3::new(cos, 0.0, -sin),
        Vector3::new(-rise * sin, run, -rise * cos),
    ]
}

/// The width and the height of a block that is seen along these directions, in m.
pub(super) fn extent(block: &Block, directions: [Vector3; 2]) -> Vector {
    directions
        .map(|along| along.abs().dot(&block.size()))
        .into()
}

impl Camera {
    /// The top left of the block's extent lies at `corner`.
    pub fn new(block: &Block, directions: [Vector3; 2], zoom: f64, corner: Point) -> Self {
        let middle = corner + 0.5 * zoom * extent(block, directions);
        Self {
            directions,
            zoom,
            anchor: (block.low + 0.5 * block.size(), middle),
        }
    }

    /// A vector as it is seen, with y down and no zoom.
    pub fn seen(&self, vector: Vector3) -> Vector {
        let [right, up] = self.directions;
        Vector::new(right.dot(&vector), -up.dot(&vector))
    }

    pub fn pixel(&self, point: Point3) -> Point {
        self.anchor.1 + self.zoom * self.seen(point - self.anchor.0)
    }

    /// Each axis that is not seen end on, as an arrow beside the block's lowest or leftmost side
    /// along it. The label gives that side's length.
    pub fn axes(&self, block: &Block) -> Vec<Element> {
        let (mut shafts, mut heads, mut labels) = (Path::default(), Path::default(), Vec::new());
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let Some(along) = self.seen(Vector3::ith(axis, 1.0)).try_normalize(1e-9) else {
                continue;
            };
            // Text reads to the right or upwards. It stands below a side, or left of an upright one.
            let is_upright = along.x.abs() < 1e-9;
            let reading = if is_upright {
                -Vector::y()
            } else {
                along.x.signum() * along
            };
            let outward = if is_upright {
                -Vector::x()
            } else {
                perp(reading)
            };
            let side =
                |bits: usize| [bits, bits | 1 << axis].map(|it| self.pixel(block.corner(it)));
            let sides = (0..8).filter(|bits| bits >> axis & 1 == 0).map(side);
            let reach = |side: &[Point; 2]| outward.dot(&side[0].coords);
            let Some(side) = sides.max_by(|a, b| reach(a).total_cmp(&reach(b))) else {
                continue;
            };
            let [from, to] = side.map(|end| end + 7.0 * outward);
            let head = (0.5 * (to - from)).cap_magnitude(7.0);
            shafts.line([from, to - head]);
            heads.arrowhead(to, head);

            let length = prefixed(Decimal::round(block.size()[axis], 3).value(), "m");
            let mut label = format!("{name}, {length}");
            if text::width(&label, SIZE) > (to - from).norm() + AXIS_ROOM {
                label = name.into();
            }
            let at = from + 0.5 * (to - from) + if is_upright { 6.0 } else { 15.0 } * outward;
            let [x, y, turn] =
                [at.x, at.y, reading.y.atan2(reading.x).to_degrees()].map(round_to_tenth);
            labels.push(
                text::label(&label, x, y)
                    .with("text-anchor", "middle")
                    .with("transform", format!("rotate({turn} {x} {y})")),
            );
        }
        labels.extend([shafts.stroked(INK, 0.9), heads.filled(INK)]);
        labels
    }
}
