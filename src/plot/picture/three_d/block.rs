//! The cuboid that a picture shows, and the planes that cut it.

use super::Cut;
use crate::microstructure::three_d::Wall;
use crate::mush::three_d::Mush;
use crate::plot::picture::layout::NARROWEST_WINDOW;
use crate::plot::picture::window::Window;
use crate::space::three_d::{Point, Vector};

/// How far the cuts pass from the middle, in grain sizes.
const OFF_MIDDLE: f64 = 0.2;
/// How far a face lies inside the last grain on its wall, in grain sizes.
const INSET: f64 = 1e-3;
/// No side is longer than this many times the second longest.
const MOST_SLENDER: f64 = 12.0;

/// In m. It is filled with mush.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub low: Point,
    pub high: Point,
    /// The cuts pass through this point.
    pub centre: Point,
    /// Whether it is only a part of the sample.
    pub is_cropped: bool,
}

impl Block {
    pub fn new(mush: &Mush, through: Option<Point>) -> Self {
        let (domain, size) = (mush.tessellation().domain(), mush.grain_size());
        let off_middle = domain
            .size()
            .map(|side| (OFF_MIDDLE * size).min(0.1 * side));
        let (low, high, centre);
        if domain.is_periodic() {
            let periods = periods(mush);
            let middle = domain.origin() + periods * Vector::repeat(0.5) - off_middle;
            let half = 0.5 * periods.diagonal().abs().sup(&(0.1 * domain.size()));
            (low, high) = (middle - half, middle + half);
            centre = through.map_or(middle, |point| image_near(mush, point, middle));
        } else {
            let face = |axis: usize, side: usize| inner_face(mush, Wall::ALL[2 * axis + side]);
            let (first, last) = (
                Vector::from_fn(|axis, _| -face(axis, 0)),
                Vector::from_fn(|axis, _| face(axis, 1)),
            );
            // A sample that is sheared or torn beyond all reason still gets a block.
            let half = 0.5 * (last - first).sup(&(0.1 * domain.size()));
            let middle = Point::from(0.5 * (first + last));
            (low, high) = (middle - half, middle + half);
            centre = through.unwrap_or(middle - off_middle);
        }
        let whole = Self {
            low,
            high,
            centre: centre.sup(&low).inf(&high),
            is_cropped: false,
        };
        let mut sides: [f64; 3] = whole.size().into();
        sides.sort_by(f64::total_cmp);
        whole.cropped(MOST_SLENDER * sides[1])
    }

    pub fn size(&self) -> Vector {
        self.high - self.low
    }

    pub fn holds(&self, point: Point) -> bool {
        self.low <= point && point <= self.high
    }

    /// The corner that is high along the axes whose bits are set.
    pub fn corner(&self, bits: usize) -> Point {
        Vector::from_fn(|axis, _| [self.low, self.high][bits >> axis & 1][axis]).into()
    }

    /// The centre keeps its share of each side.
    fn cropped(&self, longest: f64) -> Self {
        let shares = self.size().map(|side| (longest / side).min(1.0));
        let pull = |corner: Point| self.centre + (corner - self.centre).component_mul(&shares);
        Self {
            low: pull(self.low),
            high: pull(self.high),
            centre: self.centre,
            is_cropped: self.is_cropped || shares.min() < 1.0,
        }
    }

    /// `None` once it is too small to show anything of grains of this size.
    pub fn shrunk(&self, grain_size: f64) -> Option<Self> {
        let (longest, smaller) = (self.size().max(), self.cropped(0.8 * self.size().max()));
        (longest > NARROWEST_WINDOW * grain_size && smaller.size().max() < longest)
            .then_some(smaller)
    }

    /// In the order in which they are painted. The three inside the missing corner cover just
    /// what the three outer faces show of it.
    pub fn planes(&self, cut: Cut) -> Vec<Plane> {
        let plane = |axis: usize, through: Point, low: Point| {
            Plane::new(axis, through[axis], low, self.high)
        };
        let section = |axis| plane(axis, self.centre, self.low);
        let inner = |axis| plane(axis, self.centre, self.centre);
        let outer = |axis| Plane {
            hidden: Some(inner(axis).window),
            ..plane(axis, self.high, self.low)
        };
        match cut {
            Cut::Corner => (0..3).map(outer).chain((0..3).map(inner)).collect(),
            Cut::Sections => (0..3).map(section).collect(),
            Cut::AcrossX => vec![section(0)],
            Cut::AcrossY => vec![section(1)],
            Cut::AcrossZ => vec![section(2)],
        }
    }
}

