//! Changes to a sample that must leave its stress as it is, at the start and once it has moved.

use mushnet::mush::ChannelState;
use mushnet::prelude::*;
use mushnet::simulation::Stepper;
use proptest::prelude::*;

use crate::common::{SIZE, close, feedings, pull, random, seeded};

#[derive(Clone, Debug)]
struct Sample {
    domain: Domain,
    nuclei: Vec<Point>,
    alloy: Alloy,
    solid_fraction: f64,
    feeding: Feeding,
}

fn samples() -> impl Strategy<Value = Sample> {
    let parts = (20..80_usize, 0..1000_u64, 0.85..0.995, feedings());
    parts.prop_map(|(count, seed, solid_fraction, feeding)| {
        let grains = RandomGrains::new(count, SIZE).with_seed(seed);
        let cells = grains.tessellate().unwrap();
        Sample {
            domain: cells.domain(),
            nuclei: cells.nuclei().collect(),
            alloy: Alloy::al_cu(),
            solid_fraction,
            feeding,
        }
    })
}

impl Sample {
    /// The stresses at the start and after two steps that take a tenth of the mean film.
    fn stresses(&self) -> Result<Vec<f64>> {
        let mush = Mush::builder(Tessellation::from_nuclei(self.domain, &self.nuclei)?)
            .alloy(self.alloy.clone())
            .solid_fraction(self.solid_fraction)
            .build()?;
        let run = Simulation::builder(mush)
            .boundary(pull(self.feeding))
            .until_strain(0.01 * (1.0 - self.solid_fraction).powi(2) / 0.15)
            .steps(2)
            .step_tolerance(f64::INFINITY)
            .stop_at_pore(false)
            .run()?;
        let rows = run.history().iter().take(3);
        Ok(rows.map(|row| row.stress).collect())
    }

