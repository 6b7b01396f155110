//! A binary weighted network whose costs move: Project, Extend, ProjectUnary and PruneVar over S(k).
//!
//! These are the paper's procedures, under its letters: variables i and j, with values a and b. They trust their caller.
//! The module `moves` wraps them for users.

use std::cell::Cell;
use std::fmt;

use csp_core::binary::{Cause, Halt, Label, Step};
use csp_core::{Cost, Monitor, Network, VarId};
use csp_state::{Mark, Trailed, bits};

use super::tables::{Arc, Tables};
use crate::{Error, Options, Valuation};

/// The work, in checks and visits to variables, between two looks at the limits.
const POLL_EVERY: u64 = 1 << 14;

/// A binary weighted network, with the costs where they have moved to.
///
/// It has the paper's three kinds of cost: the [bound](Self::bound) C∅, a [unary](Self::unary) cost for each value and a
/// [binary](Self::binary) cost for each pair. No method changes what an assignment costs in all. During search the top
/// of the [valuation](Self::valuation) is the cost of the best solution so far, and only the *future* variables, which
/// have no value yet, have constraints. Methods panic if a variable or a value is out of range.
pub struct Problem<'a> {
    pub(super) network: &'a Network,
    monitor: Option<&'a Monitor<'a>>,
    pub(super) state: State,
    checks: Cell<u64>,
    /// The work besides checks, and how much of both will be done when the limits are next looked at.
    other_work: u64,
    next_poll: u64,
}

/// All of a [`Problem`] that does not borrow.
#[derive(Clone)]
pub(crate) struct State {
    pub(super) tables: Tables,
    pub(super) valuation: Valuation,
    /// Where each variable starts in `unary` and in `domains`, with the totals last.
    starts: Vec<[usize; 2]>,
    domains: Trailed<u64>,
    unary: Trailed<Cost>,
    /// The paper's F(i, j, a): what was projected to each value from each of its constraints, less what was extended.
    offsets: Trailed<i128>,
    bound: Cost,
    /// No unary cost was higher when its variable was last pruned.
    highest_unary: Cost,
    /// The variables whose unary costs rose since they were last pruned.
    raised: Vec<usize>,
    is_future: Vec<bool>,
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub(super) struct Saved {
    marks: [Mark; 3],
    bound: Cost,
    highest_unary: Cost,
}

pub(super) fn label(i: usize, a: usize) -> Label {
    (VarId::from_index(i), a)
}

impl State {
    fn new(network: &Network, tables: Tables) -> Self {
        let (mut starts, mut domains) = (vec![[0, 0]], Vec::new());
        for variable in network.variables() {
            let size = network.domain(variable).len();
            domains.extend(bits::full(size));
            starts.push([starts[variable.index()][0] + size, domains.len()]);
        }
        let valuation = Valuation::new(network.top());
        let (mut bound, mut unary) = (Cost::ZERO, vec![Cost::ZERO; starts[network.variable_count()][0]]);
        for (id, term) in network.terms() {
            match *term.scope() {
                [] => bound = valuation.add(bound, network.term_cost(id, &[])),
                [x] => {
                    let costs = &mut unary[starts[x.index()][0]..starts[x.index() + 1][0]];
                    (0..).zip(costs).for_each(|(a, cost)| *cost = valuation.add(*cost, network.term_cost(id, &[a])));
                }
                _ => {}
            }
        }
        Self {
            offsets: Trailed::new(vec![0; tables.slot_count]),
            tables,
            valuation,
            starts,
            domains: Trailed::new(domains),
            unary: Trailed::new(unary),
            bound,
            highest_unary: Cost::FORBIDDEN,
            raised: Vec::new(),
            is_future: vec![true; network.variable_count()],
        }
    }

    /// C∅.
    #[inline]
    pub(crate) fn bound(&self) -> Cost {
        self.bound
    }

    #[inline]
    fn domain(&self, i: usize) -> &[u64] {
        &self.domains[self.starts[i][1]..self.starts[i + 1][1]]
    }

    /// D_i.
    #[inline]
    pub(crate) fn values(&self, i: usize) -> impl Iterator<Item = usize> {
        bits::members(self.domain(i))
    }

    #[inline]
    pub(crate) fn size(&self, i: usize) -> usize {
        bits::count(self.domain(i))
    }

    #[inline]
    pub(crate) fn contains(&self, i: usize, a: usize) -> bool {
        self.domain(i).get(a / 64).is_some_and(|word| word >> (a % 64) & 1 == 1)
    }

    #[inline]
    pub(super) fn is_future(&self, i: usize) -> bool {
        self.is_future[i]
    }

