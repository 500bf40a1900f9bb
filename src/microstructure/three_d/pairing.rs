//! Finds the twin of each face, and the face beyond each side.

use rayon::prelude::*;

use super::outline::Measures;
use super::surfaces::{Flaw, FlawKind, Node, Surfaces};
use crate::microstructure::NONE;

impl Surfaces {
    /// The twin of each facet, or `NONE` on a wall. Turns the outlines so that corner k of a facet
    /// is corner n − 1 − k of its twin.
    pub fn pair_faces(&mut self) -> Result<Vec<u32>, Flaw> {
        // Twins have the same vertices, so the same key.
        let inner = self
            .facets
            .iter()
            .zip(0..)
            .filter(|(facet, _)| facet.wall.is_none());
        let key = |(facet, index)| {
            let vertices = self.outline(facet).iter().map(|node| node.vertex);
            let sum = vertices.clone().fold(0, u32::wrapping_add);
            ([vertices.min().unwrap_or(0), sum], index)
        };
        let mut keyed: Vec<([u32; 2], u32)> = inner.map(key).collect();
        keyed.par_sort_unstable();
        let mut twins = vec![NONE; self.facets.len()];
        let (mut turned, mut lonely) = (Vec::new(), None::<(bool, u32)>);
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            for &(_, own) in group {
                if twins[own as usize] != NONE {
                    continue;
                }
                let outline = |facet: u32| self.outline(&self.facets[facet as usize]);
                let others = group.iter().map(|it| it.1).filter(|&other| other != own);
                turned.clear();
                turned.extend(outline(own).iter().rev());
                let found = (others
                    .clone()
                    .filter(|&other| twins[other as usize] == NONE))
                .find_map(|other| Some((other, rotation(&turned, outline(other))?)));
                if let Some((other, steps)) = found {
                    (twins[own as usize], twins[other as usize]) = (other, own);
                    self.nodes[self.facets[other as usize].range()].rotate_left(steps);
                } else {
                    let is_single = others
                        .clone()
                        .all(|it| rotation(outline(own), outline(it)).is_none());
                    lonely = Some(lonely.map_or((is_single, own), |it| it.min((is_single, own))));
                }
            }
        }
        let Some((is_single, facet)) = lonely else {
            return Ok(twins);
        };
        let (facet, mut points) = (&self.facets[facet as usize], Vec::new());
        self.trace(facet, &mut points);
        let kind = if is_single {
            FlawKind::Unshared
        } else {
            FlawKind::Overlap
        };
        Err(self.flaw(
            kind,
            facet.cell as usize,
            Measures::of(&points, None).centroid,
        ))
    }

    /// For each node, the face on the other hand of the side that leaves it, among its cell's.
    pub fn faces_beyond(&self) -> Result<Vec<u32>, Flaw> {
        let (mut beyond, mut sides) = (vec![NONE; self.nodes.len()], Vec::new());
        for facets in self.facets.chunk_by(|a, b| a.cell == b.cell) {
            self.sorted_sides(facets, &mut sides);
            for hands in sides.chunk_by(|a, b| a.0 == b.0) {
                let running = |end: usize| {
                    (hands.iter())
                        .filter(move |(ends, _, start)| self.nodes[*start as usize] == ends[end])
                };
                if 2 * running(0).count() != hands.len() {
                    let near = self.position(hands[0].0[0]);
                    return Err(self.flaw(FlawKind::Open, facets[0].cell as usize, near));
                }
                for (there, back) in running(0).zip(running(1)) {
                    (beyond[there.2 as usize], beyond[back.2 as usize]) = (back.1, there.1);
                }
            }
        }
        Ok(beyond)
    }
}

/// The place in `other` from which it repeats `outline`, or an image of it.
fn rotation(outline: &[Node], other: &[Node]) -> Option<usize> {
    let repeats = |&steps: &usize| {
        let periods = outline[0].periods_from(other[steps]);
        let turned = other[steps..].iter().chain(&other[..steps]);
        turned
            .map(|node| node.moved(periods))
            .eq(outline.iter().copied())
    };
    (0..other.len()).find(repeats)
}
