//! Tessellations of nuclei and of polygons.

use mushnet::microstructure::{Microstructure, RandomGrains};

#[test]
fn random_samples_obey_eulers_formula() {
    for count in [1, 2, 3, 200, 6000] {
        for periodic in [false, true] {
            let grains = RandomGrains::new(count, 1e-4).with_periodic(periodic);
            let sample = grains.tessellate().unwrap();
            let area: f64 = sample.grains().iter().map(|grain| grain.area()).sum();
            assert!((area / sample.domain().area() - 1.0).abs() < 1e-12);
            if periodic {
                assert_eq!(sample.channels().len(), count + sample.junctions().len());
            }
        }
    }
}
