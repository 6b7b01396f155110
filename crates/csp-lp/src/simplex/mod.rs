//! A bounded dual simplex in floating point.
//!
//! The system is `A·x − s = 0`, with bounds on the columns `x` and on the slacks `s`. Every column has two finite
//! bounds, so any basis is made dual feasible by moving nonbasic columns to the bound that their reduced cost asks for.
//! There is thus no first phase, and the last basis stays good when bounds change in either direction or rows arrive.
//! This file keeps the state; `pivot` has the iteration.

mod factor;
mod markowitz;
mod pivot;
mod sparse;

use self::factor::{Factors, NOWHERE};
use self::pivot::Breakpoint;
use self::sparse::{Entry, Matrix, Vector};
use crate::tuning::{DUAL_TOLERANCE, PERTURBATION, PRIMAL_TOLERANCE, RELATIVE_DUAL_TOLERANCE};

/// Why the simplex stopped. It is an opinion, which only a [`Proof`](crate::Proof) confirms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The values satisfy every row at the least cost.
    Optimal,
    /// No values satisfy the rows.
    Infeasible,
    /// The bound passed the cutoff.
    CutOff,
    /// The work ran out, or precision did. The duals still give a bound.
    Unfinished,
}

/// A column or a slack.
#[derive(Clone, Copy, Debug)]
struct Variable {
    lower: f64,
    upper: f64,
    value: f64,
    /// For a slack, this is the dual of its row.
    reduced_cost: f64,
    /// The squared norm of its row of the inverse basis, while it is basic.
    weight: f64,
    /// Its position in the basis, or `NOWHERE`.
    position: u32,
    /// Whether it is in `suspects`.
    suspected: bool,
}

impl Variable {
    fn is_basic(&self) -> bool {
        self.position != NOWHERE
    }

    /// How far it lies above its upper bound, or, as a negative number, below its lower one.
    #[inline]
    fn excess(&self) -> f64 {
        if self.value > self.upper { self.value - self.upper } else { (self.value - self.lower).min(0.0) }
    }

