//! A table cut into boxes: products of sets of values, on each of which the cost is the same.
//!
//! A clause on r variables has r + 1 of them, however many tuples it has.

use csp_core::{Cost, DenseTable};

use super::tables;
use crate::tuning;

/// The values of a hidden variable that stands for a table. Every tuple that is not forbidden is in exactly one box.
#[derive(Clone)]
pub(crate) struct Boxes {
    pub(crate) costs: Vec<Cost>,
    /// For each variable of the scope, a table on the boxes and its values that forbids those outside the box.
    pub(crate) ties: Vec<DenseTable>,
}

/// The tuples that start with `prefix` and go on with one of `values`.
struct Cell<'r> {
    prefix: &'r [u32],
    values: Vec<u32>,
    cost: Cost,
}

impl Boxes {
    /// Cuts a table given by its `rows` in lexicographic order, unless that takes more than `most` boxes.
    pub(crate) fn of_rows(rows: &[(&[u32], Cost)], default: Cost, sizes: &[usize], most: usize) -> Option<Self> {
        let most = most.min(tuning::MOST_TIE_ENTRIES / sizes.iter().sum::<usize>());
        let mut cells: Vec<Cell<'_>> = Vec::new();
        let mut pending = vec![(rows, 0)];
        while let Some((rows, depth)) = pending.pop().filter(|_| cells.len() <= most) {
            let prefix = rows.first().map_or(&[][..], |row| &row.0[..depth]);
            let mut costs: Vec<(Cost, u32)> = Vec::new();
            let mut groups = rows.chunk_by(|a, b| a.0[depth] == b.0[depth]).peekable();
            for value in 0..sizes[depth] as u32 {
                match groups.next_if(|group| group[0].0[depth] == value) {
                    Some(group) if depth + 1 < sizes.len() => pending.push((group, depth + 1)),
                    group => costs.push((group.map_or(default, |group| group[0].1), value)),
                }
            }
            costs.sort_unstable();
            for same in costs.chunk_by(|a, b| a.0 == b.0).filter(|same| !same[0].0.is_forbidden()) {
                cells.push(Cell { prefix, values: same.iter().map(|cost| cost.1).collect(), cost: same[0].0 });
            }
        }
        if cells.is_empty() {
            cells.push(Cell { prefix: &[], values: vec![0], cost: Cost::FORBIDDEN });
        }
        let ties = || sizes.iter().enumerate().map(|(position, &size)| tie(&cells, position, size)).collect();
        (cells.len() <= most).then(|| Self { costs: cells.iter().map(|cell| cell.cost).collect(), ties: ties() })
    }

    /// The ties of a table whose every tuple is a box. They depend only on the sizes, so many tables can share them.
    pub(crate) fn plain_ties(sizes: &[usize]) -> Vec<DenseTable> {
        let count: usize = sizes.iter().product();
        let tie = |(&size, stride): (&usize, usize)| {
            let cost = |at: usize| if at / size / stride % size == at % size { Cost::ZERO } else { Cost::FORBIDDEN };
            DenseTable::new((0..count * size).map(cost).collect())
        };
        sizes.iter().zip(tables::strides(sizes)).map(tie).collect()
    }

    /// Whether a dense table has so few equal costs that its tuples may as well be the boxes: cutting would
    /// leave more than a quarter as many, and neither zero nor forbidden is half of it.
    pub(crate) fn is_plain(table: &[Cost], sizes: &[usize]) -> bool {
        let distinct = |row: &[Cost]| {
            (0..row.len()).filter(|&at| !row[at].is_forbidden() && !row[..at].contains(&row[at])).count()
        };
        let is_rare = |wanted: Cost| 2 * table.iter().filter(|&&cost| cost == wanted).count() < table.len();
        let rows = table.chunks_exact(sizes[sizes.len() - 1]);
        table.len() * sizes.iter().sum::<usize>() <= tuning::MOST_TIE_ENTRIES
            && 4 * rows.map(distinct).sum::<usize>() > table.len()
            && is_rare(Cost::FORBIDDEN)
            && is_rare(Cost::ZERO)
    }

    /// Cuts a dense table, unless that takes more than `most` boxes.
    pub(crate) fn of_table(table: &[Cost], sizes: &[usize], most: usize) -> Option<Self> {
        let count = |wanted: Cost| table.iter().filter(|&&cost| cost == wanted).count();
        let default = if count(Cost::ZERO) > count(Cost::FORBIDDEN) { Cost::ZERO } else { Cost::FORBIDDEN };
        if table.len() - count(default) > most.saturating_mul(sizes[sizes.len() - 1]) {
            return None;
        }
        let strides = tables::strides(sizes);
        let listed = || table.iter().enumerate().filter(|(_, cost)| **cost != default);
        let tuple = |at: usize| strides.iter().zip(sizes).map(move |(stride, size)| (at / stride % size) as u32);
        let cells: Vec<u32> = listed().flat_map(|(at, _)| tuple(at)).collect();
        let rows: Vec<(&[u32], Cost)> = cells.chunks_exact(sizes.len()).zip(listed().map(|(_, &cost)| cost)).collect();
        Self::of_rows(&rows, default, sizes, most)
    }
}

fn tie(cells: &[Cell<'_>], position: usize, size: usize) -> DenseTable {
    let mut table = vec![Cost::FORBIDDEN; cells.len() * size];
    for (cell, row) in cells.iter().zip(table.chunks_exact_mut(size)) {
        match cell.prefix.get(position) {
            Some(&value) => row[value as usize] = Cost::ZERO,
            None if position == cell.prefix.len() => {
                cell.values.iter().for_each(|&value| row[value as usize] = Cost::ZERO)
            }
            None => row.fill(Cost::ZERO),
        }
    }
    DenseTable::new(table)
}
