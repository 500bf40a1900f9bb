//! One channel with its corner terms, in the global frame.
//!
//! A lawful element plus its corner terms sees only the relative velocity `V = Vb − Va`:
//!
//! ```text
//! Φi = C1 (Pi − Pj) + gi · V + sink_i        gi = −perp(m − qi) + pumping
//! Φj = C1 (Pj − Pi) + gj · V + sink_j        gj = −perp(qj − m) − pumping
//! f  = R (V + suction n) − gi Pi − gj Pj     the force of b on the liquid; that of a is −f
//! ```
//!
//! The segments from q to m close each grain's outline, so a uniform pressure moves nothing.

use crate::Vector;
use crate::space::perp;

/// One channel. Resistances act in its own frame (n, t).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Link {
    pub grains: [u32; 2],
    pub junctions: [u32; 2],
    pub normal: Vector,
    /// gi and gj, m.
    pub coupling: [Vector; 2],
    pub conductance: f64,
    pub squeeze: f64,
    pub shear: f64,
    pub cross: f64,
    /// The normal force at zero speed, N/m. Only a Newton iteration has one.
    pub preload: f64,
    /// The length that the element was given, m.
    pub length: f64,
}

/// What freezing draws from one channel.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Draw {
    /// At junctions i and j, m²/s.
    pub sinks: [f64; 2],
    /// β v* of both faces together, m/s.
    pub suction: f64,
}

/// What drives one link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    /// Vn plus the suction, m/s.
    pub opening: f64,
    /// Vt, m/s.
    pub sliding: f64,
    /// Pi − Pj, Pa.
    pub drop: f64,
}

impl Drive {
    /// Φi and Φj, m²/s.
    #[inline(always)]
    pub fn fluxes(&self, link: &Link, draw: Draw) -> [f64; 2] {
        let motion = (self.opening - draw.suction) * link.normal + self.sliding * perp(link.normal);
        let through = link.conductance * self.drop;
        [
            link.coupling[0].dot(&motion) + draw.sinks[0] + through,
            link.coupling[1].dot(&motion) + draw.sinks[1] - through,
        ]
    }

    /// The viscous forces along n and t, N/m.
    #[inline(always)]
    pub fn viscous(&self, link: &Link) -> [f64; 2] {
        [
            link.squeeze * self.opening + link.cross * self.sliding + link.preload,
            link.cross * self.opening + link.shear * self.sliding,
        ]
    }

    /// The whole force of grain b on the liquid, N/m.
    #[inline(always)]
    pub fn force(&self, link: &Link, pressures: [f64; 2]) -> Vector {
        let [across, along] = self.viscous(link);
        across * link.normal + along * perp(link.normal)
            - pressures[0] * link.coupling[0]
            - pressures[1] * link.coupling[1]
    }
}
