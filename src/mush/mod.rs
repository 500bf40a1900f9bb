//! The changing state of a sample: where its grains and fronts are, and what has welded.

mod advance;
mod builder;
mod clusters;
mod components;
mod contacts;
mod film;
mod outline;
mod separation;
mod shrinkage;

use std::fmt;
use std::sync::{Arc, OnceLock};

use nalgebra::Matrix2;

pub use builder::MushBuilder;
pub use clusters::Clusters;
pub use contacts::Contact;
pub use film::{ChannelState, Film};

pub(crate) use components::Components;
pub(crate) use shrinkage::Shrinkage;

use crate::microstructure::{Microstructure, Tessellation};
use crate::solidification::{Alloy, FreezingPath, Front};
use crate::{ChannelId, GrainId, JunctionId, Point, Vector};
use outline::Outlines;

/// The bearing length ℓ, in grain sizes.
const BEARING_LENGTH: f64 = 0.01;

/// A pore. It marks damage and does not change the mechanics.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pore {
    /// The channel that cavitated.
    pub channel: ChannelId,
    /// When it opened, in s from the start of the run.
    pub time: f64,
    /// The strain of the sample then.
    pub strain: f64,
    /// Its strain along y then, if the test [reports it](crate::boundary::Conditions::report_strain_y).
    pub strain_y: Option<f64>,
    /// Its solid fraction then.
    pub solid_fraction: f64,
    /// The half-width of the channel then, in m.
    pub half_width: f64,
    /// The lowest pressure in the channel then, in Pa.
    pub pressure: f64,
}

/// A partly frozen sample. Clones share whatever has not changed.
///
/// Methods that take an id panic if it is from another, larger sample, as indexing a slice does.
///
/// ```
/// use mushnet::{microstructure::RandomGrains, mush::Mush};
///
/// let mush = Mush::builder(RandomGrains::new(200, 100e-6)).solid_fraction(0.96).build()?;
/// assert!(mush.clusters().count() < 200);
/// # Ok::<(), mushnet::Error>(())
/// ```
#[derive(Clone)]
pub struct Mush {
    tessellation: Tessellation,
    path: FreezingPath,
    grain_size: f64,
    /// `None` for the default of the path.
    pipe_radius: Option<f64>,
    coalescence_distance: f64,
    tip_contacts: bool,
    /// The time on the freezing path, s.
    freezing_time: f64,
    fronts: Arc<Vec<Front>>,
    /// Made on first use, and replaced whenever the fronts move.
    outlines: Arc<OnceLock<Outlines>>,
    displacements: Vec<Vector>,
    displacement_gradient: Matrix2<f64>,
    states: Vec<ChannelState>,
    clusters: Arc<Clusters>,
    contacts: Vec<Contact>,
    pores: Vec<Pore>,
    /// Unfed shrinkage per junction, m². Empty while there is none.
    porosity: Vec<f64>,
    /// By junction: whether the grains have stopped yielding to its shrinkage. Empty if none has.
    starved: Vec<bool>,
}

impl Mush {
    /// Starts to describe a sample with these grains.
    pub fn builder(grains: impl Microstructure) -> MushBuilder {
        MushBuilder::new(grains.tessellate())
    }

    /// The cells, channels and junctions, in their starting positions.
    #[inline]
    pub fn tessellation(&self) -> &Tessellation {
        &self.tessellation
    }

    /// The alloy.
    pub fn alloy(&self) -> &Alloy {
        self.path.alloy()
    }

    /// How this sample freezes, from the liquidus to the end.
    pub fn freezing_path(&self) -> &FreezingPath {
        &self.path
    }

    /// How long the sample has cooled: its time on the [freezing path](Self::freezing_path), in s.
    pub fn freezing_time(&self) -> f64 {
        self.freezing_time
    }

    /// The temperature at the centre of the sample, in K.
    pub fn temperature(&self) -> f64 {
        self.path.temperature(self.freezing_time)
    }

    /// The solid fraction of the triangles that border a channel.
    pub fn solid_fraction(&self) -> f64 {
        self.path.solid_fraction(self.freezing_time)
    }

    /// The radius of the pipe beside each channel, in m.
    #[inline]
    pub fn pipe_radius(&self) -> f64 {
        (self.pipe_radius).unwrap_or_else(|| self.path.default_pipe_radius())
    }

