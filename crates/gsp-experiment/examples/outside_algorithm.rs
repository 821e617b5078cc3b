//! Runs an algorithm of your own in an experiment, beside two of gsp's.
//!
//! ```sh
//! cargo run --release -p gsp-experiment --example outside_algorithm -- results/outside
//! gsp report results/outside
//! ```

use gsp_core::{Budget, Design, LinkId, Run, Solver, verify};
use gsp_experiment::{Plan, Runner, Shard, Store};
use gsp_solvers::{Algorithm, Knobs, Registry};
use rand::RngExt;

/// Drops links from the whole graph while the rest will do, the dearest first, again and again.
#[derive(Clone)]
struct Prune {
    /// The largest share by which a link's cost is raised at random, for one pass.
    noise: f64,
}

impl Solver for Prune {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(20)
    }

    fn search(&self, run: &Run<'_>) {
        let (instance, mut rng) = (run.instance(), run.rng(0));
        while !run.should_stop() {
            let mut noisy = |cost: f64| cost * (1.0 + self.noise * rng.random::<f64>());
            let mut order: Vec<(f64, LinkId)> =
                instance.links().map(|(id, link)| (noisy(link.cost().to_f64()), id)).collect();
            order.sort_by(|a, b| b.0.total_cmp(&a.0));

            let mut design = Design::full(instance.link_count());
            for &(_, link) in &order {
                design.remove(link);
                if verify(instance, &design).is_err() {
                    design.insert(link);
                }
            }
            run.advance(1, order.len() as u64);
            run.offer(&design);
        }
    }
}

const CONFIG: &str = r#"
name = "Pruning beside the metaheuristics"
seeds = 5
instances = [{ generate = "geometric", nodes = [20, 40] }]
algorithms = [
    { name = "prune", grid = { noise = [0.2, 2.0] } },
    { name = "chc", iterations = 200 },
    { name = "vns", iterations = 1000 },
]
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args().nth(1).unwrap_or_else(|| "results/outside".to_owned());

    let knobs = Knobs::new(Prune { noise: 0.5 });
    let knobs = knobs.value("noise", |prune| &mut prune.noise, "how far costs are disturbed");
    let mut registry = Registry::standard();
    registry.register(Algorithm::tunable("prune", "Randomised pruning", knobs, Ok));

    let plan = Plan::parse(CONFIG, "outside.toml", &registry)?;
    let mut store = Store::open(&folder, &plan)?;
    let jobs = store.pending(Shard::WHOLE);
    Runner::new(&plan, &registry)?.run_all(&jobs, 0, &mut store, |_progress| {})?;
    let results = store.finish()?;

    for (i, instance) in results.manifest().instances.iter().enumerate() {
        for (a, algorithm) in results.manifest().algorithms.iter().enumerate() {
            if let Some(best) = results.runs_of(i, a).iter().map(|run| run.result.cost).min() {
                println!("{:<22}{:<18}{best}", instance.name, algorithm.label);
            }
        }
    }
    println!("For tables and figures: gsp report {folder}");
    Ok(())
}
