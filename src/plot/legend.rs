//! The legend: its entries are set in rows under a drawing.

use svg::node::element::Element;

use super::page::{MARGIN, Page, group};
use super::text::{self, SIZE};
use crate::Point;

const ROW: f64 = 21.0;
const GAP: f64 = 6.0;

/// A sample of a mark, and what it means.
pub(super) struct LegendEntry {
    /// Drawn from x = 0 to `width`, round y = 0.
    pub sample: Vec<Element>,
    pub width: f64,
    pub label: String,
}

impl LegendEntry {
    pub fn new(sample: impl Into<Vec<Element>>, width: f64, label: impl Into<String>) -> Self {
        Self {
            sample: sample.into(),
            width,
            label: label.into(),
        }
    }
}

/// Sets entries on a new row that starts `indent` from the margin, and on more rows as needed.
pub(super) fn add(page: &mut Page, indent: f64, entries: impl IntoIterator<Item = LegendEntry>) {
    let (room, mut x) = (page.inner_width() - indent, f64::INFINITY);
    for key in entries {
        let label = text::wrap(&key.label, SIZE, room - key.width - GAP, 1).concat();
        let width = key.width + GAP + text::width(&label, SIZE);
        if x + width > room {
            (x, page.cursor) = (0.0, page.cursor + ROW);
        }
        let label = text::label(&label, key.width + GAP, 0.35 * SIZE);
        let corner = Point::new(MARGIN + indent + x, page.cursor - 0.5 * ROW);
        page.add(group(corner, key.sample.into_iter().chain([label])));
        x += width + 2.0 * GAP;
    }
}
