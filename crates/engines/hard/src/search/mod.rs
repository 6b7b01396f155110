//! Depth-first search with two-way branching, geometric restarts and nogoods, on a stack of its own.
//!
//! A worker searches below a *guiding path* (Zhang, Bonacina and Hsiang, 1996): the decisions of its task, with all that
//! it has since refuted right below them. A restart goes back there, and keeps each deeper refutation as a nogood
//! (Lecoutre, Saïs, Tabary and Vidal, 2007). Giving away the highest open branch makes the guiding path longer.
//!
//! # Invariants
//!
//! - The first step of the branch is open, and each open step has a level of the store to itself.
//! - Nogoods hold only below the guiding path at which they were recorded, so they are forgotten with their task.

mod branching;
mod sharing;

use std::ops::ControlFlow;

use csp_core::{Cost, Monitor};
use csp_parallel::{Decision, Exchange, Task};
use csp_state::Meter;

use crate::config::Config;
use crate::halt::{Filtering, Halt, SpendSteps};
use crate::model::Model;
use crate::solver::Solver;
use crate::store::Var;
use crate::tuning;
use branching::Branching;
use sharing::Sharing;

/// What to do with solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Meet ones that cost less than the monitor's upper bound.
    Optimise,
    /// Meet each one once.
    Enumerate,
}

/// Why a search returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// Nothing is left below the guiding path.
    Exhausted,
    /// The visitor asked to stop, or the time to pause has come.
    Paused,
    /// A limit was reached.
    Stopped,
}

impl From<Halt> for Exit {
    fn from(halt: Halt) -> Self {
        if halt == Halt::Wipeout { Self::Exhausted } else { Self::Stopped }
    }
}

/// Is shown the solver whenever all its variables are fixed to a solution.
pub(crate) type Visitor<'v> = dyn FnMut(&Solver<'_>) -> ControlFlow<()> + 'v;

#[derive(Clone, Copy, Debug)]
struct Step {
    decision: Decision,
    /// Whether the opposite branch is still to be explored.
    is_open: bool,
}

pub(crate) struct Search<'a> {
    pub(crate) solver: Solver<'a>,
    monitor: &'a Monitor<'a>,
    goal: Goal,
    branching: Branching<'a>,
    sharing: Sharing,
    guiding_path: Vec<Decision>,
    /// No solution that is wanted costs less, below the guiding path.
    path_bound: Cost,
    /// Whether every wanted solution of the network is below the guiding path.
    holds_whole_tree: bool,
    /// The decisions below the guiding path.
    branch: Vec<Step>,
    run_conflicts: f64,
    run_growth: f64,
    conflicts_left: u64,
    /// Whether this task has had solutions enumerated, which must not be met again.
    has_enumerated: bool,
    /// Whether other workers may take branches. They would not know this one's nogoods.
    is_parallel: bool,
    /// The work at which to pause.
    pause_at: u64,
}

impl<'a> Search<'a> {
    /// A search at its root, after propagation. Solutions must cost less than `top`.
    pub(crate) fn start(
        model: &'a Model<'a>,
        top: Cost,
        goal: Goal,
        meter: &Meter<'a>,
        config: &Config,
    ) -> Filtering<Self> {
        let mut solver = Solver::new(model, meter.fork(), top, config);
        solver.impose(&[])?;
        Ok(Self {
            solver,
            monitor: meter.monitor(),
            goal,
            branching: Branching::new(model),
            sharing: Sharing::default(),
            guiding_path: Vec::new(),
            path_bound: Cost::ZERO,
            holds_whole_tree: true,
            branch: Vec::new(),
            run_conflicts: config.first_run_conflicts,
            run_growth: config.run_growth,
            conflicts_left: config.first_run_conflicts as u64,
            has_enumerated: false,
            is_parallel: false,
            pause_at: u64::MAX,
        })
    }

    /// The work done since the start.
    pub(crate) fn work(&self) -> u64 {
        self.solver.context.meter.work()
    }

    /// Makes the search pause at its first conflict after so much more work.
    pub(crate) fn pause_after(&mut self, work: u64) {
        self.pause_at = self.work() + work;
    }

