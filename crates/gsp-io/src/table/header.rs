//! What a column is, told from its title.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Origin, Table, fold, value};
use crate::error::{Result, bail, quoted};

/// A meaning that a column can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    From,
    To,
    Existing,
    Paths,
    Terminal,
    Id,
    Name,
    Latitude,
    Longitude,
    X,
    Y,
}

/// Titles of a cost, in tiers: a price says more than a length.
const COSTS: [&str; 4] = [
    "cost costs price capex costo coste precio custo preco cout prix kosten preis prezzo",
    "weight peso poids gewicht",
    "length distance dist km miles distancia longueur lange laenge entfernung distanz distanza",
    "value w amount monto importe eur usd gbp",
];

impl Role {
    /// The titles that mean this, the likeliest first, and words that may stand around them.
    fn vocabulary(self, origin: Origin) -> (&'static str, &'static str) {
        const END: &str = "site node vertex point end endpoint city town location station \
                           name id code nodo sitio ciudad";
        const AXIS: &str = "coordinate coord position pos graphics degrees deg decimal dd gps \
                            wgs84 site node point m km";
        const COUNT: &str = "required min minimum number of num disjoint needed";
        // A graph file has attributes of all sorts, so fewer words count.
        let graph = origin == Origin::Graph;
        match self {
            Self::From => (
                "from source src origin start origen origem origine desde de von quelle da \
                 tail a u i 1",
                END,
            ),
            Self::To => (
                "to target dst dest destination end destino hasta para vers nach ziel \
                 destinazione head b z v j 2",
                END,
            ),
            Self::Existing => (
                "existing exists built installed existente existe existant bestand vorhanden",
                "is already link fibre fiber cable duct line",
            ),
            Self::Paths if graph => ("paths", COUNT),
            Self::Paths => (
                "paths npaths level connectivity redundancy requirement requirements required \
                 routes caminos nivel caminhos chemins niveau wege pfade k r",
                COUNT,
            ),
            Self::Terminal => ("terminal", "is"),
            Self::Id => ("id code", "site node vertex station location"),
            Self::Name if graph => ("label name title site", ""),
            Self::Name => (
                "name site node label city town location place station vertex nombre sitio nodo \
                 ciudad nome nom ville standort ort stadt",
                "name site node city town location place station",
            ),
            Self::Latitude => ("lat latitude latitud latitudine breite breitengrad", AXIS),
            Self::Longitude => {
                ("lon lng long longitude longitud longitudine langengrad laengengrad lange", AXIS)
            }
            Self::X => ("x easting east", AXIS),
            Self::Y => ("y northing north", AXIS),
        }
    }

    /// The column among `titles` that fits best.
    pub(super) fn find(self, titles: &[String], origin: Origin) -> Option<usize> {
        let (synonyms, fillers) = self.vocabulary(origin);
        let rank = |(column, title): (usize, &String)| {
            let key = words(title).concat();
            let fit = |(rank, synonym)| {
                let (at, _) = key.match_indices(synonym).find(|&(at, found)| {
                    is_filler(&key[..at], fillers, 3)
                        && is_filler(&key[at + found.len()..], fillers, 3)
                })?;
                Some((rank, key != synonym, at > 0, column))
            };
            synonyms.split(' ').enumerate().find_map(fit)
        };
        titles.iter().enumerate().filter_map(rank).min().map(|best| best.3)
    }
}

/// Whether `text` is up to `most` of `fillers`, run together.
fn is_filler(text: &str, fillers: &str, most: usize) -> bool {
    let rests = || fillers.split_whitespace().filter_map(|filler| text.strip_prefix(filler));
    text.is_empty() || most > 0 && rests().any(|rest| is_filler(rest, fillers, most - 1))
}

