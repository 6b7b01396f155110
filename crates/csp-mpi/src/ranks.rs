//! The two parts that a process can have in a job.

use std::borrow::Borrow;
use std::fmt::Display;
use std::thread;
use std::time::Duration;

use csp_core::{Monitor, Network};
use csp_parallel::Exchange;

use crate::Error;
use crate::protocol::{self, LEADER, Link, Pause};
use crate::world::{LONGEST_SILENCE, World};

/// How long a leader that has its outcome waits for slow followers, if it can then abort the job, and if it cannot.
const PATIENCE_BEFORE_ABORT: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_secs(10);

/// What this process does in the job.
#[derive(Debug)]
pub enum Role {
    /// It is rank 0.
    Leader(Leader),
    /// It is any other rank.
    Follower(Follower),
}

/// Starts MPI. Call it once, on the main thread. Outside `mpirun` the process is a leader without followers.
///
/// ```no_run
/// use csp_mpi::csp_core::{Control, Monitor, Network};
/// use csp_mpi::csp_parallel::Exchange;
/// use csp_mpi::{Role, join};
/// # fn build(_: &[u8]) -> Network { Network::new() }
/// # fn work(_: &Monitor<'_>, _: &mut dyn Exchange) -> Result<(), String> { Ok(()) }
///
/// match join()? {
///     Role::Leader(mut leader) => {
///         let input = std::fs::read("timetable.txt")?;
///         let network = build(&input);
///         let monitor = Monitor::new(&network, &Control::new());
///         let complete = leader.search(input, &monitor, work)?;
///         println!("{}", monitor.finish(complete).status());
///         leader.finish(0);
///     }
///     Role::Follower(follower) => follower.serve(|input| Ok(build(&input)), work),
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If MPI was started before, or does not allow a second thread.
pub fn join() -> Result<Role, Error> {
    let world = World::join()?;
    Ok(match world.rank() {
        LEADER => Role::Leader(Leader { world, stage: Stage::Ready }),
        _ => Role::Follower(Follower { world }),
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Ready,
    Searching,
    Ended { stragglers: usize },
}

/// Rank 0. Print the outcome, and then call [`finish`](Self::finish).
///
/// Dropping it also ends the job, but `mpirun` then reports a failure if some rank is too slow to leave.
#[derive(Debug)]
pub struct Leader {
    world: World,
    stage: Stage,
}

impl Leader {
    /// The number of ranks, this one included. Each runs one worker.
    pub fn rank_count(&self) -> usize {
        self.world.rank_count()
    }

    /// Sends `input` to the followers, who build the monitor's network from it, and searches with them. Returns the
    /// `complete` of [`Monitor::finish`].
    ///
    /// `monitor` gets the solutions, bounds, nodes and counts of all ranks, and its limits stop them all. `worker` is
    /// this rank's share of the work, and gets a monitor of its own like the others.
    ///
    /// # Errors
    /// If a rank cannot build the network or builds another one, if its worker fails or panics, or if this leader has
    /// searched before. After [`Error::Silent`], `monitor.finish(false)` is still a true outcome.
    pub fn search<E: Display>(
        &mut self,
        mut input: Vec<u8>,
        monitor: &Monitor<'_>,
        worker: impl FnOnce(&Monitor<'_>, &mut dyn Exchange) -> Result<(), E> + Send,
    ) -> Result<bool, Error> {
        if self.stage != Stage::Ready {
            return Err(Error::Rank { rank: LEADER, reason: "a job holds one search".to_owned() });
        }
        self.stage = Stage::Searching;
        let length = (input.len() as u64).to_le_bytes();
        self.world.send(&(1..self.rank_count()).map(|rank| (rank, length.to_vec())).collect::<Vec<_>>());
        self.world.broadcast(&mut input);
        drop(input);
        let (complete, stragglers) = protocol::lead(&mut self.world, monitor, LONGEST_SILENCE, |monitor, exchange| {
            worker(monitor, exchange).map_err(|error| error.to_string())
        });
        self.stage = Stage::Ended { stragglers };
        complete
    }

    /// Ends the job, and returns once the followers have left. If one hangs, this aborts every rank instead, **this
    /// process included**, and `mpirun` exits with `status`. So flush all output first.
    pub fn finish(mut self, status: u8) {
        if let Stage::Ended { stragglers } = self.stage {
            if !protocol::see_off(&mut self.world, stragglers, PATIENCE_BEFORE_ABORT) {
                self.world.abort(status);
            }
            self.stage = Stage::Ended { stragglers: 0 };
        }
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        match self.stage {
            Stage::Ready => protocol::dismiss_all(&mut self.world),
            Stage::Ended { stragglers } if protocol::see_off(&mut self.world, stragglers, PATIENCE) => {}
            _ => self.world.desert(),
        }
    }
}

/// Any rank but 0. It must [`serve`](Follower::serve), or the leader waits for it.
#[derive(Debug)]
#[must_use]
pub struct Follower {
    world: World,
}

impl Follower {
    /// Waits for the leader's input, builds the network from it, and works until the search ends. Returns at once if
    /// the leader ends without a search. An error of `build` or `worker` goes to the leader, which alone reports.
    pub fn serve<N: Borrow<Network>, E: Display>(
        mut self,
        build: impl FnOnce(Vec<u8>) -> Result<N, E>,
        worker: impl FnOnce(&Monitor<'_>, &mut dyn Exchange) -> Result<(), E> + Send,
    ) {
        let Some(input) = self.input() else { return };
        match build(input) {
            Ok(network) => protocol::follow(&mut self.world, network.borrow(), |monitor, exchange| {
                worker(monitor, exchange).map_err(|error| error.to_string())
            }),
            Err(error) => protocol::resign(&mut self.world, error.to_string()),
        }
    }

    /// The leader's first message is the length of the input. Anything else is a dismissal.
    fn input(&mut self) -> Option<Vec<u8>> {
        let mut pause = Pause::new();
        let first = loop {
            match self.world.poll() {
                Some((_, message)) => break message,
                None => thread::sleep(pause.next(false)),
            }
        };
        let mut input = vec![0; usize::try_from(u64::from_le_bytes(first.try_into().ok()?)).ok()?];
        self.world.broadcast(&mut input);
        Some(input)
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        if thread::panicking() {
            self.world.desert();
        }
    }
}
