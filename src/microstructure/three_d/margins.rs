//! The margins of a box that is fitted to nuclei.
//!
//! Half a spacing on each side is right for a lattice. It would give 200 random nuclei 70 % more
//! room, and most of a small sample in space lies at a wall.

use crate::space::three_d::{Point, Vector};

/// The spacing settles to round-off well within so many rounds.
const ROUNDS: usize = 100;

/// Those below and above distinct points that have this span.
pub(super) fn fitted(span: Vector, points: &[Point]) -> [Vector; 2] {
    let count = points.len().max(2) as f64;
    // By side and axis: the depths of the points below the outermost, rising.
    let depths = [1.0, -1.0].map(|sign| {
        [0, 1, 2].map(|axis| {
            let mut along = Vec::from_iter(points.iter().map(|point| sign * point[axis]));
            along.sort_by(f64::total_cmp);
            Vec::from_iter(along.iter().map(|it| it - along[0]))
        })
    });
    let mut spacing = lattice_spacing(span, count);
    let mut margins = [Vector::repeat(spacing / 2.0); 2];
    for _ in 0..ROUNDS {
        let size = span + margins[0] + margins[1];
        margins = depths.each_ref().map(|side| {
            Vector::from_fn(|axis, _| {
                let layer = (count * spacing / size[axis]).clamp(1.0, count);
                // At least half of the mean gap along the axis.
                (0.5 * spacing - mean_of_first(&side[axis], layer)).max(0.5 * spacing / layer)
            })
        });
        spacing = ((span + margins[0] + margins[1]).product() / count).cbrt();
    }
    margins
}

/// `count` need not be whole.
fn mean_of_first(values: &[f64], count: f64) -> f64 {
    let first = values.iter().take(count.ceil() as usize).zip(0..);
    let parts = first.map(|(value, before)| value * (count - f64::from(before)).min(1.0));
    parts.sum::<f64>() / count
}

/// The s for which `(w + s)(h + s)(d + s) = N s³`.
fn lattice_spacing(span: Vector, count: f64) -> f64 {
    // Newton's method in q = 1/s. The equation is convex, so q falls steadily from the root of its
    // linear part.
    let shares = span / span.sum();
    let mut q = count - 1.0;
    loop {
        let factors = (shares * q).add_scalar(1.0);
        let slope = shares.component_div(&factors).sum();
        let next = q - (1.0 - count / factors.product()) / slope;
        if next < q {
            q = next;
        } else {
            return span.sum() / q;
        }
    }
}
