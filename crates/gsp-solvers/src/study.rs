//! The six algorithms of Nesmachnow's study, and the keys of their parameters.

use gsp_chc::Distance;
use gsp_core::{ParameterError, Solver};
use gsp_ga::{Fitness, Local, LocalPer, MutationPer, Survival};
use gsp_islands::Islands;
use gsp_ops::Evolution;

use crate::{Algorithm, Knobs};

const POPULATION: &str = "number of individuals";
const THINNING: &str = "largest share of the links that a starting design leaves out";
const FLIPS: &str = "bits that a move flips";
const ATTEMPTS: &str = "most times that a pair breeds to get two feasible children";
const DRAWS: &str = "most draws spent on finding one feasible move";

pub(crate) fn ga() -> Algorithm {
    on_islands("ga", "Genetic algorithm", ga_knobs, gsp_ga::Ga::new)
}

pub(crate) fn chc() -> Algorithm {
    on_islands("chc", "CHC, an elitist evolutionary algorithm", chc_knobs, gsp_chc::Chc::new)
}

pub(crate) fn sa() -> Algorithm {
    let knobs = sa_knobs(Knobs::new(gsp_sa::Parameters::default()));
    Algorithm::tunable("sa", "Simulated annealing", knobs, gsp_sa::Sa::new)
}

pub(crate) fn vns() -> Algorithm {
    let knobs = vns_knobs(Knobs::new(gsp_vns::Parameters::default()));
    Algorithm::tunable("vns", "Variable neighbourhood search", knobs, gsp_vns::Vns::new)
}

pub(crate) fn ga_sa() -> Algorithm {
    let knobs = |knobs: Knobs<gsp_ga_sa::Parameters>| {
        knobs
            .include(|p| &mut p.ga, ga_knobs)
            .include(|p| &mut p.local, local_knobs)
            .include(|p| &mut p.sa, sa_knobs)
    };
    let summary = "Genetic algorithm with simulated annealing as an operator";
    on_islands("ga-sa", summary, knobs, gsp_ga_sa::Parameters::build)
}

pub(crate) fn ga_vns() -> Algorithm {
    let knobs = |knobs: Knobs<gsp_ga_vns::Parameters>| {
        knobs
            .include(|p| &mut p.ga, ga_knobs)
            .include(|p| &mut p.local, local_knobs)
            .include(|p| &mut p.vns, vns_knobs)
    };
    let summary = "Genetic algorithm with variable neighbourhood search as an operator";
    on_islands("ga-vns", summary, knobs, gsp_ga_vns::Parameters::build)
}

/// An evolutionary algorithm, with the keys of the island model after its own.
fn on_islands<P, E>(
    name: &str,
    summary: &str,
    knobs: impl FnOnce(Knobs<P>) -> Knobs<P>,
    make: fn(P) -> Result<E, ParameterError>,
) -> Algorithm
where
    P: Clone + Default + Send + Sync + 'static,
    E: Evolution + Solver + 'static,
{
    let knobs = Knobs::new((P::default(), gsp_islands::Parameters::default()))
        .include(|p| &mut p.0, knobs)
        .value("islands", |p| &mut p.1.islands, "number of populations, which evolve in parallel")
        .value(
            "migration_interval",
            |p| &mut p.1.migration_interval,
            "generations between migrations",
        )
        .value(
            "migration_size",
            |p| &mut p.1.migration_size,
            "individuals sent to the next island",
        );
    Algorithm::tunable(name, summary, knobs, move |(own, islands)| {
        Islands::new(make(own)?, islands)
    })
}

fn ga_knobs(knobs: Knobs<gsp_ga::Parameters>) -> Knobs<gsp_ga::Parameters> {
    let per = &[("bit", MutationPer::Bit), ("child", MutationPer::Child)];
    let fitness = &[("saving", Fitness::Saving), ("inverse", Fitness::Inverse)];
    let survival = &[("best", Survival::Best), ("children", Survival::Children)];
    knobs
        .value("population", |p| &mut p.population, POPULATION)
        .value("crossover", |p| &mut p.crossover, "probability that two parents are recombined")
        .value("mutation", |p| &mut p.mutation, "probability of a mutation")
        .value("thinning", |p| &mut p.thinning, THINNING)
        .choice("mutation_per", |p| &mut p.mutation_per, per, "what `mutation` refers to")
        .choice("fitness", |p| &mut p.fitness, fitness, "what selection is in proportion to")
        .choice("survival", |p| &mut p.survival, survival, "who forms the next generation")
        .value("attempts", |p| &mut p.attempts, ATTEMPTS)
}

fn chc_knobs(knobs: Knobs<gsp_chc::Parameters>) -> Knobs<gsp_chc::Parameters> {
    let distance = &[("half", Distance::Half), ("whole", Distance::Whole)];
    knobs
        .value("population", |p| &mut p.population, POPULATION)
        .value("threshold", |p| &mut p.threshold, "first mating threshold, as a share of the links")
        .value("restart", |p| &mut p.restart, "share of the population that a restart replaces")
        .value("flips", |p| &mut p.flips, FLIPS)
        .value("thinning", |p| &mut p.thinning, THINNING)
        .choice(
            "distance",
            |p| &mut p.distance,
            distance,
            "how much of the Hamming distance must reach the threshold",
        )
        .value("pairings", |p| &mut p.pairings, "most draws spent on finding a pair that may mate")
        .value("attempts", |p| &mut p.attempts, ATTEMPTS)
        .value(
            "duplicates",
            |p| &mut p.duplicates,
            "whether a child that equals a member may survive",
        )
        .value("divergence", |p| &mut p.divergence, "flips of a restart, as a share of the links")
        .value("draws", |p| &mut p.draws, DRAWS)
}

fn sa_knobs(knobs: Knobs<gsp_sa::Parameters>) -> Knobs<gsp_sa::Parameters> {
    knobs
        .value("flips", |p| &mut p.flips, FLIPS)
        .value("cooling", |p| &mut p.cooling, "factor on the temperature after each Markov chain")
        .value("thinning", |p| &mut p.thinning, THINNING)
        .value("chain", |p| &mut p.chain, "iterations in a Markov chain")
        .value("temperature", |p| &mut p.temperature, "first temperature, in mean link costs")
        .value("draws", |p| &mut p.draws, DRAWS)
}

fn vns_knobs(knobs: Knobs<gsp_vns::Parameters>) -> Knobs<gsp_vns::Parameters> {
    knobs
        .value("k_max", |p| &mut p.k_max, "most bits that a shake flips")
        .value("j_max", |p| &mut p.j_max, "most bits that a step of the descent flips")
        .value("thinning", |p| &mut p.thinning, THINNING)
        .value("samples", |p| &mut p.samples, "neighbours that the descent tries at each distance")
        .value("draws", |p| &mut p.draws, DRAWS)
}

fn local_knobs(knobs: Knobs<Local>) -> Knobs<Local> {
    let per = &[("child", LocalPer::Child), ("generation", LocalPer::Generation)];
    knobs
        .value("local_rate", |p| &mut p.rate, "probability of a local search")
        .choice("local_per", |p| &mut p.per, per, "what `local_rate` refers to")
        .value("local_iterations", |p| &mut p.iterations, "iterations of one local search")
}
