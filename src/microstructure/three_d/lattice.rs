//! Equal grains on a cubic lattice.

use super::{Domain, Microstructure, Tessellation, grain_count};
use crate::Result;
use crate::error::positive;
use crate::space::three_d::{Point, Vector};

/// The pattern of the nuclei in [`LatticeGrains`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lattice {
    /// One nucleus per cubic cell. The grains are cubes.
    Cubic,
    /// Two nuclei per cubic cell. The grains are Kelvin's truncated octahedra.
    BodyCentred,
    /// Four nuclei per cubic cell. The grains are rhombic dodecahedra.
    FaceCentred,
}

impl Lattice {
    /// The nuclei of one cubic cell, in quarters of its side. None lies on a wall.
    fn basis(self) -> &'static [[u8; 3]] {
        match self {
            Self::Cubic => &[[2, 2, 2]],
            Self::BodyCentred => &[[1, 1, 1], [3, 3, 3]],
            Self::FaceCentred => &[[1, 1, 1], [3, 3, 1], [3, 1, 3], [1, 3, 3]],
        }
    }
}

/// The Voronoi cells of a cubic lattice whose axes are those of the box.
///
/// Grains are numbered cell by cell, along x first and z last.
///
/// ```
/// use mushnet::three_d::microstructure::{Lattice, LatticeGrains, Microstructure};
///
/// let kelvin = LatticeGrains::new(Lattice::BodyCentred, [2, 2, 2], 100e-6).with_periodic(true);
/// assert_eq!(kelvin.tessellate()?.channels().len(), 16 * 14 / 2);
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LatticeGrains {
    lattice: Lattice,
    cells: [usize; 3],
    side: f64,
    periodic: bool,
}

impl LatticeGrains {
    /// So many cubic `cells` along x, y and z, each with this `side`, in m.
    pub fn new(lattice: Lattice, cells: [usize; 3], side: f64) -> Self {
        Self {
            lattice,
            cells,
            side,
            periodic: false,
        }
    }

    /// About `count` grains of volume `size`³ in a nearly cubic box, with `size` in m.
    pub fn approximately(lattice: Lattice, count: usize, size: f64) -> Self {
        let per_cell = lattice.basis().len() as f64;
        let cells = count as f64 / per_cell;
        let deep = cells.cbrt().round().max(1.0);
        let high = (cells / deep).sqrt().round().max(1.0);
        let wide = (cells / deep / high).round().max(count.min(1) as f64);
        let cells = [wide, high, deep].map(|cells| cells as usize);
        Self::new(lattice, cells, size * per_cell.cbrt())
    }

    /// Makes an endless lattice. The default has walls.
    #[must_use]
    pub fn with_periodic(self, periodic: bool) -> Self {
        Self { periodic, ..self }
    }

    /// The pattern of the nuclei.
    pub fn lattice(&self) -> Lattice {
        self.lattice
    }

    /// The number of cubic cells along x, y and z.
    pub fn cells(&self) -> [usize; 3] {
        self.cells
    }

    /// The side of a cubic cell, in m.
    pub fn side(&self) -> f64 {
        self.side
    }

    /// The number of grains.
    pub fn count(&self) -> usize {
        (self.cells.into_iter()).fold(self.lattice.basis().len(), usize::saturating_mul)
    }

    /// Whether the sample is periodic.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }
}

impl Microstructure for LatticeGrains {
    fn tessellate(&self) -> Result<Tessellation> {
        let (count, side) = (grain_count(self.count())?, positive("side", self.side)?);
        let (basis, [wide, high, _]) = (self.lattice.basis(), self.cells);
        let nucleus = |index: usize| {
            let (cell, quarters) = (index / basis.len(), basis[index % basis.len()]);
            let corner = [cell % wide, cell / wide % high, cell / wide / high];
            (Point::from(corner.map(|k| k as f64)) + Vector::from(quarters.map(f64::from)) / 4.0)
                * side
        };
        let nuclei: Vec<Point> = (0..count).map(nucleus).collect();
        let [width, height, depth] = self.cells.map(|cells| cells as f64 * side);
        let domain = Domain::new(width, height, depth).with_periodic(self.periodic);
        Tessellation::from_nuclei(domain, &nuclei).map(Tessellation::marked_as_generated)
    }
}
