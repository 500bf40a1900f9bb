//! What a test calls its strain.

use crate::dimension::Space;
use crate::mush::{Geometry, Mush, MushIn};
use crate::space::{Spatial, Tensor, WallIndex};
use crate::three_d;

/// Which strain and stress a run reports. Both are nominal (on the starting size), tension is
/// positive, and the stress is net of the ambient pressure.
///
/// | Gauge | Strain between walls | Stress between walls | Periodic stress |
/// |---|---|---|---|
/// | `AlongX` | right wall from left, along x, over width | force on the right wall over height | σxx − σyy |
/// | `AlongY` | top wall from bottom, along y, over height | force on the top wall over width | σyy − σxx |
/// | `Shear` | top wall from bottom, along x, over height | x force on the top wall over width | σxy |
///
/// In 3D a force is over the area of its wall, and a periodic stress is net of the mean of the two
/// other normal stresses: σxx − (σyy + σzz) / 2.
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
    /// Stretch along z, from the back wall to the front one. It needs a sample in 3D.
    AlongZ,
}

impl Gauge {
    /// The strain of a sample. A wall is where its grains are on average. In the plane, the strain
    /// along z is 0.
    pub fn strain(self, mush: &Mush) -> f64 {
        self.strain_of(mush)
    }

    /// As [`strain`](Self::strain), for a sample [in three dimensions](three_d).
    pub fn strain_3d(self, mush: &three_d::mush::Mush) -> f64 {
        self.strain_of(mush)
    }

    pub(crate) fn strain_of<S: Space>(self, mush: &MushIn<S>) -> f64 {
        if !self.fits::<S>() {
            return 0.0;
        }
        let moves = mush.displacements();
        let strain = self.read(
            mush,
            moves,
            mush.wall_offsets(),
            mush.displacement_gradient(),
        );
        // A wall that a penalty holds at rest moves by the round-off of the other grains.
        let noise = 1e-14 * largest_strain(mush, moves);
        if strain.abs() > noise { strain } else { 0.0 }
    }

    pub(super) fn fits<S: Space>(self) -> bool {
        self.axes().0 < S::Vector::D
    }

    /// The axis across the two walls, and the component that counts.
    pub(crate) fn axes(self) -> (usize, usize) {
        match self {
            Self::AlongX => (0, 0),
            Self::AlongY => (1, 1),
            Self::AlongZ => (2, 2),
            Self::Shear => (1, 0),
        }
    }

    /// The stress of a periodic sample.
    pub(crate) fn of_mean_stress<V: Spatial>(self, stress: impl Tensor<V>) -> f64 {
        if self == Self::Shear {
            return 0.5 * (stress[(0, 1)] + stress[(1, 0)]);
        }
        let (axis, _) = self.axes();
        let across = (0..V::D).filter(|&k| k != axis).map(|k| stress[(k, k)]);
        stress[(axis, axis)] - across.sum::<f64>() / (V::D - 1) as f64
    }

    /// The strain of displacements, or the strain rate of velocities. `offsets` adds what creep moves
    /// each wall face, and `mean` is the gradient in a periodic sample.
    pub(crate) fn read<S: Space>(
        self,
        mush: &MushIn<S>,
        moves: &[S::Vector],
        offsets: &[S::Vector],
        mean: S::Matrix,
    ) -> f64 {
        let ((across, axis), sample) = (self.axes(), mush.tessellation());
        if sample.is_periodic() {
            return if self == Self::Shear {
                mean[(0, 1)] + mean[(1, 0)]
            } else {
                mean[(axis, axis)]
            };
        }
        let [fixed, loaded] = WallIndex::across(across).map(|wall| {
            // Summed as differences, so that a rigid wall gives its own value to the last bit.
            let (grains, first) = (sample.grains_on(wall).iter(), mush.first_wall_face(wall));
            let mut along = grains.enumerate().map(|(k, id)| {
                moves[id.index()][axis] + offsets.get(first + k).map_or(0.0, |by| by[axis])
            });
            let (count, first) = (along.len().max(1), along.next().unwrap_or(0.0));
            first + along.map(|value| value - first).sum::<f64>() / count as f64
        });
        (loaded - fixed) * mush.cross_section(across) / mush.volume()
    }
}

/// The largest component of any grain's move, over the mean side of the box.
pub(crate) fn largest_strain<S: Space>(mush: &MushIn<S>, moves: &[S::Vector]) -> f64 {
    let furthest = moves.iter().fold(0.0, |most, by| by.amax().max(most));
    furthest / mush.volume().powf(1.0 / S::Vector::D as f64)
}
