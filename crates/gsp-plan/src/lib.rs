//! The planner's whole job: read with options, solve within a limit, explain, verify and save.
//!
//! ```
//! use gsp_plan::{InputOptions, Problem, Search};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # std::fs::write("links.csv", "from,to,cost\nPort,Depot,3\nDepot,Mill,4\nMill,Port,5\n")?;
//!
//! let options = InputOptions::new().with("paths", 2)?;
//! let problem = Problem::read("links.csv", &options)?;
//! let answer = problem.solve(&Search::new())?;
//! println!("{}", answer.summary());
//! answer.save("map.html")?;
//! # assert_eq!(answer.outcome().cost.to_string(), "12");
//! # assert!(std::fs::read_to_string("map.html")?.contains("Proven optimal"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here prints. Texts name options in the [`Spelling`] that the front end asks for.

mod all_pairs;
mod answer;
mod commit;
pub mod config;
mod error;
mod explain;
mod fallback;
mod handover;
mod infeasible;
mod json;
mod latest;
mod limits;
mod map;
mod options;
mod output;
mod overloads;
mod plan;
mod problem;
mod provenance;
mod report;
mod result;
mod save;
mod schedule;
mod search;
mod search_options;
mod start;
mod stored;
mod summary;
mod tradeoff;
mod trench;
mod tuning;
mod value;
mod verdict;
pub mod words;

pub use answer::Answer;
pub use commit::COMMIT;
pub use error::Error;
pub use gsp_core::{Budget, Interrupt};
pub use gsp_io::{Graph, Spelling};
pub use infeasible::Infeasible;
pub use latest::Latest;
pub use options::InputOptions;
pub use output::Output;
pub use plan::Plan;
pub use problem::Problem;
pub use report::Proposal;
pub use search::Search;
pub use search_options::SearchOptions;
pub use tradeoff::{Budgets, Tradeoff, TradeoffPoint};
pub use value::{Kind, Value};
pub use verdict::Verdict;
