//! The depth-first branch and bound that all six algorithms share. It keeps its own stack.

use std::cmp::Reverse;

use csp_core::Monitor;
use csp_core::binary::Step;

use crate::checker::Checker;
use crate::directed::Directions;
use crate::forward::{Forward, PRUNED};
use crate::lazy::Lazy;
use crate::order::Sequence;
use crate::own::{Own, OwnBound};
use crate::plain::Plain;
use crate::problem::{Problem, label};
use crate::{Algorithm, Error, Options, ValueOrder, VariableOrder};

/// The least work that a step stands for, so that a node limit is passed by little.
const STEP_WORK: u64 = 256;
/// The bound is reported as the first variable's values are tried, unless they are so many that it would take long.
const MOST_CHOICES_TO_SCAN: usize = 1024;

/// A value for the current variable.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub(crate) depth: usize,
    pub(crate) variable: usize,
    pub(crate) value: usize,
    /// No assignment below has fewer violations.
    pub(crate) bound: u32,
}

/// How an algorithm bounds the violations below a node. `limit` is the best distance: a bound that reaches it is a dead
/// end. Once every variable is assigned, the bound is the distance.
pub(crate) trait Bounding {
    /// The bound before any assignment.
    fn root_bound(&mut self, checker: &mut Checker<'_>, limit: u32) -> u32;

    /// The variable to assign at a node with this bound.
    fn select(&mut self, depth: usize, bound: u32, limit: u32) -> usize;

    /// The violations known for each value of `variable`, and how many of them the node's bound already holds.
    fn counts(&self, variable: usize) -> (&[u32], u32);

    /// Makes the checks that `choice` was spared so far, and gives its bound.
    fn catch_up(&mut self, _checker: &mut Checker<'_>, choice: Choice, _limit: u32) -> u32 {
        choice.bound
    }

    /// Assigns the value and gives the new node's bound.
    fn assign(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32;

    /// Takes back the last assignment, also one that was a dead end.
    fn retract(&mut self, choice: Choice);
}

/// Searches, and says whether nothing is left to explore.
pub(crate) fn run(monitor: &Monitor<'_>, options: &Options, own: Option<OwnBound<'_>>) -> Result<bool, Error> {
    let algorithm = if own.is_some() { Algorithm::Pfc } else { options.algorithm };
    let order = options.variable_order.unwrap_or(match algorithm {
        Algorithm::PfcRdac => VariableOrder::SizeOverFutureDegree,
        _ => VariableOrder::ForwardDegree,
    });
    if order.is_dynamic() && matches!(algorithm, Algorithm::BranchAndBound | Algorithm::Plfc | Algorithm::PlfcDac) {
        return Err(Error::DynamicOrder { algorithm, order });
    }
    let problem = Problem::new(monitor)?;
    let sequence = match options.own_order {
        Some(order) => Sequence::given(monitor.network(), &order(monitor.network()))?,
        None => Sequence::new(&problem, order),
    };
    let scans_all = order.is_dynamic() || algorithm == Algorithm::PfcRdac;
    let mut search = Search {
        problem: &problem,
        monitor,
        checker: Checker::new(&problem),
        options,
        step_work: STEP_WORK.max(if scans_all { (problem.cell_count() + problem.edges.len()) as u64 } else { 0 }),
        limit: problem.limit(),
        path: Vec::new(),
        open: Vec::new(),
    };
    let complete = search.start(algorithm, order, sequence, own).is_some();
    search.checker.finish()?;
    Ok(complete)
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    monitor: &'a Monitor<'a>,
    checker: Checker<'a>,
    options: &'a Options,
    step_work: u64,
    /// The best distance.
    limit: u32,
    path: Vec<Choice>,
    /// The choices still to try, at every depth, with the next one last.
    open: Vec<Choice>,
}

impl Search<'_> {
    /// `None` if the search was cut short.
    fn start(
        &mut self,
        algorithm: Algorithm,
        order: VariableOrder,
        sequence: Sequence,
        own: Option<OwnBound<'_>>,
    ) -> Option<()> {
        let problem = self.problem;
        let mut counts = self.checker.unary_counts()?;
        let directions = match algorithm {
            Algorithm::BranchAndBound | Algorithm::Pfc | Algorithm::Plfc => None,
            Algorithm::PfcDac | Algorithm::PlfcDac | Algorithm::PfcRdac => {
                let reversible = algorithm == Algorithm::PfcRdac;
                Some(Directions::new(problem, &mut self.checker, &sequence, reversible, &mut counts)?)
            }
        };
        match algorithm {
            Algorithm::BranchAndBound => self.explore(Plain::new(problem, sequence, counts)),
            Algorithm::Plfc | Algorithm::PlfcDac => self.explore(Lazy::new(problem, sequence, counts, directions)),
            Algorithm::Pfc | Algorithm::PfcDac | Algorithm::PfcRdac => {
                let forward = Forward::new(problem, order, sequence, counts, directions);
                match own {
                    Some(bound) => self.explore(Own::new(forward, bound)),
                    None => self.explore(forward),
                }
            }
        }
    }

    fn explore(&mut self, mut bounding: impl Bounding) -> Option<()> {
        let root_bound = bounding.root_bound(&mut self.checker, self.limit);
        self.enter(&mut bounding, root_bound)?;
        while let Some(&(mut choice)) = self.open.last() {
            let stop = self.checker.should_stop(self.step_work);
            if stop || (choice.depth == 0 && self.open.len() <= MOST_CHOICES_TO_SCAN) {
                let least = self.open.iter().map(|choice| choice.bound).fold(self.limit, u32::min);
                self.monitor.raise_lower_bound(self.problem.cost(least.max(root_bound)));
            }
            if stop {
                return None;
            }
            self.open.pop();
            while let Some(left) = self.path.pop_if(|left| left.depth >= choice.depth) {
                bounding.retract(left);
                self.monitor.trace(|| Step::Backtrack);
            }
            choice.bound = bounding.catch_up(&mut self.checker, choice, self.limit);
            if choice.bound < self.limit {
                self.checker.count_node();
                self.monitor.trace(|| Step::Assignment(label(choice.variable, choice.value)));
                self.path.push(choice);
                let bound = bounding.assign(&mut self.checker, choice, self.limit);
                self.enter(&mut bounding, bound)?;
            } else {
                self.problem.trace_pruning(choice.variable, choice.value);
            }
        }
        Some(())
    }

    /// Records the solution or lists the choices of the node at the end of the path, unless it is a dead end.
    fn enter(&mut self, bounding: &mut impl Bounding, bound: u32) -> Option<()> {
        let (depth, limit) = (self.path.len(), self.limit);
        self.monitor.trace(|| Step::Bound(self.problem.cost(bound)));
        if bound >= limit {
            self.monitor.trace(|| Step::Wipeout(None));
            return Some(());
        }
        if depth == self.problem.variables().len() {
            return self.record(bound);
        }
        let variable = bounding.select(depth, bound, limit);
        let (counts, held) = bounding.counts(variable);
        let first = self.open.len();
        for (value, &count) in counts.iter().enumerate().rev() {
            if count - held < limit - bound {
                self.open.push(Choice { depth, variable, value, bound: bound + count - held });
            } else if self.monitor.is_traced() && count != PRUNED {
                self.problem.trace_pruning(variable, value);
            }
        }
        if let Some(rank) = self.options.value_rank {
            self.open[first..].sort_by_key(|choice| Reverse(rank(label(variable, choice.value), counts[choice.value])));
        } else if self.options.value_order == ValueOrder::IncreasingCount {
            self.open[first..].sort_by_key(|choice| Reverse(choice.bound));
        }
        Some(())
    }

    fn record(&mut self, distance: u32) -> Option<()> {
        if self.checker.has_refused() {
            return None;
        }
        let mut indexes = vec![0; self.path.len()];
        self.path.iter().for_each(|choice| indexes[choice.variable] = choice.value);
        self.checker.flush();
        self.monitor.offer(indexes, self.problem.cost(distance));
        self.limit = distance;
        self.open.retain(|choice| choice.bound < distance);
        Some(())
    }
}
