//! The strategy for tessellations.

use std::marker::PhantomData;
use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

use super::sampled::Sampled;
use crate::Result;
use crate::dimension::{Dim2, Space};

/// Samples of 4 to 60 grains of 50 to 300 µm, between walls.
///
/// They are random, relaxed, graded or hexagonal, or polygons that grow from their centroids, so
/// that the two faces of a channel differ. They shrink to the fewest random grains of 100 µm in
/// a square.
pub fn tessellations() -> Tessellations {
    Tessellations::new(4..=60)
}

/// The strategy that [`tessellations`] returns.
pub type Tessellations = TessellationsIn<Dim2>;

/// [`Tessellations`] in any dimension.
#[derive(Clone, Debug)]
#[must_use]
pub struct TessellationsIn<S: Space> {
    grains: RangeInclusive<usize>,
    periodic: bool,
    space: PhantomData<S>,
}

impl<S: Space> TessellationsIn<S> {
    pub(super) fn new(grains: RangeInclusive<usize>) -> Self {
        Self {
            grains,
            periodic: false,
            space: PhantomData,
        }
    }

    /// Sets the range of the number of grains, from 1 up. A lattice has whole rows, so its number
    /// may fall a little outside.
    pub fn with_grains(mut self, grains: RangeInclusive<usize>) -> Self {
        self.grains = grains;
        self
    }

    /// Makes periodic cells, which have no walls.
    pub fn with_periodic(mut self, periodic: bool) -> Self {
        self.periodic = periodic;
        self
    }

    pub(super) fn recipes(&self) -> Result<impl Strategy<Value = Recipe> + use<S>, String> {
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

impl<S: Sampled> Strategy for TessellationsIn<S> {
    type Tree = Box<dyn ValueTree<Value = S::Tessellation>>;
    type Value = S::Tessellation;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.recipes()?
            .prop_filter_map("grains that tessellate", |recipe| S::grains(&recipe).ok())
            .boxed()
            .new_tree(runner)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub count: usize,
    /// From 0 to 7. The lowest are plain random grains.
    pub kind: u8,
    pub size: f64,
    pub aspect_ratio: f64,
    pub seed: u64,
    pub periodic: bool,
}
