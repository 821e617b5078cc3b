//! The network's coordinate system: learning it, bringing other files into it, and measuring in it.

use gsp_core::{Point, Surface};
use gsp_geo::{Crs, Ruler, Transform};

use super::extent::{Extent, is_in_degrees};
use super::{GroundOptions, spelt};
use crate::error::{Error, Result, bail, quoted};
use crate::layers::{Layer, Unstated};
use crate::network::Network;

impl Network {
    /// The system of the positions, if it is known.
    pub(super) fn system(&self) -> Option<Crs> {
        self.ground
            .geography
            .crs
            .clone()
            .or_else(|| (self.surface == Surface::Earth).then(Crs::wgs84))
    }

    fn set_system(&mut self, crs: Option<Crs>) -> Result<()> {
        let is_geographic = crs.as_ref().is_some_and(Crs::is_geographic);
        self.surface = if is_geographic { Surface::Earth } else { Surface::Plane };
        let distorted = crs.as_ref().filter(|crs| crs.distorts_lengths());
        self.ground.geography.ruler =
            distorted.map(|crs| Ruler::new(Some(crs))).transpose().map_err(Error::new)?;
        self.ground.geography.crs = crs;
        Ok(())
    }

    /// Drops all positions, for a file that gives new ones on another surface.
    pub(crate) fn forget_positions(&mut self) {
        self.sites.iter_mut().for_each(|site| site.position = None);
        (self.ground.geography.crs, self.ground.geography.ruler) = (None, None);
    }

    /// Says which system a table's or a graph's coordinates are in: the one `stated`, else the user's.
    pub(crate) fn declare_system(
        &mut self,
        stated: Option<&str>,
        options: &GroundOptions,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        if self.ground.geography.crs.is_some() || self.placed_sites().next().is_none() {
            return Ok(());
        }
        let unknown =
            |error: &gsp_geo::Error| notes.push(format!("{error}; name it with @[crs CODE]"));
        let stated = stated.and_then(|text| text.parse().inspect_err(unknown).ok());
        let Some(crs): Option<Crs> = stated.or(options.crs()?) else { return Ok(()) };
        let stray = self
            .sites
            .iter()
            .find_map(|(_, site)| Some((site, site.position.filter(|&at| !is_in_degrees(at))?)));
        match stray {
            Some((site, at)) if crs.is_geographic() => bail!(
                "{} is at {}, which is not a longitude and a latitude as {crs} needs; \
                 are x and y swapped, or in another system?",
                quoted(&site.name),
                spelt(at)
            ),
            // Columns of lat and lon are degrees, whatever the system of x and y.
            _ if self.surface == Surface::Earth && !crs.is_geographic() => Ok(()),
            _ => self.set_system(Some(crs)),
        }
    }

    /// Brings `layer` into the network's system. `known` is the extent of what is there already.
    pub(super) fn adopt_layer(
        &mut self,
        layer: &mut Layer,
        known: &mut Option<Extent>,
        options: &GroundOptions,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let extent = |layer: &Layer| {
            Extent::of(layer.geometries.iter().flatten().flat_map(|shape| shape.vertices()))
        };
        let Some(own) = extent(layer) else { return Ok(()) };
        let crs = layer_system(layer, own, options, notes)?;
        if crs.is_none() && layer.unstated == Unstated::OnEarth && !options.says_plane() {
            self.ground.unplaced = Some(layer.name.clone());
        }
        let is_geographic = crs.as_ref().is_some_and(Crs::is_geographic);
        for (row, shape) in layer.attributes.table.rows().zip(&layer.geometries) {
            for at in shape.iter().flat_map(|shape| shape.vertices()) {
                let Point { x, y } = at;
                if !(x.abs() < 1e15 && y.abs() < 1e15) {
                    return Err(
                        row.fault(format_args!("[{x:e}, {y:e}] is not a position; mend the shape"))
                    );
                } else if is_geographic && !is_in_degrees(at) {
                    return Err(row.fault(format_args!(
                        "[{x}, {y}] is not a longitude and a latitude; name the system with \
                         @[crs CODE], or export the layer as EPSG:4326"
                    )));
                }
            }
        }
        if let Some(transform) = self.conversion(crs, own, *known, notes)? {
            for (row, shape) in layer.attributes.table.rows().zip(&mut layer.geometries) {
                for at in shape.iter_mut().flat_map(|shape| shape.vertices_mut()) {
                    *at = transform.apply(*at).map_err(|error| row.fault(error))?;
                }
            }
        }
        *known = known.or(Some(own));
        Ok(())
    }

