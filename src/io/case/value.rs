//! The values that keys take, and how they are read.

use std::fmt;
use std::path::PathBuf;

use toml::de::DeValue;

use super::names::nearest;
use crate::figures::plain;
use crate::io::error::quoted;
use crate::io::quantity::Quantity;
use crate::io::{Error, Result, TemperatureUnit};

/// A checked value. Numbers are in the SI unit of their key. It displays as TOML.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    /// A number in a unit that fits only a sample of so many dimensions.
    NumberIn(usize, f64),
    Integer(u64),
    Flag(bool),
    /// One of a key's choices.
    Word(&'static str),
    Text(String),
    File(PathBuf),
    List(Vec<Value>),
}

impl Value {
    /// As in TOML, but text is not in quotes.
    pub(crate) fn unquoted(&self) -> String {
        match self {
            Self::Word(word) => (*word).to_owned(),
            Self::Text(text) => text.clone(),
            Self::File(file) => file.to_string_lossy().into_owned(),
            other => other.to_string(),
        }
    }

    pub(crate) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::NumberIn(_, number) => Some(*number),
            _ => None,
        }
    }

    pub(super) fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            _ => &[],
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) | Self::NumberIn(_, number) => write!(f, "{number:?}"),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Word(word) => write!(f, "\"{word}\""),
            Self::Text(text) => toml::Value::from(text.as_str()).fmt(f),
            Self::File(file) => toml::Value::from(&*file.to_string_lossy()).fmt(f),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
        }
    }
}

/// The values of a quantity that are not absurd.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    quantity: Quantity,
    least: f64,
    most: f64,
}

impl Range {
    pub const fn new(quantity: Quantity, least: f64, most: f64) -> Self {
        Self {
            quantity,
            least,
            most,
        }
    }

    /// The unit of a bare number, after a space.
    pub fn unit(self) -> &'static str {
        self.quantity.symbol()
    }

    /// The other units that a user may have had in mind.
    fn likely_units(self) -> &'static [&'static str] {
        match self.quantity {
            Quantity::Fraction if self.most <= 1.0 => &["%"],
            Quantity::Length => &["um", "mm", "nm"],
            Quantity::Diffusivity => &["um2/s"],
            Quantity::Density => &["g/cm3"],
            Quantity::SurfaceTension => &["mJ/m2"],
            Quantity::GibbsThomson => &["K um"],
            Quantity::ThermalExpansion => &["ppm/K"],
            _ => &[],
        }
    }

    fn contains(self, value: f64) -> bool {
        (self.least..=self.most).contains(&value)
    }

    /// The likeliest meaning of a bare number that is out of range.
    fn guess(self, value: f64) -> Option<String> {
        let middle = (self.least.abs().max(1e-9) * self.most.abs()).sqrt();
        let distance = |meant: f64| (meant / middle).ln().abs();
        let units = self.likely_units().iter();
        let texts = units.map(|unit| format!("{} {unit}", plain(value)));
        let meanings = texts.filter_map(|text| Some((self.quantity.parse("", &text).ok()?, text)));
        let best = meanings
            .filter(|(meant, _)| self.contains(*meant))
            .min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        best.map(|(_, text)| format!("\"{text}\""))
            .or_else(|| self.contains(-value).then(|| plain(-value)))
    }

    fn check(self, key: &str, value: f64, bare: bool) -> Result<Value> {
        if self.contains(value) {
            // Adding zero turns −0 into 0.
            return Ok(Value::Number(value + 0.0));
        }
        let shown = format!("is {}{}", plain(value), self.unit());
        Err(Error::setting(
            key,
            match self.guess(value).filter(|_| bare) {
                Some(guess) => format!("{shown}: did you mean {guess}?"),
                None => format!("{shown}, but must be {self}"),
            },
        ))
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (least, most) = (plain(self.least), plain(self.most));
        write!(f, "from {least} to {most}{}", self.unit())
    }
}

/// The values that a key takes. It displays as their description.
#[derive(Clone, Copy, Debug)]
pub(super) enum Type {
    Number(Range),
    /// A number whose unit is the first in 2D, and the second in 3D.
    ByDimension([Range; 2]),
    /// A number, or a bare unit.
    Unit(Range),
    Integer(u64, u64),
    Flag,
    Choice(&'static [&'static str]),
    TemperatureUnit,
    File,
    Column,
    Pair(&'static Type, &'static Type),
    /// One value along each of two or three axes.
    PerAxis(&'static Type),
    /// A list, or the file that holds it.
    ListOrFile(&'static Type),
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(range) => write!(f, "a number {range}"),
            Self::ByDimension([plane, space]) => {
                write!(f, "a number {plane}, or{} in 3D", space.unit())
            }
            Self::Unit(range) => write!(f, "a unit, or a number {range}"),
            Self::Integer(least, most) => write!(f, "a whole number from {least} to {most}"),
            Self::Flag => f.write_str("true or false"),
            Self::Choice(words) => f.write_str(&list_choices(words)),
            Self::TemperatureUnit => f.write_str(&list_choices(&["K", "C", "F"])),
            Self::File => f.write_str("the path of a file"),
            Self::Column => f.write_str("a heading or a number from 1"),
            Self::Pair(first, second) => match (first.to_string(), second.to_string()) {
                (first, second) if first == second => write!(f, "a pair, each {first}"),
                (first, second) => write!(f, "a pair of {first} and {second}"),
            },
            Self::PerAxis(item) => write!(f, "a list of two or three, each {item}"),
            Self::ListOrFile(item) => write!(f, "the path of a file or a list, each {item}"),
        }
    }
}

