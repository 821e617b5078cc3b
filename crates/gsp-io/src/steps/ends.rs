//! From the names in a table of links to the sites at their ends.

use gsp_core::{NodeId, Point};
use gsp_formats::{Dialect, Row};
use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable};

use super::names;
use super::sites::Axes;
use crate::context::Context;
use crate::error::{Error, Result, quoted};
use crate::network::{Network, Site, Sites, spelt};
use crate::table::{Columns, Role, fold, fold_into, hash, spread};

/// Two places of one site contradict if they are further apart than this share of a link's length.
pub(super) const CONTRADICTION: f64 = 0.1;

/// What the rows of a table call their ends.
pub(super) struct Labels<'t> {
    /// Each that differs from the others.
    pub(super) all: Vec<Label<'t>>,
    /// For each row, the places among them of its two.
    pub(super) of_rows: Vec<[Option<u32>; 2]>,
    /// The sites that an id has taken, so that their names stand for no other id.
    taken: HashSet<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) struct Label<'t> {
    pub(super) name: &'t str,
    /// Only if it stands beside a name.
    id: Option<&'t str>,
    /// The first that has it.
    pub(super) row: Row<'t>,
    /// Whether an earlier one may be the same in another spelling.
    is_respelt: bool,
}

/// The labels so far, by the hash of their [`fold`].
#[derive(Default)]
struct Seen<'t> {
    all: Vec<Label<'t>>,
    /// Hashes and places.
    index: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    folded: String,
}

impl<'t> Seen<'t> {
    /// The place of `label`, which is added if it is new. In a sorted table it is often the one `above`.
    fn place(&mut self, mut label: Label<'t>, above: Option<u32>) -> u32 {
        let key = |label: &Label<'t>| (label.name, label.id);
        if let Some(above) = above.filter(|&it| key(&self.all[it as usize]) == key(&label)) {
            return above;
        }
        fold_into(&mut self.folded, label.id.unwrap_or(label.name));
        let hash = hash(&self.hasher, &self.folded);
        for &(_, place) in self.index.iter_hash(spread(hash)).filter(|entry| entry.0 == hash) {
            let earlier = key(&self.all[place as usize]);
            if earlier == key(&label) {
                return place;
            }
            label.is_respelt |= fold(earlier.0) == self.folded;
        }
        let place = self.all.len() as u32;
        self.index.insert_unique(spread(hash), (hash, place), |entry| spread(entry.0));
        self.all.push(label);
        place
    }
}

impl<'t> Labels<'t> {
    pub(super) fn of(columns: &Columns<'t>) -> Result<Self> {
        let names = [Role::From, Role::To].map(|role| columns.get(role));
        let ids = [Role::FromId, Role::ToId]
            .map(|it| columns.get(it).filter(|&it| !names.contains(&Some(it))));
        let mut seen = Seen::default();
        let mut of_rows = Vec::with_capacity(columns.table.len());
        for row in columns.table.rows() {
            let mut pair = of_rows.last().copied().unwrap_or([None; 2]);
            for side in 0..2 {
                let id = columns.name(row, ids[side])?;
                let name = columns.name(row, names[side])?.or(id);
                let label = name.map(|name| Label { name, id, row, is_respelt: false });
                pair[side] = label.map(|label| seen.place(label, pair[side]));
            }
            of_rows.push(pair);
        }
        Ok(Self { all: seen.all, of_rows, taken: HashSet::new() })
    }

    /// The site that goes by `label`, if there is one yet.
    pub(super) fn find(&mut self, label: Label<'_>, sites: &mut Sites) -> Result<Option<NodeId>> {
        let by_id = sites.with_id(label.id.unwrap_or(label.name));
        let by_name = match (by_id, label.id) {
            (Some(_), None) => return Ok(by_id),
            (Some(node), _) if sites[node].name == label.name => None,
            (Some(_), _) => sites.find(label.name).ok().flatten(),
            (None, _) => sites.find(label.name).map_err(|error| error.at(label.row.place()))?,
        };
        // The name goes first, since the ids of a table of sites may only number its rows.
        let found =
            by_name.filter(|node| label.id.is_none() || !self.taken.contains(node)).or(by_id);
        self.taken.extend(found.filter(|_| label.id.is_some()));
        Ok(found)
    }

    /// Adds the site that `label` stands for. A name that has two ids is two sites.
    pub(super) fn add(&mut self, label: Label<'_>, template: Site, sites: &mut Sites) -> NodeId {
        let name = match label.id {
            Some(id) if !matches!(sites.find(label.name), Ok(None)) => {
                format!("{} ({id})", label.name)
            }
            _ => label.name.to_owned(),
        };
        let node = sites.push(Site { name, id: label.id.map(Box::from), ..template });
        self.taken.extend(label.id.map(|_| node));
        node
    }
}

