//! Nested dissection: both sides of a separator first, each in the same way, then the separator.

use super::leaf;
use super::piece::Piece;
use super::separator::separate;

/// The two sides of a piece with more vertices go to separate threads.
const PARALLEL_SIZE: usize = 4_000;

/// A separator or a leaf, named by its path from the root: a one, then a bit for each turn.
///
/// A side has at most 70 % of its piece, so the path of any 2³¹ unknowns fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell(u64);

impl Cell {
    pub const ROOT: Self = Self(1);

    fn child(self, turn: u64) -> Self {
        Self(2 * self.0 + turn)
    }

    pub fn depth(self) -> u32 {
        self.0.ilog2()
    }

    /// The deepest cell that both lie under, or are.
    pub fn common(self, other: Self) -> Self {
        let depth = self.depth().min(other.depth());
        let [a, b] = [self, other].map(|cell| cell.0 >> (cell.depth() - depth));
        Self(a >> (u64::BITS - (a ^ b).leading_zeros()))
    }

    /// Sorts cells into their order of elimination.
    pub fn postorder(self) -> (u64, u32) {
        let spare = self.0.leading_zeros();
        (self.0 << spare | ((1 << spare) - 1), spare)
    }
}

/// Fills `order` with the unknowns of `piece`, which lies at `cell`, and the cell of each.
pub(super) fn dissect(piece: Piece, positions: &[[f64; 3]], cell: Cell, order: &mut [(u32, Cell)]) {
    let place = |order: &mut [(u32, Cell)], unknowns: Vec<u32>| {
        for (slot, unknown) in order.iter_mut().zip(unknowns) {
            *slot = (unknown, cell);
        }
    };
    if piece.len() <= leaf::MAX_SIZE {
        return place(order, leaf::order(&piece));
    }
    let parallel = piece.len() > PARALLEL_SIZE;
    let sides = separate(&piece, positions);
    let (left, right, separator) = piece.split(&sides);
    let (first, rest) = order.split_at_mut(left.len());
    let (second, last) = rest.split_at_mut(right.len());
    place(last, separator);
    let left = || dissect(left, positions, cell.child(0), first);
    let right = || dissect(right, positions, cell.child(1), second);
    if parallel {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
}
