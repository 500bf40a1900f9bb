//! Freezing against closed forms: Scheil, the lever rule, and exact back-diffusion.

mod cooling;
mod errors;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use mushnet::microstructure::{HexagonalGrains, Microstructure, RandomGrains, Tessellation};
use mushnet::solidification::{Alloy, CoolingHistory, Solidification};

pub const SIZE: f64 = 100e-6;

pub fn random(count: usize) -> Tessellation {
    RandomGrains::new(count, SIZE)
        .with_seed(7)
        .tessellate()
        .unwrap()
}

/// Every triangle has the height `SIZE / 2`.
pub fn honeycomb() -> Tessellation {
    HexagonalGrains::new(2, 2, SIZE)
        .with_periodic(true)
        .tessellate()
        .unwrap()
}

fn enrichment(alloy: &Alloy, temperature: f64) -> f64 {
    (temperature - alloy.melting_temperature()) / (alloy.liquidus_slope() * alloy.composition())
}

pub fn scheil(alloy: &Alloy, temperature: f64) -> f64 {
    let exponent = 1.0 / (alloy.partition_coefficient() - 1.0);
    1.0 - enrichment(alloy, temperature).max(1.0).powf(exponent)
}

pub fn lever(alloy: &Alloy, temperature: f64) -> f64 {
    let liquid = enrichment(alloy, temperature);
    ((liquid - 1.0) / ((1.0 - alloy.partition_coefficient()) * liquid)).min(1.0)
}

/// Cl/C0 in a wedge that grows as g = t/tf, with the Fourier number Ds tf / H².
///
/// With a = 4 Fo, the solid holds Cs = Σ kₙ gⁿ Lₙ(−(r/s)²/a), where Lₙ is Laguerre's polynomial.
/// The solute balance then gives each term of Cl = Σ cₙ gⁿ from the one before.
fn exact_enrichment(k: f64, fourier: f64, solid: f64) -> f64 {
    let a = 4.0 * fourier;
    // The ratio is Lₙ₊₁/Lₙ at −1/a.
    let (mut sum, mut term, mut ratio) = (0.0, 1.0, 1.0 + 1.0 / a);
    for n in (1..1000).map(f64::from) {
        sum += term;
        term *= solid * (1.0 - k * a * (ratio - 1.0));
        ratio = (2.0 * n + 1.0 + 1.0 / a - n / ratio) / (n + 1.0);
    }
    sum
}

fn presets() -> [Alloy; 3] {
    [Alloy::al_cu(), Alloy::al_si(), Alloy::al_mg()]
}

/// Compares the path at 1 K/s with a law, from the liquidus to the eutectic.
fn assert_follows(alloy: Alloy, law: fn(&Alloy, f64) -> f64, tolerance: f64) {
    let path = Solidification::new(alloy.clone())
        .path(&random(50))
        .unwrap();
    let range = alloy.liquidus_temperature() - alloy.eutectic_temperature();
    for time in (0..=200).map(|step| range * (f64::from(step) / 200.0).powi(2)) {
        let expected = law(&alloy, alloy.liquidus_temperature() - time);
        assert_abs_diff_eq!(path.solid_fraction(time), expected, epsilon = tolerance);
    }
}

#[test]
fn no_diffusion_gives_scheil_exactly() {
    for alloy in presets() {
        assert_follows(alloy.with_solid_diffusivity(0.0), scheil, 1e-13);
    }
}

#[test]
fn slow_diffusion_tends_to_scheil() {
    for alloy in presets() {
        assert_follows(alloy.with_solid_diffusivity(1e-25), scheil, 1e-4);
    }
}

#[test]
fn fast_diffusion_gives_the_lever_rule() {
    for alloy in presets() {
        for diffusivity in [1e-2, 1e200] {
            assert_follows(
                alloy.clone().with_solid_diffusivity(diffusivity),
                lever,
                1e-4,
            );
        }
    }
}

