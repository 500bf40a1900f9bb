//! Lays a chart out on its page.

use super::Chart;
use super::axis::Axis;
use super::series::{SAMPLE, Series};
use crate::plot::legend::{self, LegendEntry};
use crate::plot::number::grouped;
use crate::plot::page::{INK, MARGIN, MUTED, Page, clipped, group};
use crate::plot::path::{Path, WithAttribute};
use crate::plot::text::{self, SIZE, label};
use crate::{Point, Vector};

const WIDTH: f64 = 560.0;
/// The height of the area inside the axes, in pixels.
const HEIGHT: f64 = 320.0;

/// The area inside the axes. Its points count from its upper left corner.
struct Frame {
    axes: [Axis; 2],
    corner: Point,
    size: Vector,
}

impl Frame {
    fn x(&self, value: f64) -> f64 {
        self.size.x * self.axes[0].share(value)
    }

    fn y(&self, value: f64) -> f64 {
        self.size.y * (1.0 - self.axes[1].share(value))
    }

    fn draw(&self, page: &mut Page) {
        let (mut grid, mut marks, mut labels) = (Path::default(), Path::default(), Vec::new());
        marks.rectangle(Point::origin(), self.size);
        for (axis, inward) in [-Vector::y(), Vector::x()].into_iter().enumerate() {
            for (value, name) in &self.axes[axis].ticks {
                let foot = [
                    Point::new(self.x(*value), self.size.y),
                    Point::new(0.0, self.y(*value)),
                ][axis];
                marks.line([
                    foot,
                    foot - inward * if name.is_empty() { 2.5 } else { 5.0 },
                ]);
                if !name.is_empty() {
                    grid.line([foot, foot + inward * self.size[1 - axis]]);
                    let (dx, dy, anchor) = [(0.0, 19.0, "middle"), (-8.0, 4.5, "end")][axis];
                    labels.push(label(name, foot.x + dx, foot.y + dy).with("text-anchor", anchor));
                }
            }
        }
        labels.extend([grid.stroked("#e3e6ea", 0.8), marks.stroked(INK, 0.9)]);
        page.add(group(self.corner, labels));
    }
}

impl Chart {
    pub(in crate::plot) fn page(&self) -> Page {
        let [x, y] = &self.axes;
        let mut page = Page::new(WIDTH, &format!("{} against {}", y.label, x.label));
        page.title(&self.title, 15.0);
        let frame = self.frame(page.cursor + 4.0);
        frame.draw(&mut page);
        self.draw_series(&frame, &mut page);

        let (middle, bottom) = (frame.corner + 0.5 * frame.size, frame.corner.y + HEIGHT);
        let centred = |name: &str, room: f64, x: f64, y: f64| {
            label(&text::wrap(name, 14.0, room, 1).concat(), x, y)
                .with("text-anchor", "middle")
                .with("font-size", 14)
        };
        page.add(centred(&x.label, frame.size.x, middle.x, bottom + 40.0));
        page.add(
            centred(&y.label, HEIGHT + 30.0, -middle.y, MARGIN + 11.0)
                .with("transform", "rotate(-90)"),
        );
        page.cursor = bottom + 50.0;
        legend::add(&mut page, frame.corner.x - MARGIN, self.legend());

        let hidden = self.rows().filter(|row| !self.can_show(row)).count();
        if hidden == self.rows().count() {
            page.add(centred("No data", HEIGHT, middle.x, middle.y - 8.0).with("fill", MUTED));
        }
        if hidden > 0 {
            let or = if x.log || y.log {
                ", or not above zero"
            } else {
                ""
            };
            page.note(
                &format!("Points left out (not finite{or}): {}", grouped(hidden)),
                12.0,
            );
        }
        page
    }

    fn rows(&self) -> impl Iterator<Item = &[f64; 3]> + Clone {
        self.series.iter().flat_map(|series| &series.rows)
    }

    fn can_show(&self, &[x, low, high]: &[f64; 3]) -> bool {
        self.axes[0].can_show(x) && self.axes[1].can_show(low) && self.axes[1].can_show(high)
    }

    fn frame(&self, top: f64) -> Frame {
        let rows = self.rows().filter(|row| self.can_show(row));
        let y = Axis::new(
            &self.axes[1],
            rows.clone().flat_map(|row| [row[1], row[2]]),
            8,
        );
        let left = MARGIN + 28.0 + y.widest_label().max(2.0 * SIZE);
        let x = Axis::fitted(&self.axes[0], rows.map(|row| row[0]), WIDTH - left - 50.0);
        // The labels at the ends of the x axis stick out by half their width.
        let overhang = 0.5 * x.widest_label() + 4.0;
        let left = left.max(overhang).round();
        let width = (WIDTH - left - overhang.max(MARGIN + 6.0)).round();
        Frame {
            axes: [x, y],
            corner: Point::new(left, top.round()),
            size: Vector::new(width, HEIGHT),
        }
    }

    fn in_drawing_order(&self) -> Vec<&Series> {
        let mut order: Vec<_> = self.series.iter().collect();
        order.sort_by_key(|series| series.kind);
        order
    }

    fn draw_series(&self, frame: &Frame, page: &mut Page) {
        let place = |row: &[f64; 3]| {
            self.can_show(row)
                .then(|| [row[1], row[2]].map(|y| Point::new(frame.x(row[0]), frame.y(y))))
        };
        let is_inside =
            |point: &Point| (0..2).all(|k| (-0.5..=frame.size[k] + 0.5).contains(&point[k]));
        let drawn = self
            .in_drawing_order()
            .into_iter()
            .map(|series| series.draw(place, is_inside));
        let (lines, markers): (Vec<_>, Vec<_>) = drawn.unzip();
        // Clipping 1 pixel outside the axes keeps the whole width of a line that runs along one.
        let slack = Vector::repeat(1.0);
        page.add(clipped(
            frame.corner - slack,
            frame.size + 2.0 * slack,
            [group(slack.into(), lines)],
        ));
        page.add(group(frame.corner, markers));
    }

    fn legend(&self) -> Vec<LegendEntry> {
        let order = self.in_drawing_order();
        let mut entries: Vec<LegendEntry> = Vec::new();
        for name in self.series.iter().map(|series| &series.name) {
            if !name.is_empty() && entries.iter().all(|key| key.label != *name) {
                let namesakes = order.iter().filter(|series| series.name == *name);
                let sample: Vec<_> = namesakes.flat_map(|series| series.sample()).collect();
                entries.push(LegendEntry::new(sample, SAMPLE, name));
            }
        }
        entries
    }
}
