//! Expressions: as an integer, as a literal, or as a constraint under a condition.
//!
//! An operation that can be undefined has a literal for being defined. Those literals are collected up to the nearest
//! enclosing test, which is false unless they are all true.

use csp_core::{Comparison, Condition, Expr, Operator, VarId};

use super::{Encoded, Encoder, Linear, Polarity};
use crate::solver::Lit;

/// A test that asks a sum, or its absolute value, to be among some integers.
pub(super) type Membership = (Linear, Condition);

impl Encoder<'_> {
    /// The value of `expr`. Adds to `defined` the literals that are all true exactly when it has one.
    pub(crate) fn value(&mut self, expr: &Expr, scope: &[VarId], defined: &mut Vec<Lit>) -> Encoded<Linear> {
        self.solver.trail.charge(crate::tuning::WORK_PER_NEW_CLAUSE);
        match expr {
            Expr::Constant(constant) => self.tame(Linear::constant(*constant)),
            Expr::Argument(position) => Ok(self.variable(scope[*position])),
            Expr::Apply(operator, _) if operator.is_test() => Ok(self.test(expr, scope, Polarity::Both)?.into()),
            Expr::Apply(Operator::If, operands) => {
                let choice = self.truth_of(&operands[0], scope, Polarity::Both, defined)?;
                let mut cases = Vec::new();
                for (lit, branch) in [(choice, &operands[1]), (!choice, &operands[2])] {
                    let mut needs = Vec::new();
                    cases.push((lit, self.value(branch, scope, &mut needs)?));
                    defined.extend(needs.into_iter().map(|need| self.or([!lit, need], Polarity::Both)));
                }
                self.select(cases)
            }
            Expr::Apply(operator, operands) => {
                let operands = self.list(operands, scope, defined)?;
                self.apply(*operator, operands, defined)
            }
            _ => Err(super::Abort::Unsuitable),
        }
    }

    /// The value of each of `exprs`.
    pub(crate) fn list(&mut self, exprs: &[Expr], scope: &[VarId], defined: &mut Vec<Lit>) -> Encoded<Vec<Linear>> {
        self.solver.spend()?;
        exprs.iter().map(|expr| self.value(expr, scope, defined)).collect()
    }

    /// A literal for "`expr` is 1", where it is defined.
    fn truth_of(&mut self, expr: &Expr, scope: &[VarId], polarity: Polarity, defined: &mut Vec<Lit>) -> Encoded<Lit> {
        if is_test(expr) {
            return self.test(expr, scope, polarity);
        }
        let value = self.value(expr, scope, defined)?;
        self.equals(&value, 1, polarity)
    }

    /// A literal for "`expr` is defined and is 1".
    pub(crate) fn test(&mut self, expr: &Expr, scope: &[VarId], polarity: Polarity) -> Encoded<Lit> {
        let mut lits = Vec::new();
        let holds = match expr {
            Expr::Apply(operator, operands) if is_logical(*operator) => {
                self.connect(*operator, operands.len(), polarity, |encoder, at, polarity| {
                    encoder.truth_of(&operands[at], scope, polarity, &mut lits)
                })?
            }
            Expr::Apply(operator, operands) if operator.is_test() => {
                match self.membership(*operator, operands, scope, &mut lits)? {
                    Some((linear, allowed)) => self.within(&linear, &allowed, polarity)?,
                    None => {
                        let values = self.list(operands, scope, &mut lits)?;
                        self.compare_many(*operator, &values, polarity)?
                    }
                }
            }
            _ => self.truth_of(expr, scope, polarity, &mut lits)?,
        };
        lits.push(holds);
        Ok(self.and(lits, polarity))
    }

    /// A comparison of two operands, or a test against a set of constants, as a test on one sum.
    fn membership(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        scope: &[VarId],
        defined: &mut Vec<Lit>,
    ) -> Encoded<Option<Membership>> {
        let constants =
            operands[1..].iter().map(|operand| if let Expr::Constant(value) = *operand { Some(value) } else { None });
        let (subject, allowed) = match (operator.comparison(), operands) {
            (Some(comparison), [subject, Expr::Constant(limit)]) => (subject, Condition::new(comparison, *limit)),
            (Some(comparison), [Expr::Constant(limit), subject]) => {
                (subject, Condition::new(comparison.flipped(), *limit))
            }
            (Some(comparison), [left, right]) => {
                let difference = self.value(left, scope, defined)?.minus(&self.value(right, scope, defined)?)?;
                return Ok(Some((difference, Condition::new(comparison, 0))));
            }
            (None, [subject, ..]) if constants.clone().all(|constant| constant.is_some()) => {
                let set = Condition::within(constants.flatten().map(|value| value..=value));
                (subject, if operator == Operator::In { set } else { set.negated() })
            }
            _ => return Ok(None),
        };
        Ok(Some(match subject {
            Expr::Apply(Operator::Abs, only) => (self.value(&only[0], scope, defined)?, mirrored(&allowed)),
            Expr::Apply(Operator::Dist, pair) => (
                self.value(&pair[0], scope, defined)?.minus(&self.value(&pair[1], scope, defined)?)?,
                mirrored(&allowed),
            ),
            _ => (self.value(subject, scope, defined)?, allowed),
        }))
    }

    /// `eq` or `ne` on more than two operands, or a test against a set with variables in it.
    fn compare_many(&mut self, operator: Operator, values: &[Linear], polarity: Polarity) -> Encoded<Lit> {
        let pairs: Vec<(usize, usize)> = match operator {
            Operator::Ne => {
                (0..values.len()).flat_map(|second| (0..second).map(move |first| (first, second))).collect()
            }
            _ => (1..values.len()).map(|other| (0, other)).collect(),
        };
        let asked = if matches!(operator, Operator::Eq | Operator::In) { polarity } else { polarity.flipped() };
        let same = pairs.into_iter().map(|(first, second)| self.same(&values[first], &values[second], asked));
        let same = same.collect::<Encoded<Vec<Lit>>>()?;
        Ok(match operator {
            Operator::Eq => self.and(same, asked),
            Operator::In => self.or(same, asked),
            _ => !self.or(same, asked),
        })
    }

    /// `condition →` the test `expr` is `truth`. It spares the literals that [`test`](Self::test) would make on the way.
    pub(super) fn imply_test(&mut self, condition: Lit, expr: &Expr, truth: bool, scope: &[VarId]) -> Encoded<()> {
        match connective(expr, truth) {
            Some((parts, true)) => {
                return parts.into_iter().try_for_each(|(part, truth)| self.imply_test(condition, part, truth, scope));
            }
            Some((parts, false)) => return self.imply_any(condition, parts, scope),
            None => {}
        }
        let mut defined = Vec::new();
        if let Expr::Apply(operator, operands) = expr
            && operator.is_test()
            && !is_logical(*operator)
            && let Some(membership) = self.membership(*operator, operands, scope, &mut defined)?
        {
            return self.imply_membership(condition, membership, defined, truth);
        }
        if let Expr::Apply(Operator::Eq, operands) = expr
            && truth
        {
            let values = self.list(operands, scope, &mut defined)?;
            defined.into_iter().for_each(|lit| self.solver.add_clause([!condition, lit]));
            return values
                .windows(2)
                .try_for_each(|pair| pair[0].minus(&pair[1]).map(|gap| self.imply_zero(condition, &gap)));
        }
        let lit = self.test(expr, scope, Polarity::of(truth))?;
        self.solver.add_clause([!condition, lit.signed(truth)]);
        Ok(())
    }

    /// `condition →` it is `truth` that all of `defined` are true and the membership holds.
    pub(super) fn imply_membership(
        &mut self,
        condition: Lit,
        (linear, allowed): Membership,
        defined: Vec<Lit>,
        truth: bool,
    ) -> Encoded<()> {
        if !truth {
            let condition = self.and(defined.into_iter().chain([condition]), Polarity::Negative);
            return self.imply_membership(condition, (linear, allowed.negated()), Vec::new(), true);
        }
        defined.into_iter().for_each(|lit| self.solver.add_clause([!condition, lit]));
        if condition == Lit::TRUE && allowed == Condition::new(Comparison::Ne, 0) && self.defer_difference(&linear) {
            return Ok(());
        }
        self.imply_within(condition, &linear, &allowed)
    }

    /// `condition →` some part has its truth value.
    fn imply_any(&mut self, condition: Lit, mut parts: Vec<(&Expr, bool)>, scope: &[VarId]) -> Encoded<()> {
        // Tests on one variable are literals already, or nearly. The others would each need a new one.
        let (mut clause, mut compound) = (vec![!condition], Vec::new());
        while let Some((part, truth)) = parts.pop() {
            match connective(part, truth) {
                Some((inner, is_conjunction)) if !is_conjunction || inner.len() == 1 => parts.extend(inner),
                _ if argument_count(part) <= 1 => {
                    clause.push(self.test(part, scope, Polarity::of(truth))?.signed(truth))
                }
                _ => compound.push((part, truth)),
            }
        }
        if clause.iter().any(|&lit| self.solver.trail.is_true(lit)) {
            return Ok(());
        }
        clause.retain(|&lit| !self.solver.trail.is_false(lit));
        match (&clause[..], &compound[..]) {
            ([] | [_], &[(part, truth)]) => {
                return self.imply_test(clause.first().map_or(Lit::TRUE, |&lit| !lit), part, truth, scope);
            }
            ([], &[first, second]) => {
                if let (Some(first), Some(second)) =
                    (self.as_inequality(first, scope)?, self.as_inequality(second, scope)?)
                {
                    self.require_either(&first, &second);
                    return Ok(());
                }
                let is_first = self.solver.new_boolean();
                self.imply_test(is_first, first.0, first.1, scope)?;
                return self.imply_test(!is_first, second.0, second.1, scope);
            }
            _ => {}
        }
        for (part, truth) in compound {
            clause.push(self.test(part, scope, Polarity::of(truth))?.signed(truth));
        }
        self.solver.add_clause(clause);
        Ok(())
    }

    /// A sum that is at most 0 exactly when the test has its truth value, if the test is a linear inequality.
    fn as_inequality(&mut self, (expr, truth): (&Expr, bool), scope: &[VarId]) -> Encoded<Option<Linear>> {
        let Expr::Apply(operator, operands) = expr else { return Ok(None) };
        let Some(comparison) = operator.comparison().filter(|_| operands.iter().all(is_linear)) else {
            return Ok(None);
        };
        let (smaller, larger, gap) = match if truth { comparison } else { comparison.negated() } {
            Comparison::Le => (0, 1, 0),
            Comparison::Lt => (0, 1, 1),
            Comparison::Ge => (1, 0, 0),
            Comparison::Gt => (1, 0, 1),
            Comparison::Eq | Comparison::Ne => return Ok(None),
        };
        let values = self.list(operands, scope, &mut Vec::new())?;
        Linear::combine([(1, &values[smaller]), (-1, &values[larger]), (gap, &Linear::constant(1))]).map(Some)
    }
}

