//! Pieces of a web page. Each escapes the text that it is given.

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

pub(crate) fn list(items: &[String]) -> String {
    format!(
        "<ul>\n{}</ul>\n",
        items.iter().map(|item| tag("li", item)).collect::<String>()
    )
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
