//! The strategies for samples in space.

use crate::Result;
use crate::assembly::three_d::Assembler;
use crate::boundary::BoundaryCondition;
use crate::dimension::Dim3;
use crate::element::WallSlip;
use crate::microstructure::three_d::{
    GradedGrains, Lattice, LatticeGrains, Microstructure, Polyhedron, RandomGrains, Tessellation,
};
use crate::mush::three_d::{Mush, MushBuilder};
use crate::space::three_d::Vector;
use crate::testing::sampled::Sampled;
use crate::testing::tessellations::Recipe;
use crate::testing::{MushesIn, TessellationsIn};

/// The strategy that [`tessellations`] returns.
pub type Tessellations = TessellationsIn<Dim3>;

/// The strategy that [`mushes`] returns.
pub type Mushes = MushesIn<Dim3>;

/// Samples of 4 to 30 grains of 50 to 300 µm, between walls.
///
/// They are random, relaxed, graded or on a lattice, or polyhedra that grow from their centroids,
/// so that the two faces of a channel differ. They shrink to the fewest random grains of 100 µm in
/// a cube.
pub fn tessellations() -> Tessellations {
    Tessellations::new(4..=30)
}

/// The [`tessellations`], frozen and displaced [as in the plane](crate::testing::mushes()). In some,
/// the edges do not conduct.
pub fn mushes() -> Mushes {
    Mushes::new(tessellations())
}

impl Sampled for Dim3 {
    fn grains(recipe: &Recipe) -> Result<Tessellation> {
        let &Recipe {
            count,
            size,
            seed,
            periodic,
            ..
        } = recipe;
        let random = RandomGrains::new(count, size)
            .with_seed(seed)
            .with_aspect_ratio(recipe.aspect_ratio)
            .with_periodic(periodic);
        match recipe.kind {
            3 => random.with_lloyd_iterations(2).tessellate(),
            4 if !periodic => GradedGrains::new(count, size, 3.0)
                .with_seed(seed)
                .tessellate(),
            5 => {
                let lattices = [Lattice::Cubic, Lattice::BodyCentred, Lattice::FaceCentred];
                LatticeGrains::approximately(lattices[(seed % 3) as usize], count, size)
                    .with_periodic(periodic)
                    .tessellate()
            }
            6.. => {
                let cells = random.tessellate()?;
                let bare = |cell: Polyhedron| Polyhedron::new(cell.faces().to_vec());
                Tessellation::from_polyhedra(cells.domain(), cells.polyhedra().map(bare))
            }
            _ => random.tessellate(),
        }
    }

    fn builder(grains: Tessellation) -> MushBuilder {
        Mush::builder(grains)
    }

    fn normal(grains: &Tessellation, channel: usize) -> Vector {
        grains.channels()[channel].normal()
    }

    fn with_slip(assembler: Assembler, slip: WallSlip) -> Assembler {
        assembler.with_element(slip)
    }

    fn solve(
        assembler: &mut Assembler,
        mush: &Mush,
        boundary: &dyn BoundaryCondition<Dim3>,
        time: f64,
    ) -> Result<()> {
        assembler.solve_at(mush, boundary, time).map(drop)
    }
}