    /// C_i(a).
    #[inline]
    pub(super) fn unary(&self, i: usize, a: usize) -> Cost {
        self.unary[self.starts[i][0] + a]
    }

    #[inline]
    fn set_unary(&mut self, i: usize, a: usize, cost: Cost) {
        self.unary.set(self.starts[i][0] + a, cost);
    }

    /// C_ij(a, b), with no check counted. It means nothing for a value that was removed.
    #[inline]
    pub(super) fn binary(&self, arc: &Arc, a: usize, b: usize) -> Cost {
        let (original, top) = (self.tables.cost(arc, a, b), self.valuation.top());
        let moved = i128::from(original.get()) - self.offsets[arc.slots[0] + a] - self.offsets[arc.slots[1] + b];
        if original.is_forbidden() { top } else { u64::try_from(moved).map_or(top, Cost::new).min(top) }
    }

    /// Calls `visit` on each value of D_i, which it may change.
    #[inline]
    fn for_each_value(&mut self, i: usize, mut visit: impl FnMut(&mut Self, usize)) {
        for (at, word) in (self.starts[i][1]..self.starts[i + 1][1]).enumerate() {
            bits::ones(self.domains[word]).for_each(|bit| visit(self, 64 * at + bit));
        }
    }

    fn remove(&mut self, i: usize, a: usize) {
        let word = self.starts[i][1] + a / 64;
        self.domains.set(word, self.domains[word] & !(1 << (a % 64)));
    }

    /// `cost ⊖ amount`.
    #[inline]
    fn less(&self, cost: Cost, amount: Cost) -> Cost {
        self.valuation.subtract(cost, amount).expect("no flow is greater than its source")
    }
}

impl<'a> Problem<'a> {
    /// The costs as `network` gives them, in S(k) with its top as k.
    ///
    /// # Errors
    /// If a term has more than two variables, or the tables would pass 1 GiB.
    pub fn new(network: &'a Network) -> Result<Self, Error> {
        let tables = Tables::new(network, Options::new().memory_budget, || false)?.expect("nothing stops it");
        Ok(Self::from_state(network, None, State::new(network, tables)))
    }

    /// `None` if a limit is met while the tables are made.
    pub(crate) fn monitored(monitor: &'a Monitor<'a>, options: &Options) -> Result<Option<Self>, Error> {
        let network = monitor.network();
        let tables = Tables::new(network, options.memory_budget, || monitor.should_stop())?;
        Ok(tables.map(|tables| Self::from_state(network, Some(monitor), State::new(network, tables))))
    }

    pub(crate) fn from_state(network: &'a Network, monitor: Option<&'a Monitor<'a>>, state: State) -> Self {
        Self { network, monitor, state, checks: Cell::new(0), other_work: 0, next_poll: POLL_EVERY }
    }

    pub(crate) fn into_state(self) -> State {
        self.state
    }

    /// The number of [checks](super#what-it-counts) so far.
    pub fn checks(&self) -> u64 {
        self.checks.get()
    }

    /// C_ij(a, b). The only place where checks are counted.
    #[inline]
    pub(super) fn check(&self, arc: &Arc, a: usize, b: usize) -> Cost {
        self.checks.set(self.checks.get() + 1);
        let cost = self.state.binary(arc, a, b);
        self.trace(|| Step::Check(label(arc.i, a), label(arc.j, b), cost.under(self.state.valuation.top())));
        cost
    }

    /// Procedure Project(i, a, j, α).
    #[inline]
    pub(super) fn project_along(&mut self, arc: &Arc, a: usize, alpha: Cost) {
        if alpha == Cost::ZERO {
            return;
        }
        let state = &mut self.state;
        state.set_unary(arc.i, a, state.valuation.add(state.unary(arc.i, a), alpha));
        // The top absorbs any subtraction.
        if alpha < state.valuation.top() {
            state.offsets.set(arc.slots[0] + a, state.offsets[arc.slots[0] + a] + i128::from(alpha.get()));
        }
        if state.raised.last() != Some(&arc.i) {
            state.raised.push(arc.i);
        }
        self.trace(|| Step::Projection(label(arc.i, a), VarId::from_index(arc.j), alpha.under(self.top())));
    }

    /// Procedure Extend(i, a, j, β).
    #[inline]
    pub(super) fn extend_along(&mut self, arc: &Arc, a: usize, beta: Cost) {
        if beta == Cost::ZERO {
            return;
        }
        let state = &mut self.state;
        state.set_unary(arc.i, a, state.less(state.unary(arc.i, a), beta));
        state.offsets.set(arc.slots[0] + a, state.offsets[arc.slots[0] + a] - i128::from(beta.get()));
        self.trace(|| Step::Extension(label(arc.i, a), VarId::from_index(arc.j), beta.under(self.top())));
    }

