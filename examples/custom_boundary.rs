//! A boundary condition of your own: a testing machine that is not rigid.
//!
//! `cargo run --example custom_boundary`

use anstream::println; // Unlike std's, it bears a closed pipe.
use mushnet::prelude::*;

/// The crosshead moves at a steady rate, and pulls the sample through a spring.
struct SoftMachine {
    /// The stress per strain that the spring takes up, in Pa.
    modulus: f64,
    /// The strain rate that a rigid machine would give, in 1/s.
    rate: f64,
}

impl BoundaryCondition for SoftMachine {
    fn apply(&self, time: f64, mush: &Mush, conditions: &mut Conditions) -> Result<()> {
        let stress = self.modulus * (self.rate * time - Gauge::AlongX.strain(mush));
        let height = mush.tessellation().domain().height();
        conditions
            .velocity(Wall::Left, Vector::x(), 0.0)
            .velocity(Wall::Bottom, Vector::y(), 0.0)
            .liquid_pressure(Wall::Top, 0.0)
            .platen(Wall::Right, Vector::x(), stress * height);
        Ok(())
    }
}

fn main() -> Result<()> {
    let mush = Mush::builder(RandomGrains::new(100, 100e-6))
        .solid_fraction(0.9)
        .build()?;
    let rate = 1e-6;

    // At a small strain the mush is a dashpot. A rigid machine measures its viscosity.
    let rigid = Assembler::new().solve(&mush, &StandardTest::tension(rate))?;
    let plateau = rigid.solution().expect("0.9 is far from locking").stress();
    let viscosity = plateau / rate;

    let relaxation_time = 2.0;
    let modulus = viscosity / relaxation_time;
    let run = Simulation::builder(mush)
        .boundary(SoftMachine { modulus, rate })
        .duration(3.0 * relaxation_time)
        .run()?;

    // A spring and a dashpot in series are a Maxwell body.
    println!("time (s)  stress (Pa)  Maxwell (Pa)");
    for row in run.history() {
        let expected = plateau * (1.0 - (-row.time / relaxation_time).exp());
        println!("{:8.2}  {:11.4e}  {expected:12.4e}", row.time, row.stress);
        assert!((row.stress - expected).abs() <= 0.005 * plateau);
    }
    assert_eq!(run.stop(), Some(Stop::Completed));
    Ok(())
}

#[test]
fn follows_a_maxwell_body() -> Result<()> {
    main()
}

#[test]
#[cfg(feature = "proptest")]
fn conforms() -> Result<(), mushnet::testing::Violation> {
    use mushnet::testing::{check_boundary, mushes};

    check_boundary(
        &SoftMachine {
            modulus: 10.0,
            rate: 1e-3,
        },
        mushes(),
    )
}
