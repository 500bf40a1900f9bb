//! Grains or channels as cells in space, with named fields.

/// Values are computed as they are written, so that no array is held in memory.
type Stream<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// The shapes of cells, by VTK's numbers.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Line = 3,
    Polygon = 7,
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