    /// Makes the next decision on `var` try `index`, if it is left.
    pub(crate) fn prefer(&mut self, var: Var, index: usize) {
        self.branching.prefer(var, index);
    }

    /// Searches the whole tree for so much work, and keeps the weights and nogoods for all later tasks.
    pub(crate) fn warm_up(&mut self, work: u64, visit: &mut Visitor<'_>) -> Exit {
        self.is_parallel = true;
        self.pause_after(work);
        let depth = self.solver.store.depth();
        let exit = self.descend(None, visit);
        self.pause_at = u64::MAX;
        self.solver.pop_to(depth);
        exit
    }

    /// Searches the subtree at the end of `path`, and then puts the domains back.
    pub(crate) fn explore(
        &mut self,
        path: Vec<Decision>,
        exchange: Option<&mut (dyn Exchange + '_)>,
        visit: &mut Visitor<'_>,
    ) -> Exit {
        let (depth, nogoods) = (self.solver.store.depth(), self.solver.nogoods.mark());
        self.solver.store.push_level();
        self.holds_whole_tree = path.is_empty();
        self.guiding_path = path;
        let exit = self.descend(exchange, visit);
        self.solver.nogoods.forget_since(nogoods);
        self.solver.pop_to(depth);
        exit
    }

    /// The search loop. `state` is a wipe-out only once nothing is left below the guiding path.
    fn descend(&mut self, mut exchange: Option<&mut (dyn Exchange + '_)>, visit: &mut Visitor<'_>) -> Exit {
        self.branch.clear();
        self.has_enumerated = false;
        self.path_bound = Cost::ZERO;
        self.read_upper_bound();
        let mut state = self.solver.impose(&self.guiding_path);
        while state.is_ok() {
            if self.branch.is_empty() {
                self.raise_path_bound(exchange.as_deref_mut());
            }
            let Some(decision) = self.branching.decide(&mut self.solver) else {
                if visit(&self.solver).is_break() {
                    return Exit::Paused;
                }
                state = self.leave_solution(exchange.as_deref_mut());
                continue;
            };
            state = self.try_decision(decision);
            if state == Err(Halt::Wipeout) {
                state = self.backtrack(exchange.as_deref_mut());
                if state.is_ok() && self.work() >= self.pause_at {
                    return self.restart().map_or_else(Exit::from, |()| Exit::Paused);
                }
                if state.is_ok() && self.conflicts_left == 0 {
                    state = self.end_run();
                }
            }
        }
        state.map_or_else(Exit::from, |()| Exit::Exhausted)
    }

    fn read_upper_bound(&mut self) {
        if self.goal == Goal::Optimise {
            let (lower, upper) = (self.monitor.lower_bound(), self.monitor.upper_bound());
            // Once the bounds meet, perhaps through another worker, nothing more is wanted.
            self.solver.context.upper_bound = if lower < upper { upper } else { Cost::ZERO };
        }
    }

    fn raise_path_bound(&mut self, exchange: Option<&mut (dyn Exchange + '_)>) {
        let bound = self.solver.lower_bound();
        if bound > self.path_bound {
            self.path_bound = bound;
            exchange.into_iter().for_each(|exchange| exchange.report_bound(bound));
        }
    }

    #[inline]
    fn try_decision(&mut self, decision: Decision) -> Filtering {
        self.solver.context.meter.count_node();
        self.solver.context.meter.spend_steps(tuning::NODE_STEPS)?;
        self.solver.store.push_level();
        self.branch.push(Step { decision, is_open: true });
        let result = self.solver.impose(&[decision]);
        match result {
            Ok(()) => self.branching.note_success(decision),
            Err(_) => self.branching.note_failure(decision, self.solver.store.depth()),
        }
        result
    }

    fn leave_solution(&mut self, exchange: Option<&mut (dyn Exchange + '_)>) -> Filtering {
        if self.goal == Goal::Enumerate {
            self.has_enumerated = true;
            return self.backtrack(exchange);
        }
        // The monitor has costed every term, and the phases are a copy of every variable.
        let (terms, variables) = (self.monitor.network().term_count(), self.solver.store.variable_count());
        self.solver.context.meter.charge((terms * tuning::EXPRESSION_STEPS + variables) as u64 * tuning::STEP_WORK);
        self.branching.note_solution(&self.solver.store, self.solver.lower_bound());
        if self.monitor.lower_bound() >= self.monitor.upper_bound() {
            return Err(Halt::Wipeout);
        }
        self.backtrack(exchange)?;
        self.restart()
    }

    /// Takes the deepest open branch that survives propagation. Fails if there is none.
    #[inline]
    fn backtrack(&mut self, exchange: Option<&mut (dyn Exchange + '_)>) -> Filtering {
        self.read_upper_bound();
        loop {
            let Step { decision, is_open } = self.branch.pop().ok_or(Halt::Wipeout)?;
            if !is_open {
                continue;
            }
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            self.solver.pop_level();
            // The refutation needs no level: it holds for as long as the decisions above it do.
            let decision = decision.negated();
            if self.branch.is_empty() {
                self.guiding_path.push(decision);
            } else {
                self.branch.push(Step { decision, is_open: false });
            }
            match self.solver.impose(&[decision]) {
                Err(Halt::Wipeout) => {}
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Ok(()) => break,
            }
        }
        if let Some(exchange) = exchange
            && exchange.is_wanted()
        {
            self.give_away(exchange);
        }
        Ok(())
    }

    /// Hands over the highest open branch, and extends the guiding path down to the next one.
    #[cold]
    fn give_away(&mut self, exchange: &mut dyn Exchange) {
        let Some(first) = self.branch.first() else { return };
        debug_assert!(first.is_open);
        exchange.give(Task::new(self.guiding_path.iter().copied().chain([first.decision.negated()]), self.path_bound));
        let closed = self.branch[1..].iter().take_while(|step| !step.is_open).count();
        self.guiding_path.extend(self.branch.drain(..=closed).map(|step| step.decision));
        self.holds_whole_tree = false;
    }

    fn open_steps(&self) -> usize {
        self.branch.iter().filter(|step| step.is_open).count()
    }

    /// Starts a longer run, from the guiding path if a restart is safe.
    fn end_run(&mut self) -> Filtering {
        self.run_conflicts *= self.run_growth;
        self.conflicts_left = self.run_conflicts as u64;
        if self.may_restart() { self.restart() } else { Ok(()) }
    }

    /// Enumeration stays exact across a restart only if every nogood is kept, and binds all who search below the path.
    fn may_restart(&self) -> bool {
        let open = self.open_steps();
        let most_literals = (self.branch.len() - open).saturating_mul(open + 1);
        !self.has_enumerated || (!self.is_parallel && self.solver.nogoods.has_room_for(most_literals))
    }

    /// Goes back to the guiding path. Each refuted decision makes a nogood with the open ones above it.
    fn restart(&mut self) -> Filtering {
        self.conflicts_left = self.run_conflicts as u64;
        self.branching.note_restart();
        self.solver.pop_to(self.solver.store.depth() - self.open_steps());
        let branch = self.branch.drain(..);
        self.solver.narrow(|store, nogoods| {
            let mut nogood = Vec::new();
            for Step { decision, is_open } in branch {
                nogood.push(if is_open { decision } else { decision.negated() });
                if !is_open {
                    if !nogoods.has_room_for(nogood.len()) {
                        break;
                    }
                    nogoods.add(&nogood, store)?;
                    nogood.pop();
                }
            }
            Ok(())
        })?;
        if self.goal == Goal::Optimise { self.trade_with_other_engines() } else { Ok(()) }
    }

    /// Takes their best solution as a guide and their root removals as facts, and gives this search's removals.
    fn trade_with_other_engines(&mut self) -> Filtering {
        if !self.solver.context.meter.shares_removals() {
            return Ok(());
        }
        self.branching.follow_best(self.monitor);
        if self.holds_whole_tree {
            self.sharing.export(&mut self.solver)?;
        }
        Sharing::import(&mut self.solver)
    }
}
