//! The runs that differ only in their seed, and what each says about each quantity.

use super::record::Record;
use crate::analysis::{Observation, Statistics, Tally};

/// What it means when a run that did not fail has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Lack {
    Unknown,
    /// The event did not happen up to the last strain. Strains count by their size.
    Later,
    /// Rigid grains that are locked bear any stress.
    Rigid,
}

/// The quantities of `statistics.csv`, by their names in `runs.csv`.
const QUANTITIES: &[(&str, Lack)] = &[
    ("ductility", Lack::Later),
    ("first_pore_strain", Lack::Later),
    ("locking_strain", Lack::Later),
    ("initial_stress", Lack::Rigid),
    ("peak_stress", Lack::Rigid),
    ("final_stress", Lack::Rigid),
    ("final_strain", Lack::Unknown),
    ("shear_viscosity", Lack::Rigid),
    ("bulk_viscosity", Lack::Rigid),
    ("mean_permeability", Lack::Unknown),
    ("film_permeability_x", Lack::Unknown),
    ("isolated_fraction", Lack::Unknown),
    ("closed_channels", Lack::Unknown),
    ("clusters", Lack::Unknown),
    ("temperature", Lack::Unknown),
    ("kou_index", Lack::Unknown),
    ("clyne_davies_index", Lack::Unknown),
];

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// The number of its first run.
    pub first: usize,
    pub runs: usize,
    pub tally: Tally,
    /// By quantity.
    observations: Vec<Vec<Observation>>,
    homogenizes: bool,
}

impl Group {
    pub fn new(first: usize, homogenizes: bool) -> Self {
        Self {
            first,
            runs: 0,
            tally: Tally::default(),
            observations: vec![Vec::new(); QUANTITIES.len()],
            homogenizes,
        }
    }

    pub fn add(&mut self, record: &Record) {
        self.runs += 1;
        count(&mut self.tally, record);
        for (observations, &(name, lack)) in self.observations.iter_mut().zip(QUANTITIES) {
            observations.push(observe(record, name, lack));
        }
    }

    /// Each quantity that its kind of test gives, over all its runs.
    pub fn statistics(&self) -> Vec<(&'static str, Statistics)> {
        let applies = |name: &str| {
            let of_cell = name.ends_with("_viscosity") || name == "mean_permeability";
            let of_test = name.ends_with("_strain") || name.ends_with("_stress");
            match self.homogenizes {
                true => !of_test && name != "ductility",
                false => !of_cell,
            }
        };
        let all = QUANTITIES.iter().zip(&self.observations);
        all.filter(|((name, _), _)| applies(name))
            .map(|((name, _), runs)| (*name, Statistics::of(runs.iter().copied())))
            .collect()
    }
}

pub(super) fn count(tally: &mut Tally, record: &Record) {
    *match record.text("outcome") {
        "locked" => &mut tally.locked,
        "pore" => &mut tally.pore,
        "torn" => &mut tally.torn,
        "survived" => &mut tally.survived,
        _ => &mut tally.failed,
    } += 1;
}

fn observe(record: &Record, name: &str, lack: Lack) -> Observation {
    let Some(field) = record.field(name).filter(|_| !record.is_failure()) else {
        return Observation::Unknown;
    };
    // In other tests the stress may have either sign, or is given.
    let is_positive = matches!(record.text("test"), "tension" | "homogenize");
    match (field.as_f64(), lack) {
        (Some(strain), Lack::Later) => Observation::Value(strain.abs()),
        (Some(value), _) => Observation::Value(value),
        (None, Lack::Later) => {
            Observation::AtLeast(record.number("final_strain").map_or(0.0, f64::abs))
        }
        (None, Lack::Rigid) if is_positive => Observation::AtLeast(f64::INFINITY),
        (None, _) => Observation::Unknown,
    }
}
