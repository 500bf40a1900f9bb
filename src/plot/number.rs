//! Round numbers, and how they are written.

/// `digits × 10^exponent`, held exactly so that a label never shows rounding noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Decimal {
    pub digits: i64,
    pub exponent: i32,
}

impl Decimal {
    /// A finite `value`, rounded to so many significant digits.
    pub fn round(value: f64, significant: usize) -> Self {
        let places = significant - 1;
        let text = format!("{value:.places$e}").replace('.', "");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        Self {
            digits: digits.parse().unwrap_or(0),
            exponent: exponent.parse().unwrap_or(0) - places as i32,
        }
    }

    /// The least of 1, 2 or 5 times a power of ten that is not below a positive `value`.
    pub fn above(value: f64) -> Self {
        Self::pick(value, |lead| {
            [1, 2, 5]
                .into_iter()
                .find(|&n| lead <= n as f64)
                .unwrap_or(10)
        })
    }

    /// The greatest such number that is not above a positive `value`.
    pub fn below(value: f64) -> Self {
        Self::pick(value, |lead| {
            [5, 2].into_iter().find(|&n| lead >= n as f64).unwrap_or(1)
        })
    }

    fn pick(value: f64, choose: impl Fn(f64) -> i64) -> Self {
        let near = Self::round(value, 7);
        let (digits, exponent) = (choose(near.digits as f64 / 1e6), near.exponent + 6);
        Self { digits, exponent }.trimmed()
    }

    pub fn times(self, factor: i64) -> Self {
        Self {
            digits: self.digits * factor,
            ..self
        }
    }

    /// The nearest float. Parsing is exact where a power of ten would overflow or go subnormal.
    pub fn value(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent)
            .parse()
            .unwrap_or(0.0)
    }

    /// The power of ten of the leading digit.
    pub fn magnitude(self) -> i32 {
        self.digits
            .unsigned_abs()
            .checked_ilog10()
            .map_or(0, |log| self.exponent + log as i32)
    }

    fn trimmed(mut self) -> Self {
        while self.digits != 0 && self.digits % 10 == 0 {
            self = Self {
                digits: self.digits / 10,
                exponent: self.exponent + 1,
            };
        }
        self
    }

    /// In units of `10^unit`, with all the places that it holds.
    pub fn fixed(self, unit: i32) -> String {
        if self.digits == 0 {
            return "0".into();
        }
        let exponent = self.exponent - unit;
        let places = (-exponent).max(0) as usize;
        format!("{:.places$}", Self { exponent, ..self }.value()).replace('-', "−")
    }

    /// As `2.5×10⁻⁹`.
    pub fn scientific(self) -> String {
        let magnitude = self.magnitude();
        let raised = |c: char| {
            "⁰¹²³⁴⁵⁶⁷⁸⁹"
                .chars()
                .nth(c.to_digit(10).unwrap_or(10) as usize)
        };
        let power: String = magnitude
            .to_string()
            .chars()
            .map(|c| raised(c).unwrap_or('⁻'))
            .collect();
        match self.trimmed().fixed(magnitude).as_str() {
            "0" => "0".into(),
            "1" => format!("10{power}"),
            "−1" => format!("−10{power}"),
            lead => format!("{lead}×10{power}"),
        }
    }

    /// Whether it reads well without a power of ten.
    pub fn is_moderate(self) -> bool {
        (-3..6).contains(&self.magnitude())
    }
}

/// A value to three digits, with its unit.
pub(super) fn plain(value: f64, unit: &str) -> String {
    let number = Decimal::round(value, 3).trimmed();
    let text = if number.is_moderate() {
        number.fixed(0)
    } else {
        number.scientific()
    };
    format!("{text} {unit}")
}

/// The same with an SI prefix, for a unit whose first symbol has no power.
pub(super) fn prefixed(value: f64, unit: &str) -> String {
    const PREFIXES: [&str; 8] = ["p", "n", "µ", "m", "", "k", "M", "G"];
    let number = Decimal::round(value, 3).trimmed();
    let thousands = number.magnitude().div_euclid(3);
    match usize::try_from(thousands + 4)
        .ok()
        .and_then(|index| PREFIXES.get(index))
    {
        Some(prefix) => format!("{} {prefix}{unit}", number.fixed(3 * thousands)),
        None => plain(value, unit),
    }
}

/// A count with commas between its thousands.
pub(super) fn grouped(count: usize) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}
