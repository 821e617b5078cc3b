//! What a feature is, by the tags of OpenStreetMap in any export, of Overture or of TIGER.

use gsp_formats::{Row, Table};
use gsp_geo::{Access, Way, WayKind};
use hashbrown::HashMap;

use super::words::is_missing;

/// Values of `highway` for what is not on the ground, or is within a building.
const NO_STREETS: &str =
    "proposed planned abandoned razed demolished dismantled removed no corridor elevator";
/// Values of `railway` that a drop cannot cross. A tram runs in the street.
const TRACKS: &str = "rail light_rail narrow_gauge subway funicular preserved disused";
/// Values of `waterway`, likewise.
const WATERS: &str = "river stream canal drain ditch riverbank tidal_channel";
/// Keys of lines that are no streets, even in a file that tags none as one.
const OTHER_KEYS: [&str; 5] = ["waterway", "railway", "barrier", "natural", "building"];
/// Values that tell the tag `building` from a column with the names of buildings.
const BUILDINGS: &str = "yes no house detached residential apartments commercial industrial";
/// The attributes that give the class of a line, and those that say that it is enclosed.
const CLASS_KEYS: &str = "highway railway waterway barrier fclass class subtype MTFCC mtfcc";
const ENCLOSURE_KEYS: &str = "tunnel indoor location";
/// Columns that hold all other tags, as GDAL's hstore or as JSON.
const BAGS: [&str; 3] = ["other_tags", "all_tags", "tags"];

/// What a line is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineClass {
    Street(Way),
    /// A waterway or a railway, at grade.
    Barrier,
    Other,
}

/// The tags of one table.
pub(crate) struct Tags<'t> {
    /// The column of each key. A nested object gives titles such as `tags.highway`.
    columns: HashMap<&'t str, usize>,
    bags: Vec<usize>,
    /// Whether some feature is tagged as a street, so that one without a tag is something else.
    pub(crate) has_streets: bool,
    /// Likewise.
    has_buildings: bool,
}

impl<'t> Tags<'t> {
    pub(crate) fn of(table: &'t Table) -> Self {
        let keys = table.titles().iter().map(|title| title.strip_prefix("tags.").unwrap_or(title));
        let columns = keys.zip(0..).collect();
        let bags = BAGS.iter().filter_map(|title| table.column_called(title)).collect();
        let mut tags = Self { columns, bags, has_streets: false, has_buildings: false };
        tags.has_streets = table.rows().any(|row| tags.is_road(row));
        tags.has_buildings = table.rows().any(|row| tags.is(row, "building", BUILDINGS));
        tags
    }

