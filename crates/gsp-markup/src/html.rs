//! The parts that all pages share.

use crate::text::escape_line;

/// Whether a page may run the scripts that it holds. No page may load anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scripts {
    /// It may.
    Inline,
    /// It has none.
    Forbidden,
}

/// A whole document. `title` is text, `style` is CSS and `body` is HTML.
pub fn page(title: &str, style: &str, body: &str, scripts: Scripts) -> String {
    let title = escape_line(title);
    let scripts = if scripts == Scripts::Inline { "script-src 'unsafe-inline'; " } else { "" };
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; {scripts}style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
{body}</body>
</html>
"#
    )
}

/// A paragraph for each of `texts`.
pub fn paragraphs(texts: impl IntoIterator<Item: AsRef<str>>) -> String {
    texts.into_iter().map(|text| format!("<p>{}</p>\n", escape_line(text.as_ref()))).collect()
}

/// `text` with its spaces and line ends kept.
pub fn preformatted(text: &str) -> String {
    let lines: String = text.lines().map(|line| format!("{}\n", escape_line(line))).collect();
    format!("<pre>{lines}</pre>")
}

/// The content of a `<dl>`, from captions and their values.
pub fn figures(figures: &[(&str, String)]) -> String {
    let figure = |(caption, value): &(&str, String)| {
        format!("<div><dt>{}</dt><dd>{}</dd></div>", escape_line(caption), escape_line(value))
    };
    figures.iter().map(figure).collect()
}
