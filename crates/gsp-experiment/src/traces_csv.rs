//! `traces.csv`: one row for each improvement of each run, and one for its end.

use std::fmt::Write;
use std::path::Path;

use gsp_io::csv_field;

use crate::{Error, Results, TracePoint};

const FILE: &str = "traces.csv";
const HEADER: &str =
    "instance,algorithm,seed,links,evaluations,seconds,iterations,objective,efficiency\n";

pub(crate) fn write(results: &Results, folder: &Path) -> Result<(), Error> {
    let manifest = results.manifest();
    let mut table = HEADER.to_owned();
    for (index, instance) in manifest.instances.iter().enumerate() {
        let best = results.best_known(index).unwrap_or_default().to_f64();
        for run in results.runs_on(index) {
            let (name, label) = (&instance.name, &manifest.algorithms[run.job.algorithm].label);
            let (seed, links) = (run.job.seed, instance.links);
            let which = format!("{},{},{seed},{links}", csv_field(name), csv_field(label));
            for &point in run.result.trace.iter().chain([&run.result.end()]) {
                let TracePoint { evaluations, seconds, iterations, cost } = point;
                let efficiency = if cost > 0.0 { best / cost } else { 1.0 };
                writeln!(
                    table,
                    "{which},{evaluations},{seconds:.6},{iterations},{cost},{efficiency:.6}"
                )
                .expect("a string takes any text");
            }
        }
    }
    Ok(gsp_io::write_atomically(folder.join(FILE), table)?)
}
