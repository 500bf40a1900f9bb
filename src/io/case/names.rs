//! Names as people type them.

/// One spelling for `Strain-Rate` and `strain_rate`.
pub(super) fn normalized(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

/// The candidate that takes the fewest edits, and their number.
pub(super) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> (&'a str, usize) {
    let name: String = normalized(name).chars().take(60).collect();
    candidates
        .map(|candidate| {
            (
                candidate,
                strsim::osa_distance(&name, &normalized(candidate)),
            )
        })
        .min_by_key(|&(_, edits)| edits)
        .unwrap_or_default()
}
