//! Where a datum lies, by EPSG's register of transformations.
//!
//! proj-core serves only as that register. Its own conversions fail common `.prj` files, and put
//! the Swiss LV03 18 km off.

use std::ops::Range;
use std::sync::LazyLock;

use proj_core::{
    AreaOfUse, Coord, CoordinateOperationId, HelmertParams, OperationMethod,
    lookup_datum_code_for_crs, lookup_datum_code_for_name, lookup_operation,
};
use proj4rs::Proj;

use super::definition::Definition;

/// The codes that EPSG gives out.
const CODES: Range<u32> = 1024..32768;

/// The datums WGS 84 and ETRS89, which are a metre apart. Some are tied only to the second.
const HUBS: [u32; 2] = [6326, 6258];

/// Metres within which a datum is centred on the Earth's mass, so that its shift holds everywhere.
const GEOCENTRIC: f64 = 10.0;

pub(super) static WGS84: LazyLock<Proj> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +datum=WGS84").expect("it is built in"));

/// Degrees on a datum, with the way to WGS 84.
#[derive(Debug)]
pub(super) struct Shift {
    pub(super) degrees: Proj,
    /// Where the way is known. None is everywhere.
    area: Option<AreaOfUse>,
}

impl Shift {
    pub(super) fn holds_at(&self, (longitude, latitude): (f64, f64)) -> bool {
        let at = Coord::new(longitude.to_degrees(), latitude.to_degrees());
        self.area.as_ref().is_none_or(|area| area.contains_point(at))
    }
}

/// The datum's code in the register, which also knows Esri's names and former ones.
pub(super) fn code(system: &Definition) -> Option<u32> {
    let name = system.datum.as_ref()?;
    lookup_datum_code_for_name(name).or_else(|| lookup_datum_code_for_name(&format!("D_{name}")))
}

/// The code and name of each horizontal system on `datum`.
pub(super) fn systems(datum: u32) -> impl Iterator<Item = (u32, String)> {
    let codes = CODES.filter(move |&code| lookup_datum_code_for_crs(code) == Some(datum));
    let systems = codes.filter_map(proj_core::lookup_epsg).filter(|system| !system.is_compound());
    systems.map(|system| (system.epsg(), system.name().to_owned()))
}

/// Whether longitudes and latitudes mean the same in both, even if nobody knows where they are.
pub(super) fn is_shared(one: &Definition, other: &Definition) -> bool {
    let key = |system: &Definition| {
        let name = system.datum.as_ref()?.trim_start_matches("D_").to_lowercase();
        let name = code(system).ok_or(name.replace(|c: char| !c.is_alphanumeric(), ""));
        let stated = ["towgs84", "datum"].map(|key| system.parameter(key).map(str::to_owned));
        let is_stated = system.states_shift() || stated[1].is_some();
        let radius = system.projection()?.ellipse_parameters().0.round();
        Some((name, radius, is_stated.then_some(stated)))
    };
    key(one).is_some_and(|one| Some(one) == key(other))
}

/// The ways from the datum of `system` to WGS 84, best first. There are none if it is unknown.
pub(super) fn shifts(system: &Definition) -> Vec<Shift> {
    let Some((a, b)) = system.projection().map(|it| it.ellipse_parameters()) else { return vec![] };
    let shift = |way: &str, area| {
        let degrees = Proj::from_proj_string(&format!("+proj=longlat +a={a} +b={b} {way}")).ok()?;
        Some(Shift { degrees, area })
    };
    let stated = |key| shift(&format!("+{key}={}", system.parameter(key)?), None);
    if system.states_shift() || system.parameter("datum").is_some() {
        return Vec::from_iter(stated("towgs84").or_else(|| stated("datum")));
    }
    let code = code(system);
    let listed = code.filter(|&code| code != HUBS[0]).map(registered).unwrap_or_default();
    // Modern datums have the ellipsoid of WGS 84, but so do those that are bent to fit a map.
    let is_geocentric = (code.is_some() || system.parameter("towgs84").is_some())
        && (a - 6_378_137.0).abs() < 2.0
        && !system.datum.as_ref().is_some_and(|name| name.contains("Intermediate"))
        && listed.iter().all(|(it, _)| it.dx().hypot(it.dy()).hypot(it.dz()) < GEOCENTRIC);
    let listed = listed.into_iter().filter_map(|(it, area)| {
        let numbers = [it.dx(), it.dy(), it.dz(), it.rx(), it.ry(), it.rz(), it.ds()];
        shift(&format!("+towgs84={}", numbers.map(|it| it.to_string()).join(",")), Some(area))
    });
    listed.chain(is_geocentric.then(|| Shift { degrees: WGS84.clone(), area: None })).collect()
}

/// The Helmert transformations of a datum, as PROJ ranks them: the most accurate first, and then
/// the most local.
fn registered(datum: u32) -> Vec<(HelmertParams, AreaOfUse)> {
    let mut found = Vec::new();
    for way in CODES.filter_map(|code| lookup_operation(CoordinateOperationId(code))) {
        let OperationMethod::Helmert { params } = way.method else { continue };
        let ends = [way.source_crs_epsg, way.target_crs_epsg];
        let (other, params) = match ends.map(|end| end.and_then(lookup_datum_code_for_crs)) {
            _ if way.deprecated => continue,
            [Some(from), Some(to)] if from == datum => (to, params),
            [Some(from), Some(to)] if to == datum => (from, params.inverse()),
            _ => continue,
        };
        let Some(hub) = HUBS.iter().position(|&hub| hub == other) else { continue };
        let error = way.accuracy.map_or(f64::INFINITY, |accuracy| accuracy.meters);
        for area in way.areas_of_use {
            let width = area.east - area.west + if area.east < area.west { 360.0 } else { 0.0 };
            let size = width * (area.north - area.south);
            found.push(((hub, way.superseded, error, size), params, area));
        }
    }
    found.sort_by(|one, other| one.0.partial_cmp(&other.0).expect("no rank is NaN"));
    found.into_iter().map(|(_, params, area)| (params, area)).collect()
}
