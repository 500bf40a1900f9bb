//! The geometry of each film and edge in space, from the fronts and the displacements.

use std::f64::consts::PI;

use nalgebra::Matrix3xX;

use super::{FlatFace, Mush};
use crate::element::three_d::polygon::{area_and_perimeter, corner_vectors, torsion_constant};
use crate::element::three_d::{EdgeGeometry, FilmGeometry};
use crate::mush::ChannelState;
use crate::space::three_d::{Point, Vector};
use crate::space::{Both, Spatial};
use crate::{ChannelId, GrainId};

/// One channel as it is now.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Film {
    /// Whether it bears, is a tip or is closed.
    pub state: ChannelState,
    /// `h`: half the distance between the faces, in m. Negative only in a tip, or between creeping
    /// grains.
    pub half_width: f64,
    /// `A`: the area over which the faces overlap, in m². 0 once they have slid past each other.
    pub area: f64,
    /// `2A / perimeter`: how broad that overlap is, in m. For a long strip, it is the short side.
    pub overlap: f64,
}

impl Film {
    /// `w = 2h`: the distance between the faces, in m.
    #[inline]
    pub fn width(&self) -> f64 {
        2.0 * self.half_width
    }

    /// Whether the channel still has a film.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.state != ChannelState::Closed
    }
}

impl Mush {
    /// Where a grain's apex is now, in m.
    pub fn grain_position(&self, grain: GrainId) -> Point {
        self.tessellation.grains()[grain.index()].apex() + self.displacements[grain.index()]
    }

    /// One channel as it is now.
    pub fn film(&self, channel: ChannelId) -> Film {
        self.film_after(channel.index(), Vector::zeros()).0
    }

