//! Draws seeded random nuclei in any dimension.

use nalgebra::{Point, SVector};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::NONE;
use super::frame::Frame;
use crate::Result;
use crate::error::GeometryError;

/// Endless uniform points of the unit square or cube. They are made from raw bits here, so that no
/// release of a dependency can change them.
pub(super) fn unit_points<const D: usize>(seed: u64) -> impl Iterator<Item = SVector<f64, D>> {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    let mut random = ChaCha8Rng::from_seed(key);
    let mut unit = move |_| (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
    std::iter::repeat_with(move || std::array::from_fn(&mut unit).into())
}

/// The first `count` draws that lie at least `distance` from those kept before them.
pub(super) fn keep_apart<const D: usize>(
    draws: impl Iterator<Item = Point<f64, D>>,
    frame: Frame<D>,
    count: usize,
    distance: f64,
) -> Result<Vec<Point<f64, D>>> {
    // Bins at least `distance` wide. Each is a linked list, from `latest` through `earlier`.
    let size = frame.size;
    let mut width = distance.max(frame.grain_size(count));
    let bins_of = |width: f64| size.map(|side| (side / width).floor().max(1.0));
    // A box that is thinner than a grain would get more bins than nuclei.
    while bins_of(width).product() > 2.0 * count as f64 {
        width *= 1.25;
    }
    let bins = bins_of(width).map(|bins| bins as usize);
    let mut latest = vec![NONE; bins.product()];
    let mut earlier = Vec::with_capacity(count);
    let mut nuclei: Vec<Point<f64, D>> = Vec::with_capacity(count);
    for (drawn, draw) in draws.enumerate() {
        // 0.75 grain sizes take about 10 draws per nucleus.
        if drawn > 64 * nuclei.len() + 100_000 {
            break;
        }
        let home: [usize; D] = std::array::from_fn(|k| {
            ((draw[k] / size[k] * bins[k] as f64) as usize).min(bins[k] - 1)
        });
        // Each digit of `steps` in base 3 picks this bin, the next or the last along one axis.
        let bin = |steps: usize| {
            let along = |(bin, steps): (usize, usize), k: usize| {
                let place = (home[k] + [0, 1, bins[k] - 1][steps % 3]) % bins[k];
                (bin * bins[k] + place, steps / 3)
            };
            (0..D).fold((0, steps), along).0
        };
        let too_near = |other: u32| {
            let mut gap = (nuclei[other as usize] - draw).abs();
            if frame.periodic {
                gap = gap.inf(&(size - gap));
            }
            gap.norm_squared() < distance * distance
        };
        let occupied = |bin: usize| {
            let some = |index: u32| (index != NONE).then_some(index);
            std::iter::successors(some(latest[bin]), |&k| some(earlier[k as usize])).any(too_near)
        };
        if (0..3_usize.pow(D as u32)).map(bin).any(occupied) {
            continue;
        }
        earlier.push(std::mem::replace(&mut latest[bin(0)], nuclei.len() as u32));
        nuclei.push(draw);
        if nuclei.len() == count {
            return Ok(nuclei);
        }
    }
    Err(GeometryError::Crowded {
        placed: nuclei.len(),
        count,
        distance,
    }
    .into())
}
