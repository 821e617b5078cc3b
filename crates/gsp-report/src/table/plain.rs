//! Tables as Markdown and CSV, which have a single row of headings.

use gsp_io::csv_field;

use super::cells::{Cell, Table};

impl Table {
    pub(crate) fn to_markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let cell = |cell: &Cell| match markdown(&cell.text) {
            text if cell.is_bold => format!("**{text}**"),
            text => text,
        };
        let headings = line(self.flat_headings().map(|title| markdown(&title)).collect());
        let rule: String = (self.numeric_columns().into_iter())
            .map(|is_numeric| if is_numeric { "--:|" } else { ":--|" })
            .collect();
        let body: String =
            self.rows.iter().map(|row| line(row.iter().map(cell).collect())).collect();
        format!("{}\n\n{headings}|{rule}\n{body}", markdown(&self.full_caption()))
    }

    pub(crate) fn to_csv(&self) -> String {
        let cell = |cell: &Cell| cell.exact.clone().unwrap_or_else(|| csv_field(&cell.text));
        let headings: Vec<String> = self.flat_headings().map(|title| csv_field(&title)).collect();
        let rows = self.rows.iter().map(|row| row.iter().map(cell).collect());
        [headings].into_iter().chain(rows).map(|cells| cells.join(",") + "\n").collect()
    }

    fn flat_headings(&self) -> impl Iterator<Item = String> {
        self.columns.iter().flat_map(|column| {
            let alone = column.parts.is_empty().then(|| column.title.clone());
            column.parts.iter().map(|part| format!("{} {part}", column.title)).chain(alone)
        })
    }
}

fn markdown(text: &str) -> String {
    let letter = |letter: char| {
        let backslash = r"\`*_[]<>|&~$#".contains(letter).then_some('\\');
        backslash.into_iter().chain([if letter.is_control() { ' ' } else { letter }])
    };
    text.chars().flat_map(letter).collect()
}
