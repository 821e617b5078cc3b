//! The options for sources, spurs and a budget.

use gsp_core::{Cost, Instance, InstanceBuilder};

use super::Network;
use crate::Reader;
use crate::error::{Result, bail, quoted};

/// What holds for a network as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) distinct_sources: bool,
    pub(crate) allow_spurs: bool,
    pub(crate) budget: Option<Cost>,
}

impl Rules {
    pub(crate) fn of(instance: &Instance) -> Self {
        Self {
            distinct_sources: instance.has_distinct_sources(),
            allow_spurs: instance.allows_spurs(),
            budget: instance.budget(),
        }
    }

    pub(super) fn add_to(self, builder: &mut InstanceBuilder) {
        builder.rules.distinct_sources = self.distinct_sources;
        builder.rules.spurs = self.allow_spurs;
        builder.rules.budget = self.budget;
    }
}

/// The user's options for all this.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModelOptions {
    sources: Option<Vec<String>>,
    rules: Rules,
}

impl Reader {
    /// Names the sources, in place of the file's. An item may list several with commas, and a single
    /// item may be a file that lists them. A site's level then counts paths to any source, and with
    /// no other requirement every site needs one.
    pub fn sources(&mut self, names: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.model.sources = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Lets sources fail, even if the file does not; see [`Instance::has_distinct_sources`].
    pub fn distinct_sources(&mut self, distinct: bool) -> &mut Self {
        self.model.rules.distinct_sources = distinct;
        self
    }

    /// Allows spurs, even if the file does not; see [`Instance::allows_spurs`].
    pub fn allow_spurs(&mut self, allow: bool) -> &mut Self {
        self.model.rules.allow_spurs = allow;
        self
    }

    /// Sets the [`Instance::budget`], in place of the file's.
    pub fn budget(&mut self, budget: Cost) -> &mut Self {
        self.model.rules.budget = Some(budget);
        self
    }

    pub(crate) fn add_model(&self, network: &mut Network, notes: &mut Vec<String>) -> Result<()> {
        let (rules, given) = (&mut network.rules, self.model.rules);
        rules.distinct_sources |= given.distinct_sources;
        rules.allow_spurs |= given.allow_spurs;
        rules.budget = given.budget.or(rules.budget);
        let sources = self.model.sources.as_deref();
        network.asks_nothing &= sources.is_none();
        sources.map_or(Ok(()), |items| self.choose_sources(items, network, notes))
    }
}

impl Network {
    /// Gives sources sites to feed if nothing else does, and refuses a rule that could not apply.
    pub(super) fn check_model(&mut self, notes: &mut Vec<String>) -> Result<()> {
        let has_sources =
            self.ground.has_source_lines() || self.sites.iter().any(|(_, site)| site.source);
        if !has_sources && self.rules.distinct_sources {
            bail!("@[distinct_sources] needs sources; name them with @[sources A,B]");
        }
        if has_sources && !self.asks_nothing && self.terminals().is_empty() {
            self.require_everywhere(1, None)?;
            notes.push("nothing else is required, so every site needs a path to a source".into());
        }
        let mut sites = self.sites.iter().map(|(_, site)| site).filter(|_| !self.literal);
        if let Some(site) = sites.find(|site| site.terminal && site.prize == Some(Cost::ZERO)) {
            self.warnings.push(format!(
                "the terminal {} has a prize of 0, so it is optional and worth nothing; \
                 leave the prize empty to require it",
                quoted(&site.name)
            ));
        }
        Ok(())
    }
}
