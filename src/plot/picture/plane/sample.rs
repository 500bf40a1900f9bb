//! Where the parts of a displaced sample lie, and which of them a window holds.

use nalgebra::Matrix2;

use crate::microstructure::Wall;
use crate::mush::Mush;
use crate::plot::picture::window::Window;
use crate::{ChannelId, GrainId, Point, Vector};

/// A grain, or one of its periodic images.
#[derive(Clone, Copy)]
pub(super) struct Image {
    pub grain: GrainId,
    /// The lattice vector to it, before any motion, in m.
    pub lattice: Vector,
}

pub(super) struct Sample<'a> {
    pub mush: &'a Mush,
    /// The deformation gradient: it maps a starting lattice vector to the present one.
    pub stretch: Matrix2<f64>,
    junctions: Vec<Point>,
    /// The edge of the sample or of its periodic cell, anticlockwise.
    pub rim: Vec<Point>,
    /// The box before any motion.
    pub start: Window,
}

impl<'a> Sample<'a> {
    pub fn new(mush: &'a Mush) -> Self {
        let domain = mush.tessellation().domain();
        let low = domain.origin();
        let start = Window {
            low,
            high: low + mush.lattice([1, 1]),
        };
        let stretch = Matrix2::identity() + mush.displacement_gradient();
        let rim = if domain.is_periodic() {
            start
                .corners()
                .map(|corner| low + stretch * (corner - low))
                .to_vec()
        } else {
            [Wall::Bottom, Wall::Right, Wall::Top, Wall::Left]
                .into_iter()
                .flat_map(|wall| wall_points(mush, wall))
                .collect()
        };
        Self {
            mush,
            stretch,
            junctions: mush.junction_positions(),
            rim,
            start,
        }
    }

    pub fn is_periodic(&self) -> bool {
        self.mush.tessellation().domain().is_periodic()
    }

    /// Holds the sample as it was and as it is, with a thin border.
    pub fn extent(&self) -> Window {
        let tight = Window::around(self.rim.iter().copied().chain(self.start.corners()));
        let border = if self.is_periodic() { 0.04 } else { 0.012 };
        tight.padded(Vector::repeat(border * tight.size().min()))
    }

    /// The grains whose cells may reach into a window.
    pub fn images_in(&self, window: Window) -> impl Iterator<Item = Image> {
        let (mush, tessellation) = (self.mush, self.mush.tessellation());
        let periods = self.stretch * Matrix2::from_diagonal(&self.start.size());
        let to_cells = periods.try_inverse().filter(|_| self.is_periodic());
        (0..tessellation.grains().len())
            .map(GrainId::new)
            .flat_map(move |grain| {
                let moved = mush.displacements()[grain.index()];
                let cell = Window::around(
                    tessellation
                        .sides(grain)
                        .iter()
                        .map(|side| side.start() + moved),
                );
                let [columns, rows] = to_cells.map_or([0..=0, 0..=0], |to_cells| {
                    let shifts = Window {
                        low: window.low - cell.high.coords,
                        high: window.high - cell.low.coords,
                    };
                    let cells = Window::around(shifts.corners().map(|shift| to_cells * shift));
                    [0, 1]
                        .map(|axis| cells.low[axis].ceil() as i32..=cells.high[axis].floor() as i32)
                });
                rows.flat_map(move |row| {
                    columns
                        .clone()
                        .map(move |column| mush.lattice([column, row]))
                })
                .filter(move |lattice| window.meets(&cell, self.stretch * lattice))
                .map(move |lattice| Image { grain, lattice })
            })
    }

    /// The junctions i and j of a channel, beside its grain a.
    pub fn ends(&self, id: ChannelId) -> [Point; 2] {
        let channel = &self.mush.tessellation().channels()[id.index()];
        [0, 1].map(|end| {
            let lattice = self.mush.lattice(channel.junction_shifts()[end]);
            self.junctions[channel.junctions()[end].index()] + self.stretch * lattice
        })
    }

    /// The centroid of a grain's cell, where it is now. An apex may lie close to a side.
    pub fn middle(&self, grain: GrainId) -> Point {
        let tessellation = self.mush.tessellation();
        let (sides, cell) = (
            tessellation.sides(grain),
            tessellation.grains()[grain.index()],
        );
        let moments = sides
            .iter()
            .zip(sides.iter().cycle().skip(1))
            .map(|(side, next)| {
                let (from, to) = (side.start() - cell.apex(), next.start() - cell.apex());
                from.perp(&to) * (from + to)
            });
        self.mush.grain_position(grain) + moments.sum::<Vector>() / (6.0 * cell.area())
    }
}

/// The ends of the sides on a wall, anticlockwise round the sample, each moved with its grain.
fn wall_points(mush: &Mush, wall: Wall) -> Vec<Point> {
    let mut stretches = Vec::new();
    for &grain in mush.tessellation().wall_grains(wall) {
        let (sides, moved) = (
            mush.tessellation().sides(grain),
            mush.displacements()[grain.index()],
        );
        for (side, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
            if side.wall() == Some(wall) {
                let place = wall.normal().perp(&side.start().coords);
                stretches.push((place, [side.start() + moved, next.start() + moved]));
            }
        }
    }
    stretches.sort_by(|a, b| a.0.total_cmp(&b.0));
    stretches
        .into_iter()
        .flat_map(|stretch| stretch.1)
        .collect()
}
