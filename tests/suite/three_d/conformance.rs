//! Every built-in plug-in passes its check in space, and wrong ones fail it.

use std::sync::atomic::{AtomicU32, Ordering};

use mushnet::nalgebra::DMatrix;
use mushnet::solver::{DenseLu, Ldlt, SparseLu};
use mushnet::three_d::element::{EdgeGeometry, Lubrication, WallSlip};
use mushnet::three_d::microstructure::{GradedGrains, Lattice, LatticeGrains};
use mushnet::three_d::prelude::*;
use mushnet::three_d::testing::proptest::{prop_assert, proptest};
use mushnet::three_d::testing::*;

use super::common::pull;
use crate::boundary::samples::assert_says;
use crate::common::{SIZE, seeded};
use crate::conformance::solvers::faulty;

#[test]
fn built_in_microstructures_conform() -> Result<(), Violation> {
    check_microstructure(|n, seed| {
        RandomGrains::new(n, SIZE)
            .with_seed(seed)
            .with_periodic(seed % 2 == 0)
    })?;
    check_microstructure(|n, seed| GradedGrains::new(n, SIZE, 4.0).with_seed(seed))?;
    check_microstructure(|n, _| LatticeGrains::approximately(Lattice::BodyCentred, n, SIZE))
}

#[test]
fn built_in_elements_conform() -> Result<(), Violation> {
    check_element(&Lubrication::new())?;
    check_element(&WallSlip::new(1e-6).unwrap())
}

#[test]
fn built_in_solvers_conform() -> Result<(), Violation> {
    check_solver(Ldlt::new)?;
    check_solver(SparseLu::new)?;
    check_solver(DenseLu::new)
}

#[test]
fn standard_tests_conform() -> Result<(), Violation> {
    for periodic in [false, true] {
        let samples = || mushes().with_grains(2..=16).with_periodic(periodic);
        check_boundary(&pull(Feeding::None), samples())?;
        check_boundary(&StandardTest::shear(4e-3).with_pressure(1e5), samples())?;
        let triaxial = StandardTest::triaxial(-4e-3, 1e-3, 2e-3);
        check_boundary(&triaxial.with_feeding(Feeding::Resistance(1e13)), samples())?;
    }
    check_boundary(&StandardTest::creep(1.0), mushes())
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_film_never_gives_power(film in film_geometries(), liquid in liquids(), state in element_states()) {
        prop_assert!(Lubrication::new().matrix(&film, &liquid)?.dissipation(&state.of(&film)) >= 0.0);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_grains_of_a_strategy_fill_their_box(sample in tessellations()) {
        let volume: f64 = sample.grains().iter().map(|grain| grain.volume()).sum();
        prop_assert!((volume / sample.domain().volume() - 1.0).abs() <= 1e-9);
    }
}

/// The built-in matrix after a change, which is told the number of corners, and a factor on the
/// edges.
struct Altered(fn(&mut DMatrix<f64>, usize), f64);

impl FilmElement for Altered {
    fn matrix(&self, film: &FilmGeometry, liquid: &Liquid) -> Result<Onsager> {
        let mut entries = Lubrication::new().matrix(film, liquid)?.matrix();
        self.0(&mut entries, film.corner_count());
        entries.try_into()
    }

    fn edge_conductance(&self, edge: &EdgeGeometry, liquid: &Liquid) -> Result<f64> {
        Ok(self.1 * edge.conductance(liquid))
    }
}

fn scale_flow(entries: &mut DMatrix<f64>, n: usize, factor: f64) {
    entries.view_mut((0, 0), (n, n)).scale_mut(factor);
}

#[test]
fn an_element_that_breaks_a_law_is_caught() {
    static CALLS: AtomicU32 = AtomicU32::new(1);
    let counting =
        |e: &mut DMatrix<f64>, n| scale_flow(e, n, CALLS.fetch_add(1, Ordering::Relaxed).into());
    let by_first_corner = |e: &mut DMatrix<f64>, n| scale_flow(e, n, e[(0, 0)] / e[(1, 1)]);
    check_element(&Altered(|_, _| (), 1.0)).unwrap();
    for (element, words) in [
        (
            Altered(|e, n| scale_flow(e, n, -1.0), 1.0),
            "never negative",
        ),
        (Altered(|e, n| e[(n, n)] *= -1.0, 1.0), "never negative"),
        (Altered(|e, _| e[(0, 0)] *= 1.001, 1.0), "uniform pressure"),
        (Altered(|e, _| e.transpose_mut(), 1.0), "leaks"),
        (Altered(|e, n| e[(n + 2, n + 2)] = 0.0, 1.0), "must resist"),
        (
            Altered(|e, n| e[(n + 1, n + 1)] *= 2.0, 1.0),
            "both tangents",
        ),
        (Altered(by_first_corner, 1.0), "all corners"),
        (Altered(counting, 1.0), "keep no state"),
        (
            Altered(|_, n| assert!(n < 9, "too many"), 1.0),
            "panicked: too many",
        ),
        (Altered(|_, _| (), -1.0), "edge is -"),
        (Altered(|_, _| (), f64::NAN), "edge is NaN"),
    ] {
        assert_says(check_element(&element).unwrap_err().law(), &[words]);
    }
    let violation = check_element(&Altered(|e, n| scale_flow(e, n, -1.0), 1.0)).unwrap_err();
    assert_says(
        violation.input(),
        &["bearing film with 3 corners", "width: 1e-6"],
    );
}

#[test]
fn a_microstructure_that_is_not_seeded_is_caught() {
    struct Unseeded(AtomicU32);
    impl Microstructure for Unseeded {
        fn tessellate(&self) -> Result<Tessellation> {
            let seed = self.0.fetch_add(1, Ordering::Relaxed);
            RandomGrains::new(5, SIZE)
                .with_seed(seed.into())
                .tessellate()
        }
    }
    let violation = check_microstructure(|_, _| Unseeded(0.into())).unwrap_err();
    assert_says(violation, &["store a seed"]);
}

#[test]
fn a_wrong_condition_is_caught_with_its_smallest_sample() {
    let contrary = pull(Feeding::Ideal).and(boundary::moving_wall(Wall::Back, 1e-6));
    let violation = check_boundary(&contrary, mushes()).unwrap_err();
    assert_says(violation.law(), &["back wall", "remove one"]);
    assert_eq!(violation.mush_3d().unwrap().displacements().len(), 4);
    assert!(violation.mush().is_none());
}

#[test]
fn a_wrong_solver_is_caught() {
    let halved = check_solver(|| faulty(|k, x| if k % 2 == 0 { x } else { 0.0 }, false));
    assert_says(halved.unwrap_err().law(), &["must solve the matrix"]);
    let lazy = check_solver(|| faulty(|_, x| x, true));
    assert_says(lazy.unwrap_err().law(), &["replace the earlier factors"]);
}
