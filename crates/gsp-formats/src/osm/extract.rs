//! The elements that will be features, and the ways and nodes that give them their shapes.

use std::collections::{HashMap, HashSet};

use gsp_geo::{Geometry, Point};

use super::element::{Body, Element, Kind, Member, Vertex};
use crate::limits::{MAX_TREE_BYTES, check_points};
use crate::{CellKind, Dialect, Result, Table, bail};

/// The tags that become attributes. Others, such as `level` and `length`, would be mistaken for
/// columns that gsp gives a meaning.
const KEPT_TAGS: &str = "name ref highway waterway railway natural surface bridge tunnel layer \
                         covered indoor area location junction access service lanes sidewalk \
                         building building:levels building:flats amenity \
                         addr:street addr:housenumber addr:postcode addr:city";

/// What has been taken from the file so far.
pub(super) struct Extract {
    /// The tags of the elements that were kept.
    pub(super) table: Table,
    /// One for each row.
    pub(super) bodies: Vec<Body>,
    /// An answer of Overpass may list an element once for each query that finds it.
    seen: HashSet<(Kind, i64)>,
    /// The ways that kept relations refer to.
    members: HashMap<i64, Vec<Vertex>>,
    /// The nodes that ways refer to. An extract may lack some.
    places: HashMap<i64, Option<Point>>,
    references: usize,
    /// A string is stored once however many tags use it, so a small file could fill the memory.
    bytes: usize,
}

impl Extract {
    /// `place` is what messages call an element, before its id.
    pub(super) fn new(place: &str) -> Self {
        let (bodies, seen, members, places) = Default::default();
        let table = Table::new(Dialect::Graph, place);
        Self { table, bodies, seen, members, places, references: 0, bytes: 0 }
    }

    pub(super) fn keep(&mut self, kind: Kind, element: Element<'_>) -> Result<()> {
        if !self.seen.insert((kind, element.id)) {
            return Ok(());
        }
        let id = format!("{}/{}", kind.name(), element.id);
        let address = match ["name", "addr:street", "addr:housenumber"].map(|key| element.tag(key))
        {
            [None, Some(street), Some(number)] => Some(format!("{street} {number}")),
            _ => None,
        };
        let tags = KEPT_TAGS.split(' ').filter_map(|key| Some((key, element.tag(key)?)));
        let names = [("id", &*id)].into_iter().chain(address.as_deref().map(|it| ("name", it)));
        self.table.start_row(element.id.unsigned_abs() as usize);
        for (key, value) in names.chain(tags) {
            self.table.push_value(key, value, CellKind::Text)?;
            self.bytes += value.len();
        }
        if self.bytes > MAX_TREE_BYTES {
            bail!("the tags are over the limit of 512 MiB; cut out a smaller area");
        }
        match &element.body {
            Body::Point(_) => {}
            Body::Way(vertices) => self.refer_to(vertices)?,
            Body::Relation(members) => {
                self.references += members.len();
                for member in members {
                    self.refer_to(&member.vertices)?;
                    self.members.insert(member.way, member.vertices.clone());
                }
            }
        }
        self.bodies.push(element.body);
        Ok(())
    }

    fn refer_to(&mut self, vertices: &[Vertex]) -> Result<()> {
        self.references += vertices.len();
        check_points(self.references)?;
        for vertex in vertices {
            if let &Vertex::Node(id) = vertex {
                self.places.insert(id, None);
            }
        }
        Ok(())
    }

    /// Takes the course of `way`, if a relation lacks it.
    pub(super) fn trace(&mut self, way: &Element<'_>) -> Result<()> {
        match (&way.body, self.members.get_mut(&way.id)) {
            (Body::Way(vertices), Some(member)) if member.is_empty() => {
                member.clone_from(vertices);
                self.refer_to(vertices)
            }
            _ => Ok(()),
        }
    }

    /// Takes the position of `node` if a way refers to it, and tells whether one does.
    pub(super) fn place(&mut self, node: &Element<'_>) -> bool {
        let (&Body::Point(at), Some(place)) = (&node.body, self.places.get_mut(&node.id)) else {
            return false;
        };
        *place = Some(at);
        true
    }

    pub(super) fn position(&self, vertex: Vertex) -> Option<Point> {
        match vertex {
            Vertex::Node(id) => self.places[&id],
            Vertex::At(at) => Some(at),
            Vertex::Missing => None,
        }
    }

    /// For each element, its point or as much of its outline as the extract has.
    pub(super) fn footprints(&self) -> Result<Vec<Option<Geometry>>> {
        // Many relations may share one long way.
        let mut points = 0;
        let footprint = |body: &Body| {
            let polygons = match body {
                &Body::Point(at) => return Ok(Some(Geometry::point(at))),
                Body::Way(all) => Vec::from_iter(ring(self.line(all)).map(|ring| vec![ring])),
                Body::Relation(members) => {
                    points += members.iter().map(|it| self.members[&it.way].len()).sum::<usize>();
                    check_points(points)?;
                    self.polygons(members)
                }
            };
            Ok((!polygons.is_empty()).then(|| Geometry { polygons, ..Geometry::default() }))
        };
        self.bodies.iter().map(footprint).collect()
    }

    fn line(&self, vertices: &[Vertex]) -> Vec<Point> {
        vertices.iter().filter_map(|&vertex| self.position(vertex)).collect()
    }

    /// The first outline gets all the holes, which leaves the area and its centre as they are.
    fn polygons(&self, members: &[Member]) -> Vec<Vec<Vec<Point>>> {
        let [outlines, holes] = [false, true].map(|is_hole| {
            let ways = members.iter().filter(|member| member.is_hole == is_hole);
            let chains = join(ways.map(|member| self.line(&self.members[&member.way])).collect());
            chains.into_iter().filter_map(ring)
        });
        let mut polygons: Vec<_> = outlines.map(|outline| vec![outline]).collect();
        if let Some(first) = polygons.first_mut() {
            first.extend(holes);
        }
        polygons
    }
}

/// `line`, closed, if it encloses anything.
fn ring(mut line: Vec<Point>) -> Option<Vec<Point>> {
    if line.first() != line.last() {
        line.push(line[0]);
    }
    (line.len() > 3).then_some(line)
}

/// Joins `ways` end to end, whichever way each runs, until they close or no other fits.
fn join(mut ways: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let key = |at: &Point| [at.x, at.y].map(f64::to_bits);
    let mut ending_at: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, way) in ways.iter().enumerate() {
        for end in way.first().into_iter().chain(way.last()) {
            ending_at.entry(key(end)).or_default().push(index);
        }
    }
    let mut chains = Vec::new();
    for first in 0..ways.len() {
        let mut chain = std::mem::take(&mut ways[first]);
        while let [start, .., end] = chain[..]
            && start != end
            && let Some(next) = ending_at.get_mut(&key(&end)).and_then(Vec::pop)
        {
            match &std::mem::take(&mut ways[next])[..] {
                [head, rest @ ..] if *head == end => chain.extend(rest),
                way => chain.extend(way.iter().rev().skip(1)),
            }
        }
        chains.push(chain);
    }
    chains
}
