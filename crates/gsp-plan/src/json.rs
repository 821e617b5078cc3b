//! JSON as results are written: exact amounts, and a line for each field and each item of a list.

use std::io::{self, Write};

use gsp_core::Cost;
use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

/// A cost as a number with all of its digits, which a float would round.
#[derive(Clone, Copy)]
pub(crate) struct Amount(pub(crate) Cost);

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let number = RawValue::from_string(self.0.to_string());
        number.expect("a cost prints as a number").serialize(serializer)
    }
}

/// A length without the noise that summing floats leaves.
pub(crate) fn rounded(length: f64) -> f64 {
    format!("{length:.9e}").parse().expect("it was just printed")
}

pub(crate) fn to_string(value: &impl Serialize) -> String {
    let mut serializer = serde_json::Serializer::with_formatter(Vec::new(), Lines::default());
    value.serialize(&mut serializer).expect("every key is a text");
    String::from_utf8(serializer.into_inner()).expect("JSON is UTF-8") + "\n"
}

/// Breaks lines in the two outermost levels only.
#[derive(Default)]
struct Lines {
    depth: usize,
    is_empty: bool,
}

impl Lines {
    const BROKEN_LEVELS: usize = 2;

    fn open(&mut self, out: &mut (impl Write + ?Sized), bracket: &str) -> io::Result<()> {
        (self.depth, self.is_empty) = (self.depth + 1, true);
        out.write_all(bracket.as_bytes())
    }

    /// What stands before an item: a new line at `indent`, or else the `gap`.
    fn space(&self, out: &mut (impl Write + ?Sized), indent: usize, gap: &str) -> io::Result<()> {
        match self.depth <= Self::BROKEN_LEVELS {
            true => write!(out, "\n{:1$}", "", 2 * indent),
            false => out.write_all(gap.as_bytes()),
        }
    }

    fn item(&mut self, out: &mut (impl Write + ?Sized), first: bool, pad: &str) -> io::Result<()> {
        out.write_all(if first { b"" } else { b"," })?;
        self.is_empty = false;
        self.space(out, self.depth, if first { pad } else { " " })
    }

    fn close(
        &mut self,
        out: &mut (impl Write + ?Sized),
        pad: &str,
        bracket: &str,
    ) -> io::Result<()> {
        if !self.is_empty {
            self.space(out, self.depth - 1, pad)?;
        }
        (self.depth, self.is_empty) = (self.depth - 1, false);
        out.write_all(bracket.as_bytes())
    }
}

impl Formatter for Lines {
    /// A whole number has no fraction.
    fn write_f64<W: Write + ?Sized>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        write!(out, "{value}")
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, "[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first, "")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, "", "]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, "{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first, " ")
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, " ", "}")
    }
}
