//! The geometry of space, as the shared code sees it.

mod contacts;
mod faces;
mod film;
mod junctions;
mod polytope;
mod separation;
mod shapes;
mod surface;

use std::f64::consts::PI;

pub use film::Film;

pub(crate) use faces::FlatFace;

use super::geometry::{Gap, Geometry, SharedFace};
use super::solid::FaceShape;
use super::{ContactIn, MushBuilderIn, MushIn};
use crate::dimension::Dim3;
use crate::element::three_d::polygon::sides;
use crate::microstructure::survey::Oddity;
use crate::microstructure::three_d::{Microstructure, Tessellation, Wall};
use crate::solidification::{FreezingPath, Solidification};
use crate::space::WallIndex;
use crate::space::three_d::Vector;
use crate::{ChannelId, GrainId, JunctionId, Result};
use faces::Faces;
use shapes::Shapes;

/// A partly frozen sample in space. Clones share whatever has not changed.
///
/// Methods that take an id panic if it is from another, larger sample, as indexing a slice does.
///
/// ```
/// use mushnet::three_d::prelude::*;
///
/// let mush = Mush::builder(RandomGrains::new(100, 100e-6)).solid_fraction(0.94).build()?;
/// assert!(mush.clusters().count() < 100);
/// # Ok::<(), Error>(())
/// ```
pub type Mush = MushIn<Dim3>;

/// Describes a [`Mush`]. The defaults are Al-1 wt% Cu, cooled at 1 K/s.
pub type MushBuilder = MushBuilderIn<Dim3>;

/// Two grains that nearly touch with no bearing film between them. A contact resists approach. It
/// passes no liquid and never welds.
///
/// Its gap and normal are those between the two [surfaces](Mush::surface), from 0.03 grain sizes
/// apart. It resists as a cylinder 0.4 grain sizes long does near a plane. The radius is
/// `Ra Rb / (Ra + Rb)`, from the mean radius of each grain's edges, and at least the
/// [bearing length](MushIn::bearing_length).
pub type Contact = ContactIn<Dim3>;

impl Mush {
    /// Starts to describe a sample with these grains.
    pub fn builder(grains: impl Microstructure) -> MushBuilder {
        MushBuilder::in_space(grains.tessellate())
    }

    /// The same state with edges that do not conduct: the films alone.
    #[must_use]
    pub fn without_edges(self) -> Self {
        self.films_alone()
    }
}

impl MushBuilder {
    #[inline(never)]
    fn in_space(tessellation: Result<Tessellation>) -> Self {
        Self::new(tessellation)
    }
}

impl Geometry<Dim3> for Tessellation {
    type Outlines = Shapes;
    type Faces = Faces;

    fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self.grains(), other.grains())
    }

    #[inline]
    fn extents(&self) -> Vector {
        self.domain().size()
    }

    fn centre(&self) -> Vector {
        self.domain().origin().coords + 0.5 * self.extents()
    }

    fn is_periodic(&self) -> bool {
        self.domain().is_periodic()
    }

    fn mean_grain_size(&self) -> f64 {
        self.grain_size()
    }

    fn apexes(&self) -> impl ExactSizeIterator<Item = Vector> {
        self.nuclei().map(|apex| apex.coords)
    }

    fn junction_places(&self) -> impl ExactSizeIterator<Item = Vector> {
        self.junctions().iter().map(|it| it.position().coords)
    }

    fn channel_count(&self) -> usize {
        self.channels().len()
    }

    #[inline]
    fn shared_face(&self, index: usize) -> SharedFace {
        let (channel, corners) = (
            &self.channels()[index],
            self.channel_corners(ChannelId::new(index)),
        );
        SharedFace {
            grains: channel.grains(),
            image: channel.lattice_shift(),
            heights: channel.heights(),
            area: channel.area(),
            junction: corners[0].film_junction(),
        }
    }

    fn face_shape(&self, index: usize) -> FaceShape<Vector> {
        let (channel, corners) = (
            &self.channels()[index],
            self.channel_corners(ChannelId::new(index)),
        );
        let lengths = sides(corners).map(|(from, to)| (to.position() - from.position()).norm());
        FaceShape {
            normal: channel.normal(),
            centroid: channel.centroid().coords,
            rim: lengths.sum(),
            junctions: Vec::from_iter(corners.iter().map(|it| it.film_junction().index() as u32)),
        }
    }

    fn wall_area(&self, grain: GrainId, wall: WallIndex) -> f64 {
        let wall = Wall::ALL[usize::from(wall.0)];
        junctions::area_on_wall(self, grain, wall, |_| Vector::zeros()).norm()
    }

    fn grains_on(&self, wall: WallIndex) -> &[GrainId] {
        self.wall_grains(Wall::ALL[usize::from(wall.0)])
    }

    fn junctions_on(&self, wall: WallIndex) -> &[JunctionId] {
        self.wall_junctions(Wall::ALL[usize::from(wall.0)])
    }

    fn oddities(&self) -> Vec<Oddity> {
        self.oddities()
    }

    fn convex_part(&self, grain: GrainId) -> f64 {
        self.convex_share(grain)
    }

    fn prepare_faces(&self) -> Faces {
        Faces::new(self)
    }

    fn freezing_path(&self, solidification: &Solidification) -> Result<FreezingPath> {
        solidification.path_3d(self)
    }

    fn rounded_path(&self, path: &FreezingPath, time: f64) -> FreezingPath {
        path.rounded_at_3d(time, self)
    }

    fn gap(mush: &Mush, channel: usize) -> Gap {
        let film = mush.film(ChannelId::new(channel));
        Gap {
            state: film.state,
            half_width: film.half_width,
            overlap: film.overlap,
        }
    }

    fn overlap_after(mush: &Mush, channel: usize, slide: Vector) -> f64 {
        mush.film_after(channel, slide).0.overlap
    }

    fn bypass_radius(mush: &Mush) -> f64 {
        Self::bypass_tension(mush, |_| 1.0)
    }

    fn bypass_tension(mush: &Mush, suction: impl Fn(usize) -> f64) -> f64 {
        let shapes = (!mush.has_films_alone()).then(|| mush.edges_with(|_| 0.0));
        let edges = (mush.tessellation.edges().iter()).zip(shapes.into_iter().flatten());
        edges.fold(0.0, |most, (edge, shape)| {
            let [i, j] = edge.junctions().map(|end| suction(end.index()));
            most.max(i.max(j) * (shape.section / PI).sqrt())
        })
    }

    fn find_contacts(mush: &Mush) -> Vec<Contact> {
        mush.find_contacts()
    }

    fn normal_after(mush: &Mush, contact: &Contact, by: Vector) -> Option<Vector> {
        mush.normal_after(contact, by)
    }
}
