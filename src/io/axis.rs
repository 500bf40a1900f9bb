//! Chooses the scale and the unit of a report's axis from its data.

use crate::figures::stress_unit;
use crate::plot::Chart;

/// A linear axis cannot show values that differ by this factor.
const WIDE: f64 = 30.0;
/// The share of a curve's way to its peak that may lie flat along a linear axis.
const FLAT_SHARE: f64 = 0.3;
/// A label that ends so is that of a stress or a pressure.
pub(crate) const IN_PASCALS: &str = " (Pa)";
/// The label of the stress along a test.
pub(crate) const STRESS: &str = "Stress (Pa)";
/// That of the pressure in the liquid.
pub(crate) const PRESSURE: &str = "Pressure (Pa)";
/// What a label becomes if its values change sign, to fit a logarithmic axis.
const OPPOSITES: [(&str, &str); 2] = [
    (STRESS, "Compressive stress (Pa)"),
    (PRESSURE, "Suction (Pa)"),
];

/// Whether values are positive, and call for a logarithmic axis.
pub(crate) fn is_wide(values: &[f64]) -> bool {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    least > 0.0 && values.iter().any(|&value| value >= WIDE * least)
}

/// The y axis of a chart.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    label: String,
    /// From the data to the unit of the label.
    scale: f64,
    is_log: bool,
    /// The sizes of the least and the largest value that the axis must show.
    sizes: [f64; 2],
    /// Whether some data lie far below those.
    is_cut: bool,
}

impl Axis {
    /// For separate values, each of which must be seen.
    pub fn of_values(label: &str, values: &[f64]) -> Self {
        Self::new(label, values.iter().copied(), is_wide(values))
    }

    /// For the curves of runs. Only the way up to each peak counts: the fall to nothing of a
    /// sample that tears reads best on a linear axis.
    pub fn of_curves<C: AsRef<[(f64, f64)]>>(label: &str, curves: &[C]) -> Self {
        let rises = Vec::from_iter(curves.iter().map(|curve| rise(curve.as_ref())));
        let values = || rises.iter().flat_map(|rise| rise.iter().map(|it| it.1));
        let top = values().map(f64::abs).fold(0.0, f64::max);
        let is_hidden = rises.iter().any(|rise| lies_below(rise, top / WIDE));
        let opposite = OPPOSITES.into_iter().find(|it| it.0 == label);
        let mut axis = match opposite.filter(|_| is_hidden && values().all(|it| it <= 0.0)) {
            Some((_, opposite)) => {
                let axis = Self::new(opposite, values(), true);
                Self {
                    scale: -axis.scale,
                    ..axis
                }
            }
            None => Self::new(label, values(), is_hidden && values().all(|it| it >= 0.0)),
        };
        // A fall to round-off would stretch the axis over twenty decades.
        let mut all = curves.iter().flat_map(AsRef::as_ref);
        let is_lost = |&(_, y): &(f64, f64)| y != 0.0 && y.abs() < axis.sizes[0] / WIDE;
        axis.is_cut = axis.is_log && all.any(is_lost);
        axis
    }

    fn new(label: &str, values: impl Iterator<Item = f64>, is_log: bool) -> Self {
        let sizes = values.map(f64::abs).filter(|size| size.is_normal());
        let [least, most] = sizes.fold([f64::INFINITY, 0.0], |[least, most], size| {
            [size.min(least), size.max(most)]
        });
        // Over more decades the ticks are powers of ten, which go best with a bare unit.
        let (unit, size) = stress_unit(if is_log && most > 1e3 * least {
            1.0
        } else {
            most
        });
        let (label, scale) = match label.strip_suffix(IN_PASCALS) {
            Some(name) => (format!("{name} ({unit})"), size.recip()),
            None => (label.to_owned(), 1.0),
        };
        Self {
            label,
            scale,
            is_log,
            sizes: [least, most],
            is_cut: false,
        }
    }

    /// An empty chart with this axis.
    pub fn chart(&self, x_label: &str) -> Chart {
        let chart = Chart::new(x_label, &self.label);
        if !self.is_log {
            return chart;
        }
        let (chart, [least, most]) = (
            chart.with_log_y(),
            self.sizes.map(|it| self.shown(it).abs()),
        );
        let cut = self
            .is_cut
            .then(|| chart.clone().with_y_range(0.5 * least, 2.0 * most));
        cut.and_then(Result::ok).unwrap_or(chart)
    }

    /// A value in the unit of the axis.
    pub fn shown(&self, value: f64) -> f64 {
        self.scale * value
    }

    /// A curve in the unit of the axis. A logarithmic one leaves out a start from rest.
    pub fn line(&self, curve: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let points = curve.iter().skip_while(|(_, y)| self.is_log && *y == 0.0);
        points.map(|&(x, y)| (x, self.shown(y))).collect()
    }
}

/// A curve up to its last value of the largest size.
fn rise(curve: &[(f64, f64)]) -> &[(f64, f64)] {
    let size = |index: &usize| curve[*index].1.abs();
    let peak = (0..curve.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
    peak.map_or(curve, |peak| &curve[..=peak])
}

/// Whether much of a curve is smaller than `level`.
fn lies_below(curve: &[(f64, f64)], level: f64) -> bool {
    let (mut below, mut all) = (0.0, 0.0);
    for pair in curve.windows(2) {
        let length = (pair[1].0 - pair[0].0).abs();
        all += length;
        if pair.iter().all(|(_, y)| y.abs() < level) {
            below += length;
        }
    }
    below > FLAT_SHARE * all || matches!(curve, [(_, y)] if y.abs() < level)
}

#[cfg(test)]
mod tests {
    use super::Axis;

    fn axis_of(stress: impl Fn(f64) -> f64) -> (String, f64, bool) {
        let curve = Vec::from_iter((0..=100).map(f64::from).map(|x| (x, stress(x))));
        let axis = Axis::of_curves("Stress (Pa)", &[curve]);
        (axis.label, axis.scale, axis.is_log)
    }

    #[test]
    fn a_stress_that_climbs_through_decades_is_logarithmic_whatever_its_sign() {
        let climb = |x: f64| 0.1 * 10f64.powf(x / 20.0);
        assert_eq!(axis_of(climb), ("Stress (Pa)".into(), 1.0, true));
        let pressed = ("Compressive stress (Pa)".into(), -1.0, true);
        assert_eq!(axis_of(|x| -climb(x)), pressed);
        assert!(!axis_of(|x| climb(x) - 1.0).2);
    }

    #[test]
    fn a_stress_that_peaks_and_dies_away_is_linear() {
        let tear = axis_of(|x| 3e4 * x * (-x).exp());
        assert_eq!(tear, ("Stress (kPa)".into(), 1e-3, false));
    }

    #[test]
    fn a_fall_to_round_off_does_not_stretch_a_logarithmic_axis() {
        let curve = [(0.0, 0.1), (1.0, 1.0), (2.0, 1e5), (3.0, 1e-13)];
        let axis = Axis::of_curves("Stress (Pa)", &[curve]);
        let svg = axis.chart("").with_line("", axis.line(&curve)).to_svg();
        assert!(svg.contains("10⁻¹") && !svg.contains("10⁻²") && !svg.contains("10⁻¹²"));
    }

    #[test]
    fn a_weak_curve_is_seen_beside_a_strong_one() {
        let curves = [3e4, 7e6].map(|peak| [(0.0, peak), (1.0, 0.1 * peak)]);
        let axis = Axis::of_curves("Stress (Pa)", &curves);
        assert!(axis.is_log && axis.label == "Stress (MPa)");
    }
}
