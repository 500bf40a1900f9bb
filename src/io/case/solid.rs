//! The creep law of a case, and the keys that must go with it.

use super::choice::SolidLaw;
use super::{Case, Key};
use crate::figures::rounded;
use crate::io::Result;
use crate::simulation::Stepper;
use crate::solid::{CreepLaw, Pores, PowerLaw};

/// No hot metal creeps at this rate, in 1/s, under this stress, in Pa.
const TOO_SOFT: (f64, f64) = (1e-3, 1e3);
/// No creep has an activation energy below this, in J/mol, and none one above it in kJ/mol.
const LEAST_ENERGY: f64 = 2e3;

impl Case {
    pub(crate) fn creeps(&self) -> bool {
        self.choice(Key::SolidLaw) == Some(SolidLaw::Creep)
    }

    pub(crate) fn pores_grow(&self) -> bool {
        self.choice(Key::Pores) == Some(Pores::Grow)
    }

    /// `None` for rigid grains.
    pub(super) fn creep_law(&self) -> crate::Result<Option<PowerLaw>> {
        let Some(exponent) = self.number(Key::StressExponent) else {
            return Ok(None);
        };
        let law = match self
            .number(Key::CreepFactor)
            .zip(self.number(Key::CreepEnergy))
        {
            Some((factor, energy)) => {
                PowerLaw::new(factor, exponent)?.with_activation_energy(energy)
            }
            None => PowerLaw::al_cu().with_stress_exponent(exponent),
        };
        law.map(Some)
    }

    pub(super) fn check_solid(&self) -> Result<()> {
        let preset = self.word(Key::AlloyPreset);
        let (key, reason) = if self.pores_grow() && !self.creeps() {
            (Key::Pores, "is \"grow\", which needs solid.law = \"creep\"")
        } else if self.pores_grow() && self.flag(Key::StopAtPore) == Some(true) {
            let reason =
                "is true, so no pore could grow: set it to false, or test.pores to \"mark\"";
            (Key::StopAtPore, reason)
        } else if self.creeps() && self.choice(Key::Stepper) == Some(Stepper::Explicit) {
            let reason = "is \"explicit\", but grains that creep need \"implicit\"";
            (Key::Stepper, reason)
        } else if self.creeps() && preset != "Al-Cu" && !self.is_given(Key::CreepFactor) {
            let reason = "has no creep law of its own: state solid.creep_factor";
            (Key::AlloyPreset, reason)
        } else {
            return Ok(());
        };
        Err(self.refuse(key, reason))
    }

    /// A warning if the law may be that of another alloy, or in other units.
    pub(super) fn doubt_of_creep(&self) -> Option<String> {
        let law = self.creep_law().ok()??;
        if !self.is_given(Key::CreepFactor) {
            let is_other = self.is_given(Key::Curve)
                || self.number(Key::Melting) != Key::Melting.fallback(self)?.number();
            let doubt = "solid.creep_factor is left out, so the grains creep as those of Al-Cu do, \
                         though they freeze by data of your own: state it for this alloy";
            return is_other.then(|| doubt.to_owned());
        }
        let energy = self.number(Key::CreepEnergy)?;
        if energy > 0.0 && energy < LEAST_ENERGY {
            return Some(format!(
                "solid.creep_activation_energy is {energy} J/mol, far less than in any metal: did \
                 you mean \"{energy} kJ/mol\"?"
            ));
        }
        let rate = law.strain_rate(TOO_SOFT.1, self.number(Key::Eutectic).unwrap_or(1e3));
        (rate > TOO_SOFT.0).then(|| {
            format!(
                "solid.creep_factor lets the solid creep at {} /s under 1 kPa, far faster than any \
                 metal: it is for stresses in Pa, so divide one for MPa by 1e6^N",
                rounded(rate, 2)
            )
        })
    }
}
