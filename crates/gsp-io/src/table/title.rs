//! The words of a title, and the unit that it states.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::words::fold;
use crate::units::Unit;

const PER: [&str; 5] = ["per", "por", "pro", "par", "je"];
/// An amount for one of these is still that of a whole link or site.
const WHOLES: [&str; 11] =
    ["link", "site", "year", "yr", "y", "a", "annum", "month", "day", "h", "s"];

/// The words of `text` in lower case and without accents.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut after_lower = false;
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)).take(100) {
        if !c.is_alphanumeric() || after_lower && c.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| c.is_alphanumeric()) {
            word.extend(c.to_lowercase());
        }
        after_lower = c.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The words of a title, with its signs spelt out.
pub(super) fn spelt_out(title: &str) -> Vec<String> {
    let title = title.replace('/', " per ").replace(['€', '$', '£'], " eur ");
    let part = |word: String| match word.rsplit_once("per") {
        Some((amount, unit)) if unit.len() > 1 && Unit::named(unit).is_some() => {
            vec![amount.to_owned(), "per".to_owned(), unit.to_owned()]
        }
        _ => vec![word],
    };
    words(&title).into_iter().flat_map(part).collect()
}

/// `title` up to a remark in brackets.
fn head(title: &str) -> &str {
    title.split(['(', '[']).find(|part| part.contains(char::is_alphanumeric)).unwrap_or(title)
}

/// What a role is looked up by: the words of `title` run together, without a year or a remark in
/// brackets. An amount for a length, such as `cost (€/km)`, ends in `perlength`, and one for
/// anything else but a link or a time in the like of `perpole`.
pub(super) fn key(title: &str) -> String {
    let is_year = |word: &String| word.parse().is_ok_and(|year: u16| (1900..2200).contains(&year));
    let is_per = |word: &String| PER.contains(&word.as_str());
    let (mut words, all) = (spelt_out(head(title)), spelt_out(title));
    words.retain(|word| !is_year(word));
    if let Some(divisor) = all.iter().skip_while(|word| !is_per(word)).nth(1) {
        words.truncate(words.iter().take_while(|word| !is_per(word)).count());
        if unit_after_per(&all).is_some() {
            words.push("perlength".into());
        } else if !WHOLES.contains(&divisor.as_str()) {
            words.push(format!("per{divisor}"));
        }
    }
    words.concat()
}

/// Whether `title` is some amount for a length.
pub(crate) fn is_per_length(title: &str) -> bool {
    unit_after_per(&spelt_out(title)).is_some()
}

/// The unit of length that `title` names.
pub(super) fn unit(title: &str) -> Option<Unit> {
    let words = spelt_out(title);
    let named = |word: &String| Unit::named(word.strip_prefix("length").unwrap_or(word));
    unit_after_per(&words).or_else(|| words.iter().rev().find_map(named))
}

/// The unit in `per km`, `per 100 m` or `per linear foot`.
fn unit_after_per(words: &[String]) -> Option<Unit> {
    let rest = words.iter().skip_while(|word| !PER.contains(&word.as_str())).skip(1);
    let mut rest = rest.filter(|word| !["linear", "lineal", "running"].contains(&word.as_str()));
    let first = rest.next()?;
    Unit::named(first).or_else(|| Unit::named(&format!("{first}{}", rest.next()?)))
}

/// The column that the user calls `title`.
pub(crate) fn column_titled(titles: &[String], title: &str) -> Option<usize> {
    let position = |same: &dyn Fn(&str) -> bool| titles.iter().position(|each| same(each));
    let (folded, bare) = (fold(title), words(head(title)).concat());
    position(&|each| each == title)
        .or_else(|| position(&|each| fold(each) == folded))
        .or_else(|| position(&|each| !bare.is_empty() && words(head(each)).concat() == bare))
}
