//! The flux along each channel, as a ribbon whose width follows it.

use svg::node::element::Element;

use super::pane::{Layer, Pane};
use crate::assembly::Solution;
use crate::plot::legend::Key;
use crate::plot::number::plain;
use crate::plot::path::Path;
use crate::space::perp;
use crate::{Point, Vector};

const RIBBON: &str = "#3f93d2";
const HEAD: &str = "#08203a";
/// The width of the ribbon for the scale's flux, in pitches.
const WIDTH: f64 = 0.24;

pub(super) struct Flow<'a> {
    solution: &'a Solution,
    /// In m²/s; `None` if nothing flows.
    scale: Option<f64>,
    pitch: f64,
    overflows: bool,
}

/// The ribbons, and the triangles that give their direction.
struct Ribbons {
    bodies: Path,
    heads: Path,
    pitch: f64,
}

impl Ribbons {
    fn new(path: Path, pitch: f64) -> Self {
        Self {
            bodies: path.clone(),
            heads: path,
            pitch,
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
        let [a, b] = shares.map(|share| 0.5 * WIDTH * self.pitch * share.abs() * perp(along));
        self.bodies.polygon([from + a, to + b, to - b, from - a]);
        let size = self.pitch * (0.1 + 0.12 * mean.abs());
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
    pub fn new(solution: &'a Solution, scale: Option<f64>, pitch: f64) -> Self {
        Self {
            solution,
            scale,
            pitch,
            overflows: false,
        }
    }
}

impl Layer for Flow<'_> {
    fn draw(&mut self, pane: &Pane<'_>) -> Vec<Element> {
        let Some(scale) = self.scale else {
            return Vec::new();
        };
        let mut ribbons = Ribbons::new(pane.path(), self.pitch);
        for link in pane.links() {
            let ([into_i, into_j], [i, j]) = (self.solution.channel(link.id).fluxes(), link.ends);
            self.overflows |= into_i.abs().max(into_j.abs()) > scale;
            let shares = [into_i, -into_j].map(|flux| (flux / scale).clamp(-1.0, 1.0));
            if shares[0] * shares[1] < 0.0 {
                // The film draws from both ends or empties into both, and the flux is linear.
                let still = i + into_i / (into_i + into_j) * (j - i);
                ribbons.add([i, still], [shares[0], 0.0]);
                ribbons.add([still, j], [0.0, shares[1]]);
            } else {
                ribbons.add(link.ends, shares);
            }
        }
        ribbons.elements()
    }

    fn keys(&self) -> Vec<Key> {
        let Some(scale) = self.scale else {
            return vec![Key::new([], 0.0, "no flow")];
        };
        let (mut ribbons, span) = (
            Ribbons::new(Path::default(), self.pitch),
            Vector::new(32.0, 0.0),
        );
        ribbons.add([Point::origin(), span.into()], [1.0, 1.0]);
        let or_more = if self.overflows { "≥ " } else { "" };
        vec![Key::new(
            ribbons.elements(),
            span.x,
            format!("flux {or_more}{}", plain(scale, "m²/s")),
        )]
    }
}
