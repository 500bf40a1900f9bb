//! What the strategies and the checks need of a dimension, and its form in the plane.

use super::tessellations::Recipe;
use crate::assembly::{Assembler, AssemblerIn};
use crate::boundary::BoundaryCondition;
use crate::dimension::Dim2;
use crate::element::WallSlip;
use crate::microstructure::{
    GradedGrains, HexagonalGrains, Microstructure, Polygon, RandomGrains, Tessellation,
};
use crate::mush::{Mush, MushBuilder, MushBuilderIn, MushIn};
use crate::view::Shapes;
use crate::{Result, Vector};

/// It also keeps the solver out of the generic code, which each dependent compiles again.
pub(crate) trait Sampled: Shapes {
    fn grains(recipe: &Recipe) -> Result<Self::Tessellation>;
    fn builder(grains: Self::Tessellation) -> MushBuilderIn<Self>;
    fn normal(grains: &Self::Tessellation, channel: usize) -> Self::Vector;
    fn with_slip(assembler: AssemblerIn<Self>, slip: WallSlip) -> AssemblerIn<Self>;
    /// A lock is no error.
    fn solve(
        assembler: &mut AssemblerIn<Self>,
        mush: &MushIn<Self>,
        boundary: &dyn BoundaryCondition<Self>,
        time: f64,
    ) -> Result<()>;
}

impl Sampled for Dim2 {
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
            5 => HexagonalGrains::approximately(count, size)
                .with_periodic(periodic)
                .tessellate(),
            6.. => {
                let cells = random.tessellate()?;
                let bare = |cell: Polygon| Polygon::new(cell.vertices().iter().copied());
                Tessellation::from_polygons(cells.domain(), cells.polygons().map(bare))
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
        boundary: &dyn BoundaryCondition,
        time: f64,
    ) -> Result<()> {
        assembler.solve_at(mush, boundary, time).map(drop)
    }
}
