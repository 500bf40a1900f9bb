//! What the name of a column or of an axis says about it.

use std::fmt;

use crate::io::table::{Heading, letters_and_digits, words};
use crate::io::unit::TemperatureUnit::{Celsius, Fahrenheit, Kelvin};
use crate::io::unit::{TemperatureUnit, Unit};

// `n`, `b` and `v` with `s` or `l` are Thermo-Calc's totals by moles, mass and volume.
const SOLID: &str = "solid solids sol solidified fs gs ns bs vs phis φs";
const LIQUID: &str = "liquid liq melt fl gl nl bl vl phil φl";
const MOLE: &str = "mole moles molar mol np npm ns nl";
const MASS: &str = "mass weight wt bp bpw bs bl";
const VOLUME: &str = "volume vol vp vpv vs vl gs gl phis phil φs φl";
const FRACTION: &str = "fraction fractions frac";
const PERCENT: &str = "percent percentage pct";
const OTHER: &str = "of in amount content total all phase phases scheil f g";

/// Whether one word of a heading is in a list, as `fs` is in `fs lever` and `fs2`.
fn mentions(heading: &Heading, list: &str) -> bool {
    let text = heading.text().to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphabetic());
    words.any(|word| list.split(' ').any(|known| known == word))
}

pub(super) fn mentions_temperature(heading: &Heading) -> bool {
    mentions(heading, "t tc temp temperature") && !heading.is_time()
}

pub(super) fn mentions_phase(heading: &Heading) -> bool {
    // NS(FCC_A1) is one phase of the solid, and X(LIQUID,CU) a composition.
    let text = heading.text().to_lowercase();
    let is_part = ["ns(", "x(", "w("]
        .iter()
        .any(|start| text.starts_with(start));
    Fraction::parse(heading).is_some()
        || (!is_part
            && (text.starts_with("fs") || mentions(heading, "solid liquid liq fs gs fl gl ns nl")))
}

/// A column of temperatures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Temperature {
    pub(super) unit: Option<TemperatureUnit>,
}

impl Temperature {
    pub(super) fn parse(heading: &Heading) -> Option<Self> {
        const NAMES: [&str; 7] = [
            "t",
            "temp",
            "temperature",
            "temperatures",
            "temperatur",
            "température",
            "temperatura",
        ];
        let stated = |unit| Some(Self { unit: Some(unit) });
        let whole = letters_and_digits(heading.text());
        let mut glued = NAMES.iter().filter_map(|name| whole.strip_prefix(name));
        // As in "TC" and "T-273.15". "Tf" is a melting point.
        let glued = glued.find_map(|rest| match rest {
            "27315" | "273" => Some(Celsius),
            "f" => None,
            _ => TemperatureUnit::from_name(rest),
        });
        let split = heading
            .names_and_units()
            .filter(|(name, _)| NAMES.contains(&name.as_str()))
            .last();
        match split.map(|(_, unit)| (unit, TemperatureUnit::from_name(unit))) {
            Some((_, Some(unit))) => stated(unit),
            _ if glued.is_some() => stated(glued?),
            // "t (s)" is a time.
            Some((unit, None)) if Unit::parse(unit).is_some() => None,
            Some((unit, None)) if unit.is_empty() || heading.has_brackets() => {
                Some(Self { unit: None })
            }
            _ => None,
        }
    }

    /// The less conversion its unit needs, the higher.
    pub(super) fn rank(self) -> usize {
        let units = [Fahrenheit, Celsius, Kelvin];
        (units.iter().position(|&unit| Some(unit) == self.unit)).map_or(0, |rank| rank + 1)
    }

    /// A column that is known to hold temperatures, whatever its name.
    pub(super) fn chosen(heading: &Heading) -> Self {
        let unit = || {
            heading
                .names_and_units()
                .find_map(|(_, unit)| TemperatureUnit::from_name(unit))
                .or_else(|| {
                    TemperatureUnit::from_name(heading.text()).filter(|_| heading.text().len() > 1)
                })
        };
        Self::parse(heading).unwrap_or_else(|| Self { unit: unit() })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    Liquid,
    Solid,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["liquid", "solid"][*self as usize])
    }
}

/// What a fraction is a share of, from the least to the most preferred: the model uses volume.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Basis {
    Mole,
    Mass,
    #[default]
    Unstated,
    Volume,
}

/// A column of the total solid or liquid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fraction {
    pub(super) phase: Option<Phase>,
    pub(super) basis: Basis,
    pub(super) percent: bool,
}

impl Fraction {
    pub(super) fn parse(heading: &Heading) -> Option<Self> {
        // Thermo-Calc numbers the sets of a phase, and may plot the complement.
        let text = heading.text().replace("#1", "").replace(' ', "");
        let complement = text.strip_prefix("1-");
        let name = letters_and_digits(complement.unwrap_or(&text).trim_end_matches("[1]"));
        let found = words(
            &name,
            &[SOLID, LIQUID, MOLE, MASS, VOLUME, FRACTION, PERCENT, OTHER],
        )?;
        let has = |list: &str| list.split(' ').any(|word| found.contains(&word));
        let phase = match (has(SOLID), has(LIQUID)) {
            (false, false) if has(FRACTION) && !has("phase phases") => None,
            (solid, liquid) if solid == liquid => return None,
            (solid, _) if solid == complement.is_none() => Some(Phase::Solid),
            _ => Some(Phase::Liquid),
        };
        let bases = [
            (MOLE, Basis::Mole),
            (MASS, Basis::Mass),
            (VOLUME, Basis::Volume),
        ];
        Some(Self {
            phase,
            basis: bases
                .iter()
                .find(|(list, _)| has(list))
                .map_or(Basis::Unstated, |basis| basis.1),
            percent: has(PERCENT) || text.contains('%'),
        })
    }

    /// A column that is known to hold a fraction, whatever its name.
    pub(super) fn chosen(heading: &Heading) -> Self {
        Self::parse(heading).unwrap_or_else(|| Self {
            percent: heading.text().contains('%'),
            ..Self::default()
        })
    }
}
