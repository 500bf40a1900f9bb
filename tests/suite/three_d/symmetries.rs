//! Laws and symmetries on random samples, at the start and once they have moved.

use mushnet::assembly::Enforcement;
use mushnet::solver::{DenseLu, SparseLu};
use mushnet::three_d::prelude::*;
use mushnet::three_d::simulation::SimulationBuilder;
use proptest::prelude::*;

use crate::common::{RATE, SIZE, close, feedings, seeded};

#[derive(Clone, Debug)]
struct Sample {
    sides: Vector,
    origin: Point,
    periodic: bool,
    nuclei: Vec<Point>,
    rounded: bool,
    solid_fraction: f64,
    test: StandardTest,
}

fn samples(tests: impl Strategy<Value = StandardTest>) -> impl Strategy<Value = Sample> {
    let grains = (20..45_usize, 0..1000_u64, any::<bool>());
    let parts = (grains, any::<bool>(), 0.85..0.94, tests, feedings());
    parts.prop_map(
        |((count, seed, periodic), rounded, solid_fraction, test, feeding)| {
            let cube = RandomGrains::new(count, SIZE)
                .with_seed(seed)
                .tessellate()
                .unwrap();
            let stretch = Vector::new(1.2, 0.9, 1.05);
            Sample {
                sides: cube.domain().width() * stretch,
                origin: Point::origin(),
                periodic,
                nuclei: (cube
                    .nuclei()
                    .map(|it| it.coords.component_mul(&stretch).into()))
                .collect(),
                rounded,
                solid_fraction,
                test: test.with_feeding(feeding),
            }
        },
    )
}

fn pulled() -> impl Strategy<Value = Sample> {
    samples(Just(StandardTest::tension(RATE)))
}

fn loaded() -> impl Strategy<Value = Sample> {
    samples(prop_oneof![
        Just(StandardTest::tension(RATE)),
        Just(StandardTest::compression(RATE)),
        Just(StandardTest::shear(RATE)),
        Just(StandardTest::biaxial(RATE, -0.3 * RATE)),
        Just(StandardTest::triaxial(RATE, -0.25 * RATE, -0.75 * RATE)),
    ])
}

impl Sample {
    /// Two steps that take a tenth of the mean film.
    fn run(&self, set: impl FnOnce(SimulationBuilder) -> SimulationBuilder) -> Result<Simulation> {
        let domain = Domain::new(self.sides.x, self.sides.y, self.sides.z);
        let domain = domain.with_origin(self.origin).with_periodic(self.periodic);
        let mush = Mush::builder(Tessellation::from_nuclei(domain, &self.nuclei)?)
            .solidification(Solidification::default().with_rounded_corners(self.rounded))
            .solid_fraction(self.solid_fraction)
            .build()?;
        set(Simulation::builder(mush))
            .boundary(self.test)
            .until_strain(0.2 * (1.0 - self.solid_fraction).powi(2))
            .steps(2)
            .step_tolerance(f64::INFINITY)
            .run()
    }

    fn compare(&self, change: impl FnOnce(&mut Self)) -> Result<(), TestCaseError> {
        let mut changed = self.clone();
        change(&mut changed);
        same_stresses(&changed.run(|it| it)?, &self.run(|it| it)?)
    }
}

fn same_stresses(found: &Simulation, expected: &Simulation) -> Result<(), TestCaseError> {
    prop_assert_eq!(found.history().is_empty(), expected.history().is_empty());
    // The rows that locate a pore move with the pressure.
    prop_assume!(!expected.history().is_empty() && expected.first_pore().is_none());
    let mut rows = found.history().iter().zip(expected.history()).take(3);
    rows.try_for_each(|(found, expected)| close(found.stress, expected.stress, 1e-6))
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn relabelling_changes_no_stress(sample in loaded()) {
        sample.compare(|changed| changed.nuclei.sort_by(|a, b| b.z.total_cmp(&a.z)))?;
    }

    #[test]
    fn translation_changes_no_stress(sample in loaded(), by in [-0.01..0.01, -0.01..0.01, -0.01..0.01]) {
        sample.compare(|changed| {
            if changed.periodic {
                // The sides of the cell then cut other grains.
                let wrap = |it: Point| (it.coords + Vector::from(by)).zip_map(&sample.sides, f64::rem_euclid);
                changed.nuclei.iter_mut().for_each(|it| *it = wrap(*it).into());
            } else {
                changed.origin = by.into();
                changed.nuclei.iter_mut().for_each(|it| *it += Vector::from(by));
            }
        })?;
    }

    #[test]
    fn mirroring_changes_no_stress(sample in pulled(), axis in 0..3_usize) {
        // Between walls, only the left and the right one are alike.
        let axis = if sample.periodic { axis } else { 0 };
        sample.compare(|changed| {
            changed.nuclei.iter_mut().for_each(|it| it[axis] = sample.sides[axis] - it[axis]);
        })?;
    }

    #[test]
    fn swapping_y_and_z_changes_no_stress(sample in pulled()) {
        sample.compare(|changed| {
            changed.sides = changed.sides.xzy();
            changed.nuclei.iter_mut().for_each(|it| *it = it.xzy());
        })?;
    }

    #[test]
    fn the_ambient_pressure_changes_no_stress(sample in loaded()) {
        sample.compare(|changed| changed.test = changed.test.with_pressure(1e5))?;
    }

    #[test]
    fn no_solver_or_enforcement_changes_the_stress(sample in loaded(), way in 0..3) {
        let found = sample.run(|run| match way {
            0 => run.solver(SparseLu::new()),
            1 => run.solver(DenseLu::new()),
            _ => run.enforcement(Enforcement::Penalty),
        })?;
        same_stresses(&found, &sample.run(|it| it)?)?;
    }

    #[test]
    fn dissipation_is_the_power_put_in_and_never_negative(sample in loaded()) {
        let run = sample.run(|it| it)?;
        prop_assume!(!run.history().is_empty());
        for row in run.history() {
            let power = row.dissipation;
            prop_assert!([power.flow, power.squeeze, power.shear, power.contact].iter().all(|it| *it >= 0.0));
            close(row.boundary_power, power.total(), 1e-8)?;
            let volume = sample.sides.product();
            prop_assert!((row.swept_area - row.liquid_drawn).abs() <= 1e-8 * row.strain.abs() * volume);
        }
        for flow in run.solution().unwrap().channels() {
            prop_assert!(flow.dissipation().total() >= 0.0);
        }
    }

    /// Sums each film's own matrix and each edge afresh, without the assembler.
    #[test]
    fn mass_and_force_balance_when_summed_from_the_matrices(sample in loaded()) {
        let run = Sample { periodic: false, ..sample }.run(|it| it)?;
        prop_assume!(!run.history().is_empty());
        let (mush, solution) = (run.mush(), run.solution().unwrap());
        prop_assume!(solution.relative_pressures().iter().all(Option::is_some));
        super::balances::check(mush, solution)?;
    }
}
