//! The layouts of the parts of a solution in a checkpoint.

use super::describe::Flows;
use super::network::{Residuals, Totals, Volumes};
use super::{Deformation, Dissipation, Lock, Velocities};
use crate::boundary::{Gauge, Source, Stated};
use crate::dimension::Space;
use crate::space::{Spatial, WallIndex};
use crate::stored::{Reader, Stored, Writer, stored, stored_as_byte};

stored!(Totals<V: Spatial> {
    pressures: Vec<Option<f64>>,
    forces: Vec<Stated<V>>,
    inflows: Vec<Stated<f64>>,
    residuals: Residuals,
    dissipation: Dissipation,
    boundary_power: f64,
    shrinkage_power: f64,
    volumes: Volumes,
    mean_stress: Option<V::Matrix>,
});

stored!(Velocities<S: Space> {
    grains: Vec<S::Vector>,
    rate: S::Matrix,
    solid: Option<std::sync::Arc<Deformation<S::Vector>>>,
});

stored!(Flows<S: Space> {
    channels: Vec<S::ChannelFlow>,
    edges: Vec<f64>,
    mean_flux: S::Vector,
});

stored!(Dissipation {
    flow: f64,
    squeeze: f64,
    shear: f64,
    contact: f64,
    bonds: f64,
    grains: f64,
    pores: f64,
});

stored!(Volumes {
    inflow: f64,
    swept: f64,
    unfed: f64,
});

stored!(Stated<T: Stored> {
    index: usize,
    source: Source,
    value: T,
});

stored!(Source {
    wall: Option<WallIndex>,
    name: Option<usize>,
});

stored_as_byte!(Gauge {
    AlongX = 0,
    AlongY = 1,
    Shear = 2,
    AlongZ = 3,
});

impl Stored for WallIndex {
    fn write(&self, to: &mut Writer<'_>) {
        to.put::<u8>(&self.0);
    }

    fn read(from: &mut Reader<'_>) -> Self {
        Self(from.get())
    }
}

impl Stored for Residuals {
    fn write(&self, to: &mut Writer<'_>) {
        to.put(&[self.mass(), self.force()]);
    }

    fn read(from: &mut Reader<'_>) -> Self {
        Self::of(from.get(), from.get())
    }
}

impl Stored for Lock {
    fn write(&self, to: &mut Writer<'_>) {
        match *self {
            Self::Bridged { grain } => to.put(&(0_u8, grain)),
            Self::Wrapped { shift, shift_z } => to.put(&(1_u8, shift, shift_z)),
            Self::Sealed { junction } => to.put(&(2_u8, junction)),
            Self::Jammed { grains } => to.put(&(3_u8, grains)),
            Self::Seized => to.put(&4_u8),
        }
    }

    fn read(from: &mut Reader<'_>) -> Self {
        match from.get::<u8>() {
            0 => Self::Bridged { grain: from.get() },
            1 => Self::Wrapped {
                shift: from.get(),
                shift_z: from.get(),
            },
            2 => Self::Sealed {
                junction: from.get(),
            },
            3 => Self::Jammed { grains: from.get() },
            4 => Self::Seized,
            _ => from.unknown(Self::Seized),
        }
    }
}
