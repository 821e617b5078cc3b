//! Links that a file lists twice. Counted twice, each would be its own second route.

use std::collections::HashMap;

use gsp_core::{Link, NodeId, Use};
use gsp_formats::Row;

use crate::context::Context;
use crate::error::Result;
use crate::network::Network;
use crate::table::{Columns, Role, column_titled, flag, unambiguous};

/// Lengths that were summed in opposite orders differ by about this share.
const ROUNDING: f64 = 1e-6;
/// The two directions of one route differ by at most this factor, as with one-way streets.
const ASYMMETRY: f64 = 1.25;
/// The columns of a table of links that gsp 0.1.0 wrote.
const UNMARKED_TITLES: [&str; 6] = ["from", "to", "cost", "existing", "safe", "risks"];

/// How a file lists its links, which decides what a second listing may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    /// Rows or features: a copy, or the way back at any cost.
    Rows,
    /// A directed graph: the way back at any cost.
    Arcs,
    /// Any other graph: the way back at the same cost.
    Edges,
    /// A table as gsp writes one. gsp 0.1.0 did not mark its parallel links, but never listed all
    /// links both ways.
    OwnTable,
    /// Always a parallel link.
    Exact,
}

/// Merges each repeat into the first listing, which becomes its heir.
pub(super) fn merge(
    columns: &Columns<'_>,
    listing: Listing,
    heirs: &mut [Option<usize>],
    network: &mut Network,
    cx: &mut Context<'_>,
) {
    let titled = |title| column_titled(columns.table.titles(), title);
    let is_design = listing == Listing::OwnTable && titled("index").is_some();
    if listing == Listing::Exact || is_design || cx.options.parallel_links {
        return;
    }
    let may_be_unmarked = listing == Listing::OwnTable
        && columns.table.titles().iter().all(|title| UNMARKED_TITLES.contains(&title.as_str()));
    let listing = if listing == Listing::OwnTable { Listing::Rows } else { listing };
    let rows = Rows { columns, listing, network, one_way: titled("oneway"), ways: titled("osmid") };
    let order = by_ends(&network.links, |link| heirs[link].is_some());
    let (mut copies, mut twins, mut unequal) = (Vec::new(), Vec::new(), Vec::new());
    for bundle in order.chunk_by(|a, b| a.0 == b.0).filter(|bundle| bundle.len() > 1) {
        let mut links = Vec::from_iter(bundle.iter().map(|link| link.1 as usize));
        if listing == Listing::Rows {
            rows.drop_copies(&mut links, &mut copies);
        }
        rows.pair_opposites(links, &mut twins, &mut unequal);
    }
    let two_way = twins.len() + unequal.len();
    let lists_directions = two_way > order.len() - copies.len() - 2 * two_way;
    unequal.retain(|&pair| rows.are_one(pair, lists_directions));
    if may_be_unmarked && 2 * twins.len() < order.len() {
        let first = [copies, twins, unequal].concat().into_iter().map(|pair| pair[1]).min();
        network.repeat_fault = first.map(|row| {
            columns.table.row(row).fault(
                "this repeats a link; delete the row if the two are one link, and give \
                 @[parallel_links] if they are two, as in a table that gsp 0.1.0 wrote",
            )
        });
        return;
    }
    let kinds = [
        (unequal, "the two directions of a link were merged, at the lower cost"),
        (twins, "the two directions of a link were merged"),
        (copies, "rows that repeat a link were merged with it"),
    ];
    for (pairs, what) in kinds {
        for &[first, later] in &pairs {
            // A copy's first listing may itself have been merged.
            let heir = heirs[first].unwrap_or(first);
            let (repeat, link) = (network.links[later], &mut network.links[heir]);
            absorb(link, repeat);
            heirs[later] = Some(heir);
        }
        cx.notes.extend(pairs.iter().map(|pair| pair[1]).min().map(|first| {
            let (count, place) = (pairs.len(), columns.table.row(first).place());
            format!(
                "{what}: {count} in all, the first at {place}; @[parallel_links] keeps them apart"
            )
        }));
    }
}

/// Refuses repeats that are in doubt, if a parallel link would add a path, capacity or uptime.
pub(crate) fn refuse_doubtful(network: &mut Network) -> Result<()> {
    let Some(fault) = network.repeat_fault.take() else { return Ok(()) };
    let matters = network.needs().into_iter().any(|paths| paths > 1)
        || !network.rules.cables.is_empty()
        || network.rules.outage_rate.is_some();
    if matters { Err(fault) } else { Ok(()) }
}

fn absorb(link: &mut Link, repeat: Link) {
    link.listed_cost = link.listed_cost.min(repeat.listed_cost);
    link.safe |= repeat.safe;
    link.availability = link.availability.into_iter().chain(repeat.availability).min();
    if link.usage == Use::Candidate || repeat.is_existing() {
        link.usage = repeat.usage;
    }
}

