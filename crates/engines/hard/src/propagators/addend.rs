//! A function of one variable, as a part of a sum.

use std::sync::Arc;

use csp_state::bits;

use crate::halt::Filtering;
use crate::store::{Store, Var};

/// What a variable adds to a sum.
#[derive(Clone, Debug)]
pub(crate) enum Weight {
    /// Its integer times this.
    Factor(i128),
    /// The entry at its index. The domain must have bits.
    Table(Arc<[i128]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Addend {
    pub(crate) var: Var,
    pub(crate) weight: Weight,
}

impl Addend {
    #[inline]
    pub(crate) fn at(&self, index: usize, store: &Store) -> i128 {
        match &self.weight {
            Weight::Factor(factor) => factor * i128::from(store.values(self.var).integer(index)),
            Weight::Table(table) => table[index],
        }
    }

    /// The indexes at which it is least and greatest.
    #[inline]
    pub(crate) fn extremes(&self, store: &Store) -> (usize, usize) {
        let (low, high) = store.bounds(self.var);
        match &self.weight {
            Weight::Factor(..0) => (high, low),
            Weight::Factor(_) => (low, high),
            Weight::Table(table) => bits::members(store.words(self.var)).fold((low, low), |(least, most), at| {
                (if table[at] < table[least] { at } else { least }, if table[at] > table[most] { at } else { most })
            }),
        }
    }

    #[inline]
    pub(super) fn values_at(&self, (least, most): (usize, usize), store: &Store) -> (i128, i128) {
        (self.at(least, store), self.at(most, store))
    }

    /// Keeps the values at which it is from `low` to `high`.
    pub(super) fn keep_between(&self, low: i128, high: i128, store: &mut Store) -> Filtering {
        match &self.weight {
            Weight::Factor(1) => store.keep_integers(self.var, low, high),
            Weight::Factor(-1) => store.keep_integers(self.var, -high, -low),
            Weight::Factor(factor) => {
                let (low, high) = if *factor < 0 { (-high, -low) } else { (low, high) };
                store.keep_integers(self.var, -(-low).div_euclid(factor.abs()), high.div_euclid(factor.abs()))
            }
            Weight::Table(table) => store.retain(self.var, |_, index| Ok((low..=high).contains(&table[index]))),
        }
    }
}
