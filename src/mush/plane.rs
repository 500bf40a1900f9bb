//! The geometry of the plane, as the shared code sees it.

use super::geometry::{Gap, Geometry, SharedFace};
use super::outline::Outlines;
use super::{Contact, Mush};
use crate::components::in_space;
use crate::dimension::Dim2;
use crate::microstructure::survey::{Oddity, Survey};
use crate::microstructure::{Tessellation, Wall};
use crate::solidification::FreezingPath;
use crate::space::WallIndex;
use crate::{GrainId, Vector};

impl Geometry<Dim2> for Tessellation {
    type Outlines = Outlines;

    fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self.grains(), other.grains())
    }

    #[inline]
    fn extents(&self) -> Vector {
        Vector::new(self.domain().width(), self.domain().height())
    }

    fn is_periodic(&self) -> bool {
        self.domain().is_periodic()
    }

    fn junction_count(&self) -> usize {
        self.junctions().len()
    }

    #[inline(always)]
    fn shared_face(&self, channel: usize) -> SharedFace {
        let channel = &self.channels()[channel];
        SharedFace {
            grains: channel.grains(),
            image: in_space(channel.lattice_shift()),
            heights: channel.heights(),
            area: channel.length(),
            junction: channel.junctions()[0],
        }
    }

    fn grains_on(&self, wall: WallIndex) -> &[GrainId] {
        self.wall_grains(Wall::ALL[usize::from(wall.0)])
    }

    fn oddities(&self) -> Vec<Oddity> {
        Survey::of(self).map_or_else(Vec::new, |survey| survey.oddities())
    }

    fn convex_part(&self, grain: GrainId) -> f64 {
        self.convex_share(grain)
    }

    fn rounded_path(&self, path: &FreezingPath, time: f64) -> FreezingPath {
        path.rounded_at(time, self)
    }

    #[inline(always)]
    fn gap(mush: &Mush, channel: usize) -> Gap {
        let film = mush.film_at(channel);
        Gap {
            state: film.state,
            half_width: film.half_width,
            overlap: film.overlap,
        }
    }

    fn overlap_after(mush: &Mush, channel: usize, slide: Vector) -> f64 {
        let [[ia, ja], [ib, jb]] = mush.film_at(channel).arms;
        ja.min(jb + slide.y) + ia.min(ib - slide.y)
    }

    fn find_contacts(mush: &Mush) -> Vec<Contact> {
        mush.find_contacts()
    }

    fn normal_after(mush: &Mush, contact: &Contact, by: Vector) -> Option<Vector> {
        mush.normal_after(contact, by)
    }
}

impl From<Wall> for WallIndex {
    fn from(wall: Wall) -> Self {
        Self(wall.index() as u8)
    }
}
