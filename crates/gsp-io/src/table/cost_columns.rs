//! Which columns price a link: a cost, or a rate and a length.

use std::fmt;

use super::header::{Header, words};
use super::{Dialect, Role, Table};
use crate::error::{Result, bail, quoted};

const PER: &str = "per por pro par je";
const WEIGHTS: &str = "weight peso poids gewicht";
/// Too common to mean a cost within a longer title.
const AMOUNTS: &str = "value w amount monto importe eur usd gbp";

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(crate) symbol: &'static str,
    /// How many of it, as in `cost per 100 m`.
    count: u32,
    /// In tenths of a millimetre, of which a foot and a mile are whole numbers.
    size: u32,
}

impl Unit {
    pub(crate) const KILOMETRE: Self = Self { symbol: "km", count: 1, size: 10_000_000 };
    pub(crate) const METRE: Self = Self { symbol: "m", count: 1, size: 10_000 };

    pub(crate) fn metres(self) -> f64 {
        f64::from(self.size) * f64::from(self.count) / f64::from(Self::METRE.size)
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        match word.strip_suffix('s').unwrap_or(word) {
            "km" | "kilometre" | "kilometer" | "kilometro" => Some(Self::KILOMETRE),
            "m" | "metre" | "meter" | "metro" => Some(Self::METRE),
            "mi" | "mile" => Some(Self { symbol: "mile", count: 1, size: 16_093_440 }),
            "ft" | "foot" | "feet" => Some(Self { symbol: "ft", count: 1, size: 3048 }),
            _ => None,
        }
    }

    /// The last unit that `title` names.
    pub(crate) fn in_title(title: &str) -> Option<Self> {
        let words = all_words(title);
        Self::after_per(&words).or_else(|| words.iter().rev().find_map(|word| Self::named(word)))
    }

    /// The unit in `per km`, `per 100 m` or `per 100m`.
    fn after_per(words: &[String]) -> Option<Self> {
        let mut rest = words.iter().skip_while(|word| !is_among(PER, word)).skip(1);
        let first = rest.next()?;
        let name = first.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = first[..first.len() - name.len()].parse().unwrap_or(1).max(1);
        Some(Self { count, ..Self::named(if name.is_empty() { rest.next()? } else { name })? })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.count > 1 {
            write!(f, "{} ", self.count)?;
        }
        f.write_str(self.symbol)
    }
}

/// The words of a title, with those in brackets, and with signs spelt out.
fn all_words(title: &str) -> Vec<String> {
    let title = title.replace('/', " per ").replace(['€', '$', '£'], " eur ");
    words(&title.replace(['(', '['], " ").replace("perkm", " per km"))
}

fn is_among(vocabulary: &str, word: &str) -> bool {
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
    vocabulary.split(' ').any(|each| each == word)
}

fn has_word(title: &str, role: Role) -> bool {
    all_words(title).iter().any(|word| is_among(role.vocabulary(Dialect::Graph).titles, word))
}

/// Whether `title` is some amount for a length, such as `ohm/km`, and so not that of a link.
fn is_per_length(title: &str) -> bool {
    let words = all_words(title);
    // In `cost_m` the m may be millions.
    let is_long = |unit: Unit| unit.size > Unit::METRE.size;
    Unit::after_per(&words).is_some()
        || words.windows(2).any(|pair| is_among(PER, &pair[0]) && pair[1] == "unit")
        || is_money(title) && !has_length_word(title) && Unit::in_title(title).is_some_and(is_long)
}

fn has_length_word(title: &str) -> bool {
    words(title).iter().any(|word| Unit::named(word).is_none() && has_word(word, Role::Length))
}

fn is_money(title: &str) -> bool {
    // A `failure rate` is none.
    let title = all_words(title);
    let is_bare_rate = title.iter().find(|word| *word != "unit").is_some_and(|word| word == "rate");
    let mut others = title.iter().filter(|word| *word != "rate");
    is_bare_rate || others.any(|word| has_word(word, Role::Cost) || has_word(word, Role::Rate))
}

/// Whether a sheet called `name` holds costs or lengths.
pub(crate) fn names_costs(name: &str) -> bool {
    let is_cost = |word: &str| has_word(word, Role::Cost) || has_word(word, Role::Length);
    words(name).iter().any(|word| is_cost(word) || is_cost(word.trim_end_matches('s')))
}

