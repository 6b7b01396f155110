//! What one contender did on one network.

use std::time::Duration;

use arcwise::csp_core::binary;
use arcwise::{Algorithm, Cost, Family, Filtered, Outcome};
use cpu_time::ThreadTime;

/// Does `work`, and gives the processor time that this thread spent on it. Other programs hardly disturb that.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = ThreadTime::now();
    (work(), started.elapsed())
}

/// The counts and the answer of one contender on one network.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Run {
    pub(super) seed: u64,
    pub(super) checks: Option<u64>,
    pub(super) nodes: Option<u64>,
    pub(super) removed: Option<u64>,
    pub(super) peak_bytes: Option<u64>,
    pub(super) time: Option<Duration>,
    /// No solution costs less. It is forbidden after a wipe-out.
    pub(super) bound: Cost,
    pub(super) proof: Proof,
}

/// What a run's bound stands for, and so which others it must equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Proof {
    Optimum,
    /// It is forbidden exactly if arc consistency wipes out.
    ArcConsistency,
    /// A weaker or a stronger filter would give another.
    Filter,
    /// The run met a limit.
    Capped,
}

impl Run {
    fn new(bound: Cost, proof: Proof) -> Self {
        Self { seed: 0, checks: None, nodes: None, removed: None, peak_bytes: None, time: None, bound, proof }
    }

    /// A search for a best solution.
    pub fn of_search(outcome: &Outcome) -> Self {
        let (work, proof) =
            (outcome.statistics(), if outcome.stop().is_some() { Proof::Capped } else { Proof::Optimum });
        Self { checks: work.checks(), nodes: Some(work.nodes()), ..Self::new(outcome.bound(), proof) }
    }

    /// Arc consistency, full or lazy.
    pub fn of_arc_consistency(filtered: &binary::Filtered) -> Self {
        Self::of_propagator(filtered, Proof::ArcConsistency)
    }

    pub(super) fn of_propagator(filtered: &binary::Filtered, proof: Proof) -> Self {
        let bound = if filtered.is_wipeout() { Cost::FORBIDDEN } else { Cost::ZERO };
        let proof = if filtered.is_wipeout() || filtered.is_consistent() { proof } else { Proof::Capped };
        Self { checks: Some(filtered.checks()), removed: Some(filtered.removed()), ..Self::new(bound, proof) }
    }

    pub(super) fn of_filter(filtered: &Filtered) -> Self {
        let proof = match (filtered.algorithm(), filtered.algorithm().family()) {
            _ if filtered.stop().is_some() => Proof::Capped,
            (Algorithm::Nc | Algorithm::Dac, _) => Proof::Filter,
            (_, Family::Classic | Family::Lazy) => Proof::ArcConsistency,
            _ => Proof::Filter,
        };
        let bound = if filtered.is_wipeout() { Cost::FORBIDDEN } else { filtered.bound().unwrap_or(Cost::ZERO) };
        Self { checks: filtered.checks(), removed: Some(filtered.removed()), ..Self::new(bound, proof) }
    }

    /// Sets the time, which is otherwise that of the whole attempt.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Sets the number of values removed.
    pub fn with_removed(self, removed: u64) -> Self {
        Self { removed: Some(removed), ..self }
    }

    /// Sets the most heap that was in use. Only a program can measure that, as it takes the global allocator.
    pub fn with_peak_bytes(self, bytes: u64) -> Self {
        Self { peak_bytes: Some(bytes), ..self }
    }

    /// One of its figures, if the contender gives it.
    pub fn get(&self, metric: Metric) -> Option<f64> {
        let is_capped = self.proof == Proof::Capped;
        match metric {
            Metric::Checks => Some(self.checks? as f64),
            Metric::Nodes => Some(self.nodes? as f64),
            Metric::Removed => Some(self.removed? as f64),
            Metric::Bound => (!self.bound.is_forbidden()).then(|| self.bound.get() as f64),
            Metric::PeakHeap => Some(self.peak_bytes? as f64 / 1e3),
            Metric::Time => Some(self.time?.as_secs_f64() * 1e3),
            Metric::Failed => (!is_capped).then(|| f64::from(self.bound.is_forbidden())),
            Metric::Capped => Some(f64::from(is_capped)),
        }
    }

    /// No bound passes an optimum, and arc consistency has one answer.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let admits = |run: &Self, other: &Self| match run.proof {
            Proof::Optimum => other.bound <= run.bound,
            Proof::ArcConsistency => other.proof != run.proof || other.bound == run.bound,
            Proof::Filter | Proof::Capped => true,
        };
        admits(self, other) && admits(other, self)
    }

    pub(super) fn answer(&self) -> String {
        match (self.proof, self.bound.is_forbidden()) {
            (Proof::Optimum, true) => "finds no solution".to_owned(),
            (Proof::Optimum, false) => format!("finds the optimum {}", self.bound),
            (_, true) => "wipes out".to_owned(),
            (Proof::ArcConsistency, false) => "does not wipe out".to_owned(),
            (_, false) => format!("gives the lower bound {}", self.bound),
        }
    }
}

/// Something to read from a [`Run`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Constraint checks.
    Checks,
    /// Nodes of the search.
    Nodes,
    /// Values that a filter removed.
    Removed,
    /// The lower bound that was proved, as a raw cost. A run that proves that there is no solution has none.
    Bound,
    /// The [peak heap](Run::with_peak_bytes), in kilobytes.
    PeakHeap,
    /// [Processor time](timed), in milliseconds.
    Time,
    /// 1 for a wipe-out or a proof that there is no solution, and 0 for any other answer.
    Failed,
    /// 1 for a run that met a limit, and else 0. Such a run's counts are too low.
    Capped,
}

impl Metric {
    /// One word, as for the name of a file.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it measures and in which unit, as for an axis.
    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Checks => ("checks", "checks"),
            Self::Nodes => ("nodes", "nodes"),
            Self::Removed => ("removed", "values deleted"),
            Self::Bound => ("bound", "lower bound"),
            Self::PeakHeap => ("peak", "peak heap in kB"),
            Self::Time => ("time", "time in ms"),
            Self::Failed => ("failed", "share that fails"),
            Self::Capped => ("capped", "share capped"),
        }
    }
}
