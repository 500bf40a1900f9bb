//! A channel element of your own: a liquid that thickens toward the faces.
//!
//! `cargo run --example custom_element`

use anstream::println; // Unlike std's, it bears a closed pipe.
use mushnet::prelude::*;

/// Across a film, the viscosity is μ / (1 − k y²/h²), with k from 0 to 1.
struct Thickening {
    k: f64,
}

impl ChannelElement for Thickening {
    fn matrix(&self, channel: &ChannelGeometry, liquid: &Liquid) -> Result<Onsager> {
        let (h, length) = (channel.half_width(), channel.length());
        // ∫ dy / μ(y) and ∫ y² dy / μ(y), from −h to h.
        let fluidity = 2.0 * h * (1.0 - self.k / 3.0) / liquid.viscosity();
        let moment = 2.0 * h.powi(3) * (1.0 / 3.0 - self.k / 5.0) / liquid.viscosity();

        let conductance = moment / length + channel.pipe_conductance(liquid);
        let squeeze = length.powi(3) / (12.0 * moment);
        let shear = length / fluidity;
        // This adds the coupling. It also drops the resistances of a channel that bears no load,
        // which is the only kind whose h can be 0.
        Ok(Onsager::from_coefficients(
            channel,
            conductance,
            squeeze,
            shear,
        ))
    }
}

fn main() -> Result<()> {
    let (k, rate, solid_fraction) = (0.8, 1e-3, 0.9_f64);
    let scheil = Solidification::new(Alloy::al_cu().with_solid_diffusivity(0.0));
    let honeycomb = Mush::builder(HexagonalGrains::new(4, 4, 100e-6).with_periodic(true))
        .solidification(scheil.with_rounded_corners(false))
        .solid_fraction(solid_fraction)
        .build()?;
    let viscosity = honeycomb.alloy().viscosity();

    let start = Simulation::builder(honeycomb)
        .element(Thickening { k })
        .boundary(StandardTest::tension(rate))
        .until_strain(0.0)
        .build()?;
    let stress = start.stress().expect("open films do not lock");

    // A honeycomb in pure shear bears μ ε̇ (r³/3 + r): the first term by squeezing, the second
    // by sliding. Thickening raises each by its own factor.
    let r = solid_fraction.sqrt() / (1.0 - solid_fraction.sqrt());
    let expected = viscosity * rate * (r.powi(3) / (3.0 - 1.8 * k) + r / (1.0 - k / 3.0));

    println!("stress in a honeycomb: {stress:.6e} Pa; closed form: {expected:.6e} Pa");
    assert!((stress - expected).abs() <= 1e-6 * expected);
    Ok(())
}

#[test]
fn meets_the_closed_form() -> Result<()> {
    main()
}

#[cfg(all(test, feature = "proptest"))]
mod properties {
    use mushnet::testing::{self, channel_geometries, element_states, liquids};
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn conforms() -> Result<(), testing::Violation> {
        testing::check_element(&Thickening { k: 0.8 })
    }

    proptest! {
        #[test]
        fn dissipation_is_never_negative(
            k in 0.0..=1.0,
            channel in channel_geometries(),
            liquid in liquids(),
            state in element_states(),
        ) {
            let matrix = Thickening { k }.matrix(&channel, &liquid)?;
            prop_assert!(matrix.dissipation(&state) >= 0.0);
        }
    }
}
