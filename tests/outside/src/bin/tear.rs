//! A sealed sample of creeping grains tears in three dimensions.

use mushnet::solid::{Pores, PowerLaw};
use mushnet::three_d::prelude::*;

fn main() -> Result<()> {
    let grains = RandomGrains::new(12, 100e-6);
    let run = Simulation::builder(Mush::builder(grains).solid_fraction(0.97).build()?)
        .boundary(StandardTest::tension(4e-3).with_feeding(Feeding::None))
        .creep(PowerLaw::al_cu())
        .pores(Pores::Grow)
        .until_strain(0.4)
        .run()?;

    println!(
        "{:?} at a strain of {:?}",
        run.stop(),
        run.fracture_strain()
    );
    assert_eq!(run.stop(), Some(Stop::Torn));
    Ok(())
}
