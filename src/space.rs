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

/// `array::map` for a pair. The standard one is often not inlined, which costs a hot loop dearly.
pub(crate) trait Both<T> {
    fn both<U>(self, f: impl FnMut(T) -> U) -> [U; 2];
}

impl<T> Both<T> for [T; 2] {
    #[inline(always)]
    fn both<U>(self, mut f: impl FnMut(T) -> U) -> [U; 2] {
        let [first, second] = self;
        [f(first), f(second)]
    }
}
