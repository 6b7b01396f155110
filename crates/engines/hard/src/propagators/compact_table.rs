//! Arc consistency by compact tables (Demeulenaere and others, 2016), with wildcards and with forbidden rows
//! (Verhaeghe, Lecoutre and Schaus, 2017).
//!
//! A call drops the rows that the changed domains rule out, and then removes the values that are in no valid row.
//!
//! The valid rows are a list of non-zero words. We do not trail these one by one: a level writes its shorter list on
//! top of a stack, and backtracking drops it. Residues are places in that list. They are not trailed, since any place is
//! as good a start as another.

use std::sync::Arc;

use csp_core::Tuples;
use csp_state::bits;
use fearless_simd::dispatch;

use super::throttle::Throttle;
use super::{Context, Propagator};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::store::{RowWord, Store, Var, pack, unpack};
use crate::tuning;

#[derive(Debug)]
struct Column {
    /// The number of the mask of its first value.
    first_mask: usize,
    /// No row has a value from this one on.
    extent: usize,
    has_wildcards: bool,
}

/// For each column and value, the rows that match. Constraints with one table share them.
#[derive(Debug)]
pub(crate) struct Masks {
    columns: Vec<Column>,
    width: usize,
    words: Vec<u64>,
    /// The rows themselves, if they have no wildcard and every domain is one word.
    cells: Vec<u8>,
    /// The list of all rows, as a cell holds it.
    all_rows: u64,
    allowed: bool,
    throttle: Option<Throttle>,
}

impl Masks {
    /// The most memory that the masks of `rows` rows take, on domains of these lengths.
    pub(crate) fn bytes(rows: usize, lens: &[usize]) -> usize {
        lens.iter().sum::<usize>().saturating_mul(rows.div_ceil(64) * 8)
    }

    /// Forbidden rows must have no wildcard, for they are counted.
    pub(crate) fn new(tuples: &Tuples, allowed: bool, lens: &[usize], store: &mut Store) -> Self {
        let mut largest = vec![0; lens.len()];
        for row in tuples.rows() {
            largest.iter_mut().zip(row).for_each(|(largest, &cell)| *largest = cell.max(*largest));
        }
        let (mut columns, mut mask_count) = (Vec::new(), 0);
        for (&largest, &len) in largest.iter().zip(lens) {
            let has_wildcards = largest == Tuples::ANY;
            let extent = if has_wildcards || !allowed { len } else { largest as usize + 1 };
            columns.push(Column { first_mask: mask_count, extent, has_wildcards });
            mask_count += extent;
        }
        let width = tuples.len().div_ceil(64);
        let mut words = vec![0; mask_count * width];
        for (number, row) in tuples.rows().enumerate() {
            let (words, bit) = (&mut words[number / 64..], 1 << (number % 64));
            for (column, &cell) in columns.iter().zip(row) {
                if cell == Tuples::ANY {
                    (0..column.extent).for_each(|value| words[(column.first_mask + value) * width] |= bit);
                } else {
                    words[(column.first_mask + cell as usize) * width] |= bit;
                }
            }
        }
        let mut cells = Vec::new();
        if !tuples.has_wildcards() && lens.iter().all(|&len| len <= 64) {
            cells.reserve_exact(tuples.len() * lens.len());
            tuples.rows().for_each(|row| cells.extend(row.iter().map(|&cell| cell as u8)));
        }
        let all_rows = pack(store.row_words.len(), width);
        store.row_words.extend(bits::full(tuples.len()).enumerate().map(|(at, valid)| RowWord { at, valid }));
        let throttle = (lens.len() >= tuning::THROTTLED_ARITY).then(|| Throttle::new(lens.len(), store));
        Self { columns, width, words, cells, all_rows, allowed, throttle }
    }

    #[inline(always)]
    fn mask(&self, column: &Column, value: usize) -> &[u64] {
        &self.words[(column.first_mask + value) * self.width..][..self.width]
    }
}

pub(crate) struct CompactTable {
    scope: Vec<Var>,
    masks: Arc<Masks>,
    /// A cell with the start and length of the valid rows, then the words of each domain as they were last seen.
    cells: usize,
    /// For each mask, the place in the list where it last met a valid row.
    residues: usize,
}

/// The list of valid rows, within [`Store::row_words`].
#[derive(Clone, Copy)]
struct Valid {
    start: usize,
    len: usize,
}

impl Valid {
    #[inline(always)]
    fn of(self, store: &Store) -> &[RowWord] {
        &store.row_words[self.start..][..self.len]
    }

