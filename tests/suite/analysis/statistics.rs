//! Statistics against published tables, and under censoring.

use mushnet::analysis::Observation::{AtLeast, Unknown, Value};
use mushnet::analysis::{Interval, Statistics};
use proptest::prelude::*;

use crate::analysis::homogenize::assert_near;

/// The values 1 to `count`, each equal to its rank.
fn ranks(count: u32) -> Statistics {
    Statistics::of((1..=count).rev().map(f64::from))
}

fn ends(interval: Option<Interval>) -> Option<(f64, f64)> {
    interval.map(|interval| (interval.low, interval.high))
}

#[test]
fn the_interval_of_the_mean_follows_students_table() {
    let table = [
        (2, 0.95, 12.706_205),
        (5, 0.95, 2.776_445),
        (11, 0.99, 3.169_273),
        (31, 0.9, 1.697_261),
        (1001, 0.95, 1.962_339),
        (200_001, 0.95, 1.959_976),
    ];
    for (count, confidence, student) in table {
        let (statistics, n) = (
            ranks(count).with_confidence(confidence).unwrap(),
            f64::from(count),
        );
        let (mean, deviation) = ((n + 1.0) / 2.0, (n * (n + 1.0) / 12.0).sqrt());
        assert_near(statistics.mean().unwrap(), mean, 1e-12);
        assert_near(statistics.standard_deviation().unwrap(), deviation, 1e-10);
        let (low, high) = ends(statistics.mean_interval()).unwrap();
        assert_near(high - mean, student * deviation / n.sqrt(), 1e-6);
        assert_near(mean - low, high - mean, 1e-9);
    }
}

#[test]
fn the_interval_of_the_median_follows_the_sign_tests_table() {
    assert_eq!(ranks(5).median_interval(), None);
    for (count, low) in [
        (6, 1),
        (9, 2),
        (12, 3),
        (20, 6),
        (100, 40),
        (1000, 469),
        (200_000, 99_562),
    ] {
        let expected = (f64::from(low), f64::from(count + 1 - low));
        assert_eq!(ends(ranks(count).median_interval()), Some(expected));
    }
}

#[test]
fn a_median_is_given_only_if_censored_runs_cannot_move_it() {
    let few = Statistics::of([
        Value(1.0),
        AtLeast(4.0),
        Value(3.0),
        Value(2.0),
        AtLeast(f64::INFINITY),
    ]);
    assert_eq!(
        (few.median(), few.mean(), few.censored()),
        (Some(3.0), None, 2)
    );
    assert_eq!(few.values(), [1.0, 2.0, 3.0]);

    let most = Statistics::of([Value(1.0), AtLeast(4.0), AtLeast(4.0)]);
    assert_eq!(most.median(), None);
    assert_eq!(ends(most.quantile_bounds(0.5)), Some((4.0, f64::INFINITY)));

    // A run that ended early, or failed, could lie on either side.
    for doubtful in [AtLeast(0.5), Unknown, Value(f64::NAN), AtLeast(f64::NAN)] {
        let open = Statistics::of([Value(1.0), Value(2.0), doubtful]);
        assert_eq!(
            (
                open.count(),
                open.censored() + open.unknown(),
                open.median()
            ),
            (3, 1, None)
        );
        assert_eq!(ends(open.quantile_bounds(0.5)), Some((1.0, 2.0)));
    }
}

#[test]
fn too_few_runs_give_none_and_bad_levels_are_refused() {
    let (none, one) = (ranks(0), ranks(1));
    assert_eq!(
        (none.mean(), none.median(), none.median_interval()),
        (None, None, None)
    );
    assert_eq!((one.mean(), one.median()), (Some(1.0), Some(1.0)));
    assert_eq!(
        (one.standard_deviation(), one.mean_interval()),
        (None, None)
    );
    assert_eq!(Statistics::of([0.1; 7]).standard_deviation(), Some(0.0));
    assert_eq!(
        (ranks(4).median(), ranks(5).quantile(0.375)),
        (Some(2.5), Some(2.5))
    );
    for level in [-0.5, 95.0, f64::NAN] {
        assert!(ranks(9).with_confidence(level).is_err());
        assert_eq!(ranks(9).quantile(level), None);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn hiding_values_never_excludes_the_truth(
        runs in prop::collection::vec((-5.0..5.0, 0..6, 0.0..2.0), 6..40),
        share in 0.0..=1.0,
    ) {
        let truth = Statistics::of(runs.iter().map(|run| Value(run.0)));
        let seen = Statistics::of(runs.iter().map(|&(value, kind, early)| match kind {
            0 => Unknown,
            1 => AtLeast(value - early),
            _ => Value(value),
        }));
        let (quantile, bounds) = (truth.quantile(share).unwrap(), seen.quantile_bounds(share).unwrap());
        prop_assert!(bounds.contains(quantile));
        prop_assert!(seen.median().is_none_or(|median| Some(median) == truth.median()));
        let (narrow, wide) = (truth.median_interval().unwrap(), seen.median_interval().unwrap());
        prop_assert!(wide.contains(narrow.low) && wide.contains(narrow.high));
    }
}
