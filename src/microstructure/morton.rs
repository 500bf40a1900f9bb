//! Morton's space-filling curve, which keeps neighbours close in memory.

use nalgebra::{Point, SVector};

/// The indices of `points` along the curve through a box of this size, with its corner at zero.
/// A point outside the box counts as the nearest one inside.
pub(super) fn order<const D: usize>(points: &[Point<f64, D>], size: SVector<f64, D>) -> Vec<u32> {
    let top = (1_u64 << (64 / D)) - 1;
    let scale = top as f64 / size.max();
    let key = |point: &Point<f64, D>| {
        let bits = |axis: usize| spread_bits::<D>(((point[axis] * scale) as u64).min(top)) << axis;
        (0..D).map(bits).sum()
    };
    let mut keyed: Vec<(u64, u32)> = points.iter().map(key).zip(0..).collect();
    keyed.sort_unstable();
    keyed.iter().map(|&(_, index)| index).collect()
}

/// `points` in the order of the curve.
pub(super) fn sorted<const D: usize>(
    points: &[Point<f64, D>],
    size: SVector<f64, D>,
) -> Vec<Point<f64, D>> {
    let order = order(points, size);
    order.iter().map(|&index| points[index as usize]).collect()
}

/// Moves bit k to bit D k.
fn spread_bits<const D: usize>(bits: u64) -> u64 {
    let of_byte = &const {
        let (mut table, mut byte) = ([0_u64; 256], 1);
        while byte < 256 {
            table[byte] = table[byte >> 1] << D | (byte & 1) as u64;
            byte += 1;
        }
        table
    };
    (bits.to_be_bytes().iter()).fold(0, |wide, &byte| {
        wide << (8 * D) | of_byte[usize::from(byte)]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_interleaved() {
        for bit in 0..32 {
            assert_eq!(spread_bits::<2>(1 << bit), 1 << (2 * bit));
        }
        for bit in 0..21 {
            assert_eq!(spread_bits::<3>(1 << bit), 1 << (3 * bit));
        }
    }
}
