//! Reads some columns of a table, from every block that has them.

use super::Table;
use super::blocks::Block;
use super::rows::{Row, Separator, is_word};
use super::values::{DecimalHints, DecimalMarks, Values};
use crate::io::error::{Key, Result, quoted};
use crate::io::number::{self, DecimalMark};
use crate::io::reading::{Log, ShortList};

/// Some columns of a table, as numbers.
#[derive(Debug, Default)]
pub(crate) struct Numbers {
    /// The line of each row.
    pub(crate) lines: Vec<usize>,
    /// The line on which each block that was read starts.
    pub(crate) blocks: Vec<usize>,
    values: Vec<Values>,
}

impl Numbers {
    /// The numbers of the `nth` column that was asked for. A blank is NaN.
    pub(crate) fn column(&self, nth: usize) -> &[f64] {
        &self.values[nth].numbers
    }

    /// Whether that column's cells end in `%`. Its numbers are as written.
    pub(crate) fn is_percent(&self, nth: usize) -> bool {
        self.values[nth].percent == Some(true)
    }
}

/// The lines that a reading reports.
#[derive(Default)]
struct LinesToReport {
    comments: ShortList,
    summaries: ShortList,
    short: ShortList,
    joined: ShortList,
}

impl<'a> Table<'a> {
    /// Reads the columns at `indices`. Every row is read, reported in `log`, or an error.
    pub(crate) fn read(
        &self,
        indices: &[usize],
        decimal_comma: Option<bool>,
        log: &mut Log,
    ) -> Result<Numbers> {
        let mut numbers = Numbers::default();
        numbers.values.resize_with(indices.len(), Values::default);
        let (mut to_report, mut other, mut doubtful): (LinesToReport, ShortList, ShortList) =
            Default::default();
        for block in &self.blocks {
            match self.columns_in(block, indices) {
                Some(columns) => self.read_block(block, &columns, &mut numbers, &mut to_report)?,
                None if block.is_named && !self.is_like_main(block) => other.push(block.line),
                None if !block.is_named && self.is_like_main(block) => {
                    let place = self.text.place().with_line(block.line);
                    return Err(place.malformed(
                        "these rows are like those of the table, but have no header: \
                         put one header above all the rows",
                    ));
                }
                None => doubtful.push(block.line),
            }
        }
        if numbers.lines.is_empty() {
            return Err(self.text.place().malformed("the table has no rows of data"));
        }
        if numbers.blocks.len() > 1 {
            log.note_lines("tables read as one, from", &numbers.blocks.iter().collect());
        }
        log.note_lines("tables without these columns, left out from", &other);
        log.warn_lines("other tables, left out from", &doubtful);
        log.warn_lines("comments among the data, left out", &to_report.comments);
        log.warn_lines("totals or statistics, left out", &to_report.summaries);
        log.warn_lines("fewer cells than the other rows have", &to_report.short);
        let joined = "a cell in quotes takes in the lines that follow";
        log.warn_lines(joined, &to_report.joined);
        self.resolve_decimal_marks(&mut numbers, indices, decimal_comma, log)?;
        Ok(numbers)
    }

