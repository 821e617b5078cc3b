//! The roles that a column can have, and the one table of the titles that give each.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use gsp_formats::{Dialect, Table};

use super::title::{key, spelt_out};
use super::words::{Standing, flag, is_error_value, is_missing, standing, usage};
use crate::error::quoted;

/// What a table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Links,
    Sites,
    /// Pairs of sites, with the paths that they need.
    Pairs,
    /// Cables or classes of street, with their rates.
    Rates,
}

/// A family of titles: one word of each of `parts`, in any order, and up to three of `around`.
/// Words are in lower case and without accents, the likeliest first.
#[derive(Clone, Copy)]
pub(super) struct Titles {
    parts: &'static [&'static str],
    around: &'static [&'static str],
    /// Whether the values bear the title out.
    pub(super) test: fn(&Table, usize) -> bool,
    /// Whether the title has other meanings, so that its step must rule those out.
    pub(super) is_doubtful: bool,
}

macro_rules! roles {
    ($($role:ident $name:literal of $($kind:ident)|+ = $($titles:expr),+;)*) => {
        /// A meaning that a column can have.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role { $($role),* }

        const ROLES: &[(Role, &str, &[Kind], &[Titles])] =
            &[$((Role::$role, $name, &[$(Kind::$kind),+], &[$($titles),+])),*];
    };
}

// A row also makes its role known to the `column` option. A column has the first role that fits.
roles! {
    FromId "from_id" of Links | Pairs = titled(&[FROM, ID], &[END]);
    ToId "to_id" of Links | Pairs = titled(&[TO, ID], &[END]);
    From "from" of Links | Pairs = titled(&[FROM], &[END, "name"]);
    To "to" of Links | Pairs = titled(&[TO], &[END, "name"]);
    FromLat "from_lat" of Links = titled(&[FROM, LAT], &[END, AXIS]);
    FromLon "from_lon" of Links = titled(&[FROM, LON], &[END, AXIS]);
    ToLat "to_lat" of Links = titled(&[TO, LAT], &[END, AXIS]);
    ToLon "to_lon" of Links = titled(&[TO, LON], &[END, AXIS]);
    FromX "from_x" of Links = titled(&[FROM, "x easting"], &[END, AXIS]);
    FromY "from_y" of Links = titled(&[FROM, "y northing"], &[END, AXIS]);
    ToX "to_x" of Links = titled(&[TO, "x easting"], &[END, AXIS]);
    ToY "to_y" of Links = titled(&[TO, "y northing"], &[END, AXIS]);
    Rate "rate" of Links | Rates = titled(&[COST, "perlength"], &[MONEY, WORKS, "unit"]),
        titled(&[MONEY, "perlength"], &[WORKS]),
        titled(&["rate", "perlength"], &[MONEY, "unit"]),
        titled(&[COST, "km mile mi ft"], &[MONEY, WORKS]),
        titled(&[COST, "unit unitario unitaire"], &[MONEY, "per"]),
        titled(&["rate"], &[MONEY, UNITS, "unit"]).if_values(are_amounts);
    FixedCost "fixed_cost" of Links = titled(&["fixed setup", COST], &[MONEY]).doubtful();
    Cost "cost" of Links | Rates = titled(&[COST], &[MONEY, "total link edge in"]),
        titled(&[COST], &[MONEY, WORKS, "total in"]).doubtful(),
        titled(&[MONEY], &["total amount"]).doubtful();
    Weight "weight" of Links = titled(&["weight peso poids gewicht"], &["edge link"]),
        titled(&["w value amount"], &[]).if_values(are_amounts).doubtful();
    Length "length" of Links = titled(&[LENGTH, UNITS], &[WORKS, ROUTE]),
        titled(&[LENGTH], &[WORKS, ROUTE]),
        titled(&["km kilometres kilometers miles metres meters"], &[WORKS, ROUTE]);
    Unit "unit" of Links = titled(&["unit units uom"], &[LENGTH]);
    Currency "currency" of Links = titled(&["currency moneda wahrung devise"], &[COST]);
    Existing "existing" of Links = titled(&[BUILT], &["is already", WORKS]),
        titled(&[STATUS, "duct fibre fiber cable"], &[]);
    Status "status" of Links = titled(&[STATUS], &[WORKS, "project network"]).if_values(are_statuses),
        titled(&["type"], &[]).if_values(some_are_built);
    Use "use" of Links = titled(&["use"], &[]).if_values(are_uses);
    Safe "safe" of Links = titled(&["safe"], &["is link"]);
    Risks "risks" of Links = titled(&["risks srlg srlgs riskgroup riskgroups"], &[ID, RISK]);
    Availability "availability" of Links | Sites = titled(&["availability"], &["link site node pct percent"]).if_values(are_numbers);
    Lat "lat" of Sites = titled(&[LAT], &[AXIS]), titled(&["y", DEGREES], &[AXIS]);
    Lon "lon" of Sites = titled(&[LON], &[AXIS]), titled(&["x", DEGREES], &[AXIS]);
    X "x" of Sites = titled(&["x easting eastings east utme rechtswert ostwert este"], &[AXIS]);
    Y "y" of Sites = titled(&["y northing northings north utmn hochwert nordwert norte"], &[AXIS]);
    Terminal "terminal" of Sites = titled(&["terminal"], &["is"]),
        titled(&["required"], &["is"]).if_values(|it, at| is_sheet(it) && are_flags(it, at));
    Paths "paths" of Sites | Pairs = titled(&["paths npaths"], &[COUNT]),
        titled(&["redundancy requirement requirements required"], &[COUNT]).if_values(are_counts),
        titled(&[PATHS], &[COUNT]).if_values(are_counts).doubtful();
    Source "source" of Sites = titled(&["issource"], &[]),
        titled(&["source"], &[]).if_values(are_yes_and_no);
    Prize "prize" of Sites = titled(&["prize prizes"], &[MONEY, "site node"]);
    Leaf "leaf" of Sites = titled(&["leaf"], &["is"]);
    Demand "demand" of Sites = titled(&["demand load"], &[LOAD]).if_values(are_numbers);
    OpeningCost "opening_cost" of Sites = titled(&["opening", COST], &[MONEY]);
    Capacity "capacity" of Sites | Rates = titled(&["capacity"], &[LOAD]).if_values(are_numbers);
    Feeders "feeders" of Sites = titled(&["feeders"], &["max"]);
    MaxRoute "max_route" of Sites = titled(&["maxroute"], &["length", UNITS]);
    Id "id" of Sites | Links = titled(&[ID], &["site node vertex station location bus link edge"]);
    Name "name" of Sites | Rates = titled(&["label name title site"], &[]).if_values(is_graph),
        titled(&[NAME], &["name site node station cable"]).if_values(|it, _| is_sheet(it)),
        titled(&[PLACE], &["name street full"]).if_values(are_distinct);
    Geometry "geometry" of Sites | Links = titled(&[GEOMETRY], &["the as text wkt wkb e"]);
}

