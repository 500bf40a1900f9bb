//! Every built-in plug-in passes its check. Wrong ones fail it, and fail in an ordinary run.

pub mod solvers;
mod strategies;

use std::sync::atomic::{AtomicU32, Ordering};

use mushnet::boundary::{Boundary, Grains, from_fn};
use mushnet::element::{Lubrication, WallSlip};
use mushnet::microstructure::{GradedGrains, Polygon};
use mushnet::nalgebra::Matrix6;

use mushnet::prelude::*;
use mushnet::simulation::SimulationBuilder;
use mushnet::solver::{DenseLu, Ldlt, SparseLu};
use mushnet::testing::*;

use crate::boundary::samples::{D, assert_says, corner, random};

fn ordinary_run() -> SimulationBuilder {
    let pull = Simulation::builder(random(1, 0.96)).boundary(StandardTest::tension(4e-3));
    pull.until_strain(1e-3)
}

#[test]
fn built_in_microstructures_conform() -> Result<(), Violation> {
    for periodic in [false, true] {
        let random = |n, seed| {
            RandomGrains::new(n, D)
                .with_seed(seed)
                .with_periodic(periodic)
        };
        check_microstructure(random)?;
        check_microstructure(|n, seed| random(n, seed).with_minimum_distance(0.5 * D))?;
        check_microstructure(|n, seed| random(n, seed).with_lloyd_iterations(3))?;
        check_microstructure(|n, _| HexagonalGrains::approximately(n, D).with_periodic(periodic))?;
    }
    check_microstructure(|n, seed| GradedGrains::new(n, D, 4.0).with_seed(seed))
}

#[test]
fn built_in_elements_conform() -> Result<(), Violation> {
    check_element(&Lubrication::new())?;
    [0.0, 1e-8, 1e-3]
        .into_iter()
        .try_for_each(|slip| check_element(&WallSlip::new(slip).unwrap()))
}

#[test]
fn built_in_solvers_conform() -> Result<(), Violation> {
    check_solver(Ldlt::new)?;
    check_solver(SparseLu::new)?;
    check_solver(DenseLu::new)
}

#[test]
fn standard_tests_conform() -> Result<(), Violation> {
    for test in [
        StandardTest::tension(4e-3).with_feeding(Feeding::None),
        StandardTest::compression(4e-3).with_feeding(Feeding::Resistance(1e9)),
        StandardTest::shear(4e-3).with_pressure(1e5),
        StandardTest::biaxial(4e-3, -1e-3),
        StandardTest::cooling(),
    ] {
        for periodic in [false, true] {
            check_boundary(&test, mushes().with_periodic(periodic))?;
        }
    }
    check_boundary(&StandardTest::creep(1.0), mushes())
}

#[test]
fn the_parts_of_a_boundary_conform() -> Result<(), Violation> {
    let ramp = boundary::Value::of_time(|time| 1e-7 * time);
    let parts = corner()
        .and(boundary::moving_wall(Wall::Right, ramp))
        .and(boundary::free_wall(Wall::Top))
        .and(boundary::pressure(Wall::Top, 1e5 + 0.1))
        .and(boundary::ambient_pressure(1e5))
        .and(boundary::feeder(Wall::Left, 1e5, 1e9))
        .and(boundary::flux(Wall::Left, 1e-12))
        .and(boundary::force(Grains::all(), -Vector::y(), 1e-6));
    check_boundary(&parts, mushes())
}

/// The paper's matrix, after a change.
#[derive(Clone, Copy)]
struct Altered(fn(&mut Matrix6<f64>, &ChannelGeometry));

impl ChannelElement for Altered {
    fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager> {
        let mut entries = Lubrication::new().matrix(channel, liquid)?.matrix();
        self.0(&mut entries, channel);
        entries.try_into()
    }
}

/// Multiplies a block, given by its first entry and its shape.
fn scale(e: &mut Matrix6<f64>, start: (usize, usize), shape: (usize, usize), factor: f64) {
    e.view_mut(start, shape).scale_mut(factor);
}

