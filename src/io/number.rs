//! Numbers as people and programs write them, and exact changes of scale.

/// The character before the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// What the spelling of a number says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// No mark: `12`.
    Whole,
    /// This is the decimal mark: `1,5` or `1.234,5`.
    Decimal(DecimalMark),
    /// This mark comes before decimals or between thousands: `1,234`. The value assumes decimals.
    Ambiguous(DecimalMark),
}

/// Reads a finite number, with either decimal mark and with or without groups of thousands.
pub(crate) fn parse(text: &str) -> Option<(f64, Spelling)> {
    let text = text.trim();
    let (value, spelling) = match text.parse::<f64>() {
        Ok(value) if text.contains('.') => (value, spelling_of(text, DecimalMark::Point)),
        Ok(value) => (value, Spelling::Whole),
        Err(_) => parse_local(text)?,
    };
    // Adding zero turns -0 into 0.
    value.is_finite().then_some((value + 0.0, spelling))
}

fn parse_local(text: &str) -> Option<(f64, Spelling)> {
    let text: String = text.chars().map(plain_character).collect::<Option<_>>()?;
    let count = |mark: DecimalMark| text.matches(mark.symbol()).count();
    let last = match text.rfind(['.', ',']) {
        Some(at) if text[at..].starts_with(',') => DecimalMark::Comma,
        Some(_) => DecimalMark::Point,
        None => return Some((without_groups(&text, '\'')?.parse().ok()?, Spelling::Whole)),
    };
    if count(last) > 1 {
        let value = without_groups(&text, last.symbol())?.parse().ok()?;
        return Some((value, Spelling::Decimal(last.other())));
    }
    let (whole, decimals) = text.split_once(last.symbol())?;
    // "1," and ",5" are pieces of a list.
    let digit = |c: char| c.is_ascii_digit();
    if last == DecimalMark::Comma && !(decimals.starts_with(digit) && whole.ends_with(digit)) {
        return None;
    }
    let group = match count(last.other()) {
        0 => '\'',
        _ => last.other().symbol(),
    };
    let value = format!("{}.{decimals}", without_groups(whole, group)?);
    Some((value.parse().ok()?, spelling_of(&text, last)))
}

/// The ASCII form of a character of a number. Marks that can only group become `'`.
fn plain_character(c: char) -> Option<char> {
    match c {
        '0'..='9' | '.' | ',' | '+' | '-' => Some(c),
        'e' | 'E' | 'd' | 'D' => Some('e'),
        '−' | '–' => Some('-'),
        '\'' | '’' | '\u{A0}' | '\u{2009}' | '\u{202F}' => Some('\''),
        '＋'..='９' => char::from_u32(c as u32 - 0xFEE0),
        _ => None,
    }
}

fn without_groups(whole: &str, group: char) -> Option<String> {
    (!whole.contains(group) || is_grouped(whole, group)).then(|| whole.replace(group, ""))
}

/// Whether `group` splits the digits into thousands.
fn is_grouped(text: &str, group: char) -> bool {
    let digits = |part: &str| part.bytes().all(|b| b.is_ascii_digit());
    let mut parts = text.trim_start_matches(['+', '-']).split(group);
    let leads = |part: &str| (1..=3).contains(&part.len()) && !part.starts_with('0');
    parts.next().is_some_and(|part| leads(part) && digits(part))
        && parts.all(|part| part.len() == 3 && digits(part))
}

fn spelling_of(text: &str, mark: DecimalMark) -> Spelling {
    if is_grouped(text, mark.symbol()) {
        Spelling::Ambiguous(mark)
    } else {
        Spelling::Decimal(mark)
    }
}

/// The shortest decimal form of a finite value, as digits and a power of ten.
fn decimal_form(value: f64) -> Option<(String, i32)> {
    let mut digits = format!("{value:e}");
    let at = digits.find('e')?;
    let power = digits[at + 1..].parse().ok()?;
    digits.truncate(at);
    Some((digits, power))
}

/// `value` × 10^`power`, by moving the decimal point. A product would round twice:
/// 100 × 1e-6 is not 100e-6.
pub(crate) fn shift(value: f64, power: i32) -> f64 {
    if power == 0 {
        return value;
    }
    decimal_form(value)
        .and_then(|(digits, own)| format!("{digits}e{}", own + power).parse().ok())
        .unwrap_or(value)
}

/// A factor whose power of ten is applied exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub(crate) factor: f64,
    pub(crate) power: i32,
}

impl Scale {
    pub(crate) fn new(scale: f64) -> Self {
        let (factor, power) = decimal_form(scale)
            .and_then(|(digits, power)| Some((digits.parse().ok()?, power)))
            .unwrap_or((scale, 0));
        Self { factor, power }
    }

    pub(crate) fn apply(self, value: f64) -> f64 {
        shift(value, self.power) * self.factor
    }
}

/// `a + b` rounded to `decimals` places, so that 660.3 + 273.15 is the number written 933.45.
pub(crate) fn decimal_sum(a: f64, b: f64, decimals: i32) -> f64 {
    let scale = shift(1.0, decimals);
    let scaled = (a + b) * scale;
    if scaled.abs() < 2f64.powi(53) {
        scaled.round() / scale
    } else {
        a + b
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::Spelling::{Ambiguous, Decimal, Whole};
    use super::*;

    #[test]
    fn reads_local_spellings() {
        for (text, value, spelling) in [
            ("12", 12.0, Whole),
            ("-1,5e-3", -1.5e-3, Decimal(Comma)),
            ("0,125", 0.125, Decimal(Comma)),
            ("1,234", 1.234, Ambiguous(Comma)),
            ("1.234", 1.234, Ambiguous(Point)),
            ("1.234,5", 1234.5, Decimal(Comma)),
            ("1,234,567", 1234567.0, Decimal(Point)),
            ("1\u{A0}234,567", 1234.567, Decimal(Comma)),
            ("−1.5D+02", -150.0, Decimal(Point)),
            ("１２．５", 12.5, Decimal(Point)),
        ] {
            assert_eq!(parse(text), Some((value, spelling)), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_finite_number() {
        for text in [
            "", "NaN", "inf", "1e999", "1,", "1.2.3", "1,2.5", "1 2", "e", "-",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
