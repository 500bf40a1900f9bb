//! Samples and shorthands for the tests of boundary conditions.

use mushnet::boundary::{Boundary, Junctions};
use mushnet::prelude::*;

/// The grain size, m.
pub const D: f64 = 100e-6;
/// A typical speed (m/s) and force (N/m).
pub const SPEED: f64 = 1e-6;
pub const FORCE: f64 = 1e-6;

/// Square grains, numbered row by row. All films are alike, so their response has a closed form.
pub struct Lattice {
    pub mush: Mush,
    /// C1, C2 and C3 of every film.
    pub conductance: f64,
    pub squeeze: f64,
    pub shear: f64,
}

pub fn lattice(columns: usize, rows: usize) -> Lattice {
    let centre = |k: usize| (k as f64 + 0.5) * D;
    let nuclei: Vec<_> = (0..columns * rows)
        .map(|k| Point::new(centre(k % columns), centre(k / columns)))
        .collect();
    let domain = Domain::new(columns as f64 * D, rows as f64 * D);
    let alloy = Alloy::al_cu().with_solid_diffusivity(0.0);
    let viscosity = alloy.viscosity();
    let mush = Mush::builder(Tessellation::from_nuclei(domain, &nuclei).unwrap())
        .solidification(Solidification::new(alloy).with_rounded_corners(false))
        .solid_fraction(0.81)
        .pipe_radius(0.0)
        .tip_contacts(false)
        .build()
        .unwrap();
    // Each grain is 0.9 D wide, so films are 0.9 D long and 0.1 D wide.
    Lattice {
        mush,
        conductance: (0.1 * D).powi(3) / (12.0 * viscosity * 0.9 * D),
        squeeze: viscosity * 729.0,
        shear: viscosity * 9.0,
    }
}

/// Random grains in a box that is not square, so that a mix-up of width and height shows.
pub fn random(seed: u64, solid_fraction: f64) -> Mush {
    let grains = RandomGrains::new(80, D).with_aspect_ratio(1.4);
    let builder = Mush::builder(grains.with_seed(seed));
    builder.solid_fraction(solid_fraction).build().unwrap()
}

pub fn periodic() -> Mush {
    let grains = RandomGrains::new(60, D).with_periodic(true);
    Mush::builder(grains).solid_fraction(0.9).build().unwrap()
}

/// Every junction at zero pressure: only the films' resistances are left.
pub fn drained() -> Boundary {
    boundary::liquid_pressure(Junctions::all(), 0.0)
}

/// Mirror planes at the left and the bottom.
pub fn corner() -> Boundary {
    boundary::symmetry(Wall::Left).and(boundary::symmetry(Wall::Bottom))
}

/// Solves, and checks that the power put in is the power dissipated.
#[track_caller]
pub fn solve(mush: &Mush, conditions: &dyn BoundaryCondition) -> Solution {
    let response = Assembler::new().solve(mush, conditions).unwrap();
    assert_eq!(response.lock(), None);
    let solution = response.into_solution().unwrap();
    let (power, dissipation) = (solution.boundary_power(), solution.dissipation().total());
    assert!(
        (power - dissipation).abs() <= 1e-7 * dissipation + 1e-30,
        "{power:e} W/m put in, {dissipation:e} W/m dissipated"
    );
    solution
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    approx::assert_relative_eq!(found, expected, epsilon = 0.0, max_relative = 1e-7);
}

#[track_caller]
pub fn assert_close_vector(found: Vector, expected: Vector) {
    let error = (found - expected).norm();
    assert!(
        error <= 1e-7 * expected.norm(),
        "{found:?} is not {expected:?}"
    );
}

#[track_caller]
pub fn assert_same_motion(found: &Solution, expected: &Solution) {
    let speeds = expected.velocities().iter().map(Vector::norm);
    let scale = speeds.fold(0.0, f64::max);
    assert!(scale > 0.0);
    for (found, expected) in found.velocities().iter().zip(expected.velocities()) {
        assert!(
            (found - expected).norm() <= 1e-7 * scale,
            "{found:?} is not {expected:?}"
        );
    }
}

#[track_caller]
pub fn assert_says(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}