/// Multiplies the coupling from this column on, and keeps it antisymmetric.
fn scale_coupling(e: &mut Matrix6<f64>, column: usize, factor: f64) {
    scale(e, (0, column), (2, 6 - column), factor);
    scale(e, (column, 0), (6 - column, 2), factor);
}

#[test]
fn an_element_that_breaks_a_law_is_caught_both_ways() {
    let cases = [
        (
            Altered(|e, _| scale(e, (0, 0), (2, 2), -1.0)),
            ["conductance is -", "zero or more"],
        ),
        (
            Altered(|e, _| scale(e, (2, 2), (2, 2), -1.0)),
            ["squeeze -", "keep squeeze ≥ 0"],
        ),
        (
            Altered(|e, _| scale(e, (2, 0), (4, 2), -1.0)),
            ["antisymmetry", "check the sign"],
        ),
        (
            Altered(|e, _| scale_coupling(e, 2, -1.0)),
            ["leaks", "coupling's signs"],
        ),
        (
            Altered(|e, _| scale_coupling(e, 4, -1.0)),
            ["pumps", "coupling's signs"],
        ),
        (
            Altered(|e, _| scale_coupling(e, 2, 0.999)),
            ["leaks", "sizes"],
        ),
        (
            Altered(|e, _| e.m11 *= 1.001),
            ["uniform pressure", "sum to zero"],
        ),
        (
            Altered(|e, _| e.m33 *= 1.001),
            ["rigid translation", "Vb − Va"],
        ),
        (
            Altered(|e, _| e.m55 *= 1.001),
            ["rigid translation", "Vb − Va"],
        ),
        (Altered(|e, _| e.m34 *= 1.001), ["symmetry", "(2, 3)"]),
        (
            Altered(|e, c| e.m33 *= c.half_width().recip() * c.half_width()),
            ["NaN", "division"],
        ),
    ];
    for (element, words) in cases {
        let error = ordinary_run().element(element).run().unwrap_err();
        assert!(
            matches!(
                error,
                Error::Element {
                    channel: Some(_),
                    ..
                }
            ),
            "{error}"
        );
        assert_says(error, &words);
        let violation = check_element(&element).unwrap_err();
        assert_says(violation.law(), &words);
        assert!(matches!(violation.error(), Some(Error::Element { .. })));
    }
}

#[test]
fn coefficients_that_are_negative_or_nan_are_caught_both_ways() {
    #[derive(Clone, Copy)]
    struct Constant([f64; 3]);
    impl ChannelElement for Constant {
        fn matrix(&self, channel: &ChannelGeometry, _: &Liquid) -> Result<Onsager> {
            let [conductance, squeeze, shear] = self.0;
            Ok(Onsager::from_coefficients(
                channel,
                conductance,
                squeeze,
                shear,
            ))
        }
    }
    for k in 0..3 {
        for (bad, words) in [
            (-1.0, "never negative"),
            (f64::NAN, "NaN"),
            (f64::INFINITY, "finite"),
        ] {
            let mut element = Constant([1.0; 3]);
            element.0[k] = bad;
            assert_says(ordinary_run().element(element).run().unwrap_err(), &[words]);
            assert_says(check_element(&element).unwrap_err(), &[words]);
        }
    }
}

#[test]
fn the_check_finds_faults_that_one_matrix_cannot_show() {
    static CALLS: AtomicU32 = AtomicU32::new(1);
    let calls = Altered(|e, _| {
        scale(
            e,
            (0, 0),
            (2, 2),
            CALLS.fetch_add(1, Ordering::Relaxed).into(),
        )
    });
    let lopsided = Altered(|e, c| scale(e, (0, 0), (2, 2), c.arms()[0][0].abs() / c.length()));
    for (element, words) in [
        (calls, "keep no state"),
        (lopsided, "treat both faces alike"),
        (Altered(|e, _| scale(e, (4, 4), (2, 2), 0.0)), "must resist"),
        (
            Altered(|_, c| assert!(c.is_bearing(), "a tip")),
            "panicked: a tip",
        ),
    ] {
        assert_says(check_element(&element).unwrap_err(), &[words]);
    }
}