    /// Keeps the rows in `mask`, which is given the place in the list and the number of the word.
    #[inline(always)]
    fn keep(&mut self, store: &mut Store, mask: impl Fn(usize, usize) -> u64) {
        if !store.is_new_row_word(self.start) {
            store.row_words.extend_from_within(self.start..self.start + self.len);
            self.start = store.row_words.len() - self.len;
        }
        let list = &mut store.row_words[self.start..][..self.len];
        let mut kept = 0;
        for place in 0..list.len() {
            let RowWord { at, valid } = list[place];
            let valid = valid & mask(place, at);
            list[kept] = RowWord { at, valid };
            kept += usize::from(valid != 0);
        }
        if self.start + self.len == store.row_words.len() {
            store.row_words.truncate(self.start + kept);
        }
        // An empty list could start beyond the stack once that shrinks.
        *self = Self { start: if kept == 0 { 0 } else { self.start }, len: kept };
    }
}

impl CompactTable {
    pub(crate) fn new(scope: Vec<Var>, masks: Arc<Masks>, store: &mut Store) -> Filtering<Self> {
        let cells = store.add_cells([masks.all_rows]);
        for (&var, column) in scope.iter().zip(&masks.columns) {
            store.keep_range(var, 0, column.extent)?;
            // No domain is empty, so the first call sees every one as changed.
            store.add_cells(std::iter::repeat_n(0, store.words(var).len()));
        }
        let residues = store.add_hints(masks.columns.iter().map(|column| column.extent).sum());
        Ok(Self { scope, masks, cells, residues })
    }

    fn filter(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        dispatch!(context.simd, _ => self.run(store, context))
    }

    #[inline(always)]
    fn run(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (start, len) = unpack(store.cell(self.cells));
        let mut valid = Valid { start, len };
        let (mut seen, mut changes, mut last_changed) = (self.cells + 1, 0, 0);
        for (position, &var) in self.scope.iter().enumerate() {
            let words = store.words(var);
            let width = words.len();
            if words.iter().enumerate().any(|(at, &word)| word != store.cell(seen + at)) {
                context.meter.spend_steps(valid.len * store.size(var))?;
                self.update(position, seen, &mut valid, store, context);
                ensure(valid.len > 0 || !self.masks.allowed)?;
                (changes, last_changed) = (changes + 1, position);
            }
            seen += width;
        }
        context.meter.spend_steps(self.scope.len())?;
        if changes == 0 {
            return Ok(());
        }
        store.set_cell(self.cells, pack(valid.start, valid.len));
        if !self.masks.allowed {
            return self.count_forbidden(valid, store, context);
        }
        if !self.masks.cells.is_empty() && self.has_few_rows(valid, store) {
            return self.read_rows(valid, store, context);
        }
        // A variable cannot take a support from its own values.
        self.seek_supports(valid, (changes == 1).then_some(last_changed), store)
    }

    /// Drops the rows that a change at `position` made invalid.
    #[inline(always)]
    fn update(&self, position: usize, seen: usize, valid: &mut Valid, store: &mut Store, context: &mut Context<'_>) {
        let (var, column) = (self.scope[position], &self.masks.columns[position]);
        let Context { words: union, indexes: values, .. } = context;
        // Work from the removed values if they are fewer than those left. A wildcard matches both, so not then.
        values.clear();
        let mut is_removal = false;
        if !store.is_fixed(var) && !column.has_wildcards {
            for (at, &word) in store.words(var).iter().enumerate() {
                for bit in bits::ones(store.cell(seen + at) & !word) {
                    values.push(at * 64 + bit);
                }
            }
            is_removal = (1..store.size(var)).contains(&values.len());
        }
        if !is_removal {
            values.clear();
            for (at, &word) in store.words(var).iter().enumerate() {
                for bit in bits::ones(word) {
                    values.push(at * 64 + bit);
                }
            }
        }
        // Keep the rows that have one of the values left, or none of those removed.
        let flip = if is_removal { u64::MAX } else { 0 };
        if let [value] = values[..] {
            let mask = self.masks.mask(column, value);
            valid.keep(store, |_, at| mask[at] ^ flip);
        } else if values.len() < column.extent {
            union.clear();
            union.resize(valid.len, 0);
            for &value in &*values {
                let mask = self.masks.mask(column, value);
                union.iter_mut().zip(valid.of(store)).for_each(|(word, row)| *word |= mask[row.at]);
            }
            valid.keep(store, |place, _| union[place] ^ flip);
        }
        Self::remember(var, seen, store);
    }