/// The words of a title in lower case, without accents and without a unit in brackets.
pub(crate) fn words(title: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut after_lower = false;
    for c in title.nfkd().filter(|&c| !is_combining_mark(c)).take(100) {
        if matches!(c, '(' | '[') && words.iter().any(|word| !word.is_empty()) {
            break;
        }
        if !c.is_alphanumeric() || after_lower && c.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| c.is_alphanumeric()) {
            word.extend(c.to_lowercase());
        }
        after_lower = c.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether `title` is a price for a length, such as `EUR/km`, and so not yet the cost of a link.
fn is_rate(title: &str) -> bool {
    let words = words(&title.replace('/', " per ").replace(['(', '['], " "));
    let lengths = ["km", "m", "mi", "mile", "metre", "meter", "ft", "unit"];
    words.windows(2).any(|pair| {
        matches!(&*pair[0], "per" | "por" | "pro" | "par") && lengths.contains(&&*pair[1])
    })
}

/// The columns of the first tier that has any: those titled just so, else those that use the word.
pub(super) fn cost_columns(titles: &[String]) -> Vec<usize> {
    let titles: Vec<_> = titles.iter().map(|title| (words(title), is_rate(title))).collect();
    let matching = |(tier, exact): (&str, bool)| -> Vec<usize> {
        let known = |word: &str| {
            tier.split(' ').any(|each| each == word.trim_end_matches(|c: char| c.is_ascii_digit()))
        };
        let fits = |(words, is_rate): &(Vec<String>, bool)| {
            !is_rate && (!exact || words.len() == 1) && words.iter().any(|word| known(word))
        };
        (0..titles.len()).filter(|&column| fits(&titles[column])).collect()
    };
    let attempts = COSTS.into_iter().flat_map(|tier| [(tier, true), (tier, false)]);
    // The last tier's words are too common to mean a cost within a longer title.
    attempts.take(2 * COSTS.len() - 1).map(matching).find(|all| !all.is_empty()).unwrap_or_default()
}

impl Table {
    /// The column that plays `role`.
    pub(crate) fn column(&self, role: Role) -> Option<usize> {
        role.find(&self.titles, self.origin)
    }

    /// The column that the user calls `title`.
    pub(crate) fn column_titled(&self, title: &str) -> Option<usize> {
        let position = |same: &dyn Fn(&str) -> bool| self.titles.iter().position(|each| same(each));
        let (folded, key) = (fold(title), words(title).concat());
        position(&|each| each == title)
            .or_else(|| position(&|each| fold(each) == folded))
            .or_else(|| position(&|each| !key.is_empty() && words(each).concat() == key))
    }

    /// The column that evidently holds the cost.
    pub(crate) fn cost_column(&self) -> Result<Option<usize>> {
        match cost_columns(&self.titles)[..] {
            [first, second, ..] => bail!(
                "both {} and {} could be the cost; choose with --cost COLUMN",
                quoted(self.title(first)),
                quoted(self.title(second))
            ),
            ref columns => Ok(columns.first().copied()),
        }
    }

    /// The column that marks existing links, which may be a status such as `existing` or `planned`.
    pub(crate) fn existing_column(&self) -> Option<usize> {
        self.column(Role::Existing).or_else(|| {
            let says_built = |text: &str| text.len() > 4 && value::flag(text) == Some(true);
            let titles = ["status", "state", "type", "estado"].into_iter();
            titles
                .filter_map(|title| self.column_titled(title))
                .find(|&status| self.rows().filter_map(|row| row.get(status)).any(says_built))
        })
    }

    /// A note on a sheet's columns other than those `read`, since one may be a misspelt title.
    pub(crate) fn unread_columns(&self, read: &[Option<usize>]) -> Option<String> {
        let is_unread =
            |&column: &usize| !read.contains(&Some(column)) && !self.title(column).is_empty();
        let unread = (0..self.titles.len()).filter(is_unread);
        let titles: Vec<_> = unread.take(20).map(|column| quoted(self.title(column))).collect();
        (self.origin != Origin::Graph && !titles.is_empty())
            .then(|| format!("columns that were not used: {}", titles.join(", ")))
    }
}