#[test]
fn a_violation_gives_the_smallest_input_and_the_same_one_each_time() {
    let thin = Altered(|e, c| {
        if c.is_bearing() && c.half_width() < 1e-7 {
            scale(e, (0, 0), (2, 2), -1.0);
        }
    });
    let violation = check_element(&thin).unwrap_err();
    let simplest = [
        "half_width: 1e-8",
        "length: 1e-5",
        "radius: 0.0",
        "viscosity: 0.001",
    ];
    assert_says(violation.input(), &simplest);
    assert_eq!(
        format!("{:?}", check_element(&thin).unwrap_err()),
        violation.to_string()
    );
}

/// Upright strips. The third is `excess` grain sizes too wide.
struct Strips {
    count: usize,
    excess: f64,
}

impl Microstructure for Strips {
    fn tessellate(&self) -> Result<Tessellation> {
        let strip = |k: usize| {
            let excess = if k == 2 && self.count > 3 {
                self.excess
            } else {
                0.0
            };
            let (left, right) = (k as f64, k as f64 + 1.0 + excess);
            let corners = [[left, 0.0], [right, 0.0], [right, 1.0], [left, 1.0]];
            Polygon::new(corners.map(|corner| D * Point::from(corner)))
        };
        let domain = Domain::new(self.count as f64 * D, D);
        Tessellation::from_polygons(domain, (0..self.count).map(strip))
    }
}

#[test]
fn polygons_that_do_not_tile_are_caught_both_ways() {
    for (excess, words) in [
        (0.1, ["overlaps", "share their sides"]),
        (-0.1, ["gap", "add the missing polygon"]),
        (f64::NAN, ["polygon 2", "must be finite"]),
    ] {
        assert_says(
            Mush::builder(Strips { count: 9, excess })
                .build()
                .unwrap_err(),
            &words,
        );
        let violation = check_microstructure(|count, _| Strips { count, excess }).unwrap_err();
        assert_says(violation.law(), &words);
        assert_eq!(violation.input(), "grains = 4, seed = 0");
    }
    check_microstructure(|count, _| Strips { count, excess: 0.0 }).unwrap();
}

#[test]
fn a_microstructure_that_is_not_seeded_is_caught() {
    struct Unseeded(AtomicU32);
    impl Microstructure for Unseeded {
        fn tessellate(&self) -> Result<Tessellation> {
            let seed = self.0.fetch_add(1, Ordering::Relaxed);
            RandomGrains::new(5, D).with_seed(seed.into()).tessellate()
        }
    }
    let violation = check_microstructure(|_, _| Unseeded(0.into())).unwrap_err();
    assert_says(violation, &["store a seed"]);
}

#[test]
fn a_wrong_condition_is_caught_both_ways() {
    let foreign = boundary::force(GrainId::new(500), Vector::x(), 0.0);
    let undefined = boundary::ambient_pressure(boundary::Value::of_time(|t| (t - 1.0).ln()));
    let contrary = boundary::moving_wall(Wall::Left, 1e-6);
    let cases: [(Boundary, _); 3] = [
        (foreign, ["grain 500", "take ids from"]),
        (undefined, ["NaN", "finite"]),
        (contrary, ["left wall", "remove one"]),
    ];
    for (condition, words) in cases {
        assert_says(
            ordinary_run()
                .boundary(condition.clone())
                .run()
                .unwrap_err(),
            &words,
        );
        let violation = check_boundary(&corner().and(condition), mushes()).unwrap_err();
        assert_says(violation.law(), &words);
        assert_says(violation.input(), &["time = 0 s", "grains: 4,"]);
        assert!((violation.mush().unwrap().solid_fraction() - 0.85).abs() <= 1e-9);
    }
}

#[test]
fn a_condition_that_keeps_state_is_caught() {
    let latest = AtomicU32::new(0);
    let ratchet = from_fn(move |time, _, conditions| {
        let now = (100.0 * time) as u32;
        let peak = latest.fetch_max(now, Ordering::Relaxed).max(now);
        conditions.ambient_pressure(peak.into());
        Ok(())
    });
    assert_says(
        check_boundary(&ratchet, mushes()).unwrap_err(),
        &["keep no state"],
    );
}