    /// The same state with no pipes: the films alone.
    #[must_use]
    pub fn without_pipes(mut self) -> Self {
        self.pipe_radius = Some(0.0);
        self
    }

    /// The same state with no tip contacts, so that its response is linear in the loads.
    #[must_use]
    pub fn without_tip_contacts(mut self) -> Self {
        self.tip_contacts = false;
        self.contacts.clear();
        self
    }

    pub(crate) fn has_tip_contacts(&self) -> bool {
        self.tip_contacts
    }

    /// δ: a film thinner than this is closed, in m.
    pub fn coalescence_distance(&self) -> f64 {
        self.coalescence_distance
    }

    /// ℓ: a film whose faces overlap by no more than this is a tip, in m.
    #[inline]
    pub fn bearing_length(&self) -> f64 {
        BEARING_LENGTH * self.grain_size
    }

    /// How far each grain has moved, in m, by grain index.
    #[inline]
    pub fn displacements(&self) -> &[Vector] {
        &self.displacements
    }

    /// The mean displacement gradient of a periodic sample: the image of a grain at the lattice
    /// vector `s` has moved by this matrix times `s` more than the grain. Zero between walls.
    pub fn displacement_gradient(&self) -> Matrix2<f64> {
        self.displacement_gradient
    }

    /// Where a grain's apex is now, in m.
    pub fn grain_position(&self, grain: GrainId) -> Point {
        self.tessellation.grains()[grain.index()].apex() + self.displacements[grain.index()]
    }

    /// The rigid clusters that closed channels make.
    #[inline]
    pub fn clusters(&self) -> &Clusters {
        &self.clusters
    }

    /// The number of closed channels.
    pub fn closed_channels(&self) -> usize {
        let closed = |state: &&ChannelState| **state == ChannelState::Closed;
        self.states.iter().filter(closed).count()
    }

    /// The grains that nearly touch with no bearing film between them.
    pub fn contacts(&self) -> &[Contact] {
        &self.contacts
    }

    /// The pores, in the order in which they opened.
    pub fn pores(&self) -> &[Pore] {
        &self.pores
    }

    /// The shrinkage that could not be fed at a junction, in m².
    pub fn porosity(&self, junction: JunctionId) -> f64 {
        let count = self.tessellation.junctions().len();
        assert!(junction.index() < count, "{junction} is not in this sample");
        self.porosity.get(junction.index()).copied().unwrap_or(0.0)
    }

    /// The lattice vector of `cells` whole periods, in m.
    #[inline]
    pub(crate) fn lattice(&self, cells: [i32; 2]) -> Vector {
        let domain = self.tessellation.domain();
        Vector::new(
            f64::from(cells[0]) * domain.width(),
            f64::from(cells[1]) * domain.height(),
        )
    }

    /// The cofactor of a periodic cell's deformation gradient: how its area follows its shape.
    pub(crate) fn cofactor(&self) -> Matrix2<f64> {
        let strain = self.displacement_gradient;
        Matrix2::new(1.0 + strain.m22, -strain.m21, -strain.m12, 1.0 + strain.m11)
    }

    #[inline]
    pub(crate) fn is_starved(&self, junction: usize) -> bool {
        self.starved.get(junction) == Some(&true)
    }

    pub(crate) fn starve(&mut self, junctions: impl Fn(usize) -> bool) {
        let all = 0..self.tessellation.junctions().len();
        self.starved = all
            .map(|index| self.is_starved(index) || junctions(index))
            .collect();
    }

    pub(crate) fn has_porosity(&self) -> bool {
        self.porosity.iter().any(|area| *area > 0.0)
    }

    pub(crate) fn add_pore(&mut self, pore: Pore) {
        self.pores.push(pore);
    }

    pub(crate) fn add_porosity(&mut self, junction: usize, area: f64) {
        self.porosity
            .resize(self.tessellation.junctions().len(), 0.0);
        self.porosity[junction] += area;
    }
}

impl fmt::Debug for Mush {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let moves = self.displacements.iter().map(Vector::norm);
        f.debug_struct("Mush")
            .field("tessellation", &self.tessellation)
            .field("solid_fraction", &self.solid_fraction())
            .field("clusters", &self.clusters.count())
            .field("pipe_radius", &self.pipe_radius())
            .field("largest_displacement", &moves.fold(0.0, f64::max))
            .finish_non_exhaustive()
    }
}
