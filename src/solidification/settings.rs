//! The settings of solidification.

use super::sample::{Dimensions, Sample};
use super::{Alloy, CoolingHistory, FreezingPath, SolidFractionCurve};
use crate::Vector;
use crate::error::{Result, SolidificationError, finite, positive, require};
use crate::microstructure::{Tessellation, three_d};
use crate::space;

/// An alloy and the way it cools. The default is Al-Cu at 1 K/s, with rounded corners.
///
/// ```
/// use mushnet::Vector;
/// use mushnet::solidification::{Alloy, Solidification};
///
/// let casting = Solidification::new(Alloy::al_si())
///     .with_cooling_rate(5.0)
///     .with_thermal_gradient(Vector::new(0.0, 2e3));
/// assert_eq!(casting.cooling_history().rate(), Some(5.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Solidification {
    alloy: Alloy,
    history: CoolingHistory,
    thermal_gradient: Vector,
    thermal_gradient_z: f64,
    curve: Option<SolidFractionCurve>,
    rounded_corners: bool,
    eutectic_duration: Option<f64>,
}

impl Solidification {
    /// Cools an alloy evenly at 1 K/s, with rounded corners.
    pub fn new(alloy: Alloy) -> Self {
        Self {
            alloy,
            history: CoolingHistory::default(),
            thermal_gradient: Vector::zeros(),
            thermal_gradient_z: 0.0,
            curve: None,
            rounded_corners: true,
            eutectic_duration: None,
        }
    }

    /// Replaces the alloy.
    #[must_use]
    pub fn with_alloy(mut self, alloy: Alloy) -> Self {
        self.alloy = alloy;
        self
    }

    /// Cools at a constant rate, in K/s and above zero. This replaces any history.
    #[must_use]
    pub fn with_cooling_rate(self, rate: f64) -> Self {
        self.with_cooling_history(CoolingHistory::constant_rate(rate))
    }

    /// Sets the temperature T(t) at the centre of the sample.
    ///
    /// The law of [rounded corners](Self::with_rounded_corners) takes one cooling rate for the
    /// whole run, so that fronts never retreat. That rate is the mean from the liquidus to the
    /// state that the run starts from. The mean is over temperature, so holds barely count.
    #[must_use]
    pub fn with_cooling_history(mut self, history: CoolingHistory) -> Self {
        self.history = history;
        self
    }

    /// Sets a thermal gradient G, in K/m. A channel whose middle starts at r has the temperature
    /// T(t) + G · (r − centre). The sample must not be periodic.
    #[must_use]
    pub fn with_thermal_gradient(mut self, gradient: Vector) -> Self {
        self.thermal_gradient = gradient;
        self
    }

    /// Sets the z component of the [thermal gradient](Self::with_thermal_gradient), in K/m. It
    /// must be 0 for a plane sample. In space, the middle of a channel is its centroid.
    #[must_use]
    pub fn with_thermal_gradient_z(mut self, gradient: f64) -> Self {
        self.thermal_gradient_z = gradient;
        self
    }

    /// Makes every triangle follow this curve, in place of the alloy's phase diagram and
    /// back-diffusion.
    #[must_use]
    pub fn with_curve(mut self, curve: SolidFractionCurve) -> Self {
        self.curve = Some(curve);
        self
    }

    /// Rounds the corners of the grains, or leaves them sharp.
    ///
    /// With α half the angle between the normals of two sides, the radius is (2 Γ Dl / (|dT/dt|
    /// (tan α − α)))^(1/3), or less if the arc would pass the middle of a side. Γ is
    /// [`Alloy::gibbs_thomson`] and Dl is [`Alloy::liquid_diffusivity`]. This law is the crate's
    /// own assumption.
    ///
    /// In space it rounds the edges, and an arc may reach the centroid of a face. There all radii
    /// are scaled down until a 120° edge has at most 0.18 grain sizes. That limit is a calibration:
    /// it makes the solid span a random sample at a solid fraction of 0.95.
    #[must_use]
    pub fn with_rounded_corners(mut self, rounded: bool) -> Self {
        self.rounded_corners = rounded;
        self
    }

    /// Sets how long the eutectic takes to freeze, in s. By default it takes as long as cooling by
    /// 5 K at the mean rate since the liquidus. In Al-1 wt% Cu, that cooling removes about as much
    /// heat as the eutectic releases.
    ///
    /// Each place pauses its cooling for that long when it reaches the eutectic temperature. The
    /// jumps of a curve share the time in proportion to their size.
    #[must_use]
    pub fn with_eutectic_duration(mut self, duration: f64) -> Self {
        self.eutectic_duration = Some(duration);
        self
    }

    /// The alloy.
    pub fn alloy(&self) -> &Alloy {
        &self.alloy
    }

    /// The cooling history.
    pub fn cooling_history(&self) -> &CoolingHistory {
        &self.history
    }

    /// The thermal gradient, in K/m.
    pub fn thermal_gradient(&self) -> Vector {
        self.thermal_gradient
    }

    /// The z component of the thermal gradient, in K/m.
    pub fn thermal_gradient_z(&self) -> f64 {
        self.thermal_gradient_z
    }

    pub(super) fn thermal_gradient_in_space(&self) -> space::three_d::Vector {
        self.thermal_gradient.push(self.thermal_gradient_z)
    }

    /// The curve that replaces the phase diagram, if one was set.
    pub fn curve(&self) -> Option<&SolidFractionCurve> {
        self.curve.as_ref()
    }

    /// Whether corners are rounded.
    pub fn rounded_corners(&self) -> bool {
        self.rounded_corners
    }

    /// How long the eutectic takes to freeze, in s, if that was set.
    pub fn eutectic_duration(&self) -> Option<f64> {
        self.eutectic_duration
    }

    /// Works out how a sample freezes, from the liquidus to the end.
    ///
    /// # Errors
    /// A setting or a property is out of range, the history stays above the liquidus, a
    /// periodic sample has a thermal gradient, or the gradient has a z component.
    pub fn path(&self, sample: &Tessellation) -> Result<FreezingPath> {
        self.path_of(sample)
    }

    /// The same for a sample in space.
    pub(crate) fn path_3d(&self, sample: &three_d::Tessellation) -> Result<FreezingPath> {
        self.path_of(sample)
    }

    fn path_of(&self, sample: &dyn Sample) -> Result<FreezingPath> {
        self.alloy.check()?;
        if let Some(duration) = self.eutectic_duration {
            positive("eutectic_duration", duration)?;
        }
        require(
            "thermal_gradient_z",
            self.thermal_gradient_z,
            finite("thermal_gradient_z", self.thermal_gradient_z)? == 0.0
                || sample.dimensions() == Dimensions::Three,
            "0 for a plane sample",
        )?;
        for &component in &self.thermal_gradient_in_space() {
            if finite("thermal_gradient", component)? != 0.0 && sample.is_periodic() {
                return Err(SolidificationError::PeriodicGradient.into());
            }
        }
        crate::memory::grains::FREEZING.require(sample.grain_count())?;
        super::model::build(self, sample).map(|model| FreezingPath::new(model, sample))
    }
}

impl Default for Solidification {
    fn default() -> Self {
        Self::new(Alloy::default())
    }
}
