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

/// The methods that all readers share, round their own `read_text`. `$errors` ends the docs of
/// `read`.
macro_rules! reader_methods {
    ($content:ty, $limit:expr, $errors:literal) => {
        /// A reader that takes all it can from the file.
        pub fn new() -> Self {
            Self::default()
        }

        /// States whether `1,234` in a table is 1.234 (`true`) or 1234. `1.234` is then the other.
        #[must_use]
        pub fn with_decimal_comma(mut self, decimal_comma: bool) -> Self {
            self.decimal_comma = Some(decimal_comma);
            self
        }

        /// Reads a file.
        ///
        /// # Errors
        /// If the file cannot be read, is damaged or ambiguous, or a setting does not fit it.
        #[doc = $errors]
        pub fn read(&self, file: impl AsRef<Path>) -> Result<Reading<$content>> {
            self.read_text(&Text::load(file.as_ref(), $limit)?)
        }

        /// Reads the content of a file. `name` stands for it in messages.
        ///
        /// # Errors
        /// Those of [`read`](Self::read).
        pub fn read_bytes(
            &self,
            name: impl AsRef<Path>,
            bytes: &[u8],
        ) -> Result<Reading<$content>> {
            self.read_text(&Text::decode(name.as_ref(), bytes, $limit)?)
        }
    };
}
pub(crate) use reader_methods;

/// The notes and warnings of a reading under way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    notes: Vec<String>,
    warnings: Vec<String>,
    /// Whether it numbers the points of a list, and not the lines of a file.
    of_points: bool,
}

impl Log {
    pub(crate) fn of_points() -> Self {
        Self {
            of_points: true,
            ..Self::default()
        }
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// The unit that the user has `given` under `key`, or else the one that the file has `stated`.
    pub(crate) fn unit<T: Copy + PartialEq>(
        &mut self,
        key: &str,
        [given, stated]: [Option<T>; 2],
        shown: impl Fn(T) -> String,
    ) -> Option<T> {
        if let Some((given, stated)) = given.zip(stated).filter(|(a, b)| a != b) {
            let (given, stated) = (shown(given), shown(stated));
            self.warn(format!(
                "{key} = {given} overrules the file's unit, {stated}"
            ));
        }
        given.or(stated)
    }

    pub(crate) fn append(&mut self, other: &Self) {
        self.notes.extend_from_slice(&other.notes);
        self.warnings.extend_from_slice(&other.warnings);
    }

    /// Notes what was done to some lines, if there are any.
    pub(crate) fn note_lines(&mut self, what: &str, lines: &ShortList) {
        if !lines.is_empty() {
            self.note(format!("{what}: {}", lines.named("line")));
        }
    }

    /// Warns of what was done to some lines, if there are any.
    pub(crate) fn warn_lines(&mut self, what: &str, lines: &ShortList) {
        if !lines.is_empty() {
            let noun = if self.of_points { "point" } else { "line" };
            self.warn(format!("{what}: {}", lines.named(noun)));
        }
    }
}

/// A list for a message. It keeps its first items and counts the rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShortList {
    shown: Vec<String>,
    count: usize,
}

impl ShortList {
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

impl<T: fmt::Display> FromIterator<T> for ShortList {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut tally = Self::default();
        items.into_iter().for_each(|item| tally.push(item));
        tally
    }
}

impl fmt::Display for ShortList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown.join(", "))?;
        match self.count - self.shown.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