/// Each word of `FROM` stands where its opposite does in `TO`.
const FROM: &str = "from source src origin start origen origem origine desde de de von quelle da \
                    tail input in a u i 0 1 a";
const TO: &str = "to target dst destination end destino destino destinazione hasta para vers nach \
                  ziel dest head target near b v j 1 2 z";
const END: &str = "site node vertex point end endpoint city town location station substation bus \
                   junction nodo sitio ciudad";
const ID: &str = "id code ids fid";
const LAT: &str = "lat latitude latitud latitudine breite breitengrad";
const LON: &str = "lon lng long longitude longitud longitudine langengrad laengengrad lange";
const DEGREES: &str = "deg degrees dd wgs84";
const AXIS: &str = "coordinate coordinates coord coordenada position pos graphics centroid site \
                    node point degrees deg decimal dd gps geo wgs84 wgs utm itm gk rd bng osgb \
                    lv95 etrs89 grid proj projected m km";
const COST: &str = "cost costs price capex costo coste precio custo preco cout prix kosten preis \
                    prezzo";
const MONEY: &str = "eur euro euros usd dollars gbp chf cad aud brl inr keur kusd meur musd";
const WORKS: &str = "link line edge span route segment cable fibre fiber duct pipe trench \
                     trenching dig digging civil build construction capital investment install \
                     installation deployment estimated est bau";
const LENGTH: &str = "length distance dist len distancia longitud comprimento longueur lange \
                      laenge entfernung distanz distanza lunghezza";
const UNITS: &str = "m km ft mi metres meters kilometres kilometers feet miles";
const ROUTE: &str = "total in road path driving network near";
const BUILT: &str = "existing exists built installed operational existente existe existant \
                     bestand vorhanden";
