//! Minimal sets of terms that cannot all hold.
//!
//! The learning engine shrinks cores of assumptions, and keeps its clauses from one search to the next. The hard engine
//! deletes terms and searches afresh, which is quicker on tables, and it alone sees soft terms that add up to the top.
//! They take turns, and the first to finish gives the answer.

use std::sync::{Mutex, MutexGuard, PoisonError};

use csp_core::{Monitor, Stop, TermId};
use csp_state::Meter;

use crate::lineup::searchers;
use crate::setup::Setup;
use crate::turns::{Job, take_turns};
use crate::{Config, Engine, Refusal};

/// What [`explain`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Explanation {
    /// The network has a solution, which the monitor has been given.
    Feasible,
    /// It has none.
    Conflict {
        /// Terms that have no solution together, in the network's order.
        terms: Vec<TermId>,
        /// Whether each is proved to be needed. It is unless a limit was reached.
        is_minimal: bool,
    },
    /// A limit was reached first.
    Unknown,
}

impl Explanation {
    /// Lower is better.
    fn rank(&self) -> usize {
        match self {
            Self::Feasible | Self::Conflict { is_minimal: true, .. } => 0,
            Self::Conflict { terms, .. } => 1 + terms.len(),
            Self::Unknown => usize::MAX,
        }
    }
}

/// Finds terms of the monitor's network that cannot all hold, and none of which can be spared.
///
/// # Errors
/// If every engine gave up before any had a conflict.
pub fn explain(monitor: &Monitor<'_>, config: &Config) -> Result<Explanation, Refusal> {
    let entrants = searchers(monitor.network(), config);
    let setup = Setup::new(config, &entrants);
    let job = Explaining { setup, best: Mutex::new(Explanation::Unknown) };
    take_turns(monitor, &entrants, config, &job);
    let best = job.best.into_inner().unwrap_or_else(PoisonError::into_inner);
    if best.rank() > 0 && !monitor.should_stop() {
        monitor.stop(Stop::MemoryBudget);
        if best == Explanation::Unknown {
            return Err(arcwise_hard::accepts(monitor.network()).map_or_else(Refusal::Hard, |()| Refusal::Learning));
        }
    }
    Ok(best)
}

struct Explaining {
    setup: Setup,
    best: Mutex<Explanation>,
}

impl Explaining {
    fn best(&self) -> MutexGuard<'_, Explanation> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Job for Explaining {
    const SHARES_REMOVALS: bool = false;

    fn run(&self, engine: Engine, meter: &mut Meter<'_>) {
        use {arcwise_hard::Explanation as Hard, arcwise_learning::Explanation as Learnt};

        let found = match engine {
            Engine::Learning => match arcwise_learning::explain(meter, &self.setup.learning) {
                Learnt::Feasible => Explanation::Feasible,
                Learnt::Conflict { terms, is_minimal } => Explanation::Conflict { terms, is_minimal },
                Learnt::Unknown => Explanation::Unknown,
            },
            _ => match arcwise_hard::explain(meter, &self.setup.hard) {
                Hard::Feasible(_) => Explanation::Feasible,
                Hard::Conflict { terms, is_minimal } => Explanation::Conflict { terms, is_minimal },
                Hard::Unknown => Explanation::Unknown,
            },
        };
        let mut best = self.best();
        if found.rank() < best.rank() {
            *best = found;
        }
    }

    fn is_done(&self) -> bool {
        self.best().rank() == 0
    }
}
