//! Results in words, for the terminal and the report.

use std::fmt;

use super::{SolverKind, Summary};
use crate::figures::{pascals, rounded};
use crate::simulation::{Record, strains_across};

pub(crate) fn percent(fraction: f64) -> String {
    // A section that one thin bond still holds is not 100 % open.
    let fraction = if fraction < 1.0 {
        fraction.min(0.999)
    } else {
        fraction
    };
    format!("{} %", rounded(100.0 * fraction, 3))
}

pub(crate) fn celsius(kelvin: f64) -> f64 {
    kelvin - 273.15
}

pub(crate) fn capital(text: &str) -> String {
    let (initial, rest) = text.split_at_checked(1).unwrap_or(("", text));
    initial.to_uppercase() + rest
}

/// Where a run stands, such as `0.4 % strain (1 s)`.
pub(crate) fn describe_row(row: &Record) -> String {
    let solid_fraction = (row.solid_formed > 0.0).then_some(row.solid_fraction);
    instant(
        row.time,
        row.strain,
        [row.strain_y, row.strain_z],
        solid_fraction,
    )
}

/// An instant in the measures of its test. One that is `None` is no measure of it.
fn instant(
    time: f64,
    strain: f64,
    across: [Option<f64>; 2],
    solid_fraction: Option<f64>,
) -> String {
    let solid = solid_fraction.map(|solid| format!("a solid fraction of {}", rounded(solid, 4)));
    let across = strains_across(across, percent);
    let strain = (strain != 0.0 || solid.is_none() || !across.is_empty())
        .then(|| format!("{} strain{across}", percent(strain)));
    let parts: Vec<String> = solid.into_iter().chain(strain).collect();
    format!("{} ({} s)", parts.join(" and "), rounded(time, 3))
}

impl Summary {
    /// What was tested.
    pub(crate) fn heading(&self) -> String {
        let test = match self.test.as_str() {
            _ if self.cell().is_some() => "Homogenisation".to_owned(),
            "" => "Test".to_owned(),
            "restrained" => "Restrained cooling".to_owned(),
            test => capital(test) + " test",
        };
        let (solid, degrees) = (rounded(self.solid_fraction, 4), celsius(self.temperature));
        let grains = if self.grains == 1 { "grain" } else { "grains" };
        let space = if self.dimensions == 3 { " in 3D" } else { "" };
        let creeping = if self.grains_creep { "creeping " } else { "" };
        format!(
            "{test} of {} {creeping}{grains}{space} at a solid fraction of {solid} ({degrees:.1} °C)",
            self.grains
        )
    }

    /// The answer, in one sentence: what became of the sample, and at what strain and stress.
    pub(crate) fn outcome(&self) -> String {
        if let Some(viscosity) = self.cell().and_then(|cell| cell.shear_viscosity) {
            let viscosity = rounded(viscosity, 3);
            return format!("The undrained shear viscosity is {viscosity} Pa s.");
        }
        let cause = self.stop_reason.trim_start_matches("locked: ");
        let Some((time, strain)) = self.final_time.zip(self.final_strain) else {
            return format!("The sample is locked from the start: {cause}.");
        };
        let end = self.instant(
            time,
            strain,
            [self.final_strain_y, self.final_strain_z],
            self.final_solid_fraction,
        );
        let with = |words: &str, stress: Option<f64>| {
            let clause = stress.map(|it| format!(", {words} {}", pascals(it, 3)));
            clause.unwrap_or_default()
        };
        let last = with("under a stress of", self.final_stress);
        let strength = self.peak_stress.filter(|_| !self.cools());
        let peak = with("after a peak stress of", strength);
        match self.stop.as_str() {
            "completed" if self.cell().is_some() => {
                "A cluster wraps round the cell, and locks it in shear.".to_owned()
            }
            "completed" if self.steps == 0 => format!("The initial state was solved{last}."),
            "completed" if self.pores_grow => {
                format!("The sample had not torn when the run completed at {end}{last}.")
            }
            "completed" => format!("{}, and the run completed at {end}{last}.", self.damage()),
            "torn" if self.grains_creep => match self.fracture_strain.filter(|at| *at != strain) {
                Some(at) => format!("The sample tore at {} strain{peak}.", percent(at)),
                None => format!("The sample tore at {end}{peak}."),
            },
            "frozen" if self.pores_grow => {
                let strain = percent(strain);
                format!("The sample did not tear: it froze in one piece at {strain} strain.")
            }
            "frozen" => format!("{}, and freezing ended at {end}.", self.damage()),
            "pore" => format!("The first pore opened at {end}{last}."),
            "locked" => format!("The sample locked at {end}: {cause}."),
            "failed" => format!("The run failed at {end}: {cause}."),
            _ if self.pores_grow => {
                format!("The sample had not torn when the run stopped at {end}: {cause}.")
            }
            _ => format!("The run stopped at {end}: {cause}."),
        }
    }

