//! Which sites a drawn line joins: those that it names, else those that its ends touch.

use std::collections::{HashMap, HashSet};

use gsp_core::{NodeId, Point, Surface};
use gsp_geo::{Locator, Ruler};

use super::extent::Extent;
use super::features::Lines;
use super::{GroundOptions, spelt};
use crate::error::{Result, quoted};
use crate::memory;
use crate::network::{Network, Site};
use crate::table::Role;

/// A name contradicts the drawing if what it names is further from the line's end than this share
/// of the line's length.
const CONTRADICTION: f64 = 0.1;

/// What a line takes while its ends are found.
const LINE_BYTES: usize = 250;

/// The names of each line's ends, in the order in which the line is drawn.
type Names<'l> = Vec<[Option<&'l str>; 2]>;

impl Network {
    /// The metres within which an end touches a site or another end.
    pub(super) fn snap(&self, options: &GroundOptions, extent: Option<Extent>) -> f64 {
        options.snap.unwrap_or(match self.system() {
            // Five decimals of a degree, in both directions.
            Some(_) if self.surface == Surface::Earth => 1.7,
            Some(_) => 1.0,
            // The unit may be anything.
            None => extent.map_or(0.0, |extent| (extent.size() * 1e-4).min(1.0)),
        })
    }

    /// The nodes at the ends of each of `lines`, and whether names decided them all. An end that
    /// touches nothing becomes a node, which is `template` with a name and a position.
    pub(super) fn line_ends(
        &mut self,
        lines: &Lines,
        snap: f64,
        template: &Site,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<[NodeId; 2]>, bool)> {
        let ruler = self.ruler();
        memory::ensure(lines.shapes.len() * LINE_BYTES)?;
        let names = self.end_names(lines, &ruler, snap, notes)?;
        let all_named = names.as_flattened().iter().all(Option::is_some);
        let mut spots = Spots::new(lines, self, &ruler, snap)?;
        let mut called: HashMap<&str, NodeId> = HashMap::new();
        for &name in names.as_flattened().iter().flatten() {
            called.extend(self.sites.find(name).ok().flatten().map(|node| (name, node)));
        }
        let mut ends = Vec::with_capacity(names.len());
        for (line, names) in names.into_iter().enumerate() {
            self.sites.reserve(2)?;
            ends.push([0, 1].map(|side| {
                let (name, spot) = (names[side], spots.of_lines[line].map(|spots| spots[side]));
                let at = spot.map(|spot| spots.places[spot]);
                // Where every end has a name, two names at one place are two nodes.
                let touched = || {
                    spots.site_at(spot?).or_else(|| spots.junction_at(spot?).filter(|_| !all_named))
                };
                let node = name
                    .and_then(|name| called.get(name).copied())
                    .or_else(touched)
                    .unwrap_or_else(|| {
                        let made_up =
                            || at.map(|at| format!("{} {}", at.x, at.y)).unwrap_or_default();
                        let site = Site {
                            name: name.map_or_else(made_up, str::to_owned),
                            position: at,
                            anonymous: name.is_none(),
                            ..template.clone()
                        };
                        let node = self.sites.push(site);
                        spot.inspect(|&spot| _ = spots.junctions[spot].get_or_insert(node));
                        node
                    });
                called.extend(name.map(|name| (name, node)));
                self.sites[node].position = self.sites[node].position.or(at);
                node
            }));
        }
        Ok((ends, all_named))
    }

