//! From objectives to costs.
//!
//! A goal is split as far as it is a sum, because engines bound small terms better than large ones. Each addend costs
//! what it exceeds its lowest value by, and the units put those lowest values back. Several goals are digits of one
//! number: a step of one goal weighs more than all later goals can vary.

use super::Network;
use crate::Operator::{Add, Mul, Neg, Not, Sub};
use crate::{Cost, CostExpression, CostFunction, Expr, Goal, ModelError, Relation, ScopeBuilder, Term, Units, VarId};

impl Network {
    /// Adds the terms that make `goals` the objective, and sets the [units](Self::units) in which their total reads as
    /// its value. An assignment on which a goal is undefined is no solution.
    ///
    /// Several goals are optimised in lexicographic order, the first one first. The objective is then a weighted sum
    /// of them, and [`ranked_goals`](Self::ranked_goals) gives each one's value. With one goal, the costs of other
    /// terms count against it.
    ///
    /// ```
    /// use csp_core::{Expr, Goal, Network, Solution};
    ///
    /// let mut network = Network::new();
    /// let [a, b] = network.add_variables(["A", "B"], 0..=9)?;
    /// network.add_goals([Goal::maximise([a], Expr::Argument(0)), Goal::minimise([b], Expr::Argument(0))])?;
    /// assert!(network.cost(&[5, 9])? < network.cost(&[4, 0])?);
    ///
    /// let solution = Solution::verify(&network, vec![5, 9])?.unwrap();
    /// assert_eq!(network.ranked_goals()[0].value(&solution), Some(5));
    /// # Ok::<(), csp_core::ModelError>(())
    /// ```
    ///
    /// # Errors
    /// If the network has units already, an expression is malformed, or the objective can leave 64 bits. Also if there
    /// are several goals and some term is soft, since its rank would be unclear.
    pub fn add_goals(&mut self, goals: impl IntoIterator<Item = Goal>) -> Result<(), ModelError> {
        let goals: Vec<Goal> = goals.into_iter().collect();
        let Some(first) = goals.first() else { return Ok(()) };
        if self.units.is_some() {
            return Err(ModelError::expression("the network has an objective already"));
        }
        if goals.len() > 1 && !self.is_hard() {
            return Err(ModelError::expression("several objectives cannot be ranked beside soft constraints"));
        }
        let mut total = Total { network: self, terms: Vec::new(), offset: 0, spread: 0 };
        goals.iter().rev().try_for_each(|goal| total.add_goal(goal))?;
        let Total { terms, offset, .. } = total;
        let before = self.terms.len();
        for term in terms {
            self.add_term(term).inspect_err(|_| self.terms.truncate(before))?;
        }
        let units = Units::new().with_offset(offset);
        self.units = Some(if first.is_maximised() { units.maximising() } else { units });
        self.ranked_goals = if goals.len() > 1 { goals } else { Vec::new() };
        Ok(())
    }

    /// The goals of a lexicographic objective, the most important first. There are none for any other objective.
    pub fn ranked_goals(&self) -> &[Goal] {
        &self.ranked_goals
    }
}

/// The sum to minimise, built addend by addend.
struct Total<'a> {
    network: &'a Network,
    terms: Vec<Term>,
    /// The sum of the lowest values of the addends, which is taken out so that no cost is negative.
    offset: i128,
    /// The most that the costs can add up to.
    spread: i128,
}

