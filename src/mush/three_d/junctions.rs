//! The point q of each junction in space, and the faces on the walls that they span.

use super::Mush;
use crate::GrainId;
use crate::element::three_d::polygon::sides;
use crate::microstructure::three_d::{Corner, Wall};
use crate::space::three_d::{Point, Vector};

impl Mush {
    /// Where each junction is now, in m, by junction index.
    pub fn junction_positions(&self) -> Vec<Point> {
        let junctions = self.tessellation.junctions().iter();
        let moved = junctions.zip(self.junction_displacements());
        moved
            .map(|(junction, by)| junction.position() + by)
            .collect()
    }

    /// The move of each junction's point q: the mean move of the grains that touch it. Across a
    /// wall it follows that wall's grains alone, or a rigid wall would kink and do work.
    pub(crate) fn junction_displacements(&self) -> Vec<Vector> {
        let mut moved = vec![Vector::zeros(); self.tessellation.junctions().len()];
        for touches in self.faces.touches.chunk_by(|a, b| a.junction == b.junction) {
            let on_wall = [0, 1, 2].map(|axis| touches.iter().any(|it| it.on_wall[axis]));
            let (mut sum, mut count) = (Vector::zeros(), Vector::zeros());
            for touch in touches {
                let by = self.displacements[touch.grain as usize]
                    - self.displacement_gradient * self.lattice(touch.shift);
                let counts = Vector::from_fn(|k, _| f64::from(touch.on_wall[k] == on_wall[k]));
                (sum, count) = (sum + by.component_mul(&counts), count + counts);
            }
            moved[touches[0].junction as usize] = sum.component_div(&count);
        }
        moved
    }

    /// The move of a corner of a grain's cell. One that is no junction moves with its grain.
    #[inline]
    pub(crate) fn corner_displacement(
        &self,
        corner: &Corner,
        grain: GrainId,
        moved: &[Vector],
    ) -> Vector {
        corner
            .junction()
            .map_or(self.displacements[grain.index()], |id| {
                moved[id.index()]
                    + self.displacement_gradient * self.lattice(corner.junction_shift())
            })
    }

    /// The area vector `½ Σ qk × q(k+1)` of a grain's faces on one wall, m².
    pub(crate) fn outward_area(&self, grain: GrainId, wall: Wall, moved: &[Vector]) -> Vector {
        let faces = self.tessellation.faces(grain).iter();
        let areas = faces.filter(|face| face.wall() == Some(wall)).map(|face| {
            let corners = self.tessellation.face_corners(face);
            let point = |corner: &Corner| {
                (corner.position() - corners[0].position())
                    + self.corner_displacement(corner, grain, moved)
            };
            let points = Vec::from_iter(corners.iter().map(point));
            let fans = sides(&points).map(|(from, to)| (from - points[0]).cross(&(to - from)));
            0.5 * fans.sum::<Vector>()
        });
        areas.sum()
    }
}
