//! The JSON that pycalphad-scheil makes of a `SolidificationResult`.

use serde_json::value::RawValue;

use super::names::{Basis, Fraction, Phase, Temperature};
use super::series::{Entry, Series};
use super::{FILE, MAX_POINTS};
use crate::figures::rounded;
use crate::io::error::Result;
use crate::io::number;
use crate::io::reading::Log;
use crate::io::text::Text;
use crate::io::unit::TemperatureUnit;

pub(super) fn recognises(text: &Text) -> bool {
    text.opens_with(&["{\"", "[{", "[["]) || text.as_str().trim_start().starts_with('{')
}

pub(super) fn read(text: &Text, log: &mut Log) -> Result<Series> {
    // Count the commas of each list first, to refuse a file that is too long before parsing it.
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
    let json = without_nan_and_infinity(text.as_str());
    let run: ScheilResult = serde_json::from_str(&json).map_err(|error| {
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
    let (temperatures, solid) = (run.temperatures, run.fraction_solid);
    if temperatures.len() != solid.len() {
        let (temperatures, solid) = (temperatures.len(), solid.len());
        let reason =
            format!("temperatures has {temperatures} values, but fraction_solid has {solid}");
        return Err(text.place().malformed(reason));
    }
    log.note("a result of pycalphad-scheil");
    let offset = |raw: &RawValue| raw.get().as_ptr().addr() - json.as_ptr().addr();
    let number = |raw: &RawValue| match number::parse(raw.get().trim_matches('"')) {
        Some((value, _)) => Ok(value),
        None => Err(text
            .place_of(offset(raw))
            .malformed("this is not a finite number")),
    };
    let (mut entries, mut line, mut counted) = (Vec::new(), 1, 0);
    for (temperature, fraction) in temperatures.into_iter().zip(solid) {
        line += json[counted..offset(fraction)].matches('\n').count();
        counted = offset(fraction);
        entries.push(Entry {
            temperature: number(temperature)?,
            fraction: number(fraction)?,
            line,
        });
    }
    report_end(&entries, run.converged, log);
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

/// A run converges once little liquid is left. It stops short of that where no liquid is stable, as
/// below a eutectic, and where no equilibrium is found. Either way its last step freezes the rest.
fn report_end(entries: &[Entry], converged: Option<bool>, log: &mut Log) {
    let [.., before, last] = entries else { return };
    let jumps = last.fraction == 1.0 && before.fraction < 1.0;
    let (solid, rest) = match jumps {
        true => (before.fraction, ", which its last step freezes at once"),
        false => (last.fraction, ""),
    };
    let (left, at) = (rounded(100.0 * (1.0 - solid), 3), last.temperature);
    let end = format!("the run ends at {at:.2} K with {left} % of liquid left{rest}");
    match converged {
        Some(false) => log.warn(format!(
            "{end}; \"converged\" is false, as it is both at a eutectic and where the solver \
             fails, so check which this is before you trust the end of the curve"
        )),
        _ if jumps => log.note(end),
        _ => {}
    }
}

/// Turns Python's bare `NaN` and `Infinity` into lists of the same length, so that positions hold.
/// The keys may have any letter case.
fn without_nan_and_infinity(text: &str) -> String {
    let blank =
        |json: String, word: &str| json.replace(word, &format!("[{:1$}]", "", word.len() - 2));
    let words = ["NaN", "-Infinity", "Infinity"].into_iter();
    words.fold(text.to_owned(), blank).to_ascii_lowercase()
}

/// The fields that matter. The others are skipped without recursion, however deep they nest.
#[derive(serde::Deserialize)]
#[serde(expecting = "an object with the lists temperatures and fraction_solid")]
struct ScheilResult<'a> {
    #[serde(borrow)]
    temperatures: Vec<&'a RawValue>,
    #[serde(alias = "fractionsolid", alias = "fraction solid")]
    #[serde(alias = "fraction-solid", alias = "fraction.solid")]
    fraction_solid: Vec<&'a RawValue>,
    converged: Option<bool>,
}
