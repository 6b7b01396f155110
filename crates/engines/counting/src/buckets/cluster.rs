//! The product of a bucket's inputs, one block at a time.
//!
//! The last variables of the separator are *inner*, and the others *outer*. A block has one row for each value of the
//! bucket's variable, and one column for each tuple of the inner variables, so that summing its rows gives a run of the
//! message. Inputs that have no outer variable are the same in every block, and are multiplied once.

use std::sync::Arc;

use csp_core::Cost;
use rustc_hash::FxHashMap;

use super::plan::{Input, MiniBucket, Plan};
use crate::model::Model;

/// What tables hold: counts, or logarithms of weights.
pub(super) trait Entry: Clone {
    fn one() -> Self;
    fn multiply(&mut self, other: &Self);
}

/// The model's tables with each cost turned into an entry. Shared tables stay shared.
pub(super) fn converted<T>(model: &Model<'_>, entry: impl Fn(Cost) -> T) -> Vec<Arc<[T]>> {
    let mut known: FxHashMap<*const Vec<Cost>, Arc<[T]>> = FxHashMap::default();
    let mut once = |costs: &Arc<Vec<Cost>>| {
        Arc::clone(known.entry(Arc::as_ptr(costs)).or_insert_with(|| costs.iter().map(|&cost| entry(cost)).collect()))
    };
    model.tables.iter().map(|table| once(&table.costs)).collect()
}

/// Everything that a pass reads.
pub(super) struct Sources<'a, T> {
    pub(super) model: &'a Model<'a>,
    pub(super) plan: &'a Plan,
    pub(super) tables: &'a [Arc<[T]>],
    pub(super) messages: &'a [Vec<T>],
    /// A value for each variable. Only those that the plan does not eliminate matter to a cluster.
    pub(super) values: &'a [usize],
}

impl<'a, T> Sources<'a, T> {
    fn read(&self, input: Input) -> (&'a [usize], &'a [T]) {
        match input {
            Input::Table(at) => (&self.model.tables[at].scope, &self.tables[at]),
            Input::Message(at) => (&self.plan.scopes[at], &self.messages[at]),
        }
    }

    /// The entry of `input` where each variable has its value.
    pub(super) fn entry(&self, input: Input) -> &'a T {
        let (scope, entries) = self.read(input);
        &entries[scope.iter().fold(0, |at, &variable| at * self.model.sizes[variable] + self.values[variable])]
    }
}

/// Where an input has the entries of one row of a block.
pub(super) enum Columns {
    /// All in one place, as it has no inner variable.
    Same,
    Consecutive,
    At(Vec<u32>),
}

/// How one input is read.
pub(super) struct Walk<'a, T> {
    pub(super) input: Input,
    entries: &'a [T],
    /// Where the present block begins.
    pub(super) offset: usize,
    pub(super) row_stride: usize,
    pub(super) columns: Columns,
    outer_strides: Vec<usize>,
    is_common: bool,
}

pub(super) struct Cluster<'a, T> {
    /// The number of columns.
    pub(super) width: usize,
    pub(super) blocks: usize,
    pub(super) walks: Vec<Walk<'a, T>>,
    /// The product of the inputs that are the same in every block.
    pub(super) common: Vec<T>,
    /// The present block, once it is filled.
    pub(super) block: Vec<T>,
    /// For each row, the product of the other inputs that have no inner variable.
    row_factors: Vec<T>,
    outer_sizes: Vec<usize>,
    outer_values: Vec<usize>,
}

impl<'a, T: Entry> Cluster<'a, T> {
    #[inline(always)]
    pub(super) fn new(sources: &Sources<'a, T>, variable: usize, part: &MiniBucket, block_entries: usize) -> Self {
        let (sizes, separator) = (&sources.model.sizes, &sources.plan.scopes[part.output]);
        let (mut outer_count, mut width) = (separator.len(), 1);
        while let Some(&next) = separator[..outer_count].last()
            && (width == 1 || sizes[variable] * width * sizes[next] <= block_entries)
        {
            (outer_count, width) = (outer_count - 1, width * sizes[next]);
        }
        let (outer, inner) = separator.split_at(outer_count);
        let walks: Vec<Walk<'a, T>> =
            part.inputs.iter().map(|&input| Walk::new(sources, input, variable, outer, inner)).collect();
        let mut common = vec![T::one(); sizes[variable] * width];
        for walk in walks.iter().filter(|walk| walk.is_common) {
            walk.multiply_into(&mut common, width);
        }
        let outer_sizes: Vec<usize> = outer.iter().map(|&variable| sizes[variable]).collect();
        Self {
            width,
            blocks: outer_sizes.iter().product(),
            walks,
            block: common.clone(),
            common,
            row_factors: vec![T::one(); sizes[variable]],
            outer_values: vec![0; outer.len()],
            outer_sizes,
        }
    }

