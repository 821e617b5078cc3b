//! The meanings that a column can have, and the titles that people give each.

use super::Dialect;

/// The titles that mean one role.
#[derive(Clone, Copy)]
pub(super) struct Vocabulary {
    /// Lower case, without spaces or accents, the likeliest first. The first is the role's name.
    pub(super) titles: &'static str,
    /// Words that may stand around a title.
    pub(super) fillers: &'static str,
    /// A graph file has attributes of all sorts, so fewer titles and fillers may count there.
    in_graphs: Option<[&'static str; 2]>,
}

const fn titled(titles: &'static str, fillers: &'static str) -> Vocabulary {
    Vocabulary { titles, fillers, in_graphs: None }
}

impl Vocabulary {
    const fn in_graphs(self, titles: &'static str, fillers: &'static str) -> Self {
        Self { in_graphs: Some([titles, fillers]), ..self }
    }
}

macro_rules! roles {
    ($($role:ident = $vocabulary:expr;)*) => {
        /// A meaning that a column can have.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role { $($role),* }

        const ROLES: &[(Role, Vocabulary)] = &[$((Role::$role, $vocabulary)),*];
    };
}

const END: &str = "site node vertex point end endpoint city town location station substation \
                   bus junction name id code nodo sitio ciudad";
const AXIS: &str = "coordinate coordinates coord coordenada position pos graphics centroid site \
                    node point degrees deg decimal dd gps geo wgs84 wgs utm itm gk rd bng osgb \
                    lv95 etrs89 grid proj projected m km";
const COUNT: &str = "required min minimum number of num disjoint needed";

// A line here also makes the role known to the `column` option.
roles! {
    From = titled("from source src origin start origen origem origine desde de von quelle da \
                   tail a u i 0 1", END);
    To = titled("to target dst dest destination end destino hasta para vers nach ziel \
                 destinazione head b z v j 2", END);
    // These three are told by single words of a title, in `cost_columns`.
    Cost = titled("cost costs price capex costo coste precio custo preco cout prix kosten preis \
                   prezzo", "");
    Length = titled("length distance dist km miles distancia comprimento longueur lange \
                     laenge entfernung distanz distanza lunghezza", "");
    Rate = titled("rate eur euro euros usd dollars gbp chf", "");
    Existing = titled("existing exists built installed operational existente existe existant \
                       bestand vorhanden", "is already link fibre fiber cable duct line");
    Paths = titled("paths npaths level connectivity redundancy requirement requirements required \
                    routes caminos nivel caminhos chemins niveau wege pfade k r", COUNT)
        .in_graphs("paths", COUNT);
    Terminal = titled("terminal", "is");
    Source = titled("source", "is");
    Prize = titled("prize prizes", "site node");
    Safe = titled("safe", "is link");
    Risks = titled("risks srlg srlgs riskgroup riskgroups", "shared id ids name names");
    Id = titled("id code", "site node vertex station location bus");
    Name = titled("name site node label city town location place station vertex bus nombre sitio \
                   nodo ciudad nome nom ville standort ort stadt",
                  "name site node city town location place station")
        .in_graphs("label name title site", "");
    Latitude = titled("lat latitude latitud latitudine breite breitengrad", AXIS);
    Longitude = titled("lon lng long longitude longitud longitudine langengrad laengengrad lange",
                       AXIS);
    X = titled("x easting eastings east utme rechtswert ostwert este", AXIS);
    Y = titled("y northing northings north utmn hochwert nordwert norte", AXIS);
    Geometry = titled("geometry wkt geom geometrie geometria wkb", "the as text wkt wkb e");
}

impl Role {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        ROLES.iter().map(|row| row.0)
    }

    /// What the user calls this role.
    pub(crate) fn name(self) -> &'static str {
        ROLES[self as usize].1.titles.split(' ').next().unwrap_or_default()
    }

    pub(super) fn vocabulary(self, dialect: Dialect) -> Vocabulary {
        match ROLES[self as usize].1 {
            Vocabulary { in_graphs: Some([titles, fillers]), .. } if dialect == Dialect::Graph => {
                titled(titles, fillers)
            }
            vocabulary => vocabulary,
        }
    }

    /// The option that gives this role to the column `title`, or to none if that is empty.
    pub(crate) fn option(self, title: &str) -> String {
        let is_bare = title.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        let title = if is_bare { title.to_owned() } else { crate::error::quoted(title) };
        format!("@[column {}={title}]", self.name())
    }
}
