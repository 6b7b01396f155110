//! Overload checking for a cumulative: the tasks that must lie in a window need no more area than the window has.

use super::Task;
use crate::solver::{Atom, Operand, Priority, Propagation, Propagator, PropagatorId, Trail, View};
use crate::tuning;

/// Implied by a cumulative on these tasks. It raises the capacity, which fails if that is fixed.
pub(crate) struct Overload {
    /// Kept in order of earliest start from one call to the next.
    tasks: Vec<Task>,
    capacity: View,
    /// The earliest start, latest end and least area of each task.
    windows: Vec<(i64, i64, i128)>,
}

impl Overload {
    pub(crate) fn new(tasks: Vec<Task>, capacity: View) -> Self {
        Self { tasks, capacity, windows: Vec::new() }
    }
}

impl Propagator for Overload {
    fn triggers(&self) -> Vec<Operand> {
        self.tasks.iter().flat_map(Task::triggers).chain([Operand::Int(-self.capacity.var)]).collect()
    }

    fn priority(&self) -> Priority {
        Priority::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        self.tasks.sort_by_key(|task| trail.lower(task.start));
        self.windows.clear();
        self.windows.extend(self.tasks.iter().map(|task| {
            let area = i128::from(trail.lower(task.length).max(0)) * i128::from(trail.lower(task.height));
            (trail.lower(task.start), trail.upper(task.end), area)
        }));
        trail.charge(self.tasks.len() * (2 * self.tasks.len() + tuning::WORK_PER_SORTED_ITEM));

        for &(_, to, _) in self.windows.iter().filter(|window| window.2 > 0) {
            let mut total = 0;
            for (first, &(from, end, area)) in self.windows.iter().enumerate().rev() {
                if end > to || area == 0 || from >= to {
                    continue;
                }
                total += area;
                let width = i128::from(to - from);
                if total > width * i128::from(trail.lower(self.capacity)) {
                    let inside = self
                        .tasks
                        .iter()
                        .zip(&self.windows)
                        .skip(first)
                        .filter(|(_, window)| window.1 <= to && window.2 > 0);
                    let reason: Vec<Atom> = inside.flat_map(|(task, _)| task.confined(from, to, trail)).collect();
                    let needed = ((total - 1) / width + 1).min(i128::from(trail.upper(self.capacity)) + 1);
                    return trail.infer(self.capacity.at_least(needed as i64), reason);
                }
            }
        }
        Ok(())
    }
}
