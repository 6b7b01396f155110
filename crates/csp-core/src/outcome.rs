//! What a search reports.

use std::fmt;
use std::time::Duration;

use crate::{Cost, Solution, SolutionCount};

/// What a search established.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The solution is proved best.
    Optimal,
    /// There is a solution, and nothing to optimise or no proof yet.
    Feasible,
    /// It is proved that there is no solution.
    Infeasible,
    /// The search stopped with neither a solution nor a proof.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// Why a search ended before it was complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    TimeLimit,
    /// The node limit was reached.
    NodeLimit,
    /// The caller asked it to stop.
    Cancelled,
    /// The best solution is within the [gap](crate::Control::gap) of the bound.
    Gap,
    /// An exact answer does not fit in the memory budget, and search would not find it soon.
    MemoryBudget,
}

/// The work that a search did. Counters of the tuned engines may change between releases.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub(crate) nodes: u64,
    pub(crate) checks: Option<u64>,
    pub(crate) elapsed: Duration,
    pub(crate) engine: Option<&'static str>,
}

impl Statistics {
    /// The number of decisions tried.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The number of tests of one relation on one tuple, for the algorithms that count them.
    pub fn checks(&self) -> Option<u64> {
        self.checks
    }

    /// The wall-clock time.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The name of the tuned engine that finished the search, or that led when it was stopped.
    pub fn engine(&self) -> Option<&'static str> {
        self.engine
    }
}

/// The result of a search: the best solution, and what is proved about it.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) solution: Option<Solution>,
    pub(crate) bound: Cost,
    pub(crate) count: Option<u64>,
    pub(crate) exact_count: Option<SolutionCount>,
    pub(crate) stop: Option<Stop>,
    pub(crate) statistics: Statistics,
}

impl Outcome {
    /// What the search established.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best solution found.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The cost of the best solution found.
    pub fn cost(&self) -> Option<Cost> {
        self.solution.as_ref().map(Solution::cost)
    }

    /// No solution costs less than this. It is [`Cost::FORBIDDEN`] for an infeasible network.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// The number of solutions met, if the search counted them. It is exact unless the search was [stopped](Self::stop).
    ///
    /// `u64::MAX` stands for that many or more, and [`exact_count`](Self::exact_count) then has the number.
    pub fn count(&self) -> Option<u64> {
        self.count
    }

    /// The number of solutions, of any size, if the search counted them all.
    pub fn exact_count(&self) -> Option<&SolutionCount> {
        self.exact_count.as_ref()
    }

    /// Why the search ended early, if it did.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The work done.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
