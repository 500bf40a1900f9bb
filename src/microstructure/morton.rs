//! Morton's space-filling curve, which keeps neighbours close in memory.

use crate::{Point, Vector};

/// The indices of `points` along the curve through a box of this size, with its corner at zero.
/// A point outside the box counts as the nearest one inside.
pub(super) fn order(points: &[Point], size: Vector) -> Vec<u32> {
    let scale = f64::from(u32::MAX) / size.max();
    let key =
        |p: &Point| spread_bits((p.x * scale) as u32) | spread_bits((p.y * scale) as u32) << 1;
    let mut keyed: Vec<(u64, u32)> = points.iter().map(key).zip(0..).collect();
    keyed.sort_unstable();
    keyed.iter().map(|&(_, index)| index).collect()
}

/// Moves bit k to bit 2k.
fn spread_bits(bits: u32) -> u64 {
    [16, 8, 4, 2, 1].iter().fold(bits.into(), |wide, step| {
        // The mask keeps every other run of `step` bits.
        (wide | wide << step) & (u64::MAX / ((1 << step) + 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_interleaved() {
        for bit in 0..32 {
            assert_eq!(spread_bits(1 << bit), 1 << (2 * bit));
        }
    }
}
