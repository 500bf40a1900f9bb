//! Back-diffusion in one triangle or pyramid, by finite volumes.
//!
//! Concentrations are in units of C0. With r the distance from the apex, H the triangle's height,
//! the front at r = s, g = (s/H)² the solid fraction, ξ = (r/s)² and a = 4 Ds/H², diffusion in the
//! wedge reads
//!
//! ```text
//! ∂(g Cs)/∂t = ∂/∂ξ (ξ Cs dg/dt + a ξ ∂Cs/∂ξ)        Cs = k Cl at ξ = 1
//! g ∫ Cs dξ + (1 − g) Cl = 1
//! ```
//!
//! The unknown is the deficit D = g (k Cl − Cs), which suffers no cancellation between the Scheil
//! limit and the lever rule:
//!
//! ```text
//! ∂D/∂t = k g dCl/dt + ∂/∂ξ (ξ D dg/dt + a ξ ∂D/∂ξ) / g        D = 0 at ξ = 1
//! (1 − k) Cl g = Cl − 1 − ∫ D dξ
//! ```
//!
//! The second line gives g, so solute is conserved exactly. Nothing stops g at 1: beyond it the
//! solution goes on smoothly, which lets a table interpolate across the end of freezing.
//!
//! In a pyramid g = (s/H)³, ξ = (r/s)³ and a = 9 Ds/H², and each a ξ above becomes a ξ ∛(g ξ).

use std::array;

use super::sample::Dimensions;

const CELLS: usize = 28;

/// The logarithm of the ratio of the widest cell to the one at the front, roughly.
const GRID_STRETCH: f64 = 4.5;

/// A stage is solved again if the predicted growth of g is off by more than this fraction.
const MAX_PREDICTION_ERROR: f64 = 0.05;

/// The Butcher tableau of Alexander's L-stable, third-order, diagonally implicit Runge-Kutta
/// scheme.
const BUTCHER_DIAGONAL: f64 = 0.435_866_521_508_459;
const BUTCHER_LOWER: [[f64; 2]; 3] = [
    [0.0, 0.0],
    [0.5 * (1.0 - BUTCHER_DIAGONAL), 0.0],
    [1.208_496_649_176_01, -0.644_363_170_684_469],
];

/// Where in a step its stages lie. The last is the end.
pub(super) const STAGES: [f64; 3] = [BUTCHER_DIAGONAL, 0.5 * (1.0 + BUTCHER_DIAGONAL), 1.0];

/// The liquid's concentration and the solid's diffusivity at one Runge-Kutta stage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    /// Cl/C0.
    pub enrichment: f64,
    /// The rate of change of Cl/C0, in 1/s.
    pub enrichment_rate: f64,
    /// Ds, in m²/s.
    pub diffusivity: f64,
}

/// Cells in ξ, refined toward the front. Face i is the outer one of cell i.
#[derive(Debug)]
pub(super) struct Grid {
    dimensions: Dimensions,
    widths: [f64; CELLS],
    /// The weights of cells i and i + 1 in ξ D at face i.
    advection: [[f64; 2]; CELLS],
    /// Their weights in ξ ∂D/∂ξ, times ∛ξ in a pyramid.
    conductance: [f64; CELLS],
    /// The weights of the last two cells in the gradient at the front, exact for a parabola.
    front: [f64; 2],
}

impl Grid {
    pub fn new(dimensions: Dimensions) -> Self {
        let edges: [f64; CELLS + 1] = array::from_fn(|i| {
            1.0 - (GRID_STRETCH * (1.0 - i as f64 / CELLS as f64)).sinh() / GRID_STRETCH.sinh()
        });
        let widths: [f64; CELLS] = array::from_fn(|i| edges[i + 1] - edges[i]);
        let (mut advection, mut conductance) = ([[0.0; 2]; CELLS], [0.0; CELLS]);
        for i in 0..CELLS - 1 {
            let scale = edges[i + 1] / (widths[i] + widths[i + 1]);
            advection[i] = [scale * widths[i + 1], scale * widths[i]];
            conductance[i] = 2.0 * scale * dimensions.widening(edges[i + 1]);
        }
        let (near, far) = (widths[CELLS - 1], widths[CELLS - 1] + widths[CELLS - 2]);
        let inner = -2.0 * near / (far * far);
        let front = [inner, (2.0 - inner * (near + far)) / near];
        Self {
            dimensions,
            widths,
            advection,
            conductance,
            front,
        }
    }

