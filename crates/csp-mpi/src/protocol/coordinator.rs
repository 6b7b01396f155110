//! The leader's account of the search: reports go in and orders come out.

use std::time::{Duration, Instant};

use csp_core::{Cost, Monitor, Solution, Stop};
use csp_parallel::{Ending, Scheduler, Task};

use super::message::{Order, Report};
use super::{Error, LEADER, Stopwatch, fingerprint};

/// A worker that has not shared after this long may have nothing to spare, so another one is asked.
const PATIENCE: Duration = Duration::from_millis(5);
/// A healthy rank reports several times within this. One that has not gets no long message, which could block the leader.
const DOUBTFUL_SILENCE: Duration = Duration::from_millis(250);

#[derive(Clone, Debug)]
struct Worker {
    /// When it was asked to share, if it has not yet.
    asked: Option<Instant>,
    /// When it last got or gave a task. Whoever has worked longest undisturbed likely has the most to spare.
    undisturbed_since: Instant,
    /// The cost of the best solution that it has, once it has asked for work and may be told.
    knows: Option<Cost>,
    /// When it last reported, or `None` while it builds its network.
    heard_at: Option<Duration>,
    has_left: bool,
}

#[derive(Debug)]
pub(super) struct Coordinator<'a> {
    monitor: &'a Monitor<'a>,
    fingerprint: u64,
    scheduler: Scheduler,
    workers: Vec<Worker>,
    clock: Stopwatch,
    stopped_at: Option<Instant>,
    failure: Option<Error>,
}

impl<'a> Coordinator<'a> {
    pub(super) fn new(monitor: &'a Monitor<'a>, ranks: usize) -> Self {
        let worker =
            Worker { asked: None, undisturbed_since: Instant::now(), knows: None, heard_at: None, has_left: false };
        Self {
            monitor,
            fingerprint: fingerprint(monitor.network()),
            scheduler: Scheduler::new(ranks, [Task::root(Cost::ZERO)]),
            workers: vec![worker; ranks],
            clock: Stopwatch::new(),
            stopped_at: None,
            failure: None,
        }
    }

    /// Takes in what `rank` said. `None` stands for a message that could not be read.
    pub(super) fn receive(&mut self, rank: usize, report: Option<Report>) {
        let worker = &mut self.workers[rank];
        worker.heard_at = Some(self.clock.read());
        match report {
            Some(Report::Goodbye(ending)) => {
                worker.has_left = true;
                match ending {
                    Ok(count) => count.into_iter().for_each(|count| self.monitor.add_solutions(count)),
                    Err(reason) => self.fail(rank, &reason),
                }
            }
            // Nothing that rests on a failed rank's word may become a proof.
            _ if self.failure.is_some() => {}
            None => self.fail(rank, "it sent a message that cannot be read; do all ranks run the same program?"),
            Some(Report::Hello(theirs)) if theirs == self.fingerprint => {}
            Some(Report::Hello(_)) => self.fail(rank, "it has another network than rank 0"),
            Some(Report::Request) => {
                worker.knows.get_or_insert(self.monitor.network().top());
                self.scheduler.request(rank);
            }
            Some(Report::Give(task)) => {
                (worker.asked, worker.undisturbed_since) = (None, Instant::now());
                self.scheduler.add(task.into());
            }
            Some(Report::Bound(bound)) => self.scheduler.report_bound(rank, Cost::new(bound)),
            Some(Report::End { finished }) => {
                self.scheduler.end(rank, if finished { Ending::Finished } else { Ending::Abandoned });
            }
            Some(Report::Solution(indexes)) => match Solution::verify(self.monitor.network(), indexes) {
                Ok(Some(solution)) => {
                    worker.knows = worker.knows.map(|known| known.min(solution.cost()));
                    self.monitor.offer(solution.indexes().to_vec(), solution.cost());
                }
                _ => self.fail(rank, "it sent a solution that the network of rank 0 forbids"),
            },
            Some(Report::Progress { nodes, bound }) => {
                self.monitor.add_nodes(nodes);
                self.monitor.raise_lower_bound(Cost::new(bound));
            }
            Some(Report::Note(text)) => self.monitor.note(|| text),
        }
    }

