//! The roles that the user has given to columns.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Role;
use crate::error::{Result, bail, quoted};

/// Shared by all tables of one reading. A table that lacks a chosen title goes by its own titles,
/// so it is only an error if every table lacks it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices(Arc<[Choice]>);

#[derive(Debug)]
struct Choice {
    role: Role,
    /// Empty if no column plays the role.
    title: String,
    search: Mutex<Search>,
}

#[derive(Debug, Default)]
struct Search {
    found: bool,
    /// The titles of each table that lacks the column.
    instead: Vec<String>,
}

impl Choice {
    fn search(&self) -> MutexGuard<'_, Search> {
        self.search.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Choices {
    /// From pairs of a role's name and a title. Of two for one role, the later counts.
    pub(crate) fn new(pairs: &[(String, String)]) -> Result<Self> {
        let mut choices: Vec<Choice> = Vec::new();
        for (name, title) in pairs {
            let name = match &*name.trim().to_lowercase() {
                "latitude" => "lat".to_owned(),
                "longitude" => "lon".to_owned(),
                name => name.to_owned(),
            };
            let Some(role) = Role::all().find(|role| role.name() == name) else {
                let roles = Vec::from_iter(Role::all().map(Role::name)).join(", ");
                bail!("@[column] knows no role {}; the roles are {roles}", quoted(&name));
            };
            choices.retain(|choice| choice.role != role);
            choices.push(Choice { role, title: title.trim().to_owned(), search: Mutex::default() });
        }
        Ok(Self(choices.into()))
    }

    /// Each role that the user spoke of, with its title.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Role, &str)> {
        self.0.iter().map(|choice| (choice.role, choice.title.as_str()))
    }

    pub(super) fn title(&self, role: Role) -> Option<&str> {
        self.iter().find(|choice| choice.0 == role).map(|choice| choice.1)
    }

    pub(crate) fn is_off(&self, role: Role) -> bool {
        self.title(role) == Some("")
    }

    /// Records that a table with these `titles` was searched for the column chosen for `role`.
    pub(super) fn record(&self, role: Role, found: bool, titles: impl FnOnce() -> String) {
        let Some(choice) = self.0.iter().find(|choice| choice.role == role) else { return };
        let (mut search, titles) = (choice.search(), titles());
        search.found |= found;
        if !search.instead.contains(&titles) {
            search.instead.push(titles);
        }
    }

    /// Fails if a choice has had no effect, which would leave the guess that it was to correct.
    pub(crate) fn check_all_found(&self) -> Result<()> {
        for choice in self.0.iter().filter(|choice| !choice.title.is_empty()) {
            let (search, option) = (choice.search(), choice.role.option(&choice.title));
            match &search.instead[..] {
                _ if search.found => {}
                [] => bail!("{option} does not apply: no table here can have that role"),
                titles => bail!("{option} names no column; the titles are {}", titles.join("; ")),
            }
        }
        Ok(())
    }
}
