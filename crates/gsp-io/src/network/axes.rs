//! The two columns that place the sites of a table.

use gsp_core::{Point, Surface};

use crate::error::{Result, quoted};
use crate::table::{Numbers, Row, is_missing};

pub(super) struct Axes<'t> {
    pub(super) surface: Surface,
    pub(super) columns: [usize; 2],
    pub(super) numbers: [Numbers<'t>; 2],
}

impl<'t> Axes<'t> {
    pub(super) fn read(&mut self, row: Row<'t>) -> Result<Option<Point>> {
        match [self.coordinate(row, 0)?, self.coordinate(row, 1)?] {
            [Some(x), Some(y)] => Ok(Some(Point { x, y })),
            [None, None] => Ok(None),
            [x, _] => {
                let empty = self.columns[usize::from(x.is_some())];
                Err(row.fault_in(empty, "the coordinate is missing; fill it in"))
            }
        }
    }

    fn coordinate(&mut self, row: Row<'t>, axis: usize) -> Result<Option<f64>> {
        if self.surface == Surface::Plane {
            return self.numbers[axis].coordinate(row);
        }
        let column = self.columns[axis];
        let Some(text) = row.get(column).filter(|text| !is_missing(text)) else { return Ok(None) };
        let (what, limit, hemispheres) =
            [("longitude", 360.0, ["E", "WO"]), ("latitude", 90.0, ["N", "S"])][axis];
        degrees(text, hemispheres).filter(|value| value.abs() <= limit).map(Some).ok_or_else(|| {
            let fault = format!("{} is not a {what} in degrees", quoted(text));
            row.fault_in(
                column,
                format_args!("{fault}; are the columns swapped, or are they x and y?"),
            )
        })
    }
}

/// Reads `-34.9`, `-34,9`, `34.9 S` or `34°54'0"S`. No angle has thousands, so any mark is decimal.
fn degrees(text: &str, [positive, negative]: [&str; 2]) -> Option<f64> {
    let text = text.trim().replace(',', ".").replace('−', "-").to_uppercase();
    let angle = text.trim_matches(|c| positive.contains(c) || negative.contains(c));
    let parts = angle.split(|c: char| c.is_whitespace() || "°º'′’\"″”:".contains(c));
    let mut parts = parts.filter(|part| !part.is_empty()).map(|part| part.parse::<f64>().ok());
    let mut value = parts.next()??.abs();
    for (per_degree, part) in [60.0, 3600.0].into_iter().zip(&mut parts) {
        value += part.filter(|part| (0.0..=60.0).contains(part))? / per_degree;
    }
    let is_negative =
        angle.trim_start().starts_with('-') || text.contains(|c| negative.contains(c));
    parts.next().is_none().then_some(if is_negative { -value } else { value })
}
