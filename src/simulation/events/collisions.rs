//! Grains that a step would drive through a film, or into each other.

use super::Events;
use crate::assembly::{Lock, Motion};
use crate::dimension::Space;
use crate::mush::{ContactIn, MushIn, Shrinkage};
use crate::simulation::state::State;
use crate::space::Spatial;

/// How far one step may press a contact past its gap, m.
pub(in crate::simulation) fn allowed_overlap(mush: &MushIn<impl Space>) -> f64 {
    0.002 * mush.grain_size()
}

impl<S: Space> Events<'_, S> {
    /// Films that are crossed, and contacts that are pressed too far. Each counts by the work done
    /// on it, which is exact for a chain that jams. `gaps` are 0 where no film bears.
    pub fn before_crossing(
        &self,
        motion: &Motion<S>,
        gaps: &[f64],
        shrinkage: &[Shrinkage],
    ) -> Option<f64> {
        let (mush, mut allowed, mut asked) = (&self.start.mush, 0.0, 0.0);
        let (closed, overlap) = (0.5 * mush.coalescence_distance(), allowed_overlap(mush));
        for (link, (speeds, force)) in motion.speeds.iter().zip(&motion.forces).enumerate() {
            // How far it can close, and how far the shorter step is to close it.
            let (room, aim) = match gaps.get(link) {
                Some(&gap) => (gap, gap - closed.min(0.5 * gap)),
                None => {
                    let gap = mush.contacts()[link - gaps.len()].gap.max(mush.least_gap());
                    (gap + overlap, gap + 0.5 * overlap)
                }
            };
            let suction = shrinkage.get(link).map_or(0.0, Shrinkage::suction);
            let closing = -(speeds[0] + suction) * self.step;
            if room > 0.0 && closing >= room {
                let weight = force.abs().max(1e-200);
                (allowed, asked) = (allowed + weight * aim, asked + weight * closing);
            }
        }
        let share = (asked > 0.0).then(|| allowed / asked);
        // A step that has not converged is too long in any case.
        share
            .into_iter()
            .chain((!motion.has_converged).then_some(0.5))
            .reduce(f64::min)
    }

    /// Two grains that were too far apart to be a contact may have run into each other.
    pub fn before_collision(&self, motion: &Motion<S>, end: &MushIn<S>) -> Option<f64> {
        let (overlap, known) = (allowed_overlap(end), self.start.mush.contacts());
        let overlapping = end.contacts().iter().filter(|it| it.gap < -overlap);
        let shares = overlapping.filter_map(|contact| {
            let is_new = (known.binary_search_by_key(&contact.pair(), ContactIn::pair)).is_err();
            let closing = -motion.velocities.parting(contact) * self.step;
            (is_new && closing > overlap).then(|| 1.0 + (contact.gap - 5.0 * overlap) / closing)
        });
        shares.reduce(f64::min)
    }

    /// Contacts never weld. A chain of them that the walls drive on is a lock all the same.
    pub fn check_jam(&self, motion: &Motion<S>, end: &State<S>) -> Result<(), Lock> {
        let depth = -2.5 * allowed_overlap(&end.mush);
        let is_strained = end.strain != self.start.strain;
        let deep = (end.mush.contacts().iter()).filter(|it| is_strained && it.gap < depth);
        let partings = deep.map(|contact| (motion.velocities.parting(contact), contact.grains));
        let films = motion.speeds[..end.films.len()].iter();
        let fastest = || films.fold(0.0, |most, it| it[0].abs().max(it.tangential()).max(most));
        match partings.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((parting, grains)) if parting < -0.01 * fastest() => Err(Lock::Jammed { grains }),
            _ => Ok(()),
        }
    }
}
