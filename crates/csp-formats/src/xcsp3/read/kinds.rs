//! Keeping symbols apart from numbers. A symbol's integer is only the order in which the file first names it.

use csp_core::Operator::{Eq, If, In, NValues, Ne, NotIn};
use csp_core::{Expr, Network, VarId};

use crate::xcsp3::fault::{Fault, Parsed};

/// Tells what each operand stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kinds<'a> {
    pub network: &'a Network,
    /// Without any, there is nothing to check.
    pub has_symbols: bool,
}

impl Kinds<'_> {
    pub(super) fn expect_numbers<'e>(self, items: impl IntoIterator<Item = &'e Expr>) -> Parsed<()> {
        if self.has_symbols && self.are_symbols(items)? {
            return Err(Fault::invalid("expected a number, found a symbol; symbols can only be equal or differ"));
        }
        Ok(())
    }

    pub(super) fn expect_alike<'e>(self, items: impl IntoIterator<Item = &'e Expr>) -> Parsed<()> {
        if self.has_symbols { self.are_symbols(items).map(drop) } else { Ok(()) }
    }

    fn are_symbols<'e>(self, items: impl IntoIterator<Item = &'e Expr>) -> Parsed<bool> {
        let mut first = None;
        for item in items {
            let is_symbol = self.is_symbol(item)?;
            if *first.get_or_insert(is_symbol) != is_symbol {
                return Err(Fault::invalid("expected only numbers or only symbols, found both"));
            }
        }
        Ok(first == Some(true))
    }

    fn is_symbol(self, expr: &Expr) -> Parsed<bool> {
        match expr {
            Expr::Argument(index) if *index >= self.network.variable_count() => Ok(true),
            Expr::Argument(index) => Ok(self.network.domain(VarId::from_index(*index)).is_symbolic()),
            Expr::Apply(If, operands) => {
                self.expect_numbers(&operands[..1])?;
                self.are_symbols(&operands[1..])
            }
            Expr::Apply(Eq | Ne | In | NotIn | NValues, operands) => self.are_symbols(operands).map(|_| false),
            Expr::Apply(_, operands) => self.expect_numbers(operands).map(|()| false),
            _ => Ok(false),
        }
    }
}
