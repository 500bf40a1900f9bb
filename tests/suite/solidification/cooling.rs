//! Cooling histories, thermal gradients, the eutectic and users' curves.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use mushnet::Vector;
use mushnet::solidification::{Alloy, CoolingHistory, SolidFractionCurve, Solidification};

use crate::solidification::{SIZE, honeycomb, lever, random, scheil};

fn without_diffusion() -> Alloy {
    Alloy::al_cu().with_solid_diffusivity(0.0)
}

fn along<const N: usize>(alloy: Alloy, points: [(f64, f64); N]) -> Solidification {
    Solidification::new(alloy).with_cooling_history(CoolingHistory::from_points(points).unwrap())
}

fn following<const N: usize>(points: [(f64, f64); N]) -> Solidification {
    Solidification::default().with_curve(SolidFractionCurve::new(points).unwrap())
}

#[test]
fn the_eutectic_freezes_evenly_over_its_duration() {
    let alloy = without_diffusion();
    let freezing = Solidification::new(alloy.clone()).with_cooling_rate(2.0);
    let path = freezing
        .with_eutectic_duration(8.0)
        .path(&random(30))
        .unwrap();
    let (arrival, primary) = ((930.1 - 821.3) / 2.0, scheil(&alloy, 821.3));
    assert_relative_eq!(path.end_time(), arrival + 8.0, max_relative = 1e-13);
    for share in [0.0, 0.25, 1.0] {
        let time = arrival + 8.0 * share;
        let expected = primary + share * (1.0 - primary);
        assert_abs_diff_eq!(path.solid_fraction(time), expected, epsilon = 1e-13);
        assert_abs_diff_eq!(path.temperature(time), 821.3, epsilon = 1e-10);
    }
}

#[test]
fn a_eutectic_shorter_than_round_off_still_freezes() {
    let path = Solidification::default()
        .with_eutectic_duration(1e-20)
        .path(&random(30))
        .unwrap();
    assert_eq!(path.solid_fraction(path.end_time()), 1.0);
}

#[test]
fn fast_diffusion_ends_at_the_solidus() {
    let alloy = Alloy::al_cu().with_solid_diffusivity(1e-2);
    let path = Solidification::new(alloy).path(&random(30)).unwrap();
    assert_abs_diff_eq!(
        path.temperature(path.end_time()),
        933.5 - 3.4 / 0.17,
        epsilon = 0.01
    );
}

#[test]
fn a_straight_history_equals_its_rate() {
    let sample = random(30);
    let steady = Solidification::default()
        .with_cooling_rate(2.0)
        .path(&sample)
        .unwrap();
    // One starts above the liquidus and one below. Both pass it at 10 s.
    for first in [(0.0, 950.1), (15.0, 920.1)] {
        let path = along(Alloy::al_cu(), [first, (110.0, 730.1)])
            .path(&sample)
            .unwrap();
        assert_abs_diff_eq!(path.start_time(), 10.0, epsilon = 1e-10);
        assert_abs_diff_eq!(path.end_time(), 10.0 + steady.end_time(), epsilon = 1e-10);
        assert_relative_eq!(path.default_pipe_radius(), steady.default_pipe_radius());
        for time in [1.0, 20.0, 55.0] {
            let (solid, expected) = (
                path.solid_fraction(10.0 + time),
                steady.solid_fraction(time),
            );
            assert_abs_diff_eq!(solid, expected, epsilon = 1e-9);
        }
    }
}

#[test]
fn a_hold_freezes_only_by_diffusion() {
    let hold = [(0.0, 930.1), (10.0, 920.0), (1e5, 920.0)];
    let still = along(without_diffusion(), hold).path(&honeycomb()).unwrap();
    assert_eq!(still.solid_fraction(10.0), still.solid_fraction(1e5));
    assert_abs_diff_eq!(
        still.time_at(still.solid_fraction(1e5)).unwrap(),
        10.0,
        epsilon = 1e-9
    );

    let alloy = Alloy::al_cu();
    let path = along(alloy.clone(), hold).path(&honeycomb()).unwrap();
    assert!(path.solid_fraction(10.0) < lever(&alloy, 920.0) - 0.05);
    assert_abs_diff_eq!(
        path.solid_fraction(1e5),
        lever(&alloy, 920.0),
        epsilon = 1e-5
    );

    // The gap closes as a cylinder's slowest mode: at the rate Ds λ²/(g H²), with J0(λ) = 0.
    let gap = |time| (lever(&alloy, 920.0) - path.solid_fraction(time)).ln();
    let rate = 5e-13 * 2.4048_f64.powi(2) / (lever(&alloy, 920.0) * (0.5 * SIZE).powi(2));
    assert_relative_eq!((gap(2e3) - gap(3e3)) / 1e3, rate, max_relative = 0.03);
}

