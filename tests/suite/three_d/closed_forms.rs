//! Lattices and prisms, whose answers are known.

use approx::assert_relative_eq;
use mushnet::prelude as plane;
use mushnet::three_d::element::{EdgeGeometry, Lubrication};
use mushnet::three_d::prelude::*;

use super::common::{fixed_grains, permeability_between_walls, pull, scheil, solve};
use crate::common::{RATE, SIZE};

/// The fitted torsion constant of a unit square.
const SQUARE: f64 = 0.142730;
const CUBES: &[f64] = &[0.25];
const KELVIN: &[f64] = &[0.25, 0.75];

/// A periodic block of cubic cells, each with nuclei at these shares of its diagonal.
fn lattice(basis: &[f64], across: usize, solid_fraction: f64, rounded: bool) -> Mush {
    let cells = (0..across.pow(3))
        .map(|k| Vector::from_fn(|axis, _| (k / across.pow(axis as u32) % across) as f64));
    let nuclei = cells.flat_map(|cell| {
        basis
            .iter()
            .map(move |&at| Point::from(SIZE * cell.add_scalar(at)))
    });
    let side = SIZE * across as f64;
    let domain = Domain::new(side, side, side).with_periodic(true);
    let mush = Mush::builder(Tessellation::from_nuclei(domain, &Vec::from_iter(nuclei)).unwrap());
    let mush = mush
        .solidification(scheil(rounded))
        .solid_fraction(solid_fraction);
    mush.tip_contacts(false).build().unwrap()
}

fn permeability(mush: &Mush, assembler: &mut Assembler) -> f64 {
    let direction = Vector::new(2.0, -1.0, 2.0) / 3.0;
    let driven = fixed_grains().and(boundary::from_fn(move |_, _, conditions| {
        conditions.mean_pressure_gradient(-direction);
        Ok(())
    }));
    let flux = assembler
        .solve(mush, &driven)
        .unwrap()
        .solution()
        .unwrap()
        .mean_flux();
    assert!(
        flux.cross(&direction).norm() <= 1e-9 * flux.norm(),
        "a cubic lattice is isotropic"
    );
    mush.alloy().viscosity() * flux.dot(&direction)
}

#[test]
fn cubes_and_kelvin_cells_have_their_closed_forms() {
    for (across, solid_fraction) in [(1, 0.9), (2, 0.99), (3, 0.8)] {
        let x = f64::cbrt(solid_fraction);
        let thin = (1.0 - x).powi(3);
        let kelvin = (9.0 * SQUARE * x.powi(4) / 64.0 + 3.0 / 224.0) / thin;
        for (basis, open, stress) in [
            (CUBES, 1.0 / 6.0, 4.5 * SQUARE * x.powi(4) / thin),
            (
                KELVIN,
                13.0 / 96.0,
                kelvin + 9.0 * x * x / (8.0 * (1.0 - x)),
            ),
        ] {
            let mush = lattice(basis, across, solid_fraction, false);
            let found = permeability(&mush, &mut Assembler::new());
            assert_relative_eq!(found / (SIZE * SIZE * thin), open, max_relative = 1e-8);
            let triaxial = StandardTest::triaxial(RATE, -RATE / 2.0, -RATE / 2.0);
            for test in [pull(Feeding::None), triaxial.with_feeding(Feeding::None)] {
                let found = solve(&mush, &test).stress() / (mush.alloy().viscosity() * RATE);
                // The constant has six digits.
                assert_relative_eq!(found, stress, max_relative = 4e-6);
            }
        }
    }
}

/// Films that pass nothing, and edges that the films do not widen.
struct EdgesAlone;

impl FilmElement for EdgesAlone {
    fn matrix(&self, film: &FilmGeometry, _: &Liquid) -> Result<Onsager> {
        Ok(Onsager::from_coefficients(film, 0.0, 1.0, 1.0))
    }

