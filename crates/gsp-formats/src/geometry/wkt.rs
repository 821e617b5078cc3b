//! Well-known text.
//!
//! The parser is our own because the `wkt` crate refuses what PostGIS and QGIS export: heights
//! without a `Z`, an `SRID=`, and the curves of layers that came from ArcGIS.

use gsp_geo::Point;

use super::builder::{Builder, Type};
use crate::{Error, Result, quoted};

const NAMES: [(&str, Type); 12] = [
    ("POINT", Type::Point),
    ("LINESTRING", Type::Line),
    ("CIRCULARSTRING", Type::Arcs),
    ("COMPOUNDCURVE", Type::CompoundCurve),
    ("POLYGON", Type::Polygon),
    ("CURVEPOLYGON", Type::Polygon),
    ("MULTIPOINT", Type::Many(&Type::Point)),
    ("MULTILINESTRING", Type::Many(&Type::Line)),
    ("MULTICURVE", Type::Many(&Type::Line)),
    ("MULTIPOLYGON", Type::Many(&Type::Polygon)),
    ("MULTISURFACE", Type::Many(&Type::Polygon)),
    ("GEOMETRYCOLLECTION", Type::Many(&Type::Line)),
];

/// Adds a geometry to `parts`, and returns the code of its system if it states one.
pub(super) fn read(text: &str, parts: &mut Builder) -> Result<Option<u32>> {
    let mut parser = Parser { rest: text };
    let srid = parser.srid()?;
    let kind = parser.tag().ok_or_else(|| parser.expected("a type such as POINT or LINESTRING"))?;
    parser.body(kind, parts)?;
    if parser.rest.trim().is_empty() { Ok(srid) } else { Err(parser.expected("no more")) }
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    /// `SRID=4326;`, as PostGIS puts before a geometry.
    fn srid(&mut self) -> Result<Option<u32>> {
        if !self.eat("SRID=") {
            return Ok(None);
        }
        let split = self.rest.split_once(';');
        let (code, rest) = (split.and_then(|(code, rest)| Some((code.trim().parse().ok()?, rest))))
            .ok_or_else(|| self.expected("a code and a semicolon"))?;
        self.rest = rest;
        Ok(Some(code))
    }

    fn tag(&mut self) -> Option<Type> {
        let (_, kind) = NAMES.into_iter().find(|(name, _)| self.eat(name))?;
        self.eat("Z");
        self.eat("M");
        Some(kind)
    }

    fn body(&mut self, kind: Type, parts: &mut Builder) -> Result<()> {
        if self.eat("EMPTY") {
            return Ok(());
        }
        let usual = match kind {
            Type::Point | Type::Line | Type::Arcs => None,
            Type::CompoundCurve | Type::Polygon => Some(Type::Line),
            Type::Many(&member) => Some(member),
        };
        parts.begin(kind)?;
        self.list(|parser| match usual.map(|usual| parser.tag().unwrap_or(usual)) {
            // The points of a MULTIPOINT may go without their brackets.
            Some(member) if member != Type::Point || parser.is_at_body() => {
                parser.body(member, parts)
            }
            _ => parts.add_vertex(parser.point()?),
        })?;
        parts.end()
    }

    fn is_at_body(&self) -> bool {
        self.rest.starts_with(['(', 'E', 'e'])
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.eat("(") {
            return Err(self.expected("an opening bracket"));
        }
        item(self)?;
        while self.eat(",") {
            item(self)?;
        }
        if self.eat(")") { Ok(()) } else { Err(self.expected("a comma or a closing bracket")) }
    }

    /// Two numbers, and perhaps a height and a measure.
    fn point(&mut self) -> Result<Point> {
        let (text, rest) =
            self.rest.split_at(self.rest.find([',', ')']).unwrap_or(self.rest.len()));
        let mut numbers = text.split_whitespace().map(|number| number.parse::<f64>().ok());
        match (numbers.next(), numbers.next(), numbers.try_fold(0, |n, z| z.map(|_| n + 1))) {
            (Some(Some(x)), Some(Some(y)), Some(0..=2)) => {
                self.rest = rest;
                Ok(Point { x, y })
            }
            _ => Err(self.expected("x and y, with decimal points and a space between them")),
        }
    }

    /// Takes `word`, in any letter case, if it comes next.
    fn eat(&mut self, word: &str) -> bool {
        self.rest = self.rest.trim_start();
        let next = self.rest.split_at_checked(word.len());
        let rest = next.filter(|(head, _)| head.eq_ignore_ascii_case(word));
        rest.inspect(|(_, rest)| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        Error::new(match self.rest.trim() {
            "" => "the geometry is cut short; a spreadsheet's cell holds only 32,767 characters, \
                   and in CSV a geometry needs double quotes around it"
                .to_owned(),
            rest => format!("in the geometry, expected {what} at {}", quoted(rest)),
        })
    }
}
