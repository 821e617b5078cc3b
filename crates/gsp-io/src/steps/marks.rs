//! From a table of links or lines to what each row says of its use and its failures.

use std::collections::{HashMap, HashSet};

use gsp_core::{Availability, Use};

use super::names;
use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::network::{RiskGroups, risk_names};
use crate::table::{Columns, Role, Standing, fold, standing, usage};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// None for a row that is no candidate.
    pub(crate) usage: Option<Use>,
    pub(crate) safe: bool,
    pub(crate) availability: Option<Availability>,
}

impl Mark {
    pub(crate) const BUILT: Self =
        Self { usage: Some(Use::Existing), safe: false, availability: None };
}

/// The mark of each row. To leave out a bare `status`, revoke [`Role::Status`] first.
pub(crate) fn read(columns: &Columns<'_>, cx: &mut Context<'_>) -> Result<Vec<Mark>> {
    let role = if columns.get(Role::Existing).is_some() { Role::Existing } else { Role::Status };
    let expected = "yes, no, or a status such as existing, planned or rejected";
    let (mut marks, mut active) = (Vec::with_capacity(columns.table.len()), 0);
    let shares = cx.numbers(columns, Role::Availability)?;
    for row in columns.table.rows() {
        let availability = shares.as_ref().map_or(Ok(None), |it| it.availability(row))?;
        let state = columns.word(row, role, standing, expected)?;
        active += usize::from(state == Some(Standing::Active));
        let usage = match (state, columns.word(row, Role::Use, usage, "must, never or nothing")?) {
            (_, Some(Standing::Never)) => None,
            (Some(Standing::Built | Standing::Active), _) | (_, Some(Standing::Built)) => {
                Some(Use::Existing)
            }
            (_, Some(Standing::Must)) => Some(Use::Must),
            (Some(Standing::Never), _) => None,
            _ => Some(Use::Candidate),
        };
        marks.push(Mark {
            usage,
            safe: columns.flag(row, Role::Safe)? == Some(true),
            availability,
        });
    }
    let Some(title) = columns.get(role).map(|column| columns.table.title(column)) else {
        return Ok(marks);
    };
    let (on, off) = (Role::Existing.option(title), Role::Existing.option(""));
    let count = |usage| marks.iter().filter(|mark| mark.usage == usage).count();
    let (built, rejected, all) = (count(Some(Use::Existing)), count(None), marks.len());
    if role == Role::Status && active == all {
        bail!(
            "column {} calls every link active, which may be said of a road or of a record; \
             use {on} if they are all built, and {off} if they are candidates",
            quoted(title)
        );
    } else if built + rejected > 0 && !title.eq_ignore_ascii_case(Role::Existing.name()) {
        let rejected =
            if rejected > 0 { format!(", and {rejected} as no candidates") } else { "".into() };
        cx.note(format!(
            "column {} marks {built} of {all} links as existing, and so free{rejected}; \
             {off} prices them all",
            quoted(title)
        ));
    }
    Ok(marks)
}

/// The groups that the rows name. Unless the names are `exact`, their spelling does not matter.
pub(crate) fn risks(columns: &Columns<'_>, exact: bool, cx: &Context<'_>) -> Result<RiskGroups> {
    let Some(column) = columns.only(Role::Risks)? else { return Ok(RiskGroups::default()) };
    // Few cells differ, so each is taken apart once.
    let (mut cells, mut places) = (Vec::<(&str, Vec<usize>)>::new(), HashMap::new());
    for (link, row) in columns.table.rows().enumerate() {
        columns.name(row, Some(column))?;
        for text in row.get_all(column) {
            let place = *places.entry(text).or_insert(cells.len());
            if place == cells.len() {
                cells.push((text, Vec::new()));
            }
            cells[place].1.push(link);
        }
    }
    let named = cells
        .iter()
        .flat_map(|(text, links)| risk_names(text).into_iter().map(move |it| (it, links)));
    let mut named = Vec::from_iter(named);
    if !exact {
        part_at_commas(&mut named);
    }
    if !exact && !cx.options.exact_names {
        names::refuse_garbled(named.iter().map(|group| &*group.0))?;
    }
    let mut groups = RiskGroups::default();
    let named = named.into_iter().map(|(name, links)| (name, links.clone()));
    groups.absorb(RiskGroups(named.collect()), 0, if exact { str::to_owned } else { fold });
    Ok(groups)
}

/// `Bridge, Duct` is two groups if either is also found elsewhere. That is the safe reading, and
/// where neither is, both readings are the same.
fn part_at_commas<T: Copy>(named: &mut Vec<(String, T)>) {
    fn parts(name: &str) -> impl Iterator<Item = &str> {
        name.split([',', '|']).map(str::trim).filter(|part| !part.is_empty())
    }
    let mut homes: HashMap<String, HashSet<String>> = HashMap::new();
    for (name, _) in &*named {
        parts(name).for_each(|part| _ = homes.entry(fold(part)).or_default().insert(fold(name)));
    }
    for (name, links) in std::mem::take(named) {
        let is_list = parts(&name).any(|part| homes[&fold(part)].len() > 1);
        match is_list {
            true => named.extend(parts(&name).map(|part| (part.to_owned(), links))),
            false => named.push((name, links)),
        }
    }
}
