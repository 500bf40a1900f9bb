//! An endless honeycomb with sharp corners, Scheil fronts and no pipe, against its closed forms.

use anstream::println;
use mushnet::analysis::homogenize;
use mushnet::prelude::*;

use crate::Done;
use crate::tension::{GRAIN_SIZE, STRAIN_RATE, pull, test};

/// The mush, and `r`: the solid's thickness over the film's.
fn honeycomb(solid_fraction: f64) -> Result<(Mush, f64)> {
    let alloy = Alloy::al_cu().with_solid_diffusivity(0.0);
    let mush = Mush::builder(HexagonalGrains::new(4, 4, GRAIN_SIZE).with_periodic(true))
        .solidification(Solidification::new(alloy).with_rounded_corners(false))
        .solid_fraction(solid_fraction)
        .pipe_radius(0.0)
        .tip_contacts(false)
        .build()?;
    Ok((mush, solid_fraction.sqrt() / (1.0 - solid_fraction.sqrt())))
}

pub fn closed_forms() -> Done {
    println!("\nPeriodic honeycomb: relative difference from the closed form.");
    let solid = 0.94_f64;
    let (mush, r) = honeycomb(solid)?;
    let (cell, viscosity) = (homogenize(&mush)?, mush.alloy().viscosity());
    let shear = cell.shear_viscosity().ok_or("the honeycomb is locked")?;
    let error = shear / (viscosity * (r.powi(3) / 3.0 + r) / 4.0) - 1.0;
    println!("shear viscosity at {solid}: {error:.1e}");

    let half_width = GRAIN_SIZE * (1.0 - solid.sqrt()) / 2.0;
    let length = GRAIN_SIZE * (solid / 3.0).sqrt();
    let exact = 2.0 * half_width.powi(3) / (3.0 * 3_f64.sqrt() * length);
    let error = cell.film_permeability().m11 / exact - 1.0;
    println!("permeability at {solid}: {error:.1e}");

    let (mush, r) = honeycomb(0.999)?;
    let run = pull(mush, test(Feeding::None), 1.0 / r).run()?;
    let errors = run.history().iter().map(|row| {
        let x = r * row.strain;
        let films = (1.0 - x / 2.0).powi(-3) + 2.0 * (1.0 + x).powi(-3);
        (row.stress / (viscosity * STRAIN_RATE * r.powi(3) / 9.0 * films) - 1.0).abs()
    });
    // Unlike `f64::max`, this order keeps a NaN.
    let error = errors.max_by(f64::total_cmp).ok_or("the run has no rows")?;
    println!("stress of Lahaie and Bouchard at 0.999, up to rε = 1: at most {error:.1e}");
    Ok(())
}
