//! `sweep.json`: which case the stored runs belong to.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Sweep;
use super::grid::Grid;
use super::inputs::Digests;
use crate::io::Case;
use crate::io::case::{Key, Value};
use crate::io::error::quoted;
use crate::io::results::{LONGEST_CASE, MANIFEST, checksum, read_short};

/// The version of the folder's layout.
pub(super) const FORMAT: u32 = 1;

/// It holds the case as it was stated, and no hash of its defaults. A later release reads that
/// case and the user's by the same rules, so a key that it has added is the same in both.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: u32,
    /// Every stored run carries this. It is only ever compared, and never computed again.
    pub id: String,
    case: String,
    files: Digests,
}

impl Manifest {
    pub fn of(sweep: &Sweep) -> Self {
        let (case, files) = (sweep.grid.whole.stated(), sweep.inputs.digests.clone());
        Self {
            format: FORMAT,
            id: checksum(&format!("{case}{files:?}")),
            case,
            files,
        }
    }

    /// That of a folder if it is of this sweep, or else the reason why it is not.
    pub fn find(folder: &Path, sweep: &Sweep) -> Option<Result<Self, String>> {
        let text = read_short(&folder.join(MANIFEST), LONGEST_CASE)?;
        Some(Self::parse(&text, sweep))
    }

    fn parse(text: &str, sweep: &Sweep) -> Result<Self, String> {
        let damaged = |_| format!("its {MANIFEST} is damaged, or is not from mushnet");
        let json: serde_json::Value = serde_json::from_str(text).map_err(damaged)?;
        if let Some(format) = json["format"].as_u64().filter(|&n| n > FORMAT.into()) {
            return Err(format!(
                "it holds a sweep of format {format}, from a later release of mushnet"
            ));
        }
        let stored: Self = serde_json::from_value(json).map_err(damaged)?;
        if stored.case == sweep.grid.whole.stated() && stored.files == sweep.inputs.digests {
            return Ok(stored);
        }
        let old = Case::parse_stored(&stored.case).map(Grid::unchecked);
        let change = old.map_or_else(
            |error| Some(error.to_string()),
            |old| stored.change(&old, sweep),
        );
        match change {
            Some(change) => Err(format!("it holds the runs of another case ({change})")),
            None => Ok(stored),
        }
    }

    /// The first difference that could change a result. A default may follow from a swept key, so
    /// it compares the values in effect, run by run.
    fn change(&self, old: &Grid, sweep: &Sweep) -> Option<String> {
        let new = &sweep.grid;
        let shape = |grid: &Grid| {
            let axes = grid.axes().iter();
            Vec::from_iter(axes.map(|axis| (axis.key, axis.values.len())))
        };
        let seeds = |grid: &Grid| {
            let axis = grid.axes().iter().find(|axis| axis.key == Key::Seed);
            axis.map(|axis| axis.values.clone())
        };
        if shape(old) != shape(new) || seeds(old) != seeds(new) {
            return Some("its [sweep] table differs".to_owned());
        }
        new.groups().find_map(|run| {
            let (old, new) = (old.case(run), new.case(run));
            let mut keys = Key::ALL.iter().filter(|key| !key.is_output());
            keys.find_map(|&key| match (old.get(key), new.get(key)) {
                (Some(was @ Value::File(_)), Some(is @ Value::File(_))) => {
                    let (was, is) = (was.bare(), is.bare());
                    (self.files.get(&was) != sweep.inputs.digests.get(&is))
                        .then(|| format!("the content of {}, {is}, differs", key.name()))
                }
                (was, is) => (was != is)
                    .then(|| format!("{} was {}, and is {}", key.name(), shown(was), shown(is))),
            })
        })
    }
}

fn shown(value: Option<Value>) -> String {
    value.map_or_else(
        || "not in effect".to_owned(),
        |value| quoted(&value.bare()).trim_matches('"').to_owned(),
    )
}
