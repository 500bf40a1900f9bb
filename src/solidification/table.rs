//! The solid fraction with back-diffusion, against time and the height of the triangle.
//!
//! It is a cubic B-spline in ln H whose coefficients are cubics in time that never fall. The
//! spline's weights are positive, so no interpolated front ever retreats.

use std::iter;

use super::sample::Dimensions;
use super::schedule::{Knot, is_kink, rate};
use super::wedge::{Grid, STAGES, Stage, Wedge};
use super::{Alloy, lerp};

/// The spacing in ln H of the triangles that are solved.
const SOLVED_SPACING: f64 = 0.25;

/// How many levels lie between two knots of the spline, which are half that spacing apart. The
/// sample's triangles are linear between levels.
const SUBDIVISIONS: usize = 16;

/// The fall in the logarithm of Scheil's liquid fraction over one time step.
const LOG_LIQUID_STEP: f64 = 0.1;

/// The longest time step, as a share of the time since the liquidus.
const MAX_RELATIVE_STEP: f64 = 0.35;

/// Evenly spaced values of ln H that cover a sample.
#[derive(Clone, Copy, Debug)]
pub(super) struct HeightLevels {
    lowest: f64,
    count: usize,
}

impl HeightLevels {
    const SPACING: f64 = SOLVED_SPACING / (2 * SUBDIVISIONS) as f64;

    /// For laws in which the height plays no part.
    pub const SINGLE: Self = Self {
        lowest: 0.0,
        count: 1,
    };

    pub fn covering(shortest: f64, tallest: f64) -> Self {
        // Any shorter height is round-off.
        let lowest = shortest.max(f64::EPSILON * tallest).ln();
        let count = ((tallest.ln() - lowest) / Self::SPACING) as usize + 2;
        Self { lowest, count }
    }

    pub fn count(self) -> usize {
        self.count
    }

    /// The level below a height, and the fraction of the way to the next.
    pub fn locate(self, height: f64) -> (usize, f64) {
        if self.count == 1 {
            return (0, 0.0);
        }
        let position = ((height.ln() - self.lowest) / Self::SPACING).max(0.0);
        let level = (position as usize).min(self.count - 2);
        (level, (position - level as f64).min(1.0))
    }

    /// The heights to solve: the spline needs one below the lowest level and two above the last.
    fn heights(self) -> impl Iterator<Item = f64> {
        (0..(self.count - 1) / (2 * SUBDIVISIONS) + 4)
            .map(move |node| (self.lowest + (node as f64 - 1.0) * SOLVED_SPACING).exp())
    }
}

/// The solid fraction at a level, from the result of [`BackDiffusionTable::coefficients`].
#[inline]
pub(super) fn solid_at(coefficients: &[f64], level: usize) -> f64 {
    let near = &coefficients[level / SUBDIVISIONS..][..4];
    let u = (level % SUBDIVISIONS) as f64 / SUBDIVISIONS as f64;
    let v = 1.0 - u;
    let bell = |x: f64| 4.0 + x * x * (3.0 * x - 6.0);
    let sum = v * v * v * near[0] + bell(u) * near[1] + bell(v) * near[2] + u * u * u * near[3];
    (sum * (1.0 / 6.0)).min(1.0)
}

#[derive(Debug)]
pub(super) struct BackDiffusionTable {
    /// The ends of the time steps, in s since the liquidus.
    times: Vec<f64>,
    /// The number of coefficients in a row.
    width: usize,
    /// Rows of Bézier control points in time: one at the start, then three per step.
    controls: Vec<f64>,
}

impl BackDiffusionTable {
    /// Solves back-diffusion along a history that starts at the liquidus at time 0.
    pub fn new(
        alloy: &Alloy,
        history: &[Knot],
        levels: HeightLevels,
        dimensions: Dimensions,
    ) -> Self {
        let (grid, steps) = (Grid::new(dimensions), steps(alloy, history));
        let partition = alloy.partition_coefficient();
        let mut wedges: Vec<_> = levels.heights().map(|h| Wedge::new(partition, h)).collect();
        let width = wedges.len();
        let mut controls = vec![0.0; width * (3 * steps.len() - 2)];
        for (pair, rows) in steps
            .windows(2)
            .zip(controls[width..].chunks_mut(3 * width))
        {
            let duration = pair[1].0 - pair[0].0;
            let (before, after) = (alloy.enrichment(pair[0].1), alloy.enrichment(pair[1].1));
            let (third, slope) = (duration / 3.0, (after - before) / duration);
            let stages = STAGES.map(|at| {
                let temperature = lerp(pair[0].1, pair[1].1, at);
                Stage {
                    enrichment: alloy.enrichment(temperature),
                    enrichment_rate: slope,
                    diffusivity: alloy.solid_diffusivity_at(temperature),
                }
            });
            for (node, wedge) in wedges.iter_mut().enumerate() {
                rows[node] = wedge.solid() + third * wedge.growth_rate(before, slope);
                wedge.advance(&grid, duration, &stages);
                rows[width + node] = wedge.solid() - third * wedge.growth_rate(after, slope);
                rows[2 * width + node] = wedge.solid();
            }
        }
        fit_splines(&mut controls, width);
        let mut controls: Vec<_> = controls.chunks(width).flat_map(halve_knots).collect();
        let width = 2 * width - 3;
        let lever = |knot: &Knot| (1.0 - 1.0 / alloy.enrichment(knot.1)) / (1.0 - partition);
        make_monotone(&mut controls, width, steps[1..].iter().map(lever));
        let times = steps.iter().map(|knot| knot.0).collect();
        Self {
            times,
            width,
            controls,
        }
    }

