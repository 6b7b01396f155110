//! The value of a tree once every variable has one.

use csp_core::{Expr, Extreme, Network, Operator, Relation, Value};

use super::node::{Compound, Function, Kind, Linear, Node};
use super::variables::Owners;
use super::{AnyVar, Error};

/// An index in its domain for each variable of a network.
#[derive(Clone, Copy)]
pub(super) struct Valuation<'a> {
    pub(super) network: &'a Network,
    pub(super) owners: &'a Owners,
    pub(super) indexes: &'a [usize],
}

impl<'a> Valuation<'a> {
    pub(super) fn value(self, variable: AnyVar) -> Result<Value<'a>, Error> {
        let id = self.owners.id(self.network, variable)?;
        Ok(self.network.domain(id).value(self.indexes[id.index()]))
    }

    fn integer(self, variable: AnyVar) -> Result<i64, Error> {
        let id = self.owners.id(self.network, variable)?;
        Ok(self.network.domain(id).integer(self.indexes[id.index()]))
    }

    /// The integer that `node` gives, or `None` if it is undefined.
    pub(super) fn evaluate(self, node: &Node) -> Result<Option<i64>, Error> {
        let compound: &Compound = match node {
            Node::Constant(constant) => return Ok(Some(*constant)),
            Node::Variable(variable) => return self.integer(*variable).map(Some),
            Node::Symbol(symbol) => return Err(Error::invalid(format!("the symbol `{symbol}` is not an integer"))),
            Node::Compound(compound) => compound,
        };
        let operands = || self.operands(compound.flat_operands());
        let defined = || Ok::<_, Error>(operands()?.into_iter().collect::<Option<Vec<i64>>>());
        match &compound.kind {
            Kind::Invalid(error) => Err(error.clone()),
            Kind::Sum(_) => self.total(&Linear::of(&[(1, node)])?),
            Kind::Apply(operator) => {
                let expr = Expr::apply(*operator, operands()?.into_iter().map(as_expr));
                expr.bounds(&[])?;
                Ok(expr.evaluate(&[]))
            }
            Kind::Floor(operator) => Ok(defined()?.and_then(|pair| floored(*operator, pair[0], pair[1]))),
            Kind::Function(function) => Ok(defined()?.and_then(|values| apply(function, values))),
            Kind::Global(build) => holds(build(operands()?.into_iter().map(as_expr).collect())?),
            Kind::Table(table) => holds(table.to_hybrid(operands()?.into_iter().map(as_expr).collect())),
            Kind::Predicate(test) => {
                let scope = compound.operands.iter().filter_map(Node::variable);
                let integers = scope.map(|variable| self.integer(variable)).collect::<Result<Vec<i64>, _>>()?;
                Ok(Some(test.holds(&integers).into()))
            }
        }
    }

    /// The operands of one node, with symbols numbered as they come.
    fn operands(self, operands: Vec<&Node>) -> Result<Vec<Option<i64>>, Error> {
        let mut symbols: Vec<String> = Vec::new();
        let evaluate = |operand: &Node| {
            let symbol = match operand {
                Node::Symbol(symbol) => symbol.to_string(),
                Node::Variable(variable) if variable.is_symbolic => self.value(*variable)?.to_string(),
                _ => return self.evaluate(operand),
            };
            let position = symbols.iter().position(|known| *known == symbol).unwrap_or(symbols.len());
            symbols.extend((position == symbols.len()).then_some(symbol));
            Ok(Some(position as i64))
        };
        operands.into_iter().map(evaluate).collect()
    }

    fn total(self, linear: &Linear<'_>) -> Result<Option<i64>, Error> {
        let mut total = linear.constant;
        for &(factor, addend) in &linear.addends {
            let Some(value) = self.evaluate(addend)? else { return Ok(None) };
            total =
                value.checked_mul(factor).and_then(|product| product.checked_add(total)).ok_or_else(Error::overflow)?;
        }
        Ok(Some(total))
    }
}

fn as_expr(value: Option<i64>) -> Expr {
    value.map_or_else(|| Expr::apply(Operator::Div, [0, 0].map(Expr::Constant)), Expr::Constant)
}

/// The truth of a relation on constants, which a network checks for shape first.
fn holds(relation: Relation) -> Result<Option<i64>, Error> {
    let mut network = Network::new();
    network.add_term(csp_core::Term::hard([], relation))?;
    Ok(Some((!network.cost(&[])?.is_forbidden()).into()))
}

fn floored(operator: Operator, dividend: i64, divisor: i64) -> Option<i64> {
    let (quotient, remainder) = (dividend.checked_div(divisor)?, dividend % divisor);
    let was_rounded_up = i64::from(remainder != 0 && (remainder < 0) != (divisor < 0));
    Some(if operator == Operator::Div { quotient - was_rounded_up } else { remainder + was_rounded_up * divisor })
}

fn apply(function: &Function, mut values: Vec<i64>) -> Option<i64> {
    match function {
        Function::Element(shape) => {
            let position = shape.iter().zip(&values).try_fold(0, |position, (&len, &index)| {
                Some(position * len + usize::try_from(index).ok().filter(|&index| index < len)?)
            });
            Some(values[shape.len() + position?])
        }
        Function::NValues => {
            values.sort_unstable();
            values.dedup();
            Some(values.len() as i64)
        }
        Function::Position(extreme) => {
            let best = if *extreme == Extreme::Minimum { values.iter().min() } else { values.iter().max() };
            values.iter().position(|value| Some(value) == best).map(|position| position as i64)
        }
    }
}
