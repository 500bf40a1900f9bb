//! Cell outlines with their shared sides paired. Both nuclei and polygons are turned into these.

use std::ops::Range;

use super::{Domain, Wall};
use crate::space::perp;
use crate::{GrainId, Point, Vector};

/// What lies across a side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Across {
    /// The side of another outline, or of an image, which runs the other way.
    Twin(u32),
    Wall(Wall),
    /// The side is not paired yet, or has no length and is to be removed.
    Nothing,
}

/// Anticlockwise outlines in flat arrays, with coordinates measured from the domain's origin.
pub(super) struct Cells {
    pub domain: Domain,
    /// The size of the box, in m. For periodic nuclei it is the domain's size, rounded as they are.
    pub size: Vector,
    /// Sides no longer than this are removed, in m.
    pub tolerance: f64,
    /// Whether every channel is the bisector of its two apexes.
    pub voronoi: bool,
    /// The grain that each cell is to become.
    pub grains: Vec<u32>,
    pub apexes: Vec<Point>,
    /// Cell g has the sides `offsets[g]..offsets[g + 1]`.
    pub offsets: Vec<u32>,
    /// The cell of each side.
    pub owners: Vec<u32>,
    pub starts: Vec<Point>,
    pub across: Vec<Across>,
}

impl Cells {
    /// No cells yet, with room for `count`.
    pub fn new(domain: Domain, tolerance: f64, count: usize) -> Self {
        let sides = 6 * count + 4;
        Self {
            domain,
            size: domain.size(),
            tolerance,
            voronoi: false,
            grains: Vec::with_capacity(count),
            apexes: Vec::with_capacity(count),
            offsets: vec![0],
            owners: Vec::with_capacity(sides),
            starts: Vec::with_capacity(sides),
            across: Vec::with_capacity(sides),
        }
    }

    /// Adds a side to the cell under way, and gives its index.
    #[inline]
    pub fn push_side(&mut self, start: Point, across: Across) -> u32 {
        self.owners.push(self.apexes.len() as u32);
        self.starts.push(start);
        self.across.push(across);
        self.starts.len() as u32 - 1
    }

    /// Ends the cell under way.
    pub fn close_cell(&mut self, apex: Point) {
        self.grains.push(self.apexes.len() as u32);
        self.apexes.push(apex);
        self.offsets.push(self.starts.len() as u32);
    }

    /// Makes two sides each other's twin.
    #[inline]
    pub fn pair(&mut self, side: u32, twin: u32) {
        self.across[side as usize] = Across::Twin(twin);
        self.across[twin as usize] = Across::Twin(side);
    }

    #[inline]
    pub fn sides(&self, cell: usize) -> Range<usize> {
        self.offsets[cell] as usize..self.offsets[cell + 1] as usize
    }

    #[inline]
    pub fn owner(&self, side: usize) -> usize {
        self.owners[side] as usize
    }

    /// The grain that a side is to belong to.
    #[inline]
    pub fn grain(&self, side: usize) -> GrainId {
        GrainId::new(self.grains[self.owner(side)] as usize)
    }

    /// The following side of the same outline.
    #[inline]
    pub fn next(&self, side: usize) -> usize {
        let sides = self.sides(self.owner(side));
        if side + 1 < sides.end {
            side + 1
        } else {
            sides.start
        }
    }

    #[inline]
    pub fn end(&self, side: usize) -> Point {
        self.starts[self.next(side)]
    }

    /// The whole number of periods nearest to `offset`.
    #[inline]
    pub fn periods(&self, offset: Vector) -> [i8; 2] {
        if !self.domain.is_periodic() {
            return [0, 0];
        }
        let nearest = |x: f64| (x + 0.5_f64.copysign(x)) as i8;
        [
            nearest(offset.x / self.size.x),
            nearest(offset.y / self.size.y),
        ]
    }

    /// The vector that spans so many periods, in m.
    #[inline]
    pub fn lattice(&self, periods: [i8; 2]) -> Vector {
        self.size
            .component_mul(&Vector::from(periods.map(f64::from)))
    }

    /// The periods by which the twin's cell must move to meet this side, and its apex after that
    /// move.
    #[inline]
    pub fn neighbour(&self, side: usize, twin: usize) -> ([i8; 2], Point) {
        let apex = self.apexes[self.owner(twin)];
        if !self.domain.is_periodic() {
            return ([0, 0], apex);
        }
        let periods = self.periods(self.end(side) - self.starts[twin]);
        (periods, apex + self.lattice(periods))
    }

    /// A vector along the outward normal of a channel's side. Nuclei give it exactly, however
    /// short the side is.
    #[inline]
    pub fn outward(&self, side: usize, neighbour: Point) -> Vector {
        if self.voronoi {
            neighbour - self.apexes[self.owner(side)]
        } else {
            perp(self.starts[side] - self.end(side))
        }
    }