#[test]
fn under_a_gradient_each_channel_has_its_own_temperature() {
    let (alloy, gradient) = (without_diffusion(), Vector::new(3e3, -8e3));
    // Few channels are evaluated one by one, and many through a grid.
    for (count, tolerance) in [(100, 1e-12), (1500, 1e-6)] {
        let sample = random(count);
        let freezing = Solidification::new(alloy.clone()).with_thermal_gradient(gradient);
        let path = freezing.path(&sample).unwrap();
        let centre = 0.5 * Vector::new(sample.domain().width(), sample.domain().height());
        assert_abs_diff_eq!(path.solid_fraction(0.0), 0.0, epsilon = 1e-12);
        assert_eq!(path.solid_fraction(path.end_time()), 1.0);
        for time in [3.0, 20.0, 80.0] {
            let (mut solid, mut total) = (0.0, 0.0);
            for channel in sample.channels() {
                let [from, to] = channel.ends();
                let offset = gradient.dot(&(0.5 * (from.coords + to.coords) - centre));
                let area = channel.length() * channel.heights()[0];
                solid += area * scheil(&alloy, path.temperature(time) + offset);
                total += area;
            }
            assert_abs_diff_eq!(
                path.solid_fraction(time),
                solid / total,
                epsilon = tolerance
            );
        }
    }
}

#[test]
fn a_curve_replaces_the_phase_diagram() {
    let points = [
        (950.0, 0.0),
        (900.0, 0.0),
        (890.0, 0.6),
        (850.0, 0.9),
        (850.0, 1.0),
    ];
    let path = following(points)
        .with_eutectic_duration(4.0)
        .path(&random(30))
        .unwrap();
    assert_eq!(
        (path.liquidus_temperature(), path.end_time()),
        (900.0, 54.0)
    );
    for (solid, time, temperature) in [(0.3, 5.0, 895.0), (0.75, 30.0, 870.0), (0.95, 52.0, 850.0)]
    {
        assert_abs_diff_eq!(path.time_at(solid).unwrap(), time, epsilon = 1e-10);
        assert_abs_diff_eq!(path.temperature(time), temperature, epsilon = 1e-10);
    }
}

#[test]
fn the_jumps_of_a_curve_share_the_eutectic_duration() {
    let points = [(900.0, 0.1), (880.0, 0.5), (880.0, 0.8), (860.0, 0.96)];
    let path = following(points)
        .with_eutectic_duration(4.0)
        .path(&random(30))
        .unwrap();
    for (time, solid) in [
        (0.5, 0.05),
        (11.0, 0.3),
        (22.0, 0.6),
        (34.0, 0.88),
        (44.0, 0.96),
    ] {
        assert_abs_diff_eq!(path.solid_fraction(time), solid, epsilon = 1e-12);
    }
    assert_abs_diff_eq!(path.time_at(0.96).unwrap(), 44.0, epsilon = 1e-9);
}

#[test]
fn a_pure_metal_freezes_at_one_temperature() {
    let freezing = following([(933.5, 0.0), (933.5, 1.0)]).with_eutectic_duration(10.0);
    let path = freezing.path(&random(30)).unwrap();
    assert_abs_diff_eq!(path.time_at(0.92).unwrap(), 9.2, epsilon = 1e-12);
    assert_eq!(path.temperature(9.2), 933.5);
}

#[test]
fn a_log_rounded_to_tenths_of_a_kelvin_freezes_as_the_smooth_history() {
    let log = CoolingHistory::from_fn(120.0, 12_000, |time| (9301.0 - 10.0 * time).round() / 10.0);
    let stepped = Solidification::default().with_cooling_history(log.unwrap());
    let stepped = stepped.path(&honeycomb()).unwrap();
    let smooth = Solidification::default().path(&honeycomb()).unwrap();
    for time in [5.0, 20.0, 40.0] {
        assert_abs_diff_eq!(
            stepped.solid_fraction(time),
            smooth.solid_fraction(time),
            epsilon = 1e-4
        );
    }
    assert_relative_eq!(
        stepped.default_pipe_radius(),
        smooth.default_pipe_radius(),
        max_relative = 0.02
    );
}
