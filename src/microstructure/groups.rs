//! Groups points by a label, such as the name of their micrograph, and tests whether the groups
//! overlap.

use std::collections::HashMap;
use std::hash::Hash;

use nalgebra::Point;

use super::cells::bounds;

/// The groups are numbered in the order in which they first appear.
pub(crate) struct Groups {
    pub of_point: Vec<usize>,
    pub sizes: Vec<usize>,
}

impl Groups {
    pub fn new<T: Hash + Eq>(names: impl Iterator<Item = T>) -> Self {
        let (mut numbers, mut sizes) = (HashMap::new(), Vec::new());
        let number = |name| {
            let number = *numbers.entry(name).or_insert(sizes.len());
            sizes.resize(numbers.len(), 0);
            sizes[number] += 1;
            number
        };
        let of_point = names.map(number).collect();
        Self { of_point, sizes }
    }

    /// Whether there are several groups, of more than two points on average. Smaller groups mean
    /// that the labels name single points.
    pub fn are_several(&self) -> bool {
        self.sizes.len() > 1 && 2 * self.sizes.len() < self.of_point.len()
    }

    /// Whether a quarter or more of the other groups' points lie in the bounding box of the largest
    /// group. That is false for the tiles of a mosaic, which lie side by side.
    pub fn overlap<const D: usize>(&self, points: &[Point<f64, D>]) -> bool {
        let largest = (0..self.sizes.len()).max_by_key(|&group| self.sizes[group]);
        let members = |own: bool| {
            let all = points.iter().zip(&self.of_point);
            all.filter_map(move |(point, &group)| {
                ((Some(group) == largest) == own).then_some(point)
            })
        };
        let (min, max) = bounds(members(true));
        let within = members(false).filter(|&&point| min <= point && point <= max);
        4 * within.count() >= members(false).count()
    }
}
