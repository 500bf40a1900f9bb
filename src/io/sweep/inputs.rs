//! The data files of a sweep.

use std::collections::BTreeMap;
use std::path::Path;

use super::grid::Grid;
use crate::io::case::{Key, Value};
use crate::io::{Case, Reading, Result};

/// The keys that name a file, each with the other keys that its reader takes.
const READERS: [(Key, &[Key]); 2] = [
    (
        Key::File,
        &[
            Key::GrainsKind,
            Key::Periodic,
            Key::Unit,
            Key::Width,
            Key::Height,
            Key::Columns,
            Key::DecimalComma,
        ],
    ),
    (
        Key::Curve,
        &[
            Key::CurveUnit,
            Key::CurveColumns,
            Key::CurveDecimalComma,
            Key::CoolingHistory,
        ],
    ),
];

/// The digest of each file, by its path as the case has it.
pub(super) type Digests = BTreeMap<String, String>;

#[derive(Clone, Debug, Default)]
pub(super) struct Inputs {
    pub digests: Digests,
    pub readings: Vec<Reading<()>>,
    /// The number of grains, by the same path.
    grains: BTreeMap<String, usize>,
}

impl Inputs {
    /// Reads each file as the first run that uses it does.
    pub fn read(grid: &Grid, warnings: &mut Vec<String>) -> Result<Self> {
        let mut inputs = Self::default();
        let is_swept = |key: &Key| grid.axes().iter().any(|axis| axis.key == *key);
        for (key, others) in READERS {
            let mut seen = Digests::new();
            let varies = is_swept(&key) || others.iter().any(is_swept);
            for run in grid.groups().take(if varies { usize::MAX } else { 1 }) {
                let case = grid.case(run);
                let Some(name) = name(&case, key).filter(|name| !seen.contains_key(name)) else {
                    continue;
                };
                seen.insert(name.clone(), case.digest(key, Path::new(&name))?);
                match inputs.read_one(&case, key, name) {
                    Err(error) if varies => warnings.push(error.to_string()),
                    other => other?,
                }
            }
            inputs.digests.extend(seen);
        }
        warnings.extend(inputs.readings.iter().flat_map(Reading::named_warnings));
        Ok(inputs)
    }

    fn read_one(&mut self, case: &Case, key: Key, name: String) -> Result<()> {
        if key == Key::Curve {
            return case.solidification(&mut self.readings).map(drop);
        }
        let sample = case.grains(&mut self.readings)?;
        self.grains.insert(name, sample.grains().len());
        Ok(())
    }

    /// The number of grains in a run, if it is known.
    pub fn grains(&self, case: &Case) -> Option<usize> {
        let read = || self.grains.get(&name(case, Key::File)?).copied();
        case.count(Key::Count).or_else(read)
    }

    /// Each run reads its files again, and must not be stored if someone has edited them.
    pub fn require_unchanged(&self, case: &Case) -> Result<()> {
        for (key, name) in files(case) {
            if self.digests.get(&name) != Some(&case.digest(key, Path::new(&name))?) {
                let fix = "put it back to resume, or start again in another folder";
                let reason = format!("names {name}, which changed during the sweep: {fix}");
                return Err(case.refuse(key, reason));
            }
        }
        Ok(())
    }
}

/// The files that a run reads, as its case names them.
pub(super) fn files(case: &Case) -> impl Iterator<Item = (Key, String)> {
    (READERS.into_iter()).filter_map(|(key, _)| Some((key, name(case, key)?)))
}

fn name(case: &Case, key: Key) -> Option<String> {
    case.get(key).as_ref().map(Value::bare)
}
