//! Wrong solvers, in an ordinary run and in the check.

use mushnet::nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};
use mushnet::prelude::*;
use mushnet::simulation::SimulationBuilder;
use mushnet::solver::{DenseLu, Hints};
use mushnet::testing::check_solver;

use super::ordinary_run;
use crate::boundary::samples::assert_says;

/// A dense solver whose answers are spoilt, and which may factor only once per pattern.
pub struct Faulty {
    inner: DenseLu,
    spoil: fn(usize, f64) -> f64,
    lazy: bool,
    factored: bool,
}

pub fn faulty(spoil: fn(usize, f64) -> f64, lazy: bool) -> Faulty {
    Faulty {
        inner: DenseLu::new(),
        spoil,
        lazy,
        factored: false,
    }
}

impl Solver for Faulty {
    fn analyze(&mut self, pattern: &SparsityPattern, hints: &Hints) -> Result<()> {
        self.factored = false;
        self.inner.analyze(pattern, hints)
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        let skip = std::mem::replace(&mut self.factored, true) && self.lazy;
        if skip {
            Ok(())
        } else {
            self.inner.factor(matrix)
        }
    }

    fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
        self.inner.solve(rhs)?;
        for (k, value) in rhs.iter_mut().enumerate() {
            *value = (self.spoil)(k, *value);
        }
        Ok(())
    }
}

#[test]
fn a_solver_that_refinement_cannot_mend_is_caught_both_ways() {
    let spoilers: [fn(usize, f64) -> f64; 3] = [
        |_, _| 0.0,
        |k, x| if k % 2 == 0 { x } else { 0.0 },
        |_, _| f64::NAN,
    ];
    for spoil in spoilers {
        let error = ordinary_run()
            .solver(faulty(spoil, false))
            .run()
            .unwrap_err();
        assert!(matches!(error, Error::Solver(_)), "{error}");
        assert_says(error, &["if the solver is your own"]);
        let violation = check_solver(|| faulty(spoil, false)).unwrap_err();
        assert_says(
            violation,
            &["must solve the matrix", "if the solver is your own"],
        );
    }
    let stale = check_solver(|| faulty(|_, x| x, true)).unwrap_err();
    assert_says(stale, &["`factor` must replace"]);
}

#[test]
fn a_solver_of_single_precision_is_mended() {
    let rounded = || faulty(|k, x| x * (1.0 + 1e-7 * (k as f64).sin()), false);
    let stress = |run: SimulationBuilder| run.build().unwrap().stress().unwrap();
    crate::boundary::samples::assert_close(
        stress(ordinary_run().solver(rounded())),
        stress(ordinary_run()),
    );
    check_solver(rounded).unwrap();
}
