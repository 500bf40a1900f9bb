//! The liquid, and the rounded grains on it.

use svg::node::element::Element;

use super::pane::{Layer, Pane};
use crate::dimension::Space;
use crate::mush::{Clusters, Geometry, MushIn};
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
    clusters: &'a Clusters,
    /// By cluster. Empty where all grains have one shade.
    shades: &'a [u8],
    mark_size: f64,
    has_clusters: bool,
    /// What the dashed box means, if there is one.
    outline: Option<&'static str>,
}

impl<'a> Grains<'a> {
    pub fn new(clusters: &'a Clusters, shades: &'a [u8], mark_size: f64) -> Self {
        let palette = if shades.is_empty() { &FAINT } else { &BOLD };
        Self {
            palette,
            clusters,
            shades,
            mark_size,
            has_clusters: false,
            outline: None,
        }
    }

    fn dashed_box(&mut self, pane: &dyn Pane) -> Element {
        let mut path = pane.path();
        if let Some((corners, meaning)) = pane.dashed_box() {
            self.outline = Some(meaning);
            path.polygon(corners);
        }
        path.dashed(INK, 0.9, &DASHES)
    }
}

/// Without the points that a pane's grid cannot show.
pub(super) fn simplified(pane: &dyn Pane, outline: &[Point]) -> Vec<Point> {
    simplify(outline, 0.7 / pane.grid())
}

impl Layer for Grains<'_> {
    fn draw(&mut self, pane: &dyn Pane) -> Vec<Element> {
        let (palette, liquid) = (self.palette, pane.liquid());
        let mut solids = vec![pane.path(); palette.shades.len()];
        for (grain, outline) in pane.outlines() {
            let cluster = self.clusters.of(grain).index();
            let shade = self.shades.get(cluster).copied().unwrap_or(0);
            self.has_clusters |= shade > 0;
            solids[usize::from(shade)].polygon(simplified(pane, &outline));
        }

        let (mut welds, mut thin, hairline) = (pane.path(), pane.path(), HAIRLINE * self.mark_size);
        for (line, width) in pane.films() {
            if width.is_none() {
                welds.line(line);
            } else if width < Some(hairline) {
                thin.line(line);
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
pub(super) fn shades<S: Space>(mush: &MushIn<S>) -> Vec<u8> {
    let (clusters, count) = (mush.clusters(), BOLD.shades.len() - 1);
    let sizes = clusters.sizes();
    let faces = (0..mush.states().len()).map(|index| mush.tessellation().shared_face(index));
    let pairs = faces.map(|face| face.grains.map(|grain| clusters.of(grain).index()));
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
