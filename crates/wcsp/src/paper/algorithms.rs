//! The paper's Algorithm 1, which enforces AC\*, and Algorithm 2, which enforces DAC\* and FDAC\*.
//!
//! The names are the paper's. Q holds the variables that lost values, whose neighbours may have lost supports. R holds
//! those with a unary cost that rose from zero, whose earlier neighbours may have lost full supports.

use csp_core::binary::{Halt, Pending, Step};
use csp_core::{Cost, VarId};
use csp_state::{BitQueue, Mark, Trailed};

use super::Problem;
use super::problem::label;
use super::tables::Arc;
use crate::Consistency;

/// Stands for no value: no domain has it.
const NO_SUPPORT: u32 = u32::MAX;

/// A consistency that the paper defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Node,
    Arc,
    Directional,
    FullDirectional,
}

impl Level {
    pub(crate) fn of(consistency: Consistency) -> Option<Self> {
        match consistency {
            Consistency::Node => Some(Self::Node),
            Consistency::Arc => Some(Self::Arc),
            Consistency::Directional => Some(Self::Directional),
            Consistency::FullDirectional => Some(Self::FullDirectional),
            Consistency::ExistentialDirectional | Consistency::Virtual => None,
        }
    }
}

pub(crate) struct Enforcer {
    queues: Queues,
    /// S(i, a, j), by slot. Trailed, because Algorithm 1 believes a support for as long as it is in its domain, and a
    /// support found deep in the tree may cost something higher up.
    supports: Trailed<u32>,
    /// The values of i that are about to seek a support or to receive a cost, with that cost: the paper's P.
    wanting: Vec<(usize, Cost)>,
    /// The values of j.
    partners: Vec<usize>,
}

/// Q and R. One that the consistency does not read stays empty.
struct Queues {
    level: Level,
    /// Q is a stack, as in the paper's experiments.
    q: Vec<usize>,
    in_q: Vec<bool>,
    /// R holds places in the DAC order, and gives the highest first.
    r: BitQueue,
    order: Vec<usize>,
    places: Vec<usize>,
}

impl Queues {
    fn add_to_q(&mut self, problem: &Problem<'_>, i: usize) {
        if matches!(self.level, Level::Arc | Level::FullDirectional) && !std::mem::replace(&mut self.in_q[i], true) {
            problem.trace(|| Step::Queued(Pending::Variable(VarId::from_index(i))));
            self.q.push(i);
        }
    }

    fn pop_q(&mut self, problem: &Problem<'_>) -> Option<usize> {
        let j = self.q.pop()?;
        self.in_q[j] = false;
        problem.trace(|| Step::Dequeued(Pending::Variable(VarId::from_index(j))));
        Some(j)
    }

    fn add_to_r(&mut self, problem: &Problem<'_>, i: usize) {
        if matches!(self.level, Level::Directional | Level::FullDirectional) && !self.r.contains(self.places[i]) {
            problem.trace(|| Step::Queued(Pending::Raised(VarId::from_index(i))));
            self.r.insert(self.places[i]);
        }
    }

    fn pop_r(&mut self, problem: &Problem<'_>) -> Option<usize> {
        let j = self.order[self.r.pop()?];
        problem.trace(|| Step::Dequeued(Pending::Raised(VarId::from_index(j))));
        Some(j)
    }
}

impl Enforcer {
    /// `order` is the DAC order, which lists each variable once.
    pub(crate) fn new(problem: &Problem<'_>, level: Level, order: Vec<usize>) -> Self {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &i)| places[i] = place);
        let (in_q, r) = (vec![false; order.len()], BitQueue::new(order.len()));
        let slots = if level == Level::Node { 0 } else { problem.state.tables.slot_count };
        Self {
            queues: Queues { level, q: Vec::new(), in_q, r, order, places },
            supports: Trailed::new(vec![NO_SUPPORT; slots]),
            wanting: Vec::new(),
            partners: Vec::new(),
        }
    }

