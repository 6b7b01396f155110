//! What the searches see of propagation.

use csp_core::Cost;
use csp_state::Meter;

use crate::consistency::Consistency;
use crate::error::{Halt, Wipeout};
use crate::options::{CorePolicy, Options, Technique};
use crate::problem::{Kept, MovedCosts};
use crate::tuning;

/// What a decision asks of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Is,
    IsNot,
    AtMost,
    Above,
}

/// A branch, in the propagator's numbering of variables and values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub(crate) variable: u32,
    pub(crate) test: Test,
    pub(crate) value: u32,
}

impl Decision {
    pub(crate) fn assign(variable: usize, value: u32) -> Self {
        Self { variable: variable as u32, test: Test::Is, value }
    }

    /// The other branch.
    pub(crate) fn negated(self) -> Self {
        let test = match self.test {
            Test::Is => Test::IsNot,
            Test::IsNot => Test::Is,
            Test::AtMost => Test::Above,
            Test::Above => Test::AtMost,
        };
        Self { test, ..self }
    }
}

/// What propagation does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) consistency: Consistency,
    /// Take a variable out of the graph as soon as it has one value.
    pub(crate) assign_singletons: bool,
    /// Eliminate the variables that have at most two edges.
    pub(crate) eliminate: bool,
    /// How often one propagation may raise the bound through EAC* by a tiny part of the gap.
    pub(crate) tiny_rises: u64,
    pub(crate) cores: CorePolicy,
}

impl Settings {
    /// The consistency as defined, and nothing more.
    pub(crate) fn enforcing(consistency: Consistency) -> Self {
        Self { consistency, assign_singletons: false, eliminate: false, tiny_rises: u64::MAX, cores: CorePolicy::Never }
    }

    /// What a single dive maintains.
    pub(crate) fn diving() -> Self {
        Self { assign_singletons: true, tiny_rises: 0, ..Self::enforcing(Consistency::ExistentialDirectional) }
    }

    /// What best-first search maintains.
    pub(crate) fn searching(options: &Options) -> Self {
        let eliminate = options.uses(Technique::SearchElimination);
        Self { eliminate, tiny_rises: tuning::TINY_RISES_PER_NODE, cores: options.cores, ..Self::diving() }
    }
}

/// How one step of VAC ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VirtualStep {
    Consistent,
    Raised,
    /// The bound could only rise by less than one unit.
    Stalled,
}

/// A problem under propagation. After a wipe-out, only a restore makes sense.
pub(crate) trait Propagator<'a>: Send + Sync {
    /// A copy that shares the tables, with every save undone.
    fn fork_at_root(&self, meter: &mut Meter<'_>) -> Box<dyn Propagator<'a> + 'a>;
    /// The number of variables, hidden ones included.
    fn variable_count(&self) -> usize;
    /// The paper's C∅.
    fn lower(&self) -> Cost;
    /// No solution at this node costs less. It can be above [`lower`](Propagator::lower) until the next restore.
    fn bound(&self) -> Cost;
    /// From now on, only assignments that cost less than `upper` matter. A restore does not undo this.
    fn tighten(&mut self, upper: Cost);
    fn save(&mut self);
    fn restore(&mut self);

    /// Takes up `settings` and propagates everything under them.
    fn propagate_all(&mut self, settings: Settings, meter: &mut Meter<'_>) -> Result<(), Halt>;
    /// Applies a decision on an open variable without propagating it.
    fn decide(&mut self, decision: Decision) -> Result<(), Wipeout>;
    fn propagate(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt>;

    /// Whether `variable` is neither assigned nor eliminated.
    fn is_open(&self, variable: usize) -> bool;
    fn is_live(&self, variable: usize, value: u32) -> bool;
    fn initial_size(&self, variable: usize) -> usize;
    /// Appends the neighbours that an open variable has now.
    fn neighbours(&self, variable: usize, into: &mut Vec<usize>);
    /// The open variable with the most conflict weight for each value: dom/wdeg.
    fn heaviest_variable(&mut self) -> Option<usize>;
    /// The first open variable from `from` on.
    fn next_open(&self, from: usize) -> Option<usize>;
    /// The first branch on `variable`, which keeps `hint` if that is live.
    fn branch(&self, variable: usize, hint: Option<u32>, split: bool) -> Decision;
    /// The variable that Larrosa and Schiex take, with its values in their order.
    fn textbook_branches(&self, meter: &mut Meter<'_>) -> Option<(usize, Vec<u32>)>;

    /// The value of each of the propagator's variables, once none is open. It costs [`lower`](Propagator::lower).
    fn assignment(&self) -> Vec<u32>;
    /// The same assignment on the variables of the problem. Those that are gone from it get 0.
    fn problem_assignment(&self, assignment: &[u32]) -> Vec<u32>;
    /// Values of some of the problem's variables, by the propagator's.
    fn hints(&self, values: &[Option<u32>]) -> Vec<Option<u32>>;
}

/// A propagator that can also move costs further than EDAC\* does. Fewer shapes have this, which keeps the build short.
pub(crate) trait RootPropagator<'a>: Propagator<'a> {
    /// One pair of averaging sweeps. No consistency holds again until [`propagate_all`](Propagator::propagate_all).
    fn average(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt>;
    /// One step of VAC, in which costs below `threshold` count as nothing, and then propagation.
    fn step_virtually(&mut self, threshold: u64, meter: &mut Meter<'_>) -> Result<VirtualStep, Halt>;
    /// The live values of the problem's variables.
    fn kept(&self) -> Kept;
    /// The costs moved so far. They are true if no variable was closed and no offset has wrapped.
    fn moved_costs(&self) -> MovedCosts;
}
