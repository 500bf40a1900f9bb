//! Finds the separator between the cells of a file.

use super::rows::{Row, Rows, Separator, is_number, is_word};

/// The rows of `text`, split at the separator that finds the most numbers.
pub(super) fn rows(text: &str) -> Rows<'_> {
    let split = |labelled| {
        let sampled = |separator| {
            let mut rows = Rows::new(text, separator);
            rows.labelled = labelled;
            (rows.sample(), rows)
        };
        // Of equal maxima the last wins.
        let symbols = b",|;\t".map(|symbol| sampled(Separator::Symbol(symbol)));
        let best = symbols.into_iter().max_by_key(|(rows, _)| {
            let splits = rows.iter().filter(|row| row.span > 1).count();
            (total_digits(rows), splits)
        });
        let spaced = sampled(Separator::Spaces);
        match best {
            Some(best) if !spaces_fit_better(&best.0, &spaced.0) => best,
            _ => spaced,
        }
    };
    // `#1` is a label, and no row that was commented out, unless other rows start with a number.
    let (sample, rows) = split(false);
    let opens_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    let is_label = |row: &Row| match row.comment() {
        Some(rest) => row.numbers() < 2 || opens_with_digit(rest),
        None => !row.is_data() || (is_word(row.cell(0)) && !opens_with_digit(row.cell(0))),
    };
    let is_marked = |row: &Row| row.comment().is_some() && row.numbers() >= 2;
    match sample.iter().any(Row::is_data) {
        true if !sample.iter().any(is_marked) || !sample.iter().all(is_label) => rows,
        _ => split(true).1,
    }
}

/// The length of all the numbers in the rows of data. In `1,5;2,5` the semicolon finds the most.
fn total_digits(rows: &[Row]) -> usize {
    let cells = rows
        .iter()
        .filter(|row| row.is_data())
        .flat_map(|row| &row.cells);
    cells
        .filter(|cell| is_number(cell))
        .map(|cell| cell.len())
        .sum()
}

/// Spaces also occur inside labels, so they win only where the symbol does its job badly.
fn spaces_fit_better(by_symbol: &[Row], by_spaces: &[Row]) -> bool {
    let even = |rows: &[Row]| {
        let mut spans = rows.iter().filter(|row| row.is_data()).map(|row| row.span);
        spans
            .next()
            .is_some_and(|first| spans.all(|span| span == first))
    };
    let joins_numbers = |cell: &&str| cell.contains(' ') && cell.split_whitespace().all(is_number);
    let mut cells = by_symbol.iter().flat_map(|row| &row.cells);
    let (symbol, spaces) = (total_digits(by_symbol), total_digits(by_spaces));
    let splits = by_symbol.iter().any(|row| row.span > 1);
    (symbol == 0 && !splits)
        || spaces > 2 * symbol
        || (spaces > symbol && cells.any(joins_numbers))
        || (spaces >= symbol && even(by_spaces) && !even(by_symbol))
}
