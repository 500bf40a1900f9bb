//! The strategy for partly frozen samples.

use std::ops::RangeInclusive;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::sampled::Sampled;
use super::tessellations::Recipe as Grains;
use super::{TessellationsIn, tessellations};
use crate::Result;
use crate::dimension::{Dim2, Space};
use crate::mush::{Geometry, MushIn};
use crate::solidification::Solidification;
use crate::space::{Linear, Spatial};

/// The largest move of a cluster along an axis, in grain sizes.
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
    Mushes::new(tessellations())
}

/// The strategy that [`mushes`] returns.
pub type Mushes = MushesIn<Dim2>;

/// [`Mushes`] in any dimension.
#[derive(Clone, Debug)]
#[must_use]
pub struct MushesIn<S: Space> {
    tessellations: TessellationsIn<S>,
    solid_fractions: RangeInclusive<f64>,
    displaced: bool,
}

impl<S: Space> MushesIn<S> {
    pub(super) fn new(tessellations: TessellationsIn<S>) -> Self {
        Self {
            tessellations,
            solid_fractions: 0.85..=0.995,
            displaced: true,
        }
    }

    /// Sets the range of the number of grains, from 1 up. A lattice has whole rows, so its number
    /// may fall a little outside.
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

    fn recipes(&self) -> Result<impl Strategy<Value = Recipe<S>> + use<S>, String> {
        let (low, high) = self.solid_fractions.clone().into_inner();
        if !(0.0 < low && low <= high && high < 1.0) {
            return Err(format!(
                "solid_fractions is {low}..={high}, but must be a range between 0 and 1"
            ));
        }
        let moves = 0..=if self.displaced { 10 } else { 0 };
        let cooling = (-2..=2, vec![-2..=2; S::Vector::D]);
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
                    S::Vector::default()
                } else {
                    S::Vector::from_components(|k| 1e3 * f64::from(gradient[k]))
                },
                rounded_corners: corners < 3,
                pipes: pipes < 3,
            },
        ))
    }
}

impl<S: Sampled> Strategy for MushesIn<S> {
    type Tree = Box<dyn ValueTree<Value = MushIn<S>>>;
    type Value = MushIn<S>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.recipes()?
            .prop_filter_map("a sample that freezes", |recipe| recipe.build().ok())
            .boxed()
            .new_tree(runner)
    }
}

#[derive(Clone, Copy, Debug)]
struct Recipe<S: Space> {
    grains: Grains,
    solid_fraction: f64,
    /// In grain sizes.
    largest_move: f64,
    cooling_rate: f64,
    thermal_gradient: S::Vector,
    rounded_corners: bool,
    /// In space, edges that conduct.
    pipes: bool,
}

impl<S: Sampled> Recipe<S> {
    fn build(&self) -> Result<MushIn<S>> {
        let (gradient, along_z) = self.thermal_gradient.split_z();
        let solidification = Solidification::default()
            .with_cooling_rate(self.cooling_rate)
            .with_thermal_gradient(gradient)
            .with_thermal_gradient_z(along_z.unwrap_or(0.0))
            .with_rounded_corners(self.rounded_corners);
        let mut mush = S::builder(S::grains(&self.grains)?)
            .solidification(solidification)
            .solid_fraction(self.solid_fraction)
            .build()?;
        if self.largest_move > 0.0 {
            mush.displace(&self.moves(&mush))?;
        }
        Ok(if self.pipes { mush } else { mush.films_alone() })
    }

    /// Random moves of the clusters, halved wherever they would squeeze a film too far.
    fn moves(&self, mush: &MushIn<S>) -> Vec<S::Vector> {
        let mut random = ChaCha8Rng::seed_from_u64(self.grains.seed);
        let reach = self.largest_move * mush.grain_size();
        let mut random_move =
            || reach * (2.0 * f64::from(random.next_u32()) / f64::from(u32::MAX) - 1.0);
        let mut moves: Vec<_> = (0..mush.clusters().count())
            .map(|_| S::Vector::from_components(|_| random_move()))
            .collect();
        let mut acceptable = false;
        while !acceptable {
            acceptable = true;
            for (channel, film) in mush.gaps().enumerate() {
                let grains = mush.tessellation().shared_face(channel).grains;
                let [a, b] = grains.map(|id| mush.clusters().of(id).index());
                let squeeze = (moves[a] - moves[b]).dot(&S::normal(mush.tessellation(), channel));
                if film.width() > 0.0 && squeeze > LARGEST_SQUEEZE * film.width() {
                    moves[a] = moves[a] / 2.0;
                    moves[b] = moves[b] / 2.0;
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
        all_build(mushes().with_grains(1..=40));
        all_build(crate::testing::three_d::mushes().with_grains(1..=20));
    }

    fn all_build(mushes: MushesIn<impl Sampled>) {
        let mut runner = TestRunner::deterministic();
        for periodic in [false, true] {
            let strategy = mushes.clone().with_periodic(periodic);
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
