//! Soft terms, as one sum that is at least the cost of the assignment, and equal to it when search makes it least.

use csp_core::{Body, Cost, CostFunction, Expr, Operator, Relation, TermId};
use rustc_hash::FxHashSet;

use super::{Abort, Encoded, Encoder, Linear, Polarity, Posting};
use crate::solver::{IntVar, Lit, Operand, Solver, View};
use crate::tuning;

/// The greatest cost that the solver can hold. A greater one counts as this, and so is underrated.
pub(crate) const HIGHEST_COST: i64 = IntVar::LIMIT;

/// The cost of an assignment, as `constant + Σ coefficient × operand`. Coefficients are positive.
#[derive(Clone, Debug, Default)]
pub(crate) struct CostSum {
    pub terms: Vec<(i64, Operand)>,
    pub constant: i128,
}

fn capped(cost: Cost) -> i64 {
    cost.get().min(HIGHEST_COST as u64) as i64
}

impl Encoder<'_> {
    /// Adds `factor × linear` to the cost.
    pub(crate) fn charge(&mut self, factor: i64, linear: &Linear) -> Encoded<()> {
        let scaled = |coefficient: i64| {
            coefficient.checked_mul(factor).filter(|&product| product != i64::MIN).ok_or(Abort::Unsuitable)
        };
        let terms = linear
            .terms()
            .iter()
            .map(|&(coefficient, operand)| Ok((scaled(coefficient)?, operand)))
            .collect::<Encoded<Vec<_>>>()?;
        self.cost.constant += i128::from(factor) * i128::from(linear.offset());
        for (coefficient, operand) in terms.into_iter().filter(|term| term.0 != 0) {
            self.cost.terms.push(match operand {
                _ if coefficient > 0 => (coefficient, operand),
                Operand::Int(var) => (-coefficient, Operand::Int(-var)),
                Operand::Lit(lit) => {
                    self.cost.constant += i128::from(coefficient);
                    (-coefficient, Operand::Lit(!lit))
                }
            });
        }
        Ok(())
    }

    /// Adds `cost` when `lit` is true, or forbids that if it reaches the top.
    pub(crate) fn charge_when(&mut self, lit: Lit, cost: Cost) {
        if cost >= self.network.top() {
            self.solver.add_clause([!lit]);
        } else if cost > Cost::ZERO {
            self.cost.terms.push((capped(cost), Operand::Lit(lit)));
        }
    }

    /// Encodes a term that is not a hard relation. What it forbids is forbidden under `condition`.
    pub(super) fn add_cost_term(&mut self, id: TermId, condition: Lit) -> Encoded<()> {
        let term = self.network.term(id);
        let posting = Posting { condition, scope: term.scope() };
        let result = match term.body() {
            Body::Relation(_, Cost::ZERO) => Ok(()),
            Body::Relation(Relation::Conflicts(tuples), penalty) if tuples.len() == 1 && !tuples.has_wildcards() => {
                let cells = term.scope().iter().zip(tuples.rows().flatten());
                let lits = cells.map(|(&variable, &index)| self.takes_index(variable, index as usize)).collect();
                self.charge_tuple(condition, lits, *penalty);
                Ok(self.solver.spend()?)
            }
            Body::Relation(relation, penalty) => {
                let holds = self.reify(relation, term.scope(), Polarity::Positive)?;
                self.charge_when(!holds, *penalty);
                Ok(())
            }
            Body::Function(CostFunction::Violation(violation)) => self.add_violation(posting, violation),
            Body::Function(CostFunction::Expression(function)) => {
                self.add_cost_expression(posting, function.expr(), function.floor())
            }
            // Unless it lists a good part of its tuples, it has no cost to move to the values.
            Body::Function(CostFunction::Sparse(table))
                if table.default_cost() == Cost::ZERO
                    && self.tuple_count(term.scope()) > tuning::TUPLES_PER_LISTED_COST * table.rows().len() as u64 =>
            {
                self.add_listed_costs(posting, table)
            }
            _ => Err(Abort::Unsuitable),
        };
        match result {
            Err(Abort::Unsuitable) => self.add_cost_by_definition(posting, id),
            result => result,
        }
    }

    fn add_cost_expression(&mut self, posting: Posting<'_>, expr: &Expr, floor: i64) -> Encoded<()> {
        // A constant factor can be far larger than the encoder's integers, as that of a lexicographic goal is.
        let (factor, expr) = match expr {
            Expr::Apply(Operator::Mul, factors) if let [Expr::Constant(factor), other] = &factors[..] => {
                (*factor, other)
            }
            _ => (1, expr),
        };
        let value = self.operand(posting, expr)?;
        self.charge(factor, &value)?;
        self.cost.constant -= i128::from(floor);
        Ok(())
    }

    /// Encodes any term through its costs: as a table if that is small, and else by evaluating it during search.
    fn add_cost_by_definition(&mut self, posting: Posting<'_>, id: TermId) -> Encoded<()> {
        let (network, scope) = (self.network, self.network.term(id).scope());
        let listed = match network.term(id).body() {
            Body::Function(CostFunction::Dense(table)) => table.costs().len(),
            Body::Function(CostFunction::Sparse(table)) => table.rows().len(),
            _ => 0,
        };
        if self.tuple_count(scope)
            <= tuning::MOST_TUPLES_TO_TABULATE.max(tuning::TUPLES_PER_LISTED_COST * listed as u64)
        {
            match self.add_tabulated_costs(posting, id) {
                Err(Abort::Unsuitable) => {}
                result => return result,
            }
        }
        let cost = self.solver.new_integer(0, capped(network.top()));
        self.cost.terms.push((1, Operand::Int(cost)));
        self.evaluate(posting, View::from(cost), move |integers| {
            let index =
                |(&variable, &integer)| network.domain(variable).index_of(integer).expect("a value of the domain");
            let cost = network.term_cost(id, &scope.iter().zip(integers).map(index).collect::<Vec<usize>>());
            (!cost.is_forbidden()).then(|| capped(cost))
        })
    }

    /// The sets of which exactly one literal is true: those that are both an at-most-one and a clause, false literals aside.
    fn exactly_ones(&self) -> Vec<Vec<Lit>> {
        let Solver { trail, clauses, at_most_ones, .. } = &self.solver;
        if at_most_ones.is_empty() || self.cost.terms.is_empty() {
            return Vec::new();
        }
        let possible = |lits: &[Lit]| {
            let mut lits: Vec<Lit> = lits.iter().copied().filter(|&lit| !trail.is_false(lit)).collect();
            lits.sort_unstable();
            lits
        };
        let mut at_most_ones: FxHashSet<Vec<Lit>> = at_most_ones.iter().map(|lits| possible(lits)).collect();
        let clauses = clauses.permanent().map(|clause| possible(clauses.literals(clause)));
        clauses.filter(|lits| at_most_ones.remove(lits)).collect()
    }

    /// Merges the terms of the cost that have one operand. Where exactly one of some literals is true, as among the values
    /// of a variable, the least of their costs moves to the constant.
    pub(crate) fn simplify_cost(&mut self) {
        let exactly_ones = self.exactly_ones();
        let CostSum { terms, constant } = &mut self.cost;
        self.solver.trail.charge(terms.len() * 3 * tuning::WORK_PER_SORTED_ITEM);
        terms.sort_unstable_by_key(|term| term.1);
        terms.dedup_by(|next, kept| {
            // A sum that passes the highest cost is cut to it, like a single cost.
            let total = kept.0.checked_add(next.0).filter(|_| next.1 == kept.1);
            let total = total.or((next.1 == kept.1 && matches!(kept.1, Operand::Lit(_))).then_some(HIGHEST_COST));
            total.map(|total| kept.0 = total).is_some()
        });
        let booleans = terms.iter().filter_map(|term| if let Operand::Lit(lit) = term.1 { Some(lit) } else { None });
        let booleans: Vec<[Lit; 2]> = booleans.filter(|lit| lit.is_positive()).map(|lit| [lit, !lit]).collect();
        let mut take_least = |lits: &mut dyn Iterator<Item = Lit>| {
            let possible = lits.filter(|&lit| !self.solver.trail.is_false(lit));
            let places = possible.map(|lit| terms.binary_search_by_key(&Operand::Lit(lit), |term| term.1).ok());
            let places: Vec<usize> = places.collect::<Option<_>>().unwrap_or_default();
            let least = places.iter().map(|&place| terms[place].0).min().unwrap_or(0);
            places.into_iter().for_each(|place| terms[place].0 -= least);
            *constant += i128::from(least);
        };
        self.integers.values.values().for_each(|values| take_least(&mut values.iter().map(|value| value.1)));
        exactly_ones.into_iter().for_each(|lits| take_least(&mut lits.into_iter()));
        booleans.into_iter().for_each(|lits| take_least(&mut lits.into_iter()));
        terms.retain(|term| term.0 > 0);
    }
}
