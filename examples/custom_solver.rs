//! A linear solver of your own: the sparse LU of the crate `rsparse`.
//!
//! `cargo run --example custom_solver`

use anstream::println; // Unlike std's, it bears a closed pipe.
use mushnet::nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};
use mushnet::prelude::*;
use mushnet::solver::Hints;
use rsparse::data::{Nmrc, Sprs, Symb};

#[derive(Default)]
struct Rsparse {
    matrix: Sprs<f64>,
    analysis: Symb,
    factors: Option<Nmrc<f64>>,
}

impl Solver for Rsparse {
    fn analyze(&mut self, pattern: &SparsityPattern, hints: &Hints) -> Result<()> {
        let signed = |indices: &[usize]| indices.iter().map(|&k| k as isize).collect();
        self.matrix = Sprs::zeros(pattern.minor_dim(), pattern.major_dim(), pattern.nnz());
        self.matrix.p = signed(pattern.major_offsets());
        self.matrix.i = pattern.minor_indices().to_vec();
        // -1 asks rsparse for no ordering of its own: the hint keeps the factors sparse.
        self.analysis = rsparse::sqr(&self.matrix, -1, false);
        self.analysis.q = hints.ordering().map(signed);
        self.factors = None;
        Ok(())
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<()> {
        self.matrix.x.copy_from_slice(matrix.values());
        let factors = rsparse::lu(&self.matrix, &mut self.analysis, 1e-3);
        // `Error::custom` keeps rsparse's error as the source.
        self.factors = Some(factors.map_err(Error::custom)?);
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) -> Result<()> {
        let factors = self.factors.as_ref();
        let factors = factors.ok_or_else(|| Error::custom("call `factor` first"))?;
        let mut work = vec![0.0; rhs.len()];
        scatter(factors.pinv.as_deref(), rhs, &mut work);
        rsparse::lsolve(&factors.l, &mut work);
        rsparse::usolve(&factors.u, &mut work);
        scatter(self.analysis.q.as_deref(), &work, rhs);
        Ok(())
    }
}

/// Puts entry k of `from` in place `places[k]` of `to`.
fn scatter(places: Option<&[isize]>, from: &[f64], to: &mut [f64]) {
    for (k, &value) in from.iter().enumerate() {
        to[places.map_or(k, |places| places[k] as usize)] = value;
    }
}

fn main() -> Result<()> {
    let mush = Mush::builder(RandomGrains::new(200, 100e-6)).build()?;
    let sealed = StandardTest::tension(4e-3).with_feeding(Feeding::None);
    let pull = || Simulation::builder(mush.clone()).boundary(sealed);

    let ours = pull().solver(Rsparse::default()).until_strain(0.01).run()?;
    let built_in = pull().until_strain(0.01).run()?;

    let [found, expected] = [&ours, &built_in].map(|run| run.stress().expect("not locked"));
    println!("stress at 1 %: {found:.9} Pa with rsparse, {expected:.9} Pa with the default");
    println!("{:?}", ours.work());
    assert!((found - expected).abs() <= 1e-7 * expected);
    Ok(())
}

#[test]
fn agrees_with_the_default_solver() -> Result<()> {
    main()
}

#[test]
#[cfg(feature = "proptest")]
fn conforms() -> Result<(), mushnet::testing::Violation> {
    mushnet::testing::check_solver(Rsparse::default)
}

#[test]
#[cfg(feature = "proptest")]
fn conforms_in_three_dimensions() -> Result<(), mushnet::testing::Violation> {
    mushnet::three_d::testing::check_solver(Rsparse::default)
}

#[test]
fn agrees_with_the_default_solver_in_three_dimensions() -> Result<()> {
    use mushnet::three_d::prelude::{Feeding, Mush, RandomGrains, Simulation, StandardTest};

    let mush = Mush::builder(RandomGrains::new(20, 100e-6))
        .solid_fraction(0.9)
        .build()?;
    let sealed = StandardTest::tension(4e-3).with_feeding(Feeding::None);
    let pull = || {
        Simulation::builder(mush.clone())
            .boundary(sealed)
            .until_strain(0.005)
            .steps(4)
    };
    let found = pull()
        .solver(Rsparse::default())
        .run()?
        .stress()
        .expect("not locked");
    let expected = pull().run()?.stress().expect("not locked");
    assert!((found - expected).abs() <= 1e-7 * expected);
    Ok(())
}
