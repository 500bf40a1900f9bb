//! The flux along each channel, as a ribbon whose width follows it.

use svg::node::element::Element;

use super::pane::{Layer, Pane};
use crate::assembly::Solution;
use crate::plot::legend::LegendEntry;
use crate::plot::number::plain;
use crate::plot::path::Path;
use crate::space::perp;
use crate::{Point, Vector};

const RIBBON: &str = "#3f93d2";
const HEAD: &str = "#08203a";
/// The width of the ribbon for the scale's flux, in mark sizes.
const WIDTH: f64 = 0.24;

pub(super) struct Flow<'a> {
    solution: &'a Solution,
    /// In m²/s; `None` if nothing flows.
    scale: Option<f64>,
    mark_size: f64,
    overflows: bool,
}

/// The ribbons, and the triangles that give their direction.
struct Ribbons {
    bodies: Path,
    heads: Path,
    mark_size: f64,
}

impl Ribbons {
    fn new(path: Path, mark_size: f64) -> Self {
        Self {
            bodies: path.clone(),
            heads: path,
            mark_size,
        }
    }

    /// A stretch with one direction of flow. `shares` are of the scale, positive from the first
    /// end to the second.
    fn add(&mut self, [from, to]: [Point; 2], shares: [f64; 2]) {
        let (length, mean) = ((to - from).norm(), 0.5 * (shares[0] + shares[1]));
        if length == 0.0 || mean.abs() < 0.005 {
            return;
        }
        let along = (to - from) / length;
        let [a, b] = shares.map(|share| 0.5 * WIDTH * self.mark_size * share.abs() * perp(along));
        self.bodies.polygon([from + a, to + b, to - b, from - a]);
        let size = self.mark_size * (0.1 + 0.12 * mean.abs());
        if mean.abs() > 0.12 && length > 1.8 * size {
            let head = size * mean.signum() * along;
            self.heads.arrowhead(from + 0.5 * (to - from + head), head);
        }
    }

    fn elements(&self) -> Vec<Element> {
        vec![self.bodies.filled(RIBBON), self.heads.filled(HEAD)]
    }
}

impl<'a> Flow<'a> {
    pub fn new(solution: &'a Solution, scale: Option<f64>, mark_size: f64) -> Self {
        Self {
            solution,
            scale,
            mark_size,
            overflows: false,
        }
    }
}

impl Layer for Flow<'_> {
    fn draw(&mut self, pane: &Pane<'_>) -> Vec<Element> {
        let Some(scale) = self.scale else {
            return Vec::new();
        };
        let mut ribbons = Ribbons::new(pane.path(), self.mark_size);
        for shown in pane.channels() {
            let ([into_i, into_j], [i, j]) = (self.solution.channel(shown.id).fluxes(), shown.ends);
            self.overflows |= into_i.abs().max(into_j.abs()) > scale;
            let shares = [into_i, -into_j].map(|flux| (flux / scale).clamp(-1.0, 1.0));
            if shares[0] * shares[1] < 0.0 {
                // The flux is linear along the film and changes sign, so each part gets its own
                // ribbon.
                let still = i + into_i / (into_i + into_j) * (j - i);
                ribbons.add([i, still], [shares[0], 0.0]);
                ribbons.add([still, j], [0.0, shares[1]]);
            } else {
                ribbons.add(shown.ends, shares);
            }
        }
        ribbons.elements()
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let Some(scale) = self.scale else {
            return vec![LegendEntry::new([], 0.0, "no flow")];
        };
        let (mut ribbons, span) = (
            Ribbons::new(Path::default(), self.mark_size),
            Vector::new(32.0, 0.0),
        );
        ribbons.add([Point::origin(), span.into()], [1.0, 1.0]);
        let or_more = if self.overflows { "≥ " } else { "" };
        vec![LegendEntry::new(
            ribbons.elements(),
            span.x,
            format!("flux {or_more}{}", plain(scale, "m²/s")),
        )]
    }
}
