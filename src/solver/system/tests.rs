use approx::assert_relative_eq;

use super::*;
use crate::solver::{DenseLu, Ldlt, SparseLu};

#[test]
fn a_zero_diagonal_and_thirty_decades_are_solved() {
    let solvers: [Box<dyn Solver>; 3] = [
        Box::new(Ldlt::new()),
        Box::new(SparseLu::new()),
        Box::new(DenseLu::new()),
    ];
    for solver in solvers {
        let (starts, rows) = (vec![0, 2, 4, 5], vec![0, 2, 1, 2, 2]);
        let lower = SparsityPattern::try_from_offsets_and_indices(3, 3, starts, rows).unwrap();
        let unknowns = Unknowns {
            negative: &[true, true, false],
            positions: &[[0.0; 3]; 3],
            keys: &[0, 1, 2],
        };
        let mut system = LinearSystem::new(solver);
        system.analyze(lower, unknowns).unwrap();
        system.factor(&[0.0, 1e-4, -1e-19, 1e-4, 1e11]).unwrap();
        let mut x = [0.0; 3];
        system.solve(&[3e-19, 1e-19, 6e-4], &mut x, 1e-14).unwrap();
        assert_relative_eq!(x[0], 1.0, max_relative = 1e-12);
        assert_relative_eq!(x[1], 2.0, max_relative = 1e-12);
    }
}