/// The ends and the place of each link that `counts` and is no loop, in order.
fn by_ends(links: &[Link], counts: impl Fn(usize) -> bool) -> Vec<([NodeId; 2], u32)> {
    let links =
        links.iter().zip(0..).filter(|&(link, at)| link.from != link.to && counts(at as usize));
    let mut order =
        Vec::from_iter(links.map(|(it, at)| ([it.from.min(it.to), it.from.max(it.to)], at)));
    // Most files list their links nearly in order, which the stable sort makes use of.
    order.sort();
    order
}

struct Rows<'a> {
    columns: &'a Columns<'a>,
    listing: Listing,
    network: &'a Network,
    one_way: Option<usize>,
    /// The OpenStreetMap ways that a link follows.
    ways: Option<usize>,
}

impl<'a> Rows<'a> {
    fn row(&self, link: usize) -> Row<'a> {
        self.columns.table.row(link)
    }

    /// Moves to `copies` each of `links` that has the id of an earlier one or, without an id, all
    /// of its cells.
    fn drop_copies(&self, links: &mut Vec<usize>, copies: &mut Vec<[usize; 2]>) {
        let mut firsts = HashMap::new();
        links.retain(|&link| {
            let (row, Link { from, listed_cost, .. }) = (self.row(link), self.network.links[link]);
            let ends = [Role::From, Role::To].map(|role| self.columns.get(role));
            let id = self.columns.get(Role::Id).filter(|&id| row.get(id).is_some());
            let tells = |column| match id {
                Some(id) => column == id,
                None => !ends.contains(&Some(column)) && !row.table().title(column).is_empty(),
            };
            let cells = row.cells().filter(|it| tells(it.column)).map(|it| (it.column, it.text));
            let first = *firsts.entry((from, listed_cost, Vec::from_iter(cells))).or_insert(link);
            let is_copy = first != link && self.network.shape(first) == self.network.shape(link);
            copies.extend(is_copy.then_some([first, link]));
            !is_copy
        });
    }

    /// Pairs `links`, which join the same two sites, with their opposites: those of one cost first.
    fn pair_opposites(
        &self,
        mut links: Vec<usize>,
        twins: &mut Vec<[usize; 2]>,
        unequal: &mut Vec<[usize; 2]>,
    ) {
        let all = &self.network.links;
        // Two opposite one-way streets are two streets.
        links.retain(|&link| !self.row(link).get(self.one_way).is_some_and(is_one_way));
        links.sort_by_key(|&link| (all[link].listed_cost, !all[link].is_existing()));
        let (up, down): (Vec<usize>, Vec<usize>) =
            links.iter().partition(|&&it| all[it].from < all[it].to);
        let (mut down, mut left) = (down.into_iter().peekable(), [Vec::new(), Vec::new()]);
        let cost = |link: usize| all[link].listed_cost.to_f64();
        for link in up {
            let slack = cost(link) * ROUNDING;
            left[1]
                .extend(std::iter::from_fn(|| down.next_if(|&it| cost(it) < cost(link) - slack)));
            match down.next_if(|&it| cost(it) <= cost(link) + slack && self.retraces(link, it)) {
                Some(back) => twins.push([link.min(back), link.max(back)]),
                None => left[0].push(link),
            }
        }
        let [up, rest] = left;
        let pairs = up.into_iter().zip(rest.into_iter().chain(down));
        unequal
            .extend(pairs.filter(|&(a, b)| self.retraces(a, b)).map(|(a, b)| [a.min(b), a.max(b)]));
    }

    /// Whether no drawing shows that `back` takes another way than `link`.
    fn retraces(&self, link: usize, back: usize) -> bool {
        match (self.network.shape(link), self.network.shape(back)) {
            (Some(there), Some(back)) => {
                self.listing == Listing::Arcs || there.iter().eq(back.iter().rev())
            }
            (there, back) => there == back,
        }
    }

    /// Whether two opposite links of different costs are one route. In a table they are if it
    /// `lists_directions` of most links, and else if they are alike in all but a little of the cost.
    fn are_one(&self, pair: [usize; 2], lists_directions: bool) -> bool {
        // A list of ways has no fixed order.
        let [way, other] = pair.map(|link| {
            let ids = self.row(link).get(self.ways).unwrap_or_default();
            ids.split(|c: char| !c.is_alphanumeric()).filter(|id| !id.is_empty()).min()
        });
        let agree = |role| {
            let [one, other] = pair.map(|link| self.row(link).get(self.columns.get(role)));
            one == other
        };
        let [one, back] = pair.map(|link| self.network.links[link].listed_cost.to_f64());
        let are_near = one.max(back) <= one.min(back) * ASYMMETRY;
        let marks = [Role::Id, Role::Existing, Role::Status, Role::Use, Role::Safe, Role::Risks];
        way == other
            && match self.listing {
                Listing::Arcs => true,
                Listing::Rows => lists_directions || are_near && marks.into_iter().all(agree),
                _ => false,
            }
    }
}

fn is_one_way(text: &str) -> bool {
    flag(text) == Some(true) || unambiguous(text).is_some_and(|number| number.parse() == Ok(-1.0))
}
