//! A microstructure of your own: an endless brick wall, given as polygons.
//!
//! `cargo run --example custom_microstructure`

use anstream::println; // Unlike std's, it bears a closed pipe.
use mushnet::microstructure::Polygon;
use mushnet::prelude::*;

/// `across` × 2 `across` bricks. Every other course is shifted by half a brick.
#[derive(Clone, Copy)]
struct Bricks {
    across: usize,
    /// In m.
    length: f64,
    /// In m.
    height: f64,
}

impl Microstructure for Bricks {
    fn tessellate(&self) -> Result<Tessellation> {
        let brick = |k: usize| {
            let (column, course) = (k % self.across, k / self.across);
            let (x, y) = (column as f64 + 0.5 * (course % 2) as f64, course as f64);
            let corners = [(x, y), (x + 1.0, y), (x + 1.0, y + 1.0), (x, y + 1.0)];
            Polygon::new(corners.map(|(x, y)| Point::new(x * self.length, y * self.height)))
        };
        let n = self.across as f64;
        let cell = Domain::new(n * self.length, 2.0 * n * self.height).with_periodic(true);
        // This finds the channels and junctions, and refuses gaps and overlaps.
        Tessellation::from_polygons(cell, (0..2 * self.across.pow(2)).map(brick))
    }
}

const BRICKS: Bricks = Bricks {
    across: 4,
    length: 200e-6,
    height: 80e-6,
};

fn main() -> Result<()> {
    // With no back-diffusion and sharp corners, every brick freezes to a smaller copy of itself.
    let alloy = Alloy::al_cu().with_solid_diffusivity(0.0);
    let mush = Mush::builder(BRICKS)
        .solidification(Solidification::new(alloy).with_rounded_corners(false))
        .solid_fraction(0.9)
        .build()?;

    // Pull the courses apart, with liquid fed to every junction.
    let rate = 1e-3;
    let response = Assembler::new().solve(&mush, &StandardTest::biaxial(0.0, rate))?;
    let stress = response.solution().and_then(Solution::mean_stress);
    let stress = stress.expect("a periodic sample with open films").m22;

    // Each brick hangs from two films, and each film resists with μ (overlap / width)³.
    let scale = mush.solid_fraction().sqrt();
    let (overlap, width) = ((scale - 0.5) * BRICKS.length, (1.0 - scale) * BRICKS.height);
    let resistance = mush.alloy().viscosity() * (overlap / width).powi(3);
    let expected = 2.0 * resistance * rate * BRICKS.height / BRICKS.length;

    println!("stress across the courses: {stress:.6e} Pa; closed form: {expected:.6e} Pa");
    assert!((stress - expected).abs() <= 1e-6 * expected);
    Ok(())
}

#[test]
fn meets_the_closed_form() -> Result<()> {
    main()
}

#[test]
#[cfg(feature = "proptest")]
fn conforms() -> Result<(), mushnet::testing::Violation> {
    mushnet::testing::check_microstructure(|grains, _seed| Bricks {
        across: grains.isqrt(),
        ..BRICKS
    })
}
