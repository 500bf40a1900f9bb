//! Compact SVG path data: whole numbers, each relative to the last.

use std::fmt::Write;

use svg::Node;
use svg::node::element::Element;

use crate::space::perp;
use crate::{Point, Vector};

/// Viewers fail on coordinates much larger than this.
const FARTHEST: f64 = 1e7;

pub(super) fn round_to_tenth(value: f64) -> f64 {
    (10.0 * value).round() / 10.0
}

/// Sets attributes in a chain.
pub(super) trait WithAttribute {
    fn with(self, name: &str, value: impl ToString) -> Self;
}

impl WithAttribute for Element {
    fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.assign(name, value.to_string());
        self
    }
}

/// Any number of shapes in one style. It takes pixels, with y down.
#[derive(Clone, Debug)]
pub(super) struct Path {
    data: String,
    /// Steps of the grid per pixel.
    grid: f64,
    pen: [i64; 2],
}

impl Default for Path {
    fn default() -> Self {
        Self::new(10.0)
    }
}

impl Path {
    pub fn new(grid: f64) -> Self {
        Self {
            data: String::new(),
            grid,
            pen: [0, 0],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }

    fn pair(&mut self, steps: [i64; 2]) {
        for step in steps {
            if step >= 0 && self.data.ends_with(|c: char| c.is_ascii_digit()) {
                self.data.push(' ');
            }
            // Writing to a string cannot fail.
            let _ = write!(self.data, "{step}");
        }
    }

    /// Adds an open line, and gives its first point.
    fn trace(&mut self, points: impl IntoIterator<Item = Point>) -> Option<[i64; 2]> {
        let mut first = None;
        for point in points {
            let to = [point.x, point.y]
                .map(|v| (v * self.grid).clamp(-FARTHEST, FARTHEST).round() as i64);
            if first.is_none() {
                first = Some(to);
                self.data.push('m');
            } else if to == self.pen {
                continue;
            }
            self.pair([to[0] - self.pen[0], to[1] - self.pen[1]]);
            self.pen = to;
        }
        first
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) -> &mut Self {
        self.trace(points);
        self
    }

    pub fn polygon(&mut self, points: impl IntoIterator<Item = Point>) -> &mut Self {
        if let Some(first) = self.trace(points) {
            self.data.push('z');
            self.pen = first;
        }
        self
    }

    pub fn rectangle(&mut self, corner: Point, size: Vector) -> &mut Self {
        let shares = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        self.polygon(shares.map(|share| corner + size.component_mul(&Vector::from(share))))
    }

    pub fn circle(&mut self, centre: Point, radius: f64) -> &mut Self {
        self.trace([centre - radius * Vector::x()]);
        let r = (radius * self.grid).min(FARTHEST).round();
        let _ = write!(
            self.data,
            "a{r} {r} 0 1 0 {0} 0a{r} {r} 0 1 0-{0} 0z",
            2.0 * r
        );
        self
    }

    /// A triangle whose tip lies `along` from the middle of its base.
    pub fn arrowhead(&mut self, tip: Point, along: Vector) -> &mut Self {
        let across = 0.42 * perp(along);
        self.polygon([tip, tip - along + across, tip - along - across])
    }

    fn element(&self) -> Element {
        Element::new("path")
            .with("d", &self.data)
            .with("transform", format!("scale({})", 1.0 / self.grid))
    }

    pub fn filled(&self, colour: &str) -> Element {
        self.element().with("fill", colour)
    }

    /// `width` is in pixels.
    pub fn stroked(&self, colour: &str, width: f64) -> Element {
        let line = self.filled("none").with("stroke", colour);
        line.with("stroke-width", round_to_tenth(width * self.grid))
    }

    /// `dashes` are the lengths of dashes and gaps, in pixels.
    pub fn dashed(&self, colour: &str, width: f64, dashes: &[f64]) -> Element {
        let line = self.stroked(colour, width);
        if dashes.is_empty() {
            return line;
        }
        let lengths: Vec<_> = dashes
            .iter()
            .map(|dash| round_to_tenth(dash * self.grid).to_string())
            .collect();
        line.with("stroke-dasharray", lengths.join(" "))
            .with("stroke-linecap", "butt")
    }
}

/// Drops the points that lie within `tolerance` of the line that is left (Douglas–Peucker).
pub(super) fn simplify(points: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    // The points are taken in short runs, since the worst case is quadratic in their number.
    let runs = (0..points.len().saturating_sub(1)).step_by(256).rev();
    let mut spans: Vec<_> = runs
        .map(|from| (from, (from + 256).min(points.len() - 1)))
        .collect();
    while let Some((from, to)) = spans.pop() {
        let chord = points[to] - points[from];
        let distance = |k: usize| {
            let offset = points[k] - points[from];
            let share = offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
            (k, (offset - share.clamp(0.0, 1.0) * chord).norm())
        };
        match (from + 1..to)
            .map(distance)
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            Some((k, distance)) if distance > tolerance => spans.extend([(k, to), (from, k)]),
            _ => kept.push(points[to]),
        }
    }
    kept
}
