//! Well-known binary, in ISO's flavour and in PostGIS's.

use geozero::GeomProcessor;
use geozero::error::{GeozeroError, Result as Step};
use geozero::wkb::{WkbDialect, process_wkb_type_geom};
use gsp_geo::Point;

use super::builder::{Builder, Type};
use crate::error::damaged;
use crate::{Error, Result};

/// Adds a geometry to `parts`, and returns the code of its system if it states one.
pub(crate) fn read(mut bytes: &[u8], parts: &mut Builder) -> Result<Option<u32>> {
    // PostGIS keeps its flags in the top byte of the type, which is zero in ISO's.
    let dialect = match bytes {
        [0, 0, ..] | [1, _, _, _, 0, ..] => WkbDialect::Wkb,
        [0 | 1, ..] => WkbDialect::Ewkb,
        _ => return Err(damaged("a geometry has no byte order")),
    };
    let mut sink = Sink { parts, srid: None };
    match process_wkb_type_geom(&mut bytes, &mut sink, dialect) {
        Ok(()) => Ok(sink.srid),
        Err(GeozeroError::Geometry(fault)) => Err(Error::new(fault)),
        Err(GeozeroError::IoError(_)) => Err(damaged("a geometry ends too soon")),
        Err(_) => Err(damaged("a geometry is of no known type")),
    }
}

struct Sink<'a> {
    parts: &'a mut Builder,
    srid: Option<u32>,
}

fn step(result: Result<()>) -> Step<()> {
    result.map_err(|error| GeozeroError::Geometry(error.to_string()))
}

/// Passes on the pair of events that bracket each type of part.
macro_rules! parts {
    ($($begin:ident, $end:ident $(, $tagged:ty)? => $kind:expr;)*) => {$(
        fn $begin(&mut self, $(_: $tagged,)? _: usize, _: usize) -> Step<()> {
            step(self.parts.begin($kind))
        }

        fn $end(&mut self, $(_: $tagged,)? _: usize) -> Step<()> {
            step(self.parts.end())
        }
    )*};
}

impl GeomProcessor for Sink<'_> {
    fn srid(&mut self, srid: Option<i32>) -> Step<()> {
        self.srid = srid.and_then(|code| code.try_into().ok());
        Ok(())
    }

    fn xy(&mut self, x: f64, y: f64, _: usize) -> Step<()> {
        step(self.parts.add_vertex(Point { x, y }))
    }

    fn empty_point(&mut self, _: usize) -> Step<()> {
        Ok(())
    }

    parts! {
        linestring_begin, linestring_end, bool => Type::Line;
        circularstring_begin, circularstring_end => Type::Arcs;
        compoundcurve_begin, compoundcurve_end => Type::CompoundCurve;
        polygon_begin, polygon_end, bool => Type::Polygon;
        triangle_begin, triangle_end, bool => Type::Polygon;
        curvepolygon_begin, curvepolygon_end => Type::Polygon;
        geometrycollection_begin, geometrycollection_end => Type::Many(&Type::Line);
    }
}
