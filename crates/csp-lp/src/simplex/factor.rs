//! The basis as `L · U`, with Forrest and Tomlin's update.
//!
//! Rows and basic variables are both numbered by *position*, the order of their pivots, so that `L` and `U` are
//! triangular as they stand. The slacks come first and need no elimination. An update retires the position of the
//! variable that leaves and gives the one that enters a new position at the end, with a row transformation that keeps
//! `U` triangular. A retired position has 0 for the inverse of its diagonal, which wipes out whatever stale entries
//! send there, so nothing is ever deleted from `U`.

use super::markowitz::Elimination;
use super::sparse::{Entry, Matrix, Vector};
use crate::tuning::MOST_UPDATES;

pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Factors {
    /// The basic variable at each position. The slack of row `i` is the variable `columns + i`.
    pub(super) variables: Vec<u32>,
    /// The position of each row before any update, and the reverse.
    pub(super) position_of_row: Vec<u32>,
    pub(super) row_at: Vec<u32>,
    slacks: usize,
    lower_columns: Matrix,
    lower_rows: Matrix,
    upper_columns: Matrix,
    upper_rows: Vec<Vec<Entry>>,
    inverse_diagonal: Vec<f64>,
    /// For each update, the combination of rows that makes its new row, and the position that it retired.
    transformations: Matrix,
    retired: Vec<u32>,
    /// What the next update needs from the solves that come before it.
    spike: Vec<Entry>,
    inverse_row: Vec<Entry>,
    elimination: Elimination,
    /// Entries touched since the simplex last collected them.
    pub(super) work: u64,
}

impl Factors {
    /// The length of the vectors that the solves take.
    pub(super) fn positions(&self) -> usize {
        self.row_at.len() + MOST_UPDATES
    }

    pub(super) fn updates(&self) -> usize {
        self.retired.len()
    }

    /// Factorises the basis of the variables for which `is_basic` holds. If it is singular, slacks take the place of
    /// some columns, which `variables` then shows.
    pub(super) fn factorise(&mut self, columns: &Matrix, rows: usize, is_basic: impl Fn(usize) -> bool) {
        let first_slack = columns.len();
        let basic: Vec<u32> = (0..first_slack as u32).filter(|&column| is_basic(column as usize)).collect();
        let tight: Vec<u32> = (0..rows as u32).filter(|&row| !is_basic(first_slack + row as usize)).collect();

        // Eliminate the kernel: the basic columns on the rows whose slack is not basic.
        let mut in_kernel = vec![NOWHERE; rows];
        (0..).zip(&tight).for_each(|(index, &row)| in_kernel[row as usize] = index);
        self.elimination.reset(tight.len(), basic.len());
        for (index, &column) in (0..).zip(&basic) {
            for &(row, value) in columns.line(column as usize) {
                if in_kernel[row as usize] != NOWHERE {
                    self.elimination.insert(in_kernel[row as usize], index, value);
                }
            }
        }
        self.elimination.run();
        let Elimination { pivots, lower, upper, .. } = &self.elimination;

        // Number the positions: every row without a pivot has its slack, and the pivots follow.
        self.slacks = rows - pivots.len();
        self.position_of_row.clear();
        self.position_of_row.resize(rows, NOWHERE);
        let mut position_of_column = vec![NOWHERE; basic.len()];
        for (position, &(row, column, _)) in (self.slacks as u32..).zip(pivots) {
            self.position_of_row[tight[row as usize] as usize] = position;
            position_of_column[column as usize] = position;
        }
        self.row_at.clear();
        self.row_at.extend((0..rows as u32).filter(|&row| self.position_of_row[row as usize] == NOWHERE));
        (0..).zip(&self.row_at).for_each(|(position, &row)| self.position_of_row[row as usize] = position);
        self.variables.clear();
        self.variables.extend(self.row_at.iter().map(|&row| first_slack as u32 + row));
        self.variables.extend(pivots.iter().map(|pivot| basic[pivot.1 as usize]));
        self.row_at.extend(pivots.iter().map(|pivot| tight[pivot.0 as usize]));
        self.inverse_diagonal.clear();
        self.inverse_diagonal.resize(self.slacks, -1.0);
        self.inverse_diagonal.extend(pivots.iter().map(|pivot| 1.0 / pivot.2));

        // Store both factors by column and by row. The rows of slacks go into `U` as they are.
        let slacks = self.slacks as u32;
        let place = |&(row, column, value): &(u32, u32, f64)| {
            let row = self.position_of_row[tight[row as usize] as usize];
            let column = position_of_column[column as usize];
            (row >= slacks && column != NOWHERE).then_some((column, row, value))
        };
        let in_slack_rows = |position: u32| {
            let entries = columns.line(self.variables[position as usize] as usize).iter();
            let placed = entries.map(|&(row, value)| (self.position_of_row[row as usize], value));
            placed.filter(move |entry| entry.0 < slacks).map(move |(row, value)| (position, row, value))
        };
        self.lower_columns.fill(rows + MOST_UPDATES, || lower.iter().filter_map(place));
        self.lower_rows.fill(rows + MOST_UPDATES, || self.lower_columns.transposed());
        let all_upper = || upper.iter().filter_map(place).chain((slacks..rows as u32).flat_map(in_slack_rows));
        self.upper_columns.fill(rows, all_upper);
        self.upper_rows.iter_mut().for_each(Vec::clear);
        self.upper_rows.resize_with(rows + MOST_UPDATES, Vec::new);
        for (row, column, value) in self.upper_columns.transposed() {
            self.upper_rows[row as usize].push((column, value));
        }
        self.transformations.clear();
        self.retired.clear();
        let entries = self.upper_columns.size() + self.lower_columns.size();
        self.work += 2 * self.elimination.work + (8 * entries + 10 * rows + 40 * basic.len() + first_slack) as u64;
    }

