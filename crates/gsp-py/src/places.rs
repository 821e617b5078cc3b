//! From the caller's nodes to their places.

use gsp_core::NodeId;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::speller::as_i64;

pub(crate) struct Places<'a, 'py> {
    all: &'a Bound<'py, PyDict>,
    /// Those of the nodes 0, 1, 2 and so on again, which are found here with fewer cache misses.
    by_number: Vec<Option<NodeId>>,
}

impl<'a, 'py> Places<'a, 'py> {
    pub(crate) fn new(all: &'a Bound<'py, PyDict>) -> PyResult<Self> {
        let mut by_number = vec![None; all.len() + 1];
        for (node, place) in all {
            if let Some(slot) = number(&node).and_then(|number| by_number.get_mut(number)) {
                *slot = Some(NodeId::new(place.extract()?));
            }
        }
        Ok(Self { all, by_number })
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn of(&self, node: &Bound<'_, PyAny>) -> PyResult<NodeId> {
        match number(node).and_then(|number| *self.by_number.get(number)?) {
            Some(place) => Ok(place),
            None => self.all.as_any().get_item(node)?.extract().map(NodeId::new),
        }
    }
}

fn number(node: &Bound<'_, PyAny>) -> Option<usize> {
    as_i64(node)?.try_into().ok()
}
