//! Draws a plane sample, in strips if it is slender.

mod pane;
mod sample;

use super::layout::{FRAME, Layout, NARROWEST_WINDOW, Resolution, scale_bar};
use super::scales::Values;
use super::window::Window;
use super::{Picture, Scales};
use crate::assembly::Solution;
use crate::dimension::Dim2;
use crate::mush::Mush;
use crate::plot::page::{MARGIN, Page, clipped};
use crate::{ChannelId, Point, Vector};
use pane::{PlanePane, film_force};
use sample::Sample;

/// The gap between the strips of a long sample, in pixels.
const GAP: f64 = 8.0;

impl Scales {
    /// Round scales that suit one state. They hold every speed, and all but the outer 2 % of
    /// fluxes, forces and pressures. A quantity that is zero everywhere gets none.
    pub fn of(mush: &Mush, solution: &Solution) -> Self {
        let channels = solution.channels().iter();
        let films = solution.channels().len().min(mush.films().len());
        let force = |index| film_force(mush, solution, ChannelId::new(index));
        let values = Values {
            fluxes: channels.clone().flat_map(|flow| flow.fluxes()).collect(),
            edge_fluxes: Vec::new(),
            forces: (0..films).map(force).collect(),
            pressures: channels.filter_map(|flow| flow.pressure_at(0.5)).collect(),
        };
        Self::holding(mush, solution, values)
    }
}

impl Picture<'_> {
    pub(in crate::plot) fn page(&self) -> Page {
        let layout = Layout::new(&self.style, self.mush, self.solution, Scales::of);
        let (sample, size) = (Sample::new(self.mush), self.mush.grain_size());
        let whole = self.window.unwrap_or_else(|| sample.extent());
        let shrink = |window: &Window| {
            let smaller = window.shrunk();
            // Far from the origin, rounding can stop a window from shrinking.
            let is_last = smaller == *window
                || smaller.size().min() <= 0.0
                || window.size().max() < NARROWEST_WINDOW * size;
            (!is_last).then_some(smaller)
        };
        layout.fit(whole.drawable(), shrink, |&window, detail| {
            draw(&layout, &sample, window, window != whole, detail)
        })
    }
}

/// `None` if the window holds more grains than can fit.
fn draw(
    layout: &Layout<'_, Dim2>,
    sample: &Sample<'_>,
    window: Window,
    is_cropped: bool,
    detail: usize,
) -> Option<Page> {
    let (strips, grain_size) = (window.strips(), sample.mush.grain_size());
    let zoom = FRAME / strips[0].size().max();
    let Resolution { grid, mark_size } = Resolution::new(zoom * grain_size, detail);
    let mut room = layout.most_grains(detail);
    let pane = |window: Window| {
        // Lines reach a little beyond the cells that they belong to.
        let reach = window.padded(Vector::repeat(0.6 * grain_size));
        let images: Vec<_> = sample.images_in(reach).take(room + 1).collect();
        room = room.checked_sub(images.len())?;
        Some(PlanePane {
            sample,
            solution: layout.solution,
            window,
            images,
            zoom,
            grid,
        })
    };
    let panes: Vec<_> = strips.into_iter().map(pane).collect::<Option<_>>()?;

    let (size, is_tall) = (panes[0].size(), window.size().imax() == 1);
    let step = if is_tall {
        Vector::new(size.x + GAP, 0.0)
    } else {
        Vector::new(0.0, size.y + GAP)
    };
    let block = size + (panes.len() - 1) as f64 * step;
    let mut page = layout.titled_page(FRAME + 2.0 * MARGIN);
    let mut corner = Point::new(0.5 * (page.width - block.x), page.cursor);
    let mut layers = layout.layers(mark_size);
    for pane in &panes {
        let elements = layers.iter_mut().flat_map(|layer| layer.draw(pane));
        page.add(clipped(corner, size, elements));
        corner += step;
    }
    page.cursor += block.y + 5.0;
    layers.add_legend(&mut page, [scale_bar(zoom)]);

    let order = if is_tall {
        "The strips run upwards, from left to right."
    } else {
        "The strips run to the right, from top to bottom."
    };
    let sides = window.size();
    let cropped = is_cropped.then(|| sides.as_slice());
    layout.add_notes(
        &mut page,
        cropped,
        detail,
        (panes.len() > 1).then_some(order),
    );
    Some(page)
}
