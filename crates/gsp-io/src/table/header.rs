//! What a column is, told from the user's choices and from its title.

use gsp_formats::UNCALCULATED;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Choices, Dialect, Role, Table, fold, is_error_value, is_missing, unambiguous, value};
use crate::error::{Error, quoted};

/// A row of titles, which need not be a table's header yet.
#[derive(Clone, Copy)]
pub(super) struct Header<'t> {
    pub(super) titles: &'t [String],
    pub(super) dialect: Dialect,
    pub(super) choices: &'t Choices,
}

impl Header<'_> {
    /// The column that the user calls `title`.
    fn titled(self, title: &str) -> Option<usize> {
        let position = |same: &dyn Fn(&str) -> bool| self.titles.iter().position(|each| same(each));
        let (folded, key) = (fold(title), words(title).concat());
        position(&|each| each == title)
            .or_else(|| position(&|each| fold(each) == folded))
            .or_else(|| position(&|each| !key.is_empty() && words(each).concat() == key))
    }

    /// The column that the user gave `role`.
    pub(super) fn chosen(self, role: Role) -> Option<usize> {
        self.titled(self.choices.title(role).filter(|title| !title.is_empty())?)
    }

    /// The columns that are left to guesswork, with their titles.
    pub(super) fn unchosen(&self) -> impl Iterator<Item = (usize, &String)> {
        let taken = Vec::from_iter(self.choices.iter().filter_map(|(role, _)| self.chosen(role)));
        self.titles.iter().enumerate().filter(move |(column, _)| !taken.contains(column))
    }

    /// The column that plays `role`.
    pub(super) fn find(self, role: Role) -> Option<usize> {
        self.chosen(role).or_else(|| self.guesses(role).first().copied())
    }

    /// The columns that could play `role`, the likeliest first.
    fn guesses(self, role: Role) -> Vec<usize> {
        let is_degrees = matches!(role, Role::Latitude | Role::Longitude);
        if self.choices.is_off(role) || is_degrees && self.chosen(Role::X).is_some() {
            return Vec::new();
        }
        if let Some(end) = [Role::From, Role::To].iter().position(|&end| end == role)
            && let Some(ends) = self.matching_ends()
        {
            return vec![ends[end]];
        }
        let matches = self.matches(role);
        let is_open = matches.is_empty() && matches!(role, Role::Id | Role::Name);
        if is_open { Vec::from_iter(self.paired(role)) } else { matches }
    }

    /// Two titles that differ only in opposite words, such as `start_node` and `end_node`. A stray
    /// `source` may say where the data came from, and PyPSA's `bus1` is the far end of `bus0`.
    fn matching_ends(self) -> Option<[usize; 2]> {
        const OPPOSITES: &str = "from/to source/target source/destination source/dest src/dst \
                                 src/dest origin/destination start/end a/b a/z u/v i/j 0/1 1/2";
        let keys = Vec::from_iter(self.unchosen().map(|(at, title)| (at, words(title).concat())));
        let column_of = |key: String| Some(keys.iter().find(|each| each.1 == key)?.0);
        let is_open = self.chosen(Role::From).or(self.chosen(Role::To)).is_none();
        self.matches(Role::From).into_iter().filter(|_| is_open).take(20).find_map(|from| {
            let key = words(&self.titles[from]).concat();
            let mut opposites = OPPOSITES.split(' ').filter_map(|pair| pair.split_once('/'));
            opposites.find_map(|(near, far)| {
                let before =
                    key.strip_suffix(near).and_then(|stem| column_of(format!("{stem}{far}")));
                let after = || column_of(format!("{far}{}", key.strip_prefix(near)?));
                Some([from, before.or_else(after)?])
            })
        })
    }

    /// The id or the name among two titles such as `school_id` and `school_name`, which lead a sheet.
    fn paired(self, role: Role) -> Option<usize> {
        let mut titles = self.unchosen().filter(|(_, title)| !title.is_empty());
        let (id, title) = titles.next().filter(|_| self.dialect != Dialect::Graph)?;
        let name = format!("{}name", words(title).concat().strip_suffix("id")?);
        let (name, _) = titles.find(|(_, title)| words(title).concat() == name)?;
        [(Role::Id, id), (Role::Name, name)].into_iter().find(|it| it.0 == role).map(|it| it.1)
    }

    /// The columns whose titles are in the vocabulary of `role`, the likeliest first.
    fn matches(self, role: Role) -> Vec<usize> {
        let vocabulary = role.vocabulary(self.dialect);
        let rank = |(column, title): (usize, &String)| {
            let key = words(title).concat();
            let fit = |(rank, synonym)| {
                let (at, _) = key.match_indices(synonym).find(|&(at, found)| {
                    is_filler(&key[..at], vocabulary.fillers, 3)
                        && is_filler(&key[at + found.len()..], vocabulary.fillers, 3)
                })?;
                Some((rank, key != synonym, at > 0, column))
            };
            vocabulary.titles.split(' ').enumerate().find_map(fit)
        };
        let mut ranked: Vec<_> = self.unchosen().filter_map(rank).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|fit| fit.3).collect()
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

