//! The strategy for tessellations.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

use crate::Result;
use crate::microstructure::{
    GradedGrains, HexagonalGrains, Microstructure, Polygon, RandomGrains, Tessellation,
};

/// Samples of 4 to 60 grains of 50 to 300 µm, between walls.
///
/// They are random, relaxed, graded or hexagonal, or polygons that grow from their centroids, so
/// that the two faces of a channel differ. They shrink to the fewest random grains of 100 µm in
/// a square.
pub fn tessellations() -> Tessellations {
    Tessellations {
        grains: 4..=60,
        periodic: false,
    }
}

/// The strategy that [`tessellations`] returns.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tessellations {
    grains: RangeInclusive<usize>,
    periodic: bool,
}

impl Tessellations {
    /// Sets the range of the number of grains, from 1 up. A hexagonal sample has whole rows, so its
    /// number may fall a little outside.
    pub fn with_grains(mut self, grains: RangeInclusive<usize>) -> Self {
        self.grains = grains;
        self
    }

    /// Makes periodic cells, which have no walls.
    pub fn with_periodic(mut self, periodic: bool) -> Self {
        self.periodic = periodic;
        self
    }

    pub(super) fn recipes(&self) -> Result<impl Strategy<Value = Recipe> + use<>, String> {
        let (grains, periodic) = (self.grains.clone(), self.periodic);
        if grains.is_empty() || *grains.start() == 0 {
            return Err(format!(
                "grains is {grains:?}, but must be a range from 1 up"
            ));
        }
        let parts = (grains, 0..8_u8, -5..=20, -4..=4, any::<u32>());
        Ok(
            parts.prop_map(move |(count, kind, size, shape, seed)| Recipe {
                count,
                kind,
                size: f64::from(10 + size) / 1e5,
                aspect_ratio: (f64::from(shape) / 4.0).exp2(),
                seed: seed.into(),
                periodic,
            }),
        )
    }
}

impl Strategy for Tessellations {
    type Tree = Box<dyn ValueTree<Value = Tessellation>>;
    type Value = Tessellation;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.recipes()?
            .prop_filter_map("grains that tessellate", |recipe| recipe.tessellate().ok())
            .boxed()
            .new_tree(runner)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Recipe {
    count: usize,
    kind: u8,
    size: f64,
    aspect_ratio: f64,
    pub seed: u64,
    pub periodic: bool,
}

impl Microstructure for Recipe {
    fn tessellate(&self) -> Result<Tessellation> {
        let random = RandomGrains::new(self.count, self.size)
            .with_seed(self.seed)
            .with_aspect_ratio(self.aspect_ratio)
            .with_periodic(self.periodic);
        match self.kind {
            3 => random.with_lloyd_iterations(2).tessellate(),
            4 if !self.periodic => GradedGrains::new(self.count, self.size, 3.0)
                .with_seed(self.seed)
                .tessellate(),
            5 => HexagonalGrains::approximately(self.count, self.size)
                .with_periodic(self.periodic)
                .tessellate(),
            6.. => {
                let cells = random.tessellate()?;
                let bare = |cell: Polygon| Polygon::new(cell.vertices().iter().copied());
                Tessellation::from_polygons(cells.domain(), cells.polygons().map(bare))
            }
            _ => random.tessellate(),
        }
    }
}
