//! Pieces of a web page. Each escapes the text that it is given.

use super::{Case, Reading};

/// The most of a case that is shown, in bytes, and the most items of a list and files.
const CASE_BYTES: usize = 50_000;
const ITEMS: usize = 50;
const STYLE: &str = include_str!("report.css");
/// The page may load nothing.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(crate) fn escape(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() && c != '\n', " ");
    quick_xml::escape::escape(printable).into_owned()
}

/// An element that holds text.
pub(crate) fn tag(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>\n", escape(text))
}

pub(crate) fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

fn list(items: &[String]) -> String {
    let shown: String = items
        .iter()
        .take(ITEMS)
        .map(|item| tag("li", item))
        .collect();
    format!("<ul>\n{shown}</ul>\n{}", more(items.len()))
}

fn more(count: usize) -> String {
    match count.saturating_sub(ITEMS) {
        0 => String::new(),
        more => note(&format!("And {more} more.")),
    }
}

/// A box, unless there is no warning.
pub(crate) fn warnings(warnings: &[String]) -> String {
    if warnings.is_empty() {
        return String::new();
    }
    let heading = tag("strong", "Check these");
    format!(
        "<div class=\"warnings\">{heading}{}</div>\n",
        list(warnings)
    )
}

/// How each file was read, and the case under a caption.
pub(crate) fn inputs(readings: &[Reading<()>], case: &Case, caption: &str) -> String {
    let mut html = String::new();
    for reading in readings.iter().take(ITEMS) {
        html += &tag("h3", &format!("How {} was read", reading.file().display()));
        html += &list(&[reading.notes(), reading.warnings()].concat());
    }
    html += &more(readings.len());
    if readings.is_empty() {
        html += &tag("p", "No data file was read.");
    }
    let mut case = case.to_toml();
    if case.len() > CASE_BYTES {
        case.truncate(case.floor_char_boundary(CASE_BYTES));
        case += " …";
    }
    let (caption, case) = (tag("summary", caption), tag("pre", &case));
    html + &format!("<details>\n{caption}{case}</details>\n")
}

/// Names and their values, under a caption.
pub(crate) fn table(caption: &str, rows: &[(&str, String)]) -> String {
    let rows = rows
        .iter()
        .map(|(name, value)| format!("<tr>{}{}</tr>\n", tag("th", name), tag("td", value)));
    format!(
        "<table>\n{}{}</table>\n",
        tag("caption", caption),
        rows.collect::<String>()
    )
}

/// Sets pieces of markup side by side, as far as there is room.
pub(crate) fn columns(pieces: impl IntoIterator<Item = String>) -> String {
    let pieces: String = pieces
        .into_iter()
        .map(|piece| format!("<div>{piece}</div>\n"))
        .collect();
    format!("<div class=\"columns\">\n{pieces}</div>\n")
}

/// A whole page around the markup `body`.
pub(crate) fn document(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n{}<style>\n{STYLE}</style>\n</head>\n\
         <body>\n<main>\n{body}</main>\n</body>\n</html>\n",
        tag("title", title)
    )
}