    /// Enforces the consistency from Q = R = X. The paper takes NC\* for granted, so that comes first.
    pub(crate) fn enforce(&mut self, problem: &mut Problem<'_>) -> Result<(), Halt> {
        problem.expect_room()?;
        for i in 0..self.queues.order.len() {
            problem.project_to_bound(i)?;
        }
        problem.prune_all(|_, _| {});
        for i in (0..self.queues.order.len()).filter(|&i| problem.state.is_future(i)) {
            self.queues.add_to_q(problem, i);
            self.queues.add_to_r(problem, i);
        }
        self.fdac(problem)
    }

    /// Gives variable `i` the value `a`, moves all costs of `i` to the bound and to its future neighbours, and restores
    /// the consistency.
    pub(super) fn assign(&mut self, problem: &mut Problem<'_>, i: usize, a: usize) -> Result<(), Halt> {
        problem.isolate(i, a);
        problem.project_to_bound(i)?;
        for at in 0..problem.state.tables.arcs[i].len() {
            let Some(arc) = arc_into(problem, i, at) else { continue };
            self.partners.clear();
            self.partners.extend(problem.state.values(arc.i));
            let mut flag = false;
            for &b in &self.partners {
                let alpha = problem.check(&arc, b, a);
                flag |= problem.state.unary(arc.i, b) == Cost::ZERO && alpha > Cost::ZERO;
                problem.project_along(&arc, b, alpha);
            }
            if flag {
                problem.project_to_bound(arc.i)?;
                self.queues.add_to_r(problem, arc.i);
            }
        }
        problem.prune_all(|problem, i| self.queues.add_to_q(problem, i));
        self.fdac(problem)
    }

    pub(super) fn save(&mut self) -> Mark {
        self.supports.save()
    }

    /// Also empties the queues, which a wipe-out leaves as they were.
    pub(super) fn restore(&mut self, mark: Mark) {
        self.supports.restore(mark);
        let Queues { q, in_q, r, .. } = &mut self.queues;
        q.drain(..).for_each(|i| in_q[i] = false);
        r.clear();
    }

    /// Procedure FDAC\*. With one of the queues always empty it is AC\* or DAC\* alone.
    fn fdac(&mut self, problem: &mut Problem<'_>) -> Result<(), Halt> {
        loop {
            self.ac(problem)?;
            self.dac(problem)?;
            // DAC* has emptied R.
            if self.queues.q.is_empty() {
                return Ok(());
            }
        }
    }

    /// Procedure AC\*.
    fn ac(&mut self, problem: &mut Problem<'_>) -> Result<(), Halt> {
        while let Some(j) = self.queues.pop_q(problem) {
            for at in 0..problem.state.tables.arcs[j].len() {
                if let Some(arc) = arc_into(problem, j, at)
                    && self.find_support(problem, &arc)?
                {
                    self.queues.add_to_r(problem, arc.i);
                }
            }
            problem.prune_all(|problem, i| self.queues.add_to_q(problem, i));
        }
        Ok(())
    }

    /// Procedure DAC\*.
    fn dac(&mut self, problem: &mut Problem<'_>) -> Result<(), Halt> {
        while let Some(j) = self.queues.pop_r(problem) {
            if problem.prune_variable(j) {
                self.queues.add_to_q(problem, j);
            }
            for at in 0..problem.state.tables.arcs[j].len() {
                if let Some(arc) = arc_into(problem, j, at)
                    && self.queues.places[arc.i] < self.queues.places[j]
                    && self.find_full_support(problem, &arc)?
                {
                    self.queues.add_to_r(problem, arc.i);
                }
            }
        }
        problem.prune_all(|problem, i| self.queues.add_to_q(problem, i));
        Ok(())
    }

