//! Strategies for what an element is given.

use std::ops::RangeInclusive;

use nalgebra::Vector6;
use proptest::prelude::*;

use crate::element::{ChannelGeometry, Liquid};

/// Values of three digits times a power of ten in `range`. They shrink to `10^usual`, so a shrunk
/// failure is easy to read.
pub(super) fn three_digit_values(
    range: RangeInclusive<i32>,
    usual: i32,
) -> impl Strategy<Value = f64> + Clone {
    let offsets = range.start() - usual..=range.end() - usual;
    (offsets, 100..1000).prop_map(move |(offset, digits)| {
        // Both powers are exact, so the result is the nearest number to the decimal one.
        let exponent = usual + offset - 2;
        f64::from(digits) * 10_f64.powi(exponent.max(0)) / 10_f64.powi(-exponent.min(0))
    })
}

/// The same with either sign, or zero, to which they shrink.
pub(super) fn signed_values(
    range: RangeInclusive<i32>,
    usual: i32,
) -> impl Strategy<Value = f64> + Clone {
    (-1..=1, three_digit_values(range, usual)).prop_map(|(sign, size)| f64::from(sign) * size)
}

/// Channels as the assembler meets them: bearing films, tips, and closed channels of no width.
///
/// Half-widths run from 1 nm to 100 µm and lengths from 0.1 µm to 1 mm. The faces are offset and
/// of unequal length, with or without a pipe. They shrink to a bearing film between aligned faces,
/// with `h` = 1 µm, `Lc` = 10 µm and no pipe.
pub fn channel_geometries() -> impl Strategy<Value = ChannelGeometry> + Clone {
    let sizes = (
        three_digit_values(-9..=-5, -6),
        three_digit_values(-7..=-4, -5),
    );
    let pipe = prop_oneof![1 => Just(0.0), 3 => three_digit_values(-7..=-5, -5)];
    let ends = [-100..=100, -100..=100];
    (
        0..6,
        sizes,
        ends,
        0..=100,
        pipe,
        three_digit_values(-5..=-4, -5),
    )
        .prop_map(
            |(kind, (half_width, length), ends, parted, pipe_radius, pipe_spacing)| {
                let bearing = kind < 4;
                // The faces of a tip may have slid past each other, which makes arms negative.
                let slid = if bearing {
                    0.0
                } else {
                    f64::from(parted) / 50.0
                };
                // At each end, one face stops with the overlap and the other may reach beyond it.
                let arm = |beyond: i32| length * (0.5 - slid + f64::from(beyond.max(0)) / 50.0);
                ChannelGeometry {
                    half_width: if kind == 5 { 0.0 } else { half_width },
                    length,
                    arms: [ends.map(arm), ends.map(|beyond| arm(-beyond))],
                    pipe_radius,
                    pipe_spacing,
                    bearing,
                }
            },
        )
}

/// Liquids of 10⁻⁴ to 1 Pa s, at 500 to 1,900 K. They shrink to 10⁻³ Pa s at 900 K.
pub fn liquids() -> impl Strategy<Value = Liquid> + Clone {
    (three_digit_values(-4..=-1, -3), -400..=1000).prop_filter_map(
        "a valid liquid",
        |(viscosity, above)| {
            let liquid = Liquid::new(viscosity).ok()?;
            liquid.with_temperature(f64::from(900 + above)).ok()
        },
    )
}

/// States `U = (Pi, Pj, Vna, Vnb, Vta, Vtb)` of an element, in Pa and m/s.
///
/// Pressures are of 10⁻³ to 10⁶ Pa and speeds of 10⁻⁹ to 10⁻² m/s, with either sign. Some states
/// have equal pressures, or grains that move together. They shrink to rest.
pub fn element_states() -> impl Strategy<Value = Vector6<f64>> + Clone {
    let pair = |range, usual| {
        let signed = signed_values(range, usual);
        (signed.clone(), signed).prop_map(|(first, more)| [first, first + more])
    };
    [pair(-3..=5, 0), pair(-9..=-3, -6), pair(-9..=-3, -6)]
        .prop_map(|pairs| Vector6::from_column_slice(pairs.as_flattened()))
}
