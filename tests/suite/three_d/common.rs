//! What the tests of whole samples in space share.

use mushnet::three_d::mush::MushBuilder;
use mushnet::three_d::prelude::*;

use crate::common::{RATE, SIZE};

pub fn pull(feeding: Feeding) -> StandardTest {
    StandardTest::tension(RATE).with_feeding(feeding)
}

pub fn random(grains: usize, seed: u64, solid_fraction: f64) -> MushBuilder {
    Mush::builder(RandomGrains::new(grains, SIZE).with_seed(seed)).solid_fraction(solid_fraction)
}

/// Without back-diffusion, every front lies at the same share of its height.
pub fn scheil(rounded: bool) -> Solidification {
    Solidification::new(Alloy::al_cu().with_solid_diffusivity(0.0)).with_rounded_corners(rounded)
}

pub fn solve(mush: &Mush, boundary: &dyn BoundaryCondition<Dim3>) -> Solution {
    let response = Assembler::new().solve(mush, boundary).unwrap();
    response.into_solution().unwrap()
}

/// Holds every grain still.
pub fn fixed_grains() -> boundary::Boundary {
    let hold = |axis| boundary::velocity(boundary::Grains::all(), axis, 0.0);
    hold(Vector::x())
        .and(hold(Vector::y()))
        .and(hold(Vector::z()))
}

/// `μ Q width / (height depth ΔP)`, from the inflow at the left wall.
pub fn permeability_between_walls(mush: &Mush) -> f64 {
    let driven = fixed_grains()
        .and(boundary::liquid_pressure(Wall::Left, 1.0))
        .and(boundary::liquid_pressure(Wall::Right, 0.0));
    let (domain, flow) = (mush.tessellation().domain(), solve(mush, &driven));
    let inflow = flow.reaction(Wall::Left).inflow;
    mush.alloy().viscosity() * inflow * domain.width() / (domain.height() * domain.depth())
}
