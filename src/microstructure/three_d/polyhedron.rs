//! Grains given by their faces.

use rayon::prelude::*;

use super::outline::Measures;
use super::surfaces::{Facet, Flaw, FlawKind, Surfaces, require_corners};
use super::{Corner, Domain, Tessellation, Wall, grain_count};
use crate::error::GeometryError;
use crate::microstructure::collect_grains;
use crate::microstructure::frame::require_finite;
use crate::space::three_d::Point;
use crate::{GrainId, Result};

/// The surface of one grain, for [`Tessellation::from_polyhedra`].
#[derive(Clone, Debug, PartialEq)]
pub struct Polyhedron {
    faces: Vec<Vec<Point>>,
    nucleus: Option<Point>,
}

impl Polyhedron {
    /// A grain with these faces. Each lists its vertices, in m, either way round.
    pub fn new(faces: impl IntoIterator<Item = impl IntoIterator<Item = Point>>) -> Self {
        Self {
            faces: faces.into_iter().map(Vec::from_iter).collect(),
            nucleus: None,
        }
    }

    /// States where the solid grows from, in m. That point must lie behind the plane of every
    /// face. If it does not, or no nucleus is given, the centroid is used. If that fails too, the
    /// centroid of the region behind all the planes is used.
    #[must_use]
    pub fn with_nucleus(mut self, nucleus: Point) -> Self {
        self.nucleus = Some(nucleus);
        self
    }

    /// The vertices of each face, in m.
    pub fn faces(&self) -> &[Vec<Point>] {
        &self.faces
    }

    /// The nucleus, in m, if one was given.
    pub fn nucleus(&self) -> Option<Point> {
        self.nucleus
    }
}

impl Tessellation {
    /// Grains with the given surfaces, which must fill the box once and meet face to face.
    ///
    /// A face may be warped: its plane passes through its centroid, normal to its area vector. A
    /// polyhedron need not be convex, but some point of it must see all its faces. In a periodic
    /// domain the polyhedra may stick out of the box, and may border their own images.
    ///
    /// Vertices that were rounded to six digits or more are mended: if the polyhedra do not fit to
    /// 10⁻⁹ grain sizes, vertices are merged within up to 2·10⁻⁵ box lengths, and never more than
    /// 10⁻³ grain sizes.
    ///
    /// ```
    /// use mushnet::three_d::microstructure::{Microstructure, RandomGrains, Tessellation};
    ///
    /// let sample = RandomGrains::new(20, 100e-6).tessellate()?;
    /// let copy = Tessellation::from_polyhedra(sample.domain(), sample.polyhedra())?;
    /// assert_eq!(copy.channels().len(), sample.channels().len());
    /// # Ok::<(), mushnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polyhedra overlap or leave a face unshared, or one has no volume, is not closed, is
    /// not star-shaped, is not finite or leaves the box. The error names the polyhedron and the
    /// place.
    pub fn from_polyhedra(
        domain: Domain,
        polyhedra: impl IntoIterator<Item = Polyhedron>,
    ) -> Result<Self> {
        Self::with_least_tolerance(domain, &collect_grains(3, polyhedra)?)
    }

    /// Takes the least vertex tolerance at which the polyhedra fit together.
    fn with_least_tolerance(domain: Domain, polyhedra: &[Polyhedron]) -> Result<Self> {
        let (frame, count) = (domain.frame(), grain_count(polyhedra.len())?);
        require_corners(
            polyhedra
                .iter()
                .flat_map(|it| &it.faces)
                .map(Vec::len)
                .sum(),
        )?;
        let tight = frame.vertex_tolerance(count)?;
        let attempt = |tolerance| build(surfaces(domain, polyhedra, tolerance)?, polyhedra);
        let mut outcome = attempt(tight);
        for tolerance in frame.rounding_tolerances(count) {
            if outcome.is_ok() || tolerance <= tight {
                continue;
            }
            match attempt(tolerance) {
                // The tolerance has collapsed a polyhedron, so the earlier error says more.
                Err(crate::Error::Geometry(GeometryError::DegeneratePolyhedron { .. })) => break,
                looser => outcome = looser,
            }
        }
        outcome
    }

    /// The surface of each grain, with its apex as the nucleus. The faces run anticlockwise as
    /// seen from outside.
    pub fn polyhedra(&self) -> impl ExactSizeIterator<Item = Polyhedron> + '_ {
        self.nuclei().enumerate().map(|(index, apex)| {
            let outline = |face| self.face_corners(face).iter().map(Corner::position);
            let faces = self.faces(GrainId::new(index)).iter().map(outline);
            Polyhedron::new(faces).with_nucleus(apex)
        })
    }
}

