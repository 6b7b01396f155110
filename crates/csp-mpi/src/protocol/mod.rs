//! The leader's and the followers' loops, over any link that delivers bytes in order.

mod coordinator;
mod message;
mod relay;
#[cfg(test)]
mod tests;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::thread;
use std::time::{Duration, Instant};

use csp_core::{Monitor, Network};
use csp_parallel::Exchange;

use crate::Error;
use coordinator::Coordinator;
use message::{Order, Report, decode, encode};
use relay::with_worker;

/// The rank of the leader.
pub(crate) const LEADER: usize = 0;
/// How long a stopped leader waits for the last reports. `mpirun` kills a job one second after it asks it to end.
const GRACE: Duration = Duration::from_millis(300);

/// Carries messages between ranks.
pub(crate) trait Link {
    fn rank_count(&self) -> usize;

    /// Sends each message to its rank. Two ranks that send to each other do not deadlock.
    fn send(&mut self, messages: &[(usize, Vec<u8>)]);

    /// The next message that has arrived, and its sender. Never waits.
    fn poll(&mut self) -> Option<(usize, Vec<u8>)>;
}

/// How long to sleep between polls. MPI's own waiting spins, and would take a core from a worker.
#[derive(Debug)]
pub(crate) struct Pause(Duration);

impl Pause {
    const SHORTEST: Duration = Duration::from_micros(50);
    const LONGEST: Duration = Duration::from_millis(1);

    pub(crate) fn new() -> Self {
        Self(Self::SHORTEST)
    }

    /// Short after traffic, when more is likely, and longer as it stays quiet.
    pub(crate) fn next(&mut self, had_traffic: bool) -> Duration {
        self.0 = if had_traffic { Self::SHORTEST } else { (self.0 * 3 / 2).min(Self::LONGEST) };
        self.0
    }
}

/// Measures the time that this process has been running, as long as it is read often. A scheduler may suspend the whole
/// job for hours, and no rank has been silent meanwhile.
#[derive(Debug)]
pub(crate) struct Stopwatch {
    last_read: Instant,
    total: Duration,
}

impl Stopwatch {
    /// A longer gap between two readings is a suspension.
    const LONGEST_GAP: Duration = Duration::from_millis(100);

    pub(crate) fn new() -> Self {
        Self { last_read: Instant::now(), total: Duration::ZERO }
    }

    pub(crate) fn read(&mut self) -> Duration {
        self.total += std::mem::replace(&mut self.last_read, Instant::now()).elapsed().min(Self::LONGEST_GAP);
        self.total
    }
}

/// Tells two networks apart by their outline.
fn fingerprint(network: &Network) -> u64 {
    let mut hasher = DefaultHasher::new();
    (network.top(), network.variable_count(), network.term_count()).hash(&mut hasher);
    network.variables().for_each(|variable| network.domain(variable).len().hash(&mut hasher));
    network.terms().for_each(|(_, term)| term.scope().hash(&mut hasher));
    hasher.finish()
}

