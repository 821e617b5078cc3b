//! The elements that will be features, and the ways and nodes that give them their shapes.

use std::collections::HashMap;

use gsp_geo::{Geometry, Point};

use super::{Body, Element, Kind, Member};
use crate::error::{Result, bail};
use crate::formats::MAX_TREE_BYTES;
use crate::formats::gis::shape::check_points;
use crate::layers::Layer;
use crate::{Value, memory};

/// The tags that become attributes. Others, such as `level` and `length`, would be mistaken for
/// columns that gsp gives a meaning.
const KEPT_TAGS: &str = "name ref highway surface bridge tunnel layer access service lanes \
                         sidewalk building building:levels building:flats amenity \
                         addr:street addr:housenumber addr:postcode addr:city";

/// An element that will be a feature.
pub(super) struct Kept {
    id: i64,
    attributes: Vec<(&'static str, String)>,
    pub(super) body: Body,
}

impl Kept {
    pub(super) fn add_to(&self, layer: &mut Layer, geometry: Geometry) -> Result<()> {
        let kind = match self.body {
            Body::Node(_) => Kind::Node,
            Body::Way(_) => Kind::Way,
            Body::Relation(_) => Kind::Relation,
        };
        layer.push_feature(self.id.unsigned_abs() as usize, Some(geometry))?;
        layer.push_attribute("id", Value::Text(&format!("{}/{}", kind.name(), self.id)))?;
        self.attributes
            .iter()
            .try_for_each(|(key, value)| layer.push_attribute(key, Value::Text(value)))
    }
}

/// What has been taken from the file so far.
#[derive(Default)]
pub(super) struct Extract {
    pub(super) kept: Vec<Kept>,
    /// The nodes of the ways that kept relations refer to.
    pub(super) members: HashMap<i64, Vec<i64>>,
    /// The nodes that ways refer to. An extract may lack some.
    pub(super) places: HashMap<i64, Option<Point>>,
    references: usize,
    /// A string is stored once however many tags use it, so a small file could fill the memory.
    bytes: usize,
}

impl Extract {
    pub(super) fn keep(&mut self, element: Element<'_>) -> Result<()> {
        let tags = KEPT_TAGS.split(' ').filter_map(|key| Some((key, element.tag(key)?.into())));
        let mut attributes: Vec<(_, String)> = tags.collect();
        let [name, street, number] =
            ["name", "addr:street", "addr:housenumber"].map(|key| element.tag(key));
        if let (None, Some(street), Some(number)) = (name, street, number) {
            attributes.insert(0, ("name", format!("{street} {number}")));
        }
        let bytes = attributes.iter().map(|tag| tag.1.len()).sum::<usize>();
        memory::ensure(bytes + 200 * (1 + attributes.len()))?;
        self.bytes += bytes;
        if self.bytes > MAX_TREE_BYTES {
            bail!("the tags are over the limit of 512 MiB; cut out a smaller area");
        }
        match &element.body {
            Body::Node(_) => {}
            Body::Way(nodes) => self.refer_to(nodes)?,
            Body::Relation(members) => {
                self.count(members.len())?;
                memory::reserve_map(&mut self.members, members.len())?;
                self.members.extend(members.iter().map(|member| (member.way, Vec::new())));
            }
        }
        memory::push(&mut self.kept, Kept { id: element.id, attributes, body: element.body })
    }

    fn count(&mut self, references: usize) -> Result<()> {
        self.references += references;
        check_points(self.references).and_then(|()| memory::ensure(16 * references))
    }

    fn refer_to(&mut self, nodes: &[i64]) -> Result<()> {
        self.count(nodes.len())?;
        memory::reserve_map(&mut self.places, nodes.len())?;
        self.places.extend(nodes.iter().map(|&node| (node, None)));
        Ok(())
    }

    pub(super) fn trace(&mut self, way: &Element<'_>) -> Result<()> {
        let (Body::Way(nodes), Some(member)) = (&way.body, self.members.get_mut(&way.id)) else {
            return Ok(());
        };
        member.clone_from(nodes);
        self.refer_to(nodes)
    }

    pub(super) fn place(&mut self, node: &Element<'_>) {
        if let (Body::Node(at), Some(place)) = (&node.body, self.places.get_mut(&node.id)) {
            *place = Some(*at);
        }
    }

    /// The closed line through those of `nodes` that the extract has.
    pub(super) fn ring(&self, nodes: &[i64]) -> Option<Vec<Point>> {
        let mut ring: Vec<Point> = nodes.iter().filter_map(|id| self.places[id]).collect();
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        (ring.len() > 3).then_some(ring)
    }

    /// Only the centroid matters, so the first outline may have all the holes.
    pub(super) fn polygons(&self, members: &[Member]) -> Vec<Vec<Vec<Point>>> {
        let [outlines, holes] = [false, true].map(|is_hole| {
            let ways = members.iter().filter(|member| member.is_hole == is_hole);
            let chains = join(ways.map(|member| &self.members[&member.way][..]).collect());
            chains.iter().filter_map(|chain| self.ring(chain)).collect::<Vec<_>>()
        });
        let mut polygons: Vec<_> = outlines.into_iter().map(|outline| vec![outline]).collect();
        if let Some(first) = polygons.first_mut() {
            first.extend(holes);
        }
        polygons
    }
}

/// Joins `ways` end to end, whichever way each runs, until they close or no other fits.
fn join(mut ways: Vec<&[i64]>) -> Vec<Vec<i64>> {
    let mut ending_at: HashMap<i64, Vec<usize>> = HashMap::new();
    for (index, way) in ways.iter().enumerate() {
        for &end in way.first().into_iter().chain(way.last()) {
            ending_at.entry(end).or_default().push(index);
        }
    }
    let mut chains = Vec::new();
    for first in 0..ways.len() {
        let mut chain = std::mem::take(&mut ways[first]).to_vec();
        while let [start, .., end] = chain[..]
            && start != end
            && let Some(next) = ending_at.get_mut(&end).and_then(Vec::pop)
        {
            match std::mem::take(&mut ways[next]) {
                [head, rest @ ..] if *head == end => chain.extend(rest),
                way => chain.extend(way.iter().rev().skip(1)),
            }
        }
        chains.push(chain);
    }
    chains
}