/// The polyhedra as welded surfaces, whose faces may still run either way.
fn surfaces(domain: Domain, polyhedra: &[Polyhedron], tolerance: f64) -> Result<Surfaces> {
    let frame = domain.frame();
    let slack = frame.outline_slack(tolerance);
    let mut surfaces = Surfaces::new(domain);
    for (index, polyhedron) in polyhedra.iter().enumerate() {
        if let Some(nucleus) = polyhedron.nucleus {
            require_finite("polyhedron", index, nucleus)?;
        }
        for face in &polyhedron.faces {
            let start = surfaces.vertices.len();
            for &vertex in face {
                (surfaces.vertices).push(frame.local_point("polyhedron", index, vertex, slack)?);
            }
            let lies_on = |wall: &&Wall| {
                let level = wall.coordinate(frame.size);
                let is_near = |vertex: &Point| (vertex[wall.axis()] - level).abs() <= tolerance;
                !frame.periodic && surfaces.vertices[start..].iter().all(is_near)
            };
            let wall = Wall::ALL.iter().find(lies_on).copied();
            surfaces.push_face(start as u32..surfaces.vertices.len() as u32, wall, None);
        }
        surfaces.cells += 1;
    }
    Ok(surfaces.welded(tolerance))
}

fn build(mut surfaces: Surfaces, polyhedra: &[Polyhedron]) -> Result<Tessellation> {
    surfaces.mend();
    let offsets = surfaces.offsets();
    let range = |cell: usize| offsets[cell] as usize..offsets[cell + 1] as usize;
    for index in 0..polyhedra.len() {
        if range(index).len() < 4 {
            return Err(GeometryError::DegeneratePolyhedron { index }.into());
        }
        let facets = &surfaces.facets[range(index)];
        for (facet, inwards) in facets.iter().zip(surfaces.run_inwards(facets)?) {
            if inwards {
                surfaces.nodes[facet.range()].reverse();
            }
        }
    }
    let apexes = (polyhedra.par_iter().enumerate())
        .map(|(cell, it)| surfaces.choose_apex(&surfaces.facets[range(cell)], it.nucleus));
    let apexes: Vec<_> = apexes.collect();
    let apexes = apexes
        .into_iter()
        .collect::<std::result::Result<Vec<Point>, Flaw>>()?;
    Ok(Tessellation::new(surfaces.into_network(&apexes)?).checked()?)
}

impl Surfaces {
    /// Which faces of a cell run clockwise as seen from outside.
    fn run_inwards(&self, facets: &[Facet]) -> std::result::Result<Vec<bool>, Flaw> {
        let open = |node| self.flaw(FlawKind::Open, facets[0].cell as usize, self.position(node));
        // Two faces agree if they run opposite ways along the side that they share.
        let (mut sides, mut neighbours) = (Vec::new(), vec![Vec::new(); facets.len()]);
        self.sorted_sides(facets, &mut sides);
        for hands in sides.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, a, from), (_, b, to)] = *hands {
                let disagree = self.nodes[from as usize] == self.nodes[to as usize];
                neighbours[a as usize].push((b as usize, disagree));
                neighbours[b as usize].push((a as usize, disagree));
            } else if hands.len() % 2 == 1 {
                return Err(open(hands[0].0[0]));
            }
        }
        let (mut turned, mut stack) = (vec![None; facets.len()], vec![(0, false)]);
        while let Some((face, turn)) = stack.pop() {
            if turned[face].is_none() {
                turned[face] = Some(turn);
                stack.extend(
                    neighbours[face]
                        .iter()
                        .map(|&(next, disagree)| (next, turn != disagree)),
                );
            }
        }
        let (mut volume, mut points) = (0.0, Vec::new());
        let near = self.position(self.outline(&facets[0])[0]);
        for (facet, turn) in facets.iter().zip(&turned) {
            let turn = turn.ok_or_else(|| open(self.outline(facet)[0]))?;
            self.trace(facet, &mut points);
            volume += Measures::of(&points, None).cone(near) * if turn { -1.0 } else { 1.0 };
        }
        Ok(turned
            .iter()
            .map(|&turn| turn == Some(volume >= 0.0))
            .collect())
    }
}

impl From<Flaw> for crate::Error {
    fn from(flaw: Flaw) -> Self {
        let (index, near) = (flaw.cell, flaw.near);
        Self::from(match flaw.kind {
            FlawKind::NoVolume => GeometryError::DegeneratePolyhedron { index },
            FlawKind::Open => GeometryError::OpenPolyhedron { index, near },
            FlawKind::Folded => GeometryError::FoldedFace { index, near },
            FlawKind::NotStarShaped => GeometryError::PolyhedronNotStarShaped { index, near },
            FlawKind::Overlap => GeometryError::PolyhedraOverlap { index, near },
            FlawKind::Unshared => GeometryError::UnsharedFace { index, near },
            FlawKind::Other(_) => flaw.as_bug(),
        })
    }
}
