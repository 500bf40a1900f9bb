//! A user's boundary condition, with mushnet's default features and no other dependency.

use mushnet::prelude::*;

/// The grains settle on the bottom wall under their own weight.
struct Settling {
    /// The weight per volume, less the buoyancy, in N/m³.
    weight: f64,
}

impl BoundaryCondition for Settling {
    fn apply(&self, _time: f64, mush: &Mush, conditions: &mut Conditions) -> Result<()> {
        for (index, grain) in mush.tessellation().grains().iter().enumerate() {
            let force = -self.weight * grain.area() * Vector::y();
            conditions.force(GrainId::new(index), force);
        }
        conditions.velocity(Wall::Bottom, Vector::y(), 0.0);
        conditions.liquid_pressure(Wall::Top, 0.0);
        Ok(())
    }
}

fn main() -> Result<()> {
    let mush = Mush::builder(RandomGrains::new(50, 100e-6)).build()?;
    let expected = 1500.0 * mush.tessellation().domain().area();
    let run = Simulation::builder(mush).boundary(Settling { weight: 1500.0 });
    let run = run.duration(0.01).steps(2).run()?;

    let solution = run.solution().expect("a load does not lock a sample");
    let carried = solution.reaction(Wall::Bottom).force.y;
    println!("the bottom wall carries {carried:e} N/m of {expected:e} N/m");
    assert!((carried - expected).abs() <= 1e-6 * expected);
    Ok(())
}
