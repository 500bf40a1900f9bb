//! Sets the slices of a block on a page: as a shaded cut-away, or as sections side by side.

use svg::node::element::Element;

use super::block::{Block, image_near};
use super::camera::{AXIS_ROOM, Camera, extent, slanting};
use super::cutting::{Cutting, Slice};
use super::pane::SlicePane;
use super::{Cut, Picture};
use crate::dimension::Dim3;
use crate::mush::three_d::Mush;
use crate::plot::legend::LegendEntry;
use crate::plot::number::prefixed;
use crate::plot::page::{INK, MARGIN, Page, clipped, slanted};
use crate::plot::path::{Path, WithAttribute};
use crate::plot::picture::View;
use crate::plot::picture::layout::{FRAME, Layers, Layout, Resolution, scale_bar};
use crate::plot::text::{self, SIZE};
use crate::space::three_d::{Point as Point3, Vector as Vector3};
use crate::{Point, Vector};

/// The width of three sections, in pixels.
const ROW: f64 = 1036.0;
/// The gap between sections, and the room for the heading of each, in pixels.
const GAP: f64 = 22.0;
/// The least room for a section, in pixels, so that its heading fits.
const NARROWEST: f64 = 48.0;
/// The mean section of a grain is about this share of d across.
const SECTION_SIZE: f64 = 0.8;
/// How dark the faces across x, y and z are. The light comes from the top left.
const SHADES: [f64; 3] = [0.27, 0.0, 0.11];
const SHADOW: &str = "#101a2c";

/// `None` if the slices hold more grains than can fit.
pub(super) fn page(
    picture: &Picture<'_>,
    layout: &Layout<'_, Dim3>,
    Cutting { block, slices }: &Cutting,
    detail: usize,
) -> Option<Page> {
    if slices.iter().map(|it| it.sections.len()).sum::<usize>() > layout.most_grains(detail) {
        return None;
    }
    let (mush, is_cut_away) = (picture.mush, picture.cut == Cut::Corner);
    let width = if picture.cut == Cut::Sections {
        ROW
    } else {
        FRAME
    };
    let mut page = layout.titled_page(width + 2.0 * MARGIN);
    let panels: Vec<(_, &[Slice])> = match is_cut_away {
        true => vec![(slanting(), slices)],
        false => (slices.chunks(1).map(|it| (it[0].plane.directions, it))).collect(),
    };
    let extents = Vec::from_iter(panels.iter().map(|panel| extent(block, panel.0)));
    let tallest = extents.iter().map(|it| it.y).fold(0.0, f64::max);
    let beside = panels.len() as f64 * (AXIS_ROOM + GAP) - GAP;
    let breadth =
        |zoom: f64| -> f64 { extents.iter().map(|it| (zoom * it.x).max(NARROWEST)).sum() };
    let mut zoom = (FRAME - AXIS_ROOM) / tallest;
    while breadth(zoom) > width - beside + 0.5 {
        zoom *= (width - beside) / breadth(zoom);
    }
    let resolution = Resolution::new(zoom * SECTION_SIZE * mush.grain_size(), detail);
    let mut layers = layout.layers(resolution.mark_size);
    let pore = first_pore(mush, block);

    page.cursor += if is_cut_away { 0.0 } else { GAP };
    let mut left = 0.5 * (page.width - breadth(zoom) - beside) + AXIS_ROOM;
    for ((directions, slices), extent) in panels.into_iter().zip(extents) {
        let corner = Point::new(left, page.cursor);
        let camera = Camera::new(block, directions, zoom, corner);
        for slice in slices {
            let (solution, grid) = (layout.solution, resolution.grid);
            let pane = SlicePane {
                mush,
                solution,
                slice,
                zoom,
                grid,
            };
            page.add(face(&pane, &camera, &mut layers, is_cut_away));
        }
        match is_cut_away {
            true => page.add(creases(block, &camera)),
            false => page.add(heading(&slices[0], corner)),
        }
        // It may lie between a face and its wall.
        let inside = pore.map(|it| it.sup(&block.low).inf(&block.high));
        let ring = inside.into_iter().flat_map(|it| ring(camera.pixel(it)));
        (camera.axes(block).into_iter().chain(ring)).for_each(|it| page.add(it));
        left += (zoom * extent.x).max(NARROWEST) + GAP + AXIS_ROOM;
    }
    page.cursor += zoom * tallest + if is_cut_away { 19.0 } else { AXIS_ROOM };

    let bar = (!is_cut_away).then(|| scale_bar(zoom));
    let pore = pore.map(|pore| {
        let place = Vec::from_iter(pore.iter().map(|&it| prefixed(it, "m"))).join(", ");
        let label = format!("first pore, projected from ({place})");
        LegendEntry::new(ring(Point::new(8.0, 0.0)), 16.0, label)
    });
    layers.add_legend(&mut page, bar.into_iter().chain(pore));
    let (style, sides) = (&picture.style, block.size());
    let has_vectors = layout.solution.is_some() && (style.arrows || style.view == View::Flow);
    let is_periodic = mush.tessellation().domain().is_periodic();
    let notes = [
        is_periodic.then_some("The sample is periodic."),
        has_vectors.then_some("Arrows show the part that lies in the cut."),
    ];
    let cropped = block.is_cropped.then(|| sides.as_slice());
    layout.add_notes(&mut page, cropped, detail, notes.into_iter().flatten());
    Some(page)
}

