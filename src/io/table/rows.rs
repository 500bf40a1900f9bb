//! Splits text into rows of cells.
//!
//! The `csv` crate does not fit users' tables: it cannot split at runs of spaces or find a quote
//! after a space, and one stray quote makes it swallow the rows that follow.

use crate::io::number;

/// The longest row, in bytes.
pub(super) const MAX_ROW: usize = 1 << 20;
const SAMPLE_ROWS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Symbol(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Symbol(b'\t') => "tabs",
            Self::Symbol(b';') => "semicolons",
            Self::Symbol(b',') => "commas",
            Self::Symbol(_) => "bars",
            Self::Spaces => "spaces",
        }
    }

    fn ends_cell(self, byte: u8) -> bool {
        byte == b'\n'
            || match self {
                Self::Symbol(symbol) => byte == symbol,
                Self::Spaces => matches!(byte, b' ' | b'\t'),
            }
    }

    /// `text` without the padding before a cell or after its closing quote.
    fn unpadded(self, text: &str) -> &str {
        text.trim_start_matches(|c| c == ' ' || (c == '\t' && self != Self::Symbol(b'\t')))
    }
}

/// A row that has something in it.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// Where the row starts in the text, in bytes.
    pub(super) offset: usize,
    pub(super) text: &'a str,
    /// Trimmed and unquoted, without the empty cells at the end.
    pub(super) cells: Vec<&'a str>,
    /// The number of cells, with the empty ones.
    pub(super) span: usize,
    /// Whether a row of numbers may start with a label such as `#1`.
    labelled: bool,
}

impl<'a> Row<'a> {
    /// The text after the sign that makes this row a comment. A spreadsheet may quote it.
    pub(super) fn comment(&self) -> Option<&str> {
        let text = self.text.trim_start().trim_start_matches('"');
        let rest = ["#", "%", "//", "$", "!"]
            .iter()
            .find_map(|sign| text.strip_prefix(sign))?;
        let is_label = (self.labelled || self.opens_with_quote()) && self.numbers() >= 2;
        (!is_label && !is_missing(self.cells[0])).then_some(rest)
    }

    pub(super) fn opens_with_quote(&self) -> bool {
        self.text.trim_start().starts_with('"')
    }

    /// Empty beyond the end of the row.
    pub(super) fn cell(&self, index: usize) -> &'a str {
        self.cells.get(index).copied().unwrap_or_default()
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    pub(super) fn is_all_numbers(&self) -> bool {
        self.cells.iter().all(|cell| is_number(cell))
    }

    pub(super) fn is_count(&self) -> bool {
        matches!(self.cells[..], [cell] if cell.parse::<usize>().is_ok())
    }

    /// Every kind of table needs two numbers in a row.
    pub(super) fn is_data(&self) -> bool {
        let mut numbers = self.cells.iter().filter(|cell| is_number(cell));
        self.comment().is_none() && numbers.nth(1).is_some()
    }

    /// Whether it is a title, a header or a closing line, and no damaged row of numbers.
    pub(super) fn is_words(&self) -> bool {
        let is_mistyped = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
        self.comment().is_none()
            && self.numbers() == 0
            && (self.cells.iter()).any(|cell| is_word(cell) && !is_mistyped(cell))
    }
}

pub(super) fn is_word(cell: &str) -> bool {
    !(cell.is_empty() || is_number(cell) || is_missing(cell))
}

pub(super) fn is_number(cell: &str) -> bool {
    number::parse(cell.trim_end_matches('%')).is_some()
}

/// Whether a cell stands for a number that a program could not give.
pub(crate) fn is_missing(cell: &str) -> bool {
    let words = [
        "nan", "na", "n/a", "#n/a", "#nv", "inf", "infinity", "null", "none",
    ];
    let bare = cell.trim_start_matches(['+', '-']);
    let spreadsheet_error = cell.starts_with('#')
        && cell.ends_with(['!', '?'])
        && cell.len() > 3
        && !cell.contains(|c: char| c.is_lowercase() || c == ' ');
    spreadsheet_error || words.iter().any(|word| bare.eq_ignore_ascii_case(word))
}

