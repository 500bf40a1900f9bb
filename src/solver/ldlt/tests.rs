use nalgebra::{DMatrix, DVector};
use pulp::Scalar;

use super::*;

#[test]
fn a_processor_without_vector_instructions_solves_too() {
    let entry = |i: usize, j: usize| match i.abs_diff(j) {
        0 => [-30.0, 30.0][i % 2],
        1..12 => ((i + j) as f64).sin(),
        _ => 0.0,
    };
    let matrix = CscMatrix::from(&DMatrix::from_fn(90, 90, entry));
    let exact = DVector::from_fn(90, |i, _| (i as f64).cos());
    let mut x = &matrix * &exact;

    let mut solver = Ldlt::new();
    solver.analyze(matrix.pattern(), &Hints::new()).unwrap();
    let (tree, grain) = (solver.tree.as_ref().unwrap(), f64::INFINITY);
    let (values, workspace) = (matrix.values(), &solver.workspace);
    let job = Job {
        tree,
        values,
        workspace,
        grain,
    };
    let factor = solver.factor.quads_mut();
    assert!(Factorization { job, factor }.with_simd(Scalar));
    let sweep = Sweep {
        tree,
        factor,
        grain,
    };
    let (vectors, rhs) = (solver.vectors.quads_mut(), x.as_mut_slice());
    Substitution {
        sweep,
        vectors,
        rhs,
    }
    .with_simd(Scalar);
    assert!((x - exact).norm() <= 1e-13);
}
