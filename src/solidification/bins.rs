//! The sample's triangles, shared out among the nodes of a grid of places and heights.
//!
//! A place is a temperature offset from the centre of the sample, and a level is a value of ln H.
//!
//! A triangle's solid fraction is bilinear between four nodes, and its area is shared among them
//! with the same weights. So the mean over the nodes equals the mean over the triangles, at a
//! cost that does not grow with the sample.

use super::lerp;
use super::table::HeightLevels;

/// The triangle of one face. In space it is a pyramid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    /// How much hotter its channel is than the centre, in K.
    pub offset: f64,
    /// H, in m.
    pub height: f64,
    /// In m², or a pyramid's volume in m³.
    pub area: f64,
}

/// Where a triangle lies in the grid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stencil {
    /// The node below it in height, at the colder and at the hotter place.
    nodes: [u32; 2],
    /// The weight of the hotter place, from 0 to 1.
    hot_weight: f64,
    /// The weight of the level above, from 0 to 1.
    tall_weight: f64,
}

impl Stencil {
    /// The triangle's value, from the values at the nodes.
    #[inline]
    pub fn interpolate(&self, values: &[f64]) -> f64 {
        let at = |node: u32| {
            let node = node as usize;
            if self.tall_weight > 0.0 {
                lerp(values[node], values[node + 1], self.tall_weight)
            } else {
                values[node]
            }
        };
        lerp(at(self.nodes[0]), at(self.nodes[1]), self.hot_weight)
    }
}

/// The offsets of the places that cover the triangles, in rising order and in K. They are the
/// triangles' own if there are at most `max_count` channels, and otherwise that many evenly spaced
/// ones.
pub(super) fn places(
    triangles: &[Triangle],
    coldest: f64,
    hottest: f64,
    max_count: usize,
) -> Vec<f64> {
    if coldest == hottest {
        return vec![coldest];
    }
    let mut offsets: Vec<_> = if triangles.len() <= 2 * max_count {
        triangles.iter().map(|triangle| triangle.offset).collect()
    } else {
        let inner =
            (0..max_count - 1).map(|i| lerp(coldest, hottest, i as f64 / (max_count - 1) as f64));
        inner.chain([hottest]).collect()
    };
    offsets.sort_by(f64::total_cmp);
    offsets.dedup();
    offsets
}

/// The nodes that some triangle uses, in order of place and then of level.
#[derive(Debug)]
pub(super) struct Bins {
    /// The first node of each place, and then the number of nodes.
    firsts: Vec<usize>,
    levels: Vec<u32>,
    areas: Vec<f64>,
    /// One per triangle.
    pub stencils: Vec<Stencil>,
}

impl Bins {
    pub fn new(triangles: &[Triangle], offsets: &[f64], levels: HeightLevels) -> Self {
        let width = levels.count();
        let mut grid: Vec<Option<f64>> = vec![None; offsets.len() * width];
        let place = |triangle: &Triangle| {
            let cold = offsets.partition_point(|&offset| offset <= triangle.offset) - 1;
            let excess = triangle.offset - offsets[cold];
            let (hot, hot_weight) = if excess > 0.0 {
                (cold + 1, excess / (offsets[cold + 1] - offsets[cold]))
            } else {
                (cold, 0.0)
            };
            let (level, tall_weight) = levels.locate(triangle.height);
            let nodes = [cold * width + level, hot * width + level];
            for (node, share) in nodes.into_iter().zip([1.0 - hot_weight, hot_weight]) {
                *grid[node].get_or_insert(0.0) += triangle.area * share * (1.0 - tall_weight);
                if tall_weight > 0.0 {
                    *grid[node + 1].get_or_insert(0.0) += triangle.area * share * tall_weight;
                }
            }
            Stencil {
                nodes: nodes.map(|node| node as u32),
                hot_weight,
                tall_weight,
            }
        };
        let stencils = triangles.iter().map(place).collect();
        Self::without_empty_nodes(&grid, width, stencils)
    }

    fn without_empty_nodes(grid: &[Option<f64>], width: usize, mut stencils: Vec<Stencil>) -> Self {
        let (mut firsts, mut levels, mut areas) = (vec![0], Vec::new(), Vec::new());
        let mut numbers = Vec::with_capacity(grid.len());
        for row in grid.chunks(width) {
            for (level, area) in (0..).zip(row) {
                numbers.push(areas.len() as u32);
                if let Some(area) = *area {
                    levels.push(level);
                    areas.push(area);
                }
            }
            firsts.push(areas.len());
        }
        for stencil in &mut stencils {
            stencil.nodes = stencil.nodes.map(|node| numbers[node as usize]);
        }
        Self {
            firsts,
            levels,
            areas,
            stencils,
        }
    }

    pub fn node_count(&self) -> usize {
        self.areas.len()
    }

    /// The levels of the nodes at one place.
    pub fn levels(&self, place: usize) -> &[u32] {
        &self.levels[self.firsts[place]..self.firsts[place + 1]]
    }

    /// The area-weighted mean of values at the nodes. It is exactly 1 if they all are.
    pub fn mean(&self, values: &[f64]) -> f64 {
        let (mut sum, mut total) = (0.0, 0.0);
        for (value, area) in values.iter().zip(&self.areas) {
            sum += value * area;
            total += area;
        }
        sum / total
    }
}
