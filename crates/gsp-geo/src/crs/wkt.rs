//! Well-known text, in OGC's two editions and in Esri's.

use proj4wkt::builder::Node;
use proj4wkt::parser::{Attribute, Processor, parse};
use proj4wkt::{Builder, Formatter};

use super::definition::{Definition, NO_SHIFT, Unit};

/// Real definitions have about a hundred elements at most. The parser recurses for each level.
const MOST_ELEMENTS: usize = 256;

/// The name of the projected system if there is one, else of the whole.
pub(super) fn name(text: &str) -> Option<&str> {
    text[text.find("PROJC").unwrap_or(0)..].split_once('[')?.1.split('"').nth(1)
}

/// The EPSG code of the whole, which is its last element.
pub(super) fn epsg_code(text: &str) -> Option<u32> {
    let (_, last) = text.rsplit_once("[\"EPSG\",")?;
    let is_outermost = last.matches(']').count() == 2;
    last.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok().filter(|_| is_outermost)
}

/// The horizontal system of `text`. The shift in a text that `is_listed` in our table is dropped:
/// it is one for a whole datum, and some have their rotations reversed.
pub(super) fn read(text: &str, is_listed: bool) -> Option<Definition> {
    // Esri lists a system of heights after the horizontal one, with nothing around the two.
    let compound = format!("COMPD_CS[{text}]");
    let is_small = text.matches('[').count() <= MOST_ELEMENTS;
    let mut node = is_small.then(|| parse(&compound, &Horizontal).ok())??;
    let mut is_spherical = false;
    let (unit, extension, base) = match &mut node {
        Node::UNIT(unit) if unit.factor > 0.0 && !unit.name.eq_ignore_ascii_case("unknown") => {
            return Some(Definition { proj: None, unit: Unit::Metres(unit.factor), datum: None });
        }
        Node::PROJCRS(system) => {
            is_spherical = system.projection.method.name.ends_with("(Spherical)");
            let unit = Unit::Metres(system.unit.as_ref()?.factor);
            (unit, system.proj4_extension, &mut system.geogcs)
        }
        Node::GEOGCRS(system) => (Unit::Radians(system.unit.as_ref()?.factor), None, system),
        _ => return None,
    };
    if is_listed {
        base.datum.to_wgs84.clear();
    }
    // proj4wkt takes the wrong sphere in the place of an ellipsoid.
    let is_implemented = !is_spherical || base.datum.ellipsoid.rf.parse() == Ok(0.0);
    let is_vouched = is_listed || !base.datum.to_wgs84.is_empty();
    // "NTF (Paris)" is the datum NTF. The projection sees to the meridian.
    let meridian = base.prime_meridian.as_ref().map_or("", |meridian| meridian.name);
    let datum = base.datum.name;
    let datum = datum.trim_end_matches(')').strip_suffix(meridian).unwrap_or(datum).to_owned();

    let mut proj = Vec::new();
    let is_written = is_implemented && Formatter::new(&mut proj).format(&node).is_ok();
    let proj = String::from_utf8(proj).ok().filter(|_| is_written);
    // proj4wkt takes any datum on the ellipsoid of WGS 84 for WGS 84.
    let proj = proj.map(|proj| if is_vouched { proj } else { proj.replace(NO_SHIFT, "") });
    // GDAL adds a PROJ string where the rest does not say it all, as for Web Mercator.
    let proj = extension.map_or(proj, |text| Definition::from_proj(text)?.proj);
    let (Unit::Metres(size) | Unit::Radians(size)) = unit;
    (size > 0.0).then_some(Definition { proj, unit, datum: Some(datum) })
}

/// Reduces a compound or bound system to the horizontal one, and a local one to its unit.
struct Horizontal;

impl<'a> Processor<'a> for Horizontal {
    type Err = <Builder as Processor<'a>>::Err;
    type Output = Node<'a>;

    fn process<I>(&self, key: &'a str, depth: usize, parts: I) -> Result<Node<'a>, Self::Err>
    where
        I: Iterator<Item = Attribute<'a, Node<'a>>>,
    {
        if !["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "LOCAL_CS", "ENGCRS"]
            .contains(&key)
        {
            return Builder.process(key, depth, parts);
        }
        let systems = parts.filter_map(|part| match part {
            Attribute::Keyword(_, Node::AXIS(axis)) => axis.unit.map(Node::UNIT),
            Attribute::Keyword(_, node @ (Node::PROJCRS(_) | Node::GEOGCRS(_) | Node::UNIT(_))) => {
                Some(node)
            }
            _ => None,
        });
        // The parser needs all parts to be taken.
        Ok(systems.reduce(|first, _| first).unwrap_or(Node::OTHER(key)))
    }
}
