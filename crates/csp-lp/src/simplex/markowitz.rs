//! Sparse Gaussian elimination with Markowitz's rule and threshold pivoting.
//!
//! Singleton columns and rows go first, since they cause no fill. After them the pivot is the entry, in a few of the
//! shortest columns, that can cause the least fill and is not small for its column.

use super::sparse::Entry;
use crate::tuning::{LEAST_PIVOT, MARKOWITZ_COLUMNS, MARKOWITZ_THRESHOLD, ZERO};

/// Columns with more entries than this share the last bucket.
const BUCKETS: usize = 64;

/// A row, a column and a value.
pub(super) type Triple = (u32, u32, f64);

#[derive(Debug, Default)]
pub(super) struct Elimination {
    /// The entries that are left, by row, and the rows that each column is in.
    rows: Vec<Vec<Entry>>,
    columns: Vec<Vec<u32>>,
    /// Columns by their length. A column is not taken out when that changes, so entries may be stale.
    buckets: Vec<Vec<u32>>,
    singleton_rows: Vec<u32>,
    /// For each column of the pivot row: its value there, and the last row that was found to have it too.
    pivot_row: Vec<(f64, u32)>,
    /// The pivots in order. A singular matrix leaves some rows and columns without one.
    pub(super) pivots: Vec<Triple>,
    /// The multipliers, each under its row and the column of its pivot.
    pub(super) lower: Vec<Triple>,
    /// The other entries of the pivot rows.
    pub(super) upper: Vec<Triple>,
    pub(super) work: u64,
}

impl Elimination {
    /// Starts on a zero matrix.
    pub(super) fn reset(&mut self, rows: usize, columns: usize) {
        self.rows.iter_mut().for_each(Vec::clear);
        self.rows.resize_with(rows, Vec::new);
        self.columns.iter_mut().for_each(Vec::clear);
        self.columns.resize_with(columns, Vec::new);
        self.buckets.iter_mut().for_each(Vec::clear);
        self.buckets.resize_with(BUCKETS + 1, Vec::new);
        self.pivot_row.resize(columns, (0.0, u32::MAX));
        self.pivots.clear();
        self.lower.clear();
        self.upper.clear();
        self.work = 0;
    }

    pub(super) fn insert(&mut self, row: u32, column: u32, value: f64) {
        self.rows[row as usize].push((column, value));
        self.columns[column as usize].push(row);
    }

    pub(super) fn run(&mut self) {
        (0..self.columns.len() as u32).for_each(|column| self.file(column));
        self.singleton_rows.clear();
        self.singleton_rows.extend((0..self.rows.len() as u32).filter(|&row| self.rows[row as usize].len() == 1));
        while let Some((row, column)) = self.choose_pivot() {
            self.eliminate(row, column);
        }
    }

    fn file(&mut self, column: u32) {
        let len = self.columns[column as usize].len();
        if len > 0 {
            self.buckets[len.min(BUCKETS)].push(column);
        }
    }

    fn value(&self, row: u32, column: u32) -> f64 {
        self.rows[row as usize].iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    }

    fn choose_pivot(&mut self) -> Option<(u32, u32)> {
        let mut best: Option<(usize, u32, u32)> = None;
        let mut searched = 0;
        for bucket in 1..=BUCKETS {
            if bucket == 2 {
                while let Some(row) = self.singleton_rows.pop() {
                    if let [(column, value)] = self.rows[row as usize][..]
                        && value.abs() > MARKOWITZ_THRESHOLD * MARKOWITZ_THRESHOLD
                    {
                        return Some((row, column));
                    }
                }
            }
            for place in (0..self.buckets[bucket].len()).rev() {
                let column = self.buckets[bucket][place];
                let current = self.columns[column as usize].len().min(BUCKETS) == bucket;
                let Some((fill, row)) = current.then(|| self.best_in(column)).flatten() else {
                    self.buckets[bucket].swap_remove(place);
                    continue;
                };
                if best.is_none_or(|best| fill < best.0) {
                    best = Some((fill, row, column));
                }
                searched += 1;
                if fill <= 1 || searched == MARKOWITZ_COLUMNS {
                    return best.map(|best| (best.1, best.2));
                }
            }
        }
        best.map(|best| (best.1, best.2))
    }

    /// The most fill that the best pivot of `column` can cause, and its row.
    fn best_in(&mut self, column: u32) -> Option<(usize, u32)> {
        let rows = &self.columns[column as usize];
        self.work += rows.iter().map(|&row| 4 + self.rows[row as usize].len() as u64).sum::<u64>();
        let largest = rows.iter().map(|&row| self.value(row, column).abs()).fold(0.0, f64::max);
        let least = (largest * MARKOWITZ_THRESHOLD).max(LEAST_PIVOT);
        let stable = rows.iter().filter(|&&row| self.value(row, column).abs() >= least);
        stable.map(|&row| ((self.rows[row as usize].len() - 1) * (rows.len() - 1), row)).min()
    }

    fn eliminate(&mut self, row: u32, column: u32) {
        let mut entries = std::mem::take(&mut self.rows[row as usize]);
        let pivot = take_entry(&mut entries, column);
        self.pivots.push((row, column, pivot));
        for &(other, value) in &entries {
            self.upper.push((row, other, value));
            self.pivot_row[other as usize] = (value, row);
            self.work += 8 + self.columns[other as usize].len() as u64 / 4;
            take_row(&mut self.columns[other as usize], row);
        }
        let mut below = std::mem::take(&mut self.columns[column as usize]);
        for target in below.drain(..).filter(|&target| target != row) {
            let multiplier = take_entry(&mut self.rows[target as usize], column) / pivot;
            self.lower.push((target, column, multiplier));
            self.work += 8 + (self.rows[target as usize].len() + entries.len()) as u64;
            if !entries.is_empty() {
                self.subtract(target, multiplier, &entries);
            }
            if self.rows[target as usize].len() == 1 {
                self.singleton_rows.push(target);
            }
        }
        for (other, _) in entries.drain(..) {
            self.pivot_row[other as usize].0 = 0.0;
            self.file(other);
        }
        // The emptied lists go back, so that the next factorisation need not allocate.
        self.columns[column as usize] = below;
        self.rows[row as usize] = entries;
    }

    /// Subtracts `multiplier` times the pivot row, whose `entries` are also spread out in `pivot_row`.
    fn subtract(&mut self, target: u32, multiplier: f64, entries: &[Entry]) {
        let Self { rows, columns, pivot_row, .. } = self;
        rows[target as usize].retain_mut(|(column, value)| {
            let (above, seen) = &mut pivot_row[*column as usize];
            if *above == 0.0 {
                return true;
            }
            *seen = target;
            *value -= multiplier * *above;
            let cancelled = value.abs() <= ZERO;
            if cancelled {
                take_row(&mut columns[*column as usize], target);
            }
            !cancelled
        });
        for &(column, value) in entries {
            if pivot_row[column as usize].1 != target && (multiplier * value).abs() > ZERO {
                rows[target as usize].push((column, -multiplier * value));
                columns[column as usize].push(target);
            }
        }
    }
}

fn take_entry(entries: &mut Vec<Entry>, column: u32) -> f64 {
    let place = entries.iter().position(|entry| entry.0 == column).expect("rows and columns list the same entries");
    entries.swap_remove(place).1
}

fn take_row(rows: &mut Vec<u32>, row: u32) {
    let place = rows.iter().position(|&other| other == row).expect("rows and columns list the same entries");
    rows.swap_remove(place);
}
