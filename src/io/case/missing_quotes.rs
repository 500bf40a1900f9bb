//! Turns values as people type them into TOML: `100 um`, `0,94`, `True`, `“ideal”`, `"C:\data"`.

use toml::de::DeTable;

use crate::io::reading::ShortList;

const QUOTES: [char; 8] = ['"', '\'', '“', '”', '„', '‘', '’', '´'];

/// Quotes the value on each line that is otherwise no TOML, and lists those lines. The key's own
/// reader then judges the text. Line numbers stay as they are.
pub(super) fn add_missing_quotes(source: &str, changed_lines: &mut ShortList) -> String {
    let lines = (1..).zip(source.lines()).map(|(number, line)| {
        // Trimming also removes the no-break spaces that word processors indent with.
        let line = line.trim();
        match with_quotes(line) {
            Some(line) => {
                changed_lines.push(number);
                line + "\n"
            }
            None => format!("{line}\n"),
        }
    });
    lines.collect()
}

fn with_quotes(line: &str) -> Option<String> {
    let (key, value) = line.split_once('=').filter(|_| !line.starts_with('#'))?;
    let value = value.trim();
    if value.starts_with(['[', '{']) || DeTable::parse(line).is_ok() {
        return None;
    }
    let is_comment = |rest: &str| rest.trim().is_empty() || rest.trim().starts_with('#');
    let text = match value.strip_prefix(QUOTES) {
        Some(inside) => {
            inside
                .split_once(QUOTES)
                .filter(|(_, rest)| is_comment(rest))?
                .0
        }
        None => value.split('#').next()?.trim(),
    };
    let line = format!("{} = {}", key.trim(), toml::Value::from(text));
    DeTable::parse(&line).is_ok().then_some(line)
}
