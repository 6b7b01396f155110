//! Bounds consistency on a sum of functions of one variable each (Harvey and Schimpf, 2002). It serves constraints and
//! the objective.
//!
//! A call brings the least and greatest totals up to date from the variables that changed. The *slack* is how far the
//! total may move from either. Only an addend that is wider than the slack can lose values, so most calls end there.
//!
//! # Invariants
//!
//! - Each total is the constant plus the addends at their *counted* extremes, which lag behind the domains only for
//!   variables that are still to be reported as changed.
//! - Addends stand by decreasing first width, so a scan can end at the first one that was never wider than the slack.

use super::addend::Addend;
use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, Halt, SpendSteps};
use crate::store::{Store, Var, pack, unpack};

/// The least and the greatest of some integers.
pub(crate) type Bounds = (i128, i128);

/// What the total must be.
#[derive(Debug)]
pub(crate) enum Target {
    /// In one of these increasing ranges, which do not touch.
    Within(Vec<Bounds>),
    /// Less than the search's upper bound.
    BelowUpperBound,
}

/// A trailed 128-bit integer, in two cells.
#[derive(Clone, Copy, Debug)]
struct WideCell(usize);

impl WideCell {
    fn new(value: i128, store: &mut Store) -> Self {
        Self(store.add_cells([value as u64, (value >> 64) as u64]))
    }

    #[inline]
    fn get(self, store: &Store) -> i128 {
        i128::from(store.cell(self.0)) | i128::from(store.cell(self.0 + 1)) << 64
    }

    /// Adds `change`, and gives the new value.
    #[inline]
    fn add(self, change: i128, store: &mut Store) -> i128 {
        let value = self.get(store) + change;
        if change != 0 {
            store.set_cell(self.0, value as u64);
            store.set_cell(self.0 + 1, (value >> 64) as u64);
        }
        value
    }
}

/// How far the total may rise above its least, and fall below its greatest.
#[derive(Clone, Copy)]
struct Slack {
    rise: i128,
    fall: i128,
}

impl Slack {
    /// An addend that is no wider than this keeps all its values.
    #[inline]
    fn least(self) -> i128 {
        self.rise.min(self.fall)
    }
}

/// A width that does not fit a cell, or has not been measured.
const UNKNOWN_WIDTH: u64 = u64::MAX;

#[derive(Debug)]
pub(crate) struct Sum {
    scope: Vec<Var>,
    /// With their first widths.
    addends: Vec<(Addend, i128)>,
    target: Target,
    least_total: WideCell,
    greatest_total: WideCell,
    /// A cell with a width that no addend passes.
    widest: usize,
    /// A cell with a position before which every addend has one value.
    first_open: usize,
    /// From here on, a cell for each addend with the indexes of its counted extremes.
    extremes: usize,
}

impl Sum {
    /// No two addends may have the same variable.
    pub(crate) fn new(addends: Vec<Addend>, constant: i128, target: Target, store: &mut Store) -> Self {
        let (mut low, mut high) = (constant, constant);
        let measure = |addend: Addend| {
            let (least, most) = addend.values_at(addend.extremes(store), store);
            (low, high) = (low + least, high + most);
            (addend, most - least)
        };
        let mut addends: Vec<(Addend, i128)> = addends.into_iter().map(measure).collect();
        addends.sort_by_key(|(_, width)| std::cmp::Reverse(*width));
        let extremes = addends.iter().map(|(addend, _)| addend.extremes(store));
        let extremes: Vec<u64> = extremes.map(|(least, most)| pack(least, most)).collect();
        Self {
            scope: addends.iter().map(|(addend, _)| addend.var).collect(),
            addends,
            target,
            least_total: WideCell::new(low, store),
            greatest_total: WideCell::new(high, store),
            widest: store.add_cells([UNKNOWN_WIDTH]),
            first_open: store.add_cells([0]),
            extremes: store.add_cells(extremes),
        }
    }

    /// The least total that the domains allowed at the last call.
    pub(crate) fn least_total(&self, store: &Store) -> i128 {
        self.least_total.get(store)
    }

    /// The addends, widest first.
    pub(crate) fn addends(&self) -> impl Iterator<Item = &Addend> {
        self.addends.iter().map(|(addend, _)| addend)
    }

    /// The least and greatest value of an addend, as the totals count them.
    #[inline]
    fn counted(&self, position: usize, store: &Store) -> Bounds {
        self.addends[position].0.values_at(unpack(store.cell(self.extremes + position)), store)
    }

