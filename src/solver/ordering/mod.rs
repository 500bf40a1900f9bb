//! An order of elimination that keeps the factors sparse, from one pattern to the next.

mod band;
mod dissection;
mod leaf;
mod piece;
mod separator;

use nalgebra_sparse::pattern::SparsityPattern;

use super::lists::{NONE, lower_entries};
use dissection::{Cell, dissect};
use piece::Piece;

/// Once this share of the unknowns has come, gone or moved, a new dissection pays for itself.
const MAX_DRIFT: f64 = 0.05;

/// A nested dissection that is repaired while the pattern changes little.
#[derive(Debug, Default)]
pub(super) struct Ordering {
    /// The keys in the order last given, each with its cell.
    sequence: Vec<(u32, Cell)>,
    /// The unknowns that came, went or moved since the dissection.
    drift: usize,
}

impl Ordering {
    /// The unknowns of a lower triangle in their order of elimination. Distinct `keys` tell which
    /// of them the last call had too.
    pub fn update(
        &mut self,
        lower: &SparsityPattern,
        positions: &[[f64; 3]],
        keys: &[u32],
    ) -> Vec<usize> {
        let order = self.repair(lower, keys).unwrap_or_else(|| {
            self.drift = 0;
            let mut order = vec![(0, Cell::ROOT); keys.len()];
            dissect(Piece::whole(lower), positions, Cell::ROOT, &mut order);
            order
        });
        let unknowns = order.iter().map(|&(unknown, _)| unknown as usize).collect();
        self.sequence = order;
        for (unknown, _) in &mut self.sequence {
            *unknown = keys[*unknown as usize];
        }
        unknowns
    }

    /// The last order, changed so that its separators separate again, unless too much has changed.
    fn repair(&mut self, lower: &SparsityPattern, keys: &[u32]) -> Option<Vec<(u32, Cell)>> {
        let n = keys.len();
        let limit = (MAX_DRIFT * n as f64) as usize;
        let mut by_key = vec![NONE; *keys.iter().max()? as usize + 1];
        for (&key, unknown) in keys.iter().zip(0..) {
            by_key[key as usize] = unknown;
        }
        let (mut order, mut known) = (Vec::with_capacity(n), vec![None; n]);
        for &(key, cell) in &self.sequence {
            if let Some(&unknown) = by_key.get(key as usize).filter(|&&u| u != NONE) {
                order.push(unknown);
                known[unknown as usize] = Some(cell);
            }
        }
        let kept = order.len();
        self.drift += (self.sequence.len() - kept) + (n - kept);
        if self.drift > limit {
            return None;
        }
        order.extend((0..n as u32).filter(|&unknown| known[unknown as usize].is_none()));
        let mut cells = settle(lower, &known, kept < n);
        self.drift += lift(lower, &mut cells);
        if self.drift > limit {
            return None;
        }
        let mut order: Vec<_> = order.iter().map(|&u| (u, cells[u as usize])).collect();
        order.sort_by_key(|(_, cell)| cell.postorder());
        Some(order)
    }
}

/// Puts each new unknown in the deepest cell of its neighbours.
fn settle(lower: &SparsityPattern, known: &[Option<Cell>], any_new: bool) -> Vec<Cell> {
    let mut cells: Vec<_> = known.iter().map(|c| c.unwrap_or(Cell::ROOT)).collect();
    if any_new {
        lower_entries(lower).for_each(|[i, j, _]| {
            for (new, other) in [(i as usize, j as usize), (j as usize, i as usize)] {
                if known[new].is_none()
                    && let Some(cell) = known[other]
                    && cell.depth() > cells[new].depth()
                {
                    cells[new] = cell;
                }
            }
        });
    }
    cells
}

/// Where an entry crosses a separator, moves one of its ends into that separator. Returns the
/// number of moves.
fn lift(lower: &SparsityPattern, cells: &mut [Cell]) -> usize {
    let crossed = |a: Cell, b: Cell| {
        let common = if a == b { a } else { a.common(b) };
        (common != a && common != b).then_some(common)
    };
    let (mut crossings, mut counts) = (Vec::new(), vec![0_u32; cells.len()]);
    lower_entries(lower).for_each(|[i, j, _]| {
        let (i, j) = (i as usize, j as usize);
        if crossed(cells[i], cells[j]).is_some() {
            crossings.push((i, j));
            counts[i] += 1;
            counts[j] += 1;
        }
    });
    let mut moves = 0;
    for (i, j) in crossings {
        if let Some(separator) = crossed(cells[i], cells[j]) {
            // A cluster that has just grown is the end with many crossings.
            cells[if counts[i] >= counts[j] { i } else { j }] = separator;
            moves += 1;
        }
    }
    moves
}

#[cfg(test)]
mod tests;
