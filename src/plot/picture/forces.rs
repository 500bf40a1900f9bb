//! The forces between grains, as lines between their middles.

use svg::node::element::Element;

use super::pane::{Layer, Pane};
use super::sample::Image;
use crate::assembly::Solution;
use crate::mush::Mush;
use crate::plot::legend::LegendEntry;
use crate::plot::number::prefixed;
use crate::plot::path::{Path, WithAttribute};
use crate::{ChannelId, GrainId, Point, Vector};

/// Tension is light and compression dark, so that they differ in grey too.
const COLOURS: [&str; 2] = ["#f0903f", "#16386b"];
/// The width of the line for the scale's force, in mark sizes.
const WIDTH: f64 = 0.22;
/// The number of widths. Lines of one width share a path.
const LEVELS: usize = 32;

/// The pull of a film on its grains, in N/m: the viscous force, and the suction of its liquid
/// below the ambient pressure. The suction carries most of the load of a sealed sample.
pub(super) fn film_force(mush: &Mush, solution: &Solution, id: ChannelId) -> f64 {
    let (film, flow) = (mush.film(id), solution.channel(id));
    let ends = flow.pressure_at(0.0).zip(flow.pressure_at(1.0));
    let suction = (ends.filter(|_| film.is_open()))
        .map_or(0.0, |(i, j)| solution.ambient_pressure() - 0.5 * (i + j));
    flow.normal_force() + suction * film.overlap.max(0.0)
}

pub(super) struct Forces<'a> {
    solution: &'a Solution,
    /// In N/m; `None` if there is no force.
    scale: Option<f64>,
    mark_size: f64,
    overflows: bool,
    has_contacts: bool,
}

impl<'a> Forces<'a> {
    pub fn new(solution: &'a Solution, scale: Option<f64>, mark_size: f64) -> Self {
        Self {
            solution,
            scale,
            mark_size,
            overflows: false,
            has_contacts: false,
        }
    }

    /// The line of each force in sight, its value (positive in tension), and whether a tip bears
    /// it.
    fn force_lines<'p>(
        solution: &'p Solution,
        pane: &'p Pane<'_>,
    ) -> impl Iterator<Item = ([Point; 2], f64, bool)> {
        let (sample, contacts) = (pane.sample, pane.sample.mush.contacts());
        let line = move |a: Image, grain: GrainId, shift: Vector| {
            let b = Image {
                grain,
                lattice: a.lattice + shift,
            };
            [a, b].map(|image| pane.place(image, sample.middle(image.grain)))
        };
        let films = pane.channels().map(move |shown| {
            let channel = &sample.mush.tessellation().channels()[shown.id.index()];
            (
                line(shown.image, channel.grains()[1], channel.shift()),
                film_force(sample.mush, solution, shown.id),
                false,
            )
        });
        let tips = pane.images.iter().flat_map(move |&image| {
            let first = contacts.partition_point(|contact| contact.grains[0] < image.grain);
            let loaded = contacts.iter().zip(solution.contact_forces()).skip(first);
            let own = loaded.take_while(move |(contact, _)| contact.grains[0] == image.grain);
            own.map(move |(contact, force)| {
                (line(image, contact.grains[1], contact.shift), -force, true)
            })
        });
        films.chain(tips)
    }

    fn ring(&self, path: &mut Path, centre: Point) {
        path.circle(centre, 0.085 * self.mark_size);
    }

    fn rings(&self, path: &Path) -> Element {
        path.stroked(COLOURS[1], 0.035 * self.mark_size)
            .with("fill", "#fff")
    }
}

impl Layer for Forces<'_> {
    fn draw(&mut self, pane: &Pane<'_>) -> Vec<Element> {
        let Some(scale) = self.scale else {
            return Vec::new();
        };
        let (mut lines, mut rings) = (vec![[pane.path(), pane.path()]; LEVELS], pane.path());
        for ([a, b], force, is_tip) in Self::force_lines(self.solution, pane) {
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
            prefixed(scale, "N/m")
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
