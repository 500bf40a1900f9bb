//! One row of a run's history.

use super::state::State;
use super::step::SolvedStep;
use super::validity;
use crate::assembly::{Dissipation, Flow};
use crate::dimension::Space;

/// One row of a run's history. It comes from a solve at that row's own geometry.
///
/// If the grains creep, only the first row does. Each other row has the mean stress and powers of
/// its step, at the middle of that step, and the counts and widths of its end. The last row of a run
/// lies at the end of its step.
///
/// Units are those of the plane. In 3D a power is in W, an area is a volume in m³, and a triangle
/// is a pyramid.
///
/// The areas are sums from the start of the run. In every row,
/// `liquid_drawn + porosity − swept_area` is the shrinkage β times `solid_formed`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// From the start of the run, in s.
    pub time: f64,
    /// Along the [gauge](crate::boundary::Gauge).
    pub strain: f64,
    /// Along y, if the test [reports it](crate::boundary::Conditions::report_strain_y).
    pub strain_y: Option<f64>,
    /// The same along z.
    pub strain_z: Option<f64>,
    /// Along the gauge, in Pa.
    pub stress: f64,
    /// Along the gauge, in 1/s.
    pub strain_rate: f64,
    /// Of the triangles that border a channel.
    pub solid_fraction: f64,
    /// At the centre of the sample, in K.
    pub temperature: f64,
    /// Of the open channels, in m.
    pub widest_half_width: f64,
    /// Of the widest channel, in Pa; `None` if none is open.
    pub cavitation_pressure: Option<f64>,
    /// The lowest pressure along any channel, in Pa; `None` if all are undetermined. In 3D, closed
    /// channels do not count.
    pub min_pressure: Option<f64>,
    /// The number of closed channels.
    pub closed_channels: usize,
    /// The number of bonds that have failed.
    pub broken_bonds: usize,
    /// The number of clusters.
    pub clusters: usize,
    /// The number of tip contacts that carry a force.
    pub contacts: usize,
    /// The number of pores.
    pub pores: usize,
    /// See [`Solution::mass_residual`](crate::assembly::Solution::mass_residual).
    pub mass_residual: f64,
    /// See [`Solution::force_residual`](crate::assembly::Solution::force_residual).
    pub force_residual: f64,
    /// The dissipated power.
    pub dissipation: Dissipation,
    /// The power that the surroundings put in, in W/m.
    pub boundary_power: f64,
    /// The work that the surroundings have done: the boundary power summed over time, in J/m.
    /// `None` for rigid grains, whose power can spike between the rows.
    pub work: Option<f64>,
    /// The liquid that has entered, in m².
    pub liquid_drawn: f64,
    /// The shrinkage that could not be fed, and the gas in pores that grow, in m².
    pub porosity: f64,
    /// The area that the walls have swept outward, in m².
    pub swept_area: f64,
    /// The solid that has formed in the channels' triangles, in m².
    pub solid_formed: f64,
    /// The largest Reynolds number `4 h² ρ V / (μ Lc)` of a bearing film. The model needs it small.
    pub reynolds: f64,
    /// `2h / Lc` of the bearing films, as the ratio of the sums. The model needs its square small.
    pub film_aspect_ratio: f64,
}

impl Record {
    /// `since` is the last row, and the step from it.
    pub(super) fn new<S: Space>(state: &State<S>, since: Option<(&Self, &SolvedStep<S>)>) -> Self {
        let (mush, solution) = (&state.mush, &state.solution);
        let summed = |total: fn(&Self) -> f64, rate: fn(&SolvedStep<S>) -> f64| {
            since.map_or(0.0, |(last, step)| {
                total(last) + rate(step) * (state.time - last.time)
            })
        };
        let widest_half_width = (state.films.iter()).fold(0.0, |most, it| it.half_width.max(most));
        let lowest = solution.channels().iter().filter_map(Flow::min_pressure);
        let pushing = solution.contact_forces().iter().filter(|it| **it > 0.0);
        let (reynolds, film_aspect_ratio) = validity::reynolds_and_aspect_ratio(state);
        let [strain_y, strain_z] = state.strains_across();
        Self {
            time: state.time,
            strain: state.strain,
            strain_y,
            strain_z,
            stress: solution.stress(),
            strain_rate: solution.strain_rate(),
            solid_fraction: mush.solid_fraction(),
            temperature: mush.temperature(),
            widest_half_width,
            cavitation_pressure: mush.cavitation_pressure_at(widest_half_width),
            min_pressure: lowest.reduce(f64::min),
            closed_channels: mush.closed_channels(),
            broken_bonds: mush.broken_bonds(),
            clusters: mush.clusters().count(),
            contacts: pushing.count(),
            pores: mush.pores().len(),
            mass_residual: solution.mass_residual(),
            force_residual: solution.force_residual(),
            dissipation: solution.dissipation(),
            boundary_power: solution.boundary_power(),
            work: mush.creeps().then(|| {
                summed(
                    |last| last.work.unwrap_or(0.0),
                    |step| step.end.solution.boundary_power(),
                )
            }),
            liquid_drawn: summed(|last| last.liquid_drawn, |step| step.motion.volumes.inflow),
            porosity: summed(|last| last.porosity, |step| step.motion.volumes.unfed),
            swept_area: summed(|last| last.swept_area, |step| step.motion.volumes.swept),
            solid_formed: summed(|last| last.solid_formed, |step| step.solid_rate),
            reynolds,
            film_aspect_ratio,
        }
    }

    /// This row of a step's end, moved to the middle of that step.
    pub(super) fn halfway_from(self, start: &Self) -> Self {
        let mean = |value: fn(&Self) -> f64| 0.5 * (value(start) + value(&self));
        let if_both = |value: fn(&Self) -> Option<f64>| Some(0.5 * (value(start)? + value(&self)?));
        Self {
            time: mean(|row| row.time),
            strain: mean(|row| row.strain),
            strain_y: if_both(|row| row.strain_y),
            strain_z: if_both(|row| row.strain_z),
            solid_fraction: mean(|row| row.solid_fraction),
            temperature: mean(|row| row.temperature),
            work: if_both(|row| row.work),
            liquid_drawn: mean(|row| row.liquid_drawn),
            porosity: mean(|row| row.porosity),
            swept_area: mean(|row| row.swept_area),
            solid_formed: mean(|row| row.solid_formed),
            ..self
        }
    }
}
