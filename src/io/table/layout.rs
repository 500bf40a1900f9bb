//! Finds the header of a block, and its first row of data.

use super::header::{self, CountKnown, Widths};
use super::heading::Heading;
use super::rows::{Row, Separator, is_missing, is_number, is_word};
use crate::io::error::quoted;
use crate::io::reading::{Log, ShortList};

/// Where the parts of a block lie among its sampled rows.
#[derive(Debug)]
pub(super) struct Layout {
    /// Empty if the columns have no names.
    pub(super) headings: Vec<Heading>,
    /// The index of the first row of data.
    pub(super) start: usize,
    /// The usual number of cells in a row of data.
    pub(super) width: usize,
    /// Among spaces, the column from which every row has words.
    pub(super) text_column: Option<usize>,
}

impl Layout {
    pub(super) fn find(
        rows: &[Row],
        separator: Separator,
        known: CountKnown,
        log: &mut Log,
    ) -> Self {
        let width = commonest(rows, |row| row.cells.len());
        let text_column = text_column(rows).filter(|_| separator == Separator::Spaces);
        let widths = text_column.map_or(width, |column| column + 1)..=width;
        let is_body =
            |row: &Row| row.is_data() && (row.span >= *widths.start() || row.is_all_numbers());
        let body = rows.iter().position(is_body).unwrap_or(rows.len());
        let named = |index: usize| {
            header::known_names(&rows[index], separator, &widths, known).map(|names| (index, names))
        };
        // Metadata of the export may look like data, so a header further down counts too.
        let lower = (body..rows.len()).take_while(|&i| !rows[i].is_all_numbers());
        let mut lower = lower
            .take(METADATA_ROWS)
            .filter(|&i| rows[i].numbers() == 0);
        let fits = |(_, names): &(usize, Vec<Heading>)| widths.contains(&names.len());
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
        report_titles(&rows[..top], !headings.is_empty(), log);
        if !headings.is_empty() {
            if let Some(units) = rows.get(start).filter(|row| header::is_unit_row(row)) {
                header::add_units(&mut headings, units, separator, log);
                start += 1;
            }
            let span = match separator {
                Separator::Spaces => headings.len(),
                Separator::Symbol(_) => rows[top].span,
            };
            if has_row_names(&headings, span, &rows[start..], &widths, known, log) {
                headings.insert(0, Heading::default());
            }
        }
        Self {
            headings,
            start,
            width: *widths.start(),
            text_column,
        }
    }
}

/// The most rows above a header that may look like data.
pub(super) const METADATA_ROWS: usize = 20;

fn commonest(rows: &[Row], count: impl Fn(&Row) -> usize) -> usize {
    let mut counts: Vec<_> = rows.iter().filter(|row| row.is_data()).map(count).collect();
    counts.sort_unstable();
    let commonest = counts.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
    commonest.map_or(0, |run| run[0])
}

/// In a table separated by spaces, the column from which the rows hold words and not numbers.
fn text_column(rows: &[Row]) -> Option<usize> {
    // A damaged row must fail by itself, and not spoil the layout.
    let first_word = |row: &Row| row.cells.iter().skip(1).take_while(|c| !is_word(c)).count();
    let usual = commonest(rows, first_word);
    let mut data = (rows.iter()).filter(|row| row.is_data() && first_word(row) == usual);
    let mut words: Vec<bool> = data.next()?.cells.iter().map(|c| is_word(c)).collect();
    for row in data {
        let alike = |(cell, word): &(&&str, &bool)| is_word(cell) == **word;
        words.truncate(row.cells.iter().zip(&words).take_while(alike).count());
    }
    let column = words.iter().rposition(|word| !word)? + 1;
    (2..words.len()).contains(&column).then_some(column)
}

/// Whether the rows start with their number, for which the header has no cell, as in files of R
/// and ImageJ. The header has `span` cells.
fn has_row_names(
    headings: &[Heading],
    span: usize,
    rows: &[Row],
    widths: &Widths,
    known: CountKnown,
    log: &mut Log,
) -> bool {
    const MEASURES: &str = "area size diameter diam radius volume perim perimeter angle phi euler";
    const NAMES: &str = "id ids label name no nr number index grain feature object";
    let top: Vec<&Row> = rows.iter().filter(|row| row.is_data()).take(8).collect();
    let integer = |cell: &str| cell.strip_suffix(".0").unwrap_or(cell).parse::<u64>().ok();
    let whole = |column| top.iter().map(move |row| integer(row.cell(column)));
    let rises = |column| whole(column).is_sorted_by(|a, b| a.is_some() && a < b);
    if !rises(0) || whole(0).any(|number| number.is_none()) {
        return false;
    } else if headings.len() + 1 == *widths.start() && span < *widths.start() {
        return true;
    } else if commonest(rows, |row| row.span) != span + 1 {
        return false;
    }
    // The extra cell may also be the last: a separator that closes each row, or part of a name.
    let is_bare = |row: &Row, it: &str| is_number(it) && !row.text.contains(&format!("\"{it}\""));
    let is_name = |row: &&Row| row.opens_with_quote() && row.cells.iter().any(|c| is_bare(row, c));
    if top.iter().all(is_name) && (!headings[0].is_made_of(&[NAMES]) || rises(1)) {
        return true;
    }
    let counts = |column| (0..2).any(|from| whole(column).eq((from..).map(Some).take(top.len())));
    let is_measure = |&(column, heading): &(usize, &Heading)| {
        let is_read = known(&headings[column + 1..]) < known(headings) && !heading.is_time();
        top.len() > 2 && counts(column) && (is_read || heading.is_made_of(&[MEASURES, "0 1 2"]))
    };
    let counter = headings.iter().enumerate().take(2).find(is_measure);
    if let Some((_, heading)) = counter {
        log.warn(format!(
            "the rows have a cell more than the header, and {} would be 1, 2, 3: \
             the first column is taken for row numbers with no heading",
            quoted(heading.text()),
        ));
    }
    counter.is_some()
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

/// Reports the lines above the table. A lone number there is the count of rows that DREAM.3D
/// writes.
fn report_titles(rows: &[Row], has_header: bool, log: &mut Log) {
    let (mut titles, mut doubtful) = (ShortList::default(), ShortList::default());
    for row in rows {
        if row.comment().is_none() && row.numbers() > 0 && !(has_header && row.is_count()) {
            doubtful.push(format_args!("{} ({})", row.line, quoted(row.text)));
        } else {
            titles.push(row.line);
        }
    }
    log.note_lines("titles and comments above the table", &titles);
    log.warn_lines("taken for titles and left out, despite a number", &doubtful);
}