/// `"a", "b" or "c"`.
pub(super) fn list_choices(words: &[&str]) -> String {
    match words {
        [most @ .., last] if !most.is_empty() => {
            format!("\"{}\" or \"{last}\"", most.join("\", \""))
        }
        _ => format!("\"{}\"", words.concat()),
    }
}

impl Type {
    /// Reads a value in TOML, or else takes the text as a string.
    pub fn read_typed(self, key: &str, text: &str) -> Result<Value> {
        match DeValue::parse(text.trim()) {
            Ok(value) => self.read(key, value.get_ref()),
            Err(_) => self.read(key, &DeValue::String(text.into())),
        }
    }

    pub fn read(self, key: &str, raw: &DeValue<'_>) -> Result<Value> {
        let refuse = || Error::setting(key, format!("is {}, but must be {self}", describe(raw)));
        let (text, bare) = (raw.as_str().map(str::trim), bare_number(raw));
        let items = raw.as_array().map(|items| &items[..]);
        match self {
            Self::Number(range) | Self::Unit(range) => match (bare, text) {
                (Some(number), _) => range.check(key, number, true),
                (_, Some(text)) if matches!(self, Self::Unit(_)) => {
                    range.check(key, range.quantity.parse_unit(key, text)?, false)
                }
                (_, Some(text)) => {
                    let bare = !text.ends_with(|c: char| !c.is_ascii_digit());
                    range.check(key, range.quantity.parse(key, text)?, bare)
                }
                _ => Err(refuse()),
            },
            Self::ByDimension([plane, space]) => {
                let fits =
                    |range: Range| text.is_some_and(|it| range.quantity.parse(key, it).is_ok());
                let (dimensions, range) = match (fits(plane), fits(space)) {
                    (true, false) => (2, plane),
                    (false, true) => (3, space),
                    (false, false) if text.is_some_and(|it| it.ends_with(['3', '³'])) => {
                        (3, space)
                    }
                    _ => return Self::Number(plane).read(key, raw),
                };
                let number = Self::Number(range).read(key, raw)?.number();
                Ok(Value::NumberIn(dimensions, number.ok_or_else(refuse)?))
            }
            Self::Integer(least, most) => whole_number(raw)
                .filter(|integer| (least..=most).contains(integer))
                .map(Value::Integer)
                .ok_or_else(refuse),
            Self::Flag => match (raw.as_bool(), text.map(str::to_lowercase).as_deref()) {
                (Some(true), _) | (_, Some("true" | "yes" | "on")) => Ok(Value::Flag(true)),
                (Some(false), _) | (_, Some("false" | "no" | "off")) => Ok(Value::Flag(false)),
                _ => Err(refuse()),
            },
            Self::Choice(words) => {
                let text = text.ok_or_else(refuse)?;
                match nearest(text, words.iter().copied()) {
                    (word, _) if word.eq_ignore_ascii_case(text) => Ok(Value::Word(word)),
                    (word, 0..=2) => Err(Error::setting(
                        key,
                        format!("is {}: did you mean \"{word}\"? It is {self}", quoted(text)),
                    )),
                    _ => Err(refuse()),
                }
            }
            Self::TemperatureUnit => text
                .and_then(TemperatureUnit::from_name)
                .map(|unit| Value::Word(unit.symbol().trim_start_matches('°')))
                .ok_or_else(refuse),
            Self::File => match raw.as_str() {
                Some(text) if text.contains(char::is_control) => Err(Error::setting(
                    key,
                    "holds a control character: write a path with / or in 'single quotes'",
                )),
                Some(text) if !text.trim().is_empty() => Ok(Value::File(text.trim().into())),
                _ => Err(refuse()),
            },
            Self::Column => match (text, whole_number(raw)) {
                (Some(name), _) => Ok(Value::Text(name.to_owned())),
                (_, Some(number @ 1..=1_000_000)) => Ok(Value::Integer(number)),
                _ => Err(refuse()),
            },
            Self::Pair(first, second) => match items {
                Some([a, b]) => Ok(Value::List(vec![
                    first.read(key, a.get_ref())?,
                    second.read(key, b.get_ref())?,
                ])),
                _ => Err(refuse()),
            },
            Self::ListOrFile(_) if text.is_some_and(|text| !text.starts_with('[')) => {
                Self::File.read(key, raw)
            }
            Self::PerAxis(_) if !matches!(items, Some([_, _] | [_, _, _])) => Err(refuse()),
            Self::ListOrFile(each) | Self::PerAxis(each) => {
                let items = items.ok_or_else(refuse)?.iter();
                let values = items.map(|item| each.read(key, item.get_ref()));
                values.collect::<Result<_>>().map(Value::List)
            }
        }
    }
}

fn bare_number(raw: &DeValue<'_>) -> Option<f64> {
    match raw {
        DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix())
            .ok()
            .map(|integer| integer as f64),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}

/// `200`, `"200"` and `2e2` alike.
fn whole_number(raw: &DeValue<'_>) -> Option<u64> {
    match raw {
        DeValue::Integer(integer) => u64::from_str_radix(integer.as_str(), integer.radix()).ok(),
        DeValue::String(text) => text.trim().parse().ok(),
        _ => bare_number(raw)
            .filter(|number| number.fract() == 0.0 && (0.0..=1e15).contains(number))
            .map(|number| number as u64),
    }
}

fn describe(raw: &DeValue<'_>) -> String {
    match raw {
        DeValue::String(text) => quoted(text),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Array(items) => format!("a list of {}", items.len()),
        DeValue::Table(_) => "a table".to_owned(),
        DeValue::Datetime(_) => "a date".to_owned(),
        DeValue::Integer(integer) if integer.as_str().len() < 30 => integer.to_string(),
        _ => bare_number(raw).map_or_else(|| "too large".to_owned(), plain),
    }
}
