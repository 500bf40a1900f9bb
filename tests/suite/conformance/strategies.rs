//! The strategies cover what they promise, and stay valid as they shrink.

use mushnet::mush::ChannelState;
use mushnet::prelude::*;
use mushnet::testing::*;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

fn draw<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .collect()
}

/// Shrinks a few values all the way, and shows every value on the way to `check`.
fn shrink<S: Strategy>(strategy: S, check: impl Fn(&S::Value)) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    let mut smallest = || {
        let mut tree = strategy.new_tree(&mut runner).unwrap();
        check(&tree.current());
        while tree.simplify() {
            check(&tree.current());
        }
        tree.current()
    };
    vec![smallest(), smallest(), smallest()]
}

#[test]
fn channels_cover_films_tips_and_closed_ones_and_shrink_to_a_plain_film() {
    let channels = draw(channel_geometries(), 200);
    let kinds: [fn(&ChannelGeometry) -> bool; 5] = [
        |c| c.is_bearing() && c.half_width() < 1e-8,
        |c| !c.is_bearing() && c.half_width() > 0.0,
        |c| c.half_width() == 0.0 && c.pipe_radius() == 0.0,
        |c| c.arms()[0][0] < 0.0,
        |c| c.arms()[0] != c.arms()[1],
    ];
    assert!(kinds.iter().all(|kind| channels.iter().any(kind)));

    let valid = |c: &ChannelGeometry| {
        assert!(c.length() > 0.0 && c.pipe_radius() >= 0.0 && c.half_width() >= 0.0);
        let [[ia, ja], [ib, jb]] = c.arms();
        assert!(!c.is_bearing() || (c.half_width() > 0.0 && ia.min(ib) + ja.min(jb) == c.length()));
    };
    channels.iter().for_each(valid);
    for smallest in shrink(channel_geometries(), valid) {
        assert_eq!(smallest, ChannelGeometry::new(1e-6, 1e-5).unwrap());
    }
}

#[test]
fn liquids_and_states_shrink_to_the_plainest() {
    for liquid in shrink(liquids(), |liquid| assert!(liquid.viscosity() > 0.0)) {
        assert_eq!(
            liquid,
            Liquid::new(1e-3).unwrap().with_temperature(900.0).unwrap()
        );
    }
    for state in shrink(element_states(), |state| assert!(state.norm().is_finite())) {
        assert_eq!(state.norm(), 0.0);
    }
}

#[test]
fn tessellations_shrink_through_valid_ones() {
    for periodic in [false, true] {
        let strategy = tessellations().with_grains(3..=50).with_periodic(periodic);
        for smallest in shrink(strategy, |sample| sample.check().unwrap()) {
            assert_eq!(smallest.grains().len(), 3);
            assert_eq!(smallest.domain().is_periodic(), periodic);
        }
    }
}

#[test]
fn mushes_cover_the_range_and_never_cross_a_film() {
    let valid = |mush: &Mush| {
        assert!((0.85 - 1e-9..=0.995 + 1e-9).contains(&mush.solid_fraction()));
        let mut bearing = mush
            .films()
            .filter(|film| film.state == ChannelState::Bearing);
        assert!(bearing.all(|film| film.half_width > 0.0));
    };
    let moved = |mush: &Mush| mush.displacements().iter().any(|by| by.norm() > 1e-6);
    let samples = draw(mushes(), 60);
    samples.iter().for_each(valid);
    let kinds: [fn(&Mush) -> bool; 6] = [
        |mush| mush.solid_fraction() < 0.87,
        |mush| mush.solid_fraction() > 0.98,
        |mush| mush.closed_channels() > 0 && mush.pipe_radius() == 0.0,
        |mush| mush.films().any(|film| film.state == ChannelState::Tip),
        |mush| {
            mush.tessellation()
                .channels()
                .iter()
                .any(|c| c.heights()[0] > 1.2 * c.heights()[1])
        },
        moved,
    ];
    assert!(kinds.iter().all(|kind| samples.iter().any(kind)));
    assert!(!draw(mushes().with_displaced(false), 5).iter().any(moved));
    for smallest in shrink(mushes(), valid) {
        assert!(smallest.solid_fraction() < 0.8501 && !moved(&smallest));
    }
}

#[test]
fn a_range_that_holds_no_sample_is_named() {
    for (strategy, words) in [
        (mushes().with_grains(0..=5), "grains is 0..=5"),
        (
            mushes().with_solid_fractions(85.0..=99.0),
            "solid_fractions is 85..=99",
        ),
    ] {
        let violation = check_boundary(&StandardTest::cooling(), strategy).unwrap_err();
        assert!(violation.law().contains(words), "{violation}");
    }
}
