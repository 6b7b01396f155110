//! The engine's side of a search: limits, the best solution and the outcome.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::binary::Step;
use crate::control::StepListener;
use crate::{Control, Cost, Network, Outcome, Progress, Solution, SolutionCount, Statistics, Status, Stop};

const REPORT_EVERY_MS: u64 = 100;

/// Keeps the books of one search, for those who write an engine. Its workers share it by reference.
///
/// It holds the limits, re-costs every solution from the network, and makes the only [`Outcome`]s there are.
#[derive(Debug)]
pub struct Monitor<'a> {
    network: &'a Network,
    control: Control,
    started: Instant,
    best: Mutex<Option<Solution>>,
    upper_bound: AtomicU64,
    lower_bound: AtomicU64,
    nodes: AtomicU64,
    checks: OnceLock<AtomicU64>,
    count: OnceLock<AtomicU64>,
    exact_count: OnceLock<SolutionCount>,
    next_report_ms: AtomicU64,
    stop: OnceLock<Stop>,
    engine: Mutex<Option<&'static str>>,
}

impl<'a> Monitor<'a> {
    /// Starts the clock, and takes the control's [incumbent](Control::incumbent) as the best solution so far.
    pub fn new(network: &'a Network, control: &Control) -> Self {
        let monitor = Self {
            network,
            control: control.clone(),
            started: Instant::now(),
            best: Mutex::new(None),
            upper_bound: AtomicU64::new(network.top().get()),
            lower_bound: AtomicU64::new(0),
            nodes: AtomicU64::new(0),
            checks: OnceLock::new(),
            count: OnceLock::new(),
            exact_count: OnceLock::new(),
            next_report_ms: AtomicU64::new(REPORT_EVERY_MS),
            stop: OnceLock::new(),
            engine: Mutex::new(None),
        };
        if let Some(indexes) = &control.incumbent
            && let Ok(cost) = network.cost(indexes)
            && !cost.is_forbidden()
        {
            monitor.offer(indexes.to_vec(), cost);
        }
        monitor
    }

    /// `control` under what is left of this search's limits, for a search within it. Add that one's nodes to these.
    pub fn within_limits(&self, control: Control) -> Control {
        let time_left = self.control.time_limit.map(|limit| limit.saturating_sub(self.elapsed()));
        let nodes_left = self.control.node_limit.map(|limit| limit.saturating_sub(self.nodes()));
        Control {
            time_limit: time_left.into_iter().chain(control.time_limit).min(),
            node_limit: nodes_left.into_iter().chain(control.node_limit).min(),
            cancel: self.control.cancel.clone(),
            ..control
        }
    }

    /// The time that the search was given, if that is limited.
    pub fn time_limit(&self) -> Option<Duration> {
        self.control.time_limit
    }

    /// The network being solved.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The time since the search began.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Counts `nodes` more decisions.
    #[inline]
    pub fn add_nodes(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
    }

    /// The decisions counted so far.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// Counts `checks` more constraint checks. The outcome has a check count once this is called, even with 0.
    pub fn add_checks(&self, checks: u64) {
        self.checks.get_or_init(AtomicU64::default).fetch_add(checks, Relaxed);
    }

    /// Counts `solutions` more solutions. The outcome has a count once this is called, even with 0.
    pub fn add_solutions(&self, solutions: u64) {
        self.count.get_or_init(AtomicU64::default).fetch_add(solutions, Relaxed);
    }

    /// Records the number of all solutions, found without meeting each. It replaces those counted one by one.
    pub fn set_exact_count(&self, count: SolutionCount) {
        self.exact_count.get_or_init(|| count);
    }

    /// Whether the search must end now. It reads the clock and reports progress, so call it every millisecond or so.
    pub fn should_stop(&self) -> bool {
        let is_called_off = self.control.checkpoint.as_ref().is_some_and(|checkpoint| checkpoint().is_break());
        let elapsed = self.elapsed();
        if is_called_off || self.control.cancel.is_cancelled() {
            self.stop(Stop::Cancelled);
        } else if self.control.time_limit.is_some_and(|limit| elapsed >= limit) {
            self.stop(Stop::TimeLimit);
        } else if self.control.node_limit.is_some_and(|limit| self.nodes() >= limit) {
            self.stop(Stop::NodeLimit);
        } else if self.is_within_gap() {
            self.stop(Stop::Gap);
        }
        let now_ms = elapsed.as_millis() as u64;
        if self.control.listener.is_some() && now_ms >= self.next_report_ms.load(Relaxed) {
            self.next_report_ms.store(now_ms + REPORT_EVERY_MS, Relaxed);
            self.report(self.lock().as_ref(), false, None);
        }
        self.stop.get().is_some()
    }

    /// Makes [`should_stop`](Self::should_stop) true for every worker. The first reason stays.
    pub fn stop(&self, reason: Stop) {
        self.stop.get_or_init(|| reason);
    }

