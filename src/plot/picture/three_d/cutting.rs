//! What the planes of a picture cut: grains, films, edges and voids. It needs no solution.

use std::collections::HashSet;
use std::f64::consts::PI;

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::Cut;
use super::block::{Block, Plane, periods};
use super::section::Section;
use crate::components::{Periods, add, subtract};
use crate::element::three_d::EdgeGeometry;
use crate::microstructure::three_d::Corner;
use crate::mush::three_d::Mush;
use crate::plot::picture::pane::Line;
use crate::plot::picture::window::Window;
use crate::space::three_d::{Point as Point3, Vector as Vector3};
use crate::{ChannelId, GrainId, Point};

/// Films and voids may reach this many grain sizes beyond the cell of their grain.
const REACH: f64 = 0.2;

/// A grain, and the periods to one of its images.
pub(super) type Image = (GrainId, Periods);

pub(crate) struct Cutting {
    pub(super) block: Block,
    pub(super) slices: Vec<Slice>,
}

/// Points lie along the directions of the plane, in m.
pub(super) struct Slice {
    pub plane: Plane,
    /// Sorted by image.
    pub sections: Vec<(Image, Section)>,
    pub films: Vec<CutFilm>,
    /// Those that hold liquid.
    pub edges: Vec<CutEdge>,
    /// Centres and radii. The unfed shrinkage of a junction is taken as a sphere.
    pub voids: Vec<(Point, f64)>,
}

pub(super) struct CutFilm {
    pub id: ChannelId,
    /// The periods to the image of its grain a.
    pub periods: Periods,
    /// From edge to edge.
    pub line: Line,
}

pub(super) struct CutEdge {
    pub index: usize,
    pub centre: Point,
    /// Of the way from its first junction to its second.
    pub share: f64,
    /// Whether that way leads towards the viewer.
    pub rises: bool,
}

/// Where the parts of a sample are now.
struct Places<'a> {
    mush: &'a Mush,
    periods: Matrix3<f64>,
    junctions: Vec<Point3>,
    edges: Vec<EdgeGeometry>,
    /// The least and the greatest corner of each grain's cell, with its reach.
    bounds: Vec<[Point3; 2]>,
}

impl Cutting {
    pub(super) fn new(mush: &Mush, block: Block, cut: Cut) -> Self {
        let (sample, reach) = (mush.tessellation(), REACH * mush.grain_size());
        let bounds = mush.displacements().iter().enumerate().map(|(grain, by)| {
            let faces = sample.faces(GrainId::new(grain)).iter();
            let corners = faces.flat_map(|face| sample.face_corners(face));
            let [low, high] = around(corners.map(Corner::position));
            [low + by.add_scalar(-reach), high + by.add_scalar(reach)]
        });
        let places = Places {
            mush,
            periods: periods(mush),
            junctions: mush.junction_positions(),
            edges: mush.edge_geometries(),
            bounds: bounds.collect(),
        };
        let planes = block.planes(cut).into_par_iter();
        let planes = planes.filter(|plane| plane.window.size().min() > 0.0);
        Self {
            block,
            slices: planes.map(|plane| places.slice(plane)).collect(),
        }
    }
}

fn around(points: impl IntoIterator<Item = Point3>) -> [Point3; 2] {
    let far = Point3::from(Vector3::repeat(f64::INFINITY));
    (points.into_iter()).fold([far, -far], |[low, high], it| [low.inf(&it), high.sup(&it)])
}

