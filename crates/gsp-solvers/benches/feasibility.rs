//! Replays the candidates of real GA, CHC and SA runs through three feasibility checks.
//!
//! `cargo bench -p gsp-solvers --bench feasibility` ends with a table of the time for a candidate,
//! and with ours in each set of instructions that the processor has.

use std::hint::black_box;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use gsp_core::petgraph::algo::ford_fulkerson;
use gsp_core::petgraph::graph::{DiGraph, NodeIndex};
use gsp_core::{
    Budget, Design, Feasibility, Instance, MaxFlow, NodeId, Options, Pair, Run, Solver,
};
use gsp_ops::{Evaluator, Evolution, LocalSearch};

/// The instances, their copies, and by how much ours must beat the textbook and the forest check.
const CASES: [(&str, usize, Option<f64>, f64); 6] = [
    ("paper/graph_1", 13, Some(300.0), 10.0),
    ("paper/graph_2", 13, Some(300.0), 10.0),
    ("paper/graph_3", 13, Some(300.0), 10.0),
    ("paper/graph_4", 13, Some(300.0), 10.0),
    ("bench/geo-low-250", 1, None, 5.0),
    ("bench/rand-matrix-200", 1, None, 5.0),
];

/// A run of an algorithm, for so many generations if it has them.
type Algorithm = fn(&mut Evaluator<'_>, usize);

const ALGORITHMS: [(&str, Algorithm); 3] = [
    ("ga", |evaluator, generations| evolve(&gsp_ga::Ga::default(), evaluator, generations)),
    ("chc", |evaluator, generations| evolve(&gsp_chc::Chc::default(), evaluator, generations)),
    ("sa", |evaluator, _| anneal(evaluator)),
];

/// The baselines keep no state, so they replay an even sample of about this many candidates.
const SAMPLE: usize = 2000;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    let (mut rows, mut on_copies) = (Vec::new(), Vec::new());
    for (file, copies, over_textbook, over_forest) in CASES {
        let path = format!("{}/../../data/{file}.stp", env!("CARGO_MANIFEST_DIR"));
        let base = gsp_io::read_instance(path).unwrap();
        let instance = gsp_generate::replicate(&base, copies).unwrap();
        // The study's budget on its own instances; the others would take minutes at that.
        let generations = if copies > 1 { 2000 } else { 400 };
        for (algorithm, run) in ALGORITHMS {
            let name = format!("{file}x{copies}/{algorithm}");
            let tape = Tape::record(&instance, run, generations);
            let times = compare(&mut criterion, &name, &instance, &tape);
            rows.push(row(
                &name,
                [0, 1, 2].map(|check| times[check].1),
                over_textbook,
                over_forest,
            ));
            if copies > 1 {
                on_copies.push((tape.len() as f64, times));
            }
        }
    }
    let candidates: f64 = on_copies.iter().map(|(count, _)| count).sum();
    let mean = |check: usize| -> f64 {
        on_copies.iter().map(|(count, times)| times[check].1 * count / candidates).sum()
    };
    rows.push(row("all candidates on copies", [0, 1, 2].map(mean), CASES[0].2, CASES[0].3));
    println!("\n{:28}  textbook   forest    ours   textbook/ours     forest/ours", "nanoseconds");
    rows.iter().filter(|row| !row.contains("NaN")).for_each(|row| println!("{row}"));
    for (check, (name, _)) in on_copies[0].1.iter().enumerate().skip(3) {
        println!("{:28}{:27.1}", format!("on copies, {name}"), mean(check));
    }
}

fn row(name: &str, times: [f64; 3], over_textbook: Option<f64>, over_forest: f64) -> String {
    let [textbook, forest, ours] = times;
    let ratios = ratio(textbook / ours, over_textbook) + &ratio(forest / ours, Some(over_forest));
    format!("{name:28}{textbook:10.0}{forest:9.0}{ours:8.1}{ratios}")
}

fn ratio(ratio: f64, target: Option<f64>) -> String {
    let verdict = target.map_or("", |target| if ratio >= target { "met" } else { "MISSED" });
    format!("{ratio:9.1} {verdict:6}")
}

