//! Lays a picture out on its page, within its limit of bytes.

use super::flow::Flow;
use super::forces::Forces;
use super::grains::{Grains, shades};
use super::pane::{Layer, Pane};
use super::pores::Pores;
use super::pressure::Pressure;
use super::sample::Sample;
use super::velocity::Velocity;
use super::window::Window;
use super::{Picture, Scales, View};
use crate::assembly::Solution;
use crate::plot::legend::{self, LegendEntry};
use crate::plot::number::{Decimal, grouped, prefixed};
use crate::plot::page::{INK, MARGIN, Page, clipped};
use crate::plot::path::Path;
use crate::{Point, Vector};

/// The longest side of the drawing, in pixels.
const FRAME: f64 = 456.0;
/// The gap between the strips of a long sample, in pixels.
const GAP: f64 = 8.0;
/// Arrows and lines scale with the grain size up to this many pixels.
const LARGEST_MARK_SIZE: f64 = 56.0;
/// The fine and the coarse level of detail. Each gives the steps to which points are rounded: per
/// grain size, and at least per pixel.
const DETAILS: [(f64, f64); 2] = [(600.0, 10.0), (80.0, 2.0)];
/// The least that a grain takes at each level. It shows that a picture is too long before it is
/// drawn.
const LEAST_BYTES: [usize; 2] = [60, 30];
/// The narrowest window, in grain sizes. If that is still too many bytes, there is no picture.
const NARROWEST_WINDOW: f64 = 0.25;

/// What does not depend on the window.
struct Layout<'a> {
    picture: &'a Picture<'a>,
    sample: Sample<'a>,
    solution: Option<&'a Solution>,
    scales: Scales,
    shades: Vec<u8>,
}

impl Picture<'_> {
    pub(in crate::plot) fn page(&self) -> Page {
        let (layout, size) = (Layout::new(self), self.mush.tessellation().grain_size());
        let whole = self.window.unwrap_or_else(|| layout.sample.extent());
        let mut window = whole.drawable();
        loop {
            let fitting = |detail| {
                let page = layout.page(window, window != whole, detail)?;
                (page.clone().into_svg().len() <= self.max_bytes).then_some(page)
            };
            if let Some(page) = (0..DETAILS.len()).find_map(fitting) {
                return page;
            }
            let smaller = window.shrunk();
            // Far from the origin, rounding can stop a window from shrinking.
            if smaller == window
                || smaller.size().min() <= 0.0
                || window.size().max() < NARROWEST_WINDOW * size
            {
                let mut page = Page::new(FRAME + 2.0 * MARGIN, "No picture");
                page.note(
                    &format!(
                        "No picture fits in {} bytes: raise the limit.",
                        grouped(self.max_bytes)
                    ),
                    13.0,
                );
                return page;
            }
            window = smaller;
        }
    }
}

impl<'a> Layout<'a> {
    fn new(picture: &'a Picture<'a>) -> Self {
        let (mush, tessellation) = (picture.mush, picture.mush.tessellation());
        let solution = picture.solution.filter(|solution| {
            solution.velocities().len() == tessellation.grains().len()
                && solution.channels().len() == tessellation.channels().len()
                && solution.contact_forces().len() == mush.contacts().len()
        });
        let own = solution.map_or_else(Scales::default, |solution| Scales::of(mush, solution));
        let shades = if picture.view == View::Grains {
            shades(mush)
        } else {
            Vec::new()
        };
        Self {
            picture,
            sample: Sample::new(mush),
            solution,
            scales: picture.scales.or(own),
            shades,
        }
    }

