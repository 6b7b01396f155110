//! The bounds recorded on subtrees, and how threads share them.
//!
//! Each thread has a table of its own for the many cheap subtrees. Only the costly ones go to a table under a lock, even if
//! they cannot recur, since another thread or the next attempt will come the same way. A thread also *claims* the value of a
//! costly variable that it is working on, and the others try their remaining values first, as in ABDADA (Weill, 1996).

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

/// What is known about a subtree under one assignment of its separator.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) cost: u64,
    /// The value of its root that gives `cost`. Without one, `cost` is only a lower bound.
    pub(super) value: Option<u32>,
}

impl Record {
    /// Whether it is an optimum, or a bound that is high enough.
    pub(super) fn answers(self, limit: u64) -> bool {
        self.value.is_some() || self.cost >= limit
    }
}

/// One thread's records, by variable and by the number of the separator's assignment.
#[derive(Clone)]
pub(super) struct OwnRecords {
    tables: Vec<FxHashMap<u64, Record>>,
    room: usize,
}

impl OwnRecords {
    pub(super) fn new(variables: usize, room: usize) -> Self {
        Self { tables: vec![FxHashMap::default(); variables], room }
    }

    #[inline]
    pub(super) fn get(&self, variable: usize, key: u64) -> Option<Record> {
        self.tables[variable].get(&key).copied()
    }

    #[inline]
    pub(super) fn insert(&mut self, variable: usize, key: u64, record: Record) {
        if self.room > 0 {
            self.room -= usize::from(self.tables[variable].insert(key, record).is_none());
        } else if let Some(known) = self.tables[variable].get_mut(&key) {
            *known = record;
        }
    }
}

/// A variable, followed by the values of its separator.
pub(super) type Subproblem = Box<[u32]>;

pub(super) struct SharedRecords {
    /// Whether some subtree of each variable has been costly. No other variable takes the lock.
    costly: Vec<AtomicBool>,
    records: Mutex<FxHashMap<Subproblem, Record>>,
    room: usize,
    claims: Mutex<FxHashSet<(Subproblem, u32)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SharedRecords {
    pub(super) fn new(variables: usize, room: usize) -> Self {
        let costly = (0..variables).map(|_| AtomicBool::new(false)).collect();
        Self { costly, records: Mutex::default(), room, claims: Mutex::default() }
    }

    #[inline]
    pub(super) fn is_costly(&self, variable: usize) -> bool {
        self.costly[variable].load(Relaxed)
    }

    /// Takes note that a subtree of `variable` is taking long, before it has a record.
    pub(super) fn mark_costly(&self, variable: usize) {
        self.costly[variable].store(true, Relaxed);
    }

    pub(super) fn get(&self, subproblem: &Subproblem) -> Option<Record> {
        lock(&self.records).get(subproblem).copied()
    }

    pub(super) fn insert(&self, subproblem: Subproblem, record: Record) {
        let mut records = lock(&self.records);
        if records.len() < self.room
            && records.get(&subproblem).is_none_or(|known| !known.answers(record.cost.saturating_add(1)))
        {
            records.insert(subproblem, record);
        }
    }

    /// Says whether no other thread was working on this value. Claims only steer.
    pub(super) fn claim(&self, subproblem: &Subproblem, value: u32) -> bool {
        lock(&self.claims).insert((subproblem.clone(), value))
    }

    pub(super) fn release(&self, subproblem: &Subproblem, value: u32) {
        lock(&self.claims).remove(&(subproblem.clone(), value));
    }
}