    fn integral(&self, values: &[f64; CELLS]) -> f64 {
        values
            .iter()
            .zip(&self.widths)
            .map(|(value, width)| value * width)
            .sum()
    }

    /// Solves v − ∂/∂ξ (growth ξ v + diffusion ξ ∂v/∂ξ) = f, with v = 0 at the front, for
    /// f = `source` and for f = 1.
    fn solve(&self, growth: f64, diffusion: f64, source: &[f64; CELLS]) -> [[f64; CELLS]; 2] {
        let (mut values, mut upper) = ([[0.0; CELLS]; 2], [0.0; CELLS]);
        // The flux through a face is flux[0] v(inside) + flux[1] v(outside).
        let mut inner = [0.0; 2];
        let (mut last_upper, mut last) = (0.0, [0.0; 2]);
        for i in 0..CELLS {
            let conductance = diffusion * self.conductance[i];
            let outer = [
                growth * self.advection[i][0] - conductance,
                growth * self.advection[i][1] + conductance,
            ];
            let (mut lower, mut diagonal) = (inner[0], self.widths[i] + inner[1] - outer[0]);
            if i == CELLS - 1 {
                lower += diffusion * self.front[0];
                diagonal += diffusion * self.front[1];
            }
            let pivot = 1.0 / (diagonal - lower * last_upper);
            last_upper = -outer[1] * pivot;
            for (which, f) in [source[i], 1.0].into_iter().enumerate() {
                last[which] = (self.widths[i] * f - lower * last[which]) * pivot;
                values[which][i] = last[which];
            }
            upper[i] = last_upper;
            inner = outer;
        }
        for i in (0..CELLS - 1).rev() {
            for values in &mut values {
                values[i] -= upper[i] * values[i + 1];
            }
        }
        values
    }
}

/// The state of one triangle.
#[derive(Clone, Debug)]
pub(super) struct Wedge {
    /// k.
    partition: f64,
    /// H, in m.
    height: f64,
    /// The solid fraction g.
    solid: f64,
    /// D in each cell.
    deficit: [f64; CELLS],
    /// The solute that diffuses in through the front, in units of C0 times the triangle's area, per
    /// s.
    flux: f64,
}

impl Wedge {
    /// A triangle at the liquidus.
    pub fn new(partition: f64, height: f64) -> Self {
        Self {
            partition,
            height,
            solid: 0.0,
            deficit: [0.0; CELLS],
            flux: 0.0,
        }
    }

    pub fn solid(&self) -> f64 {
        self.solid
    }

    /// dg/dt, from (1 − k) Cl dg/dt = (1 − g) dCl/dt + flux.
    pub fn growth_rate(&self, enrichment: f64, enrichment_rate: f64) -> f64 {
        ((1.0 - self.solid) * enrichment_rate + self.flux) / ((1.0 - self.partition) * enrichment)
    }

    pub fn advance(&mut self, grid: &Grid, duration: f64, stages: &[Stage; 3]) {
        let (solid, deficit) = (self.solid, self.deficit);
        // What the implicit part of each stage added.
        let (mut grown, mut gained) = ([0.0; 3], [[0.0; CELLS]; 3]);
        for (index, stage) in stages.iter().enumerate() {
            let [first, second] = BUTCHER_LOWER[index].map(|weight| weight / BUTCHER_DIAGONAL);
            let known_solid = solid + first * grown[0] + second * grown[1];
            let known: [f64; CELLS] =
                array::from_fn(|i| deficit[i] + first * gained[0][i] + second * gained[1][i]);
            self.solve_stage(
                grid,
                BUTCHER_DIAGONAL * duration,
                stage,
                known_solid,
                &known,
            );
            grown[index] = self.solid - known_solid;
            gained[index] = array::from_fn(|i| self.deficit[i] - known[i]);
        }
    }