    /// Procedure ProjectUnary(i).
    pub(super) fn project_to_bound(&mut self, i: usize) -> Result<(), Halt> {
        let state = &mut self.state;
        let alpha = state.values(i).map(|a| state.unary(i, a)).fold(state.valuation.top(), Cost::min);
        if alpha > Cost::ZERO {
            state.bound = state.valuation.add(state.bound, alpha);
            state.for_each_value(i, |state, a| state.set_unary(i, a, state.less(state.unary(i, a), alpha)));
            self.trace(|| Step::UnaryProjection(VarId::from_index(i), alpha.under(self.top())));
        }
        self.expect_room()
    }

    /// Gives a wipe-out if the bound has reached the top.
    #[inline]
    pub(super) fn expect_room(&self) -> Result<(), Halt> {
        if self.state.bound < self.top() {
            return Ok(());
        }
        self.trace(|| Step::Wipeout(None));
        Err(Halt::Wipeout)
    }

    /// Function PruneVar(i).
    pub(super) fn prune_variable(&mut self, i: usize) -> bool {
        let (monitor, mut change) = (self.monitor, false);
        self.state.for_each_value(i, |state, a| {
            if state.valuation.add(state.unary(i, a), state.bound) == state.valuation.top() {
                state.remove(i, a);
                monitor.inspect(|monitor| monitor.trace(|| Step::Removal(label(i, a), Cause::Bound)));
                change = true;
            } else {
                state.highest_unary = state.highest_unary.max(state.unary(i, a));
            }
        });
        change
    }

    /// The loop `foreach i ∈ X do if PruneVar(i) then …`. Unless the bound has come close enough to the top for any
    /// variable to lose a value, only those whose costs rose are visited. That keeps a long chain linear.
    pub(super) fn prune_all(&mut self, mut on_change: impl FnMut(&Self, usize)) {
        let mut variables = std::mem::take(&mut self.state.raised);
        if self.state.bound + self.state.highest_unary >= self.top() {
            self.state.highest_unary = Cost::ZERO;
            variables.clear();
            variables.extend(0..self.state.is_future.len());
        } else {
            variables.sort_unstable();
            variables.dedup();
        }
        self.other_work += variables.len() as u64;
        for i in variables.drain(..) {
            if self.state.is_future(i) && self.prune_variable(i) {
                on_change(self, i);
            }
        }
        self.state.raised = variables;
    }

    /// Leaves variable `i` only the value `a`, and takes it out of the future. Its costs have yet to be moved.
    pub(super) fn isolate(&mut self, i: usize, a: usize) {
        self.trace(|| Step::Assignment(label(i, a)));
        self.state.is_future[i] = false;
        for (at, word) in (self.state.starts[i][1]..self.state.starts[i + 1][1]).enumerate() {
            self.state.domains.set(word, u64::from(at == a / 64) << (a % 64));
        }
    }

    pub(super) fn save(&mut self) -> Saved {
        let State { domains, unary, offsets, bound, highest_unary, .. } = &mut self.state;
        Saved { marks: [domains.save(), unary.save(), offsets.save()], bound: *bound, highest_unary: *highest_unary }
    }

    /// Goes back to the state that was `saved` before variable `i` was [isolated](Self::isolate).
    pub(super) fn restore(&mut self, saved: Saved, i: usize) {
        self.trace(|| Step::Backtrack);
        let state = &mut self.state;
        state.domains.restore(saved.marks[0]);
        state.unary.restore(saved.marks[1]);
        state.offsets.restore(saved.marks[2]);
        (state.bound, state.highest_unary, state.is_future[i]) = (saved.bound, saved.highest_unary, true);
        state.raised.clear();
    }

    /// Counts `work` that was no check, and looks at the limits if that is due.
    #[inline]
    pub(super) fn poll(&mut self, work: u64) -> Result<(), Halt> {
        self.other_work += work;
        let done = self.checks.get() + self.other_work;
        if done < self.next_poll {
            return Ok(());
        }
        self.next_poll = done + POLL_EVERY;
        if self.monitor.is_some_and(Monitor::should_stop) { Err(Halt::Interrupted) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn top(&self) -> Cost {
        self.state.valuation.top()
    }

    #[inline]
    pub(super) fn trace(&self, step: impl FnOnce() -> Step) {
        if let Some(monitor) = self.monitor {
            monitor.trace(step);
        }
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("bound", &self.state.bound).field("top", &self.top()).finish_non_exhaustive()
    }
}