impl Places<'_> {
    fn shift(&self, periods: Periods) -> Vector3 {
        self.periods * Vector3::from(periods.map(f64::from))
    }

    /// The images whose cells may meet a plane, in rising order.
    fn images_near(&self, plane: &Plane) -> Vec<Image> {
        let is_periodic = self.mush.tessellation().domain().is_periodic();
        let to_cells = self.periods.try_inverse().filter(|_| is_periodic);
        let [near, far] = around(plane.window.corners().map(|it| plane.in_space(it)));
        let mut images = Vec::new();
        for (grain, &[low, high]) in self.bounds.iter().enumerate() {
            let [xs, ys, zs] = to_cells.map_or([0..=0, 0..=0, 0..=0], |to_cells| {
                // The shifts that make the two boxes meet fill a box themselves.
                let middle = to_cells * (0.5 * ((near - high) + (far - low)));
                let half = to_cells.abs() * (0.5 * ((far - near) + (high - low)));
                [0, 1, 2]
                    .map(|k| (middle - half)[k].ceil() as i32..=(middle + half)[k].floor() as i32)
            });
            for x in xs {
                for periods in ys.clone().flat_map(|y| zs.clone().map(move |z| [x, y, z])) {
                    let [low, high] = [low, high].map(|it| it + self.shift(periods));
                    let spans = plane.height(low) <= 0.0 && plane.height(high) >= 0.0;
                    if spans && plane.shows(&Window::around([low, high].map(|it| plane.flat(it)))) {
                        images.push((GrainId::new(grain), periods));
                    }
                }
            }
        }
        images
    }

    fn slice(&self, plane: Plane) -> Slice {
        let (mush, images) = (self.mush, self.images_near(&plane));
        let sections = images.par_iter().filter_map(|&(grain, periods)| {
            let section = Section::new(mush, grain, self.shift(periods), &plane)?;
            let extent = Window::around(section.loops.iter().flatten().copied());
            plane.shows(&extent).then_some(((grain, periods), section))
        });
        let mut slice = Slice {
            plane,
            sections: sections.collect(),
            films: Vec::new(),
            edges: Vec::new(),
            voids: Vec::new(),
        };
        let (mut edges, mut junctions) = (HashSet::new(), HashSet::new());
        for (grain, periods) in images {
            let faces = mush.tessellation().faces(grain).iter();
            for (id, _) in faces.filter_map(|it| it.channel().filter(|&(_, whose)| whose == 0)) {
                self.cut_film(id, periods, &mut slice, &mut edges);
                self.cut_voids(id, periods, &mut slice, &mut junctions);
            }
        }
        slice
    }

    fn place(&self, corner: &Corner, periods: Periods) -> Point3 {
        let shift = self.shift(add(periods, corner.junction_shift()));
        self.junctions[corner.film_junction().index()] + shift
    }

    /// Adds a film, and those of its edges that are not yet `seen`.
    fn cut_film(
        &self,
        id: ChannelId,
        periods: Periods,
        slice: &mut Slice,
        seen: &mut HashSet<(usize, Periods)>,
    ) {
        let (sample, plane) = (self.mush.tessellation(), slice.plane);
        let (corners, mut ends) = (sample.channel_corners(id), Vec::new());
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let end = self.place(to, periods);
            let Some((centre, share)) = plane.crossing(self.place(from, periods), end) else {
                continue;
            };
            ends.push(centre);
            let Some(index) = from
                .edge_index()
                .filter(|&it| self.edges[it].section() > 0.0)
            else {
                continue;
            };
            let edge = &sample.edges()[index];
            let is_forward = edge.junctions()[0] == from.film_junction()
                && edge.lattice_shift() == subtract(to.junction_shift(), from.junction_shift());
            let first = if is_forward { from } else { to };
            let image = (index, add(periods, first.junction_shift()));
            if plane.shows(&Window::around([centre])) && seen.insert(image) {
                slice.edges.push(CutEdge {
                    index,
                    centre,
                    share: if is_forward { share } else { 1.0 - share },
                    rises: (plane.height(end) > 0.0) == is_forward,
                });
            }
        }
        // A warped film may be crossed more than twice. Its line is the longest chord.
        let chords = ends.iter().flat_map(|&a| ends.iter().map(move |&b| [a, b]));
        let length = |line: &Line| (line[1] - line[0]).norm();
        let longest = chords.max_by(|a, b| length(a).total_cmp(&length(b)));
        let shown = longest.filter(|&it| length(&it) > 0.0 && plane.shows(&Window::around(it)));
        slice
            .films
            .extend(shown.map(|line| CutFilm { id, periods, line }));
    }

    /// Adds the voids at those corners of a film that are not yet `seen`.
    fn cut_voids(
        &self,
        id: ChannelId,
        periods: Periods,
        slice: &mut Slice,
        seen: &mut HashSet<(usize, Periods)>,
    ) {
        for corner in self.mush.tessellation().channel_corners(id) {
            let (junction, centre) = (corner.film_junction(), self.place(corner, periods));
            let radius = (0.75 * self.mush.porosity(junction) / PI).cbrt();
            let square = radius.powi(2) - slice.plane.height(centre).powi(2);
            let image = (junction.index(), add(periods, corner.junction_shift()));
            if square > 0.0 && seen.insert(image) {
                slice.voids.push((slice.plane.flat(centre), square.sqrt()));
            }
        }
    }
}
