//! The JSON that pycalphad-scheil makes of a `SolidificationResult`.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::names::{Basis, Fraction, Phase, Temperature};
use super::series::{Entry, Series};
use super::{FILE, MAX_POINTS};
use crate::io::error::Result;
use crate::io::number;
use crate::io::reading::Log;
use crate::io::table::squash;
use crate::io::text::Text;
use crate::io::unit::TemperatureUnit;

pub(super) fn recognises(text: &Text) -> bool {
    text.opens_with(&["{\"", "[{", "[["]) || text.as_str().trim_start().starts_with('{')
}

pub(super) fn read(text: &Text, log: &mut Log) -> Result<Series> {
    // Counting the commas between brackets first makes the refusal immediate.
    let mut lists = text
        .as_str()
        .split('[')
        .filter(|list| list.len() > MAX_POINTS);
    let is_long = |list: &str| {
        let items = list.bytes().take_while(|&byte| byte != b']');
        items
            .filter(|&byte| byte == b',')
            .nth(MAX_POINTS - 1)
            .is_some()
    };
    if lists.any(is_long) {
        let limit = format!("{MAX_POINTS} points");
        return Err(text.place().too_large(FILE.key, limit));
    }
    let json = without_bare_words(text.as_str());
    let run: Run = serde_json::from_slice(&json).map_err(|error| {
        let message = error.to_string();
        let reason = message
            .rsplit_once(" at line ")
            .map_or(message.as_str(), |(reason, _)| reason);
        let reason: String = reason.chars().take(200).collect();
        let place = text
            .place()
            .with_line(error.line())
            .with_column(error.column().max(1));
        place.malformed(format!("read as the JSON of pycalphad-scheil: {reason}"))
    })?;
    let (temperatures, solid) = (run.temperatures, run.solid);
    if temperatures.len() != solid.len() {
        let (temperatures, solid) = (temperatures.len(), solid.len());
        let reason =
            format!("temperatures has {temperatures} values, but fraction_solid has {solid}");
        return Err(text.place().malformed(reason));
    }
    log.note("a result of pycalphad-scheil");
    let jump = match solid[..] {
        [.., Number(before), Number(1.0)] if before < 1.0 => Some(before),
        _ => None,
    };
    match (run.converged, jump) {
        (Some(false), Some(before)) => log.warn(format!(
            "the run did not converge: its last jump, from a solid fraction of {before:.5} to 1, \
             marks the failure and is no eutectic, so do not trust results above {before:.5}"
        )),
        (Some(false), None) => log.warn("the run did not converge, so do not trust the end of the curve"),
        (_, Some(before)) => log.note(format!(
            "the last step, from a solid fraction of {before:.5} to 1, freezes what is left, as a eutectic does"
        )),
        _ => {}
    }
    let entry = |(temperature, fraction): (&Number, &Number)| Entry {
        temperature: temperature.0,
        fraction: fraction.0,
        line: 0,
    };
    let mut entries: Vec<_> = temperatures.iter().zip(&solid).map(entry).collect();
    for (entry, line) in entries.iter_mut().zip(lines_of_solid(text)) {
        entry.line = line;
    }
    Ok(Series {
        entries,
        temperature: Temperature {
            unit: Some(TemperatureUnit::Kelvin),
        },
        fraction: Fraction {
            phase: Some(Phase::Solid),
            basis: Basis::Mole,
            percent: false,
        },
        columns: None,
    })
}

/// The line of each value of `fraction_solid`, for messages. serde keeps no positions.
fn lines_of_solid(text: &Text) -> impl Iterator<Item = usize> {
    let all = text.as_str();
    let key = all.find("\"fraction_solid\"").unwrap_or(0);
    let (before, list) = all.split_at(all[key..].find('[').map_or(key, |at| key + at + 1));
    let ends = |text: &str| text.bytes().filter(|&byte| byte == b'\n').count();
    let mut line = 1 + ends(before);
    let lines = list.split(',').map(move |item| {
        let own = line + ends(&item[..item.len() - item.trim_start().len()]);
        line += ends(item);
        own
    });
    lines.chain(std::iter::repeat(1))
}

/// Turns Python's bare `NaN` and `Infinity` into strings of the same length, so that positions hold.
fn without_bare_words(text: &str) -> Vec<u8> {
    let mut json = text.as_bytes().to_vec();
    let (mut at, mut in_string) = (0, false);
    while let Some(rest) = json.get_mut(at..).filter(|rest| !rest.is_empty()) {
        let words: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
        at += match words
            .iter()
            .find(|word| !in_string && rest.starts_with(word))
        {
            Some(word) => {
                (rest[0], rest[word.len() - 1]) = (b'"', b'"');
                word.len()
            }
            None => {
                in_string ^= rest[0] == b'"';
                1 + usize::from(in_string && rest[0] == b'\\')
            }
        };
    }
    json
}

/// The fields that matter. The others are skipped without recursion, however deep they nest.
struct Run {
    temperatures: Vec<Number>,
    solid: Vec<Number>,
    converged: Option<bool>,
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(RunVisitor)
    }
}

struct RunVisitor;

impl<'de> Visitor<'de> for RunVisitor {
    type Value = Run;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with the lists temperatures and fraction_solid")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Run, A::Error> {
        let (mut temperatures, mut solid, mut converged) = (None, None, None);
        while let Some(key) = map.next_key::<String>()? {
            match squash(&key).as_str() {
                "temperatures" if temperatures.is_none() => temperatures = Some(map.next_value()?),
                "fractionsolid" if solid.is_none() => solid = Some(map.next_value()?),
                "temperatures" | "fractionsolid" => {
                    return Err(de::Error::custom("this list comes twice"));
                }
                "converged" => converged = map.next_value()?,
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(Run {
            temperatures: temperatures.ok_or_else(|| de::Error::missing_field("temperatures"))?,
            solid: solid.ok_or_else(|| de::Error::missing_field("fraction_solid"))?,
            converged,
        })
    }
}

/// A finite number, bare or in quotes.
#[derive(Clone, Copy)]
struct Number(f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberVisitor).map(Self)
    }
}

struct NumberVisitor;

impl Visitor<'_> for NumberVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a finite number")
    }

    fn visit_f64<E>(self, value: f64) -> Result<f64, E> {
        Ok(value + 0.0)
    }

    fn visit_i64<E>(self, value: i64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_u64<E>(self, value: u64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        let (value, _) =
            number::parse(text).ok_or_else(|| E::custom("this is not a finite number"))?;
        Ok(value)
    }
}