    /// Counts the new extremes of the `changed` addends, and gives the totals.
    fn update_totals(&self, changed: &[u32], store: &mut Store) -> Bounds {
        let (mut low_change, mut high_change) = (0, 0);
        for &position in changed {
            let (addend, cell) = (&self.addends[position as usize].0, self.extremes + position as usize);
            let (old, new) = (unpack(store.cell(cell)), addend.extremes(store));
            if old != new {
                store.set_cell(cell, pack(new.0, new.1));
                let (old, new) = (addend.values_at(old, store), addend.values_at(new, store));
                (low_change, high_change) = (low_change + new.0 - old.0, high_change + new.1 - old.1);
            }
        }
        debug_assert!(low_change >= 0 && high_change <= 0, "domains only shrink");
        (self.least_total.add(low_change, store), self.greatest_total.add(high_change, store))
    }

    /// Whether some addend may be wider than the slack.
    #[inline]
    fn may_narrow(&self, slack: Slack, (low, high): Bounds, store: &Store) -> bool {
        let widest = store.cell(self.widest);
        slack.least() < high - low && (widest == UNKNOWN_WIDTH || slack.least() < widest.into())
    }

    /// Cuts each addend down to the slack, and notes the widest and the first open one for later calls.
    fn narrow(&self, slack: Slack, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (mut widest, mut first_open) = (0, store.cell(self.first_open) as usize);
        for (position, (addend, first_width)) in self.addends.iter().enumerate().skip(first_open) {
            if *first_width <= slack.least() {
                widest = widest.max(*first_width);
                break;
            }
            context.meter.spend_steps(2)?;
            let (least, most) = self.counted(position, store);
            if most - least > slack.least() {
                addend.keep_between(most - slack.fall, least + slack.rise, store)?;
            } else if least == most && position == first_open {
                first_open += 1;
            }
            widest = widest.max(most - least);
        }
        store.set_cell(self.first_open, first_open as u64);
        store.set_cell(self.widest, u64::try_from(widest).unwrap_or(UNKNOWN_WIDTH));
        Ok(())
    }

    /// When only one addend is open, removes the values that put the total between two of the `allowed` ranges.
    fn avoid_gaps(&self, allowed: &[Bounds], (low, high): Bounds, store: &mut Store) -> Filtering {
        let first_open = store.cell(self.first_open) as usize;
        let mut counted = (first_open..self.addends.len()).map(|position| (position, self.counted(position, store)));
        let Some((position, (least, most))) = counted.find(|(_, (least, most))| least < most) else { return Ok(()) };
        store.set_cell(self.first_open, position as u64);
        let (addend, is_only_open) = (&self.addends[position].0, most - least == high - low);
        if !is_only_open || !store.has_bits(addend.var) {
            return Ok(());
        }
        store.retain(addend.var, |store, index| {
            let total = low - least + addend.at(index, store);
            Ok(!overlapping(allowed, (total, total)).is_empty())
        })
    }
}

/// Those of the increasing `ranges` that meet the bounds.
fn overlapping(ranges: &[Bounds], (low, high): Bounds) -> &[Bounds] {
    let ranges = &ranges[ranges.partition_point(|range| range.1 < low)..];
    &ranges[..ranges.partition_point(|range| range.0 <= high)]
}

impl Propagator for Sum {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::OnChangeWithPositions
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        context.meter.spend_steps(2 * context.changed.len())?;
        let totals @ (low, high) = self.update_totals(&context.changed, store);

        // Can the total still reach an allowed range?
        let below_bound = [(i128::MIN, i128::from(context.upper_bound.get()) - 1)];
        let reachable = match &self.target {
            Target::Within(ranges) => overlapping(ranges, totals),
            Target::BelowUpperBound => overlapping(&below_bound, totals),
        };
        let (Some(first), Some(last)) = (reachable.first(), reachable.last()) else { return Err(Halt::Wipeout) };

        // Could one addend alone take it beyond the outer ends of those ranges?
        let slack = Slack { rise: last.1.min(high) - low, fall: high - first.0.max(low) };
        if self.may_narrow(slack, totals, store) {
            self.narrow(slack, store, context)?;
        }

        // Could it fall between two of them?
        if reachable.len() > 1 { self.avoid_gaps(reachable, totals, store) } else { Ok(()) }
    }
}
