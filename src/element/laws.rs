//! Checks an element matrix against the physical laws, and reduces it to its independent
//! coefficients.

use super::{ChannelGeometry, Onsager};
use crate::error::ElementError;

/// How far an entry may deviate from a law, relative to its block. It allows only for round-off.
pub(super) const TOLERANCE: f64 = 1e-10;

/// The six numbers that determine a matrix which obeys the laws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coefficients {
    /// The conductance C1, m²/(Pa s).
    pub conductance: f64,
    /// The resistance to squeezing C2, Pa s.
    pub squeeze: f64,
    /// The resistance to shear C3, Pa s.
    pub shear: f64,
    /// Normal force per sliding speed, Pa s.
    pub cross: f64,
    /// Flux from i to j per relative velocity along (n, t), beyond the geometric coupling, m.
    pub pumping: [f64; 2],
}

#[inline(always)]
pub(crate) fn check_laws(
    element: &Onsager,
    channel: &ChannelGeometry,
) -> Result<Coefficients, ElementError> {
    let Onsager {
        pressure,
        velocity,
        coupling,
    } = element;
    let conductance = pressure[(0, 0)];
    let (squeeze, shear, cross) = (velocity[(1, 1)], velocity[(3, 3)], velocity[(1, 3)]);
    let extra = coupling - channel.coupling();

    // Each defect is a sum of magnitudes. Together they cover every entry, so any NaN shows in one.
    let uniform = (conductance + pressure[(0, 1)]).abs() + (conductance - pressure[(1, 1)]).abs();
    let (mut translation, mut leak) = (0.0, 0.0);
    for k in 0..4 {
        translation += (velocity[(k, 0)] + velocity[(k, 1)]).abs()
            + (velocity[(k, 2)] + velocity[(k, 3)]).abs();
        leak += (extra[(0, k)] + extra[(1, k)]).abs();
    }
    let pump = (extra[(0, 0)] + extra[(0, 1)]).abs() + (extra[(0, 2)] + extra[(0, 3)]).abs();
    let size =
        channel.length + channel.half_width + coupling[(0, 0)].abs() + coupling[(1, 1)].abs();

    if !(uniform + translation + leak).is_finite() {
        Err(ElementError::NotFinite)
    } else if conductance < 0.0 {
        Err(ElementError::NegativeConductance { conductance })
    } else if uniform > TOLERANCE * conductance {
        Err(ElementError::FlowAtUniformPressure)
    } else if translation > TOLERANCE * (squeeze.abs() + shear.abs()) {
        Err(ElementError::ResistsTranslation)
    } else if squeeze < 0.0 || shear < 0.0 || cross * cross > squeeze * shear * (1.0 + TOLERANCE) {
        Err(ElementError::NegativeResistance {
            squeeze,
            shear,
            cross,
        })
    } else if leak > TOLERANCE * size {
        Err(worst_leak(element, channel))
    } else if pump > TOLERANCE * size {
        Err(ElementError::PumpsUnderTranslation)
    } else {
        let bearing = f64::from(u8::from(channel.bearing));
        Ok(Coefficients {
            conductance,
            squeeze: bearing * squeeze,
            shear: bearing * shear,
            cross: bearing * cross,
            pumping: [extra[(0, 1)], extra[(0, 3)]],
        })
    }
}

#[cold]
fn worst_leak(element: &Onsager, channel: &ChannelGeometry) -> ElementError {
    let (found, expected) = (element.coupling.row_sum(), channel.coupling().row_sum());
    let worst = (found - expected).transpose().iamax();
    ElementError::LeaksMass {
        column: worst + 2,
        found: found[worst],
        expected: expected[worst],
    }
}
