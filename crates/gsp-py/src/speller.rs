//! Attributes as the texts that the readers take.

use std::fmt::Write;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyString};

/// Turns attributes into texts.
pub(crate) struct Speller<'a, 'py> {
    spell: &'a Bound<'py, PyAny>,
    /// Reused from one attribute to the next.
    text: String,
}

impl<'a, 'py> Speller<'a, 'py> {
    /// `spell` turns any attribute but a plain number or text into pairs of a title and a text.
    pub(crate) fn new(spell: &'a Bound<'py, PyAny>) -> Self {
        Self { spell, text: String::new() }
    }

    /// `attributes` is a dict, or else a weight or None.
    pub(crate) fn each(
        &mut self,
        attributes: &Bound<'_, PyAny>,
        mut take: impl FnMut(&str, &str),
    ) -> PyResult<()> {
        let Ok(attributes) = attributes.cast::<PyDict>() else {
            return self.one(pyo3::intern!(attributes.py(), "weight"), attributes, &mut take);
        };
        attributes.iter().try_for_each(|(title, value)| self.one(&title.str()?, &value, &mut take))
    }

    fn one(
        &mut self,
        title: &Bound<'_, PyString>,
        value: &Bound<'_, PyAny>,
        take: &mut impl FnMut(&str, &str),
    ) -> PyResult<()> {
        self.text.clear();
        if let Ok(real) = value.cast::<PyFloat>() {
            // Rust prints the shortest decimal that reads back as this float, as Python does.
            let _ = write!(self.text, "{}", real.value());
        } else if let Some(whole) = as_i64(value) {
            let _ = write!(self.text, "{whole}");
        } else if let Ok(text) = value.cast::<PyString>() {
            self.text.push_str(text.to_string_lossy().trim());
        } else if !value.is_none() {
            let spelt: Vec<(String, String)> = self.spell.call1((title, value))?.extract()?;
            spelt.iter().for_each(|(title, text)| take(title, text));
        }
        if !self.text.is_empty() {
            take(&title.to_string_lossy(), &self.text);
        }
        Ok(())
    }
}

/// The value of an `int`, but not of a `bool` or another subclass.
pub(crate) fn as_i64(value: &Bound<'_, PyAny>) -> Option<i64> {
    value.cast_exact::<PyInt>().ok()?.extract().ok()
}
