//! The one reader of tables, whatever their separator, titles, blocks and decimal mark.

mod blocks;
mod header;
mod heading;
mod layout;
mod numbers;
mod rows;
mod separator;
mod values;

pub use heading::Column;
pub(crate) use heading::{Heading, letters_and_digits, words};
pub(crate) use numbers::Numbers;
pub(crate) use rows::is_missing;

use super::error::{Error, Key, Place, Result, quoted};
use super::reading::{Log, ShortList};
use super::text::Text;
use blocks::Block;
use rows::{MAX_ROW, Row};

const MAX_BLOCKS: usize = 10_000;
/// The most unused columns that are checked, since each may take a pass over the file.
const SEARCHED_COLUMNS: usize = 100;

/// The limit and the case keys of one kind of table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) file_key: &'static str,
    pub(crate) columns_key: Key,
    pub(crate) decimal_key: &'static str,
    pub(crate) max_rows: usize,
    /// Whether the second column is an amount, which a program leaves out where there is none.
    pub(crate) has_blanks: bool,
}

/// A file whose blocks are known, and whose numbers are yet to be read.
#[derive(Debug)]
pub(crate) struct Table<'a> {
    text: &'a Text,
    rules: Rules,
    blocks: Vec<Block<'a>>,
    /// The block whose columns are meant. Others with the same headings continue it.
    main: usize,
    /// Its first rows of data.
    sample: Vec<Row<'a>>,
}

impl<'a> Table<'a> {
    /// Finds the blocks. A header is a row that names the `chosen` columns, or has headings that
    /// the reader knows. `known` counts those.
    pub(crate) fn open(
        text: &'a Text,
        rules: Rules,
        chosen: Option<&[Column]>,
        known: impl Fn(&[Heading]) -> usize,
        log: &mut Log,
    ) -> Result<Self> {
        let too_large = |line, limit| {
            text.place()
                .with_line(line)
                .too_large(rules.file_key, limit)
        };
        let rows = separator::rows(text.as_str());
        // Count the rows first, to refuse a file that is too long before parsing it.
        let first = rows.sample().into_iter().find(Row::is_data);
        let below = text.lines().skip(first.map_or(0, |row| row.line - 1));
        let mut numbered = below.filter(|(_, line)| line.contains(char::is_numeric));
        if let Some((line, _)) = numbered.nth(rules.max_rows) {
            return Err(too_large(line, format!("{} rows", rules.max_rows)));
        }
        log.note(format!("a table separated by {}", rows.separator.name()));
        let found = |names: &[Heading]| {
            let columns = chosen.into_iter().flatten();
            columns.filter_map(|column| column.find(names)).count()
        };
        let recognised = |names: &[Heading]| known(names).max(found(names));
        let blocks = blocks::split(&rows, &recognised, MAX_BLOCKS + 1, log)
            .map_err(|line| too_large(line, format!("{} MiB in a row", MAX_ROW >> 20)))?;
        if let Some(block) = blocks.get(MAX_BLOCKS) {
            return Err(too_large(block.line, format!("{MAX_BLOCKS} tables")));
        }

        // Of equal maxima the last wins.
        let main = (0..blocks.len()).rev().max_by_key(|&index| {
            let block = &blocks[index];
            let length = if block.known == 0 { block.length } else { 0 };
            (found(&block.layout.headings), block.known, length)
        });
        let Some(main) =
            main.filter(|&main| blocks[main].layout.width > 0 || blocks[main].known > 0)
        else {
            let reason = "found no rows with two or more numbers, each alone in its cell";
            return Err(text.place().malformed(reason));
        };
        log.append(&blocks[main].log);
        Ok(Self {
            text,
            rules,
            sample: blocks[main].rows.sample(),
            blocks,
            main,
        })
    }

    /// Empty if the columns have no names.
    pub(crate) fn headings(&self) -> &[Heading] {
        &self.blocks[self.main].layout.headings
    }

    /// Empty if the column has no name.
    pub(crate) fn heading(&self, index: usize) -> Heading {
        self.headings().get(index).cloned().unwrap_or_default()
    }

