//! Results in words, for the terminal and the report.

use std::fmt;

use super::Summary;
use super::value::plain;
use crate::simulation::Record;

/// A number to so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    plain(format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0)
}

pub(crate) fn percent(fraction: f64) -> String {
    format!("{} %", rounded(100.0 * fraction, 3))
}

pub(crate) fn celsius(kelvin: f64) -> f64 {
    kelvin - 273.15
}

/// Where a run stands, such as `0.4 % strain (1 s)`.
pub(crate) fn state(row: &Record) -> String {
    instant(
        row.time,
        row.strain,
        (row.solid_formed > 0.0).then_some(row.solid_fraction),
    )
}

fn instant(time: f64, strain: f64, solid_fraction: Option<f64>) -> String {
    let solid = solid_fraction.map(|solid| format!("a solid fraction of {}", rounded(solid, 4)));
    let strain = (strain != 0.0 || solid.is_none()).then(|| format!("{} strain", percent(strain)));
    let parts: Vec<String> = solid.into_iter().chain(strain).collect();
    format!("{} ({} s)", parts.join(" and "), rounded(time, 3))
}

impl Summary {
    /// What was tested.
    pub(crate) fn heading(&self) -> String {
        let test = match self.test.split_at_checked(1) {
            _ if self.tensors.is_some() => "Homogenisation".to_owned(),
            Some((initial, rest)) => format!("{}{rest} test", initial.to_uppercase()),
            None => "Test".to_owned(),
        };
        let (solid, degrees) = (rounded(self.solid_fraction, 4), celsius(self.temperature));
        let grains = if self.grains == 1 { "grain" } else { "grains" };
        format!(
            "{test} of {} {grains} at a solid fraction of {solid} ({degrees:.1} °C)",
            self.grains
        )
    }

    /// Why and where the run ended, as a sentence.
    pub(crate) fn outcome(&self) -> String {
        let cause = self.stop_reason.trim_start_matches("locked: ");
        let Some((time, strain)) = self.final_time.zip(self.final_strain) else {
            return format!("The sample is locked from the start: {cause}.");
        };
        let end = instant(
            time,
            strain,
            self.final_solid_fraction.filter(|_| self.test == "cooling"),
        );
        match self.stop.as_str() {
            "completed" if self.steps == 0 => "The initial state was solved.".to_owned(),
            "completed" => format!("The run completed at {end}."),
            "locked" => format!("The sample locked at {end}: {cause}."),
            "failed" => format!("The run failed at {end}: {cause}."),
            _ => format!("The run stopped at {end}: {cause}."),
        }
    }

    /// The main figures, as sentences.
    pub(crate) fn findings(&self) -> Vec<String> {
        let shown = |value: f64, unit: &str| format!("{} {unit}", rounded(value, 3));
        if let Some(cell) = &self.tensors {
            let permeability = (cell.permeability[0][0] + cell.permeability[1][1]) / 2.0;
            let viscosities = [
                ("undrained shear", cell.shear_viscosity),
                ("drained bulk", cell.bulk_viscosity),
            ];
            let viscosities = viscosities.into_iter().filter_map(|(name, value)| {
                Some(format!(
                    "The {name} viscosity is {}.",
                    shown(value?, "Pa s")
                ))
            });
            return viscosities
                .chain([format!(
                    "The mean permeability is {}.",
                    shown(permeability, "m²")
                )])
                .collect();
        }
        let (Some(first), Some(peak), Some(last)) =
            (self.initial_stress, self.peak_stress, self.final_stress)
        else {
            return vec![format!(
                "{} of its {} channels are closed.",
                self.closed_channels, self.channels
            )];
        };
        let [first, peak, last] = [first, peak, last].map(|stress| shown(stress, "Pa"));
        let stress = if first == last && peak == last {
            format!("The stress is {last}.")
        } else if peak == first || peak == last {
            format!("The stress goes from {first} to {last}.")
        } else {
            let at = self.peak_strain.filter(|strain| *strain != 0.0);
            let at = at
                .map(|strain| format!(" at {} strain", percent(strain)))
                .unwrap_or_default();
            format!("The stress goes from {first} to {last}, with a peak of {peak}{at}.")
        };
        let pore = match self.first_pore_strain {
            Some(_) if self.stop == "pore" => None,
            Some(strain) => Some(format!(
                "The first pore opened at {} strain.",
                percent(strain)
            )),
            None => Some("No pore opened.".to_owned()),
        };
        [stress].into_iter().chain(pore).collect()
    }
}

/// A few sentences, each on its own line.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}.\n{}\n{}",
            self.heading(),
            self.outcome(),
            self.findings().join("\n")
        )
    }
}

/// One line, such as `0.4 % strain (1 s): stress 0.12 Pa`.
impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: stress {} Pa", state(self), rounded(self.stress, 3))
    }
}
