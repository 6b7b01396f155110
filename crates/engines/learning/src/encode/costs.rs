//! Soft terms, as one sum that is at least the cost of the assignment, and equal to it when search makes it least.

use csp_core::{Body, Cost, CostFunction, Expr, Operator, TermId};

use super::tables::positions_of;
use super::{Abort, Encoded, Encoder, Linear, Polarity, Posting};
use crate::solver::{IntVar, Lit, Operand, View};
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
            Body::Relation(relation, penalty) => {
                let holds = self.reify(relation, term.scope(), Polarity::Positive)?;
                self.charge_when(!holds, *penalty);
                Ok(())
            }
            Body::Function(CostFunction::Violation(violation)) => self.add_violation(posting, violation),
            Body::Function(CostFunction::Expression(function)) => {
                self.add_cost_expression(posting, function.expr(), function.floor())
            }
            Body::Function(CostFunction::Sparse(table)) if table.default_cost() == Cost::ZERO && term.arity() > 1 => {
                for (row, cost) in table.rows() {
                    self.solver.spend()?;
                    let lits: Vec<Lit> = term
                        .scope()
                        .iter()
                        .zip(row)
                        .map(|(&variable, &index)| self.takes_index(variable, index as usize))
                        .collect();
                    self.charge_tuple(condition, lits, cost);
                }
                Ok(())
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

    /// Adds `cost` when all of `lits` are true.
    fn charge_tuple(&mut self, condition: Lit, lits: Vec<Lit>, cost: Cost) {
        if cost >= self.network.top() {
            self.solver.add_clause(lits.into_iter().chain([condition]).map(|lit| !lit));
        } else if cost > Cost::ZERO {
            let is_taken = self.and(lits, Polarity::Negative);
            self.charge_when(is_taken, cost);
        }
    }

    /// Encodes any term through its costs: as a table if that is small, and else by evaluating it during search.
    fn add_cost_by_definition(&mut self, posting: Posting<'_>, id: TermId) -> Encoded<()> {
        let (network, scope) = (self.network, self.network.term(id).scope());
        let cost_of = move |integers: &[i64]| {
            let index =
                |(&variable, &integer)| network.domain(variable).index_of(integer).expect("a value of the domain");
            network.term_cost(id, &scope.iter().zip(integers).map(index).collect::<Vec<usize>>())
        };
        let is_listed = matches!(network.term(id).body(), Body::Function(CostFunction::Dense(_)));
        let columns = match is_listed || self.tuple_count(scope) <= tuning::MOST_TUPLES_TO_TABULATE {
            true => self.scope_values(scope),
            false => Err(Abort::Unsuitable),
        };
        if columns == Err(Abort::Unsuitable) {
            let cost = self.solver.new_integer(0, capped(network.top()));
            self.cost.terms.push((1, Operand::Int(cost)));
            return self.evaluate(posting, View::from(cost), move |integers| {
                Some(cost_of(integers)).filter(|cost| !cost.is_forbidden()).map(capped)
            });
        }
        let columns = columns?;
        let count = columns.iter().map(Vec::len).product::<usize>();
        self.solver.trail.charge(count * tuning::WORK_PER_CALL);
        self.solver.spend()?;
        let mut integers = vec![0; scope.len()];
        let costs = (0..count).map(|number| {
            positions_of(number, &columns).for_each(|(column, at)| integers[column] = columns[column][at].0);
            cost_of(&integers)
        });
        let costs: Vec<Cost> = costs.collect();
        let least = costs.iter().copied().min().filter(|cost| !cost.is_forbidden()).unwrap_or(Cost::ZERO);
        self.charge_when(Lit::TRUE, least);
        for (number, cost) in costs.into_iter().enumerate() {
            self.solver.spend()?;
            let lits = positions_of(number, &columns).map(|(column, at)| columns[column][at].1).collect();
            self.charge_tuple(
                posting.condition,
                lits,
                if cost.is_forbidden() { cost } else { Cost::new(cost.get() - least.get()) },
            );
        }
        Ok(())
    }
}
