//! One instant, posed so that it has exactly one solution.

use nalgebra::Matrix2;

use super::drift::Drift;
use super::loads::Loads;
use super::network::Network;
use super::numbering::Constraints;
use super::pockets::{Mode, Pockets};
use super::{Enforcement, Lock, conflicts};
use crate::boundary::Conditions;
use crate::error::BoundaryError;
use crate::mush::Mush;
use crate::space::Both;
use crate::{JunctionId, Result, Vector};

#[derive(Debug)]
pub(crate) struct Problem {
    pub(super) conditions: Conditions,
    pub(super) constraints: Constraints,
    pub(super) loads: Loads,
    pub(super) drift: Drift,
    pub(super) modes: Vec<Mode>,
    /// By pocket: whether it is in a mode.
    pub(super) undetermined: Vec<bool>,
    /// Unknowns that get a spring, one per null mode of the matrix.
    pub(super) pins: Vec<usize>,
    /// Shrinkage that cannot be fed, by junction, m²/s.
    pub(crate) unfed: Vec<(usize, f64)>,
}

/// What flows into one pocket while every unknown is zero, m²/s.
#[derive(Clone, Copy, Default)]
struct Budget {
    stated: f64,
    swept: f64,
    size: f64,
}

impl Problem {
    pub(super) fn new(
        mush: &Mush,
        conditions: Conditions,
        network: &Network,
        pockets: &Pockets,
        enforcement: Enforcement,
    ) -> Result<Result<Self, Lock>> {
        conflicts::check(&conditions)?;
        let constraints = match Constraints::new(mush, &conditions, enforcement) {
            Ok(constraints) => constraints,
            Err(lock) => return Ok(Err(lock)),
        };
        let mut loads = Loads::new(mush, &conditions, network);
        let drift = Drift::new(mush, &conditions, &mut loads)?;
        let modes = pockets.null_modes(mush, &conditions, &constraints, network);

        let held = network
            .links
            .iter()
            .find(|link| link.shear > mush.alloy().viscosity());
        let anchor = held.map_or(0, |link| mush.clusters().labels()[link.grains[0] as usize]);
        let mut pins = drift.pins(&constraints, anchor as usize);
        let mut undetermined = vec![false; pockets.components.roots.len()];
        for mode in &modes {
            let root = pockets.components.roots[mode.lead];
            pins.push(constraints.numbering.pressures[root as usize] as usize);
            mode.weights
                .keys()
                .for_each(|&pocket| undetermined[pocket] = true);
        }
        let mut problem = Self {
            conditions,
            constraints,
            loads,
            drift,
            modes,
            undetermined,
            pins,
            unfed: Vec::new(),
        };
        problem.book_porosity(mush, network, pockets);
        if problem.modes.is_empty() {
            return Ok(Ok(problem));
        }
        Ok(problem
            .check_volumes(mush, network, pockets)?
            .map_or(Ok(problem), Err))
    }

    /// The mean strain rate, 1/s.
    pub(crate) fn rate(&self) -> Matrix2<f64> {
        self.conditions.rate()
    }

    /// The relative velocity across a channel while every unknown is zero.
    #[inline]
    pub(super) fn stated_motion(&self, grains: [u32; 2], shift: impl FnOnce() -> Vector) -> Vector {
        let [a, b] = grains.both(|grain| self.constraints.velocities[grain as usize]);
        self.conditions
            .strain_rate
            .map_or(b - a, |rate| b - a + rate * shift())
    }

    /// Where nothing can make up the shrinkage, a void grows in its place.
    fn book_porosity(&mut self, mush: &Mush, network: &Network, pockets: &Pockets) {
        let floating = pockets.floating(&self.conditions);
        for (link, draw) in network.links.iter().zip(&network.draws) {
            for junction in link.junctions.both(|junction| junction as usize) {
                let pocket = pockets.of(junction);
                if self.undetermined[pocket] || (floating[pocket] && mush.is_starved(junction)) {
                    let rate = 0.5 * (draw.sinks[0] + draw.sinks[1]);
                    self.loads.inflows[junction] += rate;
                    self.unfed.push((junction, rate));
                }
            }
        }
    }

    /// Liquid that can push nothing must keep its volume.
    fn check_volumes(
        &self,
        mush: &Mush,
        network: &Network,
        pockets: &Pockets,
    ) -> Result<Option<Lock>> {
        let mut budgets = vec![Budget::default(); self.undetermined.len()];
        for flux in &self.conditions.fluxes {
            let budget = &mut budgets[pockets.of(flux.index)];
            budget.stated += flux.value;
            budget.size += flux.value.abs();
        }
        for (link, channel) in network.links.iter().zip(mush.tessellation().channels()) {
            for (&junction, coupling) in link.junctions.iter().zip(&link.coupling) {
                let pocket = pockets.of(junction as usize);
                if self.undetermined[pocket] {
                    let motion = self.stated_motion(link.grains, || channel.shift());
                    budgets[pocket].swept += coupling.dot(&motion);
                    budgets[pocket].size += link.length * motion.abs().sum();
                }
            }
        }
        for mode in &self.modes {
            let mut net = Budget::default();
            for (&pocket, weight) in &mode.weights {
                net.stated += weight * budgets[pocket].stated;
                net.swept += weight * budgets[pocket].swept;
                net.size += weight.abs() * budgets[pocket].size;
            }
            let limit = 1e-11 * net.size;
            if (net.stated - net.swept).abs() > limit {
                let junction = JunctionId::new(pockets.components.roots[mode.lead] as usize);
                if net.stated.abs() > limit {
                    return Err(BoundaryError::TrappedFlux {
                        junction,
                        flux: net.stated - net.swept,
                    }
                    .into());
                }
                return Ok(Some(Lock::Sealed { junction }));
            }
        }
        Ok(None)
    }
}
