//! What the tests of whole samples share.

use mushnet::mush::MushBuilder;
use mushnet::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The paper's strain rate, 1/s.
pub const RATE: f64 = 4e-3;
/// The paper's grain size, m.
pub const SIZE: f64 = 100e-6;

/// The same cases on every run. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_global_rejects: 1_000_000,
        ..ProptestConfig::default()
    }
}

pub fn feedings() -> impl Strategy<Value = Feeding> {
    prop_oneof![Just(Feeding::Ideal), Just(Feeding::None)]
}

pub fn pull(feeding: Feeding) -> StandardTest {
    StandardTest::tension(RATE).with_feeding(feeding)
}

pub fn random(grains: usize, seed: u64, solid_fraction: f64) -> MushBuilder {
    Mush::builder(RandomGrains::new(grains, SIZE).with_seed(seed)).solid_fraction(solid_fraction)
}

pub fn close(found: f64, expected: f64, tolerance: f64) -> Result<(), TestCaseError> {
    let within = expected.is_finite() && (found - expected).abs() <= tolerance * expected.abs();
    prop_assert!(within, "{found:e} is not {expected:e}");
    Ok(())
}
