//! The two roles, and what the one asks of the other.

mod cooperation;
mod error;
mod experiment;
mod parcel;
mod search;
mod task;
mod world;

use std::borrow::Cow;
use std::cell::Cell;

pub use error::Error;
use gsp_core::{Instance, Options, Outcome, Solver};
use gsp_experiment::{Job, Plan, Progress, Runner, Store};
use gsp_solvers::Registry;
use task::Task;
use world::Session;

/// This process's role.
pub enum Rank {
    /// Rank 0.
    Leader(Leader),
    /// Any other.
    Follower(Follower),
}

/// Starts MPI. Call it once, on the main thread.
pub fn join() -> Result<Rank, Error> {
    let session = Session::start()?;
    Ok(match session.world().is_leader() {
        true => Rank::Leader(Leader { session }),
        false => Rank::Follower(Follower { session, dismissed: Cell::new(false) }),
    })
}

/// Rank 0. Dropping it dismisses the followers and ends MPI.
pub struct Leader {
    session: Session,
}

impl Leader {
    /// The number of ranks, this one included.
    pub fn ranks(&self) -> usize {
        self.session.world().ranks()
    }

    /// Runs `jobs` in order, each on the first free thread of any rank, this one included. Each rank
    /// has `threads`, or one a core if that is 0. A record is appended to `store` as it arrives,
    /// and then `report` is called.
    pub fn run_all(
        &self,
        registry: &Registry,
        plan: &Plan,
        jobs: &[Job],
        threads: usize,
        store: &mut Store,
        mut report: impl FnMut(&Progress<'_>),
    ) -> Result<(), Error> {
        let (world, runner) = (self.session.world(), Runner::new(plan, registry)?);
        world.announce(&Task::Experiment { plan: Box::new(Cow::Borrowed(plan)), threads });
        let mut progress =
            Progress::new(plan.manifest(), jobs, self.ranks() * experiment::or_cores(threads));
        experiment::lead(world, &runner, jobs, threads, |record| {
            progress.count(store.append(record)?, record);
            report(&progress);
            Ok(())
        })
    }

    /// Solves `instance` on all ranks, each with the threads of `options`.
    ///
    /// A [`Divisible`](gsp_core::Divisible) solver is dealt out, and gives the result that it gives
    /// in one process. Any other runs on every rank with a seed of its own, and the ranks pool their
    /// designs and bounds: all along if there is a time limit, and otherwise at the end, so that the
    /// result can be repeated.
    pub fn solve(
        &self,
        registry: &Registry,
        algorithm: &str,
        settings: &[(String, String)],
        instance: &Instance,
        options: &Options<'_>,
    ) -> Result<Outcome, Error> {
        let solver = registry.build(algorithm, settings)?;
        let world = self.session.world();
        Ok(search::Leading { world, solver, algorithm, settings }.solve(instance, options)?)
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.session.world().abort();
        }
        self.session.world().announce(&Task::Leave);
    }
}

/// A rank other than 0. Dropping it ends MPI, and the whole job unless it has served to the end.
pub struct Follower {
    session: Session,
    dismissed: Cell<bool>,
}

impl Follower {
    /// Does what the leader asks, until that is dropped. `registry` must match the leader's.
    pub fn serve(&self, registry: &Registry) -> Result<(), Error> {
        let world = self.session.world();
        while !self.dismissed.get() {
            match world.listen()? {
                Task::Experiment { plan, threads } => {
                    experiment::follow(world, &Runner::new(&plan, registry)?, threads)?;
                }
                Task::Search(order) => search::follow(world, registry, *order)?,
                Task::Leave => self.dismissed.set(true),
            }
        }
        Ok(())
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        if !self.dismissed.get() {
            self.session.world().abort();
        }
    }
}
