//! The liquid, and the rounded grains on it.

use svg::node::element::Element;

use super::pane::{Layer, Pane};
use crate::mush::Mush;
use crate::plot::legend::LegendEntry;
use crate::plot::page::{INK, MUTED};
use crate::plot::path::{Path, WithAttribute, simplify};
use crate::{Point, Vector};

/// The colours of the sample.
struct Palette {
    liquid: &'static str,
    /// A free grain, then the clusters. They differ in lightness.
    shades: &'static [&'static str],
    weld: &'static str,
}

const BOLD: Palette = Palette {
    liquid: "#b8401a",
    shades: &[
        "#f1ede6", "#a9c3d6", "#7399b8", "#c3d3c0", "#8fada6", "#d3c6dc",
    ],
    weld: "#e9eff4",
};

/// Pale, so that the lines drawn on top stand out.
const FAINT: Palette = Palette {
    liquid: "#c4c9cf",
    shades: &["#f6f6f5"],
    weld: "#e4e6e8",
};

/// The least width at which an open film is drawn, in mark sizes.
const HAIRLINE: f64 = 0.016;
const DASHES: [f64; 2] = [5.0, 3.0];

pub(super) struct Grains<'a> {
    palette: &'static Palette,
    /// By cluster. Empty where all grains have one shade.
    shades: &'a [u8],
    has_clusters: bool,
    /// What the dashed box means, if there is one.
    outline: Option<&'static str>,
}

impl<'a> Grains<'a> {
    pub fn new(shades: &'a [u8]) -> Self {
        let palette = if shades.is_empty() { &FAINT } else { &BOLD };
        Self {
            palette,
            shades,
            has_clusters: false,
            outline: None,
        }
    }

    fn dashed_box(&mut self, pane: &Pane<'_>) -> Element {
        let (sample, mut path) = (pane.sample, pane.path());
        let has_moved = |moved: &Vector| pane.zoom * moved.norm() > 1.5;
        if sample.is_periodic() {
            self.outline = Some("periodic cell");
            path.polygon(sample.rim.iter().map(|&corner| pane.pixel(corner)));
        } else if sample.mush.displacements().iter().any(has_moved) {
            self.outline = Some("box at the start");
            path.polygon(
                sample
                    .start
                    .corners()
                    .map(|corner| clamped_pixel(pane, corner)),
            );
        }
        path.dashed(INK, 0.9, &DASHES)
    }
}

/// The pixel of a point, moved to within two grain sizes of the pane if it lies further out.
fn clamped_pixel(pane: &Pane<'_>, point: Point) -> Point {
    let reach = pane.window.padded(Vector::repeat(
        2.0 * pane.sample.mush.tessellation().grain_size(),
    ));
    pane.pixel(point.sup(&reach.low).inf(&reach.high))
}

impl Layer for Grains<'_> {
    fn draw(&mut self, pane: &Pane<'_>) -> Vec<Element> {
        let (mush, palette, tolerance) = (pane.sample.mush, self.palette, 0.7 / pane.grid);
        let mut liquid = pane.path();
        if pane.sample.is_periodic() {
            liquid.rectangle(Point::origin(), pane.size());
        } else {
            let rim: Vec<_> = pane
                .sample
                .rim
                .iter()
                .map(|&point| clamped_pixel(pane, point))
                .collect();
            liquid.polygon(simplify(&rim, tolerance));
        }

        let mut solids = vec![pane.path(); palette.shades.len()];
        for &image in &pane.images {
            let shade = self
                .shades
                .get(mush.clusters().of(image.grain).index())
                .copied()
                .unwrap_or(0);
            self.has_clusters |= shade > 0;
            let outline: Vec<_> = mush
                .outline(image.grain)
                .into_iter()
                .map(|point| pane.place(image, point))
                .collect();
            solids[usize::from(shade)].polygon(simplify(&outline, tolerance));
        }

        let (mut welds, mut thin, hairline) = (pane.path(), pane.path(), HAIRLINE * pane.mark_size);
        for shown in pane.channels() {
            let film = mush.film(shown.id);
            if !film.is_open() {
                welds.line(pane.film_ends(&shown));
            } else if pane.zoom * film.width() < hairline {
                thin.line(pane.film_ends(&shown));
            }
        }
        let mut elements = vec![liquid.filled(palette.liquid)];
        elements.extend(
            solids
                .iter()
                .zip(palette.shades)
                .map(|(path, shade)| path.filled(shade)),
        );
        elements.extend([
            welds.stroked(palette.weld, hairline),
            thin.stroked(palette.liquid, hairline),
            liquid.stroked(
                if self.shades.is_empty() {
                    palette.liquid
                } else {
                    MUTED
                },
                0.6,
            ),
            self.dashed_box(pane),
        ]);
        elements
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let swatches = |colours: &[&str], label: &str| {
            let swatch = |(k, colour): (usize, &&str)| {
                let corner = Point::new(11.0 * k as f64, -5.5);
                Path::default()
                    .rectangle(corner, Vector::repeat(11.0))
                    .stroked(MUTED, 0.5)
                    .with("fill", colour)
            };
            let sample: Vec<_> = colours.iter().enumerate().map(swatch).collect();
            LegendEntry::new(sample, 11.0 * colours.len() as f64, label)
        };
        let mut entries = Vec::new();
        if !self.shades.is_empty() {
            entries.extend([
                swatches(&[BOLD.liquid], "liquid"),
                swatches(&BOLD.shades[..1], "free grain"),
            ]);
        }
        if self.has_clusters {
            entries.push(swatches(&BOLD.shades[1..4], "welded clusters"));
        }
        let dashes = Path::default()
            .line([Point::origin(), Point::new(21.0, 0.0)])
            .dashed(INK, 0.9, &DASHES);
        entries.extend(
            self.outline
                .map(|label| LegendEntry::new([dashes], 21.0, label)),
        );
        entries
    }
}

/// A shade for each cluster: 0 for a free grain, and one that its neighbours lack for the others.
/// A cluster prefers the shade of its lowest grain, so that it keeps it from frame to frame.
pub(super) fn shades(mush: &Mush) -> Vec<u8> {
    let (clusters, count) = (mush.clusters(), BOLD.shades.len() - 1);
    let sizes = clusters.sizes();
    let pairs = mush
        .tessellation()
        .channels()
        .iter()
        .map(|channel| channel.grains().map(|grain| clusters.of(grain).index()));
    let mut borders: Vec<_> = pairs
        .filter(|&[a, b]| a != b && sizes[a] > 1 && sizes[b] > 1)
        .map(|[a, b]| (a.max(b), a.min(b)))
        .collect();
    borders.sort_unstable();
    let (mut shades, mut borders) = (vec![0_u8; sizes.len()], borders.into_iter().peekable());
    for cluster in (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1) {
        let mut uses = [0_usize; BOLD.shades.len()];
        while let Some((_, neighbour)) = borders.next_if(|border| border.0 == cluster) {
            uses[usize::from(shades[neighbour])] += 1;
        }
        let first = clusters.roots()[cluster] as usize;
        let choices = (first..first + count).map(|k| 1 + k % count);
        shades[cluster] = choices.min_by_key(|&shade| uses[shade]).unwrap_or(1) as u8;
    }
    shades
}
