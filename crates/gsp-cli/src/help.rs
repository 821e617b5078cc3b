//! The help of the library's options: under headings, and only the main ones for `-h`.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{Command, CommandFactory};

pub(crate) const INPUT: &str = "\
A file of links or sites: CSV, TSV, xlsx, GeoPackage (FILE or FILE:LAYER), Shapefile,
GeoJSON, KML, OpenStreetMap, GraphML, GML, node-link JSON, STP, SNDlib or TSPLIB";

/// An option's flag, the name of its value, and its help.
pub(crate) type Flag = (&'static str, &'static str, &'static str);

/// Each of the library's input options, under its heading.
pub(crate) const FLAGS: [(&str, &[Flag]); 7] = [
    (
        "Requirements",
        &[
            ("paths", "K", "Require K disjoint paths, in place of the input's requirements"),
            ("terminals", "A,B,C", "The sites that need them [default: the input's, else all]"),
            ("requirements", "FILE", "Add a table (from, to, paths) or a matrix of requirements"),
            ("disjoint", "edge|node", "What paths may not share [default: the input's, else edge]"),
            ("best-effort", "", "Lower each requirement to what the candidate links allow"),
        ],
    ),
    (
        "Protection",
        &[
            ("sources", "A,B|FILE", "Connect each site to any of these, not to the other sites"),
            ("distinct-sources", "", "Make a site's paths end at different sources"),
            ("allow-spurs", "", "Accept dead ends that nothing can bypass; protect the rest"),
            (
                "shared-within",
                "METRES|off",
                "Let lines that run this close fail together [default: 1]",
            ),
        ],
    ),
    (
        "Costs and prizes",
        &[
            (
                "cost",
                "COLUMN",
                "A column, distance or hops [default: a cost column, else distance]",
            ),
            ("rate", "RATE|COLUMN", "The cost of a metre of link, or of a unit as in 12000/km"),
            ("detour", "FACTOR", "Multiply the length of straight links by this"),
            ("existing", "FILE", "What is already built, as lines or as a table of links"),
            ("budget", "AMOUNT", "Spend at most this, and win the most of the sites' prizes"),
        ],
    ),
    (
        "Loads",
        &[
            ("load-rate", "RATE", "A link also costs this times its length times its load"),
            (
                "cables",
                "FILE",
                "A table (name, capacity, rate); a link takes one that holds its load",
            ),
            ("source-cost", "AMOUNT", "What opening a source costs, as with --sources anywhere"),
            ("source-capacity", "LOAD", "The most that a source feeds"),
        ],
    ),
    (
        "Routes",
        &[
            ("max-route", "LENGTH", "The longest route to a source or of a pair, as 20km"),
            ("max-hops", "N", "The most links on such a route"),
            ("max-route-after-failure", "LENGTH", "The longest after any single failure"),
            ("cuts-per-1000km", "N", "Cuts in a year, for each site's availability"),
            ("repair-hours", "H", "How long a cut lasts"),
        ],
    ),
    (
        "Streets",
        &[
            ("streets", "FILE", "Route along these lines, with a drop to each site"),
            ("rates", "FILE", "A rate, or never, for each class of street"),
            ("drop-rate", "NUMBER", "The cost of a metre of drop [default: its street's]"),
            ("drops", "N", "The candidate drops of a site, which uses one [default: 3]"),
            ("max-drop", "METRES", "The longest drop [default: no limit]"),
            ("snap", "METRES", "Close gaps between lines up to this wide [default: 5]"),
            ("avoid", "FILE", "Let no drop or straight link cross these shapes"),
        ],
    ),
    (
        "Reading",
        &[
            ("sites", "FILE", "Take the sites' coordinates and levels from this file"),
            (
                "column",
                "ROLE=TITLE",
                "Name a column, as in prize=revenue; ROLE= for none. Repeatable",
            ),
            ("crs", "CODE", "The coordinate system of files that state none, as EPSG:4326"),
            ("length-unit", "UNIT", "The unit of lengths that state none: m, km, ft or mile"),
            ("exact-names", "", "Take names that look misspelt, or like NULL, for sites"),
            ("parallel-links", "", "Take a link that is listed twice for two"),
            ("decimal", "point|comma", "The decimal mark, where 1,234 could be read in two ways"),
            ("encoding", "NAME", "The code page of text that is not Unicode [default: a guess]"),
        ],
    ),
];

/// Each of the library's options for a search.
pub(crate) const SEARCH_FLAGS: [Flag; 9] = [
    ("time-limit", "SECONDS", "End the whole command, reading included, within this time"),
    ("gap", "PERCENT", "Stop once the design is proven to be this near the best"),
    ("algorithm", "NAME", "The algorithm; `gsp algorithms` lists them, and marks the default"),
    ("param", "KEY=VALUE", "Set a parameter; `gsp algorithms NAME` lists them"),
    ("iterations", "N", "Stop after this many iterations, in the algorithm's own unit"),
    ("evaluations", "N", "Stop after examining this many candidates, in any algorithm"),
    ("seed", "N", "The same seed and --iterations give the same design [default: 1]"),
    ("threads", "N", "The most threads to use [default: one for each core]"),
    ("start", "DESIGN", "Go on from a design, which is repaired if it no longer fits"),
];

/// The options under a heading that `-h` shows too.
const MAIN_OPTIONS: [&str; 9] = [
    "paths",
    "terminals",
    "disjoint",
    "sources",
    "allow_spurs",
    "budget",
    "streets",
    "sites",
    "time_limit",
];

/// Shortens the help, if `usage` is help that `-h` asked for. Clap can hide options from `-h` too,
/// but then spreads each one of `--help` over three lines.
pub(crate) fn brief_if_asked<Cli: CommandFactory>(
    usage: clap::Error,
    words: &[OsString],
) -> clap::Error {
    if usage.kind() != ErrorKind::DisplayHelp || !words.iter().any(|word| word == "-h") {
        return usage;
    }
    Cli::command().mut_subcommands(brief).try_get_matches_from(words).err().unwrap_or(usage)
}

fn brief(command: Command) -> Command {
    if !command.get_arguments().any(|option| option.get_id() == "best_effort") {
        return command;
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let examples = Vec::from_iter(examples.lines().take(3)).join("\n");
    let command = command.mut_args(|option| {
        let is_main =
            option.get_help_heading().is_none() || MAIN_OPTIONS.contains(&option.get_id().as_str());
        option.hide(!is_main).help_heading(None)
    });
    command.after_help(format!("{examples}\n\n--help lists every option."))
}
