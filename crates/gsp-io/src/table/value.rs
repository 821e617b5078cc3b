//! Names and words as people type them.

use gsp_formats::tidy;
use unicode_normalization::UnicodeNormalization;

/// What the spellings of one name share, whatever their case, spaces and Unicode form.
pub(crate) fn fold(name: &str) -> String {
    let name = tidy(name);
    // A column of whole numbers turns into floats on its way through a data frame.
    let whole = name.strip_suffix(".0").filter(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
    if name.is_ascii() {
        return whole.unwrap_or(&name).to_ascii_lowercase();
    }
    let upper = name.nfkc().flat_map(char::to_uppercase);
    upper.flat_map(char::to_lowercase).map(|c| if c == '’' { '\'' } else { c }).collect()
}

/// Whether `text` stands for no value.
pub(crate) fn is_missing(text: &str) -> bool {
    let words = ["", "-", "–", "—", "na", "n/a", "<na>", "<null>", "nan", "none", "null"];
    let text = text.trim();
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether `text` is one of `phrases`, whatever its case and the marks between its words.
fn is_among(phrases: &str, text: &str) -> bool {
    let text = fold(text).replace([' ', '_', '-'], "");
    phrases.split(' ').any(|phrase| phrase == text)
}

/// Whether `text` says that a link has been built, under any title.
pub(super) fn is_built(text: &str) -> bool {
    const BUILT: &str = "existing exists built asbuilt installed operational operating inoperation \
                         inservice inuse commissioned deployed existente operativo enservicio \
                         existant enservice bestand vorhanden inbetrieb";
    is_among(BUILT, text)
}

/// Whether `text` says so as a status. As a type, `active` is a kind of equipment.
pub(super) fn is_in_service(text: &str) -> bool {
    is_built(text) || is_among("active live lit complete completed constructed activo aktiv", text)
}

pub(super) fn flag(text: &str) -> Option<bool> {
    const YES: &str = "yes y true t 1 1,0 x ✓ ✔ si sí s sim oui ja j verdadero verdadeiro vrai \
                       wahr vero";
    const NO: &str = "no n false f 0 0,0 não nao non nein nee falso faux falsch";
    const UNBUILT: &str = "new planned planning candidate proposed potential possible option \
                           optional future projected design designed announced approved permitted \
                           construction underconstruction notbuilt unbuilt nuevo planificado \
                           propuesto proyectado planejado prévu projet neu geplant imbau \
                           inactive decommissioned";
    // A sign is no mark between words.
    let is_word = !text.trim().starts_with('-');
    if is_missing(text) || is_word && (is_among(NO, text) || is_among(UNBUILT, text)) {
        return Some(false);
    }
    (is_word && (is_among(YES, text) || is_in_service(text))).then_some(true)
}
