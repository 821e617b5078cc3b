//! The library's options as flags.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use gsp_plan::{Error, InputOptions, Kind, SearchOptions, Value};

use crate::help;

pub(crate) fn flag((long, value_name, help): help::Flag) -> Arg {
    let mut options = InputOptions::all().chain(SearchOptions::all());
    let option = options.find(|option| option.0.replace('_', "-") == long);
    let (name, kind) = option.expect("every row of the help is an option");
    let switch = Arg::new(name).long(long).help(help);
    let flag = switch.clone().value_name(value_name);
    match kind {
        Kind::Switch => switch.action(ArgAction::SetTrue),
        Kind::Count => {
            flag.value_parser(value_parser!(u32).range(1..)).allow_negative_numbers(true)
        }
        Kind::Text => flag.allow_negative_numbers(true),
        Kind::Choice(words) => flag
            .value_parser(PossibleValuesParser::new(words))
            .ignore_case(true)
            .hide_possible_values(true),
        Kind::List => flag.action(ArgAction::Append),
        Kind::File => flag.value_parser(value_parser!(PathBuf)),
    }
}

/// Sets those of `all` options that the command line gives.
pub(crate) fn read<T: Default>(
    matches: &ArgMatches,
    all: impl Iterator<Item = (&'static str, Kind)>,
    with: impl Fn(T, &str, Value) -> Result<T, Error>,
) -> Result<T, clap::Error> {
    let offered = all.filter(|(name, _)| matches.ids().any(|id| id == name));
    let mut given = offered.filter_map(|(name, kind)| Some((name, value(matches, name, kind)?)));
    (given.try_fold(T::default(), |options, (name, value)| with(options, name, value)))
        .map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, format!("{error}\n")))
}

fn value(matches: &ArgMatches, name: &str, kind: Kind) -> Option<Value> {
    Some(match kind {
        Kind::Switch => matches.get_flag(name).then_some(true)?.into(),
        Kind::Count => (*matches.get_one::<u32>(name)?).into(),
        Kind::Text | Kind::Choice(_) => matches.get_one::<String>(name)?.as_str().into(),
        Kind::List => Vec::from_iter(matches.get_many::<String>(name)?).into(),
        Kind::File => matches.get_one::<PathBuf>(name)?.as_path().into(),
    })
}
