//! What the name of a column or of an axis says about it.

use crate::io::table::{Heading, squash, words};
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
        let whole = squash(heading.text());
        let mut glued = NAMES.iter().filter_map(|name| whole.strip_prefix(name));
        // As in "TC" and "T-273.15". "Tf" is a melting point.
        let glued = glued.find_map(|rest| match rest {
            "27315" | "273" => Some(TemperatureUnit::Celsius),
            "f" => None,
            _ => TemperatureUnit::from_name(rest),
        });
        let split = heading
            .splits()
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

    /// A column that is known to hold temperatures, whatever its name.
    pub(super) fn chosen(heading: &Heading) -> Self {
        let unit = || {
            heading
                .splits()
                .find_map(|(_, unit)| TemperatureUnit::from_name(unit))
        };
        Self::parse(heading).unwrap_or_else(|| Self { unit: unit() })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    Liquid,
    Solid,
}

/// What a fraction is a share of. The model wants the last.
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
        let name = squash(complement.unwrap_or(&text).trim_end_matches("[1]"));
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
