//! Finds inequalities that push each other round in a cycle.
//!
//! With `x < y` and `y < x`, bounds move one step at a time until a domain is empty, which takes as long as the domains
//! are wide and leaves a poor reason. So when a bound has risen several times on one level, its reasons are followed
//! back. If they lead to the same variable, the inequalities on the way are added up so that the variables of the cycle
//! cancel, as in Fourier-Motzkin elimination. If that sum cannot hold, it is the conflict.

use std::collections::BTreeMap;

use super::Solver;
use super::literal::{Atom, IntVar, Lit, Operand};
use super::reason::{Propagation, Reason};
use super::rows::weaken;
use super::trail::{BoundChange, Position};
use crate::tuning;

/// `conditions → Σ coefficient × operand ≤ limit`, with positive coefficients.
#[derive(Debug, Default)]
struct Inequality {
    conditions: Vec<Lit>,
    terms: BTreeMap<Operand, i64>,
    limit: i128,
}

impl Inequality {
    /// Adds a multiple of `other` to a multiple of this, so that `var` cancels. Gives up on an overflow.
    fn eliminate(&mut self, var: IntVar, other: Self) -> Option<()> {
        let (mine, theirs) = (*self.terms.get(&Operand::Int(var))?, *other.terms.get(&Operand::Int(-var))?);
        let (my_factor, their_factor) = if mine == theirs { (1, 1) } else { (theirs, mine) };
        if my_factor != 1 {
            for coefficient in self.terms.values_mut() {
                *coefficient = coefficient.checked_mul(my_factor)?;
            }
        }
        let their_limit = other.limit.checked_mul(their_factor.into())?;
        self.limit = self.limit.checked_mul(my_factor.into())?.checked_add(their_limit)?;
        self.conditions.extend(other.conditions);
        for (operand, coefficient) in other.terms {
            let mut coefficient = coefficient.checked_mul(their_factor)?;
            let mut operand = operand;
            if let Operand::Int(var) = operand {
                coefficient -= self.terms.remove(&Operand::Int(-var)).unwrap_or(0);
                if coefficient < 0 {
                    (operand, coefficient) = (Operand::Int(-var), -coefficient);
                }
            }
            if coefficient != 0 {
                let total = self.terms.entry(operand).or_default();
                *total = total.checked_add(coefficient)?;
            }
        }
        Some(())
    }
}

impl Solver<'_> {
    /// Fails if `change` closes a cycle whose sum cannot hold.
    #[cold]
    pub(super) fn break_cycle(&mut self, change: BoundChange) -> Propagation {
        let mut cycle = vec![change];
        while let Some(cause) = self.latest_cause(cycle.last().expect("it starts with the change")) {
            self.trail.charge(tuning::WORK_PER_ROW);
            if cause.var == change.var {
                return self.refute(&cycle).map_or(Ok(()), |reason| self.trail.fail(reason));
            }
            // Each variable of the cycle has risen since the last round, and so about as often as this one.
            if cause.repeats == 0 || cycle.len() > self.trail.integer_count() {
                break;
            }
            cycle.push(cause);
        }
        Ok(())
    }

    /// The last rise among those that an inequality turned into `change`.
    fn latest_cause(&self, change: &BoundChange) -> Option<BoundChange> {
        let before = |var: IntVar| *self.trail.change_before(var, change.position);
        let cause = match self.trail.events[change.position.index()].reason {
            Reason::Edge(edge) => before(edge.from),
            Reason::Row(row, _) if self.rows.row(row).terms.len() <= tuning::LONGEST_ROW_IN_CYCLE => {
                let others = self.rows.row(row).terms.iter().filter_map(|term| match term.operand {
                    Operand::Int(var) if var != -change.var => Some(before(var)),
                    _ => None,
                });
                others.max_by_key(|cause| cause.position)?
            }
            _ => return None,
        };
        (cause.position != Position::ROOT).then_some(cause)
    }

    fn inequality_behind(&self, change: &BoundChange) -> Inequality {
        match self.trail.events[change.position.index()].reason {
            Reason::Edge(edge) => {
                let (from, edge) = (edge.from, self.differences.edge(edge));
                let terms = BTreeMap::from([(Operand::Int(from), 1), (Operand::Int(-edge.to), 1)]);
                Inequality { conditions: vec![edge.condition], terms, limit: -i128::from(edge.offset) }
            }
            Reason::Row(id, _) => {
                let row = self.rows.row(id);
                let terms = row.terms.iter().map(|term| (term.operand, term.coefficient)).collect();
                Inequality { conditions: vec![self.rows.condition(id)], terms, limit: row.limit }
            }
            _ => unreachable!("only an inequality has a latest cause"),
        }
    }

    /// The reason why the sum of the cycle's inequalities cannot hold now, if it cannot.
    fn refute(&self, cycle: &[BoundChange]) -> Option<Vec<Atom>> {
        let mut sum = self.inequality_behind(&cycle[0]);
        for change in &cycle[1..] {
            sum.eliminate(change.var, self.inequality_behind(change))?;
        }
        let (mut excess, mut bounds) = (sum.limit.checked_neg()? - 1, Vec::new());
        for (operand, coefficient) in sum.terms {
            let lower = self.trail.bounds(operand).0;
            excess = excess.checked_add(i128::from(coefficient) * i128::from(lower))?;
            match operand {
                Operand::Int(var) => bounds.push((coefficient, Atom::AtLeast(var, lower))),
                Operand::Lit(lit) if lower == 1 => bounds.push((coefficient, lit.into())),
                Operand::Lit(_) => {}
            }
        }
        (excess >= 0).then(|| {
            let mut reason = sum.conditions.into_iter().map(Atom::from).collect();
            weaken(&mut bounds, excess, &self.trail, &mut reason);
            reason
        })
    }
}
