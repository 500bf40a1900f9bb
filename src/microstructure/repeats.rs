//! Keeps the first of each group of nuclei that count as one.

use nalgebra::Point;
use petgraph::unionfind::UnionFind;

use super::NONE;
use crate::GrainId;

/// The nuclei that are to become grains.
pub(super) struct Sites<const D: usize> {
    /// Relative to the origin of the box.
    pub points: Vec<Point<f64, D>>,
    /// The position in the input of each site.
    kept: Vec<u32>,
    /// The site of each nucleus.
    grains: Vec<u32>,
}

impl<const D: usize> Sites<D> {
    pub fn new(points: Vec<Point<f64, D>>) -> Self {
        let kept: Vec<u32> = (0..points.len() as u32).collect();
        Self {
            points,
            grains: kept.clone(),
            kept,
        }
    }

    /// Keeps the first site of each group, and says whether any was dropped.
    pub fn merge(&mut self, groups: UnionFind<u32>) -> bool {
        let (numbers, firsts) = number_groups(groups);
        for grain in &mut self.grains {
            *grain = numbers[*grain as usize];
        }
        self.points = firsts.iter().map(|&site| self.points[site]).collect();
        self.kept = firsts.iter().map(|&site| self.kept[site]).collect();
        firsts.len() < numbers.len()
    }

    /// The nucleus of each site, as it was given.
    pub fn nuclei(&self, input: &[Point<f64, D>]) -> impl Iterator<Item = Point<f64, D>> {
        self.kept.iter().map(|&index| input[index as usize])
    }

    /// The position in the input of each dropped nucleus, and the grain that it joined.
    pub fn merged(&self) -> Vec<(usize, GrainId)> {
        let grains = self.grains.iter().map(|&grain| grain as usize).enumerate();
        let dropped = grains.filter(|&(index, grain)| self.kept[grain] as usize != index);
        (dropped.map(|(index, grain)| (index, GrainId::new(grain)))).collect()
    }
}

/// Numbers the groups as they first appear. Gives each member's number, and each group's first.
pub(super) fn number_groups(groups: UnionFind<u32>) -> (Vec<u32>, Vec<usize>) {
    let mut roots = groups.into_labeling();
    let mut numbers = vec![NONE; roots.len()];
    let mut firsts = Vec::new();
    for (member, root) in roots.iter_mut().enumerate() {
        if numbers[*root as usize] == NONE {
            numbers[*root as usize] = firsts.len() as u32;
            firsts.push(member);
        }
        *root = numbers[*root as usize];
    }
    (roots, firsts)
}
