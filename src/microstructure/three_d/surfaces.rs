//! The surfaces of cells, before their faces are paired.
//!
//! Nuclei and polyhedra both lead here. The vertices are then welded (`weld`), faces that have
//! become too thin are closed (`mend`), twins are found (`pairing`), and all is numbered
//! (`numbering`).

use std::ops::Range;

use super::{Domain, Wall};
use crate::Result;
use crate::error::GeometryError;
use crate::memory::grains::TESSELLATING;
use crate::space::three_d::{Point, Vector};

/// The most corners of all faces together. Half the range of an index is left for mending.
const MAX_CORNERS: usize = (u32::MAX / 2) as usize;
/// The faces of a random Voronoi cell have so many corners together.
const CORNERS_PER_GRAIN: usize = 81;

/// A vertex, moved by so many periods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    pub vertex: u32,
    pub shift: [i8; 3],
}

impl Node {
    pub fn moved(self, periods: [i8; 3]) -> Self {
        let shift = [0, 1, 2].map(|k| self.shift[k].wrapping_add(periods[k]));
        Self { shift, ..self }
    }

    /// The periods by which this node is moved further than `other`.
    pub fn periods_from(self, other: Self) -> [i8; 3] {
        [0, 1, 2].map(|k| self.shift[k].wrapping_sub(other.shift[k]))
    }
}

/// Names a side, whichever way it runs and whichever image it is: its two vertices, and the
/// periods between them.
pub(super) type SideKey = (u32, u32, [i8; 3]);

/// The name of a side, and whether the name starts at `from`.
pub(super) fn side_key(from: Node, to: Node) -> (SideKey, bool) {
    let (first, last) = (from.min(to), from.max(to));
    (
        (first.vertex, last.vertex, last.periods_from(first)),
        from < to,
    )
}

/// Each item of a closed outline, with the next.
pub(super) fn sides<T: Copy>(outline: &[T]) -> impl Iterator<Item = (T, T)> + Clone {
    let ends = outline.iter().skip(1).chain(outline.first());
    outline.iter().copied().zip(ends.copied())
}

/// One face of one cell.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub nodes: [u32; 2],
    pub cell: u32,
    pub wall: Option<Wall>,
    /// For a bisector, the way from the nucleus to its plane, in m. A tiny face's own vertices
    /// would give a poor normal.
    pub foot: Option<Vector>,
}

impl Facet {
    pub fn range(&self) -> Range<usize> {
        self.nodes[0] as usize..self.nodes[1] as usize
    }

    /// The outward unit normal, if it is known without the vertices.
    pub fn normal(&self) -> Option<Vector> {
        self.foot.map(|foot| foot.normalize())
    }
}

/// Why surfaces do not make a tessellation.
#[derive(Debug)]
pub(super) struct Flaw {
    pub kind: FlawKind,
    pub cell: usize,
    /// In the user's coordinates.
    pub near: Point,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum FlawKind {
    NoVolume,
    Open,
    Folded,
    NotStarShaped,
    Overlap,
    Unshared,
    /// Another invariant is broken.
    Other(&'static str),
}

pub(super) struct Surfaces {
    pub domain: Domain,
    /// Vertices within this distance have been merged, in m.
    pub tolerance: f64,
    /// Relative to the origin of the box.
    pub vertices: Vec<Point>,
    pub nodes: Vec<Node>,
    /// By rising cell.
    pub facets: Vec<Facet>,
    /// The number of finished cells.
    pub cells: u32,
}

impl Surfaces {
    pub fn new(domain: Domain) -> Self {
        Self {
            domain,
            tolerance: 0.0,
            vertices: Vec::new(),
            nodes: Vec::new(),
            facets: Vec::new(),
            cells: 0,
        }
    }

    /// Adds a face to the cell that is being built.
    pub fn push_face(
        &mut self,
        vertices: impl Iterator<Item = u32>,
        wall: Option<Wall>,
        foot: Option<Vector>,
    ) {
        let (start, shift) = (self.nodes.len() as u32, [0; 3]);
        (self.nodes).extend(vertices.map(|vertex| Node { vertex, shift }));
        self.facets.push(Facet {
            nodes: [start, self.nodes.len() as u32],
            cell: self.cells,
            wall,
            foot,
        });
    }

    /// Adds the cells of `other`.
    pub fn append(&mut self, other: Self) -> Result<()> {
        let corners = self.nodes.len() + other.nodes.len();
        // Nuclei on two skew lines have faces by the square of their number.
        if corners > self.nodes.capacity() && corners > 2 * CORNERS_PER_GRAIN * self.cells as usize
        {
            TESSELLATING
                .in_dimensions(3)
                .require(corners / CORNERS_PER_GRAIN)?;
        }
        require_corners(corners)?;
        let (vertices, nodes) = (self.vertices.len() as u32, self.nodes.len() as u32);
        self.vertices.extend(other.vertices);
        self.nodes.extend(other.nodes.iter().map(|&node| Node {
            vertex: node.vertex + vertices,
            ..node
        }));
        self.facets.extend(other.facets.iter().map(|&facet| Facet {
            nodes: facet.nodes.map(|node| node + nodes),
            cell: facet.cell + self.cells,
            ..facet
        }));
        self.cells += other.cells;
        Ok(())
    }

    pub fn outline(&self, facet: &Facet) -> &[Node] {
        &self.nodes[facet.range()]
    }

    #[inline]
    pub fn position(&self, node: Node) -> Point {
        self.vertices[node.vertex as usize] + self.domain.lattice(node.shift)
    }

    /// Fills `points` with the corners of a face.
    pub fn trace(&self, facet: &Facet, points: &mut Vec<Point>) {
        points.clear();
        points.extend(self.outline(facet).iter().map(|&node| self.position(node)));
    }

    /// Cell c has the facets `offsets[c]..offsets[c + 1]`.
    pub fn offsets(&self) -> Vec<u32> {
        let start = |cell| self.facets.partition_point(|facet| facet.cell < cell) as u32;
        (0..=self.cells).map(start).collect()
    }

    /// Each side of the faces of one cell: its lesser and its greater end, its face among those,
    /// and its start among all nodes. They are sorted, so the two hands of a side are adjacent.
    pub fn sorted_sides(&self, facets: &[Facet], all: &mut Vec<([Node; 2], u32, u32)>) {
        all.clear();
        for (facet, face) in facets.iter().zip(0..) {
            let starts = sides(self.outline(facet)).zip(facet.nodes[0]..);
            all.extend(starts.map(|((a, b), start)| ([a.min(b), a.max(b)], face, start)));
        }
        all.sort_unstable_by_key(|&([a, b], _, start)| (a, b, start));
    }

    /// A flaw near a point that is relative to the origin.
    pub fn flaw(&self, kind: FlawKind, cell: usize, near: Point) -> Flaw {
        let near = near + self.domain.origin().coords;
        Flaw { kind, cell, near }
    }
}

pub(super) fn require_corners(count: usize) -> Result<()> {
    if count > MAX_CORNERS {
        return Err(GeometryError::TooManyCorners { limit: MAX_CORNERS }.into());
    }
    Ok(())
}
