//! Posting sums. Each part that is no variable is listed, or gets a variable of its own.

use std::sync::Arc;

use csp_core::Expr;

use super::Compiler;
use super::linear::{Linear, ranges_of, scaled};
use super::syntax::{to_global, to_local};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::propagators::{Addend, Bounds, Sum, Target, Weight};
use crate::store::Var;
use crate::tuning;

impl Compiler<'_, '_> {
    /// Posts a sum of the network, unless a part is too wide for a variable.
    pub(super) fn post_sum(&mut self, sum: &csp_core::Sum, scope: &[Var]) -> Filtering<bool> {
        let operands: Vec<Expr> = sum.addends().iter().map(|(_, operand)| to_global(operand, scope)).collect();
        let factors = sum.addends().iter().map(|(factor, _)| i128::from(*factor));
        match Linear::of_addends(factors.zip(&operands)) {
            Some(linear) => self.require_linear(&linear, ranges_of(sum.condition())),
            None => Ok(false),
        }
    }

    /// Requires `linear` to be in one of `ranges`, unless a part is too wide for a variable.
    pub(super) fn require_linear(&mut self, linear: &Linear<'_>, ranges: Vec<Bounds>) -> Filtering<bool> {
        let Some((addends, constant)) = self.addends_of(linear)? else { return Ok(false) };
        let addends = self.merge_addends(addends);
        let scope: Vec<Var> = addends.iter().map(|addend| addend.var).collect();
        let allows = |total: i128| ranges.iter().any(|&(low, high)| (low..=high).contains(&(constant + total)));
        // Bounds are all that an inequality needs. Other sums gain from a table when it is small.
        let is_inequality = matches!(ranges[..], [(low, high)] if low < i64::MIN.into() || high > i64::MAX.into());
        let most = if scope.len() == 2 { tuning::EXPRESSION_PAIRS } else { tuning::TERNARY_SUM_TUPLES };
        match &addends[..] {
            [] => ensure(allows(0))?,
            [only] if self.store.has_bits(only.var) && !is_inequality => {
                self.meter.spend_steps(self.store.size(only.var))?;
                self.store.retain(only.var, |store, index| Ok(allows(only.at(index, store))))?;
            }
            [_, _] | [_, _, _] if !is_inequality && self.afford(&scope, most) => {
                let tables: Vec<_> = addends.iter().map(|addend| self.listed(addend)).collect();
                let total = |tuple: &[usize]| tables.iter().zip(tuple).map(|(table, &index)| table[index]).sum();
                let tabulated = self.tabulate(&scope, tuning::EXPRESSION_STEPS, |tuple, _| allows(total(tuple)))?;
                self.post_prepared(tabulated, &scope)?;
            }
            _ => {
                let sum = Sum::new(addends, constant, Target::Within(ranges), &mut self.store);
                self.add_propagator(sum);
            }
        }
        Ok(true)
    }

    /// The addends and the constant of `linear`, which is required to be defined.
    pub(super) fn addends_of(&mut self, linear: &Linear<'_>) -> Filtering<Option<(Vec<Addend>, i128)>> {
        let mut addends = Vec::with_capacity(linear.parts.len());
        for &(factor, part) in &linear.parts {
            self.meter.spend_steps(tuning::COMPILE_STEPS)?;
            if let Some(addend) = self.listed_part(factor, part)? {
                addends.push(addend);
                continue;
            }
            let Some(var) = self.variable_for(part)? else { return Ok(None) };
            let values = self.store.values(var);
            if scaled(factor, values.integer(0)).and(scaled(factor, values.integer(values.len() - 1))).is_none() {
                return Ok(None);
            }
            addends.push(Addend { var, weight: Weight::Factor(factor) });
        }
        Ok(Some((addends, linear.constant)))
    }

    /// A function of one small variable as a list of its values, which spares it a variable of its own.
    fn listed_part(&mut self, factor: i128, part: &Expr) -> Filtering<Option<Addend>> {
        let Expr::Apply(..) = part else { return Ok(None) };
        let (local, scope) = to_local(part);
        let len = self.tuple_count(&scope);
        let [var] = scope[..] else { return Ok(None) };
        if len > tuning::LISTED_ADDEND_VALUES || !self.budget.table_bytes.take(len * size_of::<i128>()) {
            return Ok(None);
        }
        self.meter.spend_steps(tuning::EXPRESSION_STEPS * len)?;
        let results: Vec<_> = self.store.values(var).integers().map(|integer| local.evaluate(&[integer])).collect();
        self.store.retain(var, |_, index| Ok(results[index].is_some()))?;
        let table: Option<Arc<[i128]>> = results.iter().map(|result| scaled(factor, result.unwrap_or(0))).collect();
        Ok(table.map(|table| Addend { var, weight: Weight::Table(table) }))
    }

    fn listed(&self, addend: &Addend) -> Vec<i128> {
        (0..self.store.values(addend.var).len()).map(|index| addend.at(index, &self.store)).collect()
    }

    /// Leaves one addend for each variable that counts.
    pub(super) fn merge_addends(&self, mut addends: Vec<Addend>) -> Vec<Addend> {
        addends.sort_by_key(|addend| addend.var);
        addends.dedup_by(|next, kept| {
            if next.var != kept.var {
                return false;
            }
            kept.weight = match (&kept.weight, &next.weight) {
                (Weight::Factor(a), Weight::Factor(b)) => Weight::Factor(a + b),
                _ => Weight::Table(self.listed(kept).into_iter().zip(self.listed(next)).map(|(a, b)| a + b).collect()),
            };
            true
        });
        addends.retain(|addend| !matches!(addend.weight, Weight::Factor(0)));
        addends
    }
}
