//! The axes in which one rigid body's velocity is stated.

use crate::Vector;
use crate::boundary::Hold;
use crate::space::perp;

/// Two unit directions whose cross product is smaller than this are the same line.
const PARALLEL: f64 = 1e-9;

/// The holds that fix a body: at most two, along different lines.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub holds: [Option<Hold>; 2],
}

impl Frame {
    /// Adds a hold. Returns false if it contradicts the earlier ones.
    pub fn add(&mut self, hold: Hold) -> bool {
        match self.holds {
            [None, _] => self.holds[0] = Some(hold),
            [Some(first), None] if first.direction.perp(&hold.direction).abs() > PARALLEL => {
                self.holds[1] = Some(hold);
            }
            _ => return self.implies(hold),
        }
        true
    }

    /// The velocity is `x₀ axes[0] + x₁ axes[1]`, where `xₖ` is the speed along hold k, or else
    /// along a direction that is free.
    pub fn axes(&self) -> [Vector; 2] {
        match self.holds.map(|hold| hold.map(|hold| hold.direction)) {
            [None, _] => [Vector::x(), Vector::y()],
            [Some(first), None] => [first, perp(first)],
            [Some(first), Some(second)] => {
                [-perp(second), perp(first)].map(|axis| axis / first.perp(&second))
            }
        }
    }

    /// The velocity while every platen and free direction is at rest.
    pub fn velocity(&self) -> Vector {
        let held = self.holds.iter().flatten().zip(self.axes());
        held.map(|(hold, axis)| hold.speed * axis).sum()
    }

    fn implies(&self, hold: Hold) -> bool {
        let weights = self.axes().map(|axis| axis.dot(&hold.direction));
        let terms = || {
            self.holds
                .iter()
                .flatten()
                .zip(weights)
                .chain([(&hold, -1.0)])
        };
        let speeds = || terms().map(|(hold, weight)| weight * hold.speed);
        let cancels = |platen| {
            let on_platen = terms().filter(|(hold, _)| hold.platen == Some(platen));
            on_platen.map(|(_, weight)| weight).sum::<f64>().abs() <= PARALLEL
        };
        speeds().sum::<f64>().abs() <= 1e-12 * speeds().map(f64::abs).sum::<f64>()
            && terms().filter_map(|(hold, _)| hold.platen).all(cancels)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn hold(x: f64, y: f64, speed: f64) -> Hold {
        let direction = Vector::new(x, y);
        Hold {
            direction,
            speed,
            platen: None,
        }
    }

    #[test]
    fn oblique_holds_fix_one_velocity() {
        let mut frame = Frame::default();
        assert!(frame.add(hold(0.6, 0.8, 2.2)) && frame.add(hold(-0.6, -0.8, -2.2)));
        assert!(!frame.add(hold(0.6, 0.8, 2.0)));
        assert!(frame.add(hold(1.0, 0.0, 1.0)));
        assert_relative_eq!(frame.velocity(), Vector::new(1.0, 2.0), epsilon = 1e-14);
        assert!(frame.add(hold(0.0, 1.0, 2.0)));
        assert!(!frame.add(Hold {
            platen: Some(0),
            ..hold(0.0, 1.0, 2.0)
        }));
    }
}
