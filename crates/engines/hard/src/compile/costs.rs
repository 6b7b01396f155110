//! Terms that may cost something. Each becomes addends of the objective, which the search keeps below its bound.

use std::sync::Arc;

use csp_core::{Body, Cost, CostFunction, Expr, Operator, TermId};

use super::formulas::formula;
use super::linear::Linear;
use super::syntax::to_global;
use super::tables::rows;
use super::{Compiler, Tabulated};
use crate::halt::{Filtering, Halt, ensure};
use crate::propagators::{Addend, CostWhenFixed, ForwardCheck, Weight};
use crate::store::{Values, Var};
use crate::tuning;

/// A term as a table.
#[derive(Clone, Debug)]
pub(super) enum CostTable {
    /// The cost of each value of its variable.
    Unary(Arc<[i128]>),
    /// Its distinct costs, and its rows. If there are several costs, a last column says which one a row has.
    Rows(Arc<[i128]>, Tabulated),
}

const FORBIDDEN: i128 = Cost::FORBIDDEN.get() as i128;

impl Compiler<'_, '_> {
    pub(super) fn post_cost(&mut self, term: TermId, scope: Vec<Var>) -> Filtering {
        let network = self.network;
        if scope.is_empty() {
            let cost = network.term_cost(term, &[]);
            self.constant_cost += i128::from(cost.get());
            return ensure(!cost.is_forbidden());
        }
        let body = network.term(term).body();
        if let Body::Function(CostFunction::Expression(function)) = body
            && self.charge_expression(1, &to_global(function.expr(), &scope))?
        {
            self.constant_cost -= i128::from(function.floor());
            return Ok(());
        }
        if let Some(table) = self.cost_table(term, &scope)? {
            return self.post_cost_table(table, scope);
        }
        match body {
            Body::Relation(relation, penalty) => {
                let violation = formula(relation).map(|test| Expr::apply(Operator::Not, [to_global(&test, &scope)]));
                if violation.map(|test| self.charge_expression(penalty.get().into(), &test)).transpose()? != Some(true)
                {
                    self.charge_violation(term, *penalty, scope);
                }
            }
            // Its rows can still filter domains that are too large for a table with costs.
            Body::Function(CostFunction::Sparse(table)) if table.default_cost() >= network.top() => {
                let cells = table.rows().filter(|&(_, cost)| cost < network.top()).flat_map(|(row, _)| row);
                self.post_table_of(rows(scope.len(), cells.copied().collect()), true, &scope)?;
                self.charge_when_fixed(term, scope);
            }
            _ => self.charge_when_fixed(term, scope),
        }
        Ok(())
    }

    /// Adds `factor` times a global expression to the objective, unless a part is too wide for a variable.
    fn charge_expression(&mut self, factor: i128, global: &Expr) -> Filtering<bool> {
        let Some(linear) = Linear::of_addends([(factor, global)]) else { return Ok(false) };
        let Some((addends, constant)) = self.addends_of(&linear)? else { return Ok(false) };
        self.cost_addends.extend(addends);
        self.constant_cost += constant;
        Ok(true)
    }

    /// Adds a variable that says whether the relation is broken, with the penalty as its weight.
    fn charge_violation(&mut self, term: TermId, penalty: Cost, mut scope: Vec<Var>) {
        let (network, arity) = (self.network, scope.len());
        let is_violated = self.add_variable(Values::range(0, 2));
        scope.push(is_violated);
        let agrees =
            move |tuple: &[usize]| (network.term_cost(term, &tuple[..arity]) > Cost::ZERO) == (tuple[arity] == 1);
        self.add_propagator(ForwardCheck::new(scope, agrees));
        self.cost_addends.push(Addend { var: is_violated, weight: Weight::Factor(penalty.get().into()) });
    }

    /// The last resort: the term adds nothing to the bound until its scope is fixed.
    fn charge_when_fixed(&mut self, term: TermId, scope: Vec<Var>) {
        let digits = [0, 1, 2].map(|place| {
            let var = self.add_variable(Values::range(0, 1 << CostWhenFixed::DIGIT_BITS));
            self.cost_addends.push(Addend { var, weight: Weight::Factor(1 << (place * CostWhenFixed::DIGIT_BITS)) });
            var
        });
        self.never_branched.extend(digits);
        self.add_propagator(CostWhenFixed::new(self.network, term, scope, digits));
    }