    /// The area of a cell, and its centroid.
    pub fn area_and_centroid(&self, cell: usize) -> (f64, Point) {
        area_and_centroid(&self.starts[self.sides(cell)])
    }

    /// Removes the sides that have no length, or if there are none, merges consecutive collinear
    /// sides. Removing a side from both its outlines makes its two ends one junction. Returns
    /// whether any side was removed.
    pub fn remove_needless_sides(&mut self) -> bool {
        let mut found = false;
        for side in 0..self.across.len() {
            if self.has_no_length(side) {
                if let Across::Twin(twin) = self.across[side] {
                    self.across[twin as usize] = Across::Nothing;
                }
                self.across[side] = Across::Nothing;
                found = true;
            }
        }
        if !found {
            for side in 0..self.across.len() {
                found |=
                    self.merge_along_wall(side) || (!self.voronoi && self.merge_collinear(side));
            }
        }
        if found {
            self.compact();
        }
        found
    }

    fn has_no_length(&self, side: usize) -> bool {
        let normal = match self.across[side] {
            Across::Nothing => return true,
            Across::Wall(wall) => wall.normal(),
            Across::Twin(twin) if (twin as usize) < side => return false,
            Across::Twin(twin) => self.outward(side, self.neighbour(side, twin as usize).1),
        };
        // Signed, since rounding can turn a tiny side round.
        let along = normal.perp(&(self.end(side) - self.starts[side]));
        along * along.abs() <= self.tolerance.powi(2) * normal.norm_squared()
    }

    /// Marks for removal the following sides that lie on the same wall as this one.
    fn merge_along_wall(&mut self, side: usize) -> bool {
        if !matches!(self.across[side], Across::Wall(_)) {
            return false;
        }
        let mut next = self.next(side);
        let mut found = false;
        while next != side && [self.across[side], Across::Nothing].contains(&self.across[next]) {
            self.across[next] = Across::Nothing;
            next = self.next(next);
            found = true;
        }
        found
    }

    /// Joins this side to the next, if they make one straight line along the same neighbour.
    fn merge_collinear(&mut self, side: usize) -> bool {
        let next = self.next(side);
        let (Across::Twin(twin), Across::Twin(next_twin)) = (self.across[side], self.across[next])
        else {
            return false;
        };
        let chord = self.end(next) - self.starts[side];
        let bend = chord.perp(&(self.starts[next] - self.starts[side]));
        let straight = self.next(next_twin as usize) == twin as usize
            && bend.abs() <= self.tolerance * chord.norm();
        if straight {
            self.across[next] = Across::Nothing;
            self.across[twin as usize] = Across::Nothing;
            self.pair(side as u32, next_twin);
        }
        straight
    }

    /// Deletes the sides marked [`Across::Nothing`], and renumbers the others.
    fn compact(&mut self) {
        let mut kept = 0;
        let mut places = Vec::with_capacity(self.across.len() + 1);
        for across in &self.across {
            places.push(kept);
            kept += u32::from(*across != Across::Nothing);
        }
        places.push(kept);
        for side in 0..self.across.len() {
            let place = places[side] as usize;
            self.across[place] = match self.across[side] {
                Across::Nothing => continue,
                Across::Twin(twin) => Across::Twin(places[twin as usize]),
                wall => wall,
            };
            self.starts[place] = self.starts[side];
            self.owners[place] = self.owners[side];
        }
        self.across.truncate(kept as usize);
        self.starts.truncate(kept as usize);
        self.owners.truncate(kept as usize);
        for offset in &mut self.offsets {
            *offset = places[*offset as usize];
        }
    }
}

/// The area of an outline, positive if it runs anticlockwise, and its centroid.
pub(super) fn area_and_centroid(outline: &[Point]) -> (f64, Point) {
    let Some((first, rest)) = outline.split_first() else {
        return (0.0, Point::origin());
    };
    let (mut doubled, mut moment) = (0.0, Vector::zeros());
    for pair in rest.windows(2) {
        let (u, v) = (pair[0] - first, pair[1] - first);
        doubled += u.perp(&v);
        moment += (u + v) * u.perp(&v);
    }
    (doubled / 2.0, first + moment / (3.0 * doubled))
}

/// The lowest and the highest corner of the least box that holds `points`.
pub(super) fn bounds<'a, const D: usize>(
    points: impl IntoIterator<Item = &'a nalgebra::Point<f64, D>>,
) -> (nalgebra::Point<f64, D>, nalgebra::Point<f64, D>) {
    let far = nalgebra::Point::from([f64::INFINITY; D]);
    let all = points.into_iter();
    all.fold((far, -far), |(min, max), it| (min.inf(it), max.sup(it)))
}
