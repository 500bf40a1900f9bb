//! Grains, channels or edges as cells in space, with named fields.

/// Values are computed as they are written, so that no array is held in memory.
type Stream<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

pub(crate) enum Shape {
    Line,
    Polygon,
    Polyhedron(Polyhedra),
}

/// What polyhedra need beside their points. Both lists go by cell.
pub(crate) struct Polyhedra {
    /// The index of its grain.
    pub order: Vec<usize>,
    /// Face after face: the number of corners, and then their places among the cell's points.
    pub faces: Vec<Vec<u32>>,
}

/// Cells that share no points: each takes the next of `points`.
pub(crate) struct Cells<'a> {
    pub shape: Shape,
    /// The number of points in each cell.
    pub sizes: Vec<usize>,
    /// In m.
    pub points: Stream<'a, [f64; 3]>,
    pub point_fields: Vec<Field<'a>>,
    pub cell_fields: Vec<Field<'a>>,
}

impl Cells<'_> {
    /// The index of the grain, channel or edge that each cell shows.
    pub fn indices(&self) -> Vec<usize> {
        match &self.shape {
            Shape::Polyhedron(polyhedra) => polyhedra.order.clone(),
            Shape::Line | Shape::Polygon => (0..self.sizes.len()).collect(),
        }
    }
}

/// A name, and one value per point or per cell.
pub(crate) struct Field<'a>(pub &'static str, pub Values<'a>);

pub(crate) enum Values<'a> {
    Reals(Stream<'a, f64>),
    Integers(Stream<'a, i32>),
    Bytes(Stream<'a, u8>),
    Vectors(Stream<'a, [f64; 3]>),
}

impl<'a> Field<'a> {
    pub fn reals(name: &'static str, values: impl Iterator<Item = f64> + 'a) -> Self {
        Self(name, Values::Reals(Box::new(values)))
    }

    pub fn integers(name: &'static str, values: impl Iterator<Item = i32> + 'a) -> Self {
        Self(name, Values::Integers(Box::new(values)))
    }

    pub fn bytes(name: &'static str, values: impl Iterator<Item = u8> + 'a) -> Self {
        Self(name, Values::Bytes(Box::new(values)))
    }

    pub fn vectors(name: &'static str, values: impl Iterator<Item = [f64; 3]> + 'a) -> Self {
        Self(name, Values::Vectors(Box::new(values)))
    }
}
