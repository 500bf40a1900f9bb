//! Finds a table's separator, its header and its first row of data.

use super::header;
use super::heading::Heading;
use super::rows::{MAX_ROW, Row, Rows, Separator, is_missing, is_number};
use crate::io::error::quoted;
use crate::io::reading::{Log, Tally};

/// The rows at the top of a file that decide its layout.
const SAMPLE_ROWS: usize = 1000;

/// The top of `text`, split at the separator that finds the most numbers.
pub(super) fn sample(text: &str) -> (Separator, Vec<Row<'_>>) {
    let split = |separator| {
        let rows = Rows::new(text, separator).map_while(Result::ok);
        let rows = rows
            .take(SAMPLE_ROWS)
            .take_while(|row| row.offset < MAX_ROW);
        (separator, rows.collect::<Vec<_>>())
    };
    // Of equal maxima the last wins.
    let symbols = b",|;\t"
        .iter()
        .map(|&symbol| split(Separator::Symbol(symbol)));
    let best = symbols.max_by_key(|(_, rows)| {
        let splits = rows.iter().filter(|row| row.span > 1).count();
        (digits(rows), splits)
    });
    let spaced = split(Separator::Spaces);
    match best {
        Some(best) if !spaces_fit_better(&best.1, &spaced.1) => best,
        _ => spaced,
    }
}

/// The length of all the numbers in the rows of data. In `1,5;2,5` the semicolon finds the most.
fn digits(rows: &[Row]) -> usize {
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
    let (symbol, spaces) = (digits(by_symbol), digits(by_spaces));
    let splits = by_symbol.iter().any(|row| row.span > 1);
    (symbol == 0 && !splits)
        || spaces > 2 * symbol
        || (spaces > symbol && cells.any(joins_numbers))
        || (spaces >= symbol && even(by_spaces) && !even(by_symbol))
}

/// Where the parts of a table lie among the sampled rows.
#[derive(Debug)]
pub(super) struct Layout {
    /// Empty if the columns have no names.
    pub(super) headings: Vec<Heading>,
    /// The index of the first row of data.
    pub(super) start: usize,
    /// The usual number of cells in a row of data.
    pub(super) width: usize,
    /// The number of rows, if a line above the header gives it, as DREAM.3D does.
    pub(super) declared_rows: Option<usize>,
}

impl Layout {
    /// `known` counts the names in a row that the reader looks for.
    pub(super) fn find(
        rows: &[Row],
        separator: Separator,
        known: &dyn Fn(&[Heading]) -> usize,
        log: &mut Log,
    ) -> Self {
        let width = usual_width(rows);
        let is_body = |row: &Row| row.is_data() && (row.span >= width || all_numbers(row));
        let body = rows.iter().position(is_body).unwrap_or(rows.len());
        let named = |index: usize| {
            let spellings = header::spellings(&rows[index], separator, width).into_iter();
            let cuts =
                header::cuts(&rows[index]).filter(|_| separator == Separator::Spaces && width == 2);
            let mut plain = spellings.filter(|names| names.len() > 1 && known(names) > 0);
            let names = plain
                .next()
                .or_else(|| cuts.map(Vec::from).find(|names| known(names) == 2));
            Some((index, names?))
        };
        // Details of the export may look like data, so a header further down counts too.
        let lower = (body..rows.len())
            .take_while(|&i| !all_numbers(&rows[i]))
            .take(20);
        let mut lower = lower.filter(|&i| rows[i].numbers() == 0);
        let fits = |(_, names): &(usize, Vec<Heading>)| names.len() == width;
        let header = (0..body)
            .rev()
            .filter(|&i| rows[i].comment().is_none())
            .find_map(named)
            .or_else(|| (0..body).rev().filter_map(named).find(fits))
            .or_else(|| lower.find_map(named).filter(fits));

        let (top, mut headings, mut start) = match header {
            Some((index, headings)) => (index, headings, index + 1),
            None => unknown_header(rows, body, separator, width, log),
        };
        report_titles(&rows[..top], log);
        if !headings.is_empty() {
            if let Some(units) = rows.get(start).filter(|row| header::is_unit_row(row)) {
                header::add_units(&mut headings, units, separator, log);
                start += 1;
            }
            // ImageJ and R leave the column of row numbers without a name.
            let short = separator == Separator::Spaces || rows[top].span < width;
            if short && headings.len() + 1 == width && counts_rows(&rows[start..]) {
                headings.insert(0, Heading::default());
            }
        }
        let declared_rows = match &rows[..top] {
            [row] if row.cells.len() == 1 && !headings.is_empty() => row.cells[0].parse().ok(),
            _ => None,
        };
        Self {
            headings,
            start,
            width,
            declared_rows,
        }
    }
}

