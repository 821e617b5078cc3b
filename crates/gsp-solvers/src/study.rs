//! The six algorithms of Nesmachnow's study, and the keys of their parameters.

use gsp_chc::Distance;
use gsp_core::{ParameterError, Solver};
use gsp_ga::{Fitness, Local, LocalPer, MutationPer};
use gsp_islands::Islands;
use gsp_ops::Evolution;
use gsp_sa::Returns;
use gsp_vns::Descent;

use crate::{Algorithm, Knobs, Operators};

const POPULATION: &str = "number of individuals";
const THINNING: &str = "largest share of the links that a starting design leaves out";
const FLIPS: &str = "bits that a move flips";
const ATTEMPTS: &str = "most times that a pair breeds to get two feasible children";
const CROSSOVER: &str = "how parents are recombined";
const INFEASIBLE: &str = "what becomes of an infeasible child";
const MOVES: &str = "which bits a move flips";
const DRAWS: &str = "most draws spent on finding one feasible move";

pub(crate) fn algorithms(operators: &Operators) -> [Algorithm; 6] {
    let ga = |knobs| ga_knobs(knobs, operators);
    let sa = |knobs| sa_knobs(knobs, operators);
    let vns = |knobs| vns_knobs(knobs, operators);
    let chc = |knobs| chc_knobs(knobs, operators);
    let ga_sa = |knobs: Knobs<gsp_ga_sa::Parameters>| {
        knobs
            .include(|p| &mut p.ga, ga)
            .include(|p| &mut p.local, local_knobs)
            .include(|p| &mut p.sa, sa)
    };
    let ga_vns = |knobs: Knobs<gsp_ga_vns::Parameters>| {
        knobs
            .include(|p| &mut p.ga, ga)
            .include(|p| &mut p.local, local_knobs)
            .include(|p| &mut p.vns, vns)
    };
    let returns = &[("best", Returns::Best), ("current", Returns::Current)];
    let sa_alone = sa(Knobs::new(Default::default())).choice(
        "returns",
        |p| &mut p.returns,
        returns,
        "which design is the result",
    );
    let vns_alone = vns(Knobs::new(Default::default()));
    let hybrid = |inner: &str| format!("Genetic algorithm with {inner} as an operator");
    [
        on_islands("ga", "Genetic algorithm", ga, gsp_ga::Ga::new),
        on_islands("chc", "CHC, an elitist evolutionary algorithm", chc, gsp_chc::Chc::new),
        Algorithm::tunable("sa", "Simulated annealing", sa_alone, gsp_sa::Sa::new),
        Algorithm::tunable("vns", "Variable neighbourhood search", vns_alone, gsp_vns::Vns::new),
        on_islands("ga-sa", &hybrid("simulated annealing"), ga_sa, gsp_ga_sa::Parameters::build),
        on_islands(
            "ga-vns",
            &hybrid("variable neighbourhood search"),
            ga_vns,
            gsp_ga_vns::Parameters::build,
        ),
    ]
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

fn ga_knobs(knobs: Knobs<gsp_ga::Parameters>, operators: &Operators) -> Knobs<gsp_ga::Parameters> {
    let per = &[("bit", MutationPer::Bit), ("child", MutationPer::Child)];
    let fitness = &[("saving", Fitness::Saving), ("inverse", Fitness::Inverse)];
    let Operators { selection, crossover, mutation, infeasible, survival, .. } = operators;
    knobs
        .value("population", |p| &mut p.population, POPULATION)
        .value("crossover", |p| &mut p.crossover, "probability that two parents are recombined")
        .value("mutation", |p| &mut p.mutation, "probability of a mutation")
        .value("thinning", |p| &mut p.thinning, THINNING)
        .choice("mutation_per", |p| &mut p.mutation_per, per, "what `mutation` refers to")
        .choice("fitness", |p| &mut p.fitness, fitness, "what selection is in proportion to")
        .value("attempts", |p| &mut p.attempts, ATTEMPTS)
        .named("selection", |p| &mut p.selection, selection, "proportional", "who is a parent")
        .named(
            "crossover_operator",
            |p| &mut p.crossover_operator,
            crossover,
            "two-point",
            CROSSOVER,
        )
        .named(
            "mutation_operator",
            |p| &mut p.mutation_operator,
            mutation,
            "flip",
            "which bits a mutation flips",
        )
        .named("infeasible", |p| &mut p.infeasible, infeasible, "discard", INFEASIBLE)
        .named("survival", |p| &mut p.survival, survival, "best", "who forms the next generation")
}

fn chc_knobs(
    knobs: Knobs<gsp_chc::Parameters>,
    operators: &Operators,
) -> Knobs<gsp_chc::Parameters> {
    let Operators { crossover, infeasible, neighbourhood, .. } = operators;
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
        .named("crossover_operator", |p| &mut p.crossover_operator, crossover, "hux", CROSSOVER)
        .named("infeasible", |p| &mut p.infeasible, infeasible, "discard", INFEASIBLE)
        .named("neighbourhood", |p| &mut p.neighbourhood, neighbourhood, "flip", MOVES)
}

fn sa_knobs(knobs: Knobs<gsp_sa::Parameters>, operators: &Operators) -> Knobs<gsp_sa::Parameters> {
    knobs
        .value("flips", |p| &mut p.flips, FLIPS)
        .value(
            "cooling",
            |p| &mut p.cooling,
            "factor on the temperature after the first Markov chain",
        )
        .value("thinning", |p| &mut p.thinning, THINNING)
        .value("chain", |p| &mut p.chain, "iterations in a Markov chain")
        .value("temperature", |p| &mut p.temperature, "first temperature, in mean link costs")
        .value("draws", |p| &mut p.draws, DRAWS)
        .named("neighbourhood", |p| &mut p.neighbourhood, &operators.neighbourhood, "flip", MOVES)
        .named(
            "cooling_schedule",
            |p| &mut p.cooling_schedule,
            &operators.cooling,
            "geometric",
            "how the temperature falls",
        )
}

fn vns_knobs(
    knobs: Knobs<gsp_vns::Parameters>,
    operators: &Operators,
) -> Knobs<gsp_vns::Parameters> {
    let descent = &[("sampled", Descent::Sampled), ("exhaustive", Descent::Exhaustive)];
    knobs
        .value("k_max", |p| &mut p.k_max, "most bits that a shake flips")
        .value("j_max", |p| &mut p.j_max, "most bits that a step of the descent flips")
        .value("thinning", |p| &mut p.thinning, THINNING)
        .choice("descent", |p| &mut p.descent, descent, "how a neighbourhood is searched")
        .value(
            "samples",
            |p| &mut p.samples,
            "neighbours that a sampled descent tries at each size",
        )
        .value("draws", |p| &mut p.draws, DRAWS)
        .named("neighbourhood", |p| &mut p.neighbourhood, &operators.neighbourhood, "flip", MOVES)
}

fn local_knobs(knobs: Knobs<Local>) -> Knobs<Local> {
    let per = &[("child", LocalPer::Child), ("generation", LocalPer::Generation)];
    knobs
        .value("local_rate", |p| &mut p.rate, "probability of a local search")
        .choice("local_per", |p| &mut p.per, per, "what `local_rate` refers to")
        .value("local_iterations", |p| &mut p.iterations, "iterations of one local search")
}
