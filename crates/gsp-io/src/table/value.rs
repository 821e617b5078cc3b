//! Names and words as people type them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// `text` as it looks: no invisible marks, single spaces within, none around, and no formula guard.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let text = text.strip_prefix('\'').filter(|rest| needs_formula_guard(rest)).unwrap_or(text);
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) && !text.contains("  ") {
        return Cow::Borrowed(text);
    }
    let invisible = ['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'];
    Cow::Owned(text.replace(invisible, "").split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Whether a spreadsheet would run `text`, unless an apostrophe comes first.
pub(crate) fn needs_formula_guard(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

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
    let words = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "none", "null"];
    words.iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

pub(super) fn flag(text: &str) -> Option<bool> {
    const YES: &str = "yes y true t 1 x ✓ ✔ existing exists built installed \
                       si sí s sim oui ja j verdadero verdadeiro vrai wahr vero existente";
    const NO: &str = "no n false f 0 new planned candidate proposed \
                      não nao non nein nee falso faux falsch nuevo";
    let word = fold(text).replace("1,0", "1").replace("0,0", "0");
    let among = |words: &str| words.split(' ').any(|each| each == word);
    if among(YES) { Some(true) } else { (among(NO) || is_missing(text)).then_some(false) }
}
