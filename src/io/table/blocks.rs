//! Cuts a file into blocks, each with its own header and rows of data.
//!
//! Words among the numbers start a block only if they are a header, or if the rows change their
//! shape there. Any others are a damaged row, which stays in its block and fails there.

use super::header::{CountKnown, known_names};
use super::layout::{Layout, METADATA_ROWS};
use super::rows::{Row, Rows, is_word};
use crate::io::error::quoted;
use crate::io::reading::{Log, ShortList};

/// One table of a file.
#[derive(Debug)]
pub(super) struct Block<'a> {
    /// Its rows, from the first row of data on.
    pub(super) rows: Rows<'a>,
    /// The line on which its titles start.
    pub(super) line: usize,
    pub(super) length: usize,
    pub(super) layout: Layout,
    /// How many of its headings the reader knows.
    pub(super) known: usize,
    /// The number of cells in the row above the data.
    pub(super) header_span: usize,
    /// Whether its header has a name that the reader knows, or one of the block above.
    pub(super) is_named: bool,
    /// How its layout was found.
    pub(super) log: Log,
}

/// The block that is being collected.
struct PartialBlock<'a> {
    rows: Rows<'a>,
    length: usize,
    /// The numbers of cells in its first row of data, and in its last.
    spans: [usize; 2],
    /// The last rows of words above its data.
    titles: Vec<Row<'a>>,
    is_named: bool,
    /// Whether its numbers are surely data, and not metadata above the header.
    has_begun: bool,
}

impl<'a> PartialBlock<'a> {
    fn new(rows: Rows<'a>) -> Self {
        Self {
            rows,
            length: 0,
            spans: [0; 2],
            titles: Vec::new(),
            is_named: false,
            has_begun: false,
        }
    }

    fn close(self, next: Option<&Row>, known: CountKnown) -> Option<Block<'a>> {
        let rows = next.into_iter().fold(self.rows, Rows::ending_before);
        let (sample, mut log) = (rows.sample(), Log::default());
        let layout = Layout::find(&sample, rows.separator, known, &mut log);
        Some(Block {
            rows: rows.starting_at(sample.get(layout.start)?),
            line: sample[0].line,
            length: self.length,
            header_span: sample[..layout.start].last().map_or(0, |row| row.span),
            known: known(&layout.headings),
            layout,
            is_named: self.is_named,
            log,
        })
    }
}

/// The blocks that have data, but no more than `most`. `Err(line)` is a row that is too long.
pub(super) fn split<'a>(
    rows: &Rows<'a>,
    known: CountKnown,
    most: usize,
    log: &mut Log,
) -> Result<Vec<Block<'a>>, usize> {
    let (mut blocks, mut open) = (Vec::new(), PartialBlock::new(rows.clone()));
    // The first row of words since the last row of data, and the last few.
    let mut words: Vec<Row> = Vec::new();
    let mut opens_with_count = None;
    for row in rows.clone() {
        let row = row?;
        // DREAM.3D puts the number of rows above each of its tables.
        if (*opens_with_count.get_or_insert(row.is_count()) && row.is_count()) || row.is_words() {
            if words.len() == 4 {
                words.remove(1);
            }
            words.push(row);
            continue;
        } else if !row.is_data() {
            continue;
        }
        let widths = row.cells.len()..=row.cells.len();
        let is_known = |title| known_names(title, rows.separator, &widths, known).is_some();
        let is_shared = |title: &Row| {
            let names = title
                .cells
                .iter()
                .take(METADATA_ROWS)
                .filter(|it| is_word(it));
            let shares = |above: &Row| names.clone().any(|name| above.cells.contains(name));
            title.cells.len() > 1 && open.titles.iter().any(shares)
        };
        let is_named = words
            .iter()
            .any(|title| is_known(title) || is_shared(title));
        if let Some(first) = words.first() {
            if open.has_begun && (is_named || !open.spans.contains(&row.span)) {
                let next = PartialBlock::new(rows.clone().starting_at(first));
                blocks.extend(std::mem::replace(&mut open, next).close(Some(first), known));
                if blocks.len() == most {
                    return Ok(blocks);
                }
            }
            if !open.has_begun {
                (open.titles, open.is_named) = (words.clone(), is_named);
            }
            words.clear();
        }
        open.spans = [
            if open.has_begun {
                open.spans[0]
            } else {
                row.span
            },
            row.span,
        ];
        open.length += 1;
        open.has_begun =
            open.has_begun || open.is_named || open.length > METADATA_ROWS || row.is_all_numbers();
    }
    let closing = words.first().filter(|_| open.length > 0);
    blocks.extend(open.close(closing, known));
    if let Some(first) = closing {
        let rest = rows.clone().starting_at(first).map_while(Result::ok);
        let (mut marks, mut text): (ShortList, ShortList) = Default::default();
        for row in rest {
            match row.text.contains(char::is_alphanumeric) {
                true => text.push(format_args!("{} ({})", row.line, quoted(row.text))),
                false => marks.push(row.line),
            }
        }
        log.note_lines("marks below the table", &marks);
        log.warn_lines("text below the table, left out", &text);
    }
    Ok(blocks)
}