fn all_numbers(row: &Row) -> bool {
    row.numbers() == row.cells.len()
}

fn usual_width(rows: &[Row]) -> usize {
    let mut widths: Vec<_> = rows
        .iter()
        .filter(|row| row.is_data())
        .map(|row| row.cells.len())
        .collect();
    widths.sort_unstable();
    let commonest = widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
    commonest.map_or(0, |run| run[0])
}

/// Whether the first cells count upward, as row numbers do.
fn counts_rows(rows: &[Row]) -> bool {
    let data = rows.iter().filter(|row| row.is_data()).take(8);
    let numbers: Option<Vec<u64>> = data.map(|row| row.cells[0].parse().ok()).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
}

/// The first row of the table, its headings and its first row of data, where no name is known.
fn unknown_header(
    rows: &[Row],
    body: usize,
    separator: Separator,
    width: usize,
    log: &mut Log,
) -> (usize, Vec<Heading>, usize) {
    if let Some(row) = rows
        .get(body)
        .filter(|row| is_pandas_header(row, &rows[body + 1..]))
    {
        log.warn(format!(
            "line {} is taken for column numbers, not for data",
            row.line
        ));
        return (body, Vec::new(), body + 1);
    }
    // A damaged first row is data, and must fail as such.
    let damaged = |row: &&Row| {
        let numeric =
            |cell: &&str| cell.is_empty() || is_missing(cell) || cell.contains(char::is_numeric);
        let measured = is_number(row.cells[0]) && row.cells[0].contains(['.', ',']);
        let like_data = measured || (row.numbers() > 0 && row.cells.iter().all(numeric));
        row.comment().is_none() && row.span >= width && like_data
    };
    let start = body - rows[..body].iter().rev().take_while(damaged).count();
    let is_header = |row: &&Row| {
        let adjacent = rows.get(start).is_none_or(|next| next.line == row.line + 1);
        let plain = separator != Separator::Spaces && row.comment().is_none();
        plain && adjacent && row.numbers() == 0 && row.cells.len() >= width.max(2)
    };
    match rows[..start].last().filter(is_header) {
        Some(row) => (
            start - 1,
            row.cells.iter().map(|c| Heading::new(c)).collect(),
            start,
        ),
        None => (start, Vec::new(), start),
    }
}

/// pandas names the columns of a bare array 0, 1, and so on.
fn is_pandas_header(row: &Row, below: &[Row]) -> bool {
    let names = row.cells.strip_prefix(&[""]).unwrap_or(&row.cells);
    let decimals = |row: &Row| {
        row.cells
            .iter()
            .filter(|cell| cell.contains(['.', ',', 'e']))
            .count()
    };
    names
        .iter()
        .enumerate()
        .all(|(i, name)| *name == i.to_string())
        && (names.len() < row.cells.len()
            || (below.len() > 2 && below.iter().all(|row| decimals(row) >= names.len())))
}

fn report_titles(rows: &[Row], log: &mut Log) {
    let (mut titles, mut doubtful) = (Tally::default(), Tally::default());
    for row in rows {
        if row.comment().is_none() && row.numbers() > 0 {
            doubtful.push(format_args!("{} ({})", row.line, quoted(row.text)));
        } else {
            titles.push(row.line);
        }
    }
    log.note_lines("titles and comments above the table", &titles);
    log.warn_lines("taken for titles and left out, despite a number", &doubtful);
}
