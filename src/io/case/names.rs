//! Finds the key that a name means, or the nearest one.

use super::keys::Key;
use crate::io::error::quoted;
use crate::io::{Error, Result};

/// One spelling for `Strain-Rate` and `strain_rate`.
pub(super) fn normal(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

pub(super) fn is_table(name: &str) -> bool {
    let name = normal(name);
    Key::ALL.iter().any(|key| key.parts().0 == name)
}

/// The candidate that takes the fewest edits, and their number.
pub(super) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> (&'a str, usize) {
    let name: String = normal(name).chars().take(60).collect();
    candidates
        .map(|candidate| (candidate, strsim::osa_distance(&name, &normal(candidate))))
        .min_by_key(|&(_, edits)| edits)
        .unwrap_or_default()
}

impl Key {
    /// The key of this name, in any letter case.
    pub(crate) fn named(name: &str) -> Result<Self> {
        let wanted = normal(name);
        let found = Self::ALL.iter().copied().find(|key| key.name() == wanted);
        found.ok_or_else(|| {
            let reason = format!("is not a key: did you mean {}?", suggestion(&wanted).name());
            Error::setting(quoted(name).trim_matches('"'), reason)
        })
    }
}

/// Weighs the name above its table, since a right name is often put under the wrong heading.
fn suggestion(name: &str) -> Key {
    let name: String = name.chars().take(60).collect();
    let (table, leaf) = name.rsplit_once('.').unwrap_or(("", &name));
    let likeness = |key: &Key| {
        let (own_table, own_leaf) = key.parts();
        let is_part = own_leaf.split('_').any(|word| word == leaf)
            || leaf.split('_').any(|word| word == own_leaf);
        let spelling = strsim::normalized_damerau_levenshtein(leaf, own_leaf);
        let place = strsim::normalized_damerau_levenshtein(table, own_table);
        spelling + if is_part { 0.3 } else { 0.0 } + 0.25 * place
    };
    let keys = Key::ALL.iter().copied().rev();
    keys.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .unwrap_or(Key::GrainsKind)
}
