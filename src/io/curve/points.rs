//! Puts points in order, and mends the small flaws that programs and instruments leave in them.

use super::series::Entry;
use super::warn_of_levelling;
use crate::io::error::Result;
use crate::io::reading::Log;
use crate::io::text::Text;
use crate::solidification::SolidFractionCurve;
use crate::solidification::measured::{allowed_reheating, hold_reversals};

/// The error in a solid fraction that a program leaves.
const ROUNDING: f64 = 1e-3;
/// The error in a measured one.
const NOISE: f64 = 1e-2;

/// Makes the curve from entries in kelvin and solid fraction, in the file's order.
pub(super) fn curve(entries: Vec<Entry>, text: &Text, log: &mut Log) -> Result<SolidFractionCurve> {
    let (count, sorted) = (entries.len(), sorted(entries.clone()));
    if let Some(coldest) = sorted.last().filter(|_| count > 1)
        && sorted.iter().all(|entry| entry.fraction == 0.0)
    {
        return Err(text.place().unsupported(format!(
            "no solid forms, down to the last point at {} K: compute the curve to a lower \
             temperature, and check that the calculation allows solid phases",
            coldest.temperature
        )));
    }
    // Sorting mends most flaws, but not a temperature that steps back while the solid grows.
    let mended = match sorted.is_sorted_by_key(|entry| entry.fraction) {
        true => Some(sorted.clone()),
        false => (level_in_file_order(entries.clone(), 0.0, log))
            .or_else(|| without_dips(sorted.clone(), ROUNDING, log).ok())
            .or_else(|| level_in_file_order(entries, NOISE, log)),
    };
    let entries = mended.map_or_else(|| without_dips(sorted, NOISE, log), Ok);
    let entries = entries.map_err(|[most, less]| {
        text.place().with_line(less.line).malformed(format!(
            "the solid fraction falls on cooling, from {} at {} K (line {}) to {} at {} K: \
             check that the file holds one curve, of the total solid or liquid, under the right name",
            most.fraction, most.temperature, most.line, less.fraction, less.temperature,
        ))
    })?;
    let curve = SolidFractionCurve::new(entries.iter().map(|e| (e.temperature, e.fraction)))
        .map_err(|cause| text.place().refused(cause))?;

    let points = curve.points();
    if let (Some(&(hottest, first)), Some(&(coldest, last))) = (points.first(), points.last()) {
        let (distinct, liquidus) = (points.len(), curve.liquidus_temperature());
        log.note(format!(
            "{count} points, {distinct} of them distinct: the liquidus is at {liquidus:.2} K, \
             and the curve ends at {coldest:.2} K with a solid fraction of {last:.5}"
        ));
        // A program may start with a row of no solid, so take the last row at that temperature.
        let (_, found) = points[points.partition_point(|point| point.0 == hottest) - 1];
        if first > ROUNDING || (found > NOISE && found < last - NOISE) {
            log.warn(format!(
                "the hottest point has a solid fraction of {found:.5} already: it is taken for the \
                 liquidus, which is likely higher, so start the curve at a higher temperature"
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

/// Levels the solid fraction, or gives two entries between which it dips by more than `limit`.
fn without_dips(mut all: Vec<Entry>, limit: f64, log: &mut Log) -> Result<Vec<Entry>, [Entry; 2]> {
    let given = all.clone();
    let holds = hold_reversals(all.iter_mut().map(|entry| &mut entry.fraction), 1.0, limit);
    let holds = holds.map_err(|pair| pair.map(|index| given[index]))?;
    warn_of_levelling(&holds, "the solid fraction dips", "", |k| all[k].line, log);
    Ok(all)
}

/// Levels both quantities in the order of the file, if that is the order of freezing. The search
/// for the liquidus ends at the last point with no solid.
fn level_in_file_order(mut entries: Vec<Entry>, dip: f64, log: &mut Log) -> Option<Vec<Entry>> {
    if entries.first()?.fraction > entries.last()?.fraction {
        entries.reverse();
    }
    let mut own = Log::default();
    let mut entries = without_dips(entries, dip, &mut own).ok()?;
    let liquidus = entries
        .partition_point(|entry| entry.fraction == 0.0)
        .saturating_sub(1);
    let (liquid, mushy) = entries.split_at_mut(liquidus);
    let start = mushy[0].temperature;
    let limit = allowed_reheating(start - mushy.last()?.temperature);
    let mut holds =
        hold_reversals(mushy.iter_mut().map(|e| &mut e.temperature), -1.0, limit).ok()?;
    holds
        .changed
        .iter_mut()
        .for_each(|index| *index += liquidus);
    for (index, entry) in liquid.iter_mut().enumerate() {
        if entry.temperature < start {
            holds.largest_change = holds.largest_change.max(start - entry.temperature);
            holds.changed.push(index);
            entry.temperature = start;
        }
    }
    holds.changed.sort_unstable();
    let line = |index: usize| entries[index].line;
    warn_of_levelling(&holds, "the temperature steps up", " K", line, &mut own);
    log.append(&own);
    Some(entries)
}