/// Coordinates the search and works on it. Gives whether it is complete, and how many followers have yet to leave.
/// A follower that says nothing for `longest_silence` ends the search.
pub(crate) fn lead(
    link: &mut dyn Link,
    monitor: &Monitor<'_>,
    longest_silence: Duration,
    worker: impl FnOnce(&Monitor<'_>, &mut dyn Exchange) -> Result<(), String> + Send,
) -> (Result<bool, Error>, usize) {
    let mut coordinator = Coordinator::new(monitor, link.rank_count());
    let (mut pause, mut had_traffic) = (Pause::new(), true);
    let goodbye = with_worker(monitor.network(), true, worker, |relay| {
        while !relay.has_returned() {
            let own = relay.collect(pause.next(had_traffic));
            had_traffic = !own.is_empty();
            own.into_iter().for_each(|report| coordinator.receive(LEADER, Some(report)));
            coordinator.watch_silence(longest_silence);
            had_traffic |= coordinate(link, &mut coordinator, |order| relay.obey(order));
        }
    });
    coordinator.receive(LEADER, Some(goodbye));
    loop {
        coordinator.watch_silence(longest_silence);
        had_traffic = coordinate(link, &mut coordinator, drop);
        if coordinator.is_over(GRACE) {
            let stragglers = coordinator.remaining().count();
            return (coordinator.verdict(), stragglers);
        }
        thread::sleep(pause.next(had_traffic));
    }
}

/// Takes in the followers' reports and sends the orders that follow. Returns whether there was any of either.
fn coordinate(link: &mut dyn Link, coordinator: &mut Coordinator<'_>, mut own: impl FnMut(Order)) -> bool {
    // A bounded batch, so that a flood of reports cannot hold back the orders.
    let batch = 64 * link.rank_count();
    let mut had_traffic = false;
    for (rank, bytes) in std::iter::from_fn(|| link.poll()).take(batch) {
        coordinator.receive(rank, decode(&bytes));
        had_traffic = true;
    }
    let mut outgoing = Vec::new();
    for (rank, order) in coordinator.orders() {
        had_traffic = true;
        if rank == LEADER { own(order) } else { outgoing.push((rank, encode(&order))) }
    }
    link.send(&outgoing);
    had_traffic
}

/// Works until the leader ends the search, and says goodbye.
pub(crate) fn follow(
    link: &mut dyn Link,
    network: &Network,
    worker: impl FnOnce(&Monitor<'_>, &mut dyn Exchange) -> Result<(), String> + Send,
) {
    let (mut pause, mut had_traffic) = (Pause::new(), true);
    let mut is_dismissed = false;
    let goodbye = with_worker(network, false, worker, |relay| {
        while !relay.has_returned() {
            let reports = relay.collect(pause.next(had_traffic));
            had_traffic = !reports.is_empty();
            link.send(&reports.iter().map(|report| (LEADER, encode(report))).collect::<Vec<_>>());
            while let Some((_, bytes)) = link.poll() {
                relay.obey(decode(&bytes).unwrap_or(Order::Stop));
                had_traffic = true;
            }
        }
        is_dismissed = relay.is_dismissed();
    });
    leave(link, &goodbye, is_dismissed);
}

/// Says goodbye, then takes the leader's messages up to its last, since a long one that nobody takes would block it.
fn leave(link: &mut dyn Link, goodbye: &Report, mut is_dismissed: bool) {
    link.send(&[(LEADER, encode(goodbye))]);
    let mut pause = Pause::new();
    while !is_dismissed {
        match link.poll() {
            Some((_, bytes)) => is_dismissed = matches!(decode(&bytes), Some(Order::Stop) | None),
            None => thread::sleep(pause.next(false)),
        }
    }
}

/// Tells the leader that this rank will not work.
pub(crate) fn resign(link: &mut dyn Link, reason: String) {
    leave(link, &Report::Goodbye(Err(reason)), false);
}

/// Stops the followers of a leader that will not search.
#[cfg(feature = "mpi")]
pub(crate) fn dismiss_all(link: &mut dyn Link) {
    link.send(&(1..link.rank_count()).map(|rank| (rank, encode(&Order::Stop))).collect::<Vec<_>>());
}

/// Takes what `stragglers` followers still send, so that they can leave. Returns whether all did within `patience`.
pub(crate) fn see_off(link: &mut dyn Link, mut stragglers: usize, patience: Duration) -> bool {
    let (started, mut pause) = (Instant::now(), Pause::new());
    while stragglers > 0 && started.elapsed() < patience {
        match link.poll() {
            Some((_, bytes)) => stragglers -= usize::from(matches!(decode(&bytes), Some(Report::Goodbye(_)))),
            None => thread::sleep(pause.next(false)),
        }
    }
    stragglers == 0
}