    /// Computes the present block.
    #[inline(always)]
    pub(super) fn fill(&mut self) {
        let is_flat = |walk: &Walk<'a, T>| matches!(walk.columns, Columns::Same);
        self.row_factors.fill(T::one());
        for walk in self.walks.iter().filter(|walk| !walk.is_common && is_flat(walk)) {
            walk.multiply_into(&mut self.row_factors, 1);
        }
        let rows = self.block.chunks_exact_mut(self.width).zip(self.common.chunks_exact(self.width));
        for ((row, common), factor) in rows.zip(&self.row_factors) {
            for (entry, common) in row.iter_mut().zip(common) {
                entry.clone_from(common);
                entry.multiply(factor);
            }
        }
        for walk in self.walks.iter().filter(|walk| !walk.is_common && !is_flat(walk)) {
            walk.multiply_into(&mut self.block, self.width);
        }
    }

    /// Moves to the next block, or from the last back to the first.
    pub(super) fn advance(&mut self) {
        for at in (0..self.outer_sizes.len()).rev() {
            let steps = self.outer_values[at];
            if steps + 1 < self.outer_sizes[at] {
                self.outer_values[at] += 1;
                self.walks.iter_mut().for_each(|walk| walk.offset += walk.outer_strides[at]);
                return;
            }
            self.outer_values[at] = 0;
            self.walks.iter_mut().for_each(|walk| walk.offset -= steps * walk.outer_strides[at]);
        }
    }
}

impl<'a, T: Entry> Walk<'a, T> {
    fn new(sources: &Sources<'a, T>, input: Input, variable: usize, outer: &[usize], inner: &[usize]) -> Self {
        let ((scope, entries), sizes) = (sources.read(input), &sources.model.sizes);
        let stride = |&wanted: &usize| match scope.iter().position(|&other| other == wanted) {
            Some(position) => scope[position + 1..].iter().map(|&later| sizes[later]).product(),
            None => 0,
        };
        let fixed = scope.iter().filter(|&&other| !sources.plan.is_eliminated[other]);
        let outer_strides: Vec<usize> = outer.iter().map(stride).collect();
        let columns = if inner.iter().all(|other| !scope.contains(other)) {
            Columns::Same
        } else if scope.ends_with(inner) {
            Columns::Consecutive
        } else {
            let mut offsets = vec![0];
            for other in inner.iter().rev() {
                let (len, stride) = (offsets.len(), stride(other));
                for value in 1..sizes[*other] {
                    offsets.extend_from_within(..len);
                    offsets[value * len..].iter_mut().for_each(|offset| *offset += (value * stride) as u32);
                }
            }
            Columns::At(offsets)
        };
        Self {
            input,
            entries,
            offset: fixed.map(|other| sources.values[*other] * stride(other)).sum(),
            row_stride: stride(&variable),
            columns,
            is_common: outer_strides.iter().all(|&stride| stride == 0),
            outer_strides,
        }
    }

    #[inline(always)]
    fn multiply_into(&self, block: &mut [T], width: usize) {
        for (value, row) in block.chunks_exact_mut(width).enumerate() {
            let entries = &self.entries[self.offset + value * self.row_stride..];
            match &self.columns {
                Columns::Same => {
                    let factor = &entries[0];
                    for entry in row {
                        entry.multiply(factor);
                    }
                }
                Columns::Consecutive => {
                    for (entry, factor) in row.iter_mut().zip(&entries[..width]) {
                        entry.multiply(factor);
                    }
                }
                Columns::At(offsets) => {
                    for (entry, &offset) in row.iter_mut().zip(offsets) {
                        entry.multiply(&entries[offset as usize]);
                    }
                }
            }
        }
    }
}
