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
    let (tree, serial_work) = (solver.tree.as_ref().unwrap(), f64::INFINITY);
    let (values, workspace) = (matrix.values(), &solver.workspace);
    let inputs = FactorInputs {
        tree,
        values,
        workspace,
        serial_work,
    };
    let factor = solver.factor.quads_mut();
    assert!(Factorization { inputs, factor }.with_simd(Scalar));
    let inputs = SolveInputs {
        tree,
        factor,
        serial_work,
    };
    let (vectors, rhs) = (solver.vectors.quads_mut(), x.as_mut_slice());
    Substitution {
        inputs,
        vectors,
        rhs,
    }
    .with_simd(Scalar);
    assert!((x - exact).norm() <= 1e-13);
}
