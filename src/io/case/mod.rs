//! Case files: everything that describes one simulation, or a sweep of them.

mod build;
mod check;
mod choice;
mod compare;
mod dimensions;
mod example;
mod files;
mod keys;
mod missing_quotes;
mod names;
mod parse;
mod parts;
mod prepared;
mod setup;
mod solid;
mod spec;
mod summary;
mod tensors;
pub(crate) mod three_d;
mod value;
pub(crate) mod words;
mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub(crate) use choice::{Choice, SolverKind, Test};
pub use example::Example;
pub(crate) use keys::Key;
pub(crate) use prepared::{Prepared, Started};
pub use setup::{Run, RunIn, Setup, SetupIn};
pub use summary::Summary;
pub use tensors::Tensors;
pub(crate) use three_d::Tensors as Tensors3d;
pub(crate) use value::Value;

use super::results::{LONGEST_CASE, MANIFEST};
use super::text::{SizeLimit, Text};
use super::{Error, Place, Result};
use choice::Grains;
use spec::Condition;

const FILE: SizeLimit = SizeLimit {
    key: "a case file",
    mebibytes: 2,
};

/// What a case file describes: grains, alloy, solidification, test, numerics and outputs.
///
/// The default is the paper's test.
///
/// ```
/// use mushnet::io::Case;
///
/// let case = Case::parse("grains.count = 60\ntest.strain = \"0.5 %\"")?;
/// let fed = case.run()?;
/// let sealed = case.with("test.feeding", "none")?.run()?;
/// assert!(sealed.final_stress > fed.final_stress);
/// # Ok::<(), mushnet::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Case {
    /// Names the case in messages.
    name: PathBuf,
    /// The absolute path of the case file, if there is one.
    source: Option<PathBuf>,
    /// The keys that were stated, each with its line if it has one.
    given: BTreeMap<Key, (Value, Option<usize>)>,
    sweep: Vec<SweptKey>,
    /// A warning about the file: lines had to be mended, or it is empty.
    file_warning: Option<String>,
}

/// A line of the `[sweep]` table. It has at least one value, and none twice.
#[derive(Clone, Debug)]
pub(crate) struct SweptKey {
    pub key: Key,
    pub values: Vec<Value>,
    pub line: usize,
}

impl Case {
    /// Reads a case file. The paths in it are relative to its folder.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is past 2 MiB or is no TOML, a key is unknown, or a value is out
    /// of range. Keys that contradict each other are found by [`prepare`](Self::prepare).
    pub fn load(file: impl AsRef<Path>) -> Result<Self> {
        let file = file.as_ref();
        let text = Text::load(file, FILE)?;
        let mut case = Self::read(&text)?;
        if text.as_str().trim().is_empty() {
            case.file_warning = Some(format!(
                "{} is empty, so it stands for the default case, the paper's tension test",
                file.display()
            ));
        }
        let source = Some(std::path::absolute(file).unwrap_or_else(|_| file.to_owned()));
        Ok(Self { source, ..case })
    }

