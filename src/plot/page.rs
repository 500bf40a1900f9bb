//! A white sheet that is filled from the top down.

use std::io;

use svg::Node;
use svg::node::element::Element;

use super::path::{WithAttribute, round_to_tenth};
use super::text::{self, SIZE};
use crate::{Point, Vector};

/// The colour of text and axes.
pub(super) const INK: &str = "#1b1f24";
/// The colour of notes.
pub(super) const MUTED: &str = "#555d66";
/// The empty border, in pixels.
pub(super) const MARGIN: f64 = 12.0;

#[derive(Clone, Debug)]
pub(super) struct Page {
    pub width: f64,
    /// How far down the page is filled, in pixels.
    pub cursor: f64,
    /// What a screen reader says.
    description: String,
    elements: Vec<Element>,
}

impl Page {
    pub fn new(width: f64, description: &str) -> Self {
        Self {
            width,
            cursor: MARGIN,
            description: text::clean(description),
            elements: Vec::new(),
        }
    }

    /// The width between the margins.
    pub fn inner_width(&self) -> f64 {
        self.width - 2.0 * MARGIN
    }

    pub fn size(&self) -> Vector {
        Vector::new(self.width, (self.cursor + MARGIN).ceil())
    }

    pub fn add(&mut self, element: Element) {
        self.elements.push(element);
    }

    pub fn title(&mut self, title: &str, size: f64) {
        // Bold letters are an eighth wider.
        let lines = text::wrap(title, 1.125 * size, self.inner_width(), 3);
        self.lines(&lines, size, ("font-weight", "bold"));
        self.cursor += if lines.is_empty() { 0.0 } else { 0.45 * size };
    }

    pub fn note(&mut self, note: &str, size: f64) {
        let lines = text::wrap(note, size, self.inner_width(), 8);
        self.lines(&lines, size, ("fill", MUTED));
    }

    fn lines(&mut self, lines: &[String], size: f64, (name, value): (&str, &str)) {
        for line in lines {
            let label = text::label(line, MARGIN, self.cursor + size);
            self.add(label.with("font-size", size).with(name, value));
            self.cursor += 1.35 * size;
        }
    }

    /// Places another page on this one.
    pub fn paste(&mut self, page: Self, corner: Point) {
        self.add(group(corner, page.elements));
    }

    pub fn into_svg(self) -> String {
        let size = self.size();
        let mut root = Element::new("svg")
            .with("xmlns", "http://www.w3.org/2000/svg")
            .with("viewBox", format!("0 0 {} {}", size.x, size.y))
            .with("width", size.x)
            .with("height", size.y)
            .with("role", "img")
            .with("aria-label", self.description)
            .with("font-family", "Helvetica,Arial,sans-serif")
            .with("font-size", SIZE)
            .with("fill", INK)
            .with("stroke-linejoin", "round")
            .with("stroke-linecap", "round");
        root.append(
            Element::new("rect")
                .with("width", size.x)
                .with("height", size.y)
                .with("fill", "#fff"),
        );
        self.elements
            .into_iter()
            .for_each(|element| root.append(element));
        root.to_string()
    }
}

fn with_children(mut parent: Element, children: impl IntoIterator<Item = Element>) -> Element {
    let is_blank = |child: &Element| {
        child
            .get_attributes()
            .get("d")
            .is_some_and(|data| data.is_empty())
    };
    children
        .into_iter()
        .filter(|child| !is_blank(child))
        .for_each(|child| parent.append(child));
    parent
}

/// Moves elements so that their origin lies at `corner`.
pub(super) fn group(corner: Point, children: impl IntoIterator<Item = Element>) -> Element {
    let shift = format!(
        "translate({} {})",
        round_to_tenth(corner.x),
        round_to_tenth(corner.y)
    );
    with_children(Element::new("g").with("transform", shift), children)
}

/// The same, cut to a rectangle. An inner `svg` clips without the id that a clip path needs.
pub(super) fn clipped(
    corner: Point,
    size: Vector,
    children: impl IntoIterator<Item = Element>,
) -> Element {
    let frame = Element::new("svg")
        .with("width", round_to_tenth(size.x))
        .with("height", round_to_tenth(size.y));
    group(corner, [with_children(frame, children)])
}

/// Lays an element on a slanting plane: its x and y run along `axes`, from `corner`.
pub(super) fn slanted(corner: Point, [x, y]: [Vector; 2], child: Element) -> Element {
    let axes = [x.x, x.y, y.x, y.y].map(|part| ((1e5 * part).round() / 1e5 + 0.0).to_string());
    let matrix = format!("matrix({} {:.2} {:.2})", axes.join(" "), corner.x, corner.y);
    with_children(Element::new("g").with("transform", matrix), [child])
}

/// Writes a file. The error names it.
pub(super) fn save(path: &std::path::Path, svg: &str) -> io::Result<()> {
    crate::disk::save(path, svg.as_bytes()).map_err(|cause| {
        io::Error::new(
            cause.kind(),
            format!("cannot write {}: {cause}", path.display()),
        )
    })
}
