//! One line, set of points or band.

use std::collections::HashSet;

use svg::node::element::Element;

use super::style::Style;
use crate::Point;
use crate::plot::path::{Path, simplify};

/// The distance between the markers of a line, in pixels.
const MARKER_SPACING: f64 = 44.0;
/// The width of a sample in the legend, in pixels.
pub(super) const SAMPLE: f64 = 38.0;

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Band,
    Line,
    Points,
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub name: String,
    pub kind: Kind,
    pub style: Style,
    /// x, low and high. The last two differ only in a band.
    pub rows: Vec<[f64; 3]>,
}

impl Series {
    /// The lines, and the markers that go on top of all lines. `place` gives the low and the high
    /// point of a row in pixels, if the axes can show it.
    pub fn draw(
        &self,
        place: impl Fn(&[f64; 3]) -> Option<[Point; 2]>,
        is_inside: impl Fn(&Point) -> bool,
    ) -> (Element, Element) {
        let placed: Vec<_> = self.rows.iter().map(place).collect();
        let (mut path, mut markers) = (Path::default(), Vec::new());
        for run in placed.split(Option::is_none) {
            let edge = |side: usize| {
                run.iter()
                    .flatten()
                    .map(|pair| pair[side])
                    .collect::<Vec<_>>()
            };
            match self.kind {
                Kind::Band => {
                    path.polygon(
                        thinned(&edge(0))
                            .into_iter()
                            .chain(thinned(&edge(1)).into_iter().rev()),
                    );
                }
                Kind::Line if run.len() > 1 => {
                    path.line(thinned(&edge(0)));
                    markers.extend(marker_points(edge(0).into_iter().filter(&is_inside)));
                }
                Kind::Line | Kind::Points => markers.extend(edge(0).into_iter().filter(&is_inside)),
            }
        }
        let mut taken = HashSet::new();
        markers.retain(|point| taken.insert([point.x as i32, point.y as i32]));
        let body = if self.kind == Kind::Band {
            self.style.band(&path)
        } else {
            self.style.line(&path)
        };
        (body, self.style.markers(markers))
    }

    /// How it looks in the legend.
    pub fn sample(&self) -> Vec<Element> {
        let (mut path, style) = (Path::default(), self.style);
        let marker = style.markers([Point::new(0.5 * SAMPLE, 0.0)]);
        match self.kind {
            Kind::Band => {
                vec![style.band(path.rectangle(Point::new(0.0, -6.0), [SAMPLE, 12.0].into()))]
            }
            Kind::Line => vec![
                style.line(path.line([Point::origin(), Point::new(SAMPLE, 0.0)])),
                marker,
            ],
            Kind::Points => vec![marker],
        }
    }
}

/// Keeps the first, last, lowest and highest point in each column of pixels, which looks the same.
fn thinned(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| a.x.floor() == b.x.floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].y.total_cmp(&column[*b].y);
        let all = 0..column.len();
        let mut picks = [
            Some(0),
            all.clone().min_by(by_height),
            all.clone().max_by(by_height),
            all.last(),
        ];
        picks.sort_unstable();
        kept.extend(picks.into_iter().flatten().map(|k| column[k]));
    }
    simplify(&kept, 0.05)
}

/// The points that get a marker: a few, far enough apart to leave the dashes in sight.
fn marker_points(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for point in points {
        if kept
            .iter()
            .rev()
            .all(|other| (point - other).norm() >= MARKER_SPACING)
        {
            kept.push(point);
        }
    }
    kept
}