/// The ends of each row. Those of a sheet may be sites that are not known yet.
pub(crate) fn of_rows(
    columns: &Columns<'_>,
    is_own: bool,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Vec<[NodeId; 2]>> {
    use Role::*;
    let axes = [[FromLon, FromLat, FromX, FromY], [ToLon, ToLat, ToX, ToY]];
    let [from, to] = axes.map(|roles| Axes::of(columns, roles, cx));
    let axes = from?.zip(to?).filter(|(from, to)| from.surface == to.surface).map(<[_; 2]>::from);
    let listed = network.sites.len();
    let ends = match &axes {
        Some(axes) if columns.get(From).is_none() => by_place(columns, axes, &mut network.sites)?,
        _ => by_name(columns, &mut network.sites)?,
    };
    if let Some(axes) = axes.filter(|_| network.extent().is_none()) {
        place(columns, &axes, &ends, network)?;
        network.declare_system(None, cx.options)?;
    }
    if columns.table.dialect() != Dialect::Graph {
        if !is_own && !cx.options.exact_names {
            names::refuse_slips(&network.sites, &ends, listed)?;
        }
        names::compare_with_listed(&network.sites, &ends, listed, cx)?;
    }
    Ok(ends)
}

/// The sites that the rows of a table name, all of which must be known.
pub(crate) fn known(columns: &Columns<'_>, sites: &mut Sites) -> Result<Vec<[NodeId; 2]>> {
    let ends = [columns.require(Role::From)?, columns.require(Role::To)?];
    let mut site = |row: Row<'_>, column| {
        let Some(name) = columns.name(row, Some(column))? else { return Err(missing(row, column)) };
        let by_id = sites.with_id(name).filter(|_| columns.table.dialect() == Dialect::Graph);
        by_id.map_or_else(|| sites.expect(name), Ok).map_err(|error| error.at(row.place()))
    };
    columns.table.rows().map(|row| Ok([site(row, ends[0])?, site(row, ends[1])?])).collect()
}

fn missing(row: Row<'_>, column: usize) -> Error {
    row.fault_in(column, "the site is missing; fill it in")
}

fn by_name(columns: &Columns<'_>, sites: &mut Sites) -> Result<Vec<[NodeId; 2]>> {
    let sides = [columns.require(Role::From)?, columns.require(Role::To)?];
    let is_graph = columns.table.dialect() == Dialect::Graph;
    let mut labels = Labels::of(columns)?;
    let (all, listed) = (std::mem::take(&mut labels.all), sites.len());
    sites.reserve(all.len().saturating_sub(listed));
    let mut nodes = Vec::with_capacity(all.len());
    for &label in &all {
        // Most large tables come alone and spell each name in one way, so need no search.
        let is_new = listed == 0 && !label.is_respelt && label.id.is_none();
        let found = if is_new { None } else { labels.find(label, sites)? };
        nodes.push(match found {
            Some(node) => node,
            None if is_graph => {
                let fault = format!("no node has the id {}; add that node", quoted(label.name));
                return Err(label.row.fault(fault));
            }
            None => labels.add(label, Site::default(), sites),
        });
    }
    let ends = columns.table.rows().zip(labels.of_rows).map(|(row, pair)| {
        let [from, to] = [0, 1].map(|side| pair[side].ok_or_else(|| missing(row, sides[side])));
        let [from, to] = [from? as usize, to? as usize];
        if nodes[from] == nodes[to] && from != to && !is_graph {
            return Err(row.fault(format_args!(
                "{} and {} look like one site; if they are two, list both in a table of sites",
                quoted(all[from].name),
                quoted(all[to].name)
            )));
        }
        Ok([nodes[from], nodes[to]])
    });
    ends.collect()
}

/// The ends of rows that only place them.
fn by_place(
    columns: &Columns<'_>,
    axes: &[Axes<'_>; 2],
    sites: &mut Sites,
) -> Result<Vec<[NodeId; 2]>> {
    let mut nodes = HashMap::new();
    let mut site = |row: Row<'_>, axes: &Axes<'_>| {
        let Some(at) = axes.read(row)? else { return Err(row.fault("an end has no coordinates")) };
        let new =
            || sites.push(Site { anonymous: true, ..Site::named(format!("{} {}", at.x, at.y)) });
        Ok(*nodes.entry([at.x, at.y].map(f64::to_bits)).or_insert_with(new))
    };
    columns.table.rows().map(|row| Ok([site(row, &axes[0])?, site(row, &axes[1])?])).collect()
}

/// Puts the sites where the rows say that their `ends` are.
fn place(
    columns: &Columns<'_>,
    axes: &[Axes<'_>; 2],
    ends: &[[NodeId; 2]],
    network: &mut Network,
) -> Result<()> {
    (network.surface, network.axis_unit) = (axes[0].surface, axes[0].unit());
    for (row, ends) in columns.table.rows().zip(ends) {
        let places: [Option<Point>; 2] = [axes[0].read(row)?, axes[1].read(row)?];
        let length = places[0].zip(places[1]).map(|(from, to)| network.distance(from, to));
        for (&node, at) in ends.iter().zip(places).filter_map(|(node, at)| Some((node, at?))) {
            let first = *network.sites[node].position.get_or_insert(at);
            if length.is_some_and(|length| network.distance(first, at) > CONTRADICTION * length) {
                return Err(row.fault(format_args!(
                    "{} is at {}, but a row above puts it at {}; \
                     mend the place, or give the two sites different names",
                    quoted(&network.sites[node].name),
                    spelt(at),
                    spelt(first)
                )));
            }
        }
    }
    Ok(())
}
