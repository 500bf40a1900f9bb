//! A boundary condition of your own in three dimensions: the triaxial cell of soil mechanics.
//!
//! `cargo run --example custom_boundary_3d`

use anstream::println; // Unlike std's, it bears a closed pipe.
use mushnet::three_d::prelude::*;

/// A ram presses a jacketed bar against a pedestal, while the oil of the cell confines it. Liquid
/// passes only through a round port in the pedestal. The sample is a quarter of that bar.
#[derive(Clone, Copy)]
struct TriaxialCell {
    /// In m/s.
    ram_speed: f64,
    /// Of the oil, in Pa.
    cell_pressure: f64,
    /// Of the liquid behind the port, in Pa.
    back_pressure: f64,
    /// In m.
    port_radius: f64,
}

impl BoundaryCondition<Dim3> for TriaxialCell {
    fn apply(&self, _time: f64, mush: &Mush, conditions: &mut Conditions) -> Result<()> {
        conditions
            .velocity(Wall::Left, Vector::x(), 0.0)
            .velocity(Wall::Bottom, Vector::y(), 0.0)
            .velocity(Wall::Back, Vector::z(), 0.0);
        for wall in [Wall::Right, Wall::Top, Wall::Front] {
            conditions.solid_pressure(wall, self.cell_pressure);
        }
        conditions.named("ram", |ram| {
            ram.velocity(Wall::Right, -Vector::x(), self.ram_speed);
        });

        let sample = mush.tessellation();
        let is_in_port = |id: &JunctionId| {
            let from_axis = sample.junctions()[id.index()].position() - sample.domain().origin();
            from_axis.yz().norm() <= self.port_radius
        };
        let pedestal = sample.wall_junctions(Wall::Left).iter().copied();
        conditions.named("port", |port| {
            port.liquid_pressure(
                Vec::from_iter(pedestal.filter(is_in_port)),
                self.back_pressure,
            );
        });
        Ok(())
    }
}

const CELL: TriaxialCell = TriaxialCell {
    ram_speed: 0.0,
    cell_pressure: 0.0,
    back_pressure: 0.0,
    port_radius: 200e-6,
};

fn main() -> Result<()> {
    let mush = Mush::builder(RandomGrains::new(100, 100e-6))
        .solid_fraction(0.9)
        .tip_contacts(false) // They would make the response depend on the sign of the load.
        .build()?;

    println!("ram (m/s)  cell (Pa)  back (Pa)  force of the ram (N)  outflow (m³/s)");
    let measure = |ram_speed, cell_pressure, back_pressure| -> Result<[f64; 2]> {
        let cell = TriaxialCell {
            ram_speed,
            cell_pressure,
            back_pressure,
            ..CELL
        };
        let response = Assembler::new().solve(&mush, &cell)?;
        let solution = response.solution().expect("0.9 is far from locking");
        let reaction = |name| solution.named_reaction(name).expect("the cell names it");
        let (force, outflow) = (-reaction("ram").force.x, -reaction("port").inflow);
        println!(
            "{ram_speed:9.0e}  {cell_pressure:9}  {back_pressure:9}  {force:20.5e}  {outflow:14.5e}"
        );
        Ok([force, outflow])
    };
    let agree = |a: f64, b: f64| a != 0.0 && (a - b).abs() <= 1e-6 * a.abs();

    // Terzaghi's principle: only the cell pressure less the back pressure has any effect.
    let (speed, pressure) = (2e-6, 0.5);
    let [force, outflow] = measure(speed, pressure, 0.0)?;
    let [deep_force, deep_outflow] = measure(speed, 10.0 + pressure, 10.0)?;
    assert!(agree(force, deep_force) && agree(outflow, deep_outflow));

    // Reciprocity: the outflow per speed of the ram is the force on it per back pressure. Both
    // are negative here, since the grains push each other apart and draw liquid in.
    let [_, outflow] = measure(speed, 0.0, 0.0)?;
    let [force, _] = measure(0.0, 0.0, pressure)?;
    println!(
        "Both give an area of {:.5e} m² and {:.5e} m².",
        outflow / speed,
        force / pressure
    );
    assert!(agree(outflow / speed, force / pressure));
    Ok(())
}

#[test]
fn obeys_terzaghi_and_reciprocity() -> Result<()> {
    main()
}

#[test]
#[cfg(feature = "proptest")]
fn conforms() -> Result<(), mushnet::testing::Violation> {
    use mushnet::three_d::testing::{check_boundary, mushes};

    let cell = TriaxialCell {
        ram_speed: 1e-6,
        cell_pressure: 1.0,
        ..CELL
    };
    check_boundary(&cell, mushes())
}
