//! Limits, cancellation and progress: what the caller says to any search.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::binary::Step;
use crate::{Cost, Gap, Solution};

/// Stops searches from another thread or a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A token that is cancelled once `flag` is true.
    pub fn from_flag(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }

    /// Asks every search that holds this token to end with what it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The state of a running search.
#[derive(Debug)]
pub struct Progress<'a> {
    pub(crate) best: Option<&'a Solution>,
    pub(crate) improved: bool,
    pub(crate) note: Option<&'a str>,
    pub(crate) bound: Cost,
    pub(crate) nodes: u64,
    pub(crate) elapsed: Duration,
    pub(crate) engine: Option<&'static str>,
}

impl Progress<'_> {
    /// The best solution so far.
    pub fn solution(&self) -> Option<&Solution> {
        self.best
    }

    /// The better solution that this report announces, if it does.
    pub fn improvement(&self) -> Option<&Solution> {
        self.best.filter(|_| self.improved)
    }

    /// What the engine just found out or chose, for people to read. The wording may change between releases.
    pub fn note(&self) -> Option<&str> {
        self.note
    }

    /// No solution costs less than this.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// The number of decisions tried.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The time since the search began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The name of the engine that gets most of the time now, if the tuned engines are running.
    pub fn engine(&self) -> Option<&'static str> {
        self.engine
    }
}

type Listener = dyn Fn(&Progress<'_>) + Send + Sync;
type Checkpoint = dyn Fn() -> ControlFlow<()> + Send + Sync;
pub(crate) type StepListener = dyn Fn(&Step) + Send + Sync;

/// When a search must stop, and whom it tells how it goes. The default runs to the end in silence.
#[derive(Clone, Default)]
#[must_use]
pub struct Control {
    pub(crate) time_limit: Option<Duration>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) gap: Option<Gap>,
    pub(crate) incumbent: Option<Arc<[usize]>>,
    pub(crate) cancel: CancelToken,
    pub(crate) listener: Option<Arc<Listener>>,
    pub(crate) step_listener: Option<Arc<StepListener>>,
    pub(crate) checkpoint: Option<Arc<Checkpoint>>,
}

impl Control {
    /// No limit and no listener.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the search once this much time has passed.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops the search soon after this many nodes.
    pub fn node_limit(self, limit: u64) -> Self {
        Self { node_limit: Some(limit), ..self }
    }

    /// Stops a search for the best solution once it has one within `gap` of the proved bound.
    pub fn gap(self, gap: Gap) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Makes `solution` the best so far when the search begins. It is ignored on a network of which it is no solution.
    pub fn incumbent(self, solution: &Solution) -> Self {
        Self { incumbent: Some(solution.indexes().into()), ..self }
    }

    /// The same limits on time and nodes and the same token, with no gap, no incumbent and no listener.
    pub fn limits_only(&self) -> Self {
        Self { time_limit: self.time_limit, node_limit: self.node_limit, cancel: self.cancel.clone(), ..Self::new() }
    }

    /// The same without a gap, for a search that must end in a proof.
    pub fn without_gap(self) -> Self {
        Self { gap: None, ..self }
    }

    /// The same with nobody listening, for a search whose solutions are not those of the whole job.
    pub fn without_listeners(self) -> Self {
        Self { listener: None, step_listener: None, ..self }
    }

    /// Calls `checkpoint` each time that the search looks at its limits, and cancels the search if that breaks.
    ///
    /// The calls come at fixed amounts of work, from any worker. This is how the counting engine gets its turns.
    #[doc(hidden)]
    pub fn on_checkpoint(self, checkpoint: impl Fn() -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { checkpoint: Some(Arc::new(checkpoint)), ..self }
    }

    /// Stops the search when `token` is cancelled.
    pub fn cancel_token(self, token: CancelToken) -> Self {
        Self { cancel: token, ..self }
    }

    /// Calls `listener` on each better solution and each note, and about ten times a second. Calls never overlap.
    pub fn on_progress(self, listener: impl Fn(&Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Calls `listener` on every [step](Step) of a counted algorithm, down to each check. Without one, no step is even
    /// built. The tuned engines tell only of their solutions.
    pub fn on_step(self, listener: impl Fn(&Step) + Send + Sync + 'static) -> Self {
        Self { step_listener: Some(Arc::new(listener)), ..self }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("time_limit", &self.time_limit)
            .field("node_limit", &self.node_limit)
            .field("gap", &self.gap)
            .field("cancel", &self.cancel)
            .finish_non_exhaustive()
    }
}
