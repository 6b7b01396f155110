//! The link over MPI. No other file calls MPI.

use std::collections::VecDeque;
use std::time::Duration;
use std::{fmt, thread};

use mpi::Threading;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Root, Source};

use crate::Error;
use crate::protocol::{LEADER, Link, Pause, Stopwatch};

/// Small enough for any working network to carry it well within [`LONGEST_SILENCE`].
const LARGEST_BROADCAST: usize = 16 << 20;
/// A rank that neither sends nor receives for this long is taken to be dead.
pub(crate) const LONGEST_SILENCE: Duration = Duration::from_secs(30);
/// The exit status of a job that cannot go on.
const FAILURE: u8 = 2;

/// All ranks of the job. Dropping it finalises MPI, which waits for the other ranks.
pub(crate) struct World {
    ranks: SimpleCommunicator,
    /// Messages that were taken in while a send was under way.
    arrived: VecDeque<(usize, Vec<u8>)>,
    universe: Option<Universe>,
}

impl World {
    pub(crate) fn join() -> Result<Self, Error> {
        let started = mpi::initialize_with_threading(Threading::Funneled);
        let (universe, threading) = started.ok_or(Error::Start { reason: "this process has already started it" })?;
        if threading < Threading::Funneled {
            return Err(Error::Start { reason: "the library does not allow threads" });
        }
        Ok(Self { ranks: universe.world(), arrived: VecDeque::new(), universe: Some(universe) })
    }

    pub(crate) fn rank(&self) -> usize {
        self.ranks.rank() as usize
    }

    /// Fills `bytes` on each follower with those of the leader. All ranks call it together, with the same length.
    pub(crate) fn broadcast(&self, bytes: &mut [u8]) {
        let leader = self.ranks.process_at_rank(LEADER as i32);
        for chunk in bytes.chunks_mut(LARGEST_BROADCAST) {
            mpi::request::scope(|scope| {
                let (mut request, mut waited) = (leader.immediate_broadcast_into(scope, chunk), Stopwatch::new());
                while let Err(pending) = request.test() {
                    request = pending;
                    self.give_up_after(&mut waited);
                    thread::yield_now();
                }
            });
        }
    }

    /// Ends every rank at once, this one included. `mpirun` exits with `status`.
    pub(crate) fn abort(&self, status: u8) -> ! {
        self.ranks.abort(status.into())
    }

    /// Leaves without waiting for the other ranks. When this process exits, `mpirun` ends them and fails.
    pub(crate) fn desert(&mut self) {
        std::mem::forget(self.universe.take());
    }

    /// A transfer cannot be taken back, so a leader whose partner has died can only end the job.
    fn give_up_after(&self, waited: &mut Stopwatch) {
        if waited.read() >= LONGEST_SILENCE && self.rank() == LEADER {
            self.abort(FAILURE);
        }
    }

    fn receive(&self) -> Option<(usize, Vec<u8>)> {
        // A probe that finds nothing drives the library on, so a second one can find what has just come.
        let probe = || self.ranks.any_process().immediate_matched_probe();
        let (bytes, status) = probe().or_else(probe)?.matched_receive_vec();
        Some((status.source_rank() as usize, bytes))
    }
}

impl Link for World {
    fn rank_count(&self) -> usize {
        self.ranks.size() as usize
    }

    fn send(&mut self, messages: &[(usize, Vec<u8>)]) {
        mpi::request::scope(|scope| {
            let mut pending = Vec::new();
            for (rank, bytes) in messages {
                pending.push(self.ranks.process_at_rank(*rank as i32).immediate_send(scope, bytes.as_slice()));
            }
            let (mut pause, mut waited) = (Pause::new(), Stopwatch::new());
            loop {
                pending = pending.into_iter().filter_map(|request| request.test().err()).collect();
                if pending.is_empty() {
                    return;
                }
                self.give_up_after(&mut waited);
                // A long message leaves only once its receiver takes it, and that rank may be sending to this one.
                match self.receive() {
                    Some(message) => self.arrived.push_back(message),
                    None => thread::sleep(pause.next(false)),
                }
            }
        });
    }

    fn poll(&mut self) -> Option<(usize, Vec<u8>)> {
        self.arrived.pop_front().or_else(|| self.receive())
    }
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("World").field("rank", &self.rank()).field("ranks", &self.rank_count()).finish_non_exhaustive()
    }
}
