//! From a layer of tagged features to those that are streets or buildings.

use gsp_formats::Layer;
use gsp_geo::{Geometry, Obstacles};

use crate::context::Context;
use crate::load::Wanted;
use crate::table::{Kind, LineClass, Role, Tags};

/// Gives each feature of `layer` the shape that its tags mean, and drops those that the tags say
/// are not `wanted`. Along streets, footprints and barriers go to the `obstacles`.
pub(super) fn sort(
    layer: &mut Layer,
    wanted: Wanted,
    obstacles: &mut Obstacles,
    cx: &mut Context<'_>,
) {
    let along_streets = cx.options.streets.is_some() && wanted != Wanted::Network;
    if layer.literal || wanted == Wanted::Sites && !along_streets {
        return;
    }
    let (tags, columns) = (Tags::of(&layer.table), cx.attributes(&layer.table, Kind::Sites, false));
    if !along_streets && !tags.has_streets {
        return;
    }
    let marks = Role::OF_SITES.map(|role| columns.get(role));
    let mut shapes = layer.geometries.iter().flatten();
    let has_open_lines = shapes.any(|shape| !shape.lines.is_empty() && !is_closed(shape));
    // Beside points or other lines, an untagged ring may be a street.
    let has_points = layer.geometries.iter().flatten().any(|shape| !shape.points.is_empty());
    let rings_are_outlines = wanted == Wanted::Sites && !has_open_lines && !has_points;
    let has_footprints = !obstacles.buildings.is_empty();
    let (mut is_kept, mut strangers) = (Vec::new(), 0);
    for (row, shape) in layer.table.rows().zip(&mut layer.geometries) {
        let Some(shape) = shape else {
            is_kept.push(true);
            continue;
        };
        let (is_building, is_road) = (tags.is_building(row), tags.has_streets && tags.is_road(row));
        if is_road && is_building != Some(true) {
            shape.lines.extend(shape.polygons.drain(..).flatten());
        } else if is_closed(shape) && is_building.unwrap_or(rings_are_outlines) {
            shape.polygons.extend(shape.lines.drain(..).map(|outline| vec![outline]));
        }
        let class = || tags.line(row, None);
        let is_area = !shape.polygons.is_empty() && shape.lines.is_empty();
        is_kept.push(match wanted {
            Wanted::Sites if shape.lines.is_empty() || is_building == Some(true) => {
                let is_marked = marks.iter().any(|&column| row.get(column).is_some());
                let is_site = is_marked || is_building.unwrap_or(!(is_road && has_open_lines));
                if let Some(at) = shape.centroid().filter(|_| is_site && shape.points.is_empty()) {
                    obstacles.buildings.push(std::mem::replace(shape, Geometry::point(at)));
                } else if !is_site && is_area && class() == LineClass::Barrier {
                    obstacles.barriers.push(std::mem::take(shape));
                }
                strangers += usize::from(!is_site);
                is_site
            }
            Wanted::Network if !shape.lines.is_empty() => {
                let is_street = matches!(class(), LineClass::Street(_));
                strangers += usize::from(!is_street);
                is_street
            }
            _ if along_streets && is_area && is_building == Some(true) => {
                obstacles.buildings.extend((!has_footprints).then(|| std::mem::take(shape)));
                false
            }
            _ if along_streets
                && (is_area || wanted == Wanted::Sites)
                && class() == LineClass::Barrier =>
            {
                obstacles.barriers.push(std::mem::take(shape));
                false
            }
            _ => true,
        });
    }
    drop(tags);
    layer.table.retain_rows(|row| is_kept[row]);
    let mut is_kept = is_kept.into_iter();
    layer.geometries.retain(|_| is_kept.next() == Some(true));
    if strangers > 0 {
        let what = if wanted == Wanted::Sites { "buildings" } else { "streets" };
        cx.note(format!("features that are not tagged as {what} were left out: {strangers}"));
    }
}

fn is_closed(shape: &Geometry) -> bool {
    !shape.lines.is_empty()
        && shape.lines.iter().all(|line| line.len() > 3 && line.first() == line.last())
}