    /// The bound at which it belongs while it is not basic.
    fn resting_value(&self, tolerance: f64) -> f64 {
        let nearer_lower = self.value - self.lower <= self.upper - self.value;
        let at_lower = if self.reduced_cost.abs() <= tolerance { nearer_lower } else { self.reduced_cost > 0.0 };
        if at_lower { self.lower } else { self.upper }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Simplex {
    /// The columns, and then a slack for each row.
    variables: Vec<Variable>,
    costs: Vec<f64>,
    /// The least and the greatest activity that each row can have.
    reaches: Vec<(f64, f64)>,
    rows: Matrix,
    columns: Matrix,
    factors: Factors,
    /// Whether the factors, and whether `columns`, are those of the present rows.
    factorised: bool,
    transposed: bool,
    dual_tolerance: f64,
    objective: f64,
    /// Basic variables that may be outside their bounds.
    suspects: Vec<u32>,
    /// `A` times the moves of nonbasic variables that the basic ones have not yet followed.
    pending: Vector,
    /// The leaving variable's row of the inverse basis, by row, and its row of the tableau, by nonbasic variable.
    inverse_row: Vec<Entry>,
    tableau_row: Vec<Entry>,
    /// After [`Status::Infeasible`], the sign that turns `inverse_row` into duals.
    ray_sign: f64,
    breakpoints: Vec<Breakpoint>,
    by_variable: Vector,
    column: Vector,
    scratch: Vector,
    iterations: u64,
    /// Entries touched since the meter was last charged.
    work: u64,
}

impl Simplex {
    /// A program without rows, from each column's lower bound, upper bound and cost.
    pub(crate) fn new(columns: &[(f64, f64, f64)]) -> Self {
        let largest = columns.iter().map(|column| column.2.abs()).fold(0.0, f64::max);
        let dual_tolerance = DUAL_TOLERANCE.max(largest * RELATIVE_DUAL_TOLERANCE);
        let mut simplex = Self { dual_tolerance, ..Self::default() };
        let mut random = fastrand::Rng::with_seed(0);
        for &(lower, upper, cost) in columns {
            let size = (PERTURBATION / (upper - lower).max(1.0)).max(8.0 * dual_tolerance);
            let cost = cost + (size * (1.0 + random.f64())).copysign(cost);
            let value = if cost > 0.0 { lower } else { upper };
            let (weight, position, suspected) = (1.0, NOWHERE, false);
            simplex.costs.push(cost);
            simplex.variables.push(Variable { lower, upper, value, reduced_cost: cost, weight, position, suspected });
        }
        simplex
    }

    pub(crate) fn iterations(&self) -> u64 {
        self.iterations
    }

    pub(crate) fn objective(&self) -> f64 {
        self.objective
    }

    pub(crate) fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub(crate) fn reduced_cost(&self, column: usize) -> f64 {
        self.variables[column].reduced_cost
    }

    pub(crate) fn is_basic(&self, column: usize) -> bool {
        self.variables[column].is_basic()
    }

    fn slack(&self, row: usize) -> &Variable {
        &self.variables[self.costs.len() + row]
    }

    /// Whether the row's slack is basic, so that the row can go without changing the solution.
    pub(crate) fn is_redundant(&self, row: usize) -> bool {
        self.slack(row).is_basic()
    }

    /// The nonzero duals, by row.
    pub(crate) fn duals(&self) -> impl Iterator<Item = (usize, f64)> {
        let slacks = self.variables[self.costs.len()..].iter();
        slacks.map(|slack| slack.reduced_cost).enumerate().filter(|dual| dual.1 != 0.0)
    }

    /// After [`Status::Infeasible`], the multipliers of the rows that contradict the bounds.
    pub(crate) fn ray(&self) -> impl Iterator<Item = (usize, f64)> {
        self.inverse_row.iter().map(|&(row, value)| (row as usize, self.ray_sign * value))
    }

    /// The multipliers of the rows whose sum is the tableau row of the basic `column`.
    pub(crate) fn multipliers(&mut self, column: usize) -> Vec<(usize, f64)> {
        if !self.factorised || !self.is_basic(column) {
            return Vec::new();
        }
        self.compute_inverse_row(self.variables[column].position);
        self.inverse_row.iter().map(|&(row, value)| (row as usize, value)).collect()
    }

    pub(crate) fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let variable = &mut self.variables[column];
        (variable.lower, variable.upper) = (lower, upper);
        if variable.is_basic() {
            self.suspect(column);
        } else {
            let value = variable.resting_value(self.dual_tolerance);
            self.move_nonbasic(column, value);
        }
    }

    /// Adds a row whose slack is basic. A missing side is infinite.
    pub(crate) fn add_row(&mut self, entries: impl Iterator<Item = Entry>, sides: (f64, f64), reach: (f64, f64)) {
        self.rows.push(entries);
        self.reaches.push(reach);
        let (lower, upper) = sides;
        let slack =
            Variable { lower, upper, value: 0.0, reduced_cost: 0.0, weight: 1.0, position: 0, suspected: false };
        self.variables.push(slack);
        (self.factorised, self.transposed) = (false, false);
    }

    /// Keeps the rows for which `keep` is true. The others must be redundant.
    pub(crate) fn retain_rows(&mut self, keep: &[bool]) {
        debug_assert!((0..keep.len()).all(|row| keep[row] || self.is_redundant(row)));
        let (old, first_slack) = (std::mem::take(&mut self.rows), self.costs.len());
        for row in (0..old.len()).filter(|&row| keep[row]) {
            self.variables[first_slack + self.rows.len()] = self.variables[first_slack + row];
            self.reaches[self.rows.len()] = self.reaches[row];
            self.rows.push(old.line(row).iter().copied());
        }
        self.variables.truncate(first_slack + self.rows.len());
        self.reaches.truncate(self.rows.len());
        (self.factorised, self.transposed) = (false, false);
    }

    #[inline]
    fn suspect(&mut self, index: usize) {
        let variable = &mut self.variables[index];
        if !variable.suspected && variable.excess().abs() > PRIMAL_TOLERANCE {
            variable.suspected = true;
            self.suspects.push(index as u32);
        }
    }

    /// Adds `factor` times the variable's column of the system to `vector`, by position. Returns its length.
    fn scatter(columns: &Matrix, factors: &Factors, index: usize, factor: f64, vector: &mut Vector) -> u64 {
        let slack = [(index.wrapping_sub(columns.len()) as u32, -1.0)];
        let entries = if index < columns.len() { columns.line(index) } else { &slack };
        for &(row, value) in entries {
            vector.add(factors.position_of_row[row as usize] as usize, factor * value);
        }
        entries.len() as u64
    }

    fn move_nonbasic(&mut self, index: usize, value: f64) {
        let variable = &mut self.variables[index];
        let step = value - std::mem::replace(&mut variable.value, value);
        if step != 0.0 && self.factorised {
            self.objective += step * variable.reduced_cost;
            self.work += 4 + Self::scatter(&self.columns, &self.factors, index, step, &mut self.pending);
        }
    }

    /// Moves the basic variables so that the rows hold again after nonbasic ones have moved.
    fn follow_moves(&mut self) {
        let mut pending = std::mem::take(&mut self.pending);
        self.factors.solve(&mut pending, false);
        pending.drain(|position, change| {
            let index = self.factors.variables[position] as usize;
            self.variables[index].value -= change;
            self.suspect(index);
            self.work += 3;
        });
        self.pending = pending;
    }

    fn compute_inverse_row(&mut self, position: u32) {
        self.scratch.add(position as usize, 1.0);
        self.factors.solve_transposed(&mut self.scratch, true);
        self.inverse_row.clear();
        self.scratch.drain(|position, value| self.inverse_row.push((self.factors.row_at[position], value)));
    }

    /// Factorises the basis, and computes the duals and the values afresh.
    fn refactorise(&mut self) {
        if !self.transposed {
            self.columns.fill(self.costs.len(), || self.rows.transposed());
            self.work += 3 * self.rows.size() as u64;
        }
        self.factors.factorise(&self.columns, self.rows.len(), |index| self.variables[index].is_basic());
        for variable in &mut self.variables {
            (variable.position, variable.suspected) = (NOWHERE, false);
        }
        for (position, &index) in (0..).zip(&self.factors.variables) {
            self.variables[index as usize].position = position;
        }
        self.suspects.clear();
        self.by_variable.reset(self.variables.len());
        for vector in [&mut self.pending, &mut self.column, &mut self.scratch] {
            vector.reset(self.factors.positions());
        }
        (self.factorised, self.transposed) = (true, true);
        self.compute_duals();
        self.compute_values();
        self.work += 8 * self.variables.len() as u64;
    }

    fn compute_duals(&mut self) {
        let first_slack = self.costs.len();
        for (index, variable) in self.variables.iter_mut().enumerate() {
            variable.reduced_cost = self.costs.get(index).copied().unwrap_or(0.0);
            if variable.is_basic() && index < first_slack {
                self.scratch.add(variable.position as usize, variable.reduced_cost);
            }
        }
        self.factors.solve_transposed(&mut self.scratch, false);
        self.scratch.drain(|position, dual| {
            let row = self.factors.row_at[position] as usize;
            self.variables[first_slack + row].reduced_cost = dual;
            for &(column, value) in self.rows.line(row) {
                self.variables[column as usize].reduced_cost -= dual * value;
            }
            self.work += self.rows.line(row).len() as u64;
        });
    }

    fn compute_values(&mut self) {
        self.objective = 0.0;
        for index in 0..self.variables.len() {
            let variable = &mut self.variables[index];
            if variable.is_basic() {
                (variable.reduced_cost, variable.value) = (0.0, 0.0);
                continue;
            }
            // Rounding errors alone must not move a variable, or the search could go round in circles.
            let mut value = variable.resting_value(4.0 * self.dual_tolerance);
            if value.is_infinite() {
                // A slack asks for the side that its row lacks. The bounds of the columns imply one.
                let (least, greatest) = self.reaches[index - self.costs.len()];
                (variable.lower, variable.upper) = (variable.lower.max(least), variable.upper.min(greatest));
                value = if value < 0.0 { variable.lower } else { variable.upper };
            }
            variable.value = 0.0;
            self.move_nonbasic(index, value);
        }
        self.follow_moves();
        // A basic variable that stayed at zero has not been looked at.
        (0..self.rows.len()).for_each(|position| self.suspect(self.factors.variables[position] as usize));
    }

    /// Goes back to the basis of slacks, which has no rounding errors.
    fn restart(&mut self) {
        for (index, variable) in self.variables.iter_mut().enumerate() {
            let position = if index < self.costs.len() { NOWHERE } else { 0 };
            *variable = Variable { position, value: 0.0, weight: 1.0, ..*variable };
        }
        self.refactorise();
    }
}
