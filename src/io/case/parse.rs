//! Reads the text of a case file.

use std::collections::HashSet;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys::{Key, is_table};
use super::missing_quotes::add_missing_quotes;
use super::names::{nearest, normalized};
use super::value::{Type, Value};
use super::{Case, SweptKey};
use crate::io::error::quoted;
use crate::io::reading::ShortList;
use crate::io::text::Text;
use crate::io::{Error, Result};

/// The most combinations that a `[sweep]` table may make.
const MAX_COMBINATIONS: u64 = 1_000_000;

type Raw<'a> = Spanned<DeValue<'a>>;

/// Fills `case` with what the text states.
pub(super) fn parse(text: &Text, case: &mut Case) -> Result<()> {
    let mut source = text.as_str().to_owned();
    if DeTable::parse(&source).is_err() {
        let mut lines = ShortList::default();
        source = add_missing_quotes(&source, &mut lines);
        let what = "not valid TOML, so read as if the value were in quotes";
        let warning = format!("{}, {}: {what}", text.file().display(), lines.named("line"));
        case.file_warning = (!lines.is_empty()).then_some(warning);
    }
    let ends = source
        .match_indices('\n')
        .map(|(offset, _)| offset)
        .collect();
    let mut parser = Parser { case, ends };
    let table = DeTable::parse(&source).map_err(|error| {
        let line = parser.line(error.span().map_or(0, |span| span.start));
        let shown = quoted(source.lines().nth(line - 1).unwrap_or_default());
        let cause = match error.message() {
            deep if deep.contains("recurs") => "tables and lists nest more than 80 deep",
            other => other.lines().next().unwrap_or_default(),
        };
        text.place().with_line(line).malformed(format!(
            "{shown} is not valid TOML: {cause}; a line is a [table], a key = value or a # comment"
        ))
    })?;
    parser.table("", table.get_ref(), false)
}

struct Parser<'a> {
    case: &'a mut Case,
    /// The offset of each line's end.
    ends: Vec<usize>,
}

impl Parser<'_> {
    fn line(&self, offset: usize) -> usize {
        self.ends.partition_point(|&end| end < offset) + 1
    }

    /// Reads the entries in the order of the file, so that the first fault is the one reported.
    fn table(&mut self, prefix: &str, table: &DeTable<'_>, swept: bool) -> Result<()> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        for (name, raw) in entries {
            let line = self.line(name.span().start);
            self.entry(&format!("{prefix}{}", name.get_ref()), raw, line, swept)
                .map_err(|error| self.case.at_line(error, Some(line)))?;
        }
        Ok(())
    }

    fn entry(&mut self, name: &str, raw: &Raw<'_>, line: usize, swept: bool) -> Result<()> {
        let is_sweep = !swept && normalized(name) == "sweep";
        match raw.get_ref().as_table() {
            Some(table) if is_sweep => self.table("", table, true),
            Some(table) if is_table(name) => self.table(&format!("{name}."), table, swept),
            Some(_) if !name.contains('.') => {
                let tables = Key::ALL.iter().map(|key| key.parts().0).chain(["sweep"]);
                let reason = format!("is not a table: did you mean {}?", nearest(name, tables).0);
                Err(Error::setting(quoted(name).trim_matches('"'), reason))
            }
            None if is_sweep || is_table(name) => Err(Error::setting(
                name,
                format!("is a table: write [{name}] on a line of its own, and its keys below"),
            )),
            _ if swept => self.axis(Key::named(name)?, raw, line),
            _ => {
                let key = Key::named(name)?;
                if let Some(first) = self.case.line(key) {
                    return Err(Error::setting(
                        key.name(),
                        format!("is already given on line {first}"),
                    ));
                }
                let value = self.value(key, raw)?;
                self.case.given.insert(key, (value, Some(line)));
                Ok(())
            }
        }
    }

    fn value(&self, key: Key, raw: &Raw<'_>) -> Result<Value> {
        let value = key.spec().values.read(key.name(), raw.get_ref());
        value.map_err(|error| self.case.at_line(error, Some(self.line(raw.span().start))))
    }

    fn axis(&mut self, key: Key, raw: &Raw<'_>, line: usize) -> Result<()> {
        let refuse = |reason: &str| Error::setting(key.name(), format!("in [sweep] {reason}"));
        if self.case.sweep.iter().any(|axis| axis.key == key) {
            return Err(refuse("is given twice"));
        }
        let room = MAX_COMBINATIONS / self.case.combinations() as u64;
        let too_many = || {
            refuse(&format!(
                "makes more than {MAX_COMBINATIONS} combinations, the limit"
            ))
        };
        let values: Vec<Value> = match (raw.get_ref(), key.spec().values) {
            (DeValue::Array(items), _) if items.len() as u64 > room => return Err(too_many()),
            (DeValue::Array(items), _) => items
                .iter()
                .map(|item| self.value(key, item))
                .collect::<Result<_>>()?,
            (DeValue::Table(ends), Type::Integer(..)) => {
                let end = |name: &str| raw.get_ref().get(name).map(|end| self.value(key, end));
                match (end("from").transpose()?, end("to").transpose()?, ends.len()) {
                    (Some(Value::Integer(from)), Some(Value::Integer(to)), 2) => {
                        if to.saturating_sub(from) >= room {
                            return Err(too_many());
                        }
                        (from..=to).map(Value::Integer).collect()
                    }
                    _ => {
                        return Err(refuse(
                            "must be a list, or a range such as { from = 1, to = 20 }",
                        ));
                    }
                }
            }
            _ => return Err(refuse("must be a list of values in [square brackets]")),
        };
        let mut seen = HashSet::new();
        if let Some(value) = values.iter().find(|value| !seen.insert(value.to_string())) {
            return Err(refuse(&format!(
                "has {} twice",
                quoted(value.to_string().trim_matches('"'))
            )));
        }
        if values.is_empty() {
            return Err(refuse("has no value"));
        }
        self.case.sweep.push(SweptKey { key, values, line });
        Ok(())
    }
}