    /// Stops the search if a follower has been silent for `limit`. One that is still building its network holds no task,
    /// and has until `limit` after the search has ended.
    pub(super) fn watch_silence(&mut self, limit: Duration) {
        let now = self.clock.read();
        for (rank, worker) in
            self.workers.iter_mut().enumerate().filter(|(rank, worker)| *rank != LEADER && !worker.has_left)
        {
            worker.heard_at = worker.heard_at.or(self.stopped_at.map(|_| now));
            if worker.heard_at.is_some_and(|at| now - at >= limit) {
                self.failure.get_or_insert(Error::Silent { rank });
                self.monitor.stop(Stop::Cancelled);
            }
        }
    }

    /// What to tell whom, after the reports so far.
    pub(super) fn orders(&mut self) -> Vec<(usize, Order)> {
        if let Some(bound) = self.scheduler.lower_bound() {
            self.monitor.raise_lower_bound(bound);
        }
        if self.stopped_at.is_some() {
            return Vec::new();
        }
        if self.scheduler.is_drained()
            || self.workers.iter().any(|worker| worker.has_left)
            || self.monitor.should_stop()
        {
            self.stopped_at = Some(Instant::now());
            return (0..self.workers.len()).map(|rank| (rank, Order::Stop)).collect();
        }
        let mut orders = self.spread_best();
        while let Some((rank, task)) = self.scheduler.assign() {
            (self.workers[rank].asked, self.workers[rank].undisturbed_since) = (None, Instant::now());
            orders.push((rank, Order::Work(task.into())));
        }
        orders.extend(self.choose_donors().into_iter().map(|rank| (rank, Order::Share)));
        orders
    }

    fn spread_best(&mut self) -> Vec<(usize, Order)> {
        let cost = self.monitor.upper_bound();
        let recently = Some(self.clock.read().saturating_sub(DOUBTFUL_SILENCE));
        let is_behind = |worker: &Worker| worker.knows > Some(cost) && worker.heard_at >= recently;
        let mut behind = self.workers.iter_mut().enumerate().filter(|(_, worker)| is_behind(worker)).peekable();
        let Some(best) = behind.peek().and_then(|_| self.monitor.solution()) else { return Vec::new() };
        let tell = |(rank, worker): (usize, &mut Worker)| {
            worker.knows = Some(cost);
            (rank, Order::Best(best.indexes().to_vec()))
        };
        behind.map(tell).collect()
    }

    /// One busy worker for each idle one that no task is on its way to.
    fn choose_donors(&mut self) -> Vec<usize> {
        if self.scheduler.shortage() == 0 {
            return Vec::new();
        }
        let now = Instant::now();
        let busy = (0..self.workers.len()).filter(|&rank| self.scheduler.is_busy(rank));
        let expected =
            busy.clone().filter_map(|rank| self.workers[rank].asked).filter(|&at| now - at < PATIENCE).count();
        let mut donors: Vec<usize> = busy.filter(|&rank| self.workers[rank].asked.is_none()).collect();
        donors.sort_by_key(|&rank| self.workers[rank].undisturbed_since);
        donors.truncate(self.scheduler.shortage().saturating_sub(expected));
        donors.iter().for_each(|&rank| self.workers[rank].asked = Some(now));
        donors
    }

    fn fail(&mut self, rank: usize, reason: &str) {
        self.failure.get_or_insert_with(|| Error::Rank { rank, reason: reason.to_owned() });
        self.monitor.stop(Stop::Cancelled);
    }

    /// The ranks that have not said goodbye.
    pub(super) fn remaining(&self) -> impl Iterator<Item = usize> {
        (0..self.workers.len()).filter(|&rank| !self.workers[rank].has_left)
    }

    /// Whether all have left, or the search was cut short and the others have had `grace` to do so.
    pub(super) fn is_over(&self, grace: Duration) -> bool {
        let is_proved = || self.monitor.lower_bound() >= self.monitor.upper_bound() && !self.scheduler.is_complete();
        let is_late = self.stopped_at.is_some_and(|at| at.elapsed() >= grace);
        self.remaining().next().is_none() || (is_late && (self.monitor.should_stop() || is_proved()))
    }

    /// Whether the search is complete. A rank that has not left may still owe its count.
    pub(super) fn verdict(self) -> Result<bool, Error> {
        let is_complete = self.scheduler.is_complete() && self.remaining().next().is_none();
        self.failure.map_or(Ok(is_complete), Err)
    }
}