    /// The worst that has happened to a sample that cannot tear, as a clause.
    fn damage(&self) -> &'static str {
        match (self.first_pore_strain, self.feeding_loss_time) {
            (Some(_), _) => "A pore opened",
            (None, Some(_)) => "Feeding failed",
            (None, None) => "No pore opened",
        }
    }

    fn instant(
        &self,
        time: f64,
        strain: f64,
        across: [Option<f64>; 2],
        solid: Option<f64>,
    ) -> String {
        instant(time, strain, across, solid.filter(|_| self.cools()))
    }

    /// Where the first pore opened, if one did.
    pub(crate) fn first_pore(&self) -> Option<String> {
        let (strain, solid) = (self.first_pore_strain?, self.first_pore_solid_fraction);
        // A summary of release 0.1.0 has the strain alone.
        Some(self.first_pore_time.map_or_else(
            || format!("{} strain", percent(strain)),
            |time| {
                self.instant(
                    time,
                    strain,
                    [self.first_pore_strain_y, self.first_pore_strain_z],
                    solid,
                )
            },
        ))
    }

    /// Where some shrinkage could first not be fed, if that happened.
    pub(crate) fn feeding_loss(&self) -> Option<String> {
        let solid = self.feeding_loss_solid_fraction;
        Some(instant(self.feeding_loss_time?, 0.0, [None; 2], solid))
    }

    /// The main figures, as sentences.
    pub(crate) fn findings(&self) -> Vec<String> {
        let shown = |value: f64, unit: &str| format!("{} {unit}", rounded(value, 3));
        if let Some(cell) = self.cell() {
            let permeability = cell.mean_permeability();
            let figures = [
                ("drained bulk viscosity", cell.bulk_viscosity, "Pa s"),
                ("mean permeability", Some(permeability), "m²"),
            ];
            let sentence = |(name, value, unit): (_, Option<f64>, _)| {
                Some(format!("The {name} is {}.", shown(value?, unit)))
            };
            return figures.into_iter().filter_map(sentence).collect();
        }
        let Some((first, last)) = self.initial_stress.zip(self.final_stress) else {
            let (closed, channels) = (self.closed_channels, self.channels);
            return vec![format!("{closed} of its {channels} channels are closed.")];
        };
        let [first, last] = [first, last].map(|stress| pascals(stress, 3));
        let along = self.final_strain_y.map_or("", |_| " along x");
        let course = format!("The stress{along} goes from {first} to {last}");
        let stress = match self.peak_stress.map(|peak| pascals(peak, 3)) {
            None if self.pores_grow => {
                format!("The stress{along} is {last}, before pores relieve it.")
            }
            None => format!("{course}. Its peak has not converged."),
            Some(peak) if first == last && peak == last => format!("The stress{along} is {last}."),
            Some(peak) if peak == first || peak == last => format!("{course}."),
            Some(peak) => match self.peak_strain.filter(|strain| *strain != 0.0) {
                Some(at) => format!("{course}, with a peak of {peak} at {} strain.", percent(at)),
                None => format!("{course}, with a peak of {peak}."),
            },
        };
        let porosity = self.porosity_fraction.filter(|fraction| *fraction > 0.0);
        let loss = self.feeding_loss().or(self.pores_grow.then(String::new));
        let porosity = porosity.zip(loss).map(|(fraction, loss)| {
            let fraction = percent(fraction);
            match self.pores_grow {
                true => format!("Gas has taken {fraction} of the sample."),
                false => format!(
                    "Shrinkage that could not be fed, from {loss} on, left {fraction} porosity."
                ),
            }
        });
        let bonds = self
            .broken_bonds
            .zip(self.open_fraction)
            .filter(|_| self.steps > 0);
        let bonds = bonds.map(|(count, open)| {
            let (bonds, open) = (
                if count == 1 { "bond has" } else { "bonds have" },
                percent(open),
            );
            format!("{count} {bonds} failed, and {open} of the weakest section is open.")
        });
        let pore = match self.first_pore() {
            Some(_) if self.stop == "pore" => None,
            Some(at) => Some(format!("The first pore opened at {at}.")),
            None if porosity.is_some() => Some("No film cavitated.".to_owned()),
            None if !self.pores_grow && matches!(&*self.stop, "completed" | "frozen") => None,
            None => Some("No pore opened.".to_owned()),
        };
        let may_spike = self.cools() && self.grains_creep && self.peak_stress.is_some();
        let caution = "In cooling, the peak may be a brief spike that changes with the steps.";
        [stress]
            .into_iter()
            .chain((may_spike && self.steps > 0).then(|| caution.to_owned()))
            .chain(porosity)
            .chain(pore)
            .chain(bonds)
            .collect()
    }
}

/// A few sentences, each on its own line.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}.\n{}", self.heading(), self.outcome())?;
        f.write_str(&self.findings().join("\n"))?;
        match self
            .solver
            .as_deref()
            .filter(|it| *it != SolverKind::Ldlt.word())
        {
            Some(solver) => write!(f, "\nThe solver was \"{solver}\"."),
            None => Ok(()),
        }
    }
}

/// One line, such as `0.4 % strain (1 s): stress 0.12 Pa`.
impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stress = pascals(self.stress, 3);
        write!(f, "{}: stress {stress}", describe_row(self))
    }
}
