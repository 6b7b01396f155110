//! Linear inequalities, `condition → Σ coefficient × operand ≤ limit`, filtered to bounds consistency.
//!
//! Coefficients are positive, since an operand can be negated. The *slack* of a row is its limit less the least value
//! of its sum. It is updated as bounds rise, so a row is read only when some term spans more than the slack. Sums have
//! 128 bits, and cannot overflow.
//!
//! A reason is the lower bounds of the other terms. They usually imply more than was asked, and that excess is spent on
//! leaving terms out and on weakening bounds.

use super::literal::{Atom, Lit, Operand};
use super::reason::{Propagation, Reason};
use super::trail::{Position, Trail};
use crate::tuning;

/// Names a row of one solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RowId(u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct RowTerm {
    pub coefficient: i64,
    pub operand: Operand,
    /// The coefficient times the width of the domain when the row was added, or `u64::MAX` if that is more.
    span: u64,
}

#[derive(Debug)]
pub(crate) struct Row {
    /// In order of decreasing span.
    pub terms: Box<[RowTerm]>,
    pub limit: i128,
}

/// The part of a row that every update reads.
#[derive(Clone, Copy, Debug)]
struct Slack {
    slack: i128,
    /// No term spans more than this now.
    widest: u64,
    /// The terms after the first and before this place are fixed. The first is often a total, and stays open.
    resume: u32,
    condition: Lit,
    is_queued: bool,
    /// The number of the level on which the slack was last saved.
    saved_in: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    rows: Vec<Row>,
    slacks: Vec<Slack>,
    queue: std::collections::VecDeque<RowId>,
    /// The slack, widest span and place to resume that rows had before, and where each level's part of them starts.
    saved: Vec<(RowId, i128, u64, u32)>,
    level_starts: Vec<usize>,
    /// Changes whenever the level does.
    level_number: u64,
    levels_numbered: u64,
    /// The bounds of a reason under construction, each with its coefficient.
    bounds: Vec<(i64, Atom)>,
}

fn spans_more_than(span: u64, slack: i128) -> bool {
    i128::from(span) > slack || span == u64::MAX
}

impl Rows {
    /// Adds a row whose slack is `slack` once all past events are accounted for.
    pub(super) fn add(
        &mut self,
        condition: Lit,
        terms: &[(i64, Operand)],
        limit: i128,
        slack: i128,
        trail: &Trail,
    ) -> RowId {
        let term = |&(coefficient, operand): &(i64, Operand)| {
            let (lower, upper) = trail.bounds(operand);
            RowTerm { coefficient, operand, span: upper.abs_diff(lower).saturating_mul(coefficient as u64) }
        };
        let mut terms: Box<[RowTerm]> = terms.iter().map(term).collect();
        terms.sort_by_key(|term| std::cmp::Reverse(term.span));
        let id = RowId(self.rows.len() as u32);
        self.slacks.push(Slack { slack, widest: terms[0].span, resume: 1, condition, is_queued: false, saved_in: 0 });
        self.rows.push(Row { terms, limit });
        self.wake(id, trail);
        id
    }

    pub(crate) fn row(&self, row: RowId) -> &Row {
        &self.rows[row.0 as usize]
    }

