//! Python's nodes and edges, copied at a speed that Python itself could not reach.

use gsp_core::NodeId;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::errors::exception;
use crate::places::Places;
use crate::speller::Speller;

/// An edge's ends, and the caller's own key and attributes.
struct Edge {
    ends: [NodeId; 2],
    key: Option<Py<PyAny>>,
    attributes: Py<PyAny>,
}

/// An [`Edge`] for Python, with its ends as places.
type EdgeView<'a> = (usize, usize, Option<&'a Py<PyAny>>, &'a Py<PyAny>);

/// A graph to be read, and the caller's own objects for each edge.
#[pyclass(module = "gsp._native")]
pub(crate) struct Graph {
    pub(crate) unread: Option<gsp_plan::Graph>,
    edges: Vec<Edge>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Traits {
    name: String,
    crs: Option<String>,
    is_directed: bool,
    is_keyed: bool,
    /// Whether the edges come as NetworkX's `adjacency()` yields them.
    is_adjacency: bool,
}

#[pymethods]
impl Graph {
    /// `nodes` yields names with attributes, and `places` maps each node to its place among them.
    /// `edges` is an adjacency, or yields `(u, v, attributes)` or `(u, v, key, attributes)`.
    #[new]
    fn new(
        traits: Traits,
        nodes: &Bound<'_, PyAny>,
        places: &Bound<'_, PyDict>,
        edges: &Bound<'_, PyAny>,
        spell: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let Traits { name, crs, is_directed, is_keyed, is_adjacency } = traits;
        let mut graph = gsp_plan::Graph::new(name, is_directed, crs);
        let (mut speller, places) = (Speller::new(spell), Places::new(places)?);
        for node in nodes.try_iter()? {
            let (name, attributes): (Bound<'_, PyString>, Bound<'_, PyAny>) = node?.extract()?;
            graph.add_node(&name.to_string_lossy()).map_err(exception)?;
            speller.each(&attributes, |title, text| graph.describe_node(title, text))?;
        }
        let mut copier = Copier { py: spell.py(), graph, speller, edges: Vec::new(), copied: 0 };
        match is_adjacency {
            true => copier.add_adjacency(edges, &places, is_directed, is_keyed)?,
            false => copier.add_list(edges, &places, is_keyed)?,
        }
        copier.copy_batch()?;
        Ok(Self { unread: Some(copier.graph), edges: copier.edges })
    }

    fn edge(&self, index: usize) -> Option<EdgeView<'_>> {
        let Edge { ends: [from, to], key, attributes } = self.edges.get(index)?;
        Some((from.index(), to.index(), key.as_ref(), attributes))
    }
}

/// The edges whose attributes are fetched together. They fit in the first-level cache.
const BATCH: usize = 64;

/// Copies edges into a graph. A large graph's dicts lie all over the memory, so the time goes to
/// cache misses; tight loops over a batch let the processor wait for many at once.
struct Copier<'a, 'py> {
    py: Python<'py>,
    graph: gsp_plan::Graph,
    speller: Speller<'a, 'py>,
    edges: Vec<Edge>,
    /// How many of the edges are in the graph.
    copied: usize,
}

impl Copier<'_, '_> {
    fn add_list(
        &mut self,
        edges: &Bound<'_, PyAny>,
        places: &Places<'_, '_>,
        is_keyed: bool,
    ) -> PyResult<()> {
        for edge in edges.try_iter()? {
            let edge = edge?.cast_into::<PyTuple>()?;
            let ends = [places.of(&edge.get_item(0)?)?, places.of(&edge.get_item(1)?)?];
            let key = is_keyed.then(|| edge.get_item(2)).transpose()?;
            self.add(ends, key, edge.get_item(edge.len() - 1)?)?;
        }
        Ok(())
    }

    /// Keeps NetworkX's order, in which an undirected edge stands with its earlier end.
    fn add_adjacency(
        &mut self,
        adjacency: &Bound<'_, PyAny>,
        places: &Places<'_, '_>,
        is_directed: bool,
        is_keyed: bool,
    ) -> PyResult<()> {
        let mut is_done = vec![false; places.len()];
        for row in adjacency.try_iter()? {
            let (node, neighbours): (Bound<'_, PyAny>, Bound<'_, PyAny>) = row?.extract()?;
            let (from, neighbours) = (places.of(&node)?, as_dict(neighbours)?);
            // Two tight loops, unlike one over the items.
            for (neighbour, between) in neighbours.keys().iter().zip(neighbours.values()) {
                let to = places.of(&neighbour)?;
                if is_done[to.index()] {
                    continue;
                }
                if is_keyed {
                    for (key, attributes) in as_dict(between)? {
                        self.add([from, to], Some(key), attributes)?;
                    }
                } else {
                    self.add([from, to], None, between)?;
                }
            }
            is_done[from.index()] = !is_directed;
        }
        Ok(())
    }

    fn add(
        &mut self,
        ends: [NodeId; 2],
        key: Option<Bound<'_, PyAny>>,
        attributes: Bound<'_, PyAny>,
    ) -> PyResult<()> {
        self.edges.push(Edge {
            ends,
            key: key.map(Bound::unbind),
            attributes: attributes.unbind(),
        });
        if self.edges.len() - self.copied == BATCH { self.copy_batch() } else { Ok(()) }
    }

    fn copy_batch(&mut self) -> PyResult<()> {
        self.py.check_signals()?;
        let batch = &self.edges[self.copied..];
        // Touching each dict's first entry brings it into the cache.
        let dicts = batch.iter().filter_map(|it| it.attributes.bind(self.py).cast::<PyDict>().ok());
        dicts.for_each(|dict| _ = dict.iter().next());
        for edge in batch {
            self.graph.add_edge(edge.ends).map_err(exception)?;
            let describe = |title: &str, text: &str| self.graph.describe_edge(title, text);
            self.speller.each(edge.attributes.bind(self.py), describe)?;
        }
        self.copied = self.edges.len();
        Ok(())
    }
}

/// A view of a graph has mappings of its own in the place of dicts.
fn as_dict(mapping: Bound<'_, PyAny>) -> PyResult<Bound<'_, PyDict>> {
    match mapping.cast_into_exact::<PyDict>() {
        Ok(dict) => Ok(dict),
        Err(other) => PyDict::from_sequence(&other.into_inner().call_method0("items")?),
    }
}
