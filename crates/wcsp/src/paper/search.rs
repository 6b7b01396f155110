//! The paper's depth-first branch and bound, which maintains a consistency in S(ub). It keeps its own stack.

use csp_core::Monitor;
use csp_core::binary::{Cause, Halt, Step};
use csp_state::Mark;

use super::problem::{Saved, label};
use super::{Enforcer, Level, Problem};
use crate::{Options, Valuation};

/// The least work that a node stands for, so that a node limit is passed by little.
const NODE_WORK: u64 = 256;

type OwnConsistency<'o> = &'o mut dyn FnMut(&mut Problem<'_>) -> Result<(), Halt>;

/// A value to try for the variable of some depth.
#[derive(Clone, Copy)]
struct Choice {
    depth: usize,
    variable: usize,
    value: usize,
    rank: f64,
}

struct Search<'a, 'o> {
    problem: Problem<'a>,
    monitor: &'a Monitor<'a>,
    options: &'a Options,
    enforcer: Enforcer,
    own: Option<OwnConsistency<'o>>,
    /// The assignments so far, each with the state before it.
    path: Vec<(Choice, Saved, Mark)>,
    /// The choices still to try, at every depth, with the next one last.
    open: Vec<Choice>,
}

/// Maintains `level`, and after it the user's `own` consistency. Says whether nothing is left to explore.
pub(crate) fn search<'a>(
    problem: Problem<'a>,
    monitor: &'a Monitor<'a>,
    level: Level,
    order: Vec<usize>,
    options: &'a Options,
    own: Option<OwnConsistency<'_>>,
) -> bool {
    let enforcer = Enforcer::new(&problem, level, order);
    let mut search = Search { problem, monitor, options, enforcer, own, path: Vec::new(), open: Vec::new() };
    let end = search.explore();
    monitor.add_checks(search.problem.checks());
    matches!(end, Ok(()) | Err(Halt::Wipeout))
}

impl Search<'_, '_> {
    fn explore(&mut self) -> Result<(), Halt> {
        self.enforcer.enforce(&mut self.problem)?;
        self.enter()?;
        while let Some(choice) = self.open.pop() {
            while let Some((left, saved, mark)) = self.path.pop_if(|(left, ..)| left.depth >= choice.depth) {
                self.problem.restore(saved, left.variable);
                self.enforcer.restore(mark);
            }
            // A solution found since the choice was listed may have ruled it out.
            let (state, Choice { variable, value, .. }) = (&self.problem.state, choice);
            if state.bound() + state.unary(variable, value) >= self.problem.top() {
                self.problem.trace(|| Step::Removal(label(variable, value), Cause::Bound));
                continue;
            }
            self.problem.poll(NODE_WORK + self.problem.network.variable_count() as u64)?;
            self.monitor.add_nodes(1);
            self.path.push((choice, self.problem.save(), self.enforcer.save()));
            match self.enforcer.assign(&mut self.problem, variable, value).and_then(|()| self.enter()) {
                Ok(()) | Err(Halt::Wipeout) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(())
    }

    /// Lists the choices of the node at the end of the path, or records its solution.
    fn enter(&mut self) -> Result<(), Halt> {
        if let Some(own) = &mut self.own {
            own(&mut self.problem)?;
            self.enforcer.enforce(&mut self.problem)?;
        }
        let (problem, orders, depth) = (&self.problem, &self.options.orders, self.path.len());
        if depth == 0 {
            self.monitor.raise_lower_bound(problem.state.bound());
        }
        let future = problem.network.variables().filter(|variable| problem.state.is_future(variable.index()));
        let ranked = future.map(|variable| ((orders.variable_rank)(problem, variable), variable));
        let Some((_, variable)) = ranked.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            self.record_solution();
            return Ok(());
        };
        let choice = |value| Choice {
            depth,
            variable: variable.index(),
            value,
            rank: (orders.value_rank)(problem, (variable, value)),
        };
        let first = self.open.len();
        self.open.extend(problem.state.values(variable.index()).map(choice));
        self.open[first..].sort_unstable_by(|a, b| b.rank.total_cmp(&a.rank).then(b.value.cmp(&a.value)));
        Ok(())
    }

    /// Every variable has a value, so the bound is the whole cost. It becomes the top.
    fn record_solution(&mut self) {
        let mut indexes = vec![0; self.path.len()];
        self.path.iter().for_each(|(choice, ..)| indexes[choice.variable] = choice.value);
        let cost = self.problem.state.bound();
        let solution = self.monitor.offer(indexes, cost);
        debug_assert_eq!(solution.cost(), cost, "cost moves keep the cost of every assignment");
        self.problem.state.valuation = Valuation::new(cost);
    }
}