/// All layers of one slice, where the camera sees it.
fn face(
    pane: &SlicePane<'_>,
    camera: &Camera,
    layers: &mut Layers<'_>,
    is_shaded: bool,
) -> Element {
    let mut elements = Vec::new();
    for (index, layer) in layers.iter_mut().enumerate() {
        elements.extend(layer.draw(pane));
        // The marks lie over the shade, and so keep the colours of the legend.
        if index == 0 && is_shaded {
            elements.extend(shade(pane));
        }
    }
    let plane = pane.slice.plane;
    let ([right, up], top_left) = (plane.directions, plane.window.corners()[3]);
    slanted(
        camera.pixel(plane.in_space(top_left)),
        [camera.seen(right), camera.seen(-up)],
        clipped(Point::origin(), pane.size(), elements),
    )
}

/// A face inside the missing corner also darkens towards the two others, or it would seem to
/// stand out of the block.
fn shade(pane: &SlicePane<'_>) -> Vec<Element> {
    const BANDS: u32 = 12;
    let (plane, size) = (pane.slice.plane, pane.size());
    let veil = |corner: Point, size: Vector, opacity: f64| {
        let veil = Path::default().rectangle(corner, size).filled(SHADOW);
        veil.with("fill-opacity", opacity)
    };
    let mut veils = vec![veil(Point::origin(), size, SHADES[plane.axis])];
    if plane.hidden.is_none() {
        // The others lie at the low ends of the axes.
        let at_start = [
            plane.directions[0].sum() > 0.0,
            plane.directions[1].sum() < 0.0,
        ];
        for band in 1..=BANDS {
            let depth = 0.5 * size.min() * (f64::from(band) / f64::from(BANDS)).powi(2);
            veils.extend((0..2).map(|axis| {
                let (mut corner, mut strip) = (Point::origin(), size);
                corner[axis] = if at_start[axis] {
                    0.0
                } else {
                    size[axis] - depth
                };
                strip[axis] = depth;
                veil(corner, strip, 0.018)
            }));
        }
    }
    veils
}

/// The lines along which the faces of the cut-away meet, and its outline.
fn creases(block: &Block, camera: &Camera) -> Element {
    let (
        Block {
            low, high, centre, ..
        },
        mut lines,
    ) = (*block, Path::default());
    for axis in 0..3 {
        // The coordinates are taken from these points, in turn from this axis on.
        let pixel = |from: [Point3; 3]| {
            camera.pixel(Vector3::from_fn(|k, _| from[(k + 3 - axis) % 3][k]).into())
        };
        let outer = [
            [high, centre, centre],
            [high, high, centre],
            [high, high, low],
            [high, low, low],
            [high, low, high],
        ];
        lines.line([[centre; 3]].into_iter().chain(outer).map(pixel));
        lines.line([[high, centre, centre], [high, centre, high]].map(pixel));
    }
    lines.stroked(INK, 1.0)
}

fn heading(slice: &Slice, corner: Point) -> Element {
    let (name, level) = (["x", "y", "z"][slice.plane.axis], slice.plane.level);
    let heading = format!("{name} = {}", prefixed(level, "m"));
    text::label(&heading, corner.x, corner.y - 0.5 * SIZE).with("font-weight", "bold")
}

/// A plane seldom meets it, so it is marked wherever it lies in the block.
fn first_pore(mush: &Mush, block: &Block) -> Option<Point3> {
    let middle = mush.film_middle(mush.pores().first()?.channel);
    let pore = image_near(mush, middle, block.low + 0.5 * block.size());
    (!block.is_cropped || block.holds(pore)).then_some(pore)
}

fn ring(centre: Point) -> [Element; 2] {
    let mut ring = Path::default();
    ring.circle(centre, 7.0);
    [
        ring.stroked("#fff", 4.5),
        ring.dashed(INK, 2.0, &[3.5, 2.0]),
    ]
}
