//! The scale of each unknown. It comes from the diagonal entry, unless that is negligible (weak).

use nalgebra_sparse::pattern::SparsityPattern;

/// An off-diagonal entry this large, between diagonal entries of ±1, costs half the digits in
/// elimination.
pub(super) const DOMINANT_COUPLING: f64 = 1e4;

/// The power of two `s` with `½ ≤ s² size < 2`, or 1 if there is none.
pub(super) fn scale_for(size: f64) -> f64 {
    if !size.is_normal() {
        return 1.0;
    }
    let exponent = (size.to_bits() >> 52) as i64 - 1023;
    f64::from_bits(((1023 - (exponent + 1).div_euclid(2)) as u64) << 52)
}

/// Scales each weak unknown by the size that its diagonal entry reaches as its neighbours are
/// eliminated: Σ G²/K, with G a coupling and K that neighbour's diagonal entry. On entry, `scales`
/// are those of the diagonal.
pub(super) fn rescale_weak(
    lower: &SparsityPattern,
    values: &[f64],
    negative: &[bool],
    scales: &mut [f64],
) {
    let mut weak = find_weak(lower, values, negative, scales);
    // The second round reaches those whose neighbours are all weak.
    for _ in 0..2 {
        let mut grown = vec![0.0; scales.len()];
        for ((j, i), value) in lower.entries().zip(values) {
            if weak[i] != weak[j] {
                let (own, other) = if weak[i] { (i, j) } else { (j, i) };
                grown[own] += (value * scales[other]).powi(2);
            }
        }
        for (j, size) in grown
            .into_iter()
            .enumerate()
            .filter(|(_, size)| size.is_normal())
        {
            (scales[j], weak[j]) = (scale_for(size), false);
        }
        if !weak.contains(&true) {
            break;
        }
    }
}

/// The unknowns whose diagonal entry is zero, or negligible beside a dominant coupling.
///
/// Either unknown of such a coupling may be the weak one. It is the positive one if its diagonal
/// entry is far below the typical positive one, as for a grain that no film holds. Otherwise it is
/// the negative one, which then acts as a constraint.
fn find_weak(
    lower: &SparsityPattern,
    values: &[f64],
    negative: &[bool],
    scales: &[f64],
) -> Vec<bool> {
    let starts = &lower.major_offsets()[..scales.len()];
    let empty: Vec<bool> = starts.iter().map(|&k| !values[k].is_normal()).collect();
    let positive = (0..scales.len()).filter(|&j| !negative[j] && !empty[j]);
    let logs = positive.clone().map(|j| scales[j].log2());
    let typical = (logs.sum::<f64>() / positive.count().max(1) as f64).exp2();

    let mut weak = empty.clone();
    for ((j, i), value) in lower.entries().zip(values) {
        if (value * scales[i] * scales[j]).abs() > DOMINANT_COUPLING
            && negative[i] != negative[j]
            && !empty[i]
            && !empty[j]
        {
            let (minus, plus) = if negative[i] { (i, j) } else { (j, i) };
            weak[if scales[plus] > DOMINANT_COUPLING * typical {
                plus
            } else {
                minus
            }] = true;
        }
    }
    weak
}