    fn compare(&self, factor: f64, change: impl FnOnce(&mut Self)) -> Result<(), TestCaseError> {
        let mut changed = self.clone();
        change(&mut changed);
        let (expected, found) = (self.stresses()?, changed.stresses()?);
        prop_assert_eq!(expected.len(), found.len());
        prop_assume!(!expected.is_empty());
        let mut pairs = found.into_iter().zip(expected);
        pairs.try_for_each(|(found, expected)| close(found, factor * expected, 1e-6))
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn renumbering_changes_no_stress(sample in samples()) {
        sample.compare(1.0, |changed| changed.nuclei.sort_by(|a, b| b.y.total_cmp(&a.y)))?;
    }

    #[test]
    fn shifting_changes_no_stress(sample in samples(), x in -0.01..0.01, y in -0.01..0.01) {
        sample.compare(1.0, |changed| {
            changed.domain = changed.domain.with_origin(Point::new(x, y));
            changed.nuclei.iter_mut().for_each(|point| *point += Vector::new(x, y));
        })?;
    }

    #[test]
    fn mirroring_left_to_right_changes_no_stress(sample in samples()) {
        let width = sample.domain.width();
        sample.compare(1.0, |changed| {
            changed.nuclei.iter_mut().for_each(|point| point.x = width - point.x);
        })?;
    }

    #[test]
    fn stress_is_linear_in_the_viscosity(sample in samples(), factor in 0.01..100.0) {
        let alloy = Alloy::al_cu().with_viscosity(factor * Alloy::al_cu().viscosity());
        sample.compare(factor, |changed| changed.alloy = alloy)?;
    }

    #[test]
    fn no_bearing_film_is_ever_crossed(
        seed in 0..1000_u64,
        solid_fraction in 0.85..0.995,
        feeding in feedings(),
        stepper in prop_oneof![Just(Stepper::Implicit), Just(Stepper::Explicit)],
    ) {
        let mut run = Simulation::builder(random(50, seed, solid_fraction).build()?)
            .boundary(pull(feeding))
            .stepper(stepper)
            .until_strain(0.04)
            .steps(4)
            .max_steps(150)
            .stop_at_pore(false)
            .build()?;
        while run.stop().is_none() {
            let before = run.mush().clone();
            run.step()?;
            let channels = before.tessellation().channels().iter().zip(before.films());
            for (channel, film) in channels.filter(|(_, film)| film.state == ChannelState::Bearing) {
                let [a, b] = channel.grains().map(|grain| {
                    run.mush().grain_position(grain) - before.grain_position(grain)
                });
                prop_assert!(film.width() + (b - a).dot(&channel.normal()) >= 0.0);
            }
            let row = run.history().last().unwrap();
            let area = before.tessellation().domain().area();
            prop_assert!((row.swept_area - row.liquid_drawn).abs() <= 1e-8 * row.strain * area);
            prop_assert!(feeding == Feeding::Ideal || row.liquid_drawn == 0.0);
        }
    }
}

#[test]
fn round_off_chooses_no_outline_and_no_contact() -> Result<()> {
    let shift = Vector::new(0.008, -0.008);
    let near = |a: f64, b: f64| (a - b).abs() < 1e-8 * SIZE;
    let mut contacts = 0;
    for (seed, solid) in (0..).zip([0.86, 0.9, 0.94, 0.96, 0.975, 0.99]) {
        let cells = RandomGrains::new(2000, SIZE).with_seed(seed).tessellate()?;
        let [here, there] = [Vector::zeros(), shift].map(|by| {
            let nuclei: Vec<_> = cells.nuclei().map(|point| point + by).collect();
            let moved = Tessellation::from_nuclei(cells.domain().with_origin(by.into()), &nuclei);
            Mush::builder(moved?).solid_fraction(solid).build()
        });
        let (here, there) = (here?, there?);
        for grain in (0..2000).map(GrainId::new) {
            let (a, b) = (here.outline(grain), there.outline(grain));
            let is_in_b = |p: &Point| b.iter().any(|q| near((q - shift - p).norm(), 0.0));
            assert!(
                a.len() == b.len() && a.iter().all(is_in_b),
                "{seed} {grain}"
            );
        }
        assert_eq!(here.contacts().len(), there.contacts().len());
        for (a, b) in here.contacts().iter().zip(there.contacts()) {
            let same = a.grains == b.grains && near(a.gap, b.gap) && near(a.radius, b.radius);
            assert!(same, "{a:?} is not {b:?}");
        }
        contacts += here.contacts().len();
    }
    assert!(contacts > 20, "{contacts}");
    Ok(())
}

/// Without pipes, a junction inside a cluster is sealed on its own. Round-off in a weld across the
/// side of the cell must not count as a motion that squeezes it.
#[test]
fn a_cell_without_pipes_flows_wherever_its_sides_lie() -> Result<()> {
    let shear = boundary::from_fn(|_, _, conditions| {
        conditions.mean_strain_rate([[1e-3, 2e-3], [2e-3, -1e-3]].into());
        Ok(())
    });
    for (count, seed) in [(9, 3), (14, 8), (17, 11), (19, 13)] {
        let grains = RandomGrains::new(count, 1e-4).with_seed(seed);
        let cell = grains.with_periodic(true).tessellate()?;
        let (domain, mut powers) = (cell.domain(), Vec::new());
        for by in [0.0, 0.37, 0.61] {
            let shift = |x: f64| (x + by * domain.width()) % domain.width();
            let nuclei: Vec<Point> = cell.nuclei().map(|at| at.map(shift)).collect();
            let mush = Mush::builder(Tessellation::from_nuclei(domain, &nuclei)?);
            let mush = mush.solid_fraction(0.975).pipe_radius(0.0).build()?;
            let solution = Assembler::new().solve(&mush, &shear)?.into_solution();
            powers.push(solution.expect("no lock").dissipation().total());
        }
        assert!(
            powers
                .iter()
                .all(|power| (power / powers[0] - 1.0).abs() < 1e-8)
        );
    }
    Ok(())
}
