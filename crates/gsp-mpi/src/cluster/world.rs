//! Every call to MPI. Libraries wait by spinning, which would take the core from a rank's own
//! searches, so waiting here is polling with naps.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::time::{Duration, Instant};

use gsp_core::Peers;
use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::request::{Request, Scope, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::Error;

pub(super) const LEADER: usize = 0;
/// MPI counts in 32 bits, so a long announcement goes in pieces.
const PIECE: usize = 1 << 30;
/// A rank that is awake answers within this time, which is also about what the shortest nap takes.
const SPIN: Duration = Duration::from_micros(100);
const LONGEST_NAP: Duration = Duration::from_millis(10);

/// MPI, from start to end. It stays on the thread that started it.
pub(super) struct Session {
    _universe: Universe,
    _same_thread: PhantomData<*const ()>,
}

impl Session {
    pub(super) fn start() -> Result<Self, Error> {
        let (universe, threading) =
            mpi::initialize_with_threading(Threading::Funneled).ok_or(Error::AlreadyStarted)?;
        if threading < Threading::Funneled {
            return Err(Error::NoThreads);
        }
        Ok(Self { _universe: universe, _same_thread: PhantomData })
    }

    pub(super) fn world(&self) -> World {
        World(())
    }
}

/// All ranks. To be used on the session's thread only.
#[derive(Clone, Copy)]
pub(super) struct World(());

impl World {
    pub(super) fn ranks(self) -> usize {
        self.communicator().size() as usize
    }

    pub(super) fn rank(self) -> usize {
        self.communicator().rank() as usize
    }

    pub(super) fn is_leader(self) -> bool {
        self.rank() == LEADER
    }

    /// Ends every rank at once.
    pub(super) fn abort(self) -> ! {
        self.communicator().abort(2)
    }

    /// Sends `value` from the leader to all who [`listen`](Self::listen).
    pub(super) fn announce(self, value: &impl Serialize) {
        self.broadcast(encode(&(env!("CARGO_PKG_VERSION"), value)));
    }

    pub(super) fn listen<T: DeserializeOwned>(self) -> Result<T, Error> {
        match decode::<(String, T)>(&self.broadcast(Vec::new()))? {
            (version, value) if version == env!("CARGO_PKG_VERSION") => Ok(value),
            (version, _) => Err(Error::Mismatch(format!("rank 0 has version {version}"))),
        }
    }

    fn broadcast(self, mut bytes: Vec<u8>) -> Vec<u8> {
        let communicator = self.communicator();
        // After the barrier, the blocking calls have nobody to wait for.
        finish(communicator.immediate_barrier(), || {});
        let leader = communicator.process_at_rank(LEADER as i32);
        let mut length = bytes.len() as u64;
        leader.broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        bytes.chunks_mut(PIECE).for_each(|piece| leader.broadcast_into(piece));
        bytes
    }

    fn communicator(self) -> SimpleCommunicator {
        SimpleCommunicator::world()
    }
}

impl Peers for World {
    fn count(&self) -> usize {
        self.ranks()
    }

    fn index(&self) -> usize {
        self.rank()
    }

    fn exchange(&self, message: &[u64]) -> Vec<Vec<u64>> {
        let communicator = self.communicator();
        let count = |words: usize| i32::try_from(words).expect("an exchange is under 16 GB");
        let mut lengths = vec![0; self.ranks()];
        let own = count(message.len());
        scope(|scope| {
            finish(communicator.immediate_all_gather_into(scope, &own, &mut lengths[..]), || {})
        });
        let mut total = 0;
        let place = |&length: &i32| {
            total += length as usize;
            count(total) - length
        };
        let starts: Vec<i32> = lengths.iter().map(place).collect();
        let mut words = vec![0; total];
        let mut partition = PartitionMut::new(&mut words[..], &lengths[..], &starts[..]);
        scope(|scope| {
            let gathering =
                communicator.immediate_all_gather_varcount_into(scope, message, &mut partition);
            finish(gathering, || {});
        });
        let part = |(&start, &length)| words[start as usize..][..length as usize].to_vec();
        starts.iter().zip(&lengths).map(part).collect()
    }
}

/// Messages between two ranks, which arrive in the order of sending.
pub(super) struct Mailbox {
    world: World,
    early: VecDeque<(usize, Vec<u8>)>,
}

impl Mailbox {
    pub(super) fn new(world: World) -> Self {
        Self { world, early: VecDeque::new() }
    }

    /// Takes in the post while it waits, so that two ranks may send to each other at once.
    pub(super) fn send(&mut self, rank: usize, value: &impl Serialize) {
        let (bytes, communicator) = (encode(value), self.world.communicator());
        scope(|scope| {
            let sending =
                communicator.process_at_rank(rank as i32).immediate_send(scope, &bytes[..]);
            finish(sending, || {
                let arrived = self.poll();
                self.early.extend(arrived);
            });
        });
    }

    /// A message and its sender, if one is there.
    pub(super) fn receive<T: DeserializeOwned>(&mut self) -> Result<Option<(usize, T)>, Error> {
        let message = self.early.pop_front().or_else(|| self.poll());
        message.map(|(rank, bytes)| Ok((rank, decode(&bytes)?))).transpose()
    }

    /// Open MPI fetches new messages only after a probe has failed, so one failure means nothing.
    fn poll(&self) -> Option<(usize, Vec<u8>)> {
        let probe = || self.world.communicator().any_process().immediate_matched_probe();
        let (bytes, status) = probe().or_else(probe)?.matched_receive_vec();
        Some((status.source_rank() as usize, bytes))
    }
}

/// Waits for `request`, and does `meanwhile` before each nap.
fn finish<'a, D: ?Sized, S: Scope<'a>>(
    mut request: Request<'a, D, S>,
    mut meanwhile: impl FnMut(),
) {
    let patience = Patience::new();
    while let Err(pending) = request.test().or_else(Request::test) {
        request = pending;
        meanwhile();
        patience.nap();
    }
}

/// The length of naps. They grow with the wait, and so lengthen it by a few per cent at most.
pub(super) struct Patience(Instant);

impl Patience {
    pub(super) fn new() -> Self {
        Self(Instant::now())
    }

    pub(super) fn next_nap(&self) -> Duration {
        let waited = self.0.elapsed();
        if waited < SPIN { Duration::ZERO } else { (waited / 32).min(LONGEST_NAP) }
    }

    pub(super) fn nap(&self) {
        std::thread::sleep(self.next_nap());
    }
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("messages are plain data")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    serde_json::from_slice(bytes).map_err(|error| Error::Mismatch(error.to_string()))
}
