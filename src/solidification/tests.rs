//! The fronts and corners of single channels, which only the crate can see.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_6};

use approx::{assert_abs_diff_eq, assert_relative_eq};

use super::*;
use crate::microstructure::{Domain, HexagonalGrains, Microstructure, RandomGrains, Tessellation};
use crate::{ChannelId, GrainId, Point, Vector};

const SIZE: f64 = 100e-6;

fn random(count: usize) -> Tessellation {
    RandomGrains::new(count, SIZE)
        .with_seed(3)
        .tessellate()
        .unwrap()
}

fn honeycomb(spacing: f64) -> Tessellation {
    HexagonalGrains::new(2, 2, spacing)
        .with_periodic(true)
        .tessellate()
        .unwrap()
}

pub(super) fn fronts(path: &FreezingPath, time: f64) -> Vec<Front> {
    let mut fronts = vec![Front::default()];
    path.fronts(time, &mut fronts);
    fronts
}

/// A quench, a hold, a slow stretch and another quench.
pub(super) fn uneven() -> CoolingHistory {
    let points = [
        (0.0, 945.0),
        (2.0, 915.0),
        (60.0, 915.0),
        (160.0, 890.0),
        (169.0, 692.0),
    ];
    CoolingHistory::from_points(points).unwrap()
}

/// Each law, under each kind of cooling.
pub(super) fn variants() -> Vec<Solidification> {
    let curve = [
        (925.0, 0.1),
        (900.0, 0.6),
        (900.0, 0.8),
        (850.0, 0.95),
        (850.0, 1.0),
    ];
    let laws = [
        Solidification::default(),
        Solidification::new(Alloy::al_mg()).with_rounded_corners(false),
        Solidification::new(Alloy::al_cu().with_solid_diffusivity(0.0)),
        Solidification::default().with_curve(SolidFractionCurve::new(curve).unwrap()),
    ];
    let histories = laws
        .into_iter()
        .flat_map(|law| [law.clone(), law.with_cooling_history(uneven())]);
    let gradient = Vector::new(2e3, 5e3);
    histories
        .flat_map(|even| [even.clone(), even.with_thermal_gradient(gradient)])
        .collect()
}

#[test]
fn fronts_never_retreat_and_add_up_to_the_solid_fraction() {
    let sample = random(40);
    for freezing in variants() {
        let path = freezing.path(&sample).unwrap();
        let mut before = fronts(&path, f64::NEG_INFINITY);
        assert!(
            before.iter().all(|front| front.solid[0] <= 1e-12),
            "{freezing:?}"
        );
        for step in 0..=1000 {
            let time = lerp(path.start_time(), path.end_time(), f64::from(step) / 999.0);
            let (now, mut solid, mut total) = (fronts(&path, time), 0.0, 0.0);
            for ((new, old), channel) in now.iter().zip(&before).zip(sample.channels()) {
                for face in 0..2 {
                    assert!(
                        new.solid[face] >= old.solid[face] - 1e-14,
                        "{freezing:?} at {time}"
                    );
                    assert!((new.solid[face].sqrt()..=1.0).contains(&new.position[face]));
                    let area = channel.heights()[face] * channel.length();
                    (solid, total) = (solid + area * new.solid[face], total + area);
                }
            }
            assert_abs_diff_eq!(solid / total, path.solid_fraction(time), epsilon = 1e-13);
            before = now;
        }
        assert!(
            before.iter().all(|front| front.solid == [1.0; 2]),
            "{freezing:?}"
        );
    }
}

