//! Decisions as literals: statements about the store, of which search paths and nogoods are made.

use csp_parallel::{Branch, Decision};

use crate::halt::Filtering;
use crate::store::Store;

pub(crate) trait Literal {
    /// Whether every value left makes it true.
    fn holds(self, store: &Store) -> bool;

    /// Removes the values that make it false.
    fn impose(self, store: &mut Store) -> Filtering;
}

impl Literal for Decision {
    #[inline(always)]
    fn holds(self, store: &Store) -> bool {
        let (var, index) = (self.variable(), self.value());
        match self.branch() {
            Branch::Eq => store.is_fixed(var) && store.contains(var, index),
            Branch::Ne => !store.contains(var, index),
            Branch::Le => store.bounds(var).1 <= index,
            Branch::Gt => store.first(var) > index,
            other => unreachable!("this engine never branches by {other:?}"),
        }
    }

    #[inline]
    fn impose(self, store: &mut Store) -> Filtering {
        let (var, index) = (self.variable(), self.value());
        match self.branch() {
            Branch::Eq => store.assign(var, index),
            Branch::Ne => store.remove(var, index),
            Branch::Le => store.keep_range(var, 0, index + 1),
            Branch::Gt => store.keep_range(var, index + 1, usize::MAX),
            other => unreachable!("this engine never branches by {other:?}"),
        }
    }
}
