//! Expressions: requiring them, and giving them variables of their own.
//!
//! A required expression takes the first of these that applies: it is split into parts, tested on the values of its only
//! variable, tabulated, posted as a sum, or filtered with intervals.

use csp_core::{Condition, Expr, Operator};

use super::linear::{Linear, ranges_of};
use super::syntax::{to_global, to_local};
use super::tables::rows;
use super::{Compiler, Tabulated};
use crate::halt::{Filtering, Halt, SpendSteps, ensure};
use crate::propagators::Intension;
use crate::store::{Values, Var};
use crate::tuning;

/// What decides how a required expression is filtered.
struct Shape<'e> {
    arity: usize,
    /// The expression as a sum that must meet a condition, if it is a comparison.
    comparison: Option<(Linear<'e>, Condition)>,
    /// Whether each part of that sum has one variable.
    is_separable: bool,
    is_inequality: bool,
}

impl<'e> Shape<'e> {
    fn of(global: &'e Expr, arity: usize) -> Self {
        let comparison = Linear::of_comparison(global);
        let is_separable = comparison.as_ref().is_some_and(|(linear, _)| linear.has_unary_parts_only());
        let is_inequality = matches!(global, Expr::Apply(Operator::Lt | Operator::Le | Operator::Ge | Operator::Gt, _));
        Self { arity, comparison, is_separable, is_inequality }
    }

    /// The most tuples for which a table is the better means. The less a sum would miss, the fewer.
    fn table_limit(&self) -> usize {
        match self.arity {
            ..=1 => 0,
            2 if self.is_separable && self.is_inequality => tuning::SMALL_EXPRESSION_TUPLES,
            2 => tuning::EXPRESSION_PAIRS,
            4.. if self.is_separable => 0,
            _ if self.comparison.is_some() => tuning::SMALL_EXPRESSION_TUPLES,
            _ => tuning::EXPRESSION_TUPLES,
        }
    }

    /// The sum to post, unless it would only move a function of a pair into a new variable.
    fn into_sum(self) -> Option<(Linear<'e>, Condition)> {
        self.comparison.filter(|_| self.is_separable || self.arity > 2)
    }
}

impl Compiler<'_, '_> {
    /// Requires a local expression to give 1.
    pub(super) fn require_on(&mut self, local: &Expr, scope: &[Var]) -> Filtering {
        // A conjunction on a small pair is one matrix, and is not worth splitting.
        if scope.len() == 2 && self.require_tabulated(local, scope, tuning::SMALL_EXPRESSION_TUPLES)? {
            return Ok(());
        }
        self.require(&to_global(local, scope))
    }

    /// Requires a global expression to give 1.
    pub(super) fn require(&mut self, global: &Expr) -> Filtering {
        if self.require_in_parts(global)? {
            return Ok(());
        }
        let (local, scope) = to_local(global);
        self.meter.spend_steps(tuning::COMPILE_STEPS * scope.len())?;
        if self.require_at_once(&local, &scope)? {
            return Ok(());
        }
        let shape = Shape::of(global, scope.len());
        if self.require_tabulated(&local, &scope, shape.table_limit())? {
            return Ok(());
        }
        if let Some((linear, condition)) = shape.into_sum()
            && self.require_linear(&linear, ranges_of(&condition))?
        {
            return Ok(());
        }
        self.add_propagator(Intension::new(scope, local));
        Ok(())
    }