    /// Reads the content of a case file. The paths in it are relative to the working directory.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn parse(content: impl AsRef<[u8]>) -> Result<Self> {
        Self::read(&Text::decode(
            Path::new("the case"),
            content.as_ref(),
            FILE,
        )?)
    }

    /// A copy with one key set, such as `with("grains.size", "80 um")` or `with("grains.seed", 7)`.
    /// The value is written as in a case file, and text needs no quotes.
    ///
    /// # Errors
    ///
    /// The key is unknown, or the value is not one that it takes.
    pub fn with(&self, key: &str, value: impl ToString) -> Result<Self> {
        let key = Key::named(key)?;
        let value = key
            .spec()
            .values
            .read_typed(key.name(), &value.to_string())?;
        Ok(self.clone().with_value(key, value, None))
    }

    /// Runs the case to its end, and writes no file.
    ///
    /// # Errors
    ///
    /// Those of [`prepare`](Self::prepare), or the simulation fails.
    pub fn run(&self) -> Result<Summary> {
        let (_, mut started) = self.prepare_and_start()?;
        started.run.run()?;
        Ok(started.initial.with_history(&started.run))
    }

    /// Reads what [`to_stated_toml`](Self::to_stated_toml) wrote, which may be longer than its
    /// source.
    pub(crate) fn parse_stored(text: &str) -> Result<Self> {
        let limit = SizeLimit {
            mebibytes: (LONGEST_CASE >> 20) as usize,
            ..FILE
        };
        Self::read(&Text::decode(Path::new(MANIFEST), text.as_bytes(), limit)?)
    }

    fn read(text: &Text) -> Result<Self> {
        let mut case = Self {
            name: text.file().to_owned(),
            ..Self::default()
        };
        parse::parse(text, &mut case)?;
        Ok(case)
    }

    /// Sets a key to a value that was read for it. The key is then no longer swept.
    pub(crate) fn with_value(mut self, key: Key, value: Value, line: Option<usize>) -> Self {
        self.sweep.retain(|axis| axis.key != key);
        self.given.insert(key, (value, line));
        self
    }

    /// The `[sweep]` table, in the order of the file.
    pub(crate) fn sweep(&self) -> &[SweptKey] {
        &self.sweep
    }

    /// The same case with no `[sweep]` table.
    pub(crate) fn without_sweep(mut self) -> Self {
        self.sweep = Vec::new();
        self
    }

    /// The number of runs in the sweep: 1 if there is none.
    pub(crate) fn combinations(&self) -> usize {
        self.sweep().iter().map(|axis| axis.values.len()).product()
    }

    /// The value that is stated, or else the default. `None` if there is neither, or if the key
    /// has no effect in this case.
    pub(crate) fn get(&self, key: Key) -> Option<Value> {
        self.stated_or_default(key)
            .filter(|_| self.unmet_condition(key).is_none())
    }

    pub(crate) fn number(&self, key: Key) -> Option<f64> {
        self.get(key).as_ref().and_then(Value::number)
    }

    pub(crate) fn integer(&self, key: Key) -> Option<u64> {
        match self.get(key)? {
            Value::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    /// The path as it was given.
    pub(crate) fn file(&self, key: Key) -> Option<PathBuf> {
        match self.get(key)? {
            Value::File(file) => Some(file),
            _ => None,
        }
    }

    pub(crate) fn flag(&self, key: Key) -> Option<bool> {
        self.get(key).map(|value| value == Value::Flag(true))
    }

    pub(crate) fn choice<T: Choice>(&self, key: Key) -> Option<T> {
        T::named(self.word(key))
    }

    pub(crate) fn test(&self) -> Test {
        self.choice(Key::TestKind).unwrap_or(Test::Tension)
    }

    fn grains_kind(&self) -> Grains {
        self.choice(Key::GrainsKind).unwrap_or(Grains::Random)
    }

    /// The word of a choice, or `""` if the key has no effect.
    pub(crate) fn word(&self, key: Key) -> &'static str {
        match self.get(key) {
            Some(Value::Word(word)) => word,
            _ => "",
        }
    }

    /// The name of the case file without its folder, or words that stand for it.
    #[cfg(feature = "plot")]
    pub(crate) fn file_name(&self) -> std::borrow::Cow<'_, str> {
        self.name.file_name().unwrap_or_default().to_string_lossy()
    }

    /// The case file and every file that it names, whether or not that is read.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let given = self.given.values().map(|(value, _)| value);
        let values = given.chain(self.sweep.iter().flat_map(|axis| &axis.values));
        let named = values.filter_map(|value| match value {
            Value::File(file) => Some(self.locate(file)),
            _ => None,
        });
        named.chain(self.source.clone()).collect()
    }

    /// The absolute path of a file that the case names.
    pub(crate) fn locate(&self, file: &Path) -> PathBuf {
        let folder = self.source.as_deref().and_then(Path::parent);
        let join = |file: &Path| folder.unwrap_or(Path::new("")).join(file);
        // A case from Windows may part its folders with backslashes.
        let slashed = join(Path::new(&file.to_string_lossy().replace('\\', "/")));
        let path = if !join(file).exists() && slashed.exists() {
            slashed
        } else {
            join(file)
        };
        let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        resolved()
            .or_else(|| std::path::absolute(&path).ok())
            .unwrap_or(path)
    }

    fn stated_or_default(&self, key: Key) -> Option<Value> {
        let stated = self.given.get(&key).map(|(value, _)| match *value {
            Value::NumberIn(_, number) => Value::Number(number),
            _ => value.clone(),
        });
        stated.or_else(|| key.fallback(self))
    }

    fn is_given(&self, key: Key) -> bool {
        self.given.contains_key(&key)
    }

    pub(crate) fn cools(&self) -> bool {
        self.test().cools()
    }

    /// The first reason why a key has no effect.
    fn unmet_condition(&self, key: Key) -> Option<Condition> {
        key.spec()
            .scope
            .iter()
            .copied()
            .find(|condition| match *condition {
                Condition::Is(other, words) => !words.contains(&self.word(other)),
                Condition::IsNot(other, word) => self.word(other) == word,
                Condition::NamesFile(other) => self.file(other).is_none(),
                Condition::Absent(other) => self.is_given(other),
                Condition::Present(other) => !self.is_given(other),
                Condition::Dimensions(dimensions) => self.dimensions() != dimensions,
            })
    }

    fn line(&self, key: Key) -> Option<usize> {
        self.given.get(&key)?.1
    }

    fn place(&self, line: usize) -> Place {
        Place::new(&self.name).with_line(line)
    }

    /// Adds the line to an error about a setting.
    fn at_line(&self, error: Error, line: Option<usize>) -> Error {
        match (error, line) {
            (Error::Setting { key, reason }, Some(line)) => {
                let place = self.place(line);
                Error::Case { place, key, reason }
            }
            (error, _) => error,
        }
    }

    /// An error about a key, with its line if it has one.
    pub(crate) fn refuse(&self, key: Key, reason: impl Into<String>) -> Error {
        self.at_line(Error::setting(key.name(), reason), self.line(key))
    }
}