    fn edge_conductance(&self, edge: &EdgeGeometry, liquid: &Liquid) -> Result<f64> {
        Ok(EdgeGeometry::new(edge.section(), edge.length(), 0.0)?.conductance(liquid))
    }
}

#[test]
fn the_edges_of_lattices_have_their_permeability() {
    for (basis, factor) in [(CUBES, 1.0), (KELVIN, 8_f64.sqrt())] {
        let mush = lattice(basis, 2, 0.85, true);
        let section = mush.edge_geometries()[0].section();
        let found = permeability(&mush, &mut Assembler::new().with_element(EdgesAlone));
        assert!(section > 0.0);
        assert_relative_eq!(
            found / (section / SIZE).powi(2),
            factor * 0.0201,
            max_relative = 1e-8
        );
    }
}

#[test]
fn tall_prisms_give_the_plane() {
    use mushnet::analysis::{Axis, film_permeability};
    use plane::Microstructure;

    // A shaken honeycomb. It has no short side, which would be a tip in tall grains alone.
    let honeycomb = plane::HexagonalGrains::approximately(36, SIZE)
        .tessellate()
        .unwrap();
    let shaken = honeycomb.nuclei().enumerate().map(|(k, nucleus)| {
        let (angle, centre) = (2.4 * k as f64, 0.5 * honeycomb.domain().width());
        let moved = nucleus + 0.04 * SIZE * plane::Vector::new(angle.cos(), angle.sin());
        moved.map(|it| centre + 0.98 * (it - centre))
    });
    let cells =
        plane::Tessellation::from_nuclei(honeycomb.domain(), &Vec::from_iter(shaken)).unwrap();
    let (domain, depth) = (cells.domain(), 1000.0 * SIZE);
    let nuclei = Vec::from_iter(cells.nuclei().map(|it| Point::new(it.x, it.y, depth / 2.0)));
    let prisms =
        Tessellation::from_nuclei(Domain::new(domain.width(), domain.height(), depth), &nuclei);

    for (x, shortened) in [(0.96_f64, 0.96), (0.9999, 1.0)] {
        let flat = plane::Mush::builder(&cells)
            .solidification(scheil(false))
            .solid_fraction(x * x);
        let flat = flat.pipe_radius(0.0).tip_contacts(false).build().unwrap();
        let tall = Mush::builder(prisms.clone().unwrap()).solidification(scheil(false));
        let tall = tall
            .solid_fraction(x.powi(3))
            .tip_contacts(false)
            .build()
            .unwrap();
        let expected = x * film_permeability(&flat, Axis::X).unwrap();
        assert_relative_eq!(
            permeability_between_walls(&tall) / expected,
            1.0,
            epsilon = 1e-8
        );

        let walls = boundary::symmetry(Wall::Left)
            .and(boundary::symmetry(Wall::Bottom))
            .and(boundary::symmetry(Wall::Back))
            .and(boundary::moving_wall(Wall::Right, RATE * domain.width()));
        let fed = walls.clone().and(boundary::liquid_pressure(Wall::Top, 0.0));
        for (walls, feeding) in [(walls, Feeding::None), (fed, Feeding::Ideal)] {
            let mut assembler = plane::Assembler::new().with_element(Shortened(shortened));
            let response = assembler.solve(&flat, &crate::common::pull(feeding));
            let expected = response.unwrap().solution().unwrap().stress();
            assert_relative_eq!(solve(&tall, &walls).stress(), expected, max_relative = 2e-3);
        }
    }
}

/// The plane's element, times a factor. A prism's front has only the share x of its height, so
/// all three of its coefficients are x times those of the plane.
struct Shortened(f64);

impl plane::ChannelElement for Shortened {
    fn matrix(&self, channel: &plane::ChannelGeometry, liquid: &Liquid) -> Result<plane::Onsager> {
        let whole = plane::ChannelElement::matrix(&Lubrication::new(), channel, liquid)?;
        (self.0 * whole.symmetric() + whole.antisymmetric()).try_into()
    }
}
