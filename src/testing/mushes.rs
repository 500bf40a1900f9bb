//! The strategy for partly frozen samples.

use std::ops::RangeInclusive;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::tessellations::Recipe as Grains;
use super::{Tessellations, tessellations};
use crate::mush::Mush;
use crate::solidification::Solidification;
use crate::{Result, Vector};

/// The largest move of a cluster along x or y, in grain sizes.
const LARGEST_MOVE: f64 = 0.03;

/// The largest share of its width that a film loses to the moves.
const LARGEST_SQUEEZE: f64 = 0.9;

/// The [`tessellations`] as Al-Cu, frozen to a solid fraction of 0.85 to 0.995.
///
/// Back-diffusion, cooling rates of 0.25 to 4 K/s and, between walls, thermal gradients make the
/// fronts unequal. Corners are rounded or sharp, and some samples have no pipes. Each cluster is
/// then displaced at random, by up to 3 % of the grain size and never through a film. They shrink
/// to the lowest solid fraction, with the builder's defaults and no displacement.
///
/// Many of the denser samples are locked under a standard test.
pub fn mushes() -> Mushes {
    Mushes {
        tessellations: tessellations(),
        solid_fractions: 0.85..=0.995,
        displaced: true,
    }
}

/// The strategy that [`mushes`] returns.
#[derive(Clone, Debug)]
#[must_use]
pub struct Mushes {
    tessellations: Tessellations,
    solid_fractions: RangeInclusive<f64>,
    displaced: bool,
}

impl Mushes {
    /// Sets the range of the number of grains, from 1 up. A hexagonal sample has whole rows, so its
    /// number may fall a little outside.
    pub fn with_grains(mut self, grains: RangeInclusive<usize>) -> Self {
        self.tessellations = self.tessellations.with_grains(grains);
        self
    }

    /// Makes periodic cells, which have no walls.
    pub fn with_periodic(mut self, periodic: bool) -> Self {
        self.tessellations = self.tessellations.with_periodic(periodic);
        self
    }

    /// Sets the range of solid fractions, above 0 and below 1.
    pub fn with_solid_fractions(mut self, solid_fractions: RangeInclusive<f64>) -> Self {
        self.solid_fractions = solid_fractions;
        self
    }

    /// Displaces the grains, which is the default, or leaves them where they grew.
    pub fn with_displaced(mut self, displaced: bool) -> Self {
        self.displaced = displaced;
        self
    }

    fn recipes(&self) -> Result<impl Strategy<Value = Recipe> + use<>, String> {
        let (low, high) = self.solid_fractions.clone().into_inner();
        if !(0.0 < low && low <= high && high < 1.0) {
            return Err(format!(
                "solid_fractions is {low}..={high}, but must be a range between 0 and 1"
            ));
        }
        let moves = 0..=if self.displaced { 10 } else { 0 };
        let cooling = (-2..=2, [-2..=2, -2..=2]);
        let parts = (
            self.tessellations.recipes()?,
            0..=1000,
            moves,
            cooling,
            [0..4, 0..4],
        );
        Ok(parts.prop_map(
            move |(grains, solid, moves, (rate, gradient), [corners, pipes])| Recipe {
                grains,
                solid_fraction: high.min(low + (high - low) * f64::from(solid) / 1e3),
                largest_move: LARGEST_MOVE * f64::from(moves) / 10.0,
                cooling_rate: f64::from(rate).exp2(),
                thermal_gradient: if grains.periodic {
                    Vector::zeros()
                } else {
                    1e3 * Vector::from(gradient.map(f64::from))
                },
                rounded_corners: corners < 3,
                pipes: pipes < 3,
            },
        ))
    }
}

impl Strategy for Mushes {
    type Tree = Box<dyn ValueTree<Value = Mush>>;
    type Value = Mush;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.recipes()?
            .prop_filter_map("a sample that freezes", |recipe| recipe.build().ok())
            .boxed()
            .new_tree(runner)
    }
}

#[derive(Clone, Copy, Debug)]
struct Recipe {
    grains: Grains,
    solid_fraction: f64,
    /// In grain sizes.
    largest_move: f64,
    cooling_rate: f64,
    thermal_gradient: Vector,
    rounded_corners: bool,
    pipes: bool,
}

impl Recipe {
    fn build(&self) -> Result<Mush> {
        let solidification = Solidification::default()
            .with_cooling_rate(self.cooling_rate)
            .with_thermal_gradient(self.thermal_gradient)
            .with_rounded_corners(self.rounded_corners);
        let mut mush = Mush::builder(self.grains)
            .solidification(solidification)
            .solid_fraction(self.solid_fraction)
            .build()?;
        if self.largest_move > 0.0 {
            mush.displace(&self.moves(&mush))?;
        }
        Ok(if self.pipes {
            mush
        } else {
            mush.without_pipes()
        })
    }

    /// Random moves of the clusters, halved wherever they would squeeze a film too far.
    fn moves(&self, mush: &Mush) -> Vec<Vector> {
        let mut random = ChaCha8Rng::seed_from_u64(self.grains.seed);
        let reach = self.largest_move * mush.tessellation().grain_size();
        let mut random_move =
            || reach * (2.0 * f64::from(random.next_u32()) / f64::from(u32::MAX) - 1.0);
        let mut moves: Vec<_> = (0..mush.clusters().count())
            .map(|_| Vector::new(random_move(), random_move()))
            .collect();
        let mut acceptable = false;
        while !acceptable {
            acceptable = true;
            for (channel, film) in mush.tessellation().channels().iter().zip(mush.films()) {
                let [a, b] = channel.grains().map(|id| mush.clusters().of(id).index());
                let squeeze = (moves[a] - moves[b]).dot(&channel.normal());
                if film.width() > 0.0 && squeeze > LARGEST_SQUEEZE * film.width() {
                    moves[a] /= 2.0;
                    moves[b] /= 2.0;
                    acceptable = false;
                }
            }
        }
        moves
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The strategies drop what fails to build, which must not hide a fault.
    #[test]
    fn every_recipe_builds() {
        let mut runner = TestRunner::deterministic();
        for periodic in [false, true] {
            let strategy = mushes().with_grains(1..=40).with_periodic(periodic);
            for _ in 0..60 {
                let tree = strategy.recipes().unwrap().new_tree(&mut runner).unwrap();
                let recipe = tree.current();
                assert_eq!(
                    recipe.build().err().map(|e| e.to_string()),
                    None,
                    "{recipe:?}"
                );
            }
        }
    }
}
