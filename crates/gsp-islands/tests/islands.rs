//! Islands give one result, whoever does the work.

use std::sync::{Barrier, Mutex};
use std::time::Duration;

use gsp_chc::Chc;
use gsp_core::{
    Budget, Design, Disjoint, Instance, Interrupt, Options, Outcome, Peers, Run, Solver, Stop,
};
use gsp_ga::Ga;
use gsp_islands::{Islands, Parameters};
use gsp_testkit::{MODES, feasible_instance};

fn islands<E>(evolution: E, count: usize, migration_size: usize) -> Islands<E> {
    let mut parameters = Parameters::default();
    (parameters.islands, parameters.migration_interval) = (count, 4);
    parameters.migration_size = migration_size;
    Islands::new(evolution, parameters).unwrap()
}

fn small_ga() -> Ga {
    let mut parameters = gsp_ga::Parameters::default();
    parameters.population = 12;
    Ga::new(parameters).unwrap()
}

fn generations(count: u64) -> Options<'static> {
    Options::new().with_budget(Budget::new().with_iterations(count)).with_threads(1)
}

fn essence(outcome: Outcome) -> (Design, Stop, u64, u64) {
    (outcome.design, outcome.stop, outcome.iterations, outcome.evaluations)
}

/// A thread that stands for a process.
struct Process<'a> {
    solver: &'a dyn Solver,
    index: usize,
    board: &'a Mutex<Vec<Vec<u64>>>,
    barrier: &'a Barrier,
}

impl Peers for Process<'_> {
    fn count(&self) -> usize {
        self.board.lock().unwrap().len()
    }

    fn index(&self) -> usize {
        self.index
    }

    fn exchange(&self, message: &[u64]) -> Vec<Vec<u64>> {
        self.board.lock().unwrap()[self.index] = message.to_vec();
        self.barrier.wait();
        let all = self.board.lock().unwrap().clone();
        self.barrier.wait();
        all
    }
}

impl Solver for Process<'_> {
    fn default_budget(&self) -> Budget {
        Budget::new()
    }

    fn search(&self, run: &Run<'_>) {
        self.solver.as_divisible().unwrap().search_share(run, self);
    }
}

/// The first outcome of as many processes as there are `options`.
fn spread(solver: &dyn Solver, instance: &Instance, options: &[Options<'_>]) -> Outcome {
    let board = &Mutex::new(vec![Vec::new(); options.len()]);
    let barrier = &Barrier::new(options.len());
    let process =
        |index| Process { solver, index, board, barrier }.solve(instance, &options[index]);
    std::thread::scope(|scope| {
        (1..options.len()).for_each(|index| _ = scope.spawn(move || process(index).unwrap()));
        process(0).unwrap()
    })
}

#[test]
fn one_island_is_the_plain_algorithm() {
    let instance = feasible_instance(1, Disjoint::Edge, 12, 60);
    let plain = essence(Chc::default().solve(&instance, &generations(30)).unwrap());
    let island = islands(Chc::default(), 1, 2);
    assert_eq!(essence(island.solve(&instance, &generations(30)).unwrap()), plain);
    assert_eq!(essence(spread(&island, &instance, &[generations(30), generations(30)])), plain);
}

#[test]
fn threads_and_processes_do_not_change_the_result() {
    for seed in 0..10 {
        let instance = feasible_instance(seed, MODES[seed as usize % 2], 16, 90);
        let (solver, options) = (islands(small_ga(), 5, 2), generations(42).with_seed(seed));
        let expected = essence(solver.solve(&instance, &options).unwrap());
        assert_eq!(expected.2, 42);
        let threaded = solver.solve(&instance, &options.clone().with_threads(3)).unwrap();
        assert_eq!(essence(threaded), expected);
        for processes in [1, 2, 3, 7] {
            let options = vec![options.clone(); processes];
            assert_eq!(essence(spread(&solver, &instance, &options)), expected, "{processes}");
        }
    }
}

#[test]
fn islands_share_the_evaluations_to_the_last() {
    let instance = feasible_instance(1, Disjoint::Edge, 16, 90);
    for limit in [0, 3, 61, 2003] {
        let solver = islands(small_ga(), 5, 2);
        let options = Options::new().with_budget(Budget::new().with_evaluations(limit));
        let expected = essence(solver.solve(&instance, &options).unwrap());
        assert_eq!(expected.3, limit);
        assert_eq!(essence(spread(&solver, &instance, &vec![options; 3])), expected);
    }
}

#[test]
fn migration_helps() {
    let total = |migrants: usize| {
        let solver = islands(small_ga(), 6, migrants);
        let weight = |seed| {
            let instance = feasible_instance(seed, Disjoint::Edge, 30, 300);
            instance.weight_of(&solver.solve(&instance, &generations(60)).unwrap().design)
        };
        (0..4).map(weight).sum::<i64>()
    };
    assert!(total(2) < total(0));
}

#[test]
fn all_processes_end_when_one_must() {
    let instance = feasible_instance(1, Disjoint::Edge, 12, 60);
    let interrupt = Interrupt::new();
    interrupt.raise();
    let endless = Budget::new().with_time(Duration::MAX);
    let budgets = [endless.clone(), endless.clone().with_interrupt(interrupt), endless];
    let options = budgets.map(|budget| Options::new().with_budget(budget));
    assert_eq!(spread(&islands(small_ga(), 4, 2), &instance, &options).iterations, 0);
}

#[test]
fn islands_refuse_what_their_algorithm_would_ignore() {
    let features = gsp_core::Features::RISK_GROUPS;
    let instance = gsp_testkit::feasible_instance_with(1, Disjoint::Edge, features, 8, 20);
    let mut parameters = Parameters::default();
    parameters.islands = 3;
    let solver = Islands::new(gsp_ga::Ga::default(), parameters).unwrap();
    let error = solver.solve(&instance, &Options::new()).unwrap_err();
    assert_eq!(error.to_string(), "the algorithm does not support risk groups");
}
