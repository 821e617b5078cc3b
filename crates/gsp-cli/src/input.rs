//! The arguments that say what to read, which all commands on an instance share.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use gsp_plan::{InputOptions, Kind, Problem, Value};

use crate::console::{self, Result};
use crate::help;

pub(crate) struct InputArgs {
    path: PathBuf,
    options: InputOptions,
}

impl InputArgs {
    /// The files that are read.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        [self.path.as_path()].into_iter().chain(self.options.files()).map(Path::to_owned).collect()
    }

    /// Reads the problem, and tells the user what was assumed on the way.
    pub(crate) fn read(&self) -> Result<Problem> {
        let problem = Problem::read(&self.path, &self.options)?;
        for note in problem.input().notes() {
            console::tell(format_args!("note: {note}"));
        }
        for warning in problem.input().warnings() {
            console::tell(format_args!("warning: {warning}"));
        }
        Ok(problem)
    }
}

impl clap::Args for InputArgs {
    fn augment_args(command: Command) -> Command {
        let path = Arg::new("input").value_name("INPUT").value_parser(value_parser!(PathBuf));
        let path = path.required(true).help(help::INPUT).help_heading(None);
        let flags = help::FLAGS.iter().flat_map(|(heading, rows)| {
            rows.iter().map(move |&row| flag(row).help_heading(heading))
        });
        command.arg(path).args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for InputArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = InputOptions::new();
        for (name, kind) in InputOptions::all() {
            if let Some(value) = value(matches, name, kind) {
                options = (options.with(name, value))
                    .map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
            }
        }
        let path = matches.get_one::<PathBuf>("input").expect("it is required").clone();
        Ok(Self { path, options })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

fn flag((long, value_name, help): help::Flag) -> Arg {
    let option = InputOptions::all().find(|option| option.0.replace('_', "-") == long);
    let (name, kind) = option.expect("every row of FLAGS is an input option");
    let switch = Arg::new(name).long(long).help(help);
    let flag = switch.clone().value_name(value_name);
    match kind {
        Kind::Switch => switch.action(ArgAction::SetTrue),
        Kind::Count => {
            flag.value_parser(value_parser!(u32).range(1..)).allow_negative_numbers(true)
        }
        Kind::Text => flag,
        Kind::Choice(words) => flag
            .value_parser(PossibleValuesParser::new(words))
            .ignore_case(true)
            .hide_possible_values(true),
        Kind::List => flag.action(ArgAction::Append),
        Kind::File => flag.value_parser(value_parser!(PathBuf)),
    }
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
