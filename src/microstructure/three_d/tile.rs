//! Repeats a periodic cell.

use super::surfaces::{Surfaces, require_corners};
use super::{Domain, Tessellation, grain_count};
use crate::error::GeometryError;
use crate::space::three_d::Vector;
use crate::{GrainId, Result};

impl Tessellation {
    /// A periodic cell made of so many copies of this one along x, y and z. It is the same endless
    /// material, so it has the same effective properties.
    ///
    /// Copies are counted along x first and z last. In copy k, grain g has the index
    /// k × grains + g.
    ///
    /// # Errors
    /// If the sample has walls, or the result would have no grains or too many.
    pub fn tiled(&self, columns: usize, rows: usize, layers: usize) -> Result<Self> {
        let (origin, period) = (self.domain().origin(), self.domain().size());
        if !self.domain().is_periodic() {
            return Err(GeometryError::NotPeriodic.into());
        }
        let copies = columns.saturating_mul(rows).saturating_mul(layers);
        let count = grain_count(copies.saturating_mul(self.grains().len()))?;
        require_corners(copies.saturating_mul(self.corner_count()))?;
        let span = |tiles: [usize; 3]| period.component_mul(&Vector::from(tiles.map(|k| k as f64)));
        let size = span([columns, rows, layers]);
        let domain = Domain::new(size.x, size.y, size.z)
            .with_origin(origin)
            .with_periodic(true);
        let tolerance = (domain.frame().vertex_tolerance(count)?).max(self.network().tolerance);

        let (mut surfaces, mut apexes) = (Surfaces::new(domain), Vec::with_capacity(count));
        for copy in 0..copies {
            let offset = span([copy % columns, copy / columns % rows, copy / columns / rows]);
            for (grain, apex) in self.nuclei().enumerate() {
                self.copy_cell(GrainId::new(grain), offset - origin.coords, &mut surfaces);
                apexes.push(apex + offset);
            }
        }
        let mut surfaces = surfaces.welded(tolerance);
        surfaces.mend();
        let tiled = surfaces
            .into_network(&apexes)
            .and_then(|it| Self::new(it).checked());
        let tiled = tiled.map_err(|flaw| flaw.as_bug())?;
        Ok(if self.is_generated() {
            tiled.marked_as_generated()
        } else {
            tiled
        })
    }

    fn copy_cell(&self, grain: GrainId, offset: Vector, surfaces: &mut Surfaces) {
        for face in self.faces(grain) {
            let start = surfaces.vertices.len() as u32;
            let corners = self.face_corners(face).iter();
            (surfaces.vertices).extend(corners.map(|corner| corner.position + offset));
            let foot = face.channel().and_then(|(id, own)| {
                let channel = &self.channels()[id.index()];
                let [a, b] = channel.heights;
                (a == b).then(|| channel.normal * [a, -a][own])
            });
            surfaces.push_face(start..surfaces.vertices.len() as u32, None, foot);
        }
        surfaces.cells += 1;
    }
}
