//! The assumptions, in the order in which they are made.
//!
//! After a core, search starts where that core began. The assumptions before it had no part in it, and going through them
//! again for each of many cores would take quadratic time.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::solver::{Lit, Trail};
use crate::tuning;

/// `lit` says that the term at `place` is at most `least`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Assumption {
    pub lit: Lit,
    pub place: usize,
    pub least: i64,
}

#[derive(Debug, Default)]
pub(super) struct Assumptions {
    lits: Vec<Lit>,
    meanings: FxHashMap<Lit, Assumption>,
}

impl Assumptions {
    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// Two terms may have one literal, and then either will do.
    pub(super) fn push(&mut self, assumption: Assumption) {
        if self.meanings.insert(assumption.lit, assumption).is_none() {
            self.lits.push(assumption.lit);
        }
    }

    /// Takes out the assumptions of `core`, and returns them in their order.
    pub(super) fn take(&mut self, core: &[Lit], trail: &mut Trail) -> Vec<Assumption> {
        let core: FxHashSet<Lit> = core.iter().copied().collect();
        let places: Vec<usize> =
            (0..self.lits.len()).filter(|&at| core.contains(&self.lits[at])).take(core.len()).collect();
        let (start, end) = places.first().zip(places.last()).map_or((0, 0), |(first, last)| (*first, last + 1));
        let members = places.iter().filter_map(|&at| self.meanings.remove(&self.lits[at])).collect();
        self.lits.extract_if(start..end, |lit| core.contains(lit)).for_each(drop);
        self.lits.rotate_left(start);
        trail.charge(end * tuning::WORK_PER_SUBSCRIBER + self.lits.len() / 4);
        members
    }
}
