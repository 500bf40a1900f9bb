//! Points that share a name, such as that of their image, and whether the groups lie apart.

use std::collections::HashMap;
use std::hash::Hash;

use nalgebra::Point;

use super::cells::bounds;

/// The groups are numbered as they first come.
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

    /// False if all points have one name, or if the names are those of single points.
    pub fn are_several(&self) -> bool {
        self.sizes.len() > 1 && 2 * self.sizes.len() < self.of_point.len()
    }

    /// Whether many points of the other groups lie among those of the largest. The tiles of a
    /// mosaic lie beside it.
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
