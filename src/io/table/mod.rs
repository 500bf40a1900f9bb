//! The one reader of tables, whatever their separator, titles and decimal mark.

mod header;
mod heading;
mod layout;
mod rows;
mod values;

pub use heading::Column;
pub(crate) use heading::{Heading, squash, words};
pub(crate) use rows::is_missing;

use super::error::{Error, Key, Place, Result, quoted};
use super::number::{self, Mark};
use super::reading::{Log, Tally};
use super::text::Text;
use layout::Layout;
use rows::{MAX_ROW, Row, Rows, Separator};
use values::{Hints, Marks, Values};

/// The limit and the case keys of one kind of table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) file_key: &'static str,
    pub(crate) columns_key: Key,
    pub(crate) decimal_key: Key,
    pub(crate) max_rows: usize,
}

/// A table whose layout is known, and whose numbers are yet to be read.
#[derive(Debug)]
pub(crate) struct Table<'a> {
    text: &'a Text,
    rules: Rules,
    separator: Separator,
    sample: Vec<Row<'a>>,
    layout: Layout,
}

/// Some columns of a table, as numbers.
#[derive(Debug)]
pub(crate) struct Numbers {
    /// The line of each row.
    pub(crate) lines: Vec<usize>,
    values: Vec<Values>,
}

impl Numbers {
    /// The numbers of the `nth` column that was asked for.
    pub(crate) fn column(&self, nth: usize) -> &[f64] {
        &self.values[nth].numbers
    }

    /// Whether that column's cells end in `%`. Its numbers are as written.
    pub(crate) fn is_percent(&self, nth: usize) -> bool {
        self.values[nth].percent
    }
}

impl<'a> Table<'a> {
    /// Finds the layout. The header is the row that names the `chosen` columns, or has headings
    /// that the reader knows. `known` counts those.
    pub(crate) fn open(
        text: &'a Text,
        rules: Rules,
        chosen: Option<&[Column; 2]>,
        known: impl Fn(&[Heading]) -> usize,
        log: &mut Log,
    ) -> Result<Self> {
        let (separator, sample) = layout::sample(text.as_str());
        let recognised = |names: &[Heading]| {
            let found = chosen.into_iter().flatten().filter_map(|c| c.find(names));
            known(names).max(found.count())
        };
        log.note(format!("a table separated by {}", separator.name()));
        let layout = Layout::find(&sample, separator, &recognised, log);
        let table = Self {
            text,
            rules,
            separator,
            sample,
            layout,
        };
        if table.layout.start < table.sample.len() && table.width() > 0 {
            return Ok(table);
        }
        let mut top = Rows::new(text.as_str(), separator).take(table.sample.len() + 1);
        Err(match top.find_map(|row| row.err()) {
            Some(line) => table.long_row(line),
            None => text
                .place()
                .malformed("found no rows with two or more numbers"),
        })
    }

    /// Empty if the columns have no names.
    pub(crate) fn headings(&self) -> &[Heading] {
        &self.layout.headings
    }

    pub(crate) fn width(&self) -> usize {
        self.layout.width.max(self.headings().len())
    }

    /// The lines above the data.
    pub(crate) fn preamble(&self) -> impl Iterator<Item = &str> {
        self.sample[..self.layout.start].iter().map(|row| row.text)
    }

    /// A column as messages name it.
    pub(crate) fn label(&self, index: usize) -> String {
        match self.headings().get(index).filter(|h| !h.text().is_empty()) {
            Some(heading) => format!("column {} ({})", index + 1, quoted(heading.text())),
            None => format!("column {}", index + 1),
        }
    }

    pub(crate) fn cell(&self, line: usize, index: usize) -> Place {
        self.text.place().with_line(line).with_column(index + 1)
    }

    /// The indices of the columns that the user chose.
    pub(crate) fn resolve(&self, chosen: &[Column; 2]) -> Result<[usize; 2]> {
        let key = self.rules.columns_key.name;
        let index = |column: &Column| {
            let found = match column {
                Column::Number(number) => number.checked_sub(1).filter(|&i| i < self.width()),
                name => name.find(self.headings()),
            };
            found.ok_or_else(|| {
                let (file, columns) = (self.text.place(), self.inventory());
                Error::setting(
                    key,
                    format!("asks for column {column}, but {file} has {columns}"),
                )
            })
        };
        match [index(&chosen[0])?, index(&chosen[1])?] {
            [a, b] if a == b => Err(Error::setting(key, "names the same column twice")),
            indices => Ok(indices),
        }
    }

    /// The error for a table in which the columns of `wanted` cannot be told.
    pub(crate) fn unclear(&self, wanted: &str) -> Error {
        let reason = format!("cannot tell {wanted} among {}", self.inventory());
        self.text.place().ambiguous(reason, self.rules.columns_key)
    }

    fn inventory(&self) -> String {
        let names: Tally = self.headings().iter().map(|h| quoted(h.text())).collect();
        if names.is_empty() {
            format!("{} unnamed columns", self.width())
        } else {
            format!("the {}", names.named("column"))
        }
    }

