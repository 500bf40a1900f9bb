//! A case as TOML, and its fingerprint.

use std::fs::File;
use std::hash::Hasher;
use std::io::{BufRead, BufReader};
use std::path::Path;

use fnv::FnvHasher;

use super::spec::{Condition, Fallback};
use super::value::list_choices;
use super::{Case, Key, Test, Value};
use crate::io::Result;
use crate::io::results::checksum;

/// The columns at which the comments on the keys are wrapped.
const WIDTH: usize = 110;

impl Case {
    /// The case with every default filled in, in SI units and with absolute paths. It leaves out
    /// the keys that have no effect. With a `[sweep]` table, which may change what a default is,
    /// it holds the stated keys alone.
    pub fn to_toml(&self) -> String {
        self.toml(self.sweep.is_empty(), |value| self.absolute(value))
    }

    /// The stated keys alone, with the paths as they were given. A later release that reads it fills
    /// in its own defaults.
    pub(crate) fn to_stated_toml(&self) -> String {
        self.toml(false, |value| value)
    }

    /// The value in effect. Release 0.1.0 knew only plane samples of rigid grains, and its texts
    /// and fingerprints still hold, so those leave out the keys that say so.
    fn recorded(&self, key: Key) -> Option<Value> {
        self.get(key).filter(|_| match key {
            Key::Dimensions => self.dimensions() != 2,
            Key::SolidLaw | Key::Pores => {
                self.creeps() || self.pores_grow() || self.test() == Test::Restrained
            }
            _ => true,
        })
    }

    fn toml(&self, with_defaults: bool, shown: impl Fn(Value) -> Value) -> String {
        let value = |key| match with_defaults {
            true => self.recorded(key),
            false => self.given.get(&key).map(|(value, _)| value.clone()),
        };
        let mut text = tables(|key| Some(format!("{} = {}\n", key.parts().1, shown(value(key)?))));
        if !self.sweep.is_empty() {
            text += "\n[sweep]\n";
        }
        for axis in &self.sweep {
            let list = || shown(Value::List(axis.values.clone())).to_string();
            let values = range(&axis.values).unwrap_or_else(list);
            text += &format!("\"{}\" = {values}\n", axis.key.name());
        }
        text
    }

    /// Every key with its help, its values, and its default or an example, as a case file for the
    /// paper's test.
    pub(super) fn reference() -> String {
        let case = Self::default();
        tables(|key| {
            let spec = key.spec();
            let scope: Vec<String> = spec.scope.iter().map(describe).collect();
            let scope = match scope.is_empty() {
                true => String::new(),
                false => format!("; applies only {}", scope.join(" and ")),
            };
            let value = match (spec.default, key.fallback(&case)) {
                (Fallback::Text(text), _) if text.contains(" ") && !text.starts_with('[') => {
                    format!("\"{text}\"")
                }
                (Fallback::Unset(example), _) => example.to_owned(),
                (_, value) => value?.to_string(),
            };
            // Stating a default that follows from other keys would stop it from following them.
            let is_fixed = matches!(spec.default, Fallback::Text(_)) && case.get(key).is_some();
            let (mark, note) = match spec.default {
                Fallback::Unset(_) => ("# ", "   (an example)"),
                _ if is_fixed => ("", ""),
                _ => ("# ", ""),
            };
            let takes = format!("Takes {}{scope}.", spec.values);
            let (help, takes) = (comment(spec.help), comment(&[takes.as_str()]));
            let name = key.parts().1;
            Some(format!("\n{help}{takes}{mark}{name} = {value}{note}\n"))
        })
    }

    /// Sixteen hexadecimal digits that change with anything that can change the results of one
    /// run: the values in effect, and the content of the files. Spelling, paths and the `[output]`
    /// table do not count.
    pub(crate) fn fingerprint(&self) -> Result<String> {
        let mut lines = String::new();
        for &key in Key::ALL.iter().filter(|key| !key.is_output()) {
            let text = match self.recorded(key) {
                Some(Value::File(file)) => self.digest(key, &file)?,
                Some(value) => value.to_string(),
                None => continue,
            };
            lines += &format!("{}={text}\n", key.name());
        }
        Ok(checksum(&lines))
    }

    /// The 64-bit FNV-1a hash of a file that a key names. Sweeps store it, so it never changes.
    pub(crate) fn digest(&self, key: Key, file: &Path) -> Result<String> {
        let failed = |cause| self.cannot_use(key, cause);
        let mut reader = BufReader::new(File::open(self.input(key, file)?).map_err(failed)?);
        let mut hasher = FnvHasher::default();
        loop {
            let chunk = reader.fill_buf().map_err(failed)?;
            let length = chunk.len();
            if length == 0 {
                return Ok(format!("{:016x}", hasher.finish()));
            }
            hasher.write(chunk);
            reader.consume(length);
        }
    }

    fn absolute(&self, value: Value) -> Value {
        match value {
            Value::File(file) => Value::File(self.locate(&file)),
            Value::List(items) => {
                Value::List(items.into_iter().map(|item| self.absolute(item)).collect())
            }
            value => value,
        }
    }
}

/// A long list of whole numbers in a row, as a range.
fn range(values: &[Value]) -> Option<String> {
    let [Value::Integer(from), .., Value::Integer(to)] = *values else {
        return None;
    };
    let in_a_row = (from..=to).map(Value::Integer).eq(values.iter().cloned());
    (in_a_row && values.len() > 5).then(|| format!("{{ from = {from}, to = {to} }}"))
}

/// The entries of the keys that have one, under the headings of their tables.
fn tables(entry: impl Fn(Key) -> Option<String>) -> String {
    let tables = Key::ALL
        .chunk_by(|a, b| a.parts().0 == b.parts().0)
        .filter_map(|keys| {
            let entries: String = keys.iter().filter_map(|&key| entry(key)).collect();
            (!entries.is_empty()).then(|| format!("[{}]\n{entries}", keys[0].parts().0))
        });
    tables.collect::<Vec<_>>().join("\n")
}

/// These lines as a comment in TOML, wrapped anew. Each item of a list starts a line.
fn comment(lines: &[&str]) -> String {
    let mut text = String::new();
    for paragraph in lines.chunk_by(|_, next| !next.trim_start().starts_with("- ")) {
        text.push('#');
        let mut column = 1;
        for word in paragraph.iter().flat_map(|line| line.split_whitespace()) {
            let length = 1 + word.chars().count();
            if column + length > WIDTH {
                text.push_str("\n#");
                column = 1;
            }
            text.push(' ');
            text.push_str(word);
            column += length;
        }
        text.push('\n');
    }
    text
}

fn describe(condition: &Condition) -> String {
    match *condition {
        Condition::Is(key, words) => format!("if {} is {}", key.name(), list_choices(words)),
        Condition::IsNot(key, word) => format!("if {} is not \"{word}\"", key.name()),
        Condition::NamesFile(key) => format!("if {} names a file", key.name()),
        Condition::Absent(key) => format!("without {}", key.name()),
        Condition::Present(key) => format!("with {}", key.name()),
        Condition::Dimensions(dimensions) => format!("in {dimensions}D"),
    }
}
