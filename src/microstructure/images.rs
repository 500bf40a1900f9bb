//! The periodic images of nuclei.

use crate::{Point, Vector};

/// The site that an image repeats, and the periods that it is moved by.
pub(super) type Image = (u32, [i8; 2]);

/// Rounds the sites and the period to one binary grid, so that an image is an exact copy.
pub(super) fn round_to_binary_grid(sites: &mut [Point], size: &mut Vector) {
    // Adding and subtracting a power of two above every coordinate of an image drops the low bits
    // that an image could not hold.
    let power = size.map(|period| f64::from_bits((4.0 * period).to_bits() >> 52 << 52));
    *size = (*size + power) - power;
    for site in sites {
        *site = (*site + power) - power;
    }
}

/// Appends the images, in the eight boxes round this one, that lie within `margin(site)` of the
/// box. Returns the site and the periods of each.
pub(super) fn add_images(
    points: &mut Vec<Point>,
    size: Vector,
    margin: impl Fn(usize) -> f64,
) -> Vec<Image> {
    let mut images = Vec::new();
    for site in 0..points.len() {
        let (point, margin) = (points[site], margin(site));
        let near = |k: usize, step: i8| match step {
            -1 => size[k] - point[k] <= margin,
            1 => point[k] <= margin,
            _ => true,
        };
        for x in (-1..=1).filter(|&x| near(0, x)) {
            for y in (-1..=1).filter(|&y| near(1, y) && [x, y] != [0, 0]) {
                points.push(point + size.component_mul(&Vector::new(x.into(), y.into())));
                images.push((site as u32, [x, y]));
            }
        }
    }
    images
}