    #[inline(always)]
    fn remember(var: Var, seen: usize, store: &mut Store) {
        for at in 0..store.words(var).len() {
            store.set_cell(seen + at, store.words(var)[at]);
        }
    }

    /// Whether reading the valid rows is less work than seeking a support for each value.
    #[inline(always)]
    fn has_few_rows(&self, valid: Valid, store: &Store) -> bool {
        let values: usize = self.scope.iter().map(|&var| store.size(var) - 1).sum();
        let most = tuning::CELLS_PER_SUPPORT * values / self.scope.len();
        valid.len <= most && valid.of(store).iter().map(|row| row.valid.count_ones() as usize).sum::<usize>() <= most
    }

    #[inline(always)]
    fn read_rows(&self, valid: Valid, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (arity, supported) = (self.scope.len(), &mut context.words);
        supported.clear();
        supported.resize(arity, 0);
        for row in valid.of(store) {
            for bit in bits::ones(row.valid) {
                let cells = &self.masks.cells[(row.at * 64 + bit) * arity..][..arity];
                supported.iter_mut().zip(cells).for_each(|(word, &cell)| *word |= 1 << cell);
            }
        }
        for (position, (&var, &word)) in self.scope.iter().zip(&*supported).enumerate() {
            if store.words(var)[0] != word {
                store.keep_word(var, 0, word)?;
                store.set_cell(self.cells + 1 + position, word);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn seek_supports(&self, valid: Valid, skipped: Option<usize>, store: &mut Store) -> Filtering {
        let mut seen = self.cells + 1;
        for (position, (&var, column)) in self.scope.iter().zip(&self.masks.columns).enumerate() {
            let (width, size) = (store.words(var).len(), store.size(var));
            if size > 1 && skipped != Some(position) {
                for at in 0..width {
                    let mut lost = 0;
                    for bit in bits::ones(store.words(var)[at]) {
                        lost |= u64::from(!self.is_supported(column, at * 64 + bit, valid, store)) << bit;
                    }
                    store.keep_word(var, at, !lost)?;
                }
                if store.size(var) < size {
                    Self::remember(var, seen, store);
                }
            }
            seen += width;
        }
        Ok(())
    }

    #[inline(always)]
    fn is_supported(&self, column: &Column, value: usize, valid: Valid, store: &mut Store) -> bool {
        let (mask, list) = (self.masks.mask(column, value), valid.of(store));
        let hint = self.residues + column.first_mask + value;
        // Words move toward the front as the list shrinks, so look there first.
        let (front, back) = list.split_at((store.hints[hint] as usize + 1).min(list.len()));
        let meets = |row: &RowWord| row.valid & mask[row.at] != 0;
        let found = front.iter().rposition(meets).or_else(|| back.iter().position(meets).map(|at| front.len() + at));
        found.inspect(|&place| store.hints[hint] = place as u32).is_some()
    }

    /// A value has no support when the valid forbidden rows that have it are as many as all tuples that have it.
    #[inline(always)]
    fn count_forbidden(&self, valid: Valid, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let rows: u64 = valid.of(store).iter().map(|row| u64::from(row.valid.count_ones())).sum();
        let tuples = self.scope.iter().fold(1u64, |tuples, &var| tuples.saturating_mul(store.size(var) as u64));
        ensure(rows < tuples)?;
        for (&var, column) in self.scope.iter().zip(&self.masks.columns) {
            let with_value = tuples / store.size(var) as u64;
            if with_value <= rows {
                context.meter.spend_steps(valid.len * store.size(var))?;
                store.retain(var, |store, value| {
                    let mask = self.masks.mask(column, value);
                    let counts = valid.of(store).iter().map(|row| u64::from((row.valid & mask[row.at]).count_ones()));
                    Ok(counts.sum::<u64>() < with_value)
                })?;
            }
        }
        Ok(())
    }
}

impl Propagator for CompactTable {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let Some(throttle) = self.masks.throttle.filter(|_| !context.is_thorough) else {
            return self.filter(store, context);
        };
        let open = self.scope.iter().filter(|&&var| !store.is_fixed(var)).count();
        if !throttle.admit(open, store) {
            return Ok(());
        }
        let before = store.change_count();
        let result = self.filter(store, context);
        if result.is_err() || store.change_count() > before {
            throttle.reward(open, store);
        }
        result
    }
}
