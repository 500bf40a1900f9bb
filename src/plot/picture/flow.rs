//! The flux along each channel, as a ribbon whose width follows it, and that along each edge as
//! a disc whose area does.

use svg::node::element::Element;

use super::Scales;
use super::pane::{Layer, Pane};
use crate::Point;
use crate::plot::legend::LegendEntry;
use crate::plot::number::plain;
use crate::plot::path::{Path, WithAttribute};
use crate::space::perp;

const RIBBON: &str = "#3f93d2";
const HEAD: &str = "#08203a";
/// The edges that flow towards the viewer are dark, and the others are white.
const DISCS: [&str; 2] = ["#b8401a", "#fff"];
/// The width of the ribbon for the scale's flux, in mark sizes.
const WIDTH: f64 = 0.24;
/// The radius of the disc for the scale's flux along an edge, in mark sizes.
const RADIUS: f64 = 0.13;
/// The colour of a disc with a smaller radius cannot be seen, in pixels.
const FINEST_DISC: f64 = 0.7;

pub(super) struct Flow {
    /// Of the films in m²/s, and of the edges in m³/s; `None` if nothing flows.
    scales: [Option<f64>; 2],
    overflows: [bool; 2],
    mark_size: f64,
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

impl Flow {
    pub fn new(scales: Scales, mark_size: f64) -> Self {
        Self {
            scales: [scales.flux, scales.edge_flux],
            overflows: [false; 2],
            mark_size,
        }
    }

    fn ribbons(&mut self, pane: &dyn Pane, scale: f64) -> Vec<Element> {
        let mut ribbons = Ribbons::new(pane.path(), self.mark_size);
        for ([i, j], [into_i, into_j]) in pane.fluxes() {
            self.overflows[0] |= into_i.abs().max(into_j.abs()) > scale;
            let shares = [into_i, -into_j].map(|flux| (flux / scale).clamp(-1.0, 1.0));
            if shares[0] * shares[1] < 0.0 {
                // The flux is linear along the film and changes sign, so each part gets its own
                // ribbon.
                let still = i + into_i / (into_i + into_j) * (j - i);
                ribbons.add([i, still], [shares[0], 0.0]);
                ribbons.add([still, j], [0.0, shares[1]]);
            } else {
                ribbons.add([i, j], shares);
            }
        }
        ribbons.elements()
    }

    /// `edges` gives the centre of each, and its flux towards the viewer as a share of the scale.
    fn discs(&self, path: Path, edges: impl IntoIterator<Item = (Point, f64)>) -> Vec<Element> {
        let mut discs = [path.clone(), path];
        for (centre, share) in edges {
            let radius = RADIUS * self.mark_size * share.abs().min(1.0).sqrt();
            if radius > FINEST_DISC || share.abs() >= 1.0 {
                discs[usize::from(share < 0.0)].circle(centre, radius);
            }
        }
        let disc = |(path, fill): (&Path, _)| {
            (path.stroked(HEAD, 0.02 * self.mark_size)).with("fill", fill)
        };
        discs.iter().zip(DISCS).map(disc).collect()
    }
}

impl Layer for Flow {
    fn draw(&mut self, pane: &dyn Pane) -> Vec<Element> {
        let ribbons = self.scales[0].map(|scale| self.ribbons(pane, scale));
        let mut elements = ribbons.unwrap_or_default();
        if let Some(scale) = self.scales[1] {
            let edges = Vec::from_iter(pane.edges().map(|it| (it.centre, it.flux / scale)));
            self.overflows[1] |= edges.iter().any(|(_, share)| share.abs() > 1.0);
            elements.extend(self.discs(pane.path(), edges));
        }
        elements
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let mut entries = Vec::new();
        let [film_sign, edge_sign] = self.overflows.map(|it| if it { "≥ " } else { "" });
        if let Some(scale) = self.scales[0] {
            let mut ribbons = Ribbons::new(Path::default(), self.mark_size);
            ribbons.add([Point::origin(), Point::new(32.0, 0.0)], [1.0, 1.0]);
            let label = format!("flux {film_sign}{}", plain(scale, "m²/s"));
            entries.push(LegendEntry::new(ribbons.elements(), 32.0, label));
        }
        if let Some(scale) = self.scales[1] {
            let (radius, flux) = (RADIUS * self.mark_size, plain(scale, "m³/s"));
            let labels = [
                format!("edge flux {edge_sign}{flux}, out of the cut"),
                "into it".into(),
            ];
            entries.extend(labels.into_iter().zip([1.0, -1.0]).map(|(label, share)| {
                let disc = self.discs(Path::default(), [(Point::new(radius, 0.0), share)]);
                LegendEntry::new(disc, 2.0 * radius, label)
            }));
        }
        if entries.is_empty() {
            entries.push(LegendEntry::new([], 0.0, "no flow"));
        }
        entries
    }
}