impl Total<'_> {
    /// Adds a goal that outweighs all those added so far.
    fn add_goal(&mut self, goal: &Goal) -> Result<(), ModelError> {
        self.network.validate_scope(goal.scope())?;
        let step = i64::try_from(self.spread + 1).map_err(|_| overflow())?;
        let first = self.terms.len();
        self.add(if goal.is_maximised() { -step } else { step }, goal.expr(), goal.scope(), 0)?;
        if let Some(name) = goal.name() {
            for (position, term) in self.terms[first..].iter_mut().enumerate() {
                term.set_name(format!("{name}, term {position}"));
            }
        }
        Ok(())
    }

    fn add(&mut self, weight: i64, addend: &Expr, scope: &[VarId], depth: usize) -> Result<(), ModelError> {
        let times = |factor: i64| weight.checked_mul(factor).ok_or_else(overflow);
        match addend {
            Expr::Constant(constant) => self.widen(times(*constant)?, times(*constant)?),
            Expr::Apply(operator, parts) if depth < Expr::MAX_DEPTH => match (operator, parts.as_slice()) {
                (Add, [_, ..]) => parts.iter().try_for_each(|part| self.add(weight, part, scope, depth + 1)),
                (Neg, [part]) => self.add(times(-1)?, part, scope, depth + 1),
                (Sub, [left, right]) => {
                    self.add(weight, left, scope, depth + 1)?;
                    self.add(times(-1)?, right, scope, depth + 1)
                }
                (Mul, [Expr::Constant(factor), part] | [part, Expr::Constant(factor)]) => {
                    self.add(times(*factor)?, part, scope, depth + 1)
                }
                _ => self.add_whole(weight, addend, scope),
            },
            _ => self.add_whole(weight, addend, scope),
        }
    }

    /// Adds one term: a soft relation for a test, and a cost function for anything else.
    fn add_whole(&mut self, weight: i64, addend: &Expr, scope: &[VarId]) -> Result<(), ModelError> {
        let mut own_scope = ScopeBuilder::new();
        let addend = rescope(addend, scope, &mut own_scope, 0)?;
        let own_scope = own_scope.finish();
        let term = if matches!(addend, Expr::Apply(operator, _) if operator.is_test()) {
            self.widen(weight.min(0), weight.max(0))?;
            let wish = if weight < 0 { addend } else { Expr::apply(Not, [addend]) };
            let relation = Relation::from_test(wish);
            Term::soft(own_scope, relation, Cost::new(weight.unsigned_abs()))
        } else {
            let amount = if weight == 1 { addend } else { Expr::apply(Mul, [Expr::Constant(weight), addend]) };
            let (low, high) = amount.bounds(&self.network.ranges(&own_scope))?.into_inner();
            self.widen(low, high)?;
            Term::function(own_scope, CostFunction::Expression(CostExpression::new(amount, low)))
        };
        self.terms.push(term);
        Ok(())
    }

    /// Makes room for an addend from `low` to `high`. A total that saturated would pass for forbidden.
    fn widen(&mut self, low: i64, high: i64) -> Result<(), ModelError> {
        self.offset += i128::from(low);
        self.spread += i128::from(high.abs_diff(low));
        let ends = [self.offset, self.offset + self.spread];
        let fits = ends.iter().all(|&end| i64::try_from(end).is_ok()) && self.spread < u64::MAX.into();
        if fits { Ok(()) } else { Err(overflow()) }
    }
}

/// `expr`, which is on the scope `from`, on the variables that it uses.
fn rescope(expr: &Expr, from: &[VarId], to: &mut ScopeBuilder, depth: usize) -> Result<Expr, ModelError> {
    match expr {
        Expr::Constant(_) => Ok(expr.clone()),
        Expr::Argument(position) => {
            let missing = || ModelError::expression(format!("the scope has no variable at position {position}"));
            Ok(to.argument(*from.get(*position).ok_or_else(missing)?))
        }
        Expr::Apply(..) if depth >= Expr::MAX_DEPTH => {
            Err(ModelError::expression(format!("the expression nests more than {} deep", Expr::MAX_DEPTH)))
        }
        Expr::Apply(operator, operands) => {
            let operands = operands.iter().map(|operand| rescope(operand, from, to, depth + 1));
            Ok(Expr::Apply(*operator, operands.collect::<Result<_, _>>()?))
        }
    }
}

fn overflow() -> ModelError {
    ModelError::expression("the objective can overflow 64 bits")
}
