//! All-different without a literal for each value.
//!
//! [`Distinct`] is the constraint itself at the least cost. [`HallIntervals`] adds bounds consistency: if `k` variables
//! lie in an interval of `k` values, the others are outside it.

use rustc_hash::FxHashMap;

use super::{both_bounds, current_bounds};
use crate::solver::{
    Atom, Lit, Operand, Priority, Propagation, Propagator, PropagatorId, Shape, Trail, View, role_of_lit, role_of_view,
};
use crate::tuning;

/// `condition →` no two views are equal, unless to an exception. A bound that moves on to a taken value moves past it.
pub(crate) struct Distinct {
    condition: Lit,
    views: Vec<View>,
    exceptions: Vec<i64>,
    /// The view that last took each value. Entries are not undone, and so are checked when they are read.
    owners: FxHashMap<i64, usize>,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
}

impl Distinct {
    pub(crate) fn new(condition: Lit, views: Vec<View>, exceptions: Vec<i64>) -> Self {
        let (changed, is_changed) = ((0..views.len()).collect(), vec![true; views.len()]);
        Self { condition, views, exceptions, owners: FxHashMap::default(), changed, is_changed }
    }

    fn note_change(&mut self, place: usize) {
        if !std::mem::replace(&mut self.is_changed[place], true) {
            self.changed.push(place);
        }
    }

    fn avoid_taken_values(&mut self, place: usize, trail: &mut Trail) -> Propagation {
        let view = self.views[place];
        for (end, value) in [(view, trail.lower(view)), (-view, trail.upper(view))] {
            let Some(&owner) = self.owners.get(&value).filter(|&&owner| owner != place) else { continue };
            let owner = self.views[owner];
            if trail.is_fixed(owner) && trail.lower(owner) == value {
                let bound = if end == view { value } else { -value };
                let reason =
                    current_bounds(owner, trail).into_iter().chain([end.at_least(bound), self.condition.into()]);
                // The change wakes this again, for the new bounds.
                return trail.infer(end.at_least(bound + 1), reason);
            }
        }
        if trail.is_fixed(view) && !self.exceptions.contains(&trail.lower(view)) {
            self.owners.insert(trail.lower(view), place);
        }
        Ok(())
    }
}

impl Propagator for Distinct {
    fn triggers(&self) -> Vec<Operand> {
        self.views.iter().copied().flat_map(both_bounds).chain([Operand::Lit(self.condition)]).collect()
    }

    fn shape(&self) -> Option<Shape> {
        let exceptions = self.exceptions.iter().map(|&value| role_of_view(View::constant(value)));
        let head = [role_of_lit(self.condition)].into_iter().chain(exceptions).collect();
        Some(Shape {
            kind: Some("distinct"),
            head,
            parts: self.views.iter().map(|&view| vec![role_of_view(view)]).collect(),
        })
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn notify(&mut self, trigger: usize, trail: &Trail) -> bool {
        let places = if trigger / 2 < self.views.len() { trigger / 2..trigger / 2 + 1 } else { 0..self.views.len() };
        places.for_each(|place| self.note_change(place));
        trail.is_true(self.condition)
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        while trail.is_true(self.condition)
            && let Some(place) = self.changed.pop()
        {
            self.is_changed[place] = false;
            trail.charge(tuning::WORK_PER_ROW);
            self.avoid_taken_values(place, trail)?;
        }
        Ok(())
    }
}

/// Bounds consistency for views that all differ, in quadratic time.
pub(crate) struct HallIntervals {
    /// The views and their opposites, each list kept in order of upper bound from one call to the next.
    sides: [Vec<View>; 2],
    bounds: Vec<(i64, i64)>,
    starts: Vec<i64>,
}

impl HallIntervals {
    pub(crate) fn new(views: Vec<View>) -> Self {
        Self { sides: [views.iter().map(|&view| -view).collect(), views], bounds: Vec::new(), starts: Vec::new() }
    }

    fn raise_lower_bounds(&mut self, side: usize, trail: &mut Trail) -> Propagation {
        let views = &mut self.sides[side];
        views.sort_by_key(|&view| trail.upper(view));
        self.bounds.clear();
        self.bounds.extend(views.iter().map(|&view| (trail.lower(view), trail.upper(view))));
        self.starts.clear();
        self.starts.extend(self.bounds.iter().map(|bounds| bounds.0));
        self.starts.sort_unstable();
        self.starts.dedup();
        trail.charge(views.len() * (self.starts.len() + tuning::WORK_PER_SORTED_ITEM));

        for &start in self.starts.iter().rev() {
            // Views come by upper bound, so those that start in the interval and have been passed lie inside it.
            let (mut inside, mut full) = (0, None);
            for (at, &(lower, upper)) in self.bounds.iter().enumerate().filter(|(_, bounds)| bounds.0 >= start) {
                if let Some((end, members)) = full
                    && lower <= end
                    && trail.lower(views[at]) <= end
                {
                    let members = (0..members).filter(|&member| self.bounds[member].0 >= start);
                    let confined =
                        members.flat_map(|member| [views[member].at_least(start), views[member].at_most(end)]);
                    let reason: Vec<Atom> = confined.chain([views[at].at_least(start)]).collect();
                    trail.infer(views[at].at_least(end + 1), reason)?;
                }
                inside += 1;
                if inside == upper - start + 1 {
                    full = Some((upper, at + 1));
                }
            }
        }
        Ok(())
    }
}

impl Propagator for HallIntervals {
    fn triggers(&self) -> Vec<Operand> {
        self.sides[0].iter().copied().flat_map(both_bounds).collect()
    }

    fn priority(&self) -> Priority {
        Priority::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        self.raise_lower_bounds(0, trail)?;
        self.raise_lower_bounds(1, trail)
    }
}
