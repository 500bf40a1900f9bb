//! The fronts and edges of single channels in space.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_6};

use approx::{assert_abs_diff_eq, assert_relative_eq};

use super::*;
use crate::ChannelId;
use crate::microstructure::three_d::{Domain, Microstructure, Polyhedron, RandomGrains};
use crate::solidification::tests::{fronts, uneven, variants};
use crate::solidification::{Solidification, lerp};

const SIZE: f64 = 100e-6;

fn random(periodic: bool) -> Tessellation {
    let grains = RandomGrains::new(20, SIZE).with_seed(3);
    grains.with_periodic(periodic).tessellate().unwrap()
}

/// The same cells with no nuclei, so that the two pyramids of a channel differ.
fn lopsided() -> Tessellation {
    let sample = random(false);
    let bare = (sample.polyhedra()).map(|it| Polyhedron::new(it.faces().to_vec()));
    Tessellation::from_polyhedra(sample.domain(), bare).unwrap()
}

fn cube(size: f64) -> Tessellation {
    let domain = Domain::new(size, size, size).with_periodic(true);
    Tessellation::from_nuclei(domain, &[Point::origin()]).unwrap()
}

#[test]
fn films_and_edges_hold_all_the_liquid_and_no_front_retreats() {
    let sample = lopsided();
    for freezing in variants() {
        let along_z = -freezing.thermal_gradient().y;
        let freezing = freezing.with_thermal_gradient_z(along_z);
        let path = freezing.path_3d(&sample).unwrap();
        let mut before = fronts(&path, f64::NEG_INFINITY);
        for step in 0..=200 {
            let time = lerp(path.start_time(), path.end_time(), f64::from(step) / 199.0);
            let (now, mut liquid, mut total) = (fronts(&path, time), 0.0, 0.0);
            for (index, channel) in sample.channels().iter().enumerate() {
                for (face, height) in channel.heights().into_iter().enumerate() {
                    let (x, volume) = (now[index].position[face], channel.area() * height / 3.0);
                    assert!(x >= before[index].position[face] - 1e-14, "{freezing:?}");
                    (liquid, total) = (liquid + volume * (1.0 - x.powi(3)), total + volume);
                }
                let face = sample.faces_of(channel)[0];
                let cuts = path.edge_cuts().get(face.corner_range());
                for (side, cut) in (sample.face_corners(face).iter()).zip(cuts.unwrap_or_default())
                {
                    let length = sample.edges()[side.edge_index().unwrap()].length();
                    liquid += path.cut_share(index, &now[index]) * cut * length;
                }
            }
            assert_abs_diff_eq!(
                liquid / total,
                1.0 - path.solid_fraction(time),
                epsilon = 1e-13
            );
            before = now;
        }
        assert!(before.iter().all(|front| front.position == [1.0; 2]));
    }
}

#[test]
fn a_cube_has_the_edges_of_the_law() {
    let (excess, typical) = (1.0 - FRAC_PI_4, FRAC_PI_6.tan() - FRAC_PI_6);
    let free = (2.0 * 2.4e-7 * 3e-9 / excess).cbrt();
    let limited = 0.18 * SIZE * (typical / excess).cbrt();
    for (size, radius) in [(1e-3, free), (SIZE, limited)] {
        let path = Solidification::default().path_3d(&cube(size)).unwrap();
        assert_relative_eq!(path.edge_radii(), &[radius; 24][..], max_relative = 1e-10);
        let cut = 12.0 * excess * (radius / size).powi(2);
        for front in fronts(&path, path.time_at(0.8).unwrap()) {
            assert_relative_eq!(front.position[1].powi(3), 0.8 + cut, max_relative = 1e-10);
        }
        assert_eq!(path.default_pipe_radius(), 0.0);
    }
}

#[test]
fn each_edge_gives_its_films_what_its_grains_lose() {
    for sample in [random(false), random(true)] {
        let path = Solidification::default().path_3d(&sample).unwrap();
        let mut balances = vec![0.0; sample.edges().len()];
        for faces in (0..sample.grains().len()).map(|grain| sample.faces(GrainId::new(grain))) {
            for face in faces {
                for (side, place) in sample.face_corners(face).iter().zip(face.corner_range()) {
                    let radius = path.edge_radii()[place];
                    let planes =
                        plane(&sample, face).zip(plane(&sample, &faces[side.face_beyond()]));
                    let Some((own, beyond)) = planes else {
                        assert_eq!(radius, 0.0, "beside a wall");
                        continue;
                    };
                    let angle = 0.5 * own.0.angle(&beyond.0);
                    assert!(0.0 < radius && radius * angle.tan() < SIZE);
                    balances[side.edge_index().unwrap()] -=
                        0.5 * radius * radius * (angle.tan() - angle);
                }
            }
        }
        for (index, channel) in sample.channels().iter().enumerate() {
            let cuts = &path.edge_cuts()[sample.faces_of(channel)[0].corner_range()];
            for (side, cut) in sample
                .channel_corners(ChannelId::new(index))
                .iter()
                .zip(cuts)
            {
                balances[side.edge_index().unwrap()] += cut;
            }
        }
        assert!(balances.iter().all(|it| it.abs() < 1e-10 * SIZE * SIZE));
    }
}

#[test]
fn each_pyramid_freezes_as_it_would_alone() {
    let (sample, gradient) = (random(false), 4e3);
    let cooled = |history| Solidification::default().with_cooling_history(history);
    let freezing = cooled(uneven()).with_thermal_gradient_z(gradient);
    let path = freezing.path_3d(&sample).unwrap();
    for (index, channel) in sample.channels().iter().enumerate().step_by(10) {
        let offset = gradient * (channel.centroid().z - 0.5 * sample.domain().depth());
        let points = uneven().points().to_vec();
        let own = points.iter().map(|point| (point.0, point.1 + offset));
        let own = cooled(crate::solidification::CoolingHistory::from_points(own).unwrap());
        let alone = own.path_3d(&cube(2.0 * channel.heights()[0])).unwrap();
        for time in [1.8, 3.0, 50.0, 120.0, 162.0] {
            let solid = fronts(&path, time)[index].solid[0];
            assert_abs_diff_eq!(solid, alone.solid_fraction(time), epsilon = 2e-4);
        }
    }
}

#[test]
fn a_gradient_along_z_needs_walls_in_space() {
    use crate::microstructure::{Microstructure, RandomGrains};

    let along_z = |gradient| Solidification::default().with_thermal_gradient_z(gradient);
    let plane = RandomGrains::new(9, SIZE).tessellate().unwrap();
    let errors = [
        (along_z(1.0).path(&plane), "0 for a plane sample"),
        (along_z(1.0).path_3d(&cube(SIZE)), "periodic"),
        (
            along_z(f64::NAN).path_3d(&random(false)),
            "thermal_gradient_z",
        ),
        (along_z(1e12).path_3d(&random(false)), "across the sample"),
    ];
    for (result, words) in errors {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
