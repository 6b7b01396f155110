//! All-different, element, channel and circuit.

use csp_core::{AllDifferent, Comparison, Expr, Operator};

use super::Compiler;
use super::formulas::meets_target;
use super::linear::Linear;
use super::syntax::{is_total, to_global};
use crate::halt::{Filtering, Halt, ensure};
use crate::propagators::{Channel, Circuit, Element, PairwiseDifferent, matching};
use crate::store::{Values, Var};
use crate::tuning;

impl Compiler<'_, '_> {
    /// Posts the relation, unless an operand is too wide for a variable.
    pub(super) fn post_all_different(&mut self, relation: &AllDifferent, scope: &[Var]) -> Filtering<bool> {
        let operands: Vec<Expr> = relation.operands().iter().map(|operand| to_global(operand, scope)).collect();
        self.require_distinct(&operands, relation.exceptions())
    }

    pub(super) fn require_distinct(&mut self, operands: &[Expr], exceptions: &[i64]) -> Filtering<bool> {
        // On large domains, a variable for each `x + c` would cost more than matching on them gains.
        let shifted: Option<Vec<(Var, i64)>> =
            operands.iter().map(|operand| Linear::of(operand)?.as_shifted()).collect();
        if let Some(shifted) = shifted
            && shifted
                .iter()
                .any(|&(var, offset)| offset != 0 && self.store.values(var).len() > tuning::SHIFTED_MATCHING_VALUES)
        {
            let distinct = PairwiseDifferent::new(shifted, exceptions.to_vec(), &mut self.store);
            self.add_propagator(distinct);
            return Ok(true);
        }
        let Some(scope) = self.variables_for(operands)? else { return Ok(false) };
        if exceptions.is_empty() {
            let mut sorted = scope.clone();
            sorted.sort_unstable();
            ensure(sorted.windows(2).all(|pair| pair[0] != pair[1]))?;
            ensure(self.hull(&scope).is_none_or(|values| values.len() >= scope.len()))?;
            self.propagators.extend(matching(scope.clone(), &mut self.store));
        }
        let distinct = PairwiseDifferent::new(
            scope.into_iter().map(|var| (var, 0)).collect(),
            exceptions.to_vec(),
            &mut self.store,
        );
        self.add_propagator(distinct);
        Ok(true)
    }

    fn variables_for(&mut self, operands: &[Expr]) -> Filtering<Option<Vec<Var>>> {
        operands.iter().map(|operand| self.variable_for(operand)).collect()
    }

    /// A variable for each of the local `operands`, if all of those have bits.
    pub(super) fn with_bits(&mut self, operands: &[Expr], scope: &[Var]) -> Filtering<Option<Vec<Var>>> {
        let operands: Vec<Expr> = operands.iter().map(|operand| to_global(operand, scope)).collect();
        Ok(self.variables_for(&operands)?.filter(|operands| operands.iter().all(|&var| self.store.has_bits(var))))
    }

    fn require_distinct_variables(&mut self, scope: &[Var]) -> Filtering {
        let operands: Vec<Expr> = scope.iter().map(|&var| Expr::Argument(var)).collect();
        let is_posted = scope.len() < 2 || self.require_distinct(&operands, &[])?;
        debug_assert!(is_posted, "a variable is never too wide for one");
        Ok(())
    }

    /// Posts the relation, unless an operand has no bits.
    pub(super) fn post_channel(&mut self, channel: &csp_core::Channel, scope: &[Var]) -> Filtering<bool> {
        let Some(forward) = self.with_bits(channel.forward(), scope)? else { return Ok(false) };
        let Some(inverse) = self.with_bits(channel.inverse(), scope)? else { return Ok(false) };
        let propagator = Channel::new(&forward, &inverse, &mut self.store)?;
        self.add_propagator(propagator);
        self.require_distinct_variables(&forward)?;
        Ok(true)
    }

    /// Posts the relation, unless an operand has no bits.
    pub(super) fn post_circuit(&mut self, circuit: &csp_core::Circuit, scope: &[Var]) -> Filtering<bool> {
        let Some(successors) = self.with_bits(circuit.successors(), scope)? else { return Ok(false) };
        if circuit.size().is_some_and(|size| meets_target(Expr::Constant(0), size).is_none()) {
            return Ok(false);
        }
        let propagator = Circuit::new(successors.clone(), &mut self.store)?;
        self.add_propagator(propagator);
        self.require_distinct_variables(&successors)?;
        if let Some(size) = circuit.size() {
            let is_visited = |(node, &var)| Expr::apply(Operator::Ne, [Expr::Argument(var), Expr::Constant(node)]);
            self.require_target(Expr::apply(Operator::Add, (0..).zip(&successors).map(is_visited)), size, scope)?;
        }
        Ok(true)
    }

    /// The integers from the least of any of `scope` to the greatest.
    fn hull(&self, scope: &[Var]) -> Option<Values> {
        let bounds = scope.iter().map(|&var| self.store.integer_bounds(var));
        bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).and_then(|(low, high)| Values::between(low, high))
    }

    /// Posts the relation, unless a part is too wide for a variable, or an entry may be undefined and yet not chosen.
    pub(super) fn post_element(&mut self, element: &csp_core::Element, scope: &[Var]) -> Filtering<bool> {
        if element.entries().is_empty() {
            return Err(Halt::Wipeout);
        }
        if !element.entries().iter().all(is_total) {
            return Ok(false);
        }
        let entries: Vec<Expr> = element.entries().iter().map(|entry| to_global(entry, scope)).collect();
        let value = to_global(element.value(), scope);
        let (Some(index), Some(entries)) = (self.flat_index(element, scope)?, self.variables_for(&entries)?) else {
            return Ok(false);
        };
        let is_equality = element.comparison() == Comparison::Eq;
        let chosen = if is_equality { self.variable_for(&value)? } else { self.variable_among(&entries) };
        let Some(chosen) = chosen else { return Ok(false) };
        let propagator = Element::new(index, chosen, &entries, &mut self.store)?;
        self.add_propagator(propagator);
        if !is_equality {
            self.require(&Expr::apply(element.comparison().into(), [Expr::Argument(chosen), value]))?;
        }
        Ok(true)
    }

    /// A variable for the position of the chosen entry.
    fn flat_index(&mut self, element: &csp_core::Element, scope: &[Var]) -> Filtering<Option<Var>> {
        let mut position = None;
        for (index, len) in element.indexes() {
            let Some(var) = self.variable_for(&to_global(index, scope))? else { return Ok(None) };
            self.store.keep_integers(var, 0, *len as i128 - 1)?;
            position = Some(match position {
                None => Expr::Argument(var),
                Some(outer) => {
                    let row = Expr::apply(Operator::Mul, [outer, Expr::Constant(*len as i64)]);
                    Expr::apply(Operator::Add, [row, Expr::Argument(var)])
                }
            });
        }
        self.variable_for(&position.unwrap_or(Expr::Constant(0)))
    }

    /// A new variable that can take the value of any of `entries`.
    fn variable_among(&mut self, entries: &[Var]) -> Option<Var> {
        let values = if self.lens(entries).iter().sum::<usize>() <= tuning::ELEMENT_RESULT_VALUES {
            Values::among(entries.iter().flat_map(|&entry| self.store.values(entry).integers()).collect())
        } else {
            self.hull(entries)
        };
        values.map(|values| self.add_variable(values))
    }
}
