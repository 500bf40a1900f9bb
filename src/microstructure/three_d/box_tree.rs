//! A tree of bounding boxes round points.

use crate::microstructure::cells::bounds;
use crate::space::three_d::Point;

/// The most points in a leaf.
const LEAF: usize = 6;

/// Each box is halved across its longest side, so rows, layers and clusters get tight boxes.
pub(super) struct BoxTree {
    points: Vec<Point>,
    /// The root is first.
    branches: Vec<Branch>,
}

struct Branch {
    min: Point,
    max: Point,
    points: [u32; 2],
    /// The first half follows this branch, and the second lies here. It is 0 in a leaf.
    second: u32,
}

pub(super) enum Content<'a> {
    Points(&'a [Point]),
    Halves([u32; 2]),
}

impl BoxTree {
    pub fn new(points: &[Point]) -> Self {
        let mut tree = Self {
            points: points.to_vec(),
            branches: Vec::new(),
        };
        tree.grow(0, points.len());
        tree
    }

    fn grow(&mut self, start: usize, end: usize) {
        let (points, index) = (&mut self.points[start..end], self.branches.len());
        let (min, max) = bounds(&*points);
        self.branches.push(Branch {
            min,
            max,
            points: [start as u32, end as u32],
            second: 0,
        });
        if points.len() > LEAF {
            let (axis, half) = ((max - min).imax(), points.len() / 2);
            points.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
            self.grow(start, start + half);
            self.branches[index].second = self.branches.len() as u32;
            self.grow(start + half, end);
        }
    }

    /// The least and the greatest corner of a branch.
    pub fn bounds(&self, branch: u32) -> [Point; 2] {
        let branch = &self.branches[branch as usize];
        [branch.min, branch.max]
    }

    pub fn content(&self, index: u32) -> Content<'_> {
        let branch = &self.branches[index as usize];
        let [start, end] = branch.points;
        match branch.second {
            0 => Content::Points(&self.points[start as usize..end as usize]),
            second => Content::Halves([index + 1, second]),
        }
    }
}