    /// Reads the columns at `indices`. Every row is read, reported in `log`, or an error.
    pub(crate) fn read(
        &self,
        indices: &[usize],
        decimal_comma: Option<bool>,
        log: &mut Log,
    ) -> Result<Numbers> {
        let first = &self.sample[self.layout.start];
        let has_summaries = !is_summary(first);
        self.check_length(first)?;
        let mut lines = Vec::new();
        let mut values: Vec<Values> = indices.iter().map(|_| Values::default()).collect();
        let [mut comments, mut summaries, mut short, mut joined]: [Tally; 4] = Default::default();
        for row in Rows::new(self.text.as_str(), self.separator).starting_at(first) {
            let row = row.map_err(|line| self.long_row(line))?;
            if row.comment().is_some() {
                comments.push(row.line);
            } else if has_summaries && is_summary(&row) {
                summaries.push(row.line);
            } else if self.layout.declared_rows == Some(lines.len()) && row.cells.len() == 1 {
                log.warn(format!(
                    "another table starts at line {}, and is left out",
                    row.line
                ));
                break;
            } else {
                self.check_width(&row)?;
                for (&index, values) in indices.iter().zip(&mut values) {
                    self.read_cell(&row, index, values)?;
                }
                lines.push(row.line);
                if row.span < self.layout.width {
                    short.push(row.line);
                }
                if row.text.contains('\n') {
                    joined.push(row.line);
                }
            }
        }
        if lines.is_empty() {
            return Err(self.text.place().malformed("the table has no rows of data"));
        }
        log.warn_lines("comments among the data, left out", &comments);
        log.warn_lines("totals or statistics, left out", &summaries);
        log.warn_lines("fewer cells than the other rows have", &short);
        log.warn_lines("a cell in quotes takes in the lines that follow", &joined);
        let mut numbers = Numbers { lines, values };
        self.settle_marks(&mut numbers, indices, decimal_comma, log)?;
        Ok(numbers)
    }

    /// Refuses a table that is past the limit before any of it is parsed.
    fn check_length(&self, first: &Row) -> Result<()> {
        let Rules {
            file_key, max_rows, ..
        } = self.rules;
        let lines = (first.line..).zip(self.text.as_str()[first.offset..].lines());
        let mut rows = lines.filter(|(_, line)| line.contains(char::is_numeric));
        match rows.nth(max_rows) {
            Some((line, _)) => Err(self
                .text
                .place()
                .with_line(line)
                .too_large(file_key, format!("{max_rows} rows"))),
            None => Ok(()),
        }
    }

    fn check_width(&self, row: &Row) -> Result<()> {
        let place = || self.text.place().with_line(row.line);
        // A cell too many, or one too few among spaces, moves the others to the wrong column.
        let spaced = self.separator == Separator::Spaces;
        let width = match self.headings().len() {
            0 => self.layout.width,
            named => named,
        };
        let header_span = self.sample[..self.layout.start]
            .last()
            .map_or(0, |row| row.span);
        let found = row.cells.len();
        if (spaced && found != width) || (!spaced && found > width && row.span > header_span) {
            let hint = match self.separator {
                Separator::Symbol(b',') => {
                    "; numbers with commas need quotes, or semicolons between them"
                }
                _ => "",
            };
            let reason = format!(
                "expected {width} cells, found {found} in {}{hint}",
                quoted(row.text)
            );
            return Err(place().with_column(found.min(width) + 1).malformed(reason));
        }
        Ok(())
    }

    fn read_cell(&self, row: &Row, index: usize, values: &mut Values) -> Result<()> {
        let cell = row.cells.get(index).copied().unwrap_or_default();
        values.push(cell).map_err(|fault| {
            let under = self
                .headings()
                .get(index)
                .map(|h| format!(" under {}", quoted(h.text())));
            let under = under.unwrap_or_default();
            self.cell(row.line, index).malformed(match cell {
                "" => format!("the cell{under} is empty: fill it or delete the row"),
                _ => format!(
                    "{}{under} {fault}: correct it or delete the row",
                    quoted(cell)
                ),
            })
        })
    }

    fn settle_marks(
        &self,
        numbers: &mut Numbers,
        indices: &[usize],
        decimal_comma: Option<bool>,
        log: &mut Log,
    ) -> Result<()> {
        let mut seen = Marks::default();
        let data = self.sample[self.layout.start..]
            .iter()
            .filter(|row| row.is_data());
        for cell in data.flat_map(|row| &row.cells) {
            number::parse(cell).inspect(|&(_, spelling)| seen.add(spelling));
        }
        let hints = Hints {
            stated: decimal_comma.map(|comma| if comma { Mark::Comma } else { Mark::Point }),
            seen,
            usual: match self.separator {
                Separator::Symbol(b';') => Some(Mark::Comma),
                Separator::Symbol(b',') => Some(Mark::Point),
                _ => None,
            },
        };
        let mut commas = false;
        for (&index, values) in indices.iter().zip(&mut numbers.values) {
            let grouped = values.settle(hints).map_err(|row| {
                let value = values.numbers[row];
                let reason = format!(
                    "this is {value} or {}, as its mark comes before decimals or between thousands",
                    number::shift(value, 3)
                );
                self.cell(numbers.lines[row], index)
                    .ambiguous(reason, self.rules.decimal_key)
            })?;
            commas |= values.has_decimal_commas(&grouped);
            let lines = grouped.iter().map(|&row| numbers.lines[row]).collect();
            log.warn_lines(
                &format!("marks between thousands in {}", self.label(index)),
                &lines,
            );
        }
        if commas {
            log.note("decimal commas");
        }
        Ok(())
    }

    fn long_row(&self, line: usize) -> Error {
        let limit = format!("{} MiB in a row", MAX_ROW >> 20);
        self.text
            .place()
            .with_line(line)
            .too_large(self.rules.file_key, limit)
    }
}

/// Whether a row is one that ImageJ's Summarize, or the user of a spreadsheet, adds at the end.
fn is_summary(row: &Row) -> bool {
    const WORDS: [&str; 10] = [
        "total", "totals", "sum", "mean", "average", "median", "sd", "std", "min", "max",
    ];
    let mut cells = row.cells.iter().map(|cell| cell.trim_end_matches(':'));
    cells.any(|cell| WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word)))
}