    /// The cells of any column on these lines. They are empty in a block without it.
    pub(crate) fn cells(&self, index: usize, lines: &[usize]) -> Vec<&'a str> {
        let mut cells = vec![""; lines.len()];
        for block in &self.blocks {
            let Some(&[Some(column)]) = self.columns_in(block, &[index]).as_deref() else {
                continue;
            };
            for row in block.rows.clone().map_while(Result::ok) {
                if let Ok(at) = lines.binary_search(&row.line) {
                    cells[at] = row.cell(column);
                }
            }
        }
        cells
    }

    /// Where a block has the columns of the main one, if it continues that.
    fn columns_in(&self, block: &Block, indices: &[usize]) -> Option<Vec<Option<usize>>> {
        let own = &block.layout.headings;
        if block.line == self.blocks[self.main].line || (own == self.headings() && !own.is_empty())
        {
            return Some(indices.iter().copied().map(Some).collect());
        }
        let find = |(nth, &index): (usize, &usize)| {
            let heading = self.headings().get(index)?;
            let found = own.iter().position(|own| own == heading);
            // A list by phases has NP(FCC) and no NP(LIQUID) where the liquid is gone.
            let function = heading.text().split_inclusive('(').next()?;
            let is_blank = self.rules.has_blanks
                && nth == 1
                && own.iter().any(|own| own.text().starts_with(function));
            (found.is_some() || (is_blank && function.ends_with('('))).then_some(found)
        };
        indices.iter().enumerate().map(find).collect()
    }

    /// Whether a block may hold the same quantities as the main one under other names, or none.
    fn is_like_main(&self, block: &Block) -> bool {
        match block.is_named {
            true => block.known == self.blocks[self.main].known,
            false => block.layout.width == self.blocks[self.main].layout.width,
        }
    }

    fn read_block(
        &self,
        block: &Block,
        columns: &[Option<usize>],
        numbers: &mut Numbers,
        to_report: &mut LinesToReport,
    ) -> Result<()> {
        numbers.blocks.push(block.line);
        let mut rows = block.rows.clone().map_while(Result::ok).peekable();
        let has_summaries = rows.peek().is_some_and(|first| !is_summary(first));
        for row in rows {
            if row.comment().is_some() {
                to_report.comments.push(row.line);
                continue;
            } else if has_summaries && is_summary(&row) {
                to_report.summaries.push(row.line);
                continue;
            }
            self.check_width(block, &row, columns)?;
            for (nth, (column, values)) in columns.iter().zip(&mut numbers.values).enumerate() {
                let may_be_blank = self.rules.has_blanks && nth == 1;
                match column.filter(|&column| !(may_be_blank && is_blank(row.cell(column)))) {
                    Some(column) => self.read_cell(block, &row, column, values)?,
                    None => values.numbers.push(f64::NAN),
                }
            }
            numbers.lines.push(row.line);
            if row.span < block.layout.width {
                to_report.short.push(row.line);
            }
            if row.text.contains('\n') {
                to_report.joined.push(row.line);
            }
        }
        Ok(())
    }

    /// A cell too many, or one too few among spaces, moves the others to the wrong column.
    fn check_width(&self, block: &Block, row: &Row, columns: &[Option<usize>]) -> Result<()> {
        let (layout, found) = (&block.layout, row.cells.len());
        let width = match layout.headings.len() {
            0 => layout.width,
            named => named,
        };
        let ends_in_text = |text: usize| {
            columns.iter().flatten().all(|&column| column < text)
                && is_word(row.cell(text))
                && !is_word(row.cell(text - 1))
        };
        let hint = match block.rows.separator {
            Separator::Spaces if found == width || layout.text_column.is_some_and(ends_in_text) => {
                return Ok(());
            }
            Separator::Symbol(_) if found <= width || row.span <= block.header_span => {
                return Ok(());
            }
            Separator::Symbol(b',') => {
                "; numbers with commas need quotes, or semicolons between them"
            }
            _ => "",
        };
        let text = quoted(row.text);
        let reason = format!("expected {width} cells, found {found} in {text}{hint}");
        Err(self.cell(row.line, found.min(width)).malformed(reason))
    }

    fn read_cell(&self, block: &Block, row: &Row, index: usize, values: &mut Values) -> Result<()> {
        let cell = row.cell(index);
        values.push(cell).map_err(|fault| {
            let heading = block.layout.headings.get(index);
            let under = heading.map(|heading| format!(" under {}", quoted(heading.text())));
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

    fn resolve_decimal_marks(
        &self,
        numbers: &mut Numbers,
        indices: &[usize],
        decimal_comma: Option<bool>,
        log: &mut Log,
    ) -> Result<()> {
        let mut seen = DecimalMarks::default();
        let data = self.sample.iter().filter(|row| row.is_data());
        for cell in data.flat_map(|row| &row.cells) {
            number::parse(cell).inspect(|&(_, spelling)| seen.add(spelling));
        }
        let hints = DecimalHints {
            stated: decimal_comma.map(|comma| {
                if comma {
                    DecimalMark::Comma
                } else {
                    DecimalMark::Point
                }
            }),
            seen,
            usual: match self.blocks[self.main].rows.separator {
                Separator::Symbol(b';') => Some(DecimalMark::Comma),
                Separator::Symbol(b',') => Some(DecimalMark::Point),
                _ => None,
            },
        };
        let mut commas = false;
        for (&index, values) in indices.iter().zip(&mut numbers.values) {
            let grouped = values
                .resolve_ambiguous_cells(hints)
                .map_err(|(row, mark)| {
                    let (name, value) = (self.rules.decimal_key, values.numbers[row]);
                    let [example, other] = match mark {
                        DecimalMark::Comma => ["true", "false"],
                        DecimalMark::Point => ["false", "true"],
                    };
                    let reason = format!(
                        "this is {value} with {name} = {example}, and {} with {name} = {other}",
                        number::shift(value, 3)
                    );
                    let place = self.cell(numbers.lines[row], index);
                    place.ambiguous(reason, Key { name, example })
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
}

fn is_blank(cell: &str) -> bool {
    let marks = ["", "-", "nan", "na", "n/a", "#n/a", "null", "none"];
    marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether a row is one that ImageJ's Summarize, or the user of a spreadsheet, adds at the end.
fn is_summary(row: &Row) -> bool {
    const WORDS: [&str; 10] = [
        "total", "totals", "sum", "mean", "average", "median", "sd", "std", "min", "max",
    ];
    let mut cells = row.cells.iter().map(|cell| cell.trim_end_matches(':'));
    cells.any(|cell| WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word)))
}
