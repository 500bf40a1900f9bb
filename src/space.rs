//! Points and vectors of the plane.

/// A position in the plane, in m.
pub type Point = nalgebra::Point2<f64>;

/// A vector of the plane: a displacement, a velocity or a force.
pub type Vector = nalgebra::Vector2<f64>;

/// A quarter turn anticlockwise: (x, y) → (−y, x).
#[inline]
pub(crate) fn perp(vector: Vector) -> Vector {
    Vector::new(-vector.y, vector.x)
}
