//! Handing out an experiment's runs. A thread is given its next run when it has none.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use gsp_core::Interrupt;
use gsp_experiment::{Job, Record, Runner};
use serde::{Deserialize, Serialize};

use super::error::Error;
use super::world::{LEADER, Mailbox, Patience, World};

/// How often a follower whose threads are all busy looks whether it should give up.
const BUSY_POLL: Duration = Duration::from_millis(100);

#[derive(Serialize, Deserialize)]
enum Order {
    Run(Job),
    Stop,
}

#[derive(Serialize, Deserialize)]
enum Reply {
    /// A thread is free, and this is what it has just done, if anything.
    Free(Box<Option<Record>>),
    /// The answer to [`Order::Stop`], and a follower's last message.
    Stopped,
}

pub(super) fn or_cores(threads: usize) -> usize {
    NonZeroUsize::new(threads)
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
}

/// Has all `jobs` done, and shows each record to `keep`. If that fails, the rest are given up.
pub(super) fn lead(
    world: World,
    runner: &Runner<'_>,
    jobs: &[Job],
    threads: usize,
    keep: impl FnMut(&Record) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut mailbox = Mailbox::new(world);
    let dealt = with_crew(runner, threads, |crew| deal(&mut mailbox, crew, jobs, keep));
    let mut busy = world.ranks() - 1;
    (1..=busy).for_each(|rank| mailbox.send(rank, &Order::Stop));
    let patience = Patience::new();
    while busy > 0 {
        match mailbox.receive() {
            Ok(Some((_, Reply::Stopped))) => busy -= 1,
            Ok(None) => patience.nap(),
            Ok(Some(_)) | Err(_) => {}
        }
    }
    dealt
}

fn deal(
    mailbox: &mut Mailbox,
    crew: &Crew,
    jobs: &[Job],
    mut keep: impl FnMut(&Record) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut waiting, mut missing) = (jobs.iter().copied(), jobs.len());
    while missing > 0 {
        let (rank, record) = next_free(mailbox, crew)?;
        match waiting.next() {
            Some(job) if rank == LEADER => crew.assign(job),
            Some(job) => mailbox.send(rank, &Order::Run(job)),
            None => {}
        }
        if let Some(record) = record {
            keep(&record)?;
            missing -= 1;
        }
    }
    Ok(())
}

/// Waits for a free thread of any rank.
fn next_free(mailbox: &mut Mailbox, crew: &Crew) -> Result<(usize, Option<Record>), Error> {
    let (patience, mut nap) = (Patience::new(), Duration::ZERO);
    loop {
        if let Ok(record) = crew.free.recv_timeout(nap) {
            return Ok((LEADER, record));
        }
        if let Some((rank, Reply::Free(record))) = mailbox.receive()? {
            return Ok((rank, *record));
        }
        nap = patience.next_nap();
    }
}

/// Runs what the leader sends, until it says to stop.
pub(super) fn follow(world: World, runner: &Runner<'_>, threads: usize) -> Result<(), Error> {
    let mut mailbox = Mailbox::new(world);
    with_crew(runner, threads, |crew| -> Result<(), Error> {
        let (mut idle, mut patience) = (0, Patience::new());
        loop {
            match mailbox.receive()? {
                Some((_, Order::Stop)) => return Ok(()),
                Some((_, Order::Run(job))) => {
                    crew.assign(job);
                    idle -= 1;
                }
                None => {
                    let nap = if idle > 0 { patience.next_nap() } else { BUSY_POLL };
                    if let Ok(record) = crew.free.recv_timeout(nap) {
                        mailbox.send(LEADER, &Reply::Free(Box::new(record)));
                        (idle, patience) = (idle + 1, Patience::new());
                    }
                }
            }
        }
    })?;
    mailbox.send(LEADER, &Reply::Stopped);
    Ok(())
}

/// The threads of one rank. Dropping it ends them, and gives up their runs.
struct Crew {
    jobs: Sender<Job>,
    /// A message whenever a thread becomes free, with what it has just done.
    free: Receiver<Option<Record>>,
    interrupt: Interrupt,
}

impl Crew {
    fn assign(&self, job: Job) {
        self.jobs.send(job).expect("the queue outlives the crew");
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.interrupt.raise();
    }
}

fn with_crew<T>(runner: &Runner<'_>, threads: usize, direct: impl FnOnce(&Crew) -> T) -> T {
    let ((jobs, queue), (freed, free)) = (mpsc::channel(), mpsc::channel());
    let (queue, interrupt) = (Mutex::new(queue), Interrupt::new());
    let next_job = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
    std::thread::scope(|scope| {
        let crew = Crew { jobs, free, interrupt: interrupt.clone() };
        for _ in 0..or_cores(threads) {
            scope.spawn(|| {
                let mut done = None;
                while let Some(job) = freed.send(done).ok().and_then(|()| next_job()) {
                    done = Some(runner.run_until(job, &interrupt));
                }
            });
        }
        direct(&crew)
    })
}
