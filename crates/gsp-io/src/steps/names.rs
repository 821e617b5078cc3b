//! Names that may be slips, and so make two sites of one or one of many.

use std::collections::HashMap;

use gsp_core::NodeId;

use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::network::Sites;
use crate::table::{is_missing, words};

/// Larger tables are not typed by hand, and comparing names takes quadratic time.
const MOST_TYPED_SITES: usize = 2000;

/// Refuses a name that is how a program writes "no value", which would join all links that lack an
/// end, and one that a single link uses and that is nearly another's. The first `listed` sites come
/// from a table of sites, which vouches for them.
pub(super) fn refuse_slips(sites: &Sites, ends: &[[NodeId; 2]], listed: usize) -> Result<()> {
    // Namibia and a province of Thailand.
    let is_placeholder =
        |name: &str| is_missing(name) && !["NA", "Nan"].contains(&name) || name == "?";
    if let Some((_, site)) = sites.iter().skip(listed).find(|(_, site)| is_placeholder(&site.name))
    {
        bail!(
            "{} may stand for an unknown end; fill it in or delete its links, \
             or give @[exact_names] if it is the name of a site",
            quoted(&site.name)
        );
    } else if sites.len() > MOST_TYPED_SITES {
        return Ok(());
    }
    let mut uses = vec![0; sites.len()];
    ends.as_flattened().iter().for_each(|end| uses[end.index()] += 1);
    let names = Vec::from_iter(sites.iter().map(|(_, site)| words(&site.name)));
    for (node, site) in sites.iter().skip(listed).filter(|(node, _)| uses[node.index()] == 1) {
        let is_near =
            |other: NodeId| other != node && is_typo(&names[node.index()], &names[other.index()]);
        if let Some((_, other)) = sites.iter().find(|&(other, _)| is_near(other)) {
            bail!(
                "{}, which only one link names, may be a misspelt {}; \
                 spell them alike if they are one site, and give @[exact_names] if they are two",
                quoted(&site.name),
                quoted(&other.name)
            );
        }
    }
    Ok(())
}

/// Refuses two `names` that are alike but for their accented letters, where one has capitals or signs
/// in their place: `Köln` and `KÃ¶ln`. In another script all names are garbled, and no link joins
/// the garbled to the sound.
pub(super) fn refuse_garbled<'n>(names: impl Iterator<Item = &'n str>) -> Result<()> {
    let is_latin = |name: &str| {
        let mut words = name.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
        words.all(|word| word.is_empty() || word.contains(|c: char| c.is_ascii_alphabetic()))
    };
    let is_odd = |c: &char| !c.is_ascii() && (c.is_uppercase() || !c.is_alphabetic());
    let oddities = |name: &str| name.chars().filter(is_odd).count();
    let mut by_outline = HashMap::new();
    for name in names.filter(|name| !name.is_ascii() && is_latin(name)) {
        let mut outline = Vec::from_iter(name.bytes().map(|byte| byte.min(0x80)));
        outline.dedup_by(|a, b| !a.is_ascii() && !b.is_ascii());
        let twin = *by_outline.entry(outline).or_insert(name);
        if oddities(twin) != oddities(name) {
            bail!(
                "{} may be {} in another encoding; spell them alike if they are one, \
                 and give @[exact_names] if they are two",
                quoted(name),
                quoted(twin)
            );
        }
    }
    Ok(())
}

/// Whether two names differ only in accents, punctuation, or one keystroke inside a long word.
/// Names that are meant to differ do so in a digit or at the edge of a word: Hub A, RouterB.
fn is_typo(one: &[String], other: &[String]) -> bool {
    let is_mistyped = |a: &str, b: &str| {
        let edges = |word: &str| (word.chars().next(), word.chars().next_back());
        a.len().max(b.len()) > 5
            && edges(a) == edges(b)
            && a.chars().chain(b.chars()).all(|c| c.is_ascii_alphabetic())
            && strsim::osa_distance(a, b) == 1
    };
    one.iter().any(|word| word.len() > 2 && word.is_ascii() && !word.contains(char::is_numeric))
        && one.len() == other.len()
        && one.iter().zip(other).all(|(a, b)| a == b || is_mistyped(a, b))
}

/// A name that only one of the two tables has is often misspelt.
pub(super) fn compare_with_listed(
    sites: &Sites,
    ends: &[[NodeId; 2]],
    listed: usize,
    cx: &mut Context<'_>,
) -> Result<()> {
    let mut is_linked = vec![false; sites.len()];
    ends.as_flattened().iter().for_each(|end| is_linked[end.index()] = true);
    let unlinked = Vec::from_iter((0..listed).filter(|&at| !is_linked[at]).map(NodeId::new));
    let matter =
        unlinked.iter().map(|&node| &sites[node]).filter(|it| it.is_terminal() || it.source);
    for site in matter.take(10).filter(|_| !cx.options.exact_names) {
        if let Some(hint) = sites.hint(&site.name, |node| node.index() >= listed) {
            bail!(
                "no link reaches {}, which the table of sites lists; {hint} \
                 If they are two sites, give @[exact_names]",
                quoted(&site.name)
            );
        }
    }
    if !unlinked.is_empty() {
        cx.note(format!("no link reaches {}", sites.listed(&unlinked)));
    }
    if listed > 0 && listed < sites.len() {
        let unlisted = Vec::from_iter((listed..sites.len()).map(NodeId::new));
        cx.note(format!("the table of sites lacks {}", sites.listed(&unlisted)));
    }
    Ok(())
}