    pub(crate) fn width(&self) -> usize {
        (self.blocks[self.main].layout.width).max(self.headings().len())
    }

    /// Whether it has so many columns, and no names for them.
    pub(crate) fn is_bare(&self, width: usize) -> bool {
        self.headings().is_empty() && self.width() == width
    }

    /// The lines above the data.
    pub(crate) fn preamble(&self) -> impl Iterator<Item = &str> {
        self.text.as_str()[..self.sample[0].offset].lines()
    }

    /// The cells of a column in the top rows.
    pub(crate) fn top_cells(&self, index: usize) -> impl Iterator<Item = &'a str> {
        let data = self.sample.iter().filter(|row| row.is_data());
        data.map(move |row| row.cell(index))
    }

    /// The columns other than `used`, among the first [`SEARCHED_COLUMNS`].
    pub(crate) fn other_columns<'b>(&self, used: &'b [usize]) -> impl Iterator<Item = usize> + 'b {
        (0..self.width().min(SEARCHED_COLUMNS)).filter(|index| !used.contains(index))
    }

    /// A column as messages name it.
    pub(crate) fn label(&self, index: usize) -> String {
        match self.heading(index).text() {
            "" => format!("column {}", index + 1),
            name => format!("column {} ({})", index + 1, quoted(name)),
        }
    }

    pub(crate) fn cell(&self, line: usize, index: usize) -> Place {
        self.text.place().with_line(line).with_column(index + 1)
    }

    /// The indices of the two columns that the user chose.
    pub(crate) fn resolve_pair(&self, chosen: &[Column]) -> Result<[usize; 2]> {
        self.resolve(chosen).map(|found| [found[0], found[1]])
    }

    /// The indices of any number of columns that the user chose.
    pub(crate) fn resolve(&self, chosen: &[Column]) -> Result<Vec<usize>> {
        let (file, headings) = (self.text.place(), self.headings());
        let refuse = |reason| Error::setting(self.rules.columns_key.name, reason);
        let index = |column: &Column| {
            let found = match column {
                Column::Number(number) => number.checked_sub(1).filter(|&i| i < self.width()),
                name => name.find(headings),
            };
            let found = found.ok_or_else(|| {
                let columns = self.describe_columns();
                refuse(format!(
                    "asks for column {column}, but {file} has {columns}"
                ))
            })?;
            let is_twin = |&other: &usize| {
                headings[other] == headings[found]
                    && self.top_cells(other).ne(self.top_cells(found))
            };
            match (found + 1..headings.len()).find(is_twin) {
                Some(twin) if matches!(column, Column::Name(_)) => Err(refuse(format!(
                    "asks for column {column}, but columns {} and {} of {file} both have that \
                     heading: choose by number",
                    found + 1,
                    twin + 1,
                ))),
                _ => Ok(found),
            }
        };
        let indices: Vec<usize> = chosen.iter().map(index).collect::<Result<_>>()?;
        if (1..indices.len()).any(|nth| indices[..nth].contains(&indices[nth])) {
            return Err(refuse("names the same column twice".to_owned()));
        }
        Ok(indices)
    }

    pub(crate) fn columns_key(&self) -> &'static str {
        self.rules.columns_key.name
    }

    /// The error for an ambiguous table, which the user resolves by naming the columns.
    pub(crate) fn ambiguous(&self, reason: String) -> Error {
        self.text.place().ambiguous(reason, self.rules.columns_key)
    }

    /// The error for a table in which the columns of `wanted` cannot be told.
    pub(crate) fn columns_not_found(&self, wanted: &str) -> Error {
        self.ambiguous(format!(
            "cannot tell {wanted} among {}",
            self.describe_columns()
        ))
    }

    pub(crate) fn describe_columns(&self) -> String {
        let names: ShortList = self.headings().iter().map(|h| quoted(h.text())).collect();
        if names.is_empty() {
            format!("{} unnamed columns", self.width())
        } else {
            format!("the {}", names.named("column"))
        }
    }
}
