//! The work meter: a clock that runs on work done, and so reads the same in every run.
//!
//! Every loop of an engine, preparation included, charges what it does. One unit is about a nanosecond. After each
//! [`CHECKPOINT_EVERY`] units the meter looks at the limits and calls the scheduler, which may hold the thread until
//! the engine's next turn, or tell it to give up. So an engine is a plain function, and needs no code to be resumed.

use std::fmt;
use std::ops::ControlFlow;

use csp_core::Monitor;

use crate::{Removal, RemovalLog};

/// The work between two looks at the limits.
pub const CHECKPOINT_EVERY: u64 = 1 << 17;

/// A limit was reached, or the scheduler dropped the engine. It must return as soon as it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Decides when an engine runs.
pub trait Scheduler: Sync {
    /// Hears of `work` more units, and returns when the engine may go on. A break asks it to give up.
    fn checkpoint(&self, work: u64) -> ControlFlow<()>;

    /// Hears of the last `work` of a meter that is dropped. It must not wait.
    fn record(&self, _work: u64) {}

    /// The work between two checkpoints.
    fn interval(&self) -> u64 {
        CHECKPOINT_EVERY
    }

    /// Where the engines that take turns leave their root removals, if they share them.
    fn removals(&self) -> Option<&RemovalLog> {
        None
    }
}

/// Meters one worker's work, and hands its node count to the monitor in batches.
pub struct Meter<'a> {
    monitor: &'a Monitor<'a>,
    scheduler: Option<&'a dyn Scheduler>,
    work: u64,
    /// The work at the last checkpoint, and at the next.
    reported: u64,
    due: u64,
    unreported_nodes: u64,
    removals_read: usize,
    stopped: bool,
}

impl<'a> Meter<'a> {
    /// A meter for an engine that runs alone. The first charge looks at the limits.
    pub fn new(monitor: &'a Monitor<'a>) -> Self {
        Self {
            monitor,
            scheduler: None,
            work: 0,
            reported: 0,
            due: 0,
            unreported_nodes: 0,
            removals_read: 0,
            stopped: false,
        }
    }

    /// A meter for an engine that takes turns with others.
    pub fn scheduled(monitor: &'a Monitor<'a>, scheduler: &'a dyn Scheduler) -> Self {
        let mut meter = Self::new(monitor);
        meter.scheduler = Some(scheduler);
        meter
    }

    /// Another meter for the same engine, which starts from no work.
    pub fn fork(&self) -> Self {
        let mut meter = Self::new(self.monitor);
        meter.scheduler = self.scheduler;
        meter
    }

    /// The monitor of the search.
    #[inline]
    pub fn monitor(&self) -> &'a Monitor<'a> {
        self.monitor
    }

    /// The work charged so far.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Charges `work` without looking at the limits, for code that cannot stop where it is.
    #[inline(always)]
    pub fn charge(&mut self, work: u64) {
        self.work += work;
    }

    /// Charges `work`, and fails if the engine must stop. Once it has failed, it always does.
    #[inline(always)]
    pub fn spend(&mut self, work: u64) -> Result<(), Stopped> {
        self.work += work;
        if self.work < self.due { Ok(()) } else { self.checkpoint() }
    }

    /// Counts a decision.
    #[inline]
    pub fn count_node(&mut self) {
        self.unreported_nodes += 1;
    }

    /// Whether an earlier [`spend`](Self::spend) failed.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    /// Whether other engines would hear of this one's root removals. If not, it need not collect them.
    pub fn shares_removals(&self) -> bool {
        self.scheduler.is_some_and(|scheduler| scheduler.removals().is_some())
    }

    /// Tells the other engines of new root removals.
    pub fn export_removals(&self, removals: impl IntoIterator<Item = Removal>) {
        if let Some(log) = self.scheduler.and_then(Scheduler::removals) {
            log.append(removals);
        }
    }

    /// The root removals of all engines, this one too, that this meter has not given yet. It takes a lock, so ask at a
    /// restart and not at each node.
    pub fn import_removals(&mut self) -> Vec<Removal> {
        let Some(log) = self.scheduler.and_then(Scheduler::removals) else { return Vec::new() };
        let removals = log.since(self.removals_read);
        self.removals_read += removals.len();
        removals
    }

    #[cold]
    fn checkpoint(&mut self) -> Result<(), Stopped> {
        self.monitor.add_nodes(std::mem::take(&mut self.unreported_nodes));
        let work = self.work - std::mem::replace(&mut self.reported, self.work);
        self.stopped = self.stopped
            || self.scheduler.is_some_and(|scheduler| scheduler.checkpoint(work).is_break())
            || self.monitor.should_stop();
        if self.stopped {
            return Err(Stopped);
        }
        self.due = self.work + self.scheduler.map_or(CHECKPOINT_EVERY, Scheduler::interval);
        Ok(())
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.monitor.add_nodes(self.unreported_nodes);
        if let Some(scheduler) = self.scheduler {
            scheduler.record(self.work - self.reported);
        }
    }
}

impl fmt::Debug for Meter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Meter").field("work", &self.work).field("stopped", &self.stopped).finish_non_exhaustive()
    }
}