/// How far the sample reaches along a wall's normal at every grain on that wall, in m.
fn inner_face(mush: &Mush, wall: Wall) -> f64 {
    let (sample, normal) = (mush.tessellation(), wall.normal());
    let domain = sample.domain();
    let start = normal.dot(&domain.origin().coords) + normal.dot(&domain.size()).max(0.0);
    let grains = sample.wall_grains(wall).iter();
    let moves = grains.map(|grain| normal.dot(&mush.displacements()[grain.index()]));
    let inset = INSET * mush.grain_size().min(normal.dot(&domain.size()).abs());
    start + moves.reduce(f64::min).unwrap_or(0.0) - inset
}

/// The present lattice vectors of a periodic sample, as columns.
pub(super) fn periods(mush: &Mush) -> nalgebra::Matrix3<f64> {
    let start = nalgebra::Matrix3::from_diagonal(&mush.tessellation().domain().size());
    start + mush.displacement_gradient() * start
}

/// The periodic image of a point in the cell round `middle`, or between walls the point itself.
pub(super) fn image_near(mush: &Mush, point: Point, middle: Point) -> Point {
    let (periods, is_periodic) = (periods(mush), mush.tessellation().domain().is_periodic());
    let cells = (periods.try_inverse().filter(|_| is_periodic))
        .map(|to_cells| (to_cells * (point - middle)).map(f64::round))
        .filter(|cells| cells.iter().all(|count| count.is_finite()));
    point - periods * cells.unwrap_or_default()
}

/// A rectangle across an axis, seen from the high end of that axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    pub axis: usize,
    /// Its coordinate along the axis, in m.
    pub level: f64,
    /// The unit vectors that point to the right and upwards.
    pub directions: [Vector; 2],
    /// Along those.
    pub window: Window,
    /// The part that other planes are painted over.
    pub hidden: Option<Window>,
}

impl Plane {
    /// It spans the cuboid between two corners.
    fn new(axis: usize, level: f64, low: Point, high: Point) -> Self {
        let [x, y, z] = [Vector::x(), Vector::y(), Vector::z()];
        let directions = [[-z, y], [x, -z], [x, y]][axis];
        let flat = |point: Point| directions.map(|along| along.dot(&point.coords)).into();
        Self {
            axis,
            level,
            directions,
            window: Window::around([low, high].map(flat)),
            hidden: None,
        }
    }

    /// How far a point is from the plane, towards the viewer.
    pub fn height(&self, point: Point) -> f64 {
        point[self.axis] - self.level
    }

    pub fn flat(&self, point: Point) -> crate::Point {
        self.directions.map(|along| along.dot(&point.coords)).into()
    }

    pub fn in_space(&self, point: crate::Point) -> Point {
        let [right, up] = self.directions;
        (Vector::ith(self.axis, self.level) + point.x * right + point.y * up).into()
    }

    /// Whether any of a rectangle can be seen.
    pub fn shows(&self, part: &Window) -> bool {
        let seen = Window {
            low: part.low.sup(&self.window.low),
            high: part.high.inf(&self.window.high),
        };
        let covers = |hidden: Window| hidden.low <= seen.low && seen.high <= hidden.high;
        seen.low <= seen.high && !self.hidden.is_some_and(covers)
    }

    /// Where the line between two points passes through, and at which share of its length. The
    /// point is the same to the bit whichever end comes first.
    pub fn crossing(&self, from: Point, to: Point) -> Option<(crate::Point, f64)> {
        let (start, end) = (self.height(from), self.height(to));
        if (start > 0.0) == (end > 0.0) {
            return None;
        }
        let (below, above) = if end > 0.0 { (from, to) } else { (to, from) };
        let share = start.min(end) / (start.min(end) - start.max(end));
        Some((
            self.flat(below + share * (above - below)),
            start / (start - end),
        ))
    }
}
