//! Text that is safe in XML, and fits its place without knowing the reader's font.

use svg::Node;
use svg::node::Text;
use svg::node::element::Element;

use super::path::round_to_tenth;

/// The size of ordinary text, in pixels.
pub(super) const SIZE: f64 = 13.0;

/// No label has room for more characters than this.
const LONGEST: usize = 600;

/// Replaces what XML forbids or a reader cannot see. Markup is escaped as the file is written.
pub(super) fn clean(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().take(LONGEST).map(replace).collect()
}

/// The width of a character in a wide sans-serif font, in font sizes.
fn character_width(c: char) -> f64 {
    match c {
        ' ' | 'i' | 'j' | 'l' | '.' | ',' | ':' | ';' | '\'' | 'I' => 0.31,
        'f' | 'r' | 't' | '(' | ')' | '/' | '-' | '²' | '³' | '¹' | '⁰'..='⁹' => 0.41,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '\u{2e80}'.. => 0.98,
        'A'..='Z' | '×' | '−' | '≤' | '≥' | '<' | '>' | '=' | '&' => 0.78,
        _ => 0.63,
    }
}

/// An upper estimate of the width of a text, in pixels.
pub(super) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(character_width).sum::<f64>()
}

/// Breaks a text into lines no wider than `room`. What is left after `most` lines becomes "…".
pub(super) fn wrap(text: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let text = clean(text);
    let (mut rest, mut lines) = (text.trim(), Vec::new());
    while !rest.is_empty() {
        if width(rest, size) <= room {
            lines.push(rest.to_owned());
            break;
        }
        let last = lines.len() + 1 >= most;
        let mut used = if last { size } else { 0.0 };
        let overflows = |&(at, c): &(usize, char)| {
            used += size * character_width(c);
            at > 0 && used > room
        };
        let end = rest
            .char_indices()
            .find(overflows)
            .map_or(rest.len(), |(at, _)| at);
        if last {
            lines.push(format!("{}…", &rest[..end]));
            break;
        }
        let (line, others) = rest.split_at(rest[..end].rfind(' ').unwrap_or(end));
        lines.push(line.to_owned());
        rest = others.trim_start();
    }
    lines
}

/// A line of text whose baseline starts at (x, y).
pub(super) fn label(text: &str, x: f64, y: f64) -> Element {
    let mut element = Element::new("text");
    element.assign("x", round_to_tenth(x));
    element.assign("y", round_to_tenth(y));
    element.append(Text::new(clean(text)));
    element
}
