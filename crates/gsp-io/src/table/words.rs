//! Names and words as people type them, and as spreadsheets damage them.

use std::hash::BuildHasher;

use gsp_formats::{CellKind, Row, UNCALCULATED, tidy};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Result, quoted};

/// What the spellings of one name share, whatever their case, spaces and Unicode form.
pub(crate) fn fold(name: &str) -> String {
    let mut folded = String::new();
    fold_into(&mut folded, name);
    folded
}

/// Replaces `folded` by the [`fold`] of `name`.
pub(crate) fn fold_into(folded: &mut String, name: &str) {
    let name = tidy(name);
    folded.clear();
    if name.is_ascii() {
        // A column of whole numbers turns into floats on its way through a data frame.
        let whole = name.strip_suffix(".0").filter(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
        folded.push_str(whole.unwrap_or(&name));
        folded.make_ascii_lowercase();
    } else {
        let lower = name.nfkc().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        folded.extend(lower.map(|c| if c == '’' { '\'' } else { c }));
    }
}

/// A hash of a `folded` name. Names that are numbered in a row get neighbouring buckets, which
/// spares a large file most misses of the cache.
#[inline]
pub(crate) fn hash(hasher: &impl BuildHasher, folded: &str) -> u32 {
    let (last, stem) = folded.as_bytes().split_last().unwrap_or((&0, &[]));
    (hasher.hash_one(stem) as u32).wrapping_add(u32::from(*last).wrapping_mul(1 << 25 | 1))
}

/// A hash table takes bits from both ends of a hash.
pub(crate) fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Whether `text` stands for no value.
pub(crate) fn is_missing(text: &str) -> bool {
    let words = ["", "-", "–", "—", "na", "n/a", "<na>", "<null>", "nan", "none", "null"];
    let text = text.trim();
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether `text` is one of `phrases`, whatever its case and the marks between its words.
fn is_among(phrases: &str, text: &str) -> bool {
    // A sign is no mark between words.
    let letters = text.char_indices().filter(|&(at, c)| c != ' ' && (at == 0 || !"_-".contains(c)));
    let letters = letters.flat_map(|(_, c)| c.to_lowercase());
    phrases.split(' ').any(|phrase| phrase == text || phrase.chars().eq(letters.clone()))
}

/// Yes or no.
pub(crate) fn flag(text: &str) -> Option<bool> {
    const NO: &str = "no false 0 n f 0.0 0,0 não nao non nein nee falso faux falsch";
    const YES: &str = "yes true 1 y t x 1.0 1,0 ✓ ✔ si sí s sim oui ja j verdadero verdadeiro \
                       vrai wahr vero";
    match text {
        "yes" | "true" | "1" => Some(true),
        _ if is_among(NO, text) || is_missing(text) => Some(false),
        _ => is_among(YES, text).then_some(true),
    }
}

/// What a cell says of a link's place in a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Candidate,
    Built,
    /// Built, if it is said of the network. It is also said of roads and of equipment.
    Active,
    Must,
    Never,
}

/// Whether a link exists, as yes or no or as its status.
pub(crate) fn standing(text: &str) -> Option<Standing> {
    const STATUSES: [(Standing, &str); 4] = [
        (
            Standing::Built,
            "existing exists built asbuilt installed operational operating inoperation inservice \
             inuse commissioned deployed existente operativo enservicio existant enservice \
             bestand vorhanden inbetrieb",
        ),
        (Standing::Active, "active live lit complete completed constructed activo aktiv"),
        (
            Standing::Candidate,
            "new planned planning candidate proposed potential possible option optional future \
             projected design designed announced approved permitted construction \
             underconstruction notbuilt unbuilt tobuild tobebuilt nuevo planificado propuesto \
             proyectado planejado prévu projet neu geplant imbau inactive decommissioned",
        ),
        (
            Standing::Never,
            "rejected cancelled canceled denied refused withdrawn infeasible notfeasible \
             forbidden excluded rechazado cancelado annulé rejeté abgelehnt",
        ),
    ];
    let as_flag = flag(text).map(|yes| if yes { Standing::Built } else { Standing::Candidate });
    as_flag.or_else(|| STATUSES.iter().find(|row| is_among(row.1, text)).map(|row| row.0))
}

/// A value of the column `use`.
pub(crate) fn usage(text: &str) -> Option<Standing> {
    let uses = [
        (Standing::Must, "must required mandatory always"),
        (Standing::Never, "never forbidden excluded"),
        (Standing::Candidate, "may optional candidate"),
        (Standing::Built, "existing"),
    ];
    let said = uses.iter().find(|row| is_among(row.1, text)).map(|row| row.0);
    said.or(is_missing(text).then_some(Standing::Candidate))
}

/// Whether `text` is an error value, as Excel or LibreOffice write one in any language.
#[inline]
pub(crate) fn is_error_value(text: &str) -> bool {
    let Some(word) = text.strip_prefix('#') else {
        return text.strip_prefix("Err:5").is_some_and(|code| code.parse::<u8>().is_ok());
    };
    ["N/A", "N/D", "NV", "N/B", "Н/Д", "GETTING_DATA"].contains(&word)
        || word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase)
        || word.len() > 3 && word.bytes().all(|byte| byte == b'#')
}

/// Whether `text` is like `1.23457E+11`, which is all that Excel saves of a long id.
#[inline]
pub(crate) fn is_rounded_id(text: &str) -> bool {
    let Some((digits, exponent)) = text.split_at_checked(text.len().saturating_sub(4)) else {
        return false;
    };
    exponent.strip_prefix("E+").is_some_and(|power| power.parse::<u8>().is_ok_and(|it| it >= 11))
        && digits.len() <= 7
        && digits.replace(',', ".").parse::<f64>().is_ok()
}

/// The text in `column`, unless a spreadsheet has lost it: that is no name, no no and no blank.
#[inline]
pub(super) fn intact(row: Row<'_>, column: usize) -> Result<Option<&str>> {
    let Some(cell) = row.cell(column) else { return Ok(None) };
    let fault = match cell.text {
        text if !is_error_value(text) || cell.kind == CellKind::Verbatim => return Ok(Some(text)),
        UNCALCULATED => "the cell holds a formula with no stored value; \
                         open the workbook in Excel or LibreOffice, recalculate and save it"
            .to_owned(),
        text => format!("the cell holds the error {}; correct its formula", quoted(text)),
    };
    Err(row.fault_in(column, fault))
}
