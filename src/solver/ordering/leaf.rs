//! The order inside a small subgraph, by approximate minimum fill.

use super::subgraph::{OUTSIDE, Subgraph};

/// The low bits of a score hold the vertex and the others its fill, so one minimum finds both.
const VERTEX_BITS: u32 = MAX_SIZE.ilog2();

/// Subgraphs of up to this many vertices are not cut further.
pub(super) const MAX_SIZE: usize = 256;

/// The unknowns of `graph` in their order of elimination.
pub(super) fn order(graph: &Subgraph) -> Vec<u32> {
    // Dispatch lets the loops use the processor's bit count and vector minimum.
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || eliminate(graph),
    )
}

/// Eliminates on an adjacency matrix of bits, with one row for each vertex. The separators around
/// the subgraph have columns too, since fill towards them costs as much.
#[inline(always)]
fn eliminate(graph: &Subgraph) -> Vec<u32> {
    let n = graph.len();
    let all = graph.neighbours.items().iter().copied();
    let mut outside: Vec<u32> = all.filter(|&other| other >= OUTSIDE).collect();
    outside.sort_unstable();
    outside.dedup();
    let words = (n + outside.len()).div_ceil(64);
    let mut table = vec![0_u64; n * words];
    let mut scores = Vec::with_capacity(n);
    for vertex in 0..n {
        let neighbours = &graph.neighbours[vertex];
        for &other in neighbours.iter().chain([&(vertex as u32)]) {
            let bit = match other {
                ..OUTSIDE => other as usize,
                _ => n + outside.partition_point(|&earlier| earlier < other),
            };
            table[vertex * words + bit / 64] |= 1 << (bit % 64);
        }
        scores.push(score(vertex, neighbours.len() as u32 + 1, 1));
    }

    let mut clique = vec![0; words];
    let mut order = Vec::with_capacity(n);
    for _ in 0..n {
        let best = scores.iter().fold(u32::MAX, |best, &score| best.min(score));
        let pivot = (best % (1 << VERTEX_BITS)) as usize;
        scores[pivot] = u32::MAX;
        order.push(graph.unknowns[pivot]);
        let (word, bit) = (pivot / 64, 1 << (pivot % 64));
        clique.copy_from_slice(&table[pivot * words..][..words]);
        let size = clique.iter().map(|bits| bits.count_ones()).sum::<u32>() - 1;
        for (index, mut members) in clique[..n.div_ceil(64)].iter().copied().enumerate() {
            while members != 0 {
                let vertex = 64 * index + members.trailing_zeros() as usize;
                members &= members - 1;
                if vertex >= n || vertex == pivot {
                    continue;
                }
                let row = &mut table[vertex * words..][..words];
                let mut neighbourhood = 0;
                for (bits, new) in row.iter_mut().zip(&clique) {
                    *bits |= new;
                    neighbourhood += bits.count_ones();
                }
                row[word] &= !bit;
                scores[vertex] = score(vertex, neighbourhood - 1, size);
            }
        }
    }
    order
}

/// Estimates twice the fill that eliminating `vertex` makes: the pairs of its neighbours, less
/// those in a known clique. The sizes `neighbourhood` and `clique` both count the vertex itself.
#[inline(always)]
fn score(vertex: usize, neighbourhood: u32, clique: u32) -> u32 {
    let pairs = |count: u32| u64::from(count - 1) * u64::from(count.saturating_sub(2));
    let fill = pairs(neighbourhood) - pairs(clique);
    let fill = fill.min(u64::from(u32::MAX >> VERTEX_BITS) - 1) as u32;
    fill << VERTEX_BITS | vertex as u32
}