    /// From the bottom up.
    fn layers(&self, mark_size: f64) -> Vec<Box<dyn Layer + '_>> {
        let mut layers: Vec<Box<dyn Layer>> = vec![Box::new(Grains::new(&self.shades))];
        let scales = self.scales;
        if let Some(solution) = self.solution {
            match self.picture.view {
                View::Grains => {}
                View::Flow => layers.push(Box::new(Flow::new(solution, scales.flux, mark_size))),
                View::Forces => {
                    layers.push(Box::new(Forces::new(solution, scales.force, mark_size)))
                }
                View::Pressure => layers.push(Box::new(Pressure::new(solution, scales.pressure))),
            }
        }
        layers.push(Box::new(Pores::default()));
        if let Some(solution) = self.solution.filter(|_| self.picture.arrows) {
            layers.push(Box::new(Velocity {
                solution,
                scale: scales.speed,
                mark_size,
            }));
        }
        layers
    }

    /// `None` if the window holds more grains than can fit.
    fn panes(&self, window: Window, detail: usize) -> Option<Vec<Pane<'_>>> {
        let (strips, size) = (
            window.strips(),
            self.sample.mush.tessellation().grain_size(),
        );
        let zoom = FRAME / strips[0].size().max();
        let (per_grain, per_pixel) = DETAILS[detail];
        let grid = Decimal::above((per_grain / (zoom * size)).max(per_pixel)).value();
        let mark_size = (zoom * size).min(LARGEST_MARK_SIZE);
        let mut room = self.picture.max_bytes / LEAST_BYTES[detail];
        let pane = |window: Window| {
            // Lines reach a little beyond the cells that they belong to.
            let reach = window.padded(Vector::repeat(0.6 * size));
            let images: Vec<_> = self.sample.images_in(reach).take(room + 1).collect();
            room = room.checked_sub(images.len())?;
            Some(Pane {
                sample: &self.sample,
                window,
                images,
                zoom,
                grid,
                mark_size,
            })
        };
        strips.into_iter().map(pane).collect()
    }

    fn page(&self, window: Window, is_cropped: bool, detail: usize) -> Option<Page> {
        let (picture, panes) = (self.picture, self.panes(window, detail)?);
        let count = grouped(picture.mush.tessellation().grains().len());
        let description = format!(
            "The {} view of a sample of {count} grains",
            picture.view.name()
        );
        let (size, is_tall) = (panes[0].size(), window.size().imax() == 1);
        let step = if is_tall {
            Vector::new(size.x + GAP, 0.0)
        } else {
            Vector::new(0.0, size.y + GAP)
        };
        let block = size + (panes.len() - 1) as f64 * step;

        let mut page = Page::new(FRAME + 2.0 * MARGIN, &description);
        page.title(&picture.title, 15.0);
        let mut corner = Point::new(0.5 * (page.width - block.x), page.cursor);
        let mut layers = self.layers(panes[0].mark_size);
        for pane in &panes {
            page.add(clipped(
                corner,
                size,
                layers.iter_mut().flat_map(|layer| layer.draw(pane)),
            ));
            corner += step;
        }
        page.cursor += block.y + 5.0;
        let entries = layers[1..]
            .iter()
            .chain(&layers[..1])
            .flat_map(|layer| layer.legend());
        legend::add(
            &mut page,
            4.0,
            [scale_bar(panes[0].zoom)].into_iter().chain(entries),
        );

        let mut notes = Vec::new();
        if is_cropped {
            let [width, height] =
                [0, 1].map(|axis| prefixed(Decimal::round(window.size()[axis], 2).value(), "m"));
            notes.push(format!(
                "Only the middle {width} × {height} is shown. The sample has {count} grains."
            ));
        } else if detail > 0 {
            notes.push("Outlines are simplified to keep the file small.".into());
        }
        if panes.len() > 1 {
            let order = if is_tall {
                "upwards, from left to right"
            } else {
                "to the right, from top to bottom"
            };
            notes.push(format!("The strips run {order}."));
        }
        if self.solution.is_none() && picture.solution.is_some() {
            notes.push("The solution is of another sample or state, and is not shown.".into());
        } else if self.solution.is_none() && picture.view != View::Grains {
            notes.push(format!(
                "No {} to show: the sample is locked or was not solved.",
                picture.view.name()
            ));
        }
        page.note(&notes.join(" "), 12.0);
        Some(page)
    }
}

fn scale_bar(zoom: f64) -> LegendEntry {
    let length = Decimal::below(80.0 / zoom).value();
    let bar = Path::default()
        .rectangle(Point::new(0.0, -1.75), Vector::new(zoom * length, 3.5))
        .filled(INK);
    LegendEntry::new([bar], zoom * length, prefixed(length, "m"))
}
