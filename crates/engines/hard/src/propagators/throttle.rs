//! Skipping the calls of a table that do not pay, judged by its number of open variables.
//!
//! A wide, loose table removes nothing until most of its variables are fixed. Where hardly any call has removed a value,
//! most calls are skipped. That is sound, for the last two variables are always filtered.

use crate::store::Store;
use crate::tuning::{CALLS_PER_REMOVAL, MOST_PREPAID_CALLS, SKIPS_PER_CALL};

/// An account for each number of open variables, in the store's hints. Constraints with one table share them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Throttle {
    first_account: usize,
}

impl Throttle {
    pub(super) fn new(arity: usize, store: &mut Store) -> Self {
        let first_account = store.add_hints(arity + 1);
        store.hints[first_account..].fill(MOST_PREPAID_CALLS * SKIPS_PER_CALL);
        Self { first_account }
    }

    /// Whether to filter now. If so, the call is charged.
    #[inline]
    pub(super) fn admit(self, open: usize, store: &mut Store) -> bool {
        let credit = &mut store.hints[self.first_account + open];
        let is_paid = *credit >= SKIPS_PER_CALL;
        *credit = if is_paid { *credit - SKIPS_PER_CALL } else { *credit + 1 };
        is_paid || open <= 2
    }

    /// Notes that a call removed something.
    pub(super) fn reward(self, open: usize, store: &mut Store) {
        let credit = &mut store.hints[self.first_account + open];
        *credit = (*credit + CALLS_PER_REMOVAL * SKIPS_PER_CALL).min(MOST_PREPAID_CALLS * SKIPS_PER_CALL);
    }
}
