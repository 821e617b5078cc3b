//! A table's headings and cells, and its form on the page.

use std::fmt::Display;

use gsp_markup::text::{escape_line, grouped};

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The stem of its files.
    pub(crate) name: String,
    pub(crate) caption: String,
    /// A caveat that must travel with the table when it leaves the page; may be empty.
    note: String,
    pub(super) columns: Vec<Column>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

/// A heading over one column, or over one for each of its parts.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(super) title: String,
    pub(super) parts: &'static [&'static str],
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(super) text: String,
    /// A number in full, for programs; empty if it is missing. `None` marks plain text.
    pub(super) exact: Option<String>,
    pub(super) is_bold: bool,
}

impl Column {
    pub(crate) fn split(title: impl Into<String>, parts: &'static [&'static str]) -> Self {
        Self { title: title.into(), parts }
    }

    fn span(&self) -> usize {
        self.parts.len().max(1)
    }
}

impl From<&str> for Column {
    fn from(title: &str) -> Self {
        Self::split(title, &[])
    }
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), exact: None, is_bold: false }
    }

    /// A number that people see through `show`, or a dash.
    pub(crate) fn number<T: Display + Copy>(value: Option<T>, show: impl Fn(T) -> String) -> Self {
        let exact = Some(value.map(|value| value.to_string()).unwrap_or_default());
        Self { text: value.map_or_else(|| "–".to_owned(), show), exact, is_bold: false }
    }

    pub(crate) fn count(count: usize) -> Self {
        Self::number(Some(count), grouped)
    }

    pub(crate) fn fixed(value: impl Into<Option<f64>>, places: usize) -> Self {
        Self::number(value.into(), |value| format!("{value:.places$}"))
    }

    /// With three significant digits, or all whole ones.
    pub(crate) fn rough(value: impl Into<Option<f64>>) -> Self {
        Self::number(value.into(), |value: f64| {
            let places = if value > 0.0 { 2.0 - value.log10().floor() } else { 0.0 };
            grouped(format_args!("{value:.*}", places.clamp(0.0, 6.0) as usize))
        })
    }

    pub(crate) fn bold(self, is_bold: bool) -> Self {
        Self { is_bold, ..self }
    }
}

impl Table {
    pub(crate) fn new<C: Into<Column>>(
        name: impl Into<String>,
        caption: impl Into<String>,
        columns: impl IntoIterator<Item = C>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let columns: Vec<Column> = columns.into_iter().map(Into::into).collect();
        let rows: Vec<Vec<Cell>> = rows.into_iter().collect();
        debug_assert!(
            rows.iter().all(|row| row.len() == columns.iter().map(Column::span).sum::<usize>())
        );
        Self { name: name.into(), caption: caption.into(), note: String::new(), columns, rows }
    }

    pub(crate) fn with_note(self, note: String) -> Self {
        Self { note, ..self }
    }

    /// The caption of the table when it stands alone.
    pub(super) fn full_caption(&self) -> String {
        format!("{} {}", self.caption, self.note).trim_end().to_owned()
    }

    pub(crate) fn to_html(&self) -> String {
        let is_numeric = self.numeric_columns();
        let class = |at: usize| if is_numeric[at] { "" } else { r#" class="text""# };
        let (mut titles, mut parts) = (String::new(), String::new());
        for (start, column) in self.placed_columns() {
            let layout = match column.parts.len() {
                0 => format!(r#"{} rowspan="2""#, class(start)),
                span => format!(r#" class="group" colspan="{span}""#),
            };
            titles += &format!("<th{layout}>{}</th>", escape_line(&column.title));
            parts.extend(column.parts.iter().map(|part| format!("<th>{part}</th>")));
        }
        let cell = |(at, cell): (usize, &Cell)| match escape_line(&cell.text) {
            text if cell.is_bold => format!("<td{}><b>{text}</b></td>", class(at)),
            text => format!("<td{}>{text}</td>", class(at)),
        };
        let row = |row: &Vec<Cell>| {
            format!("<tr>{}</tr>\n", row.iter().enumerate().map(cell).collect::<String>())
        };
        let body: String = self.rows.iter().map(row).collect();
        format!(
            "<table><thead><tr>{titles}</tr><tr>{parts}</tr></thead>\n<tbody>\n{body}</tbody></table>"
        )
    }

    /// Each heading with the index of its first cell.
    pub(super) fn placed_columns(&self) -> impl Iterator<Item = (usize, &Column)> {
        self.columns.iter().scan(0, |next, column| {
            *next += column.span();
            Some((*next - column.span(), column))
        })
    }

    /// For each cell of a row, whether its column holds numbers.
    pub(super) fn numeric_columns(&self) -> Vec<bool> {
        let count = self.columns.iter().map(Column::span).sum();
        (0..count).map(|at| self.rows.iter().any(|row| row[at].exact.is_some())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Table {
        let columns = ["Name".into(), Column::split("ga[a_b=1]", &["Best", "Avg."])];
        let row = vec![
            Cell::text("=1+1 | <b>,\"5%\""),
            Cell::fixed(-0.98765, 3).bold(true),
            Cell::fixed(None, 3),
        ];
        Table::new("t", "R&D", columns, [row])
    }

    #[test]
    fn csv_has_full_numbers_and_no_formula() {
        let expected = "Name,ga[a_b=1] Best,ga[a_b=1] Avg.\n\"'=1+1 | <b>,\"\"5%\"\"\",-0.98765,\n";
        assert_eq!(sample().to_csv(), expected);
    }

    #[test]
    fn markdown_keeps_text_as_text() {
        let expected = r#"R\&D

| Name | ga\[a\_b=1\] Best | ga\[a\_b=1\] Avg. |
|:--|--:|--:|
| =1+1 \| \<b\>,"5%" | **-0.988** | – |
"#;
        assert_eq!(sample().to_markdown(), expected);
    }

    #[test]
    fn latex_keeps_text_as_text() {
        let latex = sample().to_latex();
        assert!(latex.contains(r"Name & \multicolumn{2}{c}{ga{[}a\_b=1{]}} \\"), "{latex}");
        assert!(latex.contains(r"\cmidrule(lr){2-3}") && latex.contains(r"\caption{R\&D}"));
        let row = r"=1+1 \textbar{} \textless{}b\textgreater{},''5\%'' & \textbf{$-$0.988} & -- \\";
        assert!(latex.contains(row), "{latex}");
    }

    #[test]
    fn html_keeps_text_as_text() {
        assert!(sample().to_html().contains("=1+1 | &lt;b&gt;,&quot;5%&quot;</td><td><b>-0.988"));
    }
}