/// Whether `title` is a price for a length, such as `EUR/km`.
pub(crate) fn is_rate(title: &str) -> bool {
    is_money(title) && is_per_length(title)
}

impl Header<'_> {
    /// The columns titled by a word of `vocabulary`, else those whose titles use one.
    fn using(self, vocabulary: &str) -> Vec<usize> {
        let titles = self.unchosen().filter(|(_, title)| !is_per_length(title));
        let mut using: Vec<_> = titles.map(|(column, title)| (column, words(title))).collect();
        using.retain(|(_, words)| words.iter().any(|word| is_among(vocabulary, word)));
        if vocabulary == AMOUNTS || using.iter().any(|(_, words)| words.len() == 1) {
            using.retain(|(_, words)| words.len() == 1);
        }
        using.into_iter().map(|(column, _)| column).collect()
    }

    /// The columns that could be the cost, the length or the rate.
    fn candidates(self, role: Role) -> Vec<usize> {
        match self.chosen(role) {
            Some(column) => vec![column],
            None if self.choices.is_off(role) => Vec::new(),
            None if role == Role::Rate => {
                // Beside a length, a `unit cost` is that of a unit of it.
                let is_unit_cost = |title: &str| {
                    is_money(title)
                        && words(title).iter().any(|word| word.starts_with("unit"))
                        && !self.candidates(Role::Length).is_empty()
                };
                let rates =
                    self.unchosen().filter(|(_, title)| is_rate(title) || is_unit_cost(title));
                rates.map(|(column, _)| column).collect()
            }
            None => self.using(role.vocabulary(self.dialect).titles),
        }
    }

    /// The role that decides the cost, and the columns that could play it. A price says more than
    /// a rate, and that more than a weight or a length.
    pub(super) fn pricing(self) -> Option<(Role, Vec<usize>)> {
        let roles = [Role::Cost, Role::Rate, Role::Length];
        let [mut costs, rates, lengths] = roles.map(|role| self.candidates(role));
        if self.chosen(Role::Cost).is_none() && self.chosen(Role::Rate).is_some() {
            costs.clear();
        }
        costs.retain(|column| !rates.contains(column));
        let is_open = !self.choices.is_off(Role::Cost) && self.chosen(Role::Length).is_none();
        let [weights, amounts] =
            [WEIGHTS, AMOUNTS].map(|tier| if is_open { self.using(tier) } else { Vec::new() });
        let tiers = [
            (Role::Cost, costs),
            (Role::Rate, rates),
            (Role::Cost, weights),
            (Role::Length, lengths),
            (Role::Cost, amounts),
        ];
        tiers.into_iter().find(|tier| !tier.1.is_empty())
    }
}

/// The columns from which a link's cost follows.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CostColumns {
    Whole(usize),
    /// Without a column of lengths, the rate applies to distance.
    Rated {
        rate: usize,
        length: Option<usize>,
    },
}

impl Table {
    /// The columns that evidently give the cost.
    pub(crate) fn cost_columns(&self) -> Result<Option<CostColumns>> {
        for role in [Role::Cost, Role::Rate, Role::Length] {
            self.chosen_column(role);
        }
        Ok(match self.header().pricing() {
            None => None,
            Some((Role::Rate, rates)) => {
                let length = self.only(Role::Length, &self.header().candidates(Role::Length))?;
                self.only(Role::Rate, &rates)?.map(|rate| CostColumns::Rated { rate, length })
            }
            Some((_, columns)) => self.only(Role::Cost, &columns)?.map(CostColumns::Whole),
        })
    }

    /// A column of rates, if there is one beside the column of costs.
    pub(crate) fn rate_column(&self) -> Option<usize> {
        self.header().candidates(Role::Rate).first().copied()
    }

    /// The one column that evidently holds the cost.
    pub(crate) fn cost_column(&self) -> Result<Option<usize>> {
        Ok(match self.cost_columns()? {
            Some(CostColumns::Whole(column)) => Some(column),
            _ => None,
        })
    }

    fn only(&self, role: Role, columns: &[usize]) -> Result<Option<usize>> {
        let [first, second, ..] = *columns else { return Ok(columns.first().copied()) };
        let cure = if role == Role::Cost { "@[cost COLUMN]".into() } else { role.option("TITLE") };
        let [first, second] = [first, second].map(|column| quoted(self.title(column)));
        bail!("both {first} and {second} could be the {}; choose with {cure}", role.name())
    }
}
