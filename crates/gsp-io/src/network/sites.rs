//! The sites, and finding one by what the user calls it.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use gsp_core::{Cost, NodeId, Point};

use crate::error::{Error, Result, bail, quoted};
use crate::table::fold;
use crate::{Feature, memory};

/// A site's name, and its copies in the maps.
const NAME_BYTES: usize = 150;

#[derive(Clone, Debug, Default)]
pub(crate) struct Site {
    pub(crate) name: String,
    /// What the file itself calls the site, where that is not its name.
    pub(crate) id: Option<String>,
    pub(crate) position: Option<Point>,
    pub(crate) level: u32,
    pub(crate) terminal: bool,
    pub(crate) source: bool,
    pub(crate) prize: Option<Cost>,
    /// Where the file lists the site, kept if its position is missing there.
    pub(crate) place: Option<String>,
    /// Whether its name is made up, so that it identifies nothing in another file.
    pub(crate) anonymous: bool,
    /// Whether it is only a place where streets meet, which needs nothing.
    pub(crate) junction: bool,
    pub(crate) feature: Option<Feature>,
}

impl Site {
    pub(crate) fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Makes it a source, which needs nothing.
    pub(super) fn make_source(&mut self) {
        (self.source, self.terminal, self.level, self.prize) = (true, false, 0, None);
    }

    /// Takes on what a later row asks for the same site.
    pub(crate) fn add_needs(&mut self, later: &Self) {
        self.level = self.level.max(later.level);
        self.terminal |= later.terminal;
        self.source |= later.source;
        self.prize = later.prize.or(self.prize);
    }

    /// Whether the files say that the site is to be connected, or may be.
    pub(super) fn is_terminal(&self) -> bool {
        !self.source && (self.terminal || self.level > 0 || self.prize.is_some())
    }
}

/// The sites that go by one text: the first, and another if there is one.
type Matches = (NodeId, Option<NodeId>);

#[derive(Debug, Default)]
pub(crate) struct Sites {
    list: Vec<Site>,
    /// How many sites the maps cover. They catch up on demand, as most files never need them.
    indexed: usize,
    by_id: HashMap<String, NodeId>,
    by_name: HashMap<String, Matches>,
    /// Likewise for `by_folded`, which only an inexact name needs.
    folded: usize,
    by_folded: HashMap<String, Matches>,
}

impl Sites {
    pub(crate) fn push(&mut self, site: Site) -> NodeId {
        self.list.push(site);
        NodeId::new(self.list.len() - 1)
    }