    /// A backward Euler step from a known state.
    fn solve_stage(
        &mut self,
        grid: &Grid,
        duration: f64,
        stage: &Stage,
        known_solid: f64,
        known: &[f64; CELLS],
    ) {
        let (liquid, k) = (stage.enrichment, self.partition);
        let (rejected, supply) = ((1.0 - k) * liquid, k * stage.enrichment_rate * duration);
        let factor = grid.dimensions.count().pow(2) as f64;
        let fourier = factor * stage.diffusivity * duration / self.height / self.height;
        // The deficit depends little on an error in g, so the last flux predicts g well enough,
        // except after a kink in the history.
        let predicted = liquid - 1.0 - grid.integral(known) + duration * self.flux;
        let mut guess = (predicted / (rejected + supply)).min((liquid - 1.0) / rejected);
        for _ in 0..2 {
            if guess <= 0.0 {
                return;
            }
            let growth = (1.0 - known_solid / guess).clamp(0.0, 1.0);
            let diffusion = (fourier * grid.dimensions.widening(guess) / guess).min(1e30);
            let [from_known, from_supply] = grid.solve(growth, diffusion, known);
            self.solid = (liquid - 1.0 - grid.integral(&from_known))
                / (rejected + supply * grid.integral(&from_supply));
            self.deficit = array::from_fn(|i| from_known[i] + supply * self.solid * from_supply[i]);
            let [.., inner, outer] = self.deficit;
            self.flux = diffusion * (grid.front[0] * inner + grid.front[1] * outer) / duration;
            if (self.solid - guess).abs() <= MAX_PREDICTION_ERROR * (self.solid - known_solid).abs()
            {
                return;
            }
            guess = self.solid;
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;
    use crate::solidification::lerp;

    /// Grows a wedge as s = √t to g = 0.9, by finding the Cl that each step needs. Returns that Cl.
    fn grow_parabolically(grid: &Grid, wedge: &mut Wedge, diffusivity: f64) -> f64 {
        let (steps, mut liquid) = (180, 1.0);
        let power = 0.5 * grid.dimensions.count() as f64;
        let duration = 0.9_f64.powf(1.0 / power) / f64::from(steps);
        for step in 1..=steps {
            let (start, before) = (wedge.clone(), liquid);
            let (mut low, mut high) = (before, 1.2 * before);
            for _ in 0..35 {
                liquid = 0.5 * (low + high);
                let stages = STAGES.map(|at| Stage {
                    enrichment: lerp(before, liquid, at),
                    enrichment_rate: (liquid - before) / duration,
                    diffusivity,
                });
                *wedge = start.clone();
                wedge.advance(grid, duration, &stages);
                if wedge.solid < (f64::from(step) * duration).powf(power) {
                    low = liquid;
                } else {
                    high = liquid;
                }
            }
        }
        liquid
    }

    #[test]
    fn parabolic_growth_gives_the_exact_enrichment_and_conserves_solute() {
        let scheil = 0.1_f64.powf(0.14 - 1.0);
        let lever = 1.0 / (1.0 - 0.86 * 0.9);
        for (dimensions, fourier, exact) in [
            (Dimensions::Two, 0.0, scheil),
            (Dimensions::Two, 0.01, 7.06532),
            (Dimensions::Two, 0.1, 6.36335),
            (Dimensions::Two, 1.0, 5.11489),
            (Dimensions::Two, 1e9, lever),
            (Dimensions::Three, 0.0, scheil),
            (Dimensions::Three, 0.01, 6.99941),
            (Dimensions::Three, 0.1, 6.18834),
            (Dimensions::Three, 1.0, 4.99732),
            (Dimensions::Three, 1e9, lever),
        ] {
            let grid = Grid::new(dimensions);
            let mut wedge = Wedge::new(0.14, 1.0);
            let liquid = grow_parabolically(&grid, &mut wedge, fourier);
            assert_relative_eq!(liquid, exact, max_relative = 1e-3);
            let solute = wedge
                .deficit
                .map(|deficit| 0.14 * liquid * wedge.solid - deficit);
            let total = grid.integral(&solute) + (1.0 - wedge.solid) * liquid;
            assert_relative_eq!(total, 1.0, max_relative = 1e-13);
        }
    }
}
