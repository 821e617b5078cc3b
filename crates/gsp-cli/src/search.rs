//! The arguments that say how to search, which `solve`, `plan` and `tradeoff` share.

use clap::{ArgMatches, Command};
use gsp_plan::SearchOptions;

use crate::{flags, help};

/// Only a search for a single design `HAS_START`.
pub(crate) struct SearchArgs<const HAS_START: bool>(pub(crate) SearchOptions);

impl<const HAS_START: bool> clap::Args for SearchArgs<HAS_START> {
    fn augment_args(command: Command) -> Command {
        let rows = help::SEARCH_FLAGS.into_iter().filter(|row| HAS_START || row.0 != "start");
        command.args(rows.map(|row| {
            let short = ["time-limit", "algorithm"].contains(&row.0).then(|| row.0.chars().next());
            flags::flag(row).short(short.flatten()).help_heading("Search")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const HAS_START: bool> clap::FromArgMatches for SearchArgs<HAS_START> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        flags::read(matches, SearchOptions::all(), SearchOptions::with).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}