const STATUS: &str = "status state phase estado statut etat";
const RISK: &str = "shared name names";
const PATHS: &str =
    "routes caminos caminhos chemins wege pfade connectivity level nivel niveau k r";
const COUNT: &str = "required min minimum number of num disjoint needed";
const LOAD: &str = "site node max peak total heat kw kwh mw mwh kva";
const NAME: &str = "name site node label station vertex bus nombre sitio nodo nome nom standort";
const PLACE: &str = "location place address adresse direccion endereco anschrift city town ciudad \
                     ville ort stadt";
const GEOMETRY: &str = "geometry wkt geom geometrie geometria wkb";

/// Words in the titles of numbers that are plainly neither a cost nor a length.
const UNRELATED: &str = "id fid gid osmid key index unnamed nr no name label year capacity speed \
                         bandwidth gbps mbps bit data voltage level kv lanes fibres fibers count \
                         width oneway reversed failure error loss flow";
const SPENDING: &str = "rate budget opex nrc mrc outlay spend expense investment fee quote";

impl Role {
    /// Those that say what a site asks or offers, and so make a site of any feature.
    pub(crate) const OF_SITES: [Self; 4] = [Self::Terminal, Self::Paths, Self::Prize, Self::Source];

    pub(super) fn all() -> impl Iterator<Item = Self> {
        ROLES.iter().map(|row| row.0)
    }

    /// What the user calls this role.
    pub(crate) fn name(self) -> &'static str {
        ROLES[self as usize].1
    }

    pub(crate) fn is_of(self, kind: Kind) -> bool {
        ROLES[self as usize].2.contains(&kind)
    }

    pub(super) fn titles(self) -> &'static [Titles] {
        ROLES[self as usize].3
    }

    /// The option that gives this role to the column `title`, or to none if that is empty.
    pub(crate) fn option(self, title: &str) -> String {
        let is_bare = title.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        let title = if is_bare { title.to_owned() } else { quoted(title) };
        format!("@[column {}={title}]", self.name())
    }
}

/// A title as roles are looked up by it, with the set of those that have its first and last word.
pub(super) struct Key {
    text: String,
    roles: u128,
}

impl Key {
    pub(super) fn of(title: &str) -> Self {
        static USERS: LazyLock<HashMap<&str, u128>> = LazyLock::new(|| {
            let mut users = HashMap::new();
            for role in Role::all() {
                let lists = role.titles().iter().flat_map(|it| it.parts.iter().chain(it.around));
                for word in lists.flat_map(|list| list.split(' ')) {
                    *users.entry(word).or_default() |= 1 << role as u32;
                }
            }
            users
        });
        let text = key(title);
        let users = |word: Option<&str>| word.and_then(|word| USERS.get(word)).unwrap_or(&0);
        let [first, last] = (0..=text.len()).fold([0, 0], |[first, last], at| {
            [first | users(text.get(..at)), last | users(text.get(at..))]
        });
        Self { text, roles: first & last }
    }

    pub(super) fn may_be(&self, role: Role) -> bool {
        self.roles >> role as u32 & 1 == 1
    }
}

const fn titled(parts: &'static [&'static str], around: &'static [&'static str]) -> Titles {
    Titles { parts, around, test: |_, _| true, is_doubtful: false }
}

impl Titles {
    const fn if_values(self, test: fn(&Table, usize) -> bool) -> Self {
        Self { test, ..self }
    }

    const fn doubtful(self) -> Self {
        Self { is_doubtful: true, ..self }
    }

    /// If `key` is of this family: whether it has words around, and the place of its main word.
    pub(super) fn fit(&self, Key { text, .. }: &Key) -> Option<(bool, usize)> {
        let all = (1 << self.parts.len()) - 1;
        let most = [0, 3].into_iter().find(|&most| self.spells(text, all, most))?;
        Some((most > 0, self.main_word(text)?))
    }

    /// The place of the first word of the first part that `key` starts or ends with, else holds.
    fn main_word(&self, key: &str) -> Option<usize> {
        let words = self.parts[0].split(' ');
        let at_edge = words.clone().position(|word| key.starts_with(word) || key.ends_with(word));
        at_edge.or_else(|| words.clone().position(|word| key.contains(word)))
    }

