//! A bound on the size of the LU factors. faer computes one, but does not expose it.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::perm::PermRef;
use faer::sparse::linalg::qr;
use nalgebra_sparse::pattern::SparsityPattern;

use super::faer_pattern;

/// A bound on the entries of L and U for this order of the columns, whichever rows are the pivots.
///
/// U fits in the R of a QR factorisation, and L in its Householder vectors.
pub(super) fn entries(pattern: &SparsityPattern, order: PermRef<'_, usize>) -> u64 {
    let n = pattern.major_dim();
    let mut scratch = MemBuffer::new(StackReq::any_of(&[
        qr::col_etree_scratch::<usize>(n, n),
        qr::postorder_scratch::<usize>(n),
        qr::column_counts_aat_scratch::<usize>(n, n),
    ]));
    let stack = MemStack::new(&mut scratch);
    let [mut parents, mut postorder, mut widths, mut firsts] = [(); 4].map(|()| vec![0; n]);
    let tree = qr::col_etree(faer_pattern(pattern), Some(order), &mut parents, stack);
    qr::postorder(&mut postorder, tree, stack);
    let rows = pattern.transpose();
    let (rows, order) = (faer_pattern(&rows), Some(order));
    qr::column_counts_ata(
        &mut widths,
        &mut firsts,
        rows,
        order,
        tree,
        &postorder,
        stack,
    );

    // A row joins at its first column. All but the pivot pass on to that column's parent.
    let mut heights = vec![0_usize; n];
    for &first in firsts.iter().filter(|&&first| first < n) {
        heights[first] += 1;
    }
    for (column, &parent) in parents.iter().enumerate() {
        if parent < n {
            heights[parent] += heights[column].saturating_sub(1);
        }
    }
    widths
        .iter()
        .chain(&heights)
        .map(|&count| count as u64)
        .sum()
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use nalgebra_sparse::CscMatrix;

    use super::*;

    fn entries_of(has: impl Fn(usize, usize) -> bool) -> u64 {
        let matrix = DMatrix::from_fn(9, 9, |row, column| f64::from(has(row, column)));
        let order: Vec<usize> = (0..9).collect();
        let order = PermRef::new_checked(&order, &order, 9);
        entries(CscMatrix::from(&matrix).pattern(), order)
    }

    /// Both factors count their diagonal.
    #[test]
    fn the_bound_is_that_of_the_worst_pivots() {
        assert_eq!(entries_of(|row, column| row == column), 9 + 9);
        assert_eq!(entries_of(|_, _| true), 45 + 45);
        // Row exchanges give the U of a tridiagonal matrix a second band.
        let tridiagonal = entries_of(|row, column| row.abs_diff(column) <= 1);
        assert_eq!(tridiagonal, (9 + 8) + (9 + 8 + 7));
    }
}
