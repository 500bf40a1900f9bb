//! What a reader found, and how.

use std::fmt;
use std::path::{Path, PathBuf};

/// The content of a file, with an account of how it was read.
///
/// Notes and warnings quote the file, so escape them before they go into markup.
#[derive(Clone, Debug)]
pub struct Reading<T> {
    value: T,
    file: PathBuf,
    log: Log,
}

impl<T> Reading<T> {
    pub(crate) fn new(value: T, file: &Path, log: Log) -> Self {
        Self {
            value,
            file: file.to_owned(),
            log,
        }
    }

    /// The content.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The content, without the account.
    pub fn into_value(self) -> T {
        self.value
    }

    /// The content, and the account alone.
    pub(crate) fn into_parts(self) -> (T, Reading<()>) {
        (self.value, Reading::new((), &self.file, self.log))
    }

    /// The file, as it was named to the reader.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// How the file was understood: its encoding, format, columns and units.
    pub fn notes(&self) -> &[String] {
        &self.log.notes
    }

    /// What the user should check: guesses, and data that was left out or changed.
    pub fn warnings(&self) -> &[String] {
        &self.log.warnings
    }

    /// The warnings, each after the name of the file.
    pub(crate) fn named_warnings(&self) -> impl Iterator<Item = String> {
        let warnings = self.warnings().iter();
        warnings.map(|warning| format!("{}: {warning}", self.file.display()))
    }
}

/// The notes and warnings of a reading under way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Log {
    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Notes what was done to some lines, if there are any.
    pub(crate) fn note_lines(&mut self, what: &str, lines: &Tally) {
        if !lines.is_empty() {
            self.note(format!("{what}: {}", lines.named("line")));
        }
    }

    /// Warns of what was done to some lines, if there are any.
    pub(crate) fn warn_lines(&mut self, what: &str, lines: &Tally) {
        if !lines.is_empty() {
            self.warn(format!("{what}: {}", lines.named("line")));
        }
    }
}

/// A list for a message. It keeps its first items and counts the rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    shown: Vec<String>,
    count: usize,
}

impl Tally {
    const SHOWN: usize = 12;

    pub(crate) fn push(&mut self, item: impl fmt::Display) {
        if self.count < Self::SHOWN {
            self.shown.push(item.to_string());
        }
        self.count += 1;
    }

    /// Adds an item, unless it is shown already.
    pub(crate) fn push_new(&mut self, item: String) {
        if !self.shown.contains(&item) {
            self.push(item);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// "line 3" or "lines 3, 4".
    pub(crate) fn named(&self, noun: &str) -> String {
        let plural = if self.count == 1 { "" } else { "s" };
        format!("{noun}{plural} {self}")
    }
}

impl<T: fmt::Display> FromIterator<T> for Tally {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut tally = Self::default();
        items.into_iter().for_each(|item| tally.push(item));
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown.join(", "))?;
        match self.count - self.shown.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
