//! The forces between grains, as lines between their middles.

use svg::node::element::Element;

use super::pane::{Force, Layer, Pane};
use crate::Point;
use crate::plot::legend::LegendEntry;
use crate::plot::number::prefixed;
use crate::plot::path::{Path, WithAttribute};

/// Tension is light and compression dark, so that they differ in grey too.
const COLOURS: [&str; 2] = ["#f0903f", "#16386b"];
/// The width of the line for the scale's force, in mark sizes.
const WIDTH: f64 = 0.22;
/// The number of widths. Lines of one width share a path.
const LEVELS: usize = 32;

pub(super) struct Forces {
    /// `None` if there is no force.
    scale: Option<f64>,
    unit: &'static str,
    mark_size: f64,
    overflows: bool,
    has_contacts: bool,
}

impl Forces {
    pub fn new(scale: Option<f64>, unit: &'static str, mark_size: f64) -> Self {
        Self {
            scale,
            unit,
            mark_size,
            overflows: false,
            has_contacts: false,
        }
    }

    fn ring(&self, path: &mut Path, centre: Point) {
        path.circle(centre, 0.085 * self.mark_size);
    }

    fn rings(&self, path: &Path) -> Element {
        path.stroked(COLOURS[1], 0.035 * self.mark_size)
            .with("fill", "#fff")
    }
}

impl Layer for Forces {
    fn draw(&mut self, pane: &dyn Pane) -> Vec<Element> {
        let Some(scale) = self.scale else {
            return Vec::new();
        };
        let (mut lines, mut rings) = (vec![[pane.path(), pane.path()]; LEVELS], pane.path());
        for Force {
            line: [a, b],
            value: force,
            is_tip,
        } in pane.forces()
        {
            self.overflows |= force.abs() > scale;
            let level = ((force.abs() / scale).min(1.0) * LEVELS as f64).round() as usize;
            if level > 0 {
                lines[level - 1][usize::from(force < 0.0)].line([a, b]);
                if is_tip {
                    self.ring(&mut rings, a + 0.5 * (b - a));
                }
            }
        }
        self.has_contacts |= !rings.is_empty();
        let strokes = lines.iter().enumerate().flat_map(|(level, paths)| {
            let width = WIDTH * self.mark_size * (level + 1) as f64 / LEVELS as f64;
            paths
                .iter()
                .zip(COLOURS)
                .map(move |(path, colour)| path.stroked(colour, width))
        });
        strokes.chain([self.rings(&rings)]).collect()
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let Some(scale) = self.scale else {
            return vec![LegendEntry::new([], 0.0, "no force between grains")];
        };
        let bar = |colour: &str, share: f64| {
            let width = share * WIDTH * self.mark_size;
            Path::default()
                .line([0.5 * width, 26.0 - 0.5 * width].map(|x| Point::new(x, 0.0)))
                .stroked(colour, width)
        };
        let force = format!(
            "{}{}",
            if self.overflows { "≥ " } else { "" },
            prefixed(scale, self.unit)
        );
        let key = |(colour, name): (&&str, &str)| {
            LegendEntry::new([bar(colour, 1.0)], 26.0, format!("{name} {force}"))
        };
        let mut entries: Vec<_> = COLOURS
            .iter()
            .zip(["tension", "compression"])
            .map(key)
            .collect();
        if self.has_contacts {
            let mut ring = Path::default();
            self.ring(&mut ring, Point::new(13.0, 0.0));
            entries.push(LegendEntry::new(
                [bar(COLOURS[1], 0.3), self.rings(&ring)],
                26.0,
                "tip contact",
            ));
        }
        entries
    }
}