    /// The way from `theirs`, the system of points in the extent `new`, to the network's system.
    /// The first points set that. Where one side states none, it may have the other's.
    pub(super) fn conversion(
        &mut self,
        theirs: Option<Crs>,
        new: Extent,
        known: Option<Extent>,
        notes: &mut Vec<String>,
    ) -> Result<Option<Transform>> {
        let Some(known) = known else { return self.set_system(theirs).map(|()| None) };
        let (stated, which) = match (self.system(), theirs) {
            (Some(ours), Some(theirs)) if ours != theirs => {
                if let Some(vague) = [&ours, &theirs].into_iter().find(|crs| !crs.has_known_datum())
                {
                    self.warnings.push(format!(
                        "the datum of {vague} is not known, so layers in other systems may lie \
                         100 m off; export them all in one system"
                    ));
                }
                return theirs.to(&ours).map(Some).map_err(Error::new);
            }
            (Some(ours), None) => (ours, "this file"),
            (None, Some(theirs)) => (theirs, "the input"),
            _ => return Ok(None),
        };
        if !new.is_near(known) {
            bail!(
                "{which} states no coordinate system, and does not fit the other file, which is \
                 in {stated}; name its system with @[crs CODE]"
            );
        }
        notes.push(format!(
            "{which} states no coordinate system, and was taken to be in {stated} like the other"
        ));
        self.set_system(Some(stated)).map(|()| None)
    }

    /// Asks for the system where lengths depend on it and it is in doubt.
    pub(super) fn check_system(&mut self) -> Result<()> {
        if self.system().is_some() || self.literal || self.ground.options.says_plane() {
            return Ok(());
        }
        if let Some(layer) = &self.ground.unplaced {
            bail!(
                "the layer {} states no coordinate system; name it with @[crs CODE], such as \
                 EPSG:25832, or use @[crs plane]",
                quoted(layer)
            );
        }
        let is_measured = self.cost_source.as_ref().is_none_or(|source| source.contains(PLANE));
        let follows_streets = self.ground.geography.follows_streets;
        match (self.extent().is_some_and(Extent::looks_like_degrees), follows_streets) {
            (true, true) => bail!(
                "no file states a coordinate system, and the coordinates look like degrees; \
                 use @[crs EPSG:4326] if they are, and @[crs plane] if they are metres"
            ),
            (true, false) if is_measured => self.warnings.push(
                "the coordinates look like degrees, but distances are taken on the plane; \
                 if they are longitudes and latitudes, use @[crs EPSG:4326]"
                    .into(),
            ),
            (false, true) => self.warnings.push(
                "no file states a coordinate system, so coordinates were taken as metres; \
                 name it with @[crs CODE]"
                    .into(),
            ),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn extent(&self) -> Option<Extent> {
        Extent::of(self.placed_sites().map(|(_, at)| at))
    }

    /// Measures tolerances, which are in metres whatever the unit of lengths.
    pub(super) fn ruler(&self) -> Result<Ruler> {
        Ruler::new(self.system().as_ref()).map_err(Error::new)
    }

    /// The distance between two positions, in [`unit`](Self::unit).
    pub(crate) fn distance(&self, a: Point, b: Point) -> f64 {
        self.ground
            .geography
            .ruler
            .as_ref()
            .map_or_else(|| self.surface.distance(a, b), |ruler| ruler.metres(a, b))
    }

    pub(super) fn length(&self, line: &[Point]) -> f64 {
        line.windows(2).map(|leg| self.distance(leg[0], leg[1])).sum()
    }

    /// The unit of lengths, if it is known.
    pub(crate) fn unit(&self) -> Option<&'static str> {
        match (&self.ground.geography.ruler, self.surface) {
            (Some(_), _) => Some("m"),
            (None, Surface::Earth) => Some("km"),
            _ => self.ground.geography.crs.as_ref().map(Crs::unit),
        }
    }

    /// What [`distance`](Self::distance) measures, in words.
    pub(crate) fn measure(&self) -> String {
        match (&self.ground.geography.ruler, self.surface, self.unit()) {
            (Some(_), ..) => "distance on the ground in m".into(),
            (_, Surface::Earth, _) => "great-circle distance in km".into(),
            (.., Some(unit)) => format!("{PLANE} in {unit}"),
            _ => PLANE.into(),
        }
    }
}

const PLANE: &str = "plane distance";

/// The system that `layer` states, else the user's, else degrees if they are evident.
fn layer_system(
    layer: &Layer,
    extent: Extent,
    options: &GroundOptions,
    notes: &mut Vec<String>,
) -> Result<Option<Crs>> {
    let given = options.crs()?;
    let is_given = given.is_some() || options.says_plane();
    Ok(match &layer.crs {
        // GeoJSON claims degrees by saying nothing, which many programs overlook.
        Some(crs) if crs.is_geographic() && !extent.may_be_degrees() && is_given => given,
        Some(crs) => {
            if is_given && given.as_ref() != Some(crs) {
                notes.push(format!(
                    "the file is in {crs}; @[crs] applies only to files that state no system"
                ));
            }
            Some(crs.clone())
        }
        None if is_given => given,
        None => {
            let is_evident = match layer.unstated {
                Unstated::OnEarth => extent.may_be_degrees() && extent.has_decimals,
                Unstated::Anywhere => extent.looks_like_degrees() && extent.is_fine,
                Unstated::OnPlane => false,
            };
            is_evident.then(|| {
                notes.push(
                    "the file states no coordinate system, and was read as longitude and \
                     latitude; if it is not, use @[crs CODE]"
                        .into(),
                );
                Crs::wgs84()
            })
        }
    })
}
