//! What the readers need of a tessellation, in the plane and in space.

use nalgebra::{Point, SVector};

use super::tess::Tess;
use crate::error::GeometryError;
use crate::microstructure::survey::Survey;
use crate::microstructure::three_d::{self, Polyhedron};
use crate::microstructure::{self as plane, Polygon};
use crate::{GrainId, Result};

/// The box of a sample.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds<const D: usize> {
    pub origin: Point<f64, D>,
    pub size: SVector<f64, D>,
    pub is_periodic: bool,
}

impl<const D: usize> Bounds<D> {
    /// A box with walls.
    pub fn new(origin: Point<f64, D>, size: SVector<f64, D>) -> Self {
        Self {
            origin,
            size,
            is_periodic: false,
        }
    }
}

/// A cell of a Neper tessellation by its index, and its seed.
type Seeded<const D: usize> = (usize, Option<Point<f64, D>>);

pub(super) trait Sample<const D: usize>: Sized {
    fn box_around(nuclei: &[Point<f64, D>]) -> Result<Bounds<D>>;
    fn of_nuclei(bounds: Bounds<D>, nuclei: &[Point<f64, D>]) -> Result<Self>;
    fn of_cells(
        bounds: Bounds<D>,
        tess: &Tess<D>,
        cells: impl Iterator<Item = Seeded<D>>,
    ) -> Result<Self>;

    fn bounds(&self) -> Bounds<D>;
    fn count_and_size(&self) -> (usize, f64);
    fn apexes(&self) -> Vec<Point<f64, D>>;
    fn merged(&self) -> &[(usize, GrainId)];
    fn survey(&self) -> Option<Survey<D>>;
}

/// The methods that read alike for both tessellations, whose own methods have the same names.
macro_rules! alike {
    ($module:ident, $d:literal, $($side:ident),*) => {
        fn box_around(nuclei: &[Point<f64, $d>]) -> Result<Bounds<$d>> {
            let domain = $module::Domain::around(nuclei)?;
            Ok(Bounds::new(domain.origin(), [$(domain.$side()),*].into()))
        }

        fn of_nuclei(bounds: Bounds<$d>, nuclei: &[Point<f64, $d>]) -> Result<Self> {
            Self::from_nuclei(bounds.domain(), nuclei)
        }

        fn bounds(&self) -> Bounds<$d> {
            let domain = self.domain();
            Bounds {
                origin: domain.origin(),
                size: [$(domain.$side()),*].into(),
                is_periodic: domain.is_periodic(),
            }
        }

        fn count_and_size(&self) -> (usize, f64) {
            (self.grains().len(), self.grain_size())
        }

        fn apexes(&self) -> Vec<Point<f64, $d>> {
            self.nuclei().collect()
        }

        fn merged(&self) -> &[(usize, GrainId)] {
            self.merged_nuclei()
        }
    };
}

impl Bounds<2> {
    fn domain(self) -> plane::Domain {
        plane::Domain::new(self.size.x, self.size.y)
            .with_origin(self.origin)
            .with_periodic(self.is_periodic)
    }
}

impl Sample<2> for plane::Tessellation {
    alike!(plane, 2, width, height);

    fn survey(&self) -> Option<Survey<2>> {
        Survey::of(self)
    }

    fn of_cells(
        bounds: Bounds<2>,
        tess: &Tess<2>,
        cells: impl Iterator<Item = Seeded<2>>,
    ) -> Result<Self> {
        let polygons = cells.map(|(cell, seed)| {
            let polygon = Polygon::new(tess.outline(cell));
            seed.into_iter().fold(polygon, Polygon::with_nucleus)
        });
        Self::from_polygons(bounds.domain(), polygons)
    }
}

impl Bounds<3> {
    fn domain(self) -> three_d::Domain {
        three_d::Domain::new(self.size.x, self.size.y, self.size.z)
            .with_origin(self.origin)
            .with_periodic(self.is_periodic)
    }
}

impl Sample<3> for three_d::Tessellation {
    alike!(three_d, 3, width, height, depth);

    fn survey(&self) -> Option<Survey<3>> {
        self.survey()
    }

    fn of_cells(
        bounds: Bounds<3>,
        tess: &Tess<3>,
        cells: impl Iterator<Item = Seeded<3>>,
    ) -> Result<Self> {
        let polyhedra = cells.map(|(cell, seed)| {
            let faces = tess.cells()[cell].parts.iter();
            let polyhedron = Polyhedron::new(faces.map(|&face| tess.outline(face as usize)));
            seed.into_iter().fold(polyhedron, Polyhedron::with_nucleus)
        });
        Self::from_polyhedra(bounds.domain(), polyhedra)
    }
}

/// What is wrong with one nucleus or cell.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    NotFinite,
    Outside,
    Flat,
    Open,
    Folded,
    NotStarShaped,
    Overlap,
    Gap,
}

impl Fault {
    /// The position in the input that an error blames, and why.
    pub fn of(error: &crate::Error) -> Option<(usize, Self)> {
        use GeometryError::*;
        let crate::Error::Geometry(error) = error else {
            return None;
        };
        Some(match *error {
            NotFinite { index, .. } => (index, Self::NotFinite),
            OutsideDomain { index, .. } => (index, Self::Outside),
            DegeneratePolygon { index } | DegeneratePolyhedron { index } => (index, Self::Flat),
            OpenPolyhedron { index, .. } => (index, Self::Open),
            FoldedFace { index, .. } => (index, Self::Folded),
            NotStarShaped { index, .. } | PolyhedronNotStarShaped { index, .. } => {
                (index, Self::NotStarShaped)
            }
            Overlap { index, .. } | PolyhedraOverlap { index, .. } => (index, Self::Overlap),
            Gap { index, .. } | UnsharedFace { index, .. } => (index, Self::Gap),
            _ => return None,
        })
    }
}