    /// The value of `key`: in its own column, else among the other tags.
    pub(crate) fn get(&self, row: Row<'t>, key: &str) -> Option<&'t str> {
        let in_bag = |&bag: &usize| {
            let (_, rest) = row.get(bag)?.split_once(&format!("\"{key}\""))?;
            let rest = rest.trim_start().strip_prefix(['=', ':'])?;
            rest.trim_start_matches(['>', ' ']).strip_prefix('"')?.split('"').next()
        };
        let own = row.get(self.columns.get(key).copied()).filter(|text| !is_missing(text));
        own.or_else(|| self.bags.iter().find_map(in_bag))
    }

    /// Whether `key` has one of `values`. OSMnx lists those of the ways that it has merged.
    fn is(&self, row: Row<'t>, key: &str, values: &str) -> bool {
        self.get(row, key).is_some_and(|text| has_any(text, values))
    }

    fn is_set(&self, row: Row<'t>, key: &str) -> bool {
        self.get(row, key).is_some_and(|text| !has_any(text, "no F false False 0"))
    }

    /// The key and the value that OpenStreetMap has for the main tag of a line.
    fn main_tag(&self, row: Row<'t>) -> Option<(&'static str, &'t str)> {
        let get = |key| self.get(row, key);
        let geofabrik = || {
            let class = get("fclass")?;
            let is_rail =
                has_any(class, TRACKS) || has_any(class, "tram monorail miniature_railway");
            let key = if is_rail {
                "railway"
            } else if has_any(class, WATERS) {
                "waterway"
            } else {
                "highway"
            };
            Some((key, class))
        };
        let overture = || match (get("subtype")?, get("class")) {
            ("road", class) => Some(("highway", class.unwrap_or("road"))),
            ("rail", Some("tram")) => Some(("railway", "tram")),
            ("rail", _) => Some(("railway", "rail")),
            ("water", _) => Some(("route", "ferry")),
            _ => None,
        };
        let tiger = || match get("MTFCC").or_else(|| get("mtfcc"))? {
            "S1100" | "S1630" => Some(("highway", "motorway")),
            "S1720" => Some(("highway", "steps")),
            code if code.starts_with('S') => Some(("highway", "road")),
            code if code.starts_with('R') => Some(("railway", "rail")),
            code if code.starts_with('H') => Some(("waterway", "stream")),
            code => Some(("boundary", code)),
        };
        let osm = |key| Some((key, get(key)?));
        let other = || OTHER_KEYS.into_iter().find_map(osm);
        osm("highway").or_else(geofabrik).or_else(overture).or_else(tiger).or_else(other)
    }

    /// Whether the tags say that it is a road of some kind, or one that is planned.
    pub(crate) fn is_road(&self, row: Row<'t>) -> bool {
        self.main_tag(row).is_some_and(|(key, _)| key == "highway")
    }

    /// Whether Overture gives `flag` to all of a road, or to a part.
    fn has_flag(&self, row: Row<'t>, flag: &str) -> bool {
        ["road_flags", "rail_flags"].iter().any(|key| self.is(row, key, flag))
    }

    /// What the line in `row` is. A class that is `priced_by` an attribute is an ordinary street, but
    /// a price for a class of road says nothing of its tunnels.
    pub(crate) fn line(&self, row: Row<'t>, priced_by: Option<&str>) -> LineClass {
        let is_priced = |keys| priced_by.is_some_and(|key| has_any(key, keys));
        let is_enclosed = self.is_set(row, "tunnel")
            || self.is_set(row, "indoor")
            || self.is(row, "location", "underground")
            || self.has_flag(row, "is_tunnel is_indoor");
        let at_grade = !(is_enclosed
            || self.is_set(row, "bridge")
            || self.has_flag(row, "is_bridge")
            || self.get(row, "layer").is_some_and(|layer| layer.starts_with('-')));
        let street = |class: &str| {
            let is_motorway = has_any(class, "motorway motorway_link");
            let is_last_resort = is_enclosed && !is_priced(ENCLOSURE_KEYS)
                || (is_motorway || has_any(class, "steps")) && !is_priced(CLASS_KEYS);
            LineClass::Street(Way {
                kind: if is_motorway { WayKind::Motorway } else { WayKind::Street },
                access: if is_last_resort { Access::LastResort } else { Access::Open },
                at_grade,
                ..Way::STREET
            })
        };
        match self.main_tag(row) {
            Some(("highway", class)) if !has_any(class, NO_STREETS) => street(class),
            _ if is_priced(CLASS_KEYS) => street(""),
            Some(("railway", class)) if at_grade && has_any(class, TRACKS) => LineClass::Barrier,
            Some(("waterway", class)) if at_grade && has_any(class, WATERS) => LineClass::Barrier,
            Some(("natural", "water" | "coastline")) => LineClass::Barrier,
            None if !self.has_streets => street(""),
            _ => LineClass::Other,
        }
    }

    /// Whether it is a building, if the table tags its buildings.
    pub(crate) fn is_building(&self, row: Row<'t>) -> Option<bool> {
        self.has_buildings.then(|| self.is_set(row, "building"))
    }
}

/// Whether `text` is one of `values`, or is a list that has one.
fn has_any(text: &str, values: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.any(|word| values.split(' ').any(|value| value == word))
}
