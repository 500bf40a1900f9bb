//! Tests a set of nuclei for signs of a mistake in the input.
//!
//! Each test compares a few nuclei with those round them, so lattices, clusters and gradients pass.
//! A finding must also be very unlikely by chance, so small random samples pass.

use nalgebra::{Point, SVector};
use petgraph::unionfind::UnionFind;

use super::Tessellation;
use super::cells::bounds;
use crate::GrainId;

/// The largest probability with which random nuclei may fail one test.
const FALSE_ALARM_PROBABILITY: f64 = 1e-4;
/// Limits on Kolmogorov's statistic √N D. Uniform random values exceed the first in one sample of
/// 25, and the second in one of 700.
const KOLMOGOROV_LIMITS: [f64; 2] = [1.4, 1.9];

/// A sign of a mistake in the input.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Oddity {
    /// These few nuclei lie far from all the others.
    Strays(Vec<usize>),
    /// The nuclei fill only this share of the box.
    EmptyBox(f64),
    /// These nuclei come in twos or threes, far closer than their spacing.
    Twins(Vec<usize>),
}

/// Nuclei in a box, and which of their cells touch.
pub(crate) struct Survey<const D: usize> {
    nuclei: Vec<Point<f64, D>>,
    size: SVector<f64, D>,
    /// Two neighbours, and their distance.
    pairs: Vec<([u32; 2], f64)>,
    /// For each nucleus, the distances of its three nearest neighbours. They may be infinite.
    nearest: Vec<[f64; 3]>,
    /// The median distance to the nearest neighbour.
    spacing: f64,
}

impl Survey<2> {
    /// `None` unless the grains are the Voronoi cells of nuclei that the user gave. Other shapes
    /// are taken to be deliberate, and the crate's own generators need no check.
    pub(crate) fn of(sample: &Tessellation) -> Option<Self> {
        if sample.is_generated() {
            return None;
        }
        let channels = sample
            .channels()
            .iter()
            .map(|it| (it.grains(), it.heights()));
        Self::of_cells(sample.nuclei(), sample.domain().size(), channels)
    }
}

impl<const D: usize> Survey<D> {
    /// `None` unless each channel, given by its grains and their heights, lies midway between them.
    pub(super) fn of_cells(
        nuclei: impl Iterator<Item = Point<f64, D>>,
        size: SVector<f64, D>,
        channels: impl Iterator<Item = ([GrainId; 2], [f64; 2])>,
    ) -> Option<Self> {
        let pairs = channels.map(|(grains, [a, b])| {
            let grains = grains.map(|grain| grain.index() as u32);
            ((a - b).abs() <= 1e-3 * (a + b)).then_some((grains, a + b))
        });
        let pairs = pairs.collect::<Option<_>>()?;
        Some(Self::new(nuclei.collect(), size, pairs))
    }

    fn new(nuclei: Vec<Point<f64, D>>, size: SVector<f64, D>, pairs: Vec<([u32; 2], f64)>) -> Self {
        let mut nearest = vec![[f64::INFINITY; 3]; nuclei.len()];
        for &(pair, distance) in &pairs {
            for nucleus in pair {
                let [a, b, c] = nearest[nucleus as usize];
                let between = |low: f64, high: f64| distance.max(low).min(high);
                nearest[nucleus as usize] = [a.min(distance), between(a, b), between(b, c)];
            }
        }
        Self {
            spacing: median(nearest.iter().map(|three| three[0]).collect()),
            nuclei,
            size,
            pairs,
            nearest,
        }
    }

    pub(crate) fn oddities(&self) -> Vec<Oddity> {
        let strays = Some(strays(&self.nuclei)).filter(|strays| !strays.is_empty());
        let (empty, twins) = (self.filled_share(), self.twins());
        let found = [
            strays.map(Oddity::Strays),
            empty.map(Oddity::EmptyBox),
            twins.map(Oddity::Twins),
        ];
        found.into_iter().flatten().collect()
    }