#[test]
fn each_triangle_freezes_as_it_would_alone() {
    let (sample, gradient) = (random(200), Vector::new(0.0, 4e3));
    let points = uneven().points().to_vec();
    for (gradient, tolerance) in [(Vector::zeros(), 3e-5), (gradient, 2e-4)] {
        let freezing = Solidification::default().with_cooling_history(uneven());
        let path = freezing
            .with_thermal_gradient(gradient)
            .path(&sample)
            .unwrap();
        for (index, channel) in sample.channels().iter().enumerate().step_by(20) {
            let [from, to] = channel.ends();
            let offset = 0.5 * gradient.y * (from.y + to.y - sample.domain().height());
            let own = points
                .iter()
                .map(|&(time, temperature)| (time, temperature + offset));
            let own = Solidification::default()
                .with_cooling_history(CoolingHistory::from_points(own).unwrap());
            let alone = own.path(&honeycomb(2.0 * channel.heights()[0])).unwrap();
            for time in [1.8, 3.0, 50.0, 120.0, 162.0] {
                let solid = fronts(&path, time)[index].solid[0];
                assert_abs_diff_eq!(solid, alone.solid_fraction(time), epsilon = tolerance);
            }
        }
    }
}

#[test]
fn a_honeycomb_has_the_corners_of_the_law() {
    let excess = FRAC_PI_6.tan() - FRAC_PI_6;
    let free = (2.0 * 2.4e-7 * 3e-9 / excess).cbrt();
    // A small hexagon becomes its inscribed circle.
    for (spacing, radius) in [(SIZE, free), (20e-6, 10e-6)] {
        let path = Solidification::default().path(&honeycomb(spacing)).unwrap();
        let (cut, area) = (
            radius * radius * excess,
            spacing * spacing / (4.0 * 3_f64.sqrt()),
        );
        assert_relative_eq!(
            path.corner_radius(GrainId::new(3), 5),
            radius,
            max_relative = 1e-10
        );
        assert_relative_eq!(
            path.rounded_off_area(ChannelId::new(7)) / cut,
            1.0,
            max_relative = 1e-10
        );
        for front in fronts(&path, path.time_at(0.8).unwrap()) {
            assert_relative_eq!(
                front.position[1].powi(2),
                0.8 + cut / area,
                max_relative = 1e-10
            );
        }
    }
}

#[test]
fn corners_on_a_wall_stay_sharp() {
    let nuclei =
        [(1.0, 1.0), (3.0, 1.0), (1.0, 3.0), (3.0, 3.0)].map(|(x, y)| Point::new(x, y) * SIZE);
    let sample = Tessellation::from_nuclei(Domain::new(4.0 * SIZE, 4.0 * SIZE), &nuclei).unwrap();
    let path = Solidification::default().path(&sample).unwrap();
    let radius = (2.0 * 2.4e-7 * 3e-9 / (1.0 - FRAC_PI_4)).cbrt();
    for (index, side) in sample.sides(GrainId::new(0)).iter().enumerate() {
        let inner = side
            .junction()
            .is_some_and(|id| !sample.junctions()[id.index()].is_boundary());
        let expected = if inner { radius } else { 0.0 };
        assert_relative_eq!(
            path.corner_radius(GrainId::new(0), index),
            expected,
            max_relative = 1e-10
        );
    }
    let cut = 0.5 * radius * radius * (1.0 - FRAC_PI_4);
    assert_relative_eq!(
        path.rounded_off_area(ChannelId::new(0)) / cut,
        1.0,
        max_relative = 1e-10
    );
}

#[test]
fn breakpoints_are_the_kinks_and_the_eutectic() {
    let freezing = Solidification::default()
        .with_cooling_history(uneven())
        .with_eutectic_duration(3.0);
    let path = freezing.path(&random(40)).unwrap();
    let eutectic = 160.0 + (890.0 - 821.3) / 22.0;
    assert_abs_diff_eq!(
        path.breakpoints(),
        &[2.0, 60.0, 160.0, eutectic][..],
        epsilon = 1e-10
    );
    assert_abs_diff_eq!(path.end_time(), eutectic + 3.0, epsilon = 1e-10);
}

#[test]
fn fronts_are_the_same_at_any_number_of_threads() {
    let sample = random(2 * MIN_PARALLEL_ITEMS + 1);
    let freezing = Solidification::default().with_cooling_history(uneven());
    let freezing = freezing.with_thermal_gradient(Vector::new(100.0, 0.0));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| fronts(&freezing.path(&sample).unwrap(), 100.0))
    });
    assert!(one == three && one.len() == sample.channels().len());
}