    /// Makes room for `more` sites, in the list and in the maps that are in use.
    pub(crate) fn reserve(&mut self, more: usize) -> Result<()> {
        memory::reserve(&mut self.list, more)?;
        // They may lag behind the list by the two ends of a link.
        for map in
            [&mut self.by_name, &mut self.by_folded].into_iter().filter(|map| !map.is_empty())
        {
            memory::reserve_map(map, more + 2)?;
        }
        memory::ensure(more * NAME_BYTES)
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (NodeId, &Site)> + Clone {
        self.list.iter().enumerate().map(|(index, site)| (NodeId::new(index), site))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Site> {
        self.list.iter_mut()
    }

    pub(crate) fn rename(&mut self, node: NodeId, name: String) {
        self[node].name = name;
        self[node].anonymous = false;
        if self.indexed > 0 {
            *self = Self { list: std::mem::take(&mut self.list), ..Self::default() };
        }
    }

    pub(crate) fn with_id(&mut self, id: &str) -> Option<NodeId> {
        self.catch_up();
        self.by_id.get(id).copied()
    }

    /// The only site whose id is `id` in another letter case or Unicode form.
    pub(crate) fn with_similar_id(&mut self, id: &str) -> Option<NodeId> {
        let node = self.find(id).ok()??;
        (self[node].id.as_deref().map(fold) == Some(fold(id))).then_some(node)
    }

    /// The first site with exactly this name.
    pub(crate) fn with_name(&mut self, name: &str) -> Option<NodeId> {
        self.catch_up();
        self.by_name.get(name).map(|matches| matches.0)
    }

    /// The site with this name, else this id, else either in another spelling.
    pub(crate) fn find(&mut self, text: &str) -> Result<Option<NodeId>> {
        self.catch_up();
        let exact = self.by_name.get(text).copied();
        let exact = exact.or_else(|| self.by_id.get(text).map(|&node| (node, None)));
        match exact.or_else(|| self.with_folded(&fold(text))) {
            Some((one, Some(other))) => {
                let cure = match (&self[one].id, &self[other].id) {
                    (Some(one), Some(other)) => {
                        format!("use an id instead, such as {} or {}", quoted(one), quoted(other))
                    }
                    _ => "give them different names".to_owned(),
                };
                bail!("more than one site is called {}; {cure}", quoted(text))
            }
            found => Ok(found.map(|matches| matches.0)),
        }
    }

    /// Like [`find`](Self::find), for a site that must be there.
    pub(crate) fn expect(&mut self, text: &str) -> Result<NodeId> {
        self.find(text)?.ok_or_else(|| {
            let hint = self.hint(text, |_| true).unwrap_or_else(|| "check its spelling".into());
            Error::new(format_args!("there is no site {}; {hint}", quoted(text)))
        })
    }

    /// Asks whether `text` means the most similar of the `eligible` sites, if any is close.
    pub(crate) fn hint(&self, text: &str, eligible: impl Fn(NodeId) -> bool) -> Option<String> {
        let key = |name: &str| fold(name).chars().take(60).collect::<String>();
        let typed = key(text);
        let likeness =
            |site: &Site| strsim::normalized_damerau_levenshtein(&typed, &key(&site.name));
        let sites = self.iter().filter(|&(node, _)| eligible(node)).take(200_000);
        let (best, site) =
            sites.map(|(_, site)| (likeness(site), site)).min_by(|a, b| b.0.total_cmp(&a.0))?;
        (best >= 0.5).then(|| format!("did you mean {}?", quoted(&site.name)))
    }

    /// The first few of `nodes`, for a message.
    pub(crate) fn listed(&self, nodes: &[NodeId]) -> String {
        const SHOWN: usize = 8;
        let describe = |&node: &NodeId| match &self[node] {
            Site { name, place: Some(place), .. } => format!("{} ({place})", quoted(name)),
            site => quoted(&site.name),
        };
        let names = nodes.iter().take(SHOWN).map(describe).collect::<Vec<_>>().join(", ");
        match nodes.len().saturating_sub(SHOWN) {
            0 => names,
            more => format!("{names} and {more} more"),
        }
    }

    fn with_folded(&mut self, key: &str) -> Option<Matches> {
        for (index, site) in self.list.iter().enumerate().skip(self.folded) {
            for text in [&site.name].into_iter().chain(&site.id) {
                enter(&mut self.by_folded, fold(text), NodeId::new(index));
            }
        }
        self.folded = self.list.len();
        self.by_folded.get(key).copied()
    }

    fn catch_up(&mut self) {
        self.by_name.reserve(self.list.len() - self.indexed);
        for (index, site) in self.list.iter().enumerate().skip(self.indexed) {
            let node = NodeId::new(index);
            enter(&mut self.by_name, site.name.clone(), node);
            if let Some(id) = &site.id {
                self.by_id.insert(id.clone(), node);
            }
        }
        self.indexed = self.list.len();
    }
}

fn enter(map: &mut HashMap<String, Matches>, key: String, node: NodeId) {
    let matches = map.entry(key).or_insert((node, None));
    matches.1 = matches.1.or((matches.0 != node).then_some(node));
}

impl Index<NodeId> for Sites {
    type Output = Site;

    fn index(&self, node: NodeId) -> &Site {
        &self.list[node.index()]
    }
}

impl IndexMut<NodeId> for Sites {
    fn index_mut(&mut self, node: NodeId) -> &mut Site {
        &mut self.list[node.index()]
    }
}
