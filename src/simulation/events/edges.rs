//! Liquid that is cut off within a step, as the last edge to it freezes shut. Pipes never do.
//!
//! The suction behind that edge grows without bound, and is undetermined once it has closed. So
//! neither end of the step shows the pore that a film there would get.

use super::Events;
use crate::assembly::Flow;
use crate::dimension::Space;
use crate::simulation::step::SolvedStep;
use crate::space::Spatial;

/// Of the whole sample's volume: a porosity that is too slight to matter.
const SLIGHT: f64 = 1e-6;
/// One cut may misjudge the porosity so far by this many times the tolerance of a pressure.
const POROSITY_TOLERANCE: f64 = 10.0;

impl<S: Space> Events<'_, S> {
    /// Whether the step cuts off liquid at a time that matters: for the first pore, or for the
    /// porosity.
    pub(super) fn cuts_off_liquid(&self, SolvedStep { end, motion, .. }: &SolvedStep<S>) -> bool {
        let (start, mush) = (self.start, &self.start.mush);
        if S::Vector::D == 2 || start.shrinkage.is_empty() {
            return false;
        }
        let mut films = start.channels().zip(end.channels());
        let hides_pore = mush.pores().is_empty()
            && films.any(|((_, before), (film, after))| {
                let is_cut_off = before.min_pressure().is_some() && after.min_pressure().is_none();
                is_cut_off && film.half_width > 0.0
            });

        let [before, after] = [start, end].map(|it| it.solution.relative_pressures());
        let is_cut =
            (before.iter().zip(after)).any(|(before, after)| before.is_some() && after.is_none());
        let rise =
            end.solution.porosity_rate().max(motion.volumes.unfed) - start.solution.porosity_rate();
        let porosity = mush.total_porosity() + SLIGHT * mush.volume();
        hides_pore
            || (is_cut && 0.5 * rise * self.step > POROSITY_TOLERANCE * self.level * porosity)
    }
}