    /// Function FindSupportAC\*(i, j). Says whether a unary cost of i rose from zero.
    fn find_support(&mut self, problem: &mut Problem<'_>, arc: &Arc) -> Result<bool, Halt> {
        let Arc { i, j, slots, .. } = *arc;
        start_revision(problem, arc)?;
        self.wanting.clear();
        for a in problem.state.values(i) {
            if !problem.state.contains(j, self.supports[slots[0] + a] as usize) {
                self.wanting.push((a, Cost::ZERO));
            }
        }
        let mut flag = false;
        for &(a, _) in &self.wanting {
            let (b, alpha) = argmin(problem.state.values(j), |b| problem.check(arc, a, b));
            self.supports.set(slots[0] + a, b as u32);
            flag |= problem.state.unary(i, a) == Cost::ZERO && alpha > Cost::ZERO;
            problem.project_along(arc, a, alpha);
            if alpha < problem.top() {
                problem.trace(|| Step::Support(label(i, a), label(j, b)));
            }
        }
        // Unless a cost rose from zero, i still has a value that costs nothing.
        if flag {
            problem.project_to_bound(i)?;
        }
        Ok(flag)
    }

    /// Function FindFullSupportAC\*(i, j). Says whether a unary cost of i rose from zero.
    fn find_full_support(&mut self, problem: &mut Problem<'_>, arc: &Arc) -> Result<bool, Halt> {
        let (Arc { i, j, slots, .. }, back) = (*arc, arc.reversed());
        start_revision(problem, arc)?;

        // P[a]: the least that a costs with a value of j, that value's own cost included.
        let (state, mut flag) = (&problem.state, false);
        self.wanting.clear();
        for a in state.values(i) {
            let old = self.supports[slots[0] + a] as usize;
            if state.contains(j, old) && state.unary(j, old) == Cost::ZERO && problem.check(arc, a, old) == Cost::ZERO {
                continue;
            }
            let (b, p) = argmin(state.values(j), |b| state.valuation.add(problem.check(arc, a, b), state.unary(j, b)));
            self.supports.set(slots[0] + a, b as u32);
            problem.trace(|| Step::FullSupport(label(i, a), label(j, b)));
            if p > Cost::ZERO {
                flag |= state.unary(i, a) == Cost::ZERO;
                self.wanting.push((a, p));
            }
        }
        if self.wanting.is_empty() {
            return Ok(false);
        }

        // E[b]: the least that b must extend for every P[a] to be there. The a that asks most becomes its support.
        self.partners.clear();
        self.partners.extend(state.values(j));
        for &b in &self.partners {
            let (mut e, mut support) = (0, 0);
            for &(a, p) in &self.wanting {
                let lacking = p.get().saturating_sub(problem.check(arc, a, b).get());
                if lacking > e {
                    (e, support) = (lacking, a);
                }
            }
            if e > 0 {
                self.supports.set(slots[1] + b, support as u32);
                problem.extend_along(&back, b, Cost::new(e));
                problem.trace(|| Step::Support(label(j, b), label(i, support)));
            }
        }

        self.wanting.iter().for_each(|&(a, p)| problem.project_along(arc, a, p));
        if flag {
            problem.project_to_bound(i)?;
        }
        Ok(flag)
    }
}

/// C_ij, for the neighbour i at position `at` among those of `j`, unless that is assigned.
#[inline]
fn arc_into(problem: &Problem<'_>, j: usize, at: usize) -> Option<Arc> {
    let arc = &problem.state.tables.arcs[j][at];
    problem.state.is_future(arc.j).then(|| arc.reversed())
}

#[inline]
fn start_revision(problem: &mut Problem<'_>, arc: &Arc) -> Result<(), Halt> {
    problem.trace(|| Step::Revision(VarId::from_index(arc.i), VarId::from_index(arc.j)));
    problem.poll(1)
}

/// The first of `values` with the least cost, and that cost. It looks no further than a cost of zero.
#[inline]
fn argmin(values: impl Iterator<Item = usize>, cost: impl Fn(usize) -> Cost) -> (usize, Cost) {
    let mut best: Option<(usize, Cost)> = None;
    for value in values {
        let cost = cost(value);
        if cost == Cost::ZERO {
            return (value, cost);
        }
        if best.is_none_or(|best| cost < best.1) {
            best = Some((value, cost));
        }
    }
    best.expect("NC* leaves each variable a value")
}
