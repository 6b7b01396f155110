//! The sums of the components met so far, within a memory budget.
//!
//! Keys are kept whole, never as a hash alone, since a collision would give a wrong count. When the recent entries
//! fill half the budget they become the old ones, and the old ones go. An old entry that is used is recent again.

use rustc_hash::FxHashMap;

/// The bytes of an entry besides those of its key and its sum.
const ENTRY_BYTES: usize = 128;

/// A list of numbers, seven bits to a byte.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Key(Vec<u8>);

impl Key {
    pub(super) fn push(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub(super) fn push_signed(&mut self, number: i128) {
        let size = number.unsigned_abs();
        self.push(size as u64);
        self.push(((size >> 64) as u64) << 1 | u64::from(number < 0));
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}

pub(crate) struct Cache<T> {
    /// Each sum with the bytes of its entry.
    recent: FxHashMap<Key, (T, usize)>,
    old: FxHashMap<Key, (T, usize)>,
    recent_bytes: usize,
    budget: usize,
}

impl<T: Clone> Cache<T> {
    pub(crate) fn new(budget: usize) -> Self {
        Self { recent: FxHashMap::default(), old: FxHashMap::default(), recent_bytes: 0, budget }
    }

    pub(super) fn get(&mut self, key: &Key) -> Option<T> {
        if let Some((sum, _)) = self.recent.get(key) {
            return Some(sum.clone());
        }
        let (key, (sum, bytes)) = self.old.remove_entry(key)?;
        self.keep(key, sum.clone(), bytes);
        Some(sum)
    }

    pub(super) fn insert(&mut self, mut key: Key, sum: T, sum_bytes: usize) {
        key.0.shrink_to_fit();
        let bytes = ENTRY_BYTES + key.len() + sum_bytes;
        self.keep(key, sum, bytes);
    }

    fn keep(&mut self, key: Key, sum: T, bytes: usize) {
        if self.recent_bytes + bytes > self.budget / 2 {
            self.old = std::mem::take(&mut self.recent);
            self.recent_bytes = 0;
        }
        self.recent_bytes += bytes;
        self.recent.insert(key, (sum, bytes));
    }
}
