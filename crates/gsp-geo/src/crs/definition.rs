//! What a system is, whichever way it was spelt.

use proj4rs::Proj;

/// The stated shift of a datum that is WGS 84 for practical purposes, as proj4wkt spells it.
pub(super) const NO_SHIFT: &str = " +towgs84=0,0,0,0,0,0,0";

#[derive(Debug, PartialEq)]
pub(super) struct Definition {
    /// A PROJ string. None if the projection is not implemented, or there is none.
    pub(super) proj: Option<String>,
    pub(super) unit: Unit,
    /// The datum's name. None for a local system, which is not tied to the Earth.
    pub(super) datum: Option<String>,
}

/// The size of the coordinates' unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Metres(f64),
    Radians(f64),
}

impl Definition {
    pub(super) fn from_proj(text: &str) -> Option<Self> {
        // We have no grid files: a datum that is defined by one goes by its name, if it has one.
        let (mut proj, mut datum) = (String::new(), "");
        for word in text.split_whitespace() {
            match word {
                "+datum=NAD27" => (proj, datum) = (proj + " +ellps=clrk66", "NAD27"),
                "+datum=potsdam" => (proj, datum) = (proj + " +ellps=bessel", "DHDN"),
                "+nadgrids=@null" => datum = "WGS 84",
                _ if word.starts_with("+nadgrids=") => {}
                _ => proj = proj + " " + word,
            }
        }
        if (proj.contains("=GRS80") || proj.contains("=WGS84")) && !proj.contains("+towgs84=") {
            proj += NO_SHIFT;
        }
        let parsed = Proj::from_proj_string(&proj).ok().filter(Proj::has_inverse)?;
        let degree = Unit::Radians(1f64.to_radians());
        let unit = if parsed.is_latlong() { degree } else { Unit::Metres(parsed.to_meter()) };
        Some(Self { proj: Some(proj), unit, datum: Some(datum.to_owned()) })
    }

    pub(super) fn projection(&self) -> Option<Proj> {
        Proj::from_proj_string(self.proj.as_ref()?).ok().filter(Proj::has_inverse)
    }

    pub(super) fn parameter(&self, key: &str) -> Option<&str> {
        let mut parameters = self.proj.as_ref()?.split(' ');
        parameters.find_map(|each| each.strip_prefix('+')?.strip_prefix(key)?.strip_prefix('='))
    }

    /// Whether it says how far its datum is from WGS 84, and that is not nothing.
    pub(super) fn states_shift(&self) -> bool {
        let is_shift = |numbers: &str| numbers.split(',').any(|number| number.parse() != Ok(0.0));
        self.parameter("towgs84").is_some_and(is_shift)
    }
}
