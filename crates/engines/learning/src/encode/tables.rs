//! Tables as clauses.
//!
//! A forbidden row is one clause. On two variables, a value gets the clause of its supports, unless it has only a few
//! conflicts. A list of allowed rows becomes its prime implicates if those are few. Otherwise it is compressed into a
//! decision diagram, or gets a literal for each row if that is smaller. Unit propagation on all but the forbidden rows gives
//! arc consistency.

use csp_core::{Expr, HybridTable, Operator, Relation, Tuples, VarId};

use super::diagram::{Diagram, Label};
use super::expressions::is_linear;
use super::integers::Values;
use super::variables::mentions;
use super::{Abort, Encoded, Encoder, Linear, Polarity, Posting};
use crate::solver::Lit;
use crate::tuning;

impl Encoder<'_> {
    /// The literal for "`variable` takes the value at `index` of its domain".
    pub(crate) fn takes_index(&mut self, variable: VarId, index: usize) -> Lit {
        let linear = self.variable(variable);
        self.single_equals(&linear, self.network.domain(variable).integer(index))
    }

    /// The values that each variable can take. Those that are not in the network's domain are left out.
    pub(crate) fn scope_values(&mut self, scope: &[VarId]) -> Encoded<Vec<Values>> {
        let values = |&variable: &VarId| {
            let linear = self.variable(variable);
            let mut values = self.values(&linear)?;
            values.retain(|value| self.network.domain(variable).index_of(value.0).is_some());
            Ok(values)
        };
        scope.iter().map(values).collect()
    }

    /// At most how many tuples `scope` still has.
    pub(crate) fn tuple_count(&mut self, scope: &[VarId]) -> u64 {
        scope.iter().fold(1, |count: u64, &variable| {
            let linear = self.variable(variable);
            count.saturating_mul(self.size(&linear))
        })
    }

    /// Whether it is on two small domains, and asks for equalities that reasoning on bounds would miss.
    pub(super) fn is_better_as_table(&mut self, relation: &Relation, scope: &[VarId]) -> bool {
        let is_irregular = match relation {
            Relation::Distance(allowed) => {
                allowed.ranges().any(|range| *range.start() > 0 && *range.end() < i64::MAX)
                    || allowed.ranges().len() > 1
            }
            Relation::Expression(expr) => has_equation(expr),
            Relation::Supports(tuples) | Relation::Conflicts(tuples) => tuples.len() > 1,
            _ => false,
        };
        is_irregular && scope.len() == 2 && self.tuple_count(scope) <= tuning::MOST_PAIRS_TO_TABULATE
    }

    /// Encodes any relation by trying every tuple.
    pub(super) fn imply_tabulated(&mut self, posting: Posting<'_>, relation: &Relation, truth: bool) -> Encoded<()> {
        let columns = self.scope_values(posting.scope)?;
        let count = columns.iter().map(Vec::len).product::<usize>();
        self.solver.trail.charge(count * tuning::WORK_PER_CALL);
        self.solver.spend()?;
        let (mut allowed, mut integers) = (Vec::with_capacity(count), vec![0; columns.len()]);
        for number in 0..count {
            positions_of(number, &columns).for_each(|(column, at)| integers[column] = columns[column][at].0);
            allowed.push(self.network.holds(relation, posting.scope, &integers) == truth);
        }
        if let [rows, others] = &columns[..] {
            self.imply_supports(posting.condition, rows, others, true, |row, other| {
                allowed[row * others.len() + other]
            });
            self.imply_supports(posting.condition, others, rows, false, |other, row| {
                allowed[row * others.len() + other]
            });
            return Ok(());
        }
        let is_sparse = allowed.iter().filter(|&&is_allowed| !is_allowed).count()
            <= tuning::FEW_CONFLICTS * columns.iter().map(Vec::len).sum::<usize>();
        let mut rows = Vec::new();
        for number in (0..count).filter(|&number| allowed[number] != is_sparse) {
            let mut row: Vec<Label> =
                positions_of(number, &columns).map(|(column, at)| Some(columns[column][at].1)).collect();
            row.reverse();
            rows.push(row);
        }
        if is_sparse {
            rows.into_iter().for_each(|row| self.forbid_row(posting.condition, row));
            return Ok(());
        }
        self.imply_some_row(posting.condition, rows, &columns)
    }

    /// For each of `values`, says what it leaves to `others`. Short lists of conflicts need saying from one side only.
    fn imply_supports(
        &mut self,
        condition: Lit,
        values: &Values,
        others: &Values,
        is_first: bool,
        allows: impl Fn(usize, usize) -> bool,
    ) {
        for (at, &(_, lit)) in values.iter().enumerate() {
            let with = |is_allowed: bool| {
                others
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| allows(at, *other) == is_allowed)
                    .map(|(_, other)| other.1)
                    .collect::<Vec<Lit>>()
            };
            let conflicts = with(false);
            if conflicts.len() > tuning::FEW_CONFLICTS.min(others.len() / 2) {
                self.solver.add_clause(with(true).into_iter().chain([!lit, !condition]));
            } else if is_first || others.len() > 2 {
                conflicts.into_iter().for_each(|other| self.solver.add_clause([!condition, !lit, !other]));
            }
        }
    }

    fn forbid_row(&mut self, condition: Lit, row: impl IntoIterator<Item = Label>) {
        self.solver.add_clause(row.into_iter().flatten().chain([condition]).map(|lit| !lit));
    }

    /// `condition →` some row matches the scope if `is_listed`, and else none does.
    pub(super) fn imply_table(&mut self, posting: Posting<'_>, tuples: &Tuples, is_listed: bool) -> Encoded<()> {
        let mut columns = Vec::new();
        for variable in posting.scope.iter().filter(|_| is_listed) {
            let linear = self.variable(*variable);
            self.list_values_for(&linear, tuples.len());
            columns.push(match self.scope_values(std::slice::from_ref(variable)) {
                Err(Abort::Unsuitable) => Vec::new(),
                values => values?.remove(0),
            });
        }
        let mut rows = Vec::new();
        for row in tuples.rows() {
            self.solver.trail.charge(row.len() * tuning::WORK_PER_ROW);
            self.solver.spend()?;
            let label = |(&variable, &index): (&VarId, &u32)| {
                (index != Tuples::ANY).then(|| self.takes_index(variable, index as usize))
            };
            let row: Vec<Label> = posting.scope.iter().zip(row).map(label).collect();
            if !is_listed {
                self.forbid_row(posting.condition, row);
            } else if !row.iter().flatten().any(|&lit| self.solver.trail.is_false(lit)) {
                rows.push(row);
            }
        }
        if is_listed { self.imply_some_row(posting.condition, rows, &columns) } else { Ok(()) }
    }

    /// `condition →` all literals of some row are true. `columns` has the values of each column, or none if too many.
    fn imply_some_row(&mut self, condition: Lit, mut rows: Vec<Vec<Label>>, columns: &[Values]) -> Encoded<()> {
        rows.sort_unstable();
        if self.imply_implicates(condition, &rows, columns) {
            return Ok(());
        }
        self.solver.trail.charge(rows.len() * columns.len() * tuning::WORK_PER_NEW_CLAUSE);
        let diagram = Diagram::from_rows(&rows, columns.len());
        if columns.len() > 1 && diagram.size() < rows.len() {
            return self.imply_path(condition, &diagram, columns);
        }
        // A row with a label of its own in some column needs no other literal.
        let is_key = |&column: &usize| {
            let mut labels: Vec<Label> = rows.iter().map(|row| row[column]).collect();
            labels.sort_unstable();
            labels.first().is_some_and(Option::is_some) && labels.is_sorted_by(|a, b| a < b)
        };
        let key = (0..columns.len()).find(is_key).filter(|_| condition == Lit::TRUE);
        let selectors: Vec<Lit> =
            rows.iter().map(|row| key.and_then(|key| row[key]).unwrap_or_else(|| self.solver.new_boolean())).collect();
        self.solver.add_clause(selectors.iter().copied().chain([!condition]));
        for (column, values) in columns.iter().enumerate() {
            self.solver.spend()?;
            for (row, &selector) in rows.iter().zip(&selectors) {
                row[column].into_iter().for_each(|label| self.solver.add_clause([!selector, label]));
            }
            self.imply_supported(
                condition,
                values,
                rows.iter().map(|row| row[column]).zip(selectors.iter().copied()).collect(),
            );
        }
        Ok(())
    }

    pub(super) fn imply_hybrid(&mut self, posting: Posting<'_>, table: &HybridTable) -> Encoded<()> {
        let operands: Vec<Linear> = self.operands(posting, table.operands())?;
        let mut clause = vec![!posting.condition];
        for row in table.rows() {
            self.solver.spend()?;
            let mut tests = Vec::new();
            for (column, target) in row {
                let (linear, allowed) = self.meeting(posting, operands[*column].clone(), target)?;
                tests.push(self.within(&linear, &allowed, Polarity::Positive)?);
            }
            clause.push(self.and(tests, Polarity::Positive));
        }
        self.solver.add_clause(clause);
        Ok(())
    }
}

/// Each column, last first, with its place in the tuple of this number. The last column changes fastest.
pub(crate) fn positions_of(mut number: usize, columns: &[Values]) -> impl Iterator<Item = (usize, usize)> {
    columns.iter().enumerate().rev().map(move |(column, values)| {
        let at = number % values.len();
        number /= values.len();
        (column, at)
    })
}

/// Whether it has an equality or disequality that joins two variables and is not linear.
fn has_equation(expr: &Expr) -> bool {
    let Expr::Apply(operator, operands) = expr else { return false };
    let is_equation = matches!(operator, Operator::Eq | Operator::Ne | Operator::In | Operator::NotIn);
    let is_arithmetic =
        |operand: &Expr| !is_linear(operand) && !matches!(operand, Expr::Apply(inner, _) if inner.is_test());
    (is_equation && operands.iter().any(is_arithmetic) && (0..2).all(|position| mentions(expr, position)))
        || operands.iter().any(has_equation)
}
