//! Puts points in order, and mends the small flaws that CALPHAD programs leave in them.

use super::series::Entry;
use crate::io::error::Result;
use crate::io::reading::{Log, Tally};
use crate::io::text::Text;
use crate::solidification::SolidFractionCurve;

/// The largest loss of solid on cooling that counts as noise.
const NOISE: f64 = 1e-3;
/// How far a program may step back up in temperature to find where a phase appears, in K.
const BACKTRACK: f64 = 2.0;

/// Makes the curve from entries in kelvin and solid fraction, in the file's order.
pub(super) fn curve(
    mut entries: Vec<Entry>,
    text: &Text,
    log: &mut Log,
) -> Result<SolidFractionCurve> {
    let count = entries.len();
    if !sorted(entries.clone()).is_sorted_by_key(|entry| entry.fraction) {
        undo_backtracking(&mut entries, log);
    }
    let mut entries = sorted(entries);
    level(&mut entries, text, log)?;
    let curve = SolidFractionCurve::new(entries.iter().map(|e| (e.temperature, e.fraction)))
        .map_err(|cause| text.place().refused(cause))?;

    let points = curve.points();
    if let (Some(&(_, first)), Some(&(coldest, last))) = (points.first(), points.last()) {
        let (distinct, liquidus) = (points.len(), curve.liquidus_temperature());
        log.note(format!(
            "{count} points, {distinct} of them distinct: the liquidus is at {liquidus:.2} K, \
             and the curve ends at {coldest:.2} K with a solid fraction of {last:.5}"
        ));
        if first > NOISE {
            log.warn(format!(
                "the hottest point has a solid fraction of {first:.5} already: it is taken for the liquidus"
            ));
        }
    }
    Ok(curve)
}

fn sorted(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_by(|a, b| {
        b.temperature
            .total_cmp(&a.temperature)
            .then(a.fraction.total_cmp(&b.fraction))
    });
    entries
}

/// Where the solid only grows along the file, small steps up in temperature are the program's
/// search for a new phase. The search for the liquidus ends at the last point with no solid.
fn undo_backtracking(entries: &mut [Entry], log: &mut Log) {
    if entries.is_sorted_by(|a, b| a.fraction >= b.fraction) {
        entries.reverse();
    }
    if !entries.is_sorted_by_key(|entry| entry.fraction) {
        return;
    }
    let liquidus = entries
        .partition_point(|entry| entry.fraction == 0.0)
        .saturating_sub(1);
    let mut mended: Vec<f64> = entries.iter().map(|entry| entry.temperature).collect();
    for index in 0..mended.len() {
        mended[index] = if index <= liquidus {
            mended[index].max(mended[liquidus])
        } else {
            mended[index].min(mended[index - 1])
        };
    }
    if entries
        .iter()
        .zip(&mended)
        .all(|(entry, new)| (entry.temperature - new).abs() <= BACKTRACK)
    {
        let mut moved = Tally::default();
        for (entry, new) in entries.iter_mut().zip(mended) {
            if std::mem::replace(&mut entry.temperature, new) != new {
                moved.push(entry.line);
            }
        }
        log.warn_lines(
            &format!("the temperature steps up by {BACKTRACK} K or less, and is levelled"),
            &moved,
        );
    }
}

/// Makes sorted entries monotonic, or says where they lose more solid than noise explains.
fn level(entries: &mut [Entry], text: &Text, log: &mut Log) -> Result<()> {
    let Some(&(mut most)) = entries.first() else {
        return Ok(());
    };
    let mut levelled = Tally::default();
    for entry in entries {
        if entry.fraction >= most.fraction {
            most = *entry;
        } else if most.fraction - entry.fraction <= NOISE {
            entry.fraction = most.fraction;
            levelled.push(entry.line);
        } else {
            return Err(text.place().with_line(entry.line).malformed(format!(
                "the solid fraction falls on cooling, from {} at {} K (line {}) to {} at {} K: \
                 check that the file holds one curve, of the total solid or liquid, under the right name",
                most.fraction, most.temperature, most.line, entry.fraction, entry.temperature,
            )));
        }
    }
    log.warn_lines(
        &format!("the solid fraction dips by {NOISE} or less, and is levelled"),
        &levelled,
    );
    Ok(())
}