/// The rows of a text. An item is `Err(line)` where a row is longer than [`MAX_ROW`].
#[derive(Clone, Debug)]
pub(super) struct Rows<'a> {
    text: &'a str,
    pub(super) separator: Separator,
    /// Whether a row of numbers may start with a label such as `#1`.
    pub(super) labelled: bool,
    offset: usize,
    line: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        Self {
            text,
            separator,
            labelled: false,
            offset: 0,
            line: 1,
        }
    }

    pub(super) fn starting_at(mut self, row: &Row) -> Self {
        (self.offset, self.line) = (row.offset, row.line);
        self
    }

    pub(super) fn ending_before(mut self, row: &Row) -> Self {
        self.text = &self.text[..row.offset];
        self
    }

    /// The rows at the top, which decide the layout.
    pub(super) fn sample(&self) -> Vec<Row<'a>> {
        let rows = self.clone().map_while(Result::ok).take(SAMPLE_ROWS);
        rows.take_while(|row| row.offset < self.offset + MAX_ROW)
            .collect()
    }

    /// Splits the row at the start of `text`, and gives its length without the line end.
    fn split(&self, text: &'a str) -> Option<(Vec<&'a str>, usize)> {
        let mut cells = Vec::new();
        let mut rest = text;
        loop {
            rest = self.separator.unpadded(rest);
            let (cell, after) = self.quoted_cell(rest).unwrap_or_else(|| {
                let end = rest.bytes().position(|b| self.separator.ends_cell(b));
                rest.split_at(end.unwrap_or(rest.len()))
            });
            cells.push(cell.trim());
            let length = text.len() - after.len();
            if length > MAX_ROW {
                return None;
            }
            if after.is_empty() || after.starts_with('\n') {
                return Some((cells, length));
            }
            rest = &after[1..];
        }
    }

    /// The cell in quotes at the start of `text`, and what follows it. A quote that is not closed
    /// at the end of a cell is an ordinary character.
    fn quoted_cell(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let inner = text.strip_prefix('"')?;
        let mut end = inner.find('"')?;
        while inner[end + 1..].starts_with('"') {
            end += 2 + inner[end + 2..].find('"')?;
        }
        let after = match self.separator {
            Separator::Spaces => &inner[end + 1..],
            symbol => symbol.unpadded(&inner[end + 1..]),
        };
        let closed = after
            .bytes()
            .next()
            .is_none_or(|b| self.separator.ends_cell(b));
        closed.then_some((&inner[..end], after))
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, usize>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = self
                .text
                .get(self.offset..)
                .filter(|rest| !rest.is_empty())?;
            let empty_lines = rest.bytes().take_while(|&b| b == b'\n').count();
            self.offset += empty_lines;
            self.line += empty_lines;
            let (rest, line, offset) = (&rest[empty_lines..], self.line, self.offset);
            let Some((mut cells, length)) = self.split(rest) else {
                self.offset = self.text.len();
                return Some(Err(line));
            };
            let text = &rest[..length];
            self.offset += length + 1;
            self.line += 1 + text.bytes().filter(|&b| b == b'\n').count();
            let span = cells.len();
            cells.truncate(
                cells
                    .iter()
                    .rposition(|c| !c.is_empty())
                    .map_or(0, |i| i + 1),
            );
            if !cells.is_empty() {
                let span = if self.separator == Separator::Spaces {
                    cells.len()
                } else {
                    span
                };
                return Some(Ok(Row {
                    line,
                    offset,
                    text,
                    cells,
                    span,
                    labelled: self.labelled,
                }));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<(usize, Vec<&str>)> {
        let rows = Rows::new(text, Separator::Symbol(b',')).map(Result::unwrap);
        rows.map(|row| (row.line, row.cells)).collect()
    }

    #[test]
    fn quotes_hold_separators_and_line_ends() {
        let rows = split("a, \"b,\nc\" ,d,\n\n,,\n1,2");
        assert_eq!(rows, [(1, vec!["a", "b,\nc", "d"]), (5, vec!["1", "2"])]);
    }

    #[test]
    fn a_stray_quote_swallows_no_row() {
        let rows = split("\"a,1\nb,2\n\"c\",3");
        assert_eq!(
            rows,
            [
                (1, vec!["\"a", "1"]),
                (2, vec!["b", "2"]),
                (3, vec!["c", "3"])
            ]
        );
    }
}
