//! Makes a learnt clause shorter before it is written.
//!
//! *Minimisation* drops the atoms that follow from the others (Sörensson and Biere, 2009). *Shrinking* replaces all atoms
//! of one level by one that implies them, where that brings in nothing from other levels (Fleury and Biere, 2021). It
//! pays on integers, since one assignment often removes many values.

use super::analysis::Mark;
use super::{Atom, Position, Reason, Solver};
use crate::tuning;

impl Solver<'_> {
    pub(super) fn minimise(&mut self, atoms: &mut Vec<Atom>) {
        let mut earlier = std::mem::take(&mut self.analysis.earlier);
        self.analysis.stamp += 1;
        for &position in &earlier {
            self.analysis.meets_first(self.level_at(position));
        }
        earlier.retain(|&position| !self.follows(position, self.analysis.needed[position.index()], 0, atoms));
        self.analysis.earlier = earlier;
    }

    /// Whether the event at `position` has a reason, and one that is cheap to ask for.
    #[inline]
    fn has_cheap_reason(&self, position: Position) -> bool {
        match self.trail.events[position.index()].reason {
            Reason::Decision => false,
            Reason::Row(row, _) | Reason::BrokenRow(row) => {
                self.rows.row(row).terms.len() <= tuning::LONGEST_ROW_TO_MINIMISE
            }
            _ => true,
        }
    }

    /// Whether the bound `needed` of the event at `position` follows from earlier atoms of the conflict.
    fn follows(&mut self, position: Position, needed: i64, depth: usize, atoms: &mut Vec<Atom>) -> bool {
        if depth > tuning::MINIMISATION_DEPTH || !self.has_cheap_reason(position) {
            return false;
        }
        let start = atoms.len();
        self.explain_event(position, needed, atoms);
        let follows = (start..atoms.len()).all(|at| {
            let (cause, bound) = self.trail.locate(atoms[at]);
            self.is_covered(cause, bound, depth, atoms)
        });
        atoms.truncate(start);
        follows
    }

    /// Whether `bound` of the event at `cause` is in the conflict or follows from it.
    #[inline(always)]
    fn is_covered(&mut self, cause: Position, bound: i64, depth: usize, atoms: &mut Vec<Atom>) -> bool {
        match self.analysis.marks[cause.index()] {
            Mark::Seen => bound <= self.analysis.needed[cause.index()],
            Mark::Implied => true,
            Mark::NotImplied => false,
            Mark::Unseen if cause == Position::ROOT => true,
            // An event depends on the decision of its level, so it cannot follow from other levels alone.
            Mark::Unseen if self.analysis.level_stamps[self.level_at(cause)] != self.analysis.stamp => false,
            Mark::Unseen => {
                let follows = self.follows(cause, i64::MAX, depth + 1, atoms);
                self.analysis.mark(cause, if follows { Mark::Implied } else { Mark::NotImplied });
                follows
            }
        }
    }

    /// Shrinks each level, the latest first, so that the levels that it relies on are still as the marks say.
    pub(super) fn shrink(&mut self, atoms: &mut Vec<Atom>) {
        let mut earlier = std::mem::take(&mut self.analysis.earlier);
        earlier.sort_unstable();
        let mut end = earlier.len();
        while end > 0 {
            let level = self.level_at(earlier[end - 1]);
            let start = (0..end).rfind(|&at| self.level_at(earlier[at]) != level).map_or(0, |at| at + 1);
            if end - start > 1
                && let Some((uip, needed)) = self.implication_point(&earlier[start..end], level, atoms)
            {
                self.analysis.mark(uip, Mark::Seen);
                self.analysis.needed[uip.index()] = needed;
                earlier[start] = uip;
                earlier.drain(start + 1..end);
            }
            end = start;
        }
        atoms.clear();
        self.analysis.earlier = earlier;
    }

    /// One atom of `level` that implies those of `block`, given the conflict's atoms of earlier levels.
    fn implication_point(
        &mut self,
        block: &[Position],
        level: usize,
        atoms: &mut Vec<Atom>,
    ) -> Option<(Position, i64)> {
        self.analysis.frontier.clear();
        self.analysis.frontier.extend(block.iter().map(|&position| (position, self.analysis.needed[position.index()])));
        loop {
            let (position, needed) = self.analysis.frontier.pop()?;
            if self.analysis.frontier.is_empty() {
                return Some((position, needed));
            } else if !self.has_cheap_reason(position) {
                return None;
            }
            atoms.clear();
            self.explain_event(position, needed, atoms);
            for at in 0..atoms.len() {
                let (cause, bound) = self.trail.locate(atoms[at]);
                if self.level_at(cause) == level {
                    let frontier = &mut self.analysis.frontier;
                    match frontier.binary_search_by_key(&cause, |atom| atom.0) {
                        Ok(known) => frontier[known].1 = frontier[known].1.max(bound),
                        Err(place) => frontier.insert(place, (cause, bound)),
                    }
                } else if !self.is_covered(cause, bound, 0, atoms) {
                    return None;
                }
            }
        }
    }
}