    /// The share of the box that the nuclei fill, if that is under half and no gradient or cluster
    /// explains it. One layer of nuclei makes columnar grains, and fills the box.
    fn filled_share(&self) -> Option<f64> {
        let (min, max) = bounds(&self.nuclei);
        let shares = (0..D).map(|axis| match max[axis] - min[axis] {
            span if span > self.spacing => ((span + self.spacing) / self.size[axis]).min(1.0),
            _ => 1.0,
        });
        let (share, count) = (shares.clone().product::<f64>(), self.nuclei.len() as f64);
        let chance = count.powi(D as i32) * share.powf(count - 1.0);
        // A wrong unit shrinks every side, and a gradient only one.
        let widest = shares.fold(0.0, f64::max);
        let limit = if widest < 0.8 {
            KOLMOGOROV_LIMITS[1]
        } else {
            KOLMOGOROV_LIMITS[0]
        };
        let is_uniform = |axis| is_uniform(&sorted(&self.nuclei, axis), limit);
        let is_empty = share < 0.5
            && chance < FALSE_ALARM_PROBABILITY
            && (widest < 0.25 || (0..D).all(is_uniform));
        is_empty.then_some(share)
    }

    /// The nuclei that come in close twos or threes, if there are too many for chance.
    ///
    /// At any density, a share `t^D` of random nuclei have their nearest neighbour within `t` times
    /// the distance of the third nearest. For nuclei on a line the share is `2t`.
    fn twins(&self) -> Option<Vec<usize>> {
        let count = self.nuclei.len();
        [0.1, 0.03, 0.01].into_iter().find_map(|ratio: f64| {
            let many = 4.0 * ratio * count as f64;
            let near = self.nearest.iter().filter(|near| near[0] < ratio * near[2]);
            if (near.count() as f64) < many {
                return None;
            }
            let third = |nucleus: u32| self.nearest[nucleus as usize][2];
            let is_close = |&&([a, b], distance): &&([u32; 2], f64)| {
                let third = third(a).min(third(b));
                third.is_finite() && distance < ratio * third
            };
            let mut groups = UnionFind::new(count);
            for &([a, b], _) in self.pairs.iter().filter(is_close) {
                groups.union(a, b);
            }
            // A longer chain is a row of a stretched lattice.
            let (groups, mut sizes) = (groups.into_labeling(), vec![0u32; count]);
            groups.iter().for_each(|&group| sizes[group as usize] += 1);
            let is_twin = |&nucleus: &usize| (2..=3).contains(&sizes[groups[nucleus] as usize]);
            let twins: Vec<usize> = (0..count).filter(is_twin).collect();
            // Chernoff's bound on a Poisson number of pairs.
            let (found, expected) = (
                twins.len() as f64 / 2.0,
                count as f64 * ratio.powi(D as i32),
            );
            let chance = (found - expected - found * (found / expected).ln()).exp();
            (twins.len() as f64 >= many && chance < FALSE_ALARM_PROBABILITY).then_some(twins)
        })
    }
}

#[cfg(feature = "io")]
impl<const D: usize> Survey<D> {
    /// Whether nearly all nuclei have the same spacing, as the points of a scan do.
    pub(crate) fn is_grid(&self) -> bool {
        let is_regular = |three: &&[f64; 3]| (three[0] / self.spacing - 1.0).abs() <= 0.05;
        let regular = self.nearest.iter().filter(is_regular).count();
        regular >= 9 && 10 * regular >= 9 * self.nuclei.len()
    }

