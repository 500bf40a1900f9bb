//! The force on a gap, averaged exactly over a step in which it goes from `g` to `s g`.
//!
//! With a resistance `R (g / gap)ᵖ`, the mean force is `F = R (g / Δt) (1 − s¹⁻ᵖ) / (p − 1)`, and
//! `dF/dV = R s⁻ᵖ`. It grows without bound as s → 0, so no finite force closes the gap.

/// The power p, and whether the gap resists opening too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Law {
    /// p = 3.
    Film,
    /// p = 3/2, against approach only.
    Contact,
}

/// A contact's s is not followed below this.
const LEAST_CONTACT: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Barrier {
    law: Law,
    /// g / Δt, m/s.
    speed: f64,
    /// Below this s the force goes on along its tangent. A step that the sample cannot take then
    /// still has a solution, whose overshoot tells how much shorter it must be.
    least: f64,
    /// The iterate s.
    pub ratio: f64,
}

impl Barrier {
    /// A film that opens at `opening` at the start. It is followed down to `closed`.
    #[inline]
    pub fn film(gap: f64, time: f64, opening: f64, closed: f64) -> Self {
        Self::new(Law::Film, gap / time, (closed / gap).min(0.5), opening)
    }

    pub fn contact(gap: f64, time: f64, parting: f64) -> Self {
        Self::new(Law::Contact, gap / time, LEAST_CONTACT, parting)
    }

    /// Starts from the s that the present force would give if it lasted.
    #[inline]
    fn new(law: Law, speed: f64, least: f64, opening: f64) -> Self {
        let mut barrier = Self {
            law,
            speed,
            least,
            ratio: 1.0,
        };
        barrier.update(opening);
        barrier
    }

    /// The speed that the iterate stands for, m/s.
    pub fn opening(&self) -> f64 {
        self.speed * (self.ratio - 1.0)
    }

    /// The slope and the force at zero speed of the tangent at the iterate, for R = 1.
    #[inline]
    pub fn tangent(&self) -> (f64, f64) {
        let s = self.ratio;
        let (slope, force) = match self.law {
            Law::Film => (1.0 / (s * s * s), 0.5 * (s - 1.0) * (s + 1.0) / (s * s)),
            Law::Contact if s >= 1.0 => return (0.0, 0.0),
            Law::Contact => (1.0 / (s * s.sqrt()), 2.0 * (1.0 - 1.0 / s.sqrt())),
        };
        (slope, self.speed * (force - slope * (s - 1.0)))
    }

    /// Takes the next s from a predicted speed. Going down it follows the predicted force, which
    /// always gives s > 0. Returns the relative change.
    #[inline]
    pub fn update(&mut self, opening: f64) -> f64 {
        let (s, by_speed) = (self.ratio, 1.0 + opening / self.speed);
        let next = match self.law {
            Law::Film if by_speed < s => s / (1.0 + 2.0 * (s - by_speed) / s).sqrt(),
            Law::Film => by_speed,
            Law::Contact if by_speed < s => s / (1.0 + 0.5 * (s - by_speed) / s).powi(2),
            Law::Contact => by_speed.min(1.0),
        };
        self.ratio = next.max(self.least);
        (self.ratio - s).abs() / s
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// Under a steady force F, d(gap)/dt = F gapᵖ / R has a closed form.
    #[test]
    fn newton_finds_the_gap_that_a_steady_force_leaves() {
        let force = -40.0;
        let cases = [
            (
                Barrier::film(1.0, 1.0, 0.0, 1e-9),
                (1.0_f64 - 2.0 * force).powf(-0.5),
            ),
            (
                Barrier::contact(1.0, 1.0, -1e-3),
                (1.0_f64 - 0.5 * force).powi(-2),
            ),
        ];
        for (mut barrier, exact) in cases {
            let (slope, preload) = barrier.tangent();
            barrier.update((force - preload) / slope);
            assert_relative_eq!(barrier.ratio, exact, max_relative = 1e-12);
            let (slope, preload) = barrier.tangent();
            assert_relative_eq!(1.0 + (force - preload) / slope, exact, max_relative = 1e-10);
        }
    }
}
