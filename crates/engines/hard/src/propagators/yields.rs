//! How often filtering a table pays, by its number of open variables.
//!
//! A wide, loose table removes nothing until most of its variables are fixed. Where hardly any call has removed a value,
//! most calls are skipped. That is sound, for the last two variables are always filtered.

use crate::store::Store;

/// One removal pays for this many calls.
const CALLS_PER_REMOVAL: u32 = 128;

/// The most calls that are paid for in advance.
const MOST_CREDIT: u32 = 4 * CALLS_PER_REMOVAL;

/// A call costs as much as this many skipped ones earn, so that a change of fortune is noticed.
const PRICE: u32 = 256;

/// An account for each number of open variables, in the store's hints. Constraints with one table share them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Yields {
    first_account: usize,
}

impl Yields {
    pub(super) fn new(arity: usize, store: &mut Store) -> Self {
        let first_account = store.add_hints(arity + 1);
        store.hints[first_account..].fill(MOST_CREDIT * PRICE);
        Self { first_account }
    }

    /// Whether to filter now. If so, the call is charged.
    #[inline]
    pub(super) fn admit(self, open: usize, store: &mut Store) -> bool {
        let credit = &mut store.hints[self.first_account + open];
        let is_paid = *credit >= PRICE;
        *credit = if is_paid { *credit - PRICE } else { *credit + 1 };
        is_paid || open <= 2
    }

    /// Notes that a call removed something.
    pub(super) fn reward(self, open: usize, store: &mut Store) {
        let credit = &mut store.hints[self.first_account + open];
        *credit = (*credit + CALLS_PER_REMOVAL * PRICE).min(MOST_CREDIT * PRICE);
    }
}
