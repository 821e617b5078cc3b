//! The network's coordinate system: learning it, bringing other files into it, and measuring in it.

use gsp_core::{Point, Surface};
use gsp_formats::{Layer, Unstated};
use gsp_geo::{Crs, Ruler, Transform};

use super::draft::{Network, spelt};
use super::extent::{Extent, is_in_degrees};
use crate::error::{Error, Result, bail, quoted};
use crate::options::Options;
use crate::units::Unit;

const PLANE: &str = "plane distance";
const NAME_IT: &str = "name it with @[crs CODE], such as EPSG:25832, or use @[crs plane]";

impl Network {
    /// The system of the positions, if it is known.
    pub(crate) fn system(&self) -> Option<Crs> {
        let on_earth = || (self.surface == Surface::Earth).then(Crs::wgs84);
        self.geography.crs.clone().or_else(on_earth)
    }

    fn set_system(&mut self, crs: Option<Crs>, extent: Extent) {
        let is_geographic = crs.as_ref().is_some_and(Crs::is_geographic);
        self.surface = if is_geographic { Surface::Earth } else { Surface::Plane };
        let ruler = crs.as_ref().map(|crs| Ruler::new(crs, &extent.landmarks()));
        self.geography.ruler = ruler.filter(Ruler::corrects_the_map);
        self.geography.crs = crs;
    }

    /// Drops all positions, for a file that gives new ones on another surface.
    pub(crate) fn forget_positions(&mut self) {
        self.sites.iter_mut().for_each(|site| site.position = None);
        (self.geography.crs, self.geography.ruler, self.drawn_extent) = (None, None, None);
    }

    /// Says which system a table's or a graph's coordinates are in: the one `stated`, else the user's.
    pub(crate) fn declare_system(&mut self, stated: Option<&str>, options: &Options) -> Result<()> {
        let (None, Some(extent)) = (&self.geography.crs, self.extent()) else {
            return Ok(());
        };
        let crs = match (stated.map(str::parse), options.crs()?) {
            (Some(Ok(crs)), _) | (_, Some(crs)) => crs,
            (Some(Err(error)), _) if !options.says_plane() => bail!("{error}; {NAME_IT}"),
            _ => return Ok(()),
        };
        for (_, site) in self.sites.iter() {
            let checked = site.position.map_or(Ok(()), |at| check(at, Some(&crs)));
            checked.map_err(|error| error.at(quoted(&site.name)))?;
        }
        // Columns of lat and lon are degrees, whatever the system of x and y.
        if self.surface != Surface::Earth || crs.is_geographic() {
            self.set_system(Some(crs), extent);
        }
        Ok(())
    }

    /// The way for a graph's shapes to its nodes, if those are placed by columns of lat and lon
    /// although it has `stated` a projection.
    pub(crate) fn shapes_to_nodes(&self, stated: Option<&str>) -> Result<Option<Transform>> {
        let is_apart = self.geography.crs.is_none() && self.surface == Surface::Earth;
        let crs = stated.filter(|_| is_apart).and_then(|text| text.parse::<Crs>().ok());
        crs.map(|crs| crs.to_wgs84().map_err(Error::new)).transpose()
    }

    /// Brings `layer` into the network's system.
    pub(crate) fn adopt_layer(
        &mut self,
        layer: &mut Layer,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let vertices = layer.geometries.iter().flatten().flat_map(|shape| shape.vertices());
        let Some(own) = Extent::of(vertices) else { return Ok(()) };
        if let Some(fault) = layer.crs_fault.as_ref().filter(|_| options.crs.is_none()) {
            bail!("{fault}; {NAME_IT}");
        }
        let crs = layer_system(layer, own, options, notes)?;
        if crs.is_none() && layer.unstated == Unstated::OnEarth {
            self.unplaced = Some(layer.name.clone());
        }
        let known = self.extent();
        let transform = self.conversion(crs.clone(), own, known, notes)?;
        for (row, shape) in layer.table.rows().zip(&mut layer.geometries) {
            for at in shape.iter_mut().flat_map(|shape| shape.vertices_mut()) {
                check(*at, crs.as_ref()).map_err(|error| error.at(row.place()))?;
                if let Some(transform) = &transform {
                    *at = transform.apply(*at).map_err(|error| row.fault(error))?;
                }
            }
        }
        if known.is_none() {
            self.drawn_extent = Some(own);
        }
        Ok(())
    }

    /// The way from `theirs`, the system of points in the extent `new`, to the network's system.
    /// The first points set that. Where one side states none, it may have the other's.
    pub(crate) fn conversion(
        &mut self,
        theirs: Option<Crs>,
        new: Extent,
        known: Option<Extent>,
        notes: &mut Vec<String>,
    ) -> Result<Option<Transform>> {
        match (known, self.system(), theirs) {
            (None, _, theirs) => self.set_system(theirs, new),
            (_, None, None) => {}
            (_, Some(ours), Some(theirs)) => return theirs.to(&ours).map(Some).map_err(Error::new),
            (Some(known), Some(stated), None) | (Some(known), None, Some(stated)) => {
                let which = if self.system().is_some() { "this file" } else { "the input" };
                let lack = format!("{which} states no coordinate system");
                if !new.is_near(known) {
                    bail!(
                        "{lack}, and does not fit the other, in {stated}; name it with @[crs CODE]"
                    );
                }
                notes.push(format!("{lack}, and was taken to be in {stated} like the other"));
                self.set_system(Some(stated), known);
            }
        }
        Ok(None)
    }

