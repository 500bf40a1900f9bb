//! An arrow on each grain.

use svg::node::element::Element;

use super::pane::{Layer, Pane};
use crate::plot::legend::LegendEntry;
use crate::plot::number::prefixed;
use crate::plot::page::INK;
use crate::plot::path::{Path, WithAttribute};
use crate::{Point, Vector};

/// The length of the arrow for the scale's speed, in mark sizes.
const LENGTH: f64 = 0.8;
/// No arrow is longer than this many times that one.
const LONGEST: f64 = 4.0;

pub(super) struct Velocity {
    /// In m/s; `None` if nothing moves.
    pub scale: Option<f64>,
    pub mark_size: f64,
}

impl Velocity {
    /// `arrows` gives the middle of each, and the way from its tail to its tip.
    fn arrows(
        &self,
        mut shafts: Path,
        arrows: impl Iterator<Item = (Point, Vector)>,
    ) -> Vec<Element> {
        let mut heads = shafts.clone();
        for (middle, arrow) in arrows.filter(|(_, arrow)| arrow.norm() > 0.04 * self.mark_size) {
            let (tip, head) = (
                middle + 0.5 * arrow,
                (0.6 * arrow).cap_magnitude(0.17 * self.mark_size),
            );
            shafts.line([tip - arrow, tip - 0.8 * head]);
            heads.arrowhead(tip, head);
        }
        vec![
            shafts
                .stroked(INK, 0.032 * self.mark_size)
                .with("stroke-linecap", "butt"),
            heads.filled(INK),
        ]
    }
}

impl Layer for Velocity {
    fn draw(&mut self, pane: &dyn Pane) -> Vec<Element> {
        let Some(scale) = self.scale else {
            return Vec::new();
        };
        let arrows = pane.velocities().map(|(middle, velocity)| {
            let share = Vector::new(velocity.x, -velocity.y).cap_magnitude(LONGEST * scale) / scale;
            (middle, LENGTH * self.mark_size * share)
        });
        self.arrows(pane.path(), arrows)
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let Some(scale) = self.scale else {
            return vec![LegendEntry::new([], 0.0, "no grain moves")];
        };
        let arrow = LENGTH * self.mark_size * Vector::x();
        let sample = self.arrows(Path::default(), [((0.5 * arrow).into(), arrow)].into_iter());
        vec![LegendEntry::new(
            sample,
            arrow.x,
            format!("velocity {}", prefixed(scale, "m/s")),
        )]
    }
}