    /// Posts a conjunction, or a chain of equalities or disequalities, as the constraints that it stands for.
    fn require_in_parts(&mut self, global: &Expr) -> Filtering<bool> {
        match global {
            Expr::Apply(Operator::And, operands) => operands.iter().try_for_each(|operand| self.require(operand))?,
            Expr::Apply(Operator::Eq, operands) if operands.len() > 2 => {
                operands.windows(2).try_for_each(|pair| self.require(&Expr::Apply(Operator::Eq, pair.to_vec())))?;
            }
            Expr::Apply(Operator::Ne, operands) if operands.len() > 2 => return self.require_distinct(operands, &[]),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Settles an expression on no variable, or on one whose values can all be tested. It then needs no propagator.
    fn require_at_once(&mut self, local: &Expr, scope: &[Var]) -> Filtering<bool> {
        match *scope {
            [] => ensure(local.evaluate(&[]) == Some(1))?,
            [var] if self.store.has_bits(var) && self.budget.evaluations.take(self.store.size(var)) => {
                self.meter.spend_steps(tuning::EXPRESSION_STEPS * self.store.size(var))?;
                let holds = |integer| local.evaluate(&[integer]) == Some(1);
                self.store.retain(var, |store, index| Ok(holds(store.values(var).integer(index))))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A variable that equals a global expression, which it requires to be defined. There is none if the values are too
    /// many.
    pub(super) fn variable_for(&mut self, global: &Expr) -> Filtering<Option<Var>> {
        if let Expr::Argument(var) = global {
            return Ok(Some(*var));
        }
        if let Some(&known) = self.definitions.get(global) {
            return Ok(Some(known));
        }
        let (local, mut scope) = to_local(global);
        self.meter.spend_steps(tuning::COMPILE_STEPS * scope.len())?;
        let var = if scope.is_empty() {
            self.add_variable(Values::range(local.evaluate(&[]).ok_or(Halt::Wipeout)?, 1))
        } else if let Some((values, tabulated)) = self.tabulate_function(global, &local, &scope)? {
            let var = self.add_with_bits(values);
            scope.push(var);
            self.post_prepared(tabulated, &scope)?;
            var
        } else {
            let Some(values) = self.range_of(&local, &scope) else { return Ok(None) };
            let var = self.add_variable(values);
            self.define(var, global)?;
            var
        };
        self.definitions.insert(global.clone(), var);
        Ok(Some(var))
    }

    /// Values that include all those of a local expression.
    pub(super) fn range_of(&self, local: &Expr, scope: &[Var]) -> Option<Values> {
        let ranges: Vec<_> =
            scope.iter().map(|&var| self.store.integer_bounds(var)).map(|(low, high)| low..=high).collect();
        local.bounds(&ranges).ok().and_then(|bounds| Values::between(*bounds.start(), *bounds.end()))
    }

    /// Requires `var` to equal `global`, without asking for a variable for `global` again.
    fn define(&mut self, var: Var, global: &Expr) -> Filtering {
        let equality = Expr::apply(Operator::Eq, [Expr::Argument(var), global.clone()]);
        if let Some((linear, condition)) = Linear::of_comparison(&equality)
            && !linear.has_part(global)
            && self.require_linear(&linear, ranges_of(&condition))?
        {
            return Ok(());
        }
        let (local, scope) = to_local(&equality);
        self.add_propagator(Intension::new(scope, local));
        Ok(())
    }

    /// The values of a small expression, and the table that ties them to its scope.
    fn tabulate_function(
        &mut self,
        global: &Expr,
        local: &Expr,
        scope: &[Var],
    ) -> Filtering<Option<(Values, Tabulated)>> {
        let is_long_sum = scope.len() > 2 && Linear::of(global).is_some_and(|linear| linear.has_unary_parts_only());
        let most = if scope.len() == 1 { tuning::UNARY_FUNCTION_VALUES } else { tuning::EXPRESSION_TUPLES };
        if is_long_sum || self.tuple_count(scope) > most {
            return Ok(None);
        }
        let key = self.key_of(local, scope);
        if let Some(known) = self.functions.get(&key) {
            return Ok(Some(known.clone()));
        }
        let cell_count = self.tuple_count(scope) * (scope.len() + 1);
        if !self.afford(scope, most) || !self.budget.table_bytes.take(size_of::<u32>() * cell_count) {
            return Ok(None);
        }
        let (mut cells, mut results) = (Vec::with_capacity(cell_count), Vec::new());
        self.for_each_tuple(scope, tuning::EXPRESSION_STEPS, |tuple, integers| {
            if let Some(result) = local.evaluate(integers) {
                cells.extend(tuple.iter().map(|&index| index as u32).chain([0]));
                results.push(result);
            }
        })?;
        let values = Values::among(results.clone()).ok_or(Halt::Wipeout)?;
        for (row, result) in cells.chunks_mut(scope.len() + 1).zip(results) {
            row[scope.len()] = values.count_below(result.into()) as u32;
        }
        let lens = [self.lens(scope), vec![values.len()]].concat();
        let tabulated = self.prepare_rows(rows(lens.len(), cells), true, &lens)?;
        self.functions.insert(key, (values.clone(), tabulated.clone()));
        Ok(Some((values, tabulated)))
    }
}