    /// Whether `values`, one per nucleus, are nearly constant over patches and jump between them,
    /// as the orientation or the grain id of a scan's points do. A serial number has no jumps, and
    /// a row number has no patches.
    pub(crate) fn is_patchy(&self, values: &[f64]) -> bool {
        let range = |fold: fn(f64, f64) -> f64| values.iter().copied().fold(f64::NAN, fold);
        let noise = 0.01 * (range(f64::max) - range(f64::min));
        let (mut alike, mut jumps) = (vec![0u32; values.len()], 0);
        for &(pair, distance) in &self.pairs {
            let [a, b] = pair.map(|nucleus| nucleus as usize);
            let wraps = (self.nuclei[a] - self.nuclei[b]).norm() > 2.0 * distance;
            let step = (values[a] - values[b]).abs();
            if step <= noise && !wraps {
                (alike[a], alike[b]) = (alike[a] + 1, alike[b] + 1);
            }
            jumps += usize::from(step > 10.0 * noise && !wraps);
        }
        // Ids in the order of the scan rise by small steps, but repeat exactly.
        let equal = |&&([a, b], _): &&([u32; 2], f64)| values[a as usize] == values[b as usize];
        let repeats = 5 * self.pairs.iter().filter(equal).count() > 3 * self.pairs.len();
        let inside = alike
            .iter()
            .filter(|&&alike| alike as usize >= 2 * D - 1)
            .count();
        noise > 0.0 && 4 * inside >= values.len() && (jumps > 0 || repeats)
    }
}

/// The few nuclei that a wide gap separates from the others along some axis.
///
/// The gap is compared with the depth `w` of the next `k` nuclei inward. Among random nuclei it
/// exceeds `t w` with the probability `(1 + t)^−k`. Clusters and gradients leave wider gaps, so if
/// the other nuclei are not uniform the gap must also exceed three times their span.
pub(crate) fn strays<const D: usize>(nuclei: &[Point<f64, D>]) -> Vec<usize> {
    let count = nuclei.len();
    if count < 5 {
        return Vec::new();
    }
    let sorted: [Vec<f64>; D] = std::array::from_fn(|axis| sorted(nuclei, axis));
    // The rows of a lattice have no depth, so the gap must also exceed the spacing.
    let spans = (sorted.each_ref()).map(|values| 2.0 * (values[3 * count / 4] - values[count / 4]));
    let longest = spans.into_iter().fold(0.0, f64::max);
    let least_gap = 2.0 * longest / (count as f64).powf(1.0 / D as f64);
    let most = (count / 20).max(2);
    let bulk = sorted.each_ref().map(|values| {
        [false, true].map(|from_top| {
            let at = |k: usize| values[if from_top { count - 1 - k } else { k }];
            let starts = (1..=count / 3).filter(|&k| at(k) != at(k - 1)).take(most);
            let parted = starts.filter(|&k| {
                let behind = (2 * count.isqrt()).max(11).min(count - 1 - k);
                let factor = (FALSE_ALARM_PROBABILITY.powf(-1.0 / behind as f64) - 1.0).max(3.0);
                let depth = (at(k + behind) - at(k)).abs();
                let gap = (at(k) - at(k - 1)).abs();
                let inner = &values[k..count - k];
                gap > least_gap.max(factor * depth)
                    && (gap > 3.0 * (inner[inner.len() - 1] - inner[0])
                        || is_uniform(inner, KOLMOGOROV_LIMITS[0]))
            });
            at(parted.last().unwrap_or(0))
        })
    });
    let is_inside = |k: usize| (0..D).all(|a| (bulk[a][0]..=bulk[a][1]).contains(&nuclei[k][a]));
    (0..count).filter(|&k| !is_inside(k)).collect()
}

fn sorted<const D: usize>(nuclei: &[Point<f64, D>], axis: usize) -> Vec<f64> {
    let mut values: Vec<f64> = nuclei.iter().map(|nucleus| nucleus[axis]).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Whether sorted values may be uniform between their ends, by Kolmogorov's distance.
fn is_uniform(values: &[f64], limit: f64) -> bool {
    let (first, last, steps) = (
        values[0],
        values[values.len() - 1],
        values.len() as f64 - 1.0,
    );
    let slack = (limit / steps.sqrt()).max(0.1) * (last - first);
    let place = |rank: usize| first + (last - first) * rank as f64 / steps;
    (values.iter().enumerate()).all(|(rank, value)| (value - place(rank)).abs() <= slack)
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