#[test]
fn the_exact_history_of_linear_growth_gives_linear_growth() {
    let (k, duration) = (0.14, 50.0);
    for (fourier, published) in [(0.01, 7.06532), (0.1, 6.36335), (1.0, 5.11489)] {
        assert_relative_eq!(
            exact_enrichment(k, fourier, 0.9),
            published,
            max_relative = 1e-5
        );
        let alloy = Alloy::al_cu()
            .with_partition_coefficient(k)
            .with_solid_diffusivity(fourier * (0.5 * SIZE).powi(2) / duration);
        let history = CoolingHistory::from_fn(0.95 * duration, 500, |time| {
            let liquid = exact_enrichment(k, fourier, time / duration);
            alloy.melting_temperature() + alloy.liquidus_slope() * liquid
        });
        let freezing = Solidification::new(alloy.clone()).with_cooling_history(history.unwrap());
        let path = freezing.path(&honeycomb()).unwrap();
        for solid in [0.1, 0.5, 0.8, 0.94] {
            assert_abs_diff_eq!(path.solid_fraction(solid * duration), solid, epsilon = 1e-4);
        }
        let liquid = enrichment(&alloy, path.temperature(path.time_at(0.9).unwrap()));
        assert_relative_eq!(liquid, published, max_relative = 1e-3);
    }
}

#[test]
fn back_diffusion_depends_on_the_fourier_number_alone() {
    let coarse = RandomGrains::new(50, 3.0 * SIZE)
        .with_seed(7)
        .tessellate()
        .unwrap();
    let slow = Solidification::default()
        .with_cooling_rate(1.0 / 9.0)
        .path(&coarse)
        .unwrap();
    let fast = Solidification::default().path(&random(50)).unwrap();
    for solid in [0.3, 0.9, 0.98] {
        let (slow, fast) = (slow.time_at(solid).unwrap(), fast.time_at(solid).unwrap());
        assert_relative_eq!(slow, 9.0 * fast, max_relative = 1e-9);
    }
}

#[test]
fn an_arrhenius_law_lies_between_its_extremes() {
    let alloy = Alloy::al_si();
    let solid = |alloy: Alloy| {
        Solidification::new(alloy)
            .path(&honeycomb())
            .unwrap()
            .solid_fraction(50.0)
    };
    let constant = |cooled: f64| {
        let diffusivity = alloy.solid_diffusivity_at(alloy.liquidus_temperature() - cooled);
        solid(alloy.clone().with_solid_diffusivity(diffusivity))
    };
    assert_relative_eq!(
        alloy.solid_diffusivity_at(900.0),
        2.064e-12,
        epsilon = 0.0,
        max_relative = 1e-3
    );
    assert!((constant(50.0) + 1e-3..constant(0.0) - 1e-3).contains(&solid(alloy.clone())));
}

#[test]
fn time_at_inverts_the_solid_fraction() {
    for alloy in presets() {
        for count in [1, 2, 200] {
            let path = Solidification::new(alloy.clone())
                .path(&random(count))
                .unwrap();
            for solid in [1e-6, 0.5, 0.92, 0.985, 0.9999, 1.0] {
                let time = path.time_at(solid).unwrap();
                assert_abs_diff_eq!(path.solid_fraction(time), solid, epsilon = 1e-12);
            }
        }
    }
}

#[test]
fn the_default_pipe_radius_goes_as_the_cube_root_of_the_rate() {
    for (rate, radius) in [(1.0, 14.96e-6), (8.0, 7.48e-6)] {
        let path = Solidification::default()
            .with_cooling_rate(rate)
            .path(&honeycomb())
            .unwrap();
        assert_relative_eq!(path.default_pipe_radius(), radius, max_relative = 1e-3);
    }
}

#[test]
fn extreme_alloys_and_rates_stay_between_scheil_and_the_lever_rule() {
    let alloys = [
        Alloy::al_cu().with_partition_coefficient(1e-6),
        Alloy::al_cu().with_partition_coefficient(0.999),
        Alloy::al_cu().with_composition(1e-4),
        Alloy::al_cu().with_composition(32.999),
        Alloy::al_si(),
    ];
    let sample = random(20);
    for alloy in alloys {
        for rate in [1e-100, 1e-3, 1e6, 1e100] {
            let freezing = Solidification::new(alloy.clone()).with_cooling_rate(rate);
            let path = freezing.path(&sample).unwrap();
            let range = alloy.liquidus_temperature() - alloy.eutectic_temperature();
            for cooled in (1..40).map(|step| range * 0.7_f64.powi(step)) {
                let temperature = alloy.liquidus_temperature() - cooled;
                let bounds = scheil(&alloy, temperature) - 1e-4..lever(&alloy, temperature) + 1e-4;
                let solid = path.solid_fraction(cooled / rate);
                assert!(
                    bounds.contains(&solid),
                    "{solid} not in {bounds:?}: {freezing:?}"
                );
            }
            assert_eq!(path.solid_fraction(path.end_time()), 1.0);
        }
    }
}
