//! The columns of the linear program, and the rows that tie a literal to the integer of which it speaks.
//!
//! A literal or an integer becomes a column when a row first needs it. An integer that has a literal for each value is
//! the sum of those, weighted by the values. Any other is tied to its bound literals by the two rows of their convex hull.

use csp_lp::cuts::Literal;
use csp_lp::{Column, Row};
use rustc_hash::FxHashMap;

use crate::solver::{IntVar, Lit, Operand, Solver, Trail};

/// The positive operand of each column.
#[derive(Debug, Default)]
pub(super) struct Columns {
    pub operands: Vec<Operand>,
    numbers: FxHashMap<Operand, Column>,
}

/// `constant + Σ coefficient × column`.
#[derive(Debug, Default)]
pub(super) struct Form {
    pub terms: Vec<(Column, i128)>,
    pub constant: i128,
}

impl Form {
    pub(super) fn at_most(self, limit: i128) -> Option<Row> {
        Row::at_most(self.terms, limit - self.constant)
    }

    pub(super) fn equal_to(self, value: i128) -> Option<Row> {
        Row::new(self.terms, Some(value - self.constant), Some(value - self.constant))
    }
}

impl Columns {
    fn column(&mut self, operand: Operand) -> Column {
        *self.numbers.entry(operand).or_insert_with(|| {
            self.operands.push(operand);
            Column::new(self.operands.len() - 1)
        })
    }

    pub(super) fn has(&self, var: IntVar) -> bool {
        self.numbers.contains_key(&Operand::Int(IntVar::positive(var.variable())))
    }

    pub(super) fn literal(&mut self, lit: Lit) -> Literal {
        Literal { column: self.column(Operand::Lit(Lit::positive(lit.variable()))), positive: lit.is_positive() }
    }

    /// A sum of operands as a sum of columns. What the root has fixed goes into the constant.
    pub(super) fn form(&mut self, terms: impl IntoIterator<Item = (i128, Operand)>, trail: &Trail) -> Form {
        let mut form = Form::default();
        for (coefficient, operand) in terms {
            let (lower, upper) = trail.bounds(operand);
            match operand {
                _ if lower == upper => form.constant += coefficient * i128::from(lower),
                Operand::Int(var) if !var.is_positive() => {
                    form.terms.push((self.column(Operand::Int(-var)), -coefficient));
                }
                Operand::Lit(lit) if !lit.is_positive() => {
                    form.constant += coefficient;
                    form.terms.push((self.column(Operand::Lit(!lit)), -coefficient));
                }
                _ => form.terms.push((self.column(operand), coefficient)),
            }
        }
        form
    }

    /// The rows that say what the columns mean. Call it when all other rows are made.
    pub(super) fn definitions(&mut self, solver: &Solver<'_>) -> Vec<Row> {
        let mut thresholds: Vec<(IntVar, i64, Lit)> = Vec::new();
        for &operand in &self.operands {
            if let Operand::Lit(lit) = operand
                && let Some((var, _)) = solver.trail.meaning(lit)
            {
                let lit = lit.signed(var.is_positive());
                let (var, bound) = solver.trail.meaning(lit).expect("its negation has one");
                thresholds.push((var, bound, lit));
            }
        }
        thresholds.sort_unstable();
        let mut rows = Vec::new();
        for group in thresholds.chunk_by(|a, b| a.0 == b.0) {
            match solver.domains.values(group[0].0) {
                [] => self.tie_to_integer(group, &solver.trail, &mut rows),
                values => self.tie_to_values(group, values, &solver.trail, &mut rows),
            }
        }
        for operand in self.operands.clone() {
            let Operand::Int(var) = operand else { continue };
            if let values @ [(least, _), ..] = solver.domains.values(var) {
                let rises = values.iter().map(|&(value, lit)| (i128::from(value - least), Operand::Lit(lit)));
                rows.extend(self.form(rises.chain([(-1, operand)]), &solver.trail).equal_to((-least).into()));
            }
        }
        rows
    }

    /// Each bound literal is the next one plus the values between them.
    fn tie_to_values(
        &mut self,
        group: &[(IntVar, i64, Lit)],
        values: &[(i64, Lit)],
        trail: &Trail,
        rows: &mut Vec<Row>,
    ) {
        let (mut next, mut end) = (Lit::FALSE, values.len());
        for &(_, bound, lit) in group.iter().rev() {
            let start = values.partition_point(|value| value.0 < bound);
            if lit != !values[0].1 {
                let parts = values[start..end].iter().map(|value| value.1).chain([next]);
                let terms = parts.map(|part| (1, Operand::Lit(part))).chain([(-1, Operand::Lit(lit))]);
                rows.extend(self.form(terms, trail).equal_to(0));
                (next, end) = (lit, start);
            }
        }
    }

    /// Each true literal raises the least value of the integer by a step, and each false one lowers the greatest.
    fn tie_to_integer(&mut self, group: &[(IntVar, i64, Lit)], trail: &Trail, rows: &mut Vec<Row>) {
        let var = group[0].0;
        let rising: Vec<Lit> = group.iter().map(|threshold| threshold.2).collect();
        let falling: Vec<Lit> = rising.iter().rev().map(|&lit| !lit).collect();
        for (var, lits) in [(var, &rising), (-var, &falling)] {
            let mut reached = trail.lower(var);
            let steps = lits.iter().map(|&lit| {
                // The negation tells where a gap ends.
                let bound = 1 - trail.meaning(!lit).expect("a bound literal").1;
                (i128::from(bound) - i128::from(std::mem::replace(&mut reached, bound)), Operand::Lit(lit))
            });
            let form = self.form(steps.chain([(-1, Operand::Int(var))]), trail);
            rows.extend(form.at_most(-i128::from(trail.lower(var))));
        }
        for pair in rising.windows(2) {
            rows.extend(self.form([(1, Operand::Lit(pair[1])), (-1, Operand::Lit(pair[0]))], trail).at_most(0));
        }
    }
}