    /// The spline's coefficients at a time since the liquidus. They are constant beyond either end.
    pub fn coefficients(&self, time: f64, out: &mut Vec<f64>) {
        let next = self.times.partition_point(|&knot| knot <= time);
        let rows = &self.controls[3 * next.saturating_sub(1) * self.width..];
        out.clear();
        out.extend_from_slice(&rows[..self.width]);
        if next == 0 || next == self.times.len() {
            return;
        }
        let u = (time - self.times[next - 1]) / (self.times[next] - self.times[next - 1]);
        let weights = [
            3.0 * u * (1.0 - u) * (1.0 - u),
            3.0 * u * u * (1.0 - u),
            u * u * u,
        ];
        for (node, value) in out.iter_mut().enumerate() {
            let rise = |row: usize| weights[row - 1] * (rows[row * self.width + node] - rows[node]);
            *value += rise(1) + rise(2) + rise(3);
        }
    }
}

/// Divides a history into steps over which neither the liquid nor the diffusion changes much.
fn steps(alloy: &Alloy, history: &[Knot]) -> Vec<Knot> {
    let (melting, rejected) = (
        alloy.melting_temperature(),
        1.0 - alloy.partition_coefficient(),
    );
    let mut steps = vec![history[0]];
    let mut last_rate = None;
    for pair in history.windows(2) {
        let ((mut time, mut temperature), end) = (pair[0], pair[1]);
        let rate = rate(pair[0], end);
        // Small triangles respond to a kink at once, so start with short steps there.
        let kinked = last_rate
            .replace(rate)
            .is_some_and(|last| is_kink(last, rate));
        let mut shortening: f64 = if kinked { 1.0 / 16.0 } else { 1.0 };
        while time < end.0 {
            // Steps lengthen once Scheil's liquid fraction, exp(−depth), is nearly zero.
            let depth = alloy.enrichment(temperature).ln() / rejected;
            let growth =
                (LOG_LIQUID_STEP * rejected * (depth / 5.0).max(1.0)).min(1.5 * LOG_LIQUID_STEP);
            let mut longest = growth * (melting - temperature) / rate;
            if time > 0.0 {
                longest = longest.min(MAX_RELATIVE_STEP * time);
            }
            let count = ((end.0 - time) / (shortening * longest)).ceil();
            let next = time + (end.0 - time) / count;
            (time, temperature) = if count > 1.0 && next > time {
                (next, end.1 + rate * (end.0 - next))
            } else {
                end
            };
            steps.push((time, temperature));
            shortening = (2.0 * shortening).min(1.0);
        }
    }
    steps
}

/// Turns each row of values into B-spline coefficients: c₋ + 4c + c₊ = 6 value.
fn fit_splines(rows: &mut [f64], width: usize) {
    let last = width - 1;
    let mut pivots = vec![0.0; width];
    for i in 1..last {
        pivots[i] = 1.0 / (4.0 - pivots[i - 1]);
    }
    // An end is that of the cubic through the four nearest values.
    let end = |a: f64, b: f64, c: f64, d: f64| a - (2.0 * a - 5.0 * b + 4.0 * c - d) / 6.0;
    for row in rows.chunks_mut(width) {
        (row[0], row[last]) = (
            end(row[0], row[1], row[2], row[3]),
            end(row[last], row[last - 1], row[last - 2], row[last - 3]),
        );
        for i in 1..last {
            row[i] = (6.0 * row[i] - row[i - 1]) * pivots[i];
        }
        for i in (1..last).rev() {
            row[i] -= pivots[i] * row[i + 1];
        }
    }
}

/// The same spline on knots half as far apart. Its coefficients lie closer to its values, so they
/// do not overshoot during a hold, which [`make_monotone`] would make permanent.
fn halve_knots(row: &[f64]) -> impl Iterator<Item = f64> {
    let rest = row
        .array_windows()
        .flat_map(|&[below, at, above]| [(below + 6.0 * at + above) / 8.0, 0.5 * (at + above)]);
    iter::once(0.5 * (row[0] + row[1])).chain(rest)
}

/// Clamps the control points so that the solid fraction never falls with time. A Bézier cubic never
/// falls if its inner control points lie between its rising ends. No step may end above its
/// ceiling, which is the lever rule.
fn make_monotone(controls: &mut [f64], width: usize, ceilings: impl Iterator<Item = f64>) {
    for (start, ceiling) in (0..).step_by(3 * width).zip(ceilings) {
        for node in start..start + width {
            let low = controls[node];
            let high = controls[node + 3 * width].min(ceiling).max(low);
            for row in 1..=3 {
                let control = &mut controls[node + row * width];
                *control = control.max(low).min(high);
            }
        }
    }
}