    /// Only a solution that costs less than this is wanted: the best one's cost, or else the top.
    #[inline]
    pub fn upper_bound(&self) -> Cost {
        Cost::new(self.upper_bound.load(Relaxed))
    }

    /// The highest bound proved so far.
    pub fn lower_bound(&self) -> Cost {
        Cost::new(self.lower_bound.load(Relaxed)).min(self.upper_bound())
    }

    /// Records a proof that no solution better than the best one costs less than `bound`.
    pub fn raise_lower_bound(&self, bound: Cost) {
        self.lower_bound.fetch_max(bound.get(), Relaxed);
    }

    /// Re-costs an assignment of value indexes, keeps it if it is the best so far, and returns it.
    ///
    /// # Panics
    /// If it is no solution, or costs more than `claimed`. Either the engine is wrong or a closure changed its answer,
    /// and going on could end in a false proof.
    pub fn offer(&self, indexes: Vec<usize>, claimed: Cost) -> Solution {
        let solution = Solution::verify(self.network, indexes).expect("the engine assigns every variable");
        let Some(solution) = solution.filter(|solution| solution.cost() <= claimed) else {
            panic!("the network does not confirm a solution of cost {claimed}: does a closure change its answers?");
        };
        let mut best = self.lock();
        if solution.cost() < self.upper_bound() {
            self.upper_bound.store(solution.cost().get(), Relaxed);
            *best = Some(solution.clone());
            if self.is_within_gap() {
                self.stop(Stop::Gap);
            }
            self.trace(|| Step::Solution(solution.cost()));
            self.report(best.as_ref(), true, None);
        }
        solution
    }

    /// The best solution so far.
    pub fn solution(&self) -> Option<Solution> {
        self.lock().clone()
    }

    /// Tells the listener what the engine found out or chose. `text` is only called if there is one.
    pub fn note(&self, text: impl FnOnce() -> String) {
        if self.control.listener.is_some() {
            let text = text();
            self.report(self.lock().as_ref(), false, Some(&text));
        }
    }

    /// Names the engine that leads the search, for the progress and for the outcome.
    pub fn set_engine(&self, name: &'static str) {
        *self.engine.lock().unwrap_or_else(PoisonError::into_inner) = Some(name);
    }

    fn engine(&self) -> Option<&'static str> {
        *self.engine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether someone [listens](Control::on_step) to each step.
    #[inline]
    pub fn is_traced(&self) -> bool {
        self.control.step_listener.is_some()
    }

    /// Tells of one step of a counted algorithm. `step` is only called if the search [is traced](Self::is_traced).
    #[inline]
    pub fn trace(&self, step: impl FnOnce() -> Step) {
        if let Some(listener) = self.step_listener() {
            std::hint::cold_path();
            listener(&step());
        }
    }

    #[inline]
    pub(crate) fn step_listener(&self) -> Option<&StepListener> {
        self.control.step_listener.as_deref()
    }

    /// Ends the search. `complete` says that nothing is left to explore: no better solution, and none left to count.
    pub fn finish(self, complete: bool) -> Outcome {
        let met = self.count.get().map(|count| count.load(Relaxed));
        let exact_count = self.exact_count.get().cloned().or_else(|| met.filter(|_| complete).map(SolutionCount::from));
        let count = exact_count.as_ref().map(|count| count.to_u64().unwrap_or(u64::MAX)).or(met);
        let proved = complete || self.lower_bound() >= self.upper_bound();
        let bound = if proved { self.upper_bound().under(self.network.top()) } else { self.lower_bound() };
        let solution = self.lock().take();
        let status = match (&solution, proved) {
            (Some(_), true) if self.network.has_objective() => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            (None, true) => Status::Infeasible,
            (None, false) => Status::Unknown,
        };
        let answered = complete || (proved && count.is_none());
        let stop = (!answered).then(|| self.stop.get().copied().unwrap_or(Stop::Cancelled));
        let checks = self.checks.get().map(|checks| checks.load(Relaxed));
        let statistics = Statistics { nodes: self.nodes(), checks, elapsed: self.elapsed(), engine: self.engine() };
        Outcome { status, solution, bound, count, exact_count, stop, statistics }
    }

    /// A closed gap is a proof, which engines notice by themselves. A count must go on whatever the gap.
    fn is_within_gap(&self) -> bool {
        self.control.gap.is_some_and(|gap| {
            let (bound, best) = (self.lower_bound(), self.upper_bound());
            let is_open = bound < best && best < self.network.top() && self.count.get().is_none();
            is_open && gap.admits(self.network.units(), bound, best)
        })
    }

    /// A listener that panicked has left the solution whole, so poison means nothing here.
    fn lock(&self) -> MutexGuard<'_, Option<Solution>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn report(&self, best: Option<&Solution>, improved: bool, note: Option<&str>) {
        if let Some(listener) = &self.control.listener {
            let (bound, nodes, elapsed) = (self.lower_bound(), self.nodes(), self.elapsed());
            listener(&Progress { best, improved, note, bound, nodes, elapsed, engine: self.engine() });
        }
    }
}