/// The integers whose absolute value is among `allowed`.
pub(super) fn mirrored(allowed: &Condition) -> Condition {
    let sizes = allowed.ranges().filter(|range| *range.end() >= 0).map(|range| (0.max(*range.start()), *range.end()));
    Condition::within(sizes.flat_map(|(low, high)| [low..=high, -high..=-low]))
}

fn is_test(expr: &Expr) -> bool {
    matches!(expr, Expr::Apply(operator, _) if operator.is_test())
}

fn is_logical(operator: Operator) -> bool {
    matches!(operator, Operator::Not | Operator::And | Operator::Or | Operator::Xor | Operator::Iff | Operator::Imp)
}

/// Whether it is made of sums and of products by constants.
pub(super) fn is_linear(expr: &Expr) -> bool {
    match expr {
        Expr::Apply(Operator::Add | Operator::Sub | Operator::Neg, operands) => operands.iter().all(is_linear),
        Expr::Apply(Operator::Mul, factors) => {
            factors.iter().all(is_linear) && factors.iter().filter(|factor| argument_count(factor) > 0).count() <= 1
        }
        Expr::Apply(..) => false,
        _ => true,
    }
}

/// How many times it mentions a variable.
fn argument_count(expr: &Expr) -> usize {
    match expr {
        Expr::Apply(_, operands) => operands.iter().map(argument_count).sum(),
        _ => usize::from(matches!(expr, Expr::Argument(_))),
    }
}

/// What it takes for `expr` to be `truth`, if that is all of some parts (true) or any of them (false), each with a truth
/// value. The parts must never be undefined.
fn connective(expr: &Expr, truth: bool) -> Option<(Vec<(&Expr, bool)>, bool)> {
    let Expr::Apply(operator, operands) = expr else { return None };
    if operands.iter().any(|operand| matches!(operand, Expr::Apply(..)) && !is_test(operand)) {
        return None;
    }
    let each = |truth: bool| operands.iter().map(|operand| (operand, truth)).collect();
    match operator {
        Operator::Not => Some((each(!truth), true)),
        Operator::And => Some((each(truth), truth)),
        Operator::Or => Some((each(truth), !truth)),
        Operator::Imp => Some((vec![(&operands[0], !truth), (&operands[1], truth)], !truth)),
        _ => None,
    }
}
