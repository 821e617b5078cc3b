//! Cells in which a spreadsheet has lost the value. None may pass for a name, a no or a blank.

use gsp_formats::UNCALCULATED;

use super::{Kind, Role, Row, Table};
use crate::error::{Result, quoted};

/// Whether `text` is an error value, as Excel or LibreOffice write one in any language.
pub(crate) fn is_error_value(text: &str) -> bool {
    let Some(word) = text.strip_prefix('#') else {
        return text.strip_prefix("Err:5").is_some_and(|code| code.parse::<u8>().is_ok());
    };
    ["N/A", "N/D", "NV", "N/B", "Н/Д", "GETTING_DATA"].contains(&word)
        || word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase)
        || word.len() > 3 && word.bytes().all(|byte| byte == b'#')
}

/// Whether `text` is like `1.23457E+11`, which is all that Excel saves of a long id.
pub(crate) fn is_rounded_id(text: &str) -> bool {
    text.split_once("E+").is_some_and(|(digits, exponent)| {
        exponent.parse::<u8>().is_ok_and(|exponent| exponent >= 11)
            && digits.len() <= 7
            && digits.replace(',', ".").parse::<f64>().is_ok()
    })
}

impl Row<'_> {
    /// Fails if the value in `column` is lost.
    pub(super) fn check_cell(self, column: usize, text: &str) -> Result<()> {
        let fault = match text {
            _ if !is_error_value(text) || self.is_verbatim(column) => return Ok(()),
            UNCALCULATED => "the cell holds a formula with no stored value; \
                             open the workbook in Excel or LibreOffice, recalculate and save it"
                .to_owned(),
            _ => format!("the cell holds the error {}; correct its formula", quoted(text)),
        };
        Err(self.fault_in(column, fault))
    }
}

impl Table {
    /// Checks the columns that are read as text. Numbers and flags are checked as they are read,
    /// and columns that are not used may hold anything.
    pub(super) fn check_names(&self, kind: Kind) -> Result<()> {
        let mut columns = match kind {
            Kind::Sites => {
                let id = self.column(Role::Id);
                vec![id, self.column(Role::Name).or(id).or(self.first_column())]
            }
            Kind::Links | Kind::Needs => vec![self.column(Role::From), self.column(Role::To)],
        };
        columns.push(self.column(Role::Risks).filter(|_| kind == Kind::Links));
        for row in self.rows() {
            for (column, text, _) in row.cells().filter(|cell| columns.contains(&Some(cell.0))) {
                row.check_cell(column, text)?;
                if is_rounded_id(text) && !row.is_verbatim(column) {
                    let fault = format!(
                        "{} is what a spreadsheet left of a long id, and several ids may share \
                         it; export the table again with this column as text",
                        quoted(text)
                    );
                    return Err(row.fault_in(column, fault));
                }
            }
        }
        Ok(())
    }
}