    /// Every channel as it is now, by channel index.
    pub fn films(&self) -> impl ExactSizeIterator<Item = Film> + '_ {
        (0..self.states.len()).map(|channel| self.film(ChannelId::new(channel)))
    }

    /// The middle of a film, in m: half-way between the centroids of its two fronts.
    pub fn film_middle(&self, channel: ChannelId) -> Point {
        self.tessellation.channels()[channel.index()].centroid() + self.middle(channel.index())
    }

    /// What an element is told about each channel, by channel index; `None` where it is closed.
    pub fn film_geometries(&self) -> impl ExactSizeIterator<Item = Option<FilmGeometry>> + '_ {
        let moved = self.junction_displacements();
        (0..self.states.len()).map(move |index| self.geometry_of(index, &moved))
    }

    /// What an element is told about each edge, by edge index.
    pub fn edge_geometries(&self) -> Vec<EdgeGeometry> {
        self.edges_with(|index| self.half_width(index))
    }

    /// The same, for films of these half-widths.
    pub(crate) fn edges_with(&self, half_width: impl Fn(usize) -> f64) -> Vec<EdgeGeometry> {
        let (sample, cuts) = (&self.tessellation, self.path.edge_cuts());
        let mut edges = Vec::from_iter(sample.edges().iter().map(|edge| EdgeGeometry {
            section: 0.0,
            length: edge.length().max(self.bearing_length()),
            total_film_width: 0.0,
        }));
        for (index, channel) in sample.channels().iter().enumerate() {
            let width = match self.states[index] {
                ChannelState::Closed => 0.0,
                _ => (2.0 * half_width(index)).max(self.coalescence_distance),
            };
            let share = self.path.cut_share(index, &self.front_at_rest(index));
            let face = sample.faces_of(channel)[0];
            for (corner, place) in sample.face_corners(face).iter().zip(face.corner_range()) {
                if let Some(edge) = corner.edge_index() {
                    edges[edge].section += cuts.get(place).map_or(0.0, |cut| share * cut);
                    edges[edge].total_film_width += width;
                }
            }
        }
        edges
    }

    /// By corner: its share of the solid that forms in a channel's pyramids. That is λ while the
    /// faces advance. Once they have met, the solid forms in the rounded edges.
    pub(crate) fn freezing_shares(&self, index: usize) -> Vec<f64> {
        let sample = &self.tessellation;
        let face = sample.faces_of(&sample.channels()[index])[0];
        let has_stopped =
            self.states[index] == ChannelState::Closed || self.fronts[index].position == [1.0; 2];
        let cuts = (self.path.edge_cuts().get(face.corner_range())).filter(|_| has_stopped);
        let length = |edge: usize| sample.edges()[edge].length();
        let sides = sample
            .face_corners(face)
            .iter()
            .zip(cuts.unwrap_or_default());
        let volumes =
            Vec::from_iter(sides.map(|(it, cut)| cut * it.edge_index().map_or(0.0, length)));
        let (count, total) = (volumes.len(), volumes.iter().sum::<f64>());
        if total > 0.0 {
            let share = |k: usize| 0.5 * (volumes[(k + count - 1) % count] + volumes[k]) / total;
            (0..count).map(share).collect()
        } else {
            self.flat_face(index).shares.to_vec()
        }
    }

    #[inline]
    pub(crate) fn flat_face(&self, index: usize) -> &FlatFace {
        &self.faces.flat[index]
    }

    /// The vectors g of a channel, in its own frame. `moved` has the
    /// [moves](Self::junction_displacements) of the points q.
    pub(crate) fn coupling(&self, index: usize, moved: &[Vector]) -> Matrix3xX<f64> {
        let channel = &self.tessellation.channels()[index];
        let local = |vector: Vector| vector.to_local(&channel.normal());
        let corners = self
            .tessellation
            .channel_corners(ChannelId::new(index))
            .iter();
        let points = Vec::from_iter(corners.map(|corner| {
            let by = self.corner_displacement(corner, channel.grains()[0], moved);
            local((corner.position() - channel.centroid()) + by)
        }));
        corner_vectors(
            &points,
            &self.flat_face(index).shares,
            local(self.middle(index)),
        )
    }

    /// `None` if the channel is closed.
    pub(crate) fn geometry_of(&self, index: usize, moved: &[Vector]) -> Option<FilmGeometry> {
        let (state, least) = (self.states[index], self.bearing_length());
        let (area, torsion_constant) = match state {
            ChannelState::Closed => return None,
            ChannelState::Tip => (0.0, 0.0),
            ChannelState::Bearing => match self.film_after(index, Vector::zeros()) {
                (film, overlap) if film.overlap > least => (
                    film.area,
                    torsion_constant(&overlap, 2.0 * film.area / film.overlap),
                ),
                // It becomes a tip within this step. Until then it is the least film: a disc.
                _ => (PI * least.powi(2), 0.5 * PI * least.powi(4)),
            },
        };
        Some(FilmGeometry {
            width: (2.0 * self.half_width(index)).max(self.coalescence_distance),
            area,
            torsion_constant,
            bearing: state == ChannelState::Bearing,
            flow_matrix: self.flat_face(index).flow_matrix.clone(),
            coupling: self.coupling(index, moved),
        })
    }

    /// A channel and its overlap, if face b slid on by `slide`, in the film's own frame.
    pub(super) fn film_after(&self, index: usize, slide: Vector) -> (Film, Vec<crate::Vector>) {
        let channel = &self.tessellation.channels()[index];
        let [a, b] = self.moves_of(index);
        let slide = ((b - a).to_local(&channel.normal()) + slide).yz();
        let overlap = self
            .flat_face(index)
            .overlap(self.fronts[index].position, slide);
        let (area, perimeter) = area_and_perimeter(&overlap);
        let film = Film {
            state: self.states[index],
            half_width: self.half_width(index),
            area: area.max(0.0),
            overlap: if area > 0.0 {
                2.0 * area / perimeter
            } else {
                0.0
            },
        };
        (film, overlap)
    }

    /// 0 if the channel is closed.
    pub(crate) fn half_width(&self, index: usize) -> f64 {
        if self.states[index] == ChannelState::Closed {
            return 0.0;
        }
        let channel = &self.tessellation.channels()[index];
        let ([a, b], depths) = (self.moves_of(index), self.depths(index));
        0.5 * (depths[0] + depths[1] + (b - a).dot(&channel.normal()))
    }

    /// m, from the starting centroid of the channel.
    fn middle(&self, index: usize) -> Vector {
        let channel = &self.tessellation.channels()[index];
        let ([a, b], depths) = (self.moves_of(index), self.depths(index));
        let (x, feet) = (self.fronts[index].position, self.flat_face(index).feet);
        let along = (1.0 - x[0]) * feet[0] + (1.0 - x[1]) * feet[1];
        0.5 * (a
            + b
            + Vector::new(depths[1] - depths[0], along.x, along.y).to_global(&channel.normal()))
    }

    /// The displacements of a channel's face a, and of the image of face b that borders it.
    #[inline]
    fn moves_of(&self, index: usize) -> [Vector; 2] {
        let channel = &self.tessellation.channels()[index];
        let [a, b] = (channel.grains()).both(|grain| self.displacements[grain.index()]);
        self.face_moves(index, [a, b + self.displacement_gradient * channel.shift()])
    }
}
