//! The rows of a program, of which the simplex holds only those that have lately mattered.
//!
//! A row waits in the pool until a solution violates it, and goes back when it has been slack for a while. A cut that
//! then stays satisfied is forgotten.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::row::{Bounds, Row};
use crate::simplex::Simplex;
use crate::tuning::{CUT_AGE, LEAST_VIOLATION, ROW_BATCH, SLACK_AGE};

/// A row whose activity can pass this is left out, so that sums over rows stay within 128 bits.
const LARGEST_MAGNITUDE: f64 = (1u128 << 100) as f64;

#[derive(Debug)]
pub(crate) struct Pooled {
    pub(crate) row: Row,
    pub(crate) is_cut: bool,
    /// The least and the greatest activity that the bounds of the columns allow.
    pub(crate) reach: (i128, i128),
    /// No side, coefficient or partial sum of the row is larger than this.
    pub(crate) magnitude: f64,
    /// The simplex holds the row times this.
    pub(crate) scale: f64,
    age: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Pool {
    /// The rows of the simplex, in its order.
    pub(crate) active: Vec<Pooled>,
    waiting: Vec<Pooled>,
    /// The hashes of all rows. A collision only loses a row.
    known: FxHashSet<u64>,
}

impl Pool {
    pub(crate) fn len(&self) -> usize {
        self.active.len() + self.waiting.len()
    }

    /// The rows that are not cuts, in the simplex or out of it.
    pub(crate) fn model_rows(&self) -> impl Iterator<Item = &Row> {
        self.active.iter().chain(&self.waiting).filter(|pooled| !pooled.is_cut).map(|pooled| &pooled.row)
    }

    /// Adds a row unless it is known, too large, or implied by the `bounds`. A cut enters the simplex at once.
    pub(crate) fn add(&mut self, row: Row, is_cut: bool, bounds: &[Bounds], simplex: &mut Simplex) -> bool {
        let sides = [row.lower(), row.upper()].into_iter().flatten().map(|side| (side as f64).abs());
        let terms = row.terms().iter().map(|&(column, a)| (a as f64).abs() * bounds[column.index()].magnitude());
        let magnitude: f64 = sides.chain(terms).sum();
        if magnitude > LARGEST_MAGNITUDE {
            return false;
        }
        let least = |sign: i128| -> i128 {
            row.terms().iter().map(|&(column, a)| bounds[column.index()].least(sign * i128::from(a))).sum()
        };
        let reach = (least(1), -least(-1));
        let binds = row.lower().is_some_and(|side| reach.0 < side.into())
            || row.upper().is_some_and(|side| reach.1 > side.into());
        if !binds || !self.known.insert(FxBuildHasher.hash_one(&row)) {
            return false;
        }
        let sizes = || row.terms().iter().map(|term| term.1.abs() as f64);
        let middle = (sizes().reduce(f64::min).unwrap_or(1.0) * sizes().fold(1.0, f64::max)).sqrt();
        let pooled = Pooled { row, is_cut, reach, magnitude, scale: (-middle.log2().round()).exp2(), age: 0 };
        if is_cut {
            self.activate(pooled, simplex);
        } else {
            self.waiting.push(pooled);
        }
        true
    }

    fn activate(&mut self, pooled: Pooled, simplex: &mut Simplex) {
        let Pooled { row, scale, reach, .. } = &pooled;
        let entries = row.terms().iter().map(|&(column, a)| (column.index() as u32, a as f64 * scale));
        let lower = row.lower().map_or(f64::NEG_INFINITY, |side| side as f64 * scale);
        let upper = row.upper().map_or(f64::INFINITY, |side| side as f64 * scale);
        simplex.add_row(entries, (lower, upper), (reach.0 as f64 * scale, reach.1 as f64 * scale));
        self.active.push(Pooled { age: 0, ..pooled });
    }

    /// Moves the rows that `values` violate most into the simplex. Returns whether there were any, and the work.
    pub(crate) fn activate_violated(&mut self, values: &[f64], simplex: &mut Simplex) -> (bool, u64) {
        let mut work = 0;
        let mut violated: Vec<(f64, usize)> = Vec::new();
        let mut leaving: Vec<usize> = Vec::new();
        for (index, pooled) in self.waiting.iter_mut().enumerate() {
            work += 8 + 3 * pooled.row.terms().len() as u64 / 2;
            let violation = pooled.row.violation(values);
            if violation * pooled.scale > LEAST_VIOLATION {
                violated.push((violation / pooled.row.norm(), index));
                pooled.age = 0;
            } else if pooled.is_cut {
                pooled.age += 1;
                leaving.extend((pooled.age > CUT_AGE).then_some(index));
            }
        }
        let batch = ROW_BATCH.max(self.active.len());
        if violated.len() > batch {
            violated.select_nth_unstable_by(batch, |a, b| b.0.total_cmp(&a.0));
            violated.truncate(batch);
        }
        leaving.extend(violated.iter().map(|entry| entry.1));
        leaving.sort_unstable();
        for index in leaving.into_iter().rev() {
            let pooled = self.waiting.swap_remove(index);
            if pooled.age > CUT_AGE {
                self.known.remove(&FxBuildHasher.hash_one(&pooled.row));
            } else {
                self.activate(pooled, simplex);
            }
        }
        (!violated.is_empty(), work)
    }

    /// Notes which rows the simplex's solution rests on.
    pub(crate) fn age(&mut self, simplex: &Simplex) {
        for (index, pooled) in self.active.iter_mut().enumerate() {
            pooled.age = if simplex.is_redundant(index) { pooled.age.saturating_add(1) } else { 0 };
        }
    }

    /// Takes the rows that have long been slack out of the simplex, once they are worth a new factorisation.
    pub(crate) fn retire(&mut self, simplex: &mut Simplex) {
        let stays = |(index, pooled): (usize, &Pooled)| pooled.age < SLACK_AGE || !simplex.is_redundant(index);
        let staying = self.active.iter().enumerate().filter(|&entry| stays(entry)).count();
        if self.active.len() - staying < (self.active.len() / 4).max(ROW_BATCH / 10) {
            return;
        }
        let keep: Vec<bool> = self.active.iter().enumerate().map(stays).collect();
        simplex.retain_rows(&keep);
        for (pooled, keep) in std::mem::take(&mut self.active).into_iter().zip(keep) {
            if keep { self.active.push(pooled) } else { self.waiting.push(Pooled { age: 0, ..pooled }) }
        }
    }
}
