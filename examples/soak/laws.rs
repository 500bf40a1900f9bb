//! What the manual promises of every run.

use std::error::Error;
use std::ops::ControlFlow;

use mushnet::assembly::{Lock, SolutionIn};
use mushnet::dimension::Space;
use mushnet::io::{Case, RunIn, SetupIn};
use mushnet::simulation::{Record, SimulationIn, Stop};

pub type Outcome<T> = Result<T, Box<dyn Error>>;

macro_rules! require {
    ($law:expr, $($context:expr),+) => {
        let holds: bool = $law;
        if !holds {
            return Err(format!("{} fails for {:?}", stringify!($law), ($($context),+)).into());
        }
    };
}

/// Runs a case, and gives the name of its stop: `"refused"` if it is bad input.
pub fn check(text: &str) -> Outcome<String> {
    let case = Case::parse(text)?;
    match case.dimensions() {
        2 => follow(case.prepare(), |solution, size| {
            let fluxes = solution.channels().iter().flat_map(|flow| flow.fluxes());
            let sweeps = solution.velocities().iter().map(|it| it.norm() * size);
            fluxes.chain(sweeps).map(f64::abs).sum()
        }),
        _ => follow(case.prepare_3d(), |solution, size| {
            let fluxes = solution
                .channels()
                .iter()
                .map(|flow| flow.flux().norm() * size);
            let sweeps = solution
                .velocities()
                .iter()
                .map(|it| it.norm() * size * size);
            let edges = solution.edge_fluxes().iter().copied();
            fluxes.chain(edges).chain(sweeps).map(f64::abs).sum()
        }),
    }
}

/// The sum of the sizes of all fluxes of liquid and of solid, for grains of some size.
type Turnover<S> = fn(&SolutionIn<S>, f64) -> f64;

fn follow<S: Space>(
    setup: mushnet::io::Result<SetupIn<S>>,
    turnover: Turnover<S>,
) -> Outcome<String> {
    let setup = match setup {
        Ok(setup) => setup,
        Err(error) => return refusal(error),
    };
    let mut run = match setup.start() {
        Ok(run) => run,
        Err(error) => return refusal(error),
    };
    let size = run.summary().grain_size;
    let mut powers = Ok(());
    let stop = run.simulation_mut().run_with(|simulation| {
        if powers.is_ok() {
            powers = power(simulation, |solution| turnover(solution, size));
        }
        ControlFlow::Continue(())
    })?;
    // A sample that has seized moves by round-off.
    if !matches!(stop, Stop::Locked(Lock::Seized { .. })) {
        powers?;
    }
    rows(&run)?;
    summary(&run, stop)?;
    Ok(stop.name().to_owned())
}

/// Keys may contradict each other. The message must then name one.
pub fn refusal(error: mushnet::io::Error) -> Outcome<String> {
    match error.key() {
        Some(_) => Ok("refused".to_owned()),
        None => Err(error.into()),
    }
}

/// No part of the dissipation is negative, and together they are the power that is put in.
fn power<S: Space>(
    simulation: &SimulationIn<S>,
    turnover: impl Fn(&SolutionIn<S>) -> f64,
) -> Outcome<()> {
    let (Some(solution), Some(row)) = (simulation.solution(), simulation.history().last()) else {
        return Ok(());
    };
    let parts = solution.dissipation();
    let least = [
        parts.flow,
        parts.squeeze,
        parts.shear,
        parts.contact,
        parts.bonds,
        parts.grains,
        parts.pores,
    ];
    require!(least.iter().all(|part| *part >= 0.0), row);

    let pressures = solution.relative_pressures().iter().flatten();
    let pressure = pressures.fold(solution.stress().abs(), |most, it| it.abs().max(most));
    if row.min_pressure.is_none() || pressure == 0.0 {
        // The work of shrinkage on an undetermined pressure has no scale to be judged by.
        return Ok(());
    }
    let powers = [solution.boundary_power(), solution.shrinkage_power()];
    // The walls, the feeders and the shrinkage may exchange far more power than the sample takes.
    let gross = pressure * (turnover(solution) + solution.porosity_rate())
        + powers[1].abs()
        + parts.total();
    let miss = parts.total() - powers[0] - powers[1];
    require!(miss.abs() <= 1e-6 * gross, miss / gross, row);
    Ok(())
}

fn rows<S: Space>(run: &RunIn<S>) -> Outcome<()> {
    let (history, mush) = (run.simulation().history(), run.simulation().mush());
    let sizes = run.summary();
    let volume = sizes.grains as f64 * sizes.grain_size.powi(sizes.dimensions as i32);
    for row in history {
        let text = format!("{row:?}");
        require!(!text.contains("NaN") && !text.contains("inf"), row);
        require!(row.mass_residual <= 1e-8 && row.force_residual <= 1e-8, row);
        let shrinkage = mush.alloy().shrinkage() * row.solid_formed;
        let ledger = [row.liquid_drawn, row.porosity, -row.swept_area, -shrinkage];
        let size: f64 = ledger.iter().map(|term| term.abs()).sum();
        let strains = [Some(row.strain), row.strain_y, row.strain_z];
        let moved = volume * strains.into_iter().flatten().map(f64::abs).sum::<f64>();
        require!(
            ledger.iter().sum::<f64>().abs() <= 1e-6 * (size + moved) + 1e-15 * volume,
            row
        );
    }
    for [before, after] in history.array_windows::<2>() {
        let grows = |value: fn(&Record) -> f64| value(after) >= value(before) * (1.0 - 1e-9);
        require!(after.time > before.time, before, after);
        require!(
            grows(|row| row.solid_fraction) && (grows(|row| row.porosity) || sizes.grains_creep),
            before,
            after
        );
        require!(
            after.closed_channels >= before.closed_channels || sizes.grains_creep,
            before,
            after
        );
    }
    Ok(())
}

fn summary<S: Space>(run: &RunIn<S>, stop: Stop) -> Outcome<()> {
    let summary = run.summary();
    let text = format!("{summary}{summary:?}");
    require!(!text.contains("NaN") && !text.contains("inf"), &text);
    // A step of creeping grains has one solution, and its pore lies at its middle.
    let before = run.simulation().history().iter().nth_back(1);
    let in_last_step = summary.grains_creep && before.is_some_and(|row| row.pores == 0);
    let (last, warned) = (summary.final_solid_fraction, !summary.warnings.is_empty());
    require!(stop != Stop::Frozen || last > Some(1.0 - 1e-6), &summary);
    require!(
        stop != Stop::Pore || summary.first_pore_time == summary.final_time || in_last_step,
        &summary
    );
    // No built-in load ever dies away.
    require!(stop != Stop::AtRest, &summary);
    require!(
        summary.peak_stress.is_some() || last.is_none() || warned,
        &summary
    );
    require!(
        summary.porosity_fraction <= Some(0.0)
            || summary.feeding_loss_time.is_some()
            || summary.grains_creep,
        &summary
    );
    require!(
        summary.final_temperature.is_none_or(|kelvin| kelvin > 0.0) || warned,
        &summary
    );
    let films = summary.film_permeability_x;
    require!(
        films >= 0.0 && (films <= summary.grain_size.powi(2) || warned),
        &summary
    );
    Ok(())
}