    /// The names in the lines' attributes, if they do name ends. Maps of roads have attributes
    /// such as `source` and `from` that mean something else, which shows in that one name would be
    /// in several places.
    fn end_names<'l>(
        &mut self,
        lines: &'l Lines,
        ruler: &Ruler,
        snap: f64,
        notes: &mut Vec<String>,
    ) -> Result<Names<'l>> {
        let Lines { table, shapes, .. } = lines;
        let mut names = vec![[None; 2]; shapes.len()];
        let [Some(from), Some(to)] = [Role::From, Role::To].map(|role| table.column(role)) else {
            return Ok(names);
        };
        let mut places: HashMap<&str, Point> = HashMap::new();
        let (mut contradiction, mut all_are_sites) = (None, true);
        for (line, row) in table.rows().enumerate() {
            let mut pair = [from, to].map(|column| row.get(column));
            let found = pair.map(|name| name.map_or(Ok(None), |name| self.sites.find(name)));
            let is_whole = pair.iter().all(Option::is_some);
            let shape = &shapes[line];
            for (side, found) in found.iter().enumerate() {
                match (found, pair[side]) {
                    (Ok(Some(node)), Some(name)) => {
                        places.extend(self.sites[*node].position.map(|at| (name, at)))
                    }
                    (Err(error), _) if shape.is_empty() => {
                        return Err(error.clone().at(row.place()));
                    }
                    (Ok(None), _) if is_whole => all_are_sites = false,
                    _ => pair[side] = None,
                }
            }
            // Of a feature in several parts, only the first starts and the last ends at a name.
            let neighbours = [line.checked_sub(1), Some(line + 1)];
            for (name, other) in pair.iter_mut().zip(neighbours) {
                name.take_if(|_| {
                    other.and_then(|other| lines.features.get(other)) == Some(&lines.features[line])
                });
            }
            if let [first, .., last] = *shape {
                let gap = |name: Option<&str>, at| {
                    name.and_then(|name| places.get(name))
                        .map_or(0.0, |&named| ruler.metres(named, at))
                };
                if gap(pair[0], last) + gap(pair[1], first)
                    < gap(pair[0], first) + gap(pair[1], last)
                {
                    pair.reverse();
                }
                for (name, at) in
                    pair.into_iter().zip([first, last]).filter_map(|(name, at)| Some((name?, at)))
                {
                    let named = *places.entry(name).or_insert(at);
                    if ruler.metres(named, at) > snap.max(CONTRADICTION * ruler.along(shape)) {
                        contradiction.get_or_insert_with(|| {
                            format!(
                                "{} names {}, which is at {}, but ends at {}",
                                row.place(),
                                quoted(name),
                                spelt(named),
                                spelt(at)
                            )
                        });
                    }
                }
            }
            names[line] = pair;
        }
        let Some(contradiction) = contradiction.filter(|_| !self.literal) else { return Ok(names) };
        let [from, to] = [from, to].map(|column| table.title(column));
        let is_chosen =
            [Role::From, Role::To].into_iter().any(|role| table.chosen_column(role).is_some());
        if is_chosen || all_are_sites {
            let cure = Role::From.option("");
            self.warnings.push(format!(
                "{contradiction}; the names were followed, and {cure} follows the drawing"
            ));
            return Ok(names);
        }
        notes.push(format!(
            "{} and {} were not taken for the lines' ends, as {contradiction}; {} insists",
            quoted(from),
            quoted(to),
            Role::From.option(from)
        ));
        names
            .iter_mut()
            .zip(shapes.iter())
            .filter(|(_, shape)| !shape.is_empty())
            .for_each(|(pair, _)| *pair = [None; 2]);
        Ok(names)
    }
}

/// The distinct places at which lines end.
struct Spots {
    places: Vec<Point>,
    of_lines: Vec<Option<[usize; 2]>>,
    /// The pairs that a line joins. They stay apart, however short the line.
    joined: HashSet<[usize; 2]>,
    /// The node that was made at each.
    junctions: Vec<Option<NodeId>>,
    near_spots: Locator,
    near_sites: Locator,
    snap: f64,
}

impl Spots {
    fn new(lines: &Lines, network: &Network, ruler: &Ruler, snap: f64) -> Result<Self> {
        let (mut numbers, mut places) = (HashMap::new(), Vec::new());
        let mut number = |at: Point| {
            *numbers.entry([at.x, at.y].map(f64::to_bits)).or_insert_with(|| {
                places.push(at);
                places.len() - 1
            })
        };
        let of_lines = Vec::from_iter(
            lines
                .shapes
                .iter()
                .map(|shape| Some([number(*shape.first()?), number(*shape.last()?)])),
        );
        memory::ensure(places.len() * memory::INDEXED_BYTES + of_lines.len() * 40)?;
        Ok(Self {
            joined: of_lines.iter().flatten().map(|&[a, b]| [a.min(b), a.max(b)]).collect(),
            junctions: vec![None; places.len()],
            near_spots: Locator::of_points(ruler, places.iter().copied().enumerate()),
            near_sites: network.site_locator()?,
            places,
            of_lines,
            snap,
        })
    }

    fn are_apart(&self, one: usize, other: usize) -> bool {
        one != other && self.joined.contains(&[one.min(other), one.max(other)])
    }

    fn site_at(&self, spot: usize) -> Option<NodeId> {
        let site = *self.near_sites.within(self.places[spot], self.snap).first()?;
        let nearest = self.near_spots.nearest(site.at).next()?;
        (!self.are_apart(spot, nearest.item)).then_some(NodeId::new(site.item))
    }

    fn junction_at(&self, spot: usize) -> Option<NodeId> {
        self.junctions[spot].or_else(|| {
            let near = self.near_spots.within(self.places[spot], self.snap);
            near.iter()
                .filter(|other| !self.are_apart(spot, other.item))
                .find_map(|other| self.junctions[other.item])
        })
    }
}