    /// The term as a table, if it lists its costs or is small enough.
    fn cost_table(&mut self, term: TermId, scope: &[Var]) -> Filtering<Option<CostTable>> {
        if !scope.iter().all(|&var| self.store.has_bits(var)) {
            return Ok(None);
        }
        let network = self.network;
        let key = network.table_key(term);
        if let Some(known) = self.cost_tables.get(&key) {
            return Ok(Some(known.clone()));
        }
        let (mut cells, mut costs) = (Vec::new(), Vec::new());
        match network.term(term).body() {
            Body::Function(CostFunction::Sparse(table)) if table.default_cost() >= network.top() && scope.len() > 1 => {
                for (row, cost) in table.rows().filter(|&(_, cost)| cost < network.top()) {
                    cells.extend_from_slice(row);
                    costs.push(cost.get().into());
                }
            }
            Body::Function(CostFunction::Sparse(table)) if scope.len() > 1 && network.is_hard_term(term) => {
                let forbidden = table.rows().filter(|&(_, cost)| cost > Cost::ZERO).flat_map(|(row, _)| row);
                let tabulated =
                    self.prepare_rows(rows(scope.len(), forbidden.copied().collect()), false, &self.lens(scope))?;
                return Ok(Some(
                    self.cost_tables.entry(key).or_insert(CostTable::Rows(Arc::new([0]), tabulated)).clone(),
                ));
            }
            body => {
                let is_listed = matches!(body, Body::Function(CostFunction::Dense(_)));
                let bytes = self.tuple_count(scope).saturating_mul(4 * (scope.len() + 3));
                let fits =
                    is_listed || (self.afford(scope, tuning::OPAQUE_TUPLES) && self.budget.table_bytes.take(bytes));
                if !fits {
                    return Ok(None);
                }
                self.for_each_tuple(scope, tuning::EVALUATION_STEPS, |tuple, _| {
                    let cost = network.term_cost(term, tuple);
                    if !cost.is_forbidden() || scope.len() == 1 {
                        cells.extend(tuple.iter().map(|&index| index as u32));
                        costs.push(cost.get().into());
                    }
                })?;
            }
        }
        let table = if scope.len() == 1 { CostTable::Unary(costs.into()) } else { self.rank(cells, costs, scope)? };
        self.cost_tables.insert(key, table.clone());
        Ok(Some(table))
    }

    /// Adds to the rows a column with the rank of each one's cost.
    fn rank(&mut self, mut cells: Vec<u32>, costs: Vec<i128>, scope: &[Var]) -> Filtering<CostTable> {
        let (mut levels, mut lens) = (costs.clone(), self.lens(scope));
        levels.sort_unstable();
        levels.dedup();
        if levels.len() > 1 {
            let ranks = costs.iter().map(|cost| levels.partition_point(|level| level < cost) as u32);
            let ranked = cells.chunks(scope.len()).zip(ranks).flat_map(|(row, rank)| row.iter().copied().chain([rank]));
            cells = ranked.collect();
            lens.push(levels.len());
        }
        Ok(CostTable::Rows(levels.into(), self.prepare_rows(rows(lens.len(), cells), true, &lens)?))
    }

    fn post_cost_table(&mut self, table: CostTable, mut scope: Vec<Var>) -> Filtering {
        match table {
            CostTable::Unary(costs) => {
                self.store.retain(scope[0], |_, index| Ok(costs[index] != FORBIDDEN))?;
                if costs.iter().any(|&cost| cost != 0 && cost != FORBIDDEN) {
                    self.cost_addends.push(Addend { var: scope[0], weight: Weight::Table(costs) });
                }
                Ok(())
            }
            CostTable::Rows(levels, tabulated) => {
                match levels[..] {
                    [] => return Err(Halt::Wipeout),
                    [only] => self.constant_cost += only,
                    _ => {
                        let var = self.add_with_bits(Values::range(0, levels.len()));
                        self.cost_addends.push(Addend { var, weight: Weight::Table(levels) });
                        scope.push(var);
                    }
                }
                self.post_prepared(tabulated, &scope)
            }
        }
    }
}