    /// Whether `key` is the parts in the set `left`, among at most `most` words of `around`.
    fn spells(&self, key: &str, left: u32, most: u32) -> bool {
        let rests = |words: &'static str| words.split(' ').filter_map(|it| key.strip_prefix(it));
        let mut parts = (0..self.parts.len()).filter(|part| left >> part & 1 == 1);
        let mut around = self.around.iter().flat_map(|words| rests(words));
        key.is_empty() && left == 0
            || parts.any(|at| rests(self.parts[at]).any(|it| self.spells(it, left ^ 1 << at, most)))
            || most > 0 && around.any(|rest| self.spells(rest, left, most - 1))
    }
}

/// Whether two keys differ only in opposite words, as `start_node` and `end_node` do.
pub(super) fn are_opposite(one: &str, other: &str) -> bool {
    FROM.split(' ').zip(TO.split(' ')).any(|(near, far)| {
        one.match_indices(near).any(|(at, _)| {
            let (before, after) = (&one[..at], &one[at + near.len()..]);
            other.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)) == Some(far)
        })
    })
}

/// What a title that gives no role still speaks of. That is no evidence, but it tells whether the
/// column could be the real cost.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Topic {
    Money,
    Unrelated,
    Unknown,
}

impl Topic {
    pub(crate) fn of(title: &str) -> Self {
        let words = spelt_out(title);
        let has = |list: &str| list.split(' ').any(|each| words.iter().any(|word| word == each));
        let is_within = |stem: &str| words.iter().any(|word| word.contains(stem));
        if has(COST) || has(MONEY) || ["cost", "price", "kosten"].into_iter().any(is_within) {
            Self::Money
        } else if has(UNRELATED) {
            Self::Unrelated
        } else if has(SPENDING) {
            Self::Money
        } else {
            Self::Unknown
        }
    }
}

/// Whether `column` says which links are built, under a title that only ends like a status.
pub(super) fn is_some_status(table: &Table, column: usize) -> bool {
    let title = table.title(column);
    // With a point, it is that of something else, as in `start.status`.
    key(title).ends_with("status") && !title.contains('.') && are_statuses(table, column)
}

fn values(table: &Table, column: usize) -> impl Iterator<Item = &str> + Clone {
    table.rows().filter_map(move |row| row.get(column)).filter(|text| !is_missing(text))
}

/// A graph or a layer has attributes of all sorts, so fewer titles count there than in a sheet.
fn is_sheet(table: &Table) -> bool {
    table.dialect() != Dialect::Graph
}

fn is_graph(table: &Table, _: usize) -> bool {
    !is_sheet(table)
}

// A lost value bears a title out, so that it is reported when the column is read.
fn are_numbers(table: &Table, column: usize) -> bool {
    let is_number = |text: &str| text.trim_start_matches(['-', '.']).starts_with(char::is_numeric);
    values(table, column).any(|text| is_number(text) || is_error_value(text))
}

fn are_amounts(table: &Table, column: usize) -> bool {
    let is_float = |text: &str| text.replace(',', ".").parse().is_ok_and(f64::is_finite);
    let is_amount = |text: &str| !text.contains(char::is_alphabetic) || is_float(text);
    values(table, column).any(|text| is_amount(text) || is_error_value(text))
}

fn are_counts(table: &Table, column: usize) -> bool {
    is_sheet(table) && are_numbers(table, column)
}

fn are_flags(table: &Table, column: usize) -> bool {
    values(table, column).all(|text| flag(text).is_some() || is_error_value(text))
}

/// A bare `source` more often says where the data come from, as in OpenStreetMap.
fn are_yes_and_no(table: &Table, column: usize) -> bool {
    let said = |answer| table.rows().any(|row| flag(row.get(column).unwrap_or("")) == Some(answer));
    are_flags(table, column) && said(true) && said(false)
}

fn are_statuses(table: &Table, column: usize) -> bool {
    let decides = |text| flag(text).is_none() && standing(text) != Some(Standing::Candidate);
    values(table, column).any(|it| standing(it).is_some() && decides(it) || is_error_value(it))
}

fn some_are_built(table: &Table, column: usize) -> bool {
    values(table, column).any(|it| standing(it) == Some(Standing::Built) && flag(it).is_none())
}

fn are_uses(table: &Table, column: usize) -> bool {
    values(table, column).any(|it| usage(it).is_some() || flag(it).is_some() || is_error_value(it))
}

/// A city that several sites share names none of them.
fn are_distinct(table: &Table, column: usize) -> bool {
    let mut seen = HashSet::new();
    is_sheet(table) && values(table, column).all(|text| seen.insert(text))
}
