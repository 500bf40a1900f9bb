//! What a test calls its strain.

use nalgebra::Matrix2;

use crate::Vector;
use crate::microstructure::{Tessellation, Wall};
use crate::mush::Mush;

/// Which strain and stress a run reports. Both are nominal (on the starting size), tension is
/// positive, and the stress is net of the ambient pressure.
///
/// | Gauge | Strain between walls | Stress between walls | Periodic stress |
/// |---|---|---|---|
/// | `AlongX` | right wall from left, along x, over width | force on the right wall over height | σxx − σyy |
/// | `AlongY` | top wall from bottom, along y, over height | force on the top wall over width | σyy − σxx |
/// | `Shear` | top wall from bottom, along x, over height | x force on the top wall over width | σxy |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Gauge {
    /// Stretch along x.
    #[default]
    AlongX,
    /// Stretch along y.
    AlongY,
    /// Engineering shear strain.
    Shear,
}

impl Gauge {
    /// The strain of a sample. A wall is where its grains are on average.
    pub fn strain(self, mush: &Mush) -> f64 {
        let (sample, moves) = (mush.tessellation(), mush.displacements());
        let strain = self.read(sample, moves, &mush.displacement_gradient());
        // A wall that a penalty holds at rest moves by the round-off of the other grains.
        let furthest = moves.iter().fold(0.0, |most, by| by.amax().max(most));
        let noise = 1e-14 * furthest / sample.domain().area().sqrt();
        if strain.abs() > noise { strain } else { 0.0 }
    }

    /// The fixed wall, the loaded wall, and the component that counts.
    pub(crate) fn walls(self) -> (Wall, Wall, usize) {
        match self {
            Self::AlongX => (Wall::Left, Wall::Right, 0),
            Self::AlongY => (Wall::Bottom, Wall::Top, 1),
            Self::Shear => (Wall::Bottom, Wall::Top, 0),
        }
    }

    /// The stress of a periodic sample.
    pub(crate) fn of_mean_stress(self, stress: &Matrix2<f64>) -> f64 {
        match self {
            Self::AlongX => stress.m11 - stress.m22,
            Self::AlongY => stress.m22 - stress.m11,
            Self::Shear => 0.5 * (stress.m12 + stress.m21),
        }
    }

    /// The strain of displacements, or the strain rate of velocities.
    pub(crate) fn read(self, sample: &Tessellation, moves: &[Vector], mean: &Matrix2<f64>) -> f64 {
        let (fixed, loaded, axis) = self.walls();
        if sample.domain().is_periodic() {
            return if self == Self::Shear {
                mean.m12 + mean.m21
            } else {
                mean[(axis, axis)]
            };
        }
        let position = |wall| {
            // Summed as differences, so that a rigid wall gives its own value to the last bit.
            let mut along = sample
                .wall_grains(wall)
                .iter()
                .map(|id| moves[id.index()][axis]);
            let (count, first) = (along.len().max(1), along.next().unwrap_or(0.0));
            first + along.map(|value| value - first).sum::<f64>() / count as f64
        };
        (position(loaded) - position(fixed)) * wall_length(sample, loaded) / sample.domain().area()
    }
}

/// The starting length of a wall, m.
pub(crate) fn wall_length(sample: &Tessellation, wall: Wall) -> f64 {
    let domain = sample.domain();
    Vector::new(domain.height(), domain.width()).dot(&wall.normal().abs())
}
