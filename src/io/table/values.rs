//! Collects the numbers of a column, and decides what `1,234` means.

use crate::io::number::{self, DecimalMark, Spelling};

/// The numbers of one column, and what their spelling says.
#[derive(Debug, Default)]
pub(super) struct Values {
    pub(super) numbers: Vec<f64>,
    /// Whether the cells end in `%`, once there is one.
    pub(super) percent: Option<bool>,
    /// The rows whose mark may be decimal or between thousands.
    ambiguous_cells: Vec<(u32, DecimalMark)>,
    marks: DecimalMarks,
    has_whole: bool,
    /// Whether a whole number has three digits, as the neighbours of 1.020 do if it is 1020.
    has_hundreds: bool,
}

/// The marks that unambiguous cells, such as `1,5`, use before decimals.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DecimalMarks([bool; 2]);

impl DecimalMarks {
    pub(super) fn add(&mut self, spelling: Spelling) {
        if let Spelling::Decimal(mark) = spelling {
            self.0[mark as usize] = true;
        }
    }

    fn has(self, mark: DecimalMark) -> bool {
        self.0[mark as usize]
    }

    fn any(self) -> bool {
        self.0.contains(&true)
    }
}

/// What is known of the decimal mark beyond the column itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct DecimalHints {
    /// The mark that the user stated.
    pub(super) stated: Option<DecimalMark>,
    /// The marks in the top rows, in any column.
    pub(super) seen: DecimalMarks,
    /// The mark that goes with the separator.
    pub(super) usual: Option<DecimalMark>,
}

impl Values {
    /// Adds a cell, or says what is wrong with it.
    pub(super) fn push(&mut self, cell: &str) -> Result<(), &'static str> {
        let bare = cell.strip_suffix('%');
        let fault = match cell.starts_with(char::is_numeric) && cell.contains(':') {
            true => "is a clock time, but must be a number such as the seconds from the start",
            false => "is not a finite number",
        };
        let (value, spelling) = number::parse(bare.unwrap_or(cell)).ok_or(fault)?;
        if *self.percent.get_or_insert(bare.is_some()) != bare.is_some() {
            return Err("differs from the cells above in its % sign");
        }
        match spelling {
            Spelling::Ambiguous(mark) => {
                self.ambiguous_cells.push((self.numbers.len() as u32, mark))
            }
            Spelling::Whole => {
                self.has_whole = true;
                self.has_hundreds |= (100.0..1000.0).contains(&value.abs());
            }
            Spelling::Decimal(_) => self.marks.add(spelling),
        }
        self.numbers.push(value);
        Ok(())
    }

    /// Decides whether each cell like `1,234` is 1.234 or 1234. It gives the rows of the second
    /// kind, or as `Err` the first row that cannot be decided, and its mark.
    pub(super) fn resolve_ambiguous_cells(
        &mut self,
        hints: DecimalHints,
    ) -> Result<Vec<usize>, (usize, DecimalMark)> {
        let mut grouped = Vec::new();
        let mixed = self
            .ambiguous_cells
            .windows(2)
            .any(|pair| pair[0].1 != pair[1].1);
        for &(row, mark) in &self.ambiguous_cells {
            let row = row as usize;
            let decimal = self.is_decimal(mark, hints);
            if !decimal
                .filter(|_| !mixed || hints.stated.is_some())
                .ok_or((row, mark))?
            {
                self.numbers[row] = number::shift(self.numbers[row], 3);
                grouped.push(row);
            }
        }
        Ok(grouped)
    }

    fn is_decimal(&self, mark: DecimalMark, hints: DecimalHints) -> Option<bool> {
        if let Some(stated) = hints.stated {
            return Some(mark == stated);
        }
        if self.marks.any() {
            return self.marks.has(mark).then_some(true);
        }
        // 950 beside 1,050 hints at thousands. A column that always has three decimals does not.
        if hints.seen.any() && !hints.seen.has(mark) {
            return self.has_whole.then_some(false);
        }
        let point = mark == DecimalMark::Point && !self.has_hundreds;
        let plain = point || hints.seen.has(mark) || hints.usual == Some(mark);
        (plain || (!self.has_whole && hints.usual.is_none())).then_some(true)
    }

    pub(super) fn has_decimal_commas(&self, grouped: &[usize]) -> bool {
        self.marks.has(DecimalMark::Comma)
            || (grouped.is_empty()
                && self
                    .ambiguous_cells
                    .iter()
                    .any(|doubt| doubt.1 == DecimalMark::Comma))
    }
}
