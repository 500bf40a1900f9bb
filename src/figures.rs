//! Figures as people read them.

/// A number in full, with an exponent where that is easier to read.
pub(crate) fn plain(value: f64) -> String {
    if value == 0.0 || (1e-3..1e5).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

fn round(value: f64, digits: usize) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0
}

/// A number to so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    plain(round(value, digits))
}

/// The unit that suits a stress, and its size in Pa. There is no mPa, which would be read as MPa.
pub(crate) fn stress_unit(stress: f64) -> (&'static str, f64) {
    let larger = [("GPa", 1e9), ("MPa", 1e6), ("kPa", 1e3)].into_iter();
    let mut fitting = larger.filter(|(_, size)| stress.abs() >= *size);
    fitting.next().unwrap_or(("Pa", 1.0))
}

/// A stress in Pa to so many digits, such as `30.2 kPa`.
pub(crate) fn pascals(stress: f64, digits: usize) -> String {
    let (unit, size) = stress_unit(round(stress, digits));
    format!("{} {unit}", rounded(stress / size, digits))
}

#[cfg(test)]
mod tests {
    use super::pascals;

    #[test]
    fn a_stress_takes_the_unit_that_suits_it() {
        for (stress, text) in [
            (30_200.0, "30.2 kPa"),
            (-7.414e6, "-7.41 MPa"),
            (999.7, "1 kPa"),
            (999.4, "999 Pa"),
            (0.0331, "0.0331 Pa"),
            (-0.0, "0 Pa"),
            (3e15, "3e6 GPa"),
        ] {
            assert_eq!(pascals(stress, 3), text);
        }
    }
}
