//! The names of columns.

use std::fmt;

use crate::io::error::quoted;
use crate::io::quantity::Quantity;
use crate::io::text::strip_word;

/// A column of a table. It converts from a name or from a number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Column {
    /// The column with this heading, in any letter case, with or without its unit.
    Name(String),
    /// The column at this position, counted from 1.
    Number(usize),
}

impl From<&str> for Column {
    fn from(name: &str) -> Self {
        Self::Name(name.to_owned())
    }
}

impl From<String> for Column {
    fn from(name: String) -> Self {
        Self::Name(name)
    }
}

impl From<usize> for Column {
    fn from(number: usize) -> Self {
        Self::Number(number)
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(&quoted(name)),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}

impl Column {
    /// The index of the heading that a name fits best. A number fits none.
    pub(crate) fn find(&self, headings: &[Heading]) -> Option<usize> {
        let Self::Name(name) = self else { return None };
        let key = letters_and_digits(name);
        let loosely =
            |h: &Heading| !key.is_empty() && h.names_and_units().any(|(own, _)| own == key);
        (headings.iter().position(|h| h.text == name.trim()))
            .or_else(|| {
                headings
                    .iter()
                    .position(|h| !key.is_empty() && letters_and_digits(&h.text) == key)
            })
            .or_else(|| headings.iter().position(loosely))
    }
}

/// The text above a column: a name, and perhaps a unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Heading {
    text: String,
}

impl Heading {
    pub(crate) fn new(text: &str) -> Self {
        // A list of the columns may number them: `col-1=T, col-2=NP(LIQUID),`.
        let listed = strip_word(text.trim(), "col-").and_then(|rest| rest.split_once('='));
        let text = listed.map_or(text, |(_, name)| name.trim_end_matches(','));
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        // East Asian keyboards type full-width letters and brackets.
        let narrow = |c| match c {
            '！'..='～' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
            _ => c,
        };
        let text = text.chars().map(narrow).collect();
        Self { text }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Adds a unit that stood in a cell of its own.
    pub(super) fn add_unit(&mut self, unit: &str) {
        let unit = unit.trim_matches(['(', ')', '[', ']', ' ']);
        if !["", "-", "–"].contains(&unit) && !self.has_brackets() {
            self.text = format!("{} [{unit}]", self.text);
        }
    }

    /// The ways to read this as a name, in [`letters_and_digits`], and a unit: whole, with a unit
    /// in brackets, and with a unit as the last word (`x_um`, `T/K`, `T in K`).
    pub(crate) fn names_and_units(&self) -> impl Iterator<Item = (String, &str)> {
        let text = self.text.as_str();
        let bracketed = text
            .strip_suffix([')', ']', '}'])
            .and_then(|open| open.rsplit_once(['(', '[', '{']));
        let last_word = text.rsplit_once([' ', '_', '/', ',', '.', '-']);
        [Some((text, "")), bracketed.or(last_word)]
            .into_iter()
            .flatten()
            .map(|(name, unit)| {
                let name = name.trim_end().to_lowercase();
                (
                    letters_and_digits(name.strip_suffix(" in").unwrap_or(&name)),
                    unit.trim(),
                )
            })
    }

    /// The SI value of its unit, if that is one of this quantity.
    pub(crate) fn unit(&self, quantity: Quantity) -> Option<f64> {
        self.names_and_units()
            .find_map(|(_, unit)| quantity.unit(unit))
    }

    /// Whether it is made up of words of the vocabulary, and has one of the first list.
    pub(crate) fn is_made_of(&self, vocabulary: &[&'static str]) -> bool {
        let found = words(&letters_and_digits(&self.text), vocabulary).unwrap_or_default();
        vocabulary[0].split(' ').any(|word| found.contains(&word))
    }

    pub(crate) fn is_time(&self) -> bool {
        const TIME: &str = "time times zeit temps tiempo tempo elapsed seconds second sec";
        self.text == "t"
            || self.unit(Quantity::Time).is_some()
            || self.is_made_of(&[TIME, "relative total run step"])
    }

    pub(crate) fn has_brackets(&self) -> bool {
        self.text.ends_with([')', ']', '}'])
    }
}

/// The letters and digits of a name, in lower case.
pub(crate) fn letters_and_digits(name: &str) -> String {
    let kept = name.chars().filter(|&c| c.is_alphanumeric() && c != 'º');
    kept.flat_map(char::to_lowercase).collect()
}

/// Cuts the [`letters_and_digits`] of a name into words of the vocabulary, the longest first. Each
/// list of the vocabulary has spaces between its words.
pub(crate) fn words(name: &str, vocabulary: &[&'static str]) -> Option<Vec<&'static str>> {
    fn cut(name: &str, vocabulary: &[&'static str], found: &mut Vec<&'static str>) -> bool {
        const MOST: usize = 8;
        if name.is_empty() || found.len() == MOST {
            return name.is_empty();
        }
        let known = vocabulary.iter().flat_map(|list| list.split(' '));
        let mut starts: Vec<_> = known.filter(|word| name.starts_with(word)).collect();
        starts.sort_by_key(|word| std::cmp::Reverse(word.len()));
        starts.dedup();
        // The longest can be wrong: "fractionsolid" does not start with "fractions".
        starts.into_iter().any(|word| {
            found.push(word);
            let fits = cut(&name[word.len()..], vocabulary, found);
            if !fits {
                found.pop();
            }
            fits
        })
    }
    let mut found = Vec::new();
    cut(name, vocabulary, &mut found).then_some(found)
}
