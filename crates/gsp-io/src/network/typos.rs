//! Likely typing mistakes in a table of links. They are pointed out, never corrected.

use gsp_core::NodeId;

use super::{Candidate, Sites};
use crate::error::quoted;
use crate::table::{Table, is_missing, words};

/// Larger tables are not typed by hand, and comparing names takes quadratic time.
const MOST_SITES: usize = 2000;
const MOST_WARNINGS: usize = 5;

/// Warns of a name that one link alone uses and that is nearly another's. The first `listed` sites
/// come from a table of sites, which vouches for them.
pub(super) fn misspelt_sites(sites: &Sites, links: &[Candidate], listed: usize) -> Vec<String> {
    if sites.len() > MOST_SITES {
        return Vec::new();
    }
    let mut uses = vec![0; sites.len()];
    links.iter().flat_map(|link| [link.from, link.to]).for_each(|end| uses[end.index()] += 1);
    // `words` would stop at a bracket, which in a name often holds the difference.
    let names: Vec<_> =
        sites.iter().map(|(_, site)| words(&site.name.replace(['(', '['], " "))).collect();
    let is_suspect = |site: usize| site >= listed && uses[site] == 1;
    let name = |site| quoted(&sites[NodeId::new(site)].name);
    let warning = |site: usize| {
        let mut others = (0..sites.len()).filter(|&other| other < site || !is_suspect(other));
        let other = others.find(|&other| is_typo(&names[site], &names[other]))?;
        Some(format!(
            "{}, which only one link names, is not taken for {}; \
             if they are one site, spell them alike",
            name(site),
            name(other)
        ))
    };
    (0..sites.len())
        .filter(|&site| is_suspect(site))
        .filter_map(warning)
        .take(MOST_WARNINGS)
        .collect()
}

/// Warns of a name that is how a program writes "no value": it would join all links that lack an end.
pub(super) fn placeholder_site(sites: &Sites, listed: usize) -> Option<String> {
    // Namibia and a province of Thailand.
    let is_placeholder =
        |name: &str| is_missing(name) && !["NA", "Nan"].contains(&name) || name == "?";
    let (_, site) = sites.iter().skip(listed).find(|(_, site)| is_placeholder(&site.name))?;
    Some(format!(
        "{} was taken for the name of a site; if it stands for an unknown end, delete its links",
        quoted(&site.name)
    ))
}

/// Whether two names differ only in accents, punctuation, or one keystroke inside a long word.
/// Names that are meant to differ do so in a digit or at the edge of a word: Hub A, RouterB.
fn is_typo(one: &[String], other: &[String]) -> bool {
    let is_mistyped = |a: &str, b: &str| {
        let edges = |word: &str| (word.chars().next(), word.chars().next_back());
        a.len().max(b.len()) > 5
            && edges(a) == edges(b)
            && a.chars().chain(b.chars()).all(char::is_alphabetic)
            && strsim::damerau_levenshtein(a, b) == 1
    };
    !one.is_empty()
        && one.len() == other.len()
        && one.iter().zip(other).all(|(a, b)| a == b || is_mistyped(a, b))
}

/// A note on rows that repeat another: pasted twice, a link would be its own second route.
pub(super) fn repeated_rows(table: &Table, links: &[Candidate]) -> Option<String> {
    let key = |&row: &usize| (links[row].from, links[row].to, links[row].cost);
    let mut rows: Vec<usize> = (0..links.len()).collect();
    rows.sort_by_key(key);
    let repeats = rows.windows(2).filter(|pair| key(&pair[0]) == key(&pair[1])).map(|pair| pair[1]);
    let first = table.rows().nth(repeats.clone().min()?)?;
    Some(format!(
        "rows that repeat a link at the same cost count as parallel links: {} in all, \
         the first at {}",
        repeats.count(),
        first.place()
    ))
}
