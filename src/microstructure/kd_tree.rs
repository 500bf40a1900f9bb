//! A k-d tree that finds the points near a segment.

use crate::Point;

/// Points with their indices. The median of each range splits it, along x and y in turn.
pub(super) struct KdTree(Vec<(Point, u32)>);

impl KdTree {
    pub fn new(points: &[Point]) -> Self {
        let mut nodes: Vec<_> = points.iter().copied().zip(0..).collect();
        arrange(&mut nodes, 0);
        Self(nodes)
    }

    /// Visits the index of every point within `reach` of a segment, which may have no length.
    pub fn near(&self, segment: [Point; 2], reach: f64, mut visit: impl FnMut(usize)) {
        let [start, end] = segment;
        let span = end - start;
        let mut test = |point: Point, index: u32| {
            let along = (point - start).dot(&span) / span.norm_squared().max(f64::MIN_POSITIVE);
            if (point - start - span * along.clamp(0.0, 1.0)).norm_squared() <= reach * reach {
                visit(index as usize);
            }
        };
        search(&self.0, 0, segment, 2.0 * reach, &mut test);
    }
}

fn arrange(nodes: &mut [(Point, u32)], axis: usize) {
    if nodes.len() > 1 {
        let by_axis = |a: &(Point, u32), b: &(Point, u32)| a.0[axis].total_cmp(&b.0[axis]);
        let (low, _, high) = nodes.select_nth_unstable_by(nodes.len() / 2, by_axis);
        arrange(low, 1 - axis);
        arrange(high, 1 - axis);
    }
}

/// Searches each half with only the part of the segment that comes within `reach` of it.
fn search(
    nodes: &[(Point, u32)],
    axis: usize,
    [start, end]: [Point; 2],
    reach: f64,
    test: &mut impl FnMut(Point, u32),
) {
    let (low, rest) = nodes.split_at(nodes.len() / 2);
    let Some((&(median, index), high)) = rest.split_first() else {
        return;
    };
    test(median, index);
    for (half, sign) in [(low, 1.0), (high, -1.0)] {
        let [from, to] = [start, end].map(|point| sign * (point[axis] - median[axis]) - reach);
        let cut = || start + (end - start) * (from / (from - to));
        let part = match (from <= 0.0, to <= 0.0) {
            (true, true) => [start, end],
            (true, false) => [start, cut()],
            (false, true) => [cut(), end],
            (false, false) => continue,
        };
        search(half, 1 - axis, part, reach, test);
    }
}
