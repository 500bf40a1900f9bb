//! The signed distance between two rounded convex outlines.

use super::outline::Corner;
use crate::Vector;

/// Edges whose normals differ by less than this are parallel.
const PARALLEL: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Separation {
    /// Negative where the outlines overlap, m.
    pub gap: f64,
    /// From the first outline to the second.
    pub normal: Vector,
    /// The radius of the cylinder that would meet a plane in the same way, m.
    pub radius: f64,
}

/// The distance is the largest gap along any direction. That direction is the normal of an edge,
/// or the line through the centres of two corners. `offset` runs from apex `a` to apex `b`.
/// Gives `None` as soon as the gap is known to reach `range`.
pub(super) fn separation(
    a: &[Corner],
    b: &[Corner],
    offset: Vector,
    range: f64,
) -> Option<Separation> {
    let mut best = edge_to_corner(a, b, offset, range)?;
    let reverse = edge_to_corner(b, a, -offset, range)?;
    if reverse.gap > best.gap {
        best = Separation {
            normal: -reverse.normal,
            ..reverse
        };
    }
    best.radius = flat_radius(a, b, offset, best.normal).unwrap_or(best.radius);
    for (before_a, corner_a) in with_preceding_normals(a) {
        // The best edge is within a quarter turn of the best direction.
        if before_a.dot(&best.normal) < 0.0 && corner_a.normal.dot(&best.normal) < 0.0 {
            continue;
        }
        for (before_b, corner_b) in with_preceding_normals(b) {
            let line = offset + corner_b.centre - corner_a.centre;
            if is_between(line, before_a, corner_a.normal)
                && is_between(-line, before_b, corner_b.normal)
            {
                let (length, radii) = (line.norm(), corner_a.radius + corner_b.radius);
                if length > 0.0 && length - radii > best.gap {
                    best = Separation {
                        gap: length - radii,
                        normal: line / length,
                        radius: corner_a.radius * corner_b.radius / radii.max(f64::MIN_POSITIVE),
                    };
                }
            }
        }
    }
    (best.gap < range).then_some(best)
}

fn edge_to_corner(a: &[Corner], b: &[Corner], offset: Vector, range: f64) -> Option<Separation> {
    let mut best: Option<Separation> = None;
    for edge in a {
        let (mut nearest, mut radius) = (f64::INFINITY, 0.0);
        for (before, corner) in with_preceding_normals(b) {
            // Only the arc belongs to the outline: the rest of a large circle sticks out of it.
            let facing = is_between(-edge.normal, before, corner.normal);
            let cosine = if facing {
                -1.0
            } else {
                edge.normal.dot(&corner.normal)
            };
            let reach = edge.normal.dot(&corner.centre) + cosine * corner.radius;
            if reach < nearest {
                (nearest, radius) = (reach, corner.radius);
            }
        }
        let gap = nearest + edge.normal.dot(&(offset - edge.centre)) - edge.radius;
        if gap >= range {
            return None;
        }
        if best.is_none_or(|best| gap > best.gap) {
            let normal = edge.normal;
            best = Some(Separation {
                gap,
                normal,
                radius,
            });
        }
    }
    best
}

/// Between parallel edges four corners are equally near, and round-off must not choose.
/// The radius is that of the blunter of the two that bound the stretch which the edges share.
fn flat_radius(a: &[Corner], b: &[Corner], offset: Vector, normal: Vector) -> Option<f64> {
    let ends = |corners: &[Corner], outward: Vector, apex: Vector| {
        let parallel = |corner: &Corner| (corner.normal - outward).amax() < PARALLEL;
        let first = corners.iter().position(parallel)?;
        let ends = [corners[first], corners[(first + 1) % corners.len()]];
        Some(ends.map(|corner| (normal.perp(&(apex + corner.centre)), corner.radius)))
    };
    let [low_a, high_a] = ends(a, normal, Vector::zeros())?;
    let [high_b, low_b] = ends(b, -normal, offset)?;
    let low = if low_a.0 > low_b.0 { low_a } else { low_b };
    let high = if high_a.0 < high_b.0 { high_a } else { high_b };
    Some(low.1.max(high.1))
}

fn with_preceding_normals(corners: &[Corner]) -> impl Iterator<Item = (Vector, &Corner)> {
    let normals = corners
        .last()
        .into_iter()
        .chain(corners)
        .map(|corner| corner.normal);
    normals.zip(corners)
}

/// Whether `line` points into the arc from `from` to `to`, anticlockwise and under half a turn.
fn is_between(line: Vector, from: Vector, to: Vector) -> bool {
    from.perp(&line) >= 0.0 && line.perp(&to) >= 0.0 && line.dot(&(from + to)) > 0.0
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// A square of side 2. Its corners go anticlockwise from the bottom right.
    fn rounded(radii: [f64; 4]) -> Vec<Corner> {
        let corners = [
            (1.0, -1.0, 1.0, 0.0),
            (1.0, 1.0, 0.0, 1.0),
            (-1.0, 1.0, -1.0, 0.0),
            (-1.0, -1.0, 0.0, -1.0),
        ];
        let corner = |((x, y, nx, ny), radius)| Corner {
            centre: (1.0 - radius) * Vector::new(x, y),
            radius,
            normal: Vector::new(nx, ny),
        };
        corners.into_iter().zip(radii).map(corner).collect()
    }

    fn square() -> Vec<Corner> {
        rounded([0.25; 4])
    }

    #[test]
    fn parallel_edges_take_the_blunter_corner_of_their_shared_stretch() {
        let (a, b) = (
            rounded([0.1, 0.2, 0.5, 0.5]),
            rounded([0.5, 0.5, 0.4, 0.15]),
        );
        for (y, radius) in [(1.0, 0.2), (-1.0, 0.4)] {
            let offset = Vector::new(2.3, y);
            assert_eq!(separation(&a, &b, offset, 1.0).unwrap().radius, radius);
            assert_eq!(separation(&b, &a, -offset, 1.0).unwrap().radius, radius);
        }
    }

    #[test]
    fn squares_meet_at_edges_and_at_corners() {
        let between = |x, y| separation(&square(), &square(), Vector::new(x, y), 1.0);
        let beside = between(2.5, 0.3).unwrap();
        assert_relative_eq!(beside.gap, 0.5);
        assert_eq!(beside.normal, Vector::x());
        assert_relative_eq!(between(0.2, -1.9).unwrap().gap, -0.1, epsilon = 1e-15);

        let diagonal = between(2.1, 2.3).unwrap();
        assert_relative_eq!(diagonal.gap, 0.5, epsilon = 1e-15);
        assert_relative_eq!(diagonal.normal, Vector::new(0.6, 0.8), epsilon = 1e-15);
        assert_relative_eq!(diagonal.radius, 0.125);
        assert!(between(2.7, 2.7).is_none());
    }
}
