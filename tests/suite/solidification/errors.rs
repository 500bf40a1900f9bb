//! Bad alloys, histories and curves give typed errors that name the value.

use mushnet::error::SolidificationError as Cause;
use mushnet::solidification::{Alloy, CoolingHistory, SolidFractionCurve, Solidification};
use mushnet::{Error, Result, Vector};

use crate::solidification::{honeycomb, random};

#[track_caller]
fn assert_invalid<T>(result: Result<T>, expected: &str, given: f64) {
    let Err(Error::InvalidValue { name, value, .. }) = result else {
        panic!("{expected} = {given} was not refused as a value");
    };
    assert_eq!((name, value.to_bits()), (expected, given.to_bits()));
}

/// The cause, whose message must hold these words.
#[track_caller]
fn cause<T>(result: Result<T>, words: &str) -> Cause {
    let Err(Error::Solidification(cause)) = result else {
        panic!("no error that says {words:?}");
    };
    assert!(cause.to_string().contains(words), "{cause}");
    cause
}

#[test]
fn a_property_out_of_range_is_named() {
    type Setter = fn(Alloy, f64) -> Alloy;
    let properties: [(&str, Setter, &[f64]); 13] = [
        ("composition", Alloy::with_composition, &[0.0, -1.0, 40.0]),
        (
            "partition_coefficient",
            Alloy::with_partition_coefficient,
            &[0.0, 1.0],
        ),
        ("liquidus_slope", Alloy::with_liquidus_slope, &[0.0, 3.4]),
        (
            "melting_temperature",
            Alloy::with_melting_temperature,
            &[0.0],
        ),
        (
            "eutectic_temperature",
            Alloy::with_eutectic_temperature,
            &[0.0, 1000.0],
        ),
        (
            "solid_diffusivity",
            Alloy::with_solid_diffusivity,
            &[-1e-13],
        ),
        (
            "activation_energy",
            |alloy, q| alloy.with_arrhenius_diffusivity(1e-5, q),
            &[-1.0],
        ),
        ("liquid_diffusivity", Alloy::with_liquid_diffusivity, &[0.0]),
        ("gibbs_thomson", Alloy::with_gibbs_thomson, &[0.0]),
        ("viscosity", Alloy::with_viscosity, &[0.0, -1e-3]),
        ("density", Alloy::with_density, &[0.0]),
        ("shrinkage", Alloy::with_shrinkage, &[-0.06]),
        (
            "impregnation_factor",
            Alloy::with_impregnation_factor,
            &[0.0],
        ),
    ];
    let sample = honeycomb();
    for (name, set, values) in properties {
        for &value in values.iter().chain(&[f64::NAN, f64::INFINITY]) {
            let freezing = Solidification::new(set(Alloy::al_cu(), value));
            assert_invalid(freezing.path(&sample), name, value);
        }
    }
}

#[test]
fn a_setting_out_of_range_is_named() {
    let (sample, base) = (random(10), Solidification::default);
    for value in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_invalid(
            base().with_cooling_rate(value).path(&sample),
            "cooling_rate",
            value,
        );
        let result = base().with_eutectic_duration(value).path(&sample);
        assert_invalid(result, "eutectic_duration", value);
    }
    let tilted = |value| base().with_thermal_gradient(Vector::new(0.0, value));
    for value in [f64::NAN, 1e300] {
        assert_invalid(tilted(value).path(&sample), "thermal_gradient", value);
    }
    assert!(matches!(
        cause(tilted(1.0).path(&honeycomb()), "walls"),
        Cause::PeriodicGradient
    ));
}

#[test]
fn an_unreachable_solid_fraction_is_named() {
    let whole = Solidification::default().path(&honeycomb()).unwrap();
    for value in [0.0, -0.5, 1.0001, 92.0, f64::NAN] {
        let cause = cause(whole.time_at(value), &format!("of {value:?} cannot"));
        assert!(matches!(cause, Cause::Unreachable { reachable: 1.0, .. }));
    }
    let curve = SolidFractionCurve::new([(920.0, 0.0), (850.0, 0.75)]).unwrap();
    let partial = Solidification::default()
        .with_curve(curve)
        .path(&honeycomb())
        .unwrap();
    let cause = cause(partial.time_at(0.94), "at most 0.75, where the curve");
    assert!(matches!(
        cause,
        Cause::Unreachable {
            requested: 0.94,
            ..
        }
    ));
}

#[test]
fn presets_are_found_in_any_case_and_listed_otherwise() {
    assert_eq!(Alloy::preset("al-MG").unwrap(), Alloy::al_mg());
    let cause = cause(
        Alloy::preset("steel"),
        "\"steel\"; choose one of Al-Cu, Al-Si, Al-Mg",
    );
    assert!(matches!(cause, Cause::UnknownPreset { .. }));
}

#[test]
fn bad_histories_are_refused() {
    let from = |second| CoolingHistory::from_points([(0.0, 940.0), second]);
    assert!(matches!(
        cause(from((5.0, 941.0)), "to 941 K at 5 s"),
        Cause::Reheating { .. }
    ));
    assert_invalid(from((0.0, 900.0)), "a time of the history", 0.0);
    assert_invalid(
        from((1.0, f64::NAN)),
        "a temperature of the history",
        f64::NAN,
    );
    assert_invalid(
        from((1.0, 940.0)),
        "the last temperature of the history",
        940.0,
    );
    assert_invalid(
        CoolingHistory::from_fn(1.0, 0, |t| 900.0 - t),
        "intervals",
        0.0,
    );
    cause(CoolingHistory::from_points([]), "at least 2 points");
    let hot = Solidification::default().with_cooling_history(from((1.0, 935.0)).unwrap());
    assert!(matches!(
        cause(hot.path(&honeycomb()), "935 K"),
        Cause::NeverFreezes { .. }
    ));
}

#[test]
fn bad_curves_are_refused() {
    let with = |point| SolidFractionCurve::new([(900.0, 0.5), point]);
    assert!(matches!(
        cause(with((880.0, 0.2)), "0.5 to 0.2"),
        Cause::Remelting { .. }
    ));
    assert_invalid(with((880.0, 92.0)), "a solid fraction of the curve", 92.0);
    assert_invalid(with((-5.0, 1.0)), "a temperature of the curve", -5.0);
    cause(SolidFractionCurve::new([(900.0, 1.0)]), "but has 1");
}
