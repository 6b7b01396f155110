//! A short table of allowed rows as its prime implicates, which need no literal for a row.
//!
//! A *box* gives each column a set of values. The prime implicates are the maximal boxes that meet no allowed row, and each
//! is one clause. Unit propagation on all of them gives arc consistency, since a value without support forms a forbidden
//! box with the other domains, and that lies within a maximal one. They are found by Berge's multiplication: each row
//! splits the boxes that it meets. Their number can be exponential, so this gives up once they outnumber the rows.

use super::Encoder;
use super::diagram::Label;
use super::integers::Values;
use crate::solver::Lit;
use crate::tuning;

/// For each column, a set of positions among its values.
type Sets = Vec<u64>;

impl Encoder<'_> {
    /// `condition →` all labels of some row are true, unless that takes too many clauses. Says whether it was posted.
    pub(super) fn imply_implicates(&mut self, condition: Lit, rows: &[Vec<Label>], columns: &[Values]) -> bool {
        let fits = |values: &Values| (1..=u64::BITS as usize).contains(&values.len());
        if rows.len() > tuning::MOST_ROWS_FOR_IMPLICATES || !columns.iter().all(fits) {
            return false;
        }
        let all: Sets = columns.iter().map(|values| u64::MAX >> (u64::BITS as usize - values.len())).collect();
        let set_of = |(column, label): (usize, &Label)| match *label {
            None | Some(Lit::TRUE) => Some(all[column]),
            Some(lit) => columns[column].iter().position(|value| value.1 == lit).map(|at| 1 << at),
        };
        let rows: Option<Vec<Sets>> = rows.iter().map(|row| row.iter().enumerate().map(set_of).collect()).collect();
        let mut work = 0;
        let boxes = rows.and_then(|rows| maximal_boxes_outside(&rows, &all, rows.len(), &mut work));
        self.solver.trail.charge(work * tuning::WORK_PER_TERM);
        let Some(boxes) = boxes else { return false };
        for sets in boxes {
            let mut clause = vec![!condition];
            for ((set, values), _) in sets.into_iter().zip(columns).zip(&all).filter(|((set, _), all)| set != *all) {
                let lits = |is_inside: bool| {
                    let positions = (0..values.len()).filter(|at| (set >> at & 1 == 1) == is_inside);
                    positions.map(|at| values[at].1).collect()
                };
                clause.push(!self.one_of(lits(true), lits(false)));
            }
            self.solver.add_clause(clause);
        }
        true
    }
}

/// The maximal boxes within `all` that meet none of `rows`, if there are at most `limit`.
fn maximal_boxes_outside(rows: &[Sets], all: &Sets, limit: usize, work: &mut usize) -> Option<Vec<Sets>> {
    let is_within = |inner: &Sets, outer: &Sets| inner.iter().zip(outer).all(|(inner, outer)| inner & !outer == 0);
    let mut boxes = vec![all.clone()];
    for row in rows {
        let (met, clear): (Vec<Sets>, _) =
            boxes.into_iter().partition(|sets| sets.iter().zip(row).all(|(set, cell)| set & cell != 0));
        boxes = clear;
        // A box gets clear of the row by losing the row's values in any one column.
        for (sets, column) in met.iter().flat_map(|sets| (0..row.len()).map(move |column| (sets, column))) {
            if sets[column] & !row[column] == 0 {
                continue;
            }
            let mut part = sets.clone();
            part[column] &= !row[column];
            *work += row.len() + 2 * boxes.len();
            if !boxes.iter().any(|other| is_within(&part, other)) {
                boxes.retain(|other| !is_within(other, &part));
                boxes.push(part);
            }
            if boxes.len() > limit * tuning::CANDIDATE_IMPLICATES_PER_ROW {
                return None;
            }
        }
    }
    (boxes.len() <= limit).then_some(boxes)
}

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::{Sets, maximal_boxes_outside};

    /// Three columns of three values. A cell of 3 stands for any value.
    fn are_those_of_the_definition(cells: Vec<(u8, u8, u8)>) -> bool {
        let set = |cell: u8| if cell % 4 == 3 { 7 } else { 1 << (cell % 4) };
        let rows: Vec<Sets> = cells.into_iter().map(|(a, b, c)| vec![set(a), set(b), set(c)]).collect();
        let is_clear = |sets: &Sets| rows.iter().all(|row| row.iter().zip(sets).any(|(cell, set)| cell & set == 0));
        let every = (0..512).map(|code| vec![code >> 6, code >> 3 & 7, code & 7]);
        let clear: Vec<Sets> = every.filter(|sets| !sets.contains(&0) && is_clear(sets)).collect();
        let is_within =
            |inner: &Sets, outer: &Sets| inner != outer && inner.iter().zip(outer).all(|(a, b)| a | b == *b);
        let maximal = clear.iter().filter(|sets| !clear.iter().any(|other| is_within(sets, other)));

        let mut found = maximal_boxes_outside(&rows, &vec![7; 3], 512, &mut 0).expect("there are only 512 boxes");
        found.sort_unstable();
        found.iter().eq(maximal)
    }

    #[test]
    fn the_boxes_are_all_the_maximal_ones() {
        let property = are_those_of_the_definition as fn(_) -> _;
        QuickCheck::new().rng(Gen::from_size_and_seed(10, 0)).quickcheck(property);
    }
}
