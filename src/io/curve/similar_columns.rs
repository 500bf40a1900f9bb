//! Chooses among columns that give one quantity, and warns if another gives it differently.

use super::names::{Basis, Fraction, mentions_phase, mentions_temperature};
use crate::io::number::parse;
use crate::io::reading::{Log, ShortList};
use crate::io::table::{Heading, Numbers, Table};

/// The index of the heading of the highest rank, unless two share it.
pub(super) fn best_heading<R: Ord>(
    headings: &[Heading],
    rank: impl Fn(&Heading) -> Option<R>,
) -> Option<usize> {
    let ranked = headings.iter().zip(0..);
    let mut ranked: Vec<_> = ranked.filter_map(|(h, i)| Some((rank(h)?, i))).collect();
    ranked.sort();
    let (best, index) = ranked.pop()?;
    let is_sole = ranked.last().is_none_or(|next| next.0 < best);
    is_sole.then_some(index)
}

/// Warns of other temperatures than the `nth` of the `used` columns.
pub(super) fn warn_of_temperatures(
    table: &Table,
    used: &[usize],
    numbers: &Numbers,
    nth: usize,
    log: &mut Log,
) {
    let is_hot = |least: f64, most: f64| least > 0.0 && most > least.max(100.0);
    warn(table, used, numbers, nth, mentions_temperature, is_hot, log);
}

/// Warns of other totals of solid or liquid than the `nth` of the `used` columns.
pub(super) fn warn_of_fractions(
    table: &Table,
    used: &[usize],
    numbers: &Numbers,
    nth: usize,
    log: &mut Log,
) {
    // The same curve by mass and by moles differs a little.
    let basis = |heading: &Heading| Fraction::chosen(heading).basis;
    let own = basis(&table.heading(used[nth]));
    let is_alike = |other| other == own || [own, other].contains(&Basis::Unstated);
    let is_named = |heading: &Heading| mentions_phase(heading) && is_alike(basis(heading));
    // A total starts at 0 or ends at 1. The composition of the liquid does neither.
    let is_total = |least: f64, most: f64| {
        let top = if most > 1.5 { 100.0 } else { 1.0 };
        let [least, most] = [least / top, most / top];
        (0.5..1.1).contains(&(most - least)) && (least.abs() < 1e-3 || (most - 1.0).abs() < 1e-3)
    };
    warn(table, used, numbers, nth, is_named, is_total, log);
}

/// Warns of columns with a similar name and range. One that is a linear function of the used
/// column, to 1 %, is only another unit or the complement, and is passed over.
fn warn(
    table: &Table,
    used: &[usize],
    numbers: &Numbers,
    nth: usize,
    is_named: impl Fn(&Heading) -> bool,
    is_in_range: impl Fn(f64, f64) -> bool,
    log: &mut Log,
) {
    let conflicts_with_used = |&column: &usize| {
        let value = |cell: &str| parse(cell.trim_end_matches('%')).map_or(f64::NAN, |it| it.0);
        let values = Vec::from_iter(table.cells(column, &numbers.lines).into_iter().map(value));
        let pairs = || {
            let all = numbers.column(nth).iter().zip(&values);
            all.filter(|(own, other)| own.is_finite() && other.is_finite())
        };
        let by_other = |a: &(&f64, &f64), b: &(&f64, &f64)| a.1.total_cmp(b.1);
        let Some((low, high)) = pairs().min_by(by_other).zip(pairs().max_by(by_other)) else {
            return false;
        };
        let differs = |(own, other): (&f64, &f64)| {
            let share = (other - low.1) / (high.1 - low.1);
            (own - low.0 - share * (high.0 - low.0)).abs() > 0.01 * (high.0 - low.0).abs()
        };
        is_in_range(*low.1, *high.1) && pairs().any(differs)
    };
    let named = table
        .other_columns(used)
        .filter(|&it| is_named(&table.heading(it)));
    let conflicts: ShortList = named
        .filter(conflicts_with_used)
        .map(|it| table.label(it))
        .collect();
    if !conflicts.is_empty() {
        let (own, key) = (table.label(used[nth]), table.columns_key());
        log.warn(format!(
            "{own} is read, but there is another curve in {conflicts}: set {key} to choose"
        ));
    }
}