impl Table {
    pub(super) fn header(&self) -> Header<'_> {
        Header { titles: self.titles(), dialect: self.dialect, choices: &self.choices }
    }

    /// The column that the user gave `role`.
    pub(crate) fn chosen_column(&self, role: Role) -> Option<usize> {
        let column = self.header().chosen(role);
        self.choices.record(role, column.is_some(), || self.listed_titles());
        column
    }

    /// The column that plays `role`: the user's choice, else the likeliest by its title.
    pub(crate) fn column(&self, role: Role) -> Option<usize> {
        let fits = |&column: &usize| role != Role::Paths || !self.is_false_level(column);
        self.chosen_column(role).or_else(|| self.header().guesses(role).into_iter().find(fits))
    }

    /// The column of a role that this table is useless without, even if it is switched off for
    /// others.
    pub(crate) fn required_column(&self, role: Role) -> Result<usize, Error> {
        let column = self.column(role).or_else(|| self.header().matches(role).first().copied());
        column.ok_or_else(|| {
            Error::new(format_args!(
                "none of the columns {} was taken for `{}`; say which with {}",
                self.listed_titles(),
                role.name(),
                role.option("TITLE")
            ))
        })
    }

    /// Whether a title such as `connectivity` or `level` stands over words, and not over counts.
    fn is_false_level(&self, column: usize) -> bool {
        let cells = self.rows().filter_map(|row| row.get(column));
        let mut cells = cells.filter(|text| !is_missing(text)).peekable();
        let is_count = |text: &str| {
            unambiguous(text).is_some()
                || is_error_value(text)
                || text.starts_with(|c: char| c.is_ascii_digit()) && text.contains(' ')
        };
        !fold(self.title(column)).contains("paths")
            && cells.peek().is_some()
            && !cells.any(is_count)
    }

    /// The column that the user calls `title`.
    pub(crate) fn column_titled(&self, title: &str) -> Option<usize> {
        self.header().titled(title)
    }

    /// The column that marks existing links, which may be a status such as `existing` or `planned`.
    pub(crate) fn existing_column(&self) -> Option<usize> {
        let is_status = |title: &str| {
            let known = |word: &String| {
                matches!(&**word, "status" | "state" | "phase" | "estado" | "statut" | "etat")
            };
            words(title).iter().any(known)
        };
        let says_built = |&(column, title): &(usize, &String)| {
            let mut cells = self.rows().filter_map(|row| row.get(column));
            match is_status(title) {
                true => cells.any(|text| value::is_in_service(text) || text == UNCALCULATED),
                false => fold(title) == "type" && cells.any(value::is_built),
            }
        };
        self.column(Role::Existing).or_else(|| {
            let header = self.header();
            let mut open = header.unchosen().filter(|_| !self.choices.is_off(Role::Existing));
            open.find(says_built).map(|status| status.0)
        })
    }

    /// A note on a sheet's columns other than those `read`, since one may be a misspelt title.
    pub(crate) fn unread_columns(&self, read: &[Option<usize>]) -> Option<String> {
        let is_unread =
            |&column: &usize| !read.contains(&Some(column)) && !self.title(column).is_empty();
        let unread = (0..self.titles().len()).filter(is_unread);
        let titles: Vec<_> = unread.take(20).map(|column| quoted(self.title(column))).collect();
        if self.dialect == Dialect::Graph || titles.is_empty() {
            return None;
        }
        let mut levels = self.header().guesses(Role::Paths).into_iter().filter(is_unread);
        let cure = match levels.find(|&column| self.is_false_level(column)) {
            Some(column) => format!(
                "{} holds no numbers of paths, and {} would take its yes and no for the sites \
                 to connect",
                quoted(self.title(column)),
                Role::Terminal.option(self.title(column))
            ),
            None => "@[column ROLE=TITLE] gives one a role".to_owned(),
        };
        Some(format!("columns that were not used: {}; {cure}", titles.join(", ")))
    }
}
