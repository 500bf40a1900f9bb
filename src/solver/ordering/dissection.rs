//! Nested dissection: both sides of a separator first, each in the same way, then the separator.

use super::leaf;
use super::separator::find_separator;
use super::subgraph::Subgraph;

/// The two sides of a subgraph with more vertices go to separate threads.
const PARALLEL_SIZE: usize = 4_000;

/// A node of the dissection tree: a separator or a leaf. The bits spell its path from the root: a
/// leading one, then 0 for each step left and 1 for each step right.
///
/// A side has at most 70 % of its subgraph, so the path of any 2³¹ unknowns fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TreeNode(u64);

impl TreeNode {
    pub const ROOT: Self = Self(1);

    fn child(self, turn: u64) -> Self {
        Self(2 * self.0 + turn)
    }

    pub fn depth(self) -> u32 {
        self.0.ilog2()
    }

    /// The deepest node whose subtree holds both. It may be one of the two.
    pub fn common_ancestor(self, other: Self) -> Self {
        let depth = self.depth().min(other.depth());
        let [a, b] = [self, other].map(|node| node.0 >> (node.depth() - depth));
        Self(a >> (u64::BITS - (a ^ b).leading_zeros()))
    }

    /// A key that sorts nodes into their order of elimination: left, right, then the parent.
    pub fn postorder_key(self) -> (u64, u32) {
        let spare = self.0.leading_zeros();
        (self.0 << spare | ((1 << spare) - 1), spare)
    }
}

/// Fills `order` with the unknowns of `graph`, each with its node in the subtree under `node`.
pub(super) fn dissect(
    graph: Subgraph,
    positions: &[[f64; 3]],
    node: TreeNode,
    order: &mut [(u32, TreeNode)],
) {
    let place = |order: &mut [(u32, TreeNode)], unknowns: Vec<u32>| {
        for (slot, unknown) in order.iter_mut().zip(unknowns) {
            *slot = (unknown, node);
        }
    };
    if graph.len() <= leaf::MAX_SIZE {
        return place(order, leaf::order(&graph));
    }
    let parallel = graph.len() > PARALLEL_SIZE;
    let sides = find_separator(&graph, positions);
    let (left, right, separator) = graph.split(&sides);
    let (first, rest) = order.split_at_mut(left.len());
    let (second, last) = rest.split_at_mut(right.len());
    place(last, separator);
    let left = || dissect(left, positions, node.child(0), first);
    let right = || dissect(right, positions, node.child(1), second);
    if parallel {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
}