    pub(crate) fn condition(&self, row: RowId) -> Lit {
        self.slacks[row.0 as usize].condition
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = RowId> + use<> {
        (0..self.rows.len() as u32).map(RowId)
    }

    /// At the root, suspends a row with [`Lit::FALSE`], or gives it back the condition that it had.
    pub(crate) fn set_condition(&mut self, row: RowId, condition: Lit, trail: &Trail) {
        debug_assert_eq!(trail.level(), 0);
        let state = &mut self.slacks[row.0 as usize];
        (state.condition, state.is_queued) = (condition, false);
        self.queue.retain(|&queued| queued != row);
        self.wake(row, trail);
    }

    /// Accounts for a rise of the least value of the sum.
    #[inline(always)]
    pub(super) fn consume(&mut self, row: RowId, rise: i128, trail: &Trail) {
        self.save(row).slack -= rise;
        self.wake(row, trail);
    }

    /// The state of a row, for changing it on the current level.
    #[inline(always)]
    fn save(&mut self, row: RowId) -> &mut Slack {
        let state = &mut self.slacks[row.0 as usize];
        if state.saved_in != self.level_number {
            state.saved_in = self.level_number;
            self.saved.push((row, state.slack, state.widest, state.resume));
        }
        state
    }

    /// Queues the row if reading it could tell something.
    #[inline(always)]
    pub(super) fn wake(&mut self, row: RowId, trail: &Trail) {
        let state = &mut self.slacks[row.0 as usize];
        if !state.is_queued
            && spans_more_than(state.widest, state.slack)
            && (trail.is_true(state.condition) || (state.slack < 0 && trail.is_open(state.condition)))
        {
            state.is_queued = true;
            self.queue.push_back(row);
        }
    }

    /// Filters the next row of the queue, if there is one.
    #[inline]
    pub(super) fn propagate_next(&mut self, trail: &mut Trail) -> Propagation<bool> {
        let Some(row) = self.queue.pop_front() else { return Ok(false) };
        let state = &mut self.slacks[row.0 as usize];
        state.is_queued = false;
        let slack = state.slack;
        if slack < 0 {
            return trail.assign(!state.condition, Reason::BrokenRow(row)).map(|()| true);
        }
        debug_assert!(trail.is_true(state.condition));
        let (terms, mut resume) = (&self.rows[row.0 as usize].terms, state.resume);
        let (mut widest, mut read) = (0, 0);
        for place in std::iter::once(0).chain(resume..terms.len() as u32) {
            let term = &terms[place as usize];
            if !spans_more_than(term.span, slack) {
                widest = term.span.max(widest);
                break;
            }
            let span = match term.operand {
                Operand::Lit(lit) => {
                    if trail.is_open(lit) {
                        trail.assign_open(!lit, Reason::Row(row, place));
                    }
                    0
                }
                Operand::Int(var) => {
                    let lower = trail.lower(var);
                    if i128::from(term.coefficient) * i128::from(trail.upper(var).abs_diff(lower)) > slack {
                        let room = quotient(slack, term.coefficient);
                        trail.raise(-var, -lower.wrapping_add_unsigned(room), Reason::Row(row, place))?;
                    }
                    trail.upper(var).abs_diff(lower).saturating_mul(term.coefficient as u64)
                }
            };
            resume += u32::from(span == 0 && place == resume);
            (widest, read) = (widest.max(span), read + 1);
        }
        let state = self.save(row);
        (state.widest, state.resume) = (widest, resume);
        trail.charge(tuning::WORK_PER_ROW + read * tuning::WORK_PER_TERM);
        Ok(true)
    }

    /// Why, before `position`, the term at `limited` was limited to `atom`, or with no term why the row could not hold.
    pub(super) fn explain(
        &mut self,
        row: RowId,
        limited: Option<(u32, Atom)>,
        position: Position,
        trail: &Trail,
        reason: &mut Vec<Atom>,
    ) {
        let Row { terms, limit } = &self.rows[row.0 as usize];
        let mut excess = -limit - 1;
        self.bounds.clear();
        for (at, term) in (0..).zip(terms) {
            let value = match (term.operand, limited) {
                // The limited term counts with the least value that is ruled out.
                (Operand::Int(_), Some((own, Atom::AtLeast(_, bound)))) if own == at => 1 - bound,
                (_, Some((own, _))) if own == at => 1,
                (Operand::Lit(lit), _) if trail.was_true(lit, position) => {
                    self.bounds.push((term.coefficient, lit.into()));
                    1
                }
                (Operand::Lit(_), _) => continue,
                (Operand::Int(var), _) => {
                    let lower = trail.lower_before(var, position);
                    if lower > trail.root_lower(var) {
                        self.bounds.push((term.coefficient, Atom::AtLeast(var, lower)));
                    }
                    lower
                }
            };
            excess += i128::from(term.coefficient) * i128::from(value);
        }
        if limited.is_some() {
            reason.push(self.slacks[row.0 as usize].condition.into());
        }
        weaken(&mut self.bounds, excess, trail, reason);
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.saved.len());
        self.renumber();
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        for (row, slack, widest, resume) in self.saved.drain(self.level_starts[level]..).rev() {
            let state = &mut self.slacks[row.0 as usize];
            (state.slack, state.widest, state.resume) = (slack, widest, resume);
        }
        self.level_starts.truncate(level);
        self.renumber();
        for row in self.queue.drain(..) {
            self.slacks[row.0 as usize].is_queued = false;
        }
    }

    fn renumber(&mut self) {
        self.levels_numbered += 1;
        self.level_number = self.levels_numbered;
        if self.level_starts.is_empty() {
            self.saved.clear();
        }
    }
}

/// Adds `bounds` to `reason`, weakened by up to `excess` in all, where each counts times its coefficient. The last are
/// left out first, so the small ones should come last.
pub(crate) fn weaken(bounds: &mut [(i64, Atom)], mut excess: i128, trail: &Trail, reason: &mut Vec<Atom>) {
    debug_assert!(excess >= 0, "the bounds imply what they explain");
    for (coefficient, atom) in bounds.iter_mut().rev() {
        let above_root = match *atom {
            Atom::Lit(lit) => u64::from(trail.locate(lit.into()).0 != Position::ROOT),
            Atom::AtLeast(var, bound) => bound.abs_diff(trail.root_lower(var)),
        };
        let worth = i128::from(*coefficient) * i128::from(above_root);
        if worth <= excess {
            excess -= worth;
            *coefficient = 0;
        }
    }
    for &(coefficient, atom) in bounds.iter().filter(|bound| bound.0 != 0) {
        reason.push(match atom {
            Atom::AtLeast(var, bound) if excess >= coefficient.into() => {
                let steps = quotient(excess, coefficient);
                excess -= i128::from(steps) * i128::from(coefficient);
                Atom::AtLeast(var, bound.wrapping_sub_unsigned(steps))
            }
            _ => atom,
        });
    }
}

/// A quotient that is known to be less than the width of a domain. Dividing in 128 bits is slow, and seldom needed.
#[inline]
fn quotient(amount: i128, coefficient: i64) -> u64 {
    match u64::try_from(amount) {
        Ok(amount) if coefficient == 1 => amount,
        Ok(amount) => amount / coefficient as u64,
        Err(_) => (amount / i128::from(coefficient)) as u64,
    }
}
