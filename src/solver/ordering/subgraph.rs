//! A part of the matrix's graph, numbered on its own.

use nalgebra_sparse::pattern::SparsityPattern;

use crate::solver::lists::{Lists, lower_entries};

/// Added to the number of an unknown outside the subgraph, to tell it from the vertices inside.
pub(super) const OUTSIDE: u32 = 1 << 31;

/// Where a vertex lies relative to a separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
    Separator,
}

pub(super) struct Subgraph {
    /// The matrix's unknown for each vertex.
    pub unknowns: Vec<u32>,
    /// The neighbours of each vertex. One in an enclosing separator is given as its unknown plus
    /// [`OUTSIDE`].
    pub neighbours: Lists<u32>,
}

impl Subgraph {
    /// The graph of a symmetric matrix, from its lower triangle.
    pub fn whole(lower: &SparsityPattern) -> Self {
        let n = lower.major_dim();
        let edges = lower_entries(lower).filter(|[row, column, _]| row != column);
        let downward = edges.clone().map(|[i, j, _]| (i, j));
        let upward = edges.map(|[i, j, _]| (j, i));
        Self {
            unknowns: (0..n as u32).collect(),
            neighbours: Lists::grouped(n, downward.chain(upward)),
        }
    }

    pub fn len(&self) -> usize {
        self.unknowns.len()
    }

    /// The left subgraph, the right subgraph and the separator's unknowns.
    pub fn split(self, sides: &[Side]) -> (Self, Self, Vec<u32>) {
        let mut unknowns = [const { Vec::new() }; 3];
        let mut edges = [0; 3];
        let mut names = Vec::with_capacity(self.len());
        for (vertex, (&unknown, &side)) in self.unknowns.iter().zip(sides).enumerate() {
            names.push(match side {
                Side::Separator => OUTSIDE + unknown,
                _ => unknowns[side as usize].len() as u32,
            });
            unknowns[side as usize].push(unknown);
            edges[side as usize] += self.neighbours[vertex].len();
        }
        let mut lists = [0, 1].map(|side| Lists::with_capacity(unknowns[side].len(), edges[side]));
        let rename = |&old: &u32| names.get(old as usize).copied().unwrap_or(old);
        for (vertex, &side) in sides.iter().enumerate() {
            if let Some(lists) = lists.get_mut(side as usize) {
                lists.push(self.neighbours[vertex].iter().map(rename));
            }
        }
        let graph = |unknowns, neighbours| Self {
            unknowns,
            neighbours,
        };
        let ([left, right, separator], [of_left, of_right]) = (unknowns, lists);
        (graph(left, of_left), graph(right, of_right), separator)
    }
}
