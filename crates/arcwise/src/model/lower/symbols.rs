//! Symbols as integers.
//!
//! Each variable numbers its symbols in the order declared, which is the order of its tables. Operands that are
//! compared must agree, so they take the numbers of the first variable among them, and a variable that numbers a symbol
//! differently is translated by an expression.

use std::collections::BTreeSet;

use csp_core::{Domain, Expr, Network, Operator, ScopeBuilder, Value, VarId};

use super::Lowering;
use crate::model::Error;
use crate::model::node::Node;

/// The symbols listed in the error for an unknown one.
const MOST_LISTED: usize = 12;

/// Every symbol that some variable takes. Any other is a slip of the pen.
#[derive(Clone, Debug, Default)]
pub(in crate::model) struct Symbols(BTreeSet<Box<str>>);

impl Symbols {
    pub(in crate::model) fn learn(&mut self, network: &Network, variables: impl Iterator<Item = VarId>) {
        let mut last: Option<&Domain> = None;
        for domain in variables.map(|variable| network.domain(variable)).filter(|domain| domain.is_symbolic()) {
            if !last.replace(domain).is_some_and(|last| std::ptr::eq(last, domain)) {
                self.0.extend(labelled(domain).map(|(_, symbol)| symbol.into()));
            }
        }
    }

    pub(super) fn known<'a>(&self, symbol: &'a str) -> Result<&'a str, Error> {
        if self.0.contains(symbol) {
            return Ok(symbol);
        }
        let mut listed: Vec<&str> = self.0.iter().take(MOST_LISTED).map(|known| &**known).collect();
        listed.extend((self.0.len() > MOST_LISTED).then_some("..."));
        Err(Error::invalid(format!("no variable takes the symbol `{symbol}`: the symbols are {}", listed.join(", "))))
    }
}

fn labelled(domain: &Domain) -> impl Iterator<Item = (i64, &str)> {
    (0..domain.len()).filter_map(|index| match domain.value(index) {
        Value::Symbol(symbol) => Some((domain.integer(index), symbol)),
        _ => None,
    })
}

/// The integers that stand for symbols among the operands of one node.
#[derive(Default)]
struct Numbering {
    /// The domain of the first symbolic variable.
    first: Option<Domain>,
    /// The symbols that it lacks, which are numbered after its last.
    others: Vec<String>,
}

impl Numbering {
    fn number(&mut self, symbol: &str) -> i64 {
        if let Some(integer) = self.first.as_ref().and_then(|first| Some(first.integer(first.index_of_symbol(symbol)?)))
        {
            return integer;
        }
        let position = self.others.iter().position(|other| other == symbol).unwrap_or_else(|| {
            self.others.push(symbol.to_owned());
            self.others.len() - 1
        });
        self.first.as_ref().map_or(0, |first| first.bounds().end().wrapping_add(1)).wrapping_add(position as i64)
    }

    /// The number of the symbol that `argument`, of this domain, takes.
    fn translate(&mut self, argument: Expr, domain: &Domain) -> Expr {
        if self.first.as_ref() == Some(domain) {
            return argument;
        }
        let numbers: Vec<(i64, i64)> = labelled(domain).map(|(own, symbol)| (own, self.number(symbol))).collect();
        if numbers.iter().all(|(own, shared)| own == shared) {
            return argument;
        }
        let case = |(own, shared): (i64, i64)| {
            let is_taken = Expr::apply(Operator::Eq, [argument.clone(), Expr::Constant(own)]);
            Expr::apply(Operator::Mul, [Expr::Constant(shared), is_taken])
        };
        Expr::apply(Operator::Add, numbers.into_iter().map(case))
    }
}

impl Lowering<'_> {
    /// The operands of one node as expressions, with one numbering for all the symbols among them.
    pub(super) fn operands<'n>(
        &mut self,
        operands: impl IntoIterator<Item = &'n Node, IntoIter: Clone>,
        scope: &mut ScopeBuilder,
    ) -> Result<Vec<Expr>, Error> {
        let (operands, mut numbering) = (operands.into_iter(), Numbering::default());
        if let Some(first) = operands.clone().filter_map(Node::variable).find(|variable| variable.is_symbolic) {
            numbering.first = Some(self.network.domain(self.id(first)?).clone());
        }
        let lower = |operand: &Node| match operand {
            Node::Symbol(symbol) => Ok(Expr::Constant(numbering.number(self.symbols.known(symbol)?))),
            Node::Variable(variable) if variable.is_symbolic => {
                let id = self.id(*variable)?;
                Ok(numbering.translate(scope.argument(id), self.network.domain(id)))
            }
            _ => self.expr(operand, scope),
        };
        operands.map(lower).collect()
    }
}
