//! A GeoPackage to hand over: designs with their styles, and tables about them.

use gsp_formats::Table;

use super::{Format, Solution, layers};
use crate::error::Error;

/// Each design as the layers `links` and `sites`, with its prefix before those names, and styled
/// for QGIS. The `tables` follow, each under its name.
pub fn package(
    designs: &[(&str, Solution<'_>)],
    tables: &[(&str, Table)],
) -> Result<Vec<u8>, Error> {
    let (mut all, mut styles) = (Vec::new(), Vec::new());
    for (prefix, solution) in designs {
        Format::GeoPackage.check(solution.input.instance())?;
        let [sites, links] = layers::of(solution.view(), |crs| crs.wkt().is_some())?;
        for (mut layer, qml) in
            [(links, include_str!("links.qml")), (sites, include_str!("sites.qml"))]
        {
            layer.name.insert_str(0, prefix);
            styles.push(qml);
            all.push(layer);
        }
    }
    #[cfg(feature = "gis")]
    return gsp_formats::geopackage::write(&all, &styles, tables);
    #[cfg(not(feature = "gis"))]
    Err(Error::new(format_args!("{} tables need the gis feature of gsp-io", tables.len())))
}
