//! From a tree to an [`Expr`], in the shapes that modellers write in XCSP3 and engines therefore recognise.

use csp_core::{Comparison, Expr, Operator, ScopeBuilder, VarId};

use super::Lowering;
use crate::model::Error;
use crate::model::node::{Compound, Kind, Linear, Node};

impl Lowering<'_> {
    /// `node` as an expression on just the variables that it uses.
    pub(in crate::model) fn on_own_scope(&mut self, node: &Node) -> Result<(Vec<VarId>, Expr), Error> {
        let mut scope = ScopeBuilder::new();
        let expr = self.expr(node, &mut scope)?;
        Ok((scope.finish(), expr))
    }

    pub(super) fn expr(&mut self, node: &Node, scope: &mut ScopeBuilder) -> Result<Expr, Error> {
        let compound = match node {
            Node::Constant(constant) => return Ok(Expr::Constant(*constant)),
            Node::Variable(variable) => {
                let id = self.id(*variable)?;
                // A network compares bare symbolic variables by name, and this one stands for its position.
                let is_position = self.network.domain(id).is_symbolic();
                let argument = scope.argument(id);
                return Ok(if is_position {
                    Expr::apply(Operator::Add, [argument, Expr::Constant(0)])
                } else {
                    argument
                });
            }
            Node::Symbol(symbol) => return Err(Error::invalid(format!("the symbol `{symbol}` is not an integer"))),
            Node::Compound(compound) => compound,
        };
        if let Some((comparison, Linear { constant, addends })) = as_difference(node)? {
            return compare(comparison, self.addends(&addends, scope)?, constant);
        }
        match &compound.kind {
            Kind::Invalid(error) => Err(error.clone()),
            Kind::Sum(_) => {
                let Linear { constant, addends } = Linear::of(&[(1, node)])?;
                Ok(total(self.addends(&addends, scope)?, constant))
            }
            Kind::Apply(operator) => Ok(simplified(*operator, self.operands(compound.flat_operands(), scope)?)),
            Kind::Floor(operator) => self.floored(*operator, compound, scope),
            Kind::Function(_) | Kind::Global(_) | Kind::Table(_) | Kind::Predicate(_) => {
                let stand_in = self.stand_in(compound)?;
                self.expr(&stand_in, scope)
            }
        }
    }

    /// The addends as expressions, without those that are sure to be 0.
    pub(super) fn addends(
        &mut self,
        addends: &[(i64, &Node)],
        scope: &mut ScopeBuilder,
    ) -> Result<Vec<(i64, Expr)>, Error> {
        let mut lowered = Vec::with_capacity(addends.len());
        for &(factor, node) in addends {
            if factor != 0 || self.range(node)?.may_be_undefined {
                lowered.push((factor, self.expr(node, scope)?));
            }
        }
        Ok(lowered)
    }

    /// A division that rounds down, out of the one that rounds toward zero. They agree unless an operand is negative.
    fn floored(&mut self, operator: Operator, compound: &Compound, scope: &mut ScopeBuilder) -> Result<Expr, Error> {
        let [left, right] = [&compound.operands[0], &compound.operands[1]];
        let (dividend, divisor) = (self.expr(left, scope)?, self.expr(right, scope)?);
        if self.range(left)?.low >= 0 && self.range(right)?.low >= 0 {
            return Ok(Expr::apply(operator, [dividend, divisor]));
        }
        let by_divisor = |operator: Operator, operand: Expr| Expr::apply(operator, [operand, divisor.clone()]);
        let remainder =
            by_divisor(Operator::Mod, by_divisor(Operator::Add, by_divisor(Operator::Mod, dividend.clone())));
        if operator == Operator::Mod {
            return Ok(remainder);
        }
        Ok(by_divisor(Operator::Div, Expr::apply(Operator::Sub, [dividend, remainder])))
    }
}

/// How the left side less the right compares with 0, if `node` is a comparison of integers.
pub(super) fn as_difference(node: &Node) -> Result<Option<(Comparison, Linear<'_>)>, Error> {
    let Some((operator, Compound { operands, .. })) = node.applied() else { return Ok(None) };
    match (operator.comparison(), operands.as_slice()) {
        (Some(comparison), [left, right]) if !left.is_symbolic() => {
            Ok(Some((comparison, Linear::of(&[(1, left), (-1, right)])?)))
        }
        _ => Ok(None),
    }
}

/// The test that `addends` plus `constant` compare so with 0, with nothing negated: `x + 5 <= y`, `x > 3`.
pub(super) fn compare(comparison: Comparison, addends: Vec<(i64, Expr)>, constant: i64) -> Result<Expr, Error> {
    let opposite = |integer: i64| integer.checked_neg().ok_or_else(Error::overflow);
    let (left, mut right): (Vec<_>, Vec<_>) = addends.into_iter().partition(|(factor, _)| *factor >= 0);
    for (factor, _) in &mut right {
        *factor = opposite(*factor)?;
    }
    let (comparison, sides) = match (left.is_empty(), right.is_empty()) {
        (true, false) => (comparison.flipped(), [total(right, 0), Expr::Constant(constant)]),
        (false, false) if constant > 0 => (comparison, [total(left, constant), total(right, 0)]),
        _ => (comparison, [total(left, 0), total(right, opposite(constant)?)]),
    };
    Ok(Expr::apply(comparison.into(), sides))
}

fn total(mut addends: Vec<(i64, Expr)>, constant: i64) -> Expr {
    addends.sort_by_key(|(factor, _)| *factor < 0);
    if let ([(1, _), (-1, _)], 0) = (addends.as_slice(), constant) {
        return Expr::apply(Operator::Sub, addends.into_iter().map(|(_, addend)| addend));
    }
    let product = |(factor, addend): (i64, Expr)| match factor {
        1 => addend,
        -1 => Expr::apply(Operator::Neg, [addend]),
        _ => Expr::apply(Operator::Mul, [Expr::Constant(factor), addend]),
    };
    let mut parts: Vec<Expr> = addends.into_iter().map(product).collect();
    if constant != 0 || parts.is_empty() {
        parts.push(Expr::Constant(constant));
    }
    if parts.len() == 1 { parts.remove(0) } else { Expr::Apply(Operator::Add, parts) }
}

fn simplified(operator: Operator, mut operands: Vec<Expr>) -> Expr {
    match (operator, operands.as_mut_slice()) {
        (Operator::Abs, [Expr::Apply(Operator::Sub, pair)]) => Expr::Apply(Operator::Dist, std::mem::take(pair)),
        (Operator::Min | Operator::Max, [_]) => operands.remove(0),
        _ => Expr::Apply(operator, operands),
    }
}