    /// Replaces `vector`, a column placed by `position_of_row`, with `B⁻¹ · vector`. If the column is `entering`, the
    /// next update puts it in the basis.
    pub(super) fn solve(&mut self, vector: &mut Vector, entering: bool) {
        self.work += vector.substitute::<true>(self.slacks, |position| (1.0, self.lower_columns.line(position)));
        for (update, &retired) in self.retired.iter().enumerate() {
            let combination = self.transformations.line(update);
            let sum: f64 = combination.iter().map(|&(position, factor)| factor * vector.get(position as usize)).sum();
            vector.take(retired as usize);
            if sum != 0.0 {
                vector.add(self.row_at.len() + update, sum);
            }
        }
        self.work += (self.transformations.size() / 2 + 2 * self.retired.len()) as u64;
        if entering {
            self.spike.clear();
            vector.for_each(|position, value| self.spike.push((position as u32, value)));
        }
        let line = |position: usize| (self.inverse_diagonal[position], self.upper_columns.line(position));
        self.work += vector.substitute::<false>(0, line);
    }

    /// Replaces `vector` with `vectorᵀ · B⁻¹`, whose rows `row_at` names. If it is the unit vector of the `leaving`
    /// variable, the next update takes that out of the basis.
    pub(super) fn solve_transposed(&mut self, vector: &mut Vector, leaving: bool) {
        let line = |position: usize| (self.inverse_diagonal[position], &self.upper_rows[position][..]);
        self.work += vector.substitute::<true>(0, line);
        if leaving {
            self.inverse_row.clear();
            vector.for_each(|position, value| self.inverse_row.push((position as u32, value)));
        }
        for update in (0..self.retired.len()).rev() {
            let value = vector.take(self.row_at.len() + update);
            if value != 0.0 {
                vector.add_multiple(value, self.transformations.line(update));
                self.work += self.transformations.line(update).len() as u64;
            }
        }
        self.work += vector.substitute::<false>(self.slacks, |position| (1.0, self.lower_rows.line(position)));
    }

    /// Puts `variable` in the basis for the one at `position`, and returns its new position.
    pub(super) fn update(&mut self, position: u32, variable: u32, pivot: f64) -> u32 {
        debug_assert!(self.updates() < MOST_UPDATES);
        let new = self.variables.len() as u32;
        let inverse = std::mem::take(&mut self.inverse_diagonal[position as usize]);
        self.transformations.push(self.inverse_row.iter().map(|&(other, value)| (other, value / inverse)));
        self.retired.push(position);
        self.spike.retain(|entry| entry.0 != position);
        for &(row, value) in &self.spike {
            self.upper_rows[row as usize].push((new, value));
        }
        self.upper_columns.push(self.spike.iter().copied());
        self.inverse_diagonal.push(inverse / pivot);
        self.variables[position as usize] = NOWHERE;
        self.variables.push(variable);
        self.work += (3 * self.spike.len() + self.inverse_row.len()) as u64;
        new
    }
}
