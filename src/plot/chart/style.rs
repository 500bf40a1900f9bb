//! What tells one series from another: colour, dash and marker.

use std::f64::consts::TAU;

use svg::node::element::Element;

use crate::plot::path::{Path, WithAttribute};
use crate::{Point, Vector};

/// After Okabe and Ito, without the colours that are faint on white.
const COLOURS: [&str; 7] = [
    "#0b5a9d", "#d55e00", "#00896b", "#1b1f24", "#bb5f97", "#c98a00", "#3d9fd6",
];
const DASHES: [&[f64]; 5] = [
    &[],
    &[8.0, 3.0],
    &[2.0, 2.5],
    &[9.0, 2.5, 2.0, 2.5],
    &[14.0, 4.0],
];
/// Regular polygons: their corners (none for a circle), their turn in sides, and their radius.
const MARKERS: [(u32, f64, f64); 6] = [
    (0, 0.0, 3.3),
    (4, 0.5, 4.2),
    (3, 0.0, 4.6),
    (4, 0.0, 4.4),
    (3, 0.5, 4.6),
    (5, 0.0, 4.0),
];

/// The three lists have coprime lengths, so 210 styles differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub index: usize,
    /// Thinner, with open markers.
    pub twin: bool,
}

impl Style {
    fn colour(self) -> &'static str {
        COLOURS[self.index % COLOURS.len()]
    }

    pub fn line(self, path: &Path) -> Element {
        let width = if self.twin { 1.1 } else { 1.9 };
        path.dashed(self.colour(), width, DASHES[self.index % DASHES.len()])
    }

    pub fn band(self, path: &Path) -> Element {
        let edge = path.dashed(self.colour(), 0.6, DASHES[self.index % DASHES.len()]);
        edge.with("fill", self.colour())
            .with("fill-opacity", 0.14)
            .with("stroke-opacity", 0.6)
    }

    pub fn markers(self, centres: impl IntoIterator<Item = Point>) -> Element {
        let (corners, turn, radius) = MARKERS[self.index % MARKERS.len()];
        let mut path = Path::default();
        for centre in centres {
            if corners == 0 {
                path.circle(centre, radius);
            } else {
                path.polygon((0..corners).map(|k| {
                    let (sine, cosine) =
                        (TAU * (f64::from(k) + turn) / f64::from(corners)).sin_cos();
                    centre + radius * Vector::new(sine, -cosine)
                }));
            }
        }
        path.stroked(self.colour(), 1.2)
            .with("fill", if self.twin { "#fff" } else { self.colour() })
    }
}
