//! `entries[index] = value`. It gives arc consistency on distinct variables, and compares wide domains by their bounds.

use csp_state::bits;

use super::{Context, Propagator};
use crate::halt::{Filtering, SpendSteps};
use crate::store::{Store, Var};
use crate::tuning;

pub(crate) struct Element {
    /// The index, the value, then the entries. A variable may stand more than once.
    scope: Vec<Var>,
}

impl Element {
    pub(crate) fn new(index: Var, value: Var, entries: &[Var], store: &mut Store) -> Filtering<Self> {
        store.keep_integers(index, 0, entries.len() as i128 - 1)?;
        Ok(Self { scope: [&[index, value], entries].concat() })
    }

    fn entry(&self, index: usize, store: &Store) -> Var {
        self.scope[2 + store.values(self.scope[0]).integer(index) as usize]
    }
}

/// Whether `entry` and `value` may be equal. Adds the values of `value` that they may share to `shared`.
fn meet(entry: Var, value: Var, shared: &mut [u64], store: &Store, steps: &mut usize) -> bool {
    let (ours, theirs) = (store.values(value), store.values(entry));
    let (words, mut met) = (store.words(value), false);
    let has_bits = store.has_bits(value) && store.has_bits(entry);
    if has_bits && ours.is_range() && theirs.is_range() && ours.integer(0) == theirs.integer(0) {
        for ((shared, ours), theirs) in shared.iter_mut().zip(words).zip(store.words(entry)) {
            *shared |= ours & theirs;
            met |= ours & theirs != 0;
        }
    } else if has_bits && store.size(entry) <= tuning::ELEMENT_VALUES {
        *steps += store.size(entry);
        let indexes = bits::members(store.words(entry)).filter_map(|index| ours.index_of(theirs.integer(index)));
        for index in indexes.filter(|&index| bits::contains(words, index)) {
            bits::insert(shared, index);
            met = true;
        }
    } else {
        let (low, high) = store.integer_bounds(entry);
        let next = store.next(value, ours.count_below(low.into()));
        met = next.is_some_and(|index| ours.integer(index) <= high);
        if met {
            shared.fill(u64::MAX);
        }
    }
    met
}

impl Propagator for Element {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn branching_scope(&self) -> &[Var] {
        &self.scope[..2]
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (index, value) = (self.scope[0], self.scope[1]);
        let mut steps = 4 * store.size(index);
        let shared = &mut context.words;
        shared.clear();
        shared.resize(store.words(value).len(), 0);
        // An index stays if its entry can equal the value, and the value keeps what those entries can be.
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        let mut next = Some(store.first(index));
        while let Some(position) = next {
            let entry = self.entry(position, store);
            if meet(entry, value, shared, store, &mut steps) {
                let bounds = store.integer_bounds(entry);
                (low, high) = (low.min(bounds.0), high.max(bounds.1));
            } else {
                store.remove(index, position)?;
            }
            next = store.next(index, position + 1);
        }
        store.keep_integers(value, low.into(), high.into())?;
        shared.iter().enumerate().try_for_each(|(at, &word)| store.keep_word(value, at, word))?;
        // An entry can lose values only once it is the chosen one.
        if store.is_fixed(index) {
            let entry = self.entry(store.first(index), store);
            let (low, high) = store.integer_bounds(value);
            store.keep_integers(entry, low.into(), high.into())?;
            if store.has_bits(entry) && store.size(entry) <= tuning::ELEMENT_VALUES {
                steps += 2 * store.size(entry);
                store.retain(entry, |store, at| Ok(store.contains_integer(value, store.values(entry).integer(at))))?;
            }
        }
        context.meter.spend_steps(steps)
    }
}