    /// Asks for the system where lengths depend on it and it is in doubt.
    pub(crate) fn check_system(&self, options: &Options, notes: &mut Vec<String>) -> Result<()> {
        if self.system().is_some() || self.literal || options.says_plane() {
            return Ok(());
        }
        if let Some(layer) = &self.unplaced {
            bail!("the layer {} states no known coordinate system; {NAME_IT}", quoted(layer));
        }
        let follows_streets = self.geography.follows_streets;
        let is_measured = self.cost_source.contains(PLANE);
        let doubted = self.extent().filter(|_| self.axis_unit.is_none());
        if (follows_streets || is_measured) && doubted.is_some_and(Extent::looks_like_degrees) {
            bail!(
                "no file states a coordinate system, and the coordinates look like degrees; \
                 use @[crs EPSG:4326] if they are, and @[crs plane] if they are not"
            );
        }
        let unit = self.axis_unit.or(options.length_unit);
        if follows_streets && let Some(unit) = unit.filter(|&unit| unit != Unit::METRE) {
            bail!("streets without a system are in metres, not {unit}; use @[crs CODE]");
        }
        let in_metres = "no file states a coordinate system, so coordinates were taken as metres";
        notes.extend(follows_streets.then(|| in_metres.into()));
        Ok(())
    }

    /// The metres within which an end touches a site or another end.
    pub(crate) fn snap(&self, options: &Options) -> f64 {
        options.snap.unwrap_or_else(|| match self.system() {
            // Five decimals of a degree, in both directions.
            Some(_) if self.surface == Surface::Earth => 1.7,
            Some(_) => 1.0,
            // The unit may be anything.
            None => self.extent().map_or(0.0, |extent| (extent.size() * 1e-4).min(1.0)),
        })
    }

    /// Measures tolerances, which are in metres whatever the unit of lengths.
    pub(crate) fn ruler(&self) -> Ruler {
        let plain = || self.system().map(|crs| Ruler::new(&crs, &[]));
        self.geography.ruler.clone().or_else(plain).unwrap_or_default()
    }

    /// The unit of lengths, if it is known.
    pub(crate) fn unit(&self) -> Option<&'static str> {
        match (&self.geography.ruler, self.surface) {
            (Some(_), _) => Some("m"),
            (None, Surface::Earth) => Some("km"),
            _ => self.geography.crs.as_ref().map(Crs::unit).or(self.axis_unit.map(|it| it.symbol)),
        }
    }

    /// What [`distance`](Self::distance) measures, in words.
    pub(crate) fn measure(&self) -> String {
        match (&self.geography.ruler, self.surface, self.unit()) {
            (Some(_), ..) => "distance on the ground in m".into(),
            (_, Surface::Earth, _) => "great-circle distance in km".into(),
            (.., Some(unit)) => format!("{PLANE} in {unit}"),
            _ => PLANE.into(),
        }
    }
}

fn check(at: Point, crs: Option<&Crs>) -> Result<()> {
    if !(at.x.abs() < 1e15 && at.y.abs() < 1e15) {
        bail!("[{:e}, {:e}] is not a position; mend it", at.x, at.y);
    } else if !is_in_degrees(at) && crs.is_some_and(Crs::is_geographic) {
        bail!(
            "{} is not a longitude and a latitude as in EPSG:4326; swap x and y, or name their \
             system with @[crs CODE]",
            spelt(at)
        );
    }
    Ok(())
}

/// The system that `layer` states, else the user's, else degrees if they are evident.
fn layer_system(
    layer: &Layer,
    extent: Extent,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Option<Crs>> {
    let given = options.crs()?;
    let is_given = given.is_some() || options.says_plane();
    // GeoJSON claims degrees by saying nothing, and a drawing's "local" system says as little.
    let denies_degrees = options.says_plane() && layer.unstated == Unstated::Anywhere;
    let is_void = |crs: &Crs| {
        crs.is_local() || crs.is_geographic() && (denies_degrees || !extent.may_be_degrees())
    };
    if let Some(crs) = layer.crs.as_ref().filter(|crs| !(is_given && is_void(crs))) {
        if is_given && given.as_ref() != Some(crs) {
            notes.push(format!(
                "the file is in {crs}; @[crs] applies only to files that state no system"
            ));
        }
        return Ok(Some(crs.clone()));
    }
    let is_evident = match layer.unstated {
        Unstated::OnEarth => extent.must_be_degrees(),
        Unstated::Anywhere => extent.must_be_degrees() && extent.is_fine,
        Unstated::OnPlane => false,
    };
    if is_given || !is_evident {
        return Ok(given);
    }
    notes.push(
        "the file states no coordinate system, and was read as longitude and latitude".into(),
    );
    Ok(Some(Crs::wgs84()))
}