/// The nanoseconds for a candidate of the textbook check, the forest check, ours, and its variants.
fn compare(
    criterion: &mut Criterion,
    name: &str,
    instance: &Instance,
    tape: &Tape,
) -> Vec<(String, f64)> {
    let (pairs, forest) = (required_pairs(instance), instance.requirements().spanning_forest());
    let textbook = |design: &Design| by_textbook(instance, &pairs, design);
    let forest = |design: &Design| by_forest(instance, &forest, design);
    let ours = || {
        let mut feasibility = Feasibility::new(instance);
        move |design: &Design| feasibility.check(design)
    };
    let stride = tape.len().div_ceil(SAMPLE) | 1;
    let mut fast = ours();
    tape.replay(stride, |design| {
        assert_eq!(fast(design), forest(design), "the checks disagree on {design:?}");
        true
    });

    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    let mut measure = |check: &str, stride: usize, replay: &dyn Fn(usize) -> usize| {
        let candidates = tape.len().div_ceil(stride);
        let mut samples = Vec::new();
        group.throughput(Throughput::Elements(candidates as u64));
        group.bench_function(check, |bencher| {
            bencher.iter_custom(|rounds| {
                let began = Instant::now();
                (0..rounds).for_each(|_| _ = black_box(replay(stride)));
                let elapsed = began.elapsed();
                samples.push(elapsed.as_nanos() as f64 / rounds as f64 / candidates as f64);
                elapsed
            });
        });
        samples.sort_by(f64::total_cmp);
        (check.to_owned(), samples.get(samples.len() / 2).copied().unwrap_or(f64::NAN))
    };
    // Unreplicated instances have hundreds of pairs, and the textbook takes milliseconds on them.
    let textbook_stride = if pairs.len() > 200 { 101 * stride } else { 3 * stride };
    let mut times = vec![
        measure("textbook", textbook_stride, &|stride| tape.replay(stride, textbook)),
        measure("forest", stride, &|stride| tape.replay(stride, forest)),
        measure("ours", 1, &|stride| tape.replay(stride, ours())),
    ];
    for (name, check) in Feasibility::variants(instance) {
        let Some(check) = check else { continue };
        times.push(measure(&name, 1, &|stride| {
            let mut check = check.clone();
            tape.replay(stride, |design| check.check(design))
        }));
    }
    times
}

/// The degree test, then petgraph's Ford-Fulkerson on every required pair.
fn by_textbook(instance: &Instance, pairs: &[Pair], design: &Design) -> bool {
    let has_degree = |&node: &NodeId| {
        let degree = instance.incident(node).iter().filter(|at| design.contains(at.link)).count();
        degree >= instance.requirements().need(node) as usize
    };
    if !instance.requirements().terminals().iter().all(has_degree) {
        return false;
    }
    let index = |node: NodeId| NodeIndex::new(node.index());
    let mut network = DiGraph::<(), u32>::with_capacity(instance.node_count(), 2 * design.count());
    instance.nodes().for_each(|_| _ = network.add_node(()));
    for link in design.links().map(|link| instance.link(link)) {
        network.add_edge(index(link.from), index(link.to), 1);
        network.add_edge(index(link.to), index(link.from), 1);
    }
    pairs
        .iter()
        .all(|pair| ford_fulkerson(&network, index(pair.from), index(pair.to)).0 >= pair.paths)
}

/// One fresh flow, stopped at the requirement, for each edge of the requirements' spanning forest.
fn by_forest(instance: &Instance, forest: &[Pair], design: &Design) -> bool {
    let mut flow = MaxFlow::new(instance, design);
    forest.iter().all(|edge| flow.count(edge.from, edge.to, edge.paths) == edge.paths)
}

fn required_pairs(instance: &Instance) -> Vec<Pair> {
    let terminals = instance.requirements().terminals();
    let demand = |from, to| Pair { from, to, paths: instance.requirements().between(from, to) };
    let all = terminals.iter().flat_map(|&from| terminals.iter().map(move |&to| demand(from, to)));
    all.filter(|pair| pair.from < pair.to && pair.paths > 0).collect()
}

fn evolve(evolution: &impl Evolution, evaluator: &mut Evaluator<'_>, generations: usize) {
    let mut state = evolution.initialize(evaluator);
    (0..generations).for_each(|_| evolution.generation(evaluator, &mut state));
}

fn anneal(evaluator: &mut Evaluator<'_>) {
    let mut start = gsp_ops::start(evaluator, gsp_sa::Parameters::default().thinning);
    gsp_sa::Sa::default().improve(evaluator, &mut start, 10_000);
}

/// Every candidate that a run checked, in order.
struct Tape {
    link_count: usize,
    words: Vec<u64>,
}

impl Tape {
    fn record(instance: &Instance, algorithm: Algorithm, generations: usize) -> Self {
        let recorder = Recorder { algorithm, generations, words: Mutex::default() };
        recorder.solve(instance, &Options::new()).unwrap();
        Self { link_count: instance.link_count(), words: recorder.words.into_inner().unwrap() }
    }

    fn len(&self) -> usize {
        self.words.len() / self.link_count.div_ceil(64)
    }

    /// The number of candidates, of every `stride`th, that pass `check`.
    fn replay(&self, stride: usize, mut check: impl FnMut(&Design) -> bool) -> usize {
        let mut design = Design::empty(self.link_count);
        let candidates = self.words.chunks_exact(design.words().len()).step_by(stride);
        let passes = |candidate: &&[u64]| {
            design.edit_words(|words| words.copy_from_slice(candidate));
            check(&design)
        };
        candidates.filter(passes).count()
    }
}

struct Recorder {
    algorithm: Algorithm,
    generations: usize,
    words: Mutex<Vec<u64>>,
}

impl Solver for Recorder {
    fn default_budget(&self) -> Budget {
        Budget::new()
    }

    fn search(&self, run: &Run<'_>) {
        let spy = |design: &Design| self.words.lock().unwrap().extend(design.words());
        (self.algorithm)(&mut Evaluator::new(run).with_spy(&spy), self.generations);
    }
}
