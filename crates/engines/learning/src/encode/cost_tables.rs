//! Tables of costs as clauses.
//!
//! Each value first takes the least cost of its tuples, as in soft arc consistency. What is left is a ladder: a literal
//! for each distinct cost says that the table costs at least so much, and is charged the step up from the cost below. So a
//! table adds few terms to the objective, however many tuples it has.

use csp_core::{Cost, SparseTable, TermId};

use super::integers::Values;
use super::tables::positions_of;
use super::{Encoded, Encoder, Posting};
use crate::solver::Lit;
use crate::tuning;

/// Increasing costs above 0, each with a literal that is true if it is reached.
struct Ladder(Vec<(Cost, Lit)>);

impl Ladder {
    fn rung(&self, cost: Cost) -> Lit {
        self.0[self.0.partition_point(|rung| rung.0 < cost)].1
    }
}

impl Encoder<'_> {
    /// Charges for the steps between `costs`. A forbidden cost is reached only if `condition` is false.
    fn ladder(&mut self, condition: Lit, costs: impl Iterator<Item = Cost>) -> Ladder {
        let mut costs: Vec<Cost> = costs.filter(|&cost| cost > Cost::ZERO).collect();
        self.solver.trail.charge(costs.len() * tuning::WORK_PER_SORTED_ITEM);
        costs.sort_unstable();
        costs.dedup();
        let (mut below, mut rungs) = ((Cost::ZERO, Lit::TRUE), Vec::new());
        for cost in costs {
            if cost.is_forbidden() {
                rungs.push((cost, !condition));
                break;
            }
            let lit = self.solver.new_boolean();
            self.solver.add_clause([!lit, below.1]);
            self.charge_when(lit, Cost::new(cost.get() - below.0.get()));
            below = (cost, lit);
            rungs.push(below);
        }
        Ladder(rungs)
    }

    /// Adds `cost` when all of `lits` are true.
    pub(super) fn charge_tuple(&mut self, condition: Lit, mut lits: Vec<Lit>, cost: Cost) {
        lits.retain(|&lit| !self.solver.trail.is_true(lit));
        if cost == Cost::ZERO || lits.iter().any(|&lit| self.solver.trail.is_false(lit)) {
        } else if cost >= self.network.top() {
            self.solver.add_clause(lits.into_iter().chain([condition]).map(|lit| !lit));
        } else if lits.len() <= 1 {
            self.charge_when(lits.pop().unwrap_or(Lit::TRUE), cost);
        } else {
            let is_paid = self.solver.new_boolean();
            self.solver.add_clause(lits.into_iter().map(|lit| !lit).chain([is_paid]));
            self.charge_when(is_paid, cost);
        }
    }

    /// Encodes a table in which the tuples that are not listed cost nothing.
    pub(super) fn add_listed_costs(&mut self, posting: Posting<'_>, table: &SparseTable) -> Encoded<()> {
        let top = self.network.top();
        let ladder = self.ladder(posting.condition, table.rows().map(|row| row.1.under(top)));
        let mut clause = Vec::new();
        for (row, cost) in table.rows().filter(|row| row.1 > Cost::ZERO) {
            self.solver.spend()?;
            let cells = posting.scope.iter().zip(row);
            clause.extend(cells.map(|(&variable, &index)| !self.takes_index(variable, index as usize)));
            self.solver.add_clause(clause.drain(..).chain([ladder.rung(cost.under(top))]));
        }
        Ok(())
    }

    /// Encodes any term through the cost of each tuple that the domains have left.
    pub(super) fn add_tabulated_costs(&mut self, posting: Posting<'_>, id: TermId) -> Encoded<()> {
        let columns = self.scope_values(posting.scope)?;
        let mut costs = self.costs_of(id, &columns)?;
        self.project(posting.condition, &columns, &mut costs);
        let lits_of = |number: usize| positions_of(number, &columns).map(|(column, at)| columns[column][at].1);
        let costly: Vec<usize> = (0..costs.len()).filter(|&number| costs[number] > Cost::ZERO).collect();
        let ladder = self.ladder(posting.condition, costly.iter().map(|&number| costs[number]));
        if let [rows, others] = &columns[..]
            && costly.len() > tuning::FEW_CONFLICTS
            && ladder.0.len() <= tuning::MOST_COSTS_FOR_SUPPORTS
        {
            for &rung in &ladder.0 {
                self.solver.spend()?;
                self.charge_supports(rung, rows, others, true, |row, other| costs[row * others.len() + other]);
                self.charge_supports(rung, others, rows, false, |other, row| costs[row * others.len() + other]);
            }
            return Ok(());
        }
        for number in costly {
            self.solver.spend()?;
            self.solver.add_clause(lits_of(number).map(|lit| !lit).chain([ladder.rung(costs[number])]));
        }
        Ok(())
    }

    /// The cost of each tuple of `columns`, with the last changing fastest.
    fn costs_of(&mut self, id: TermId, columns: &[Values]) -> Encoded<Vec<Cost>> {
        let (network, count) = (self.network, columns.iter().map(Vec::len).product::<usize>());
        self.solver.trail.charge(count * tuning::WORK_PER_CALL);
        self.solver.spend()?;
        let indexes_of = |(&variable, values): (_, &Values)| -> Vec<usize> {
            values
                .iter()
                .map(|value| network.domain(variable).index_of(value.0).expect("it is in the domain"))
                .collect()
        };
        let indexes: Vec<Vec<usize>> = network.term(id).scope().iter().zip(columns).map(indexes_of).collect();
        let mut tuple = vec![0; columns.len()];
        let cost_of = |number: usize| {
            positions_of(number, columns).for_each(|(column, at)| tuple[column] = indexes[column][at]);
            network.term_cost(id, &tuple)
        };
        Ok((0..count).map(cost_of).collect())
    }

    /// Moves the least cost of the table to the constant, and then that of each value to its literal. The tuples of a
    /// value that is forbidden are left at 0.
    fn project(&mut self, condition: Lit, columns: &[Values], costs: &mut [Cost]) {
        let (mut stride, mut forbidden) = (costs.len(), Vec::new());
        let whole = vec![(0, Lit::TRUE)];
        for values in [&whole].into_iter().chain(columns).filter(|_| !costs.is_empty()).collect::<Vec<_>>() {
            stride /= values.len();
            for (at, &(_, lit)) in values.iter().enumerate() {
                let starts = (at * stride..costs.len()).step_by(stride * values.len());
                let slice = starts.flat_map(|start| start..start + stride);
                let least = slice.clone().map(|number| costs[number]).min().expect("a value has a tuple");
                if least.is_forbidden() {
                    self.solver.add_clause([!condition, !lit]);
                    forbidden.extend(slice);
                } else if least > Cost::ZERO {
                    self.charge_when(lit, least);
                    for number in slice {
                        let cost = &mut costs[number];
                        *cost = if cost.is_forbidden() { *cost } else { Cost::new(cost.get() - least.get()) };
                    }
                }
            }
        }
        forbidden.into_iter().for_each(|number| costs[number] = Cost::ZERO);
    }

    /// For each of `values`, says that `rung` is reached unless one of `others` is taken with which it costs less. A few
    /// tuples of exactly that cost get a clause each instead, which needs saying from one side only.
    fn charge_supports(
        &mut self,
        (level, rung): (Cost, Lit),
        values: &Values,
        others: &Values,
        is_first: bool,
        cost: impl Fn(usize, usize) -> Cost,
    ) {
        for (at, &(_, lit)) in values.iter().enumerate() {
            let costs = || others.iter().enumerate().map(|(place, other)| (cost(at, place), other.1));
            let conflicts = || costs().filter(|other| other.0 == level);
            if conflicts().count() > tuning::FEW_CONFLICTS {
                let supports = costs().filter(|other| other.0 < level).map(|other| other.1);
                self.solver.add_clause(supports.chain([!lit, rung]));
            } else if is_first {
                conflicts().for_each(|other| self.solver.add_clause([!lit, !other.1, rung]));
            }
        }
    }
}
