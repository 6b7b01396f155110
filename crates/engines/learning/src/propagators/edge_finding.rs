//! Overload checking and edge finding for tasks that cannot overlap, in quadratic time (Martin and Shmoys, 1996).
//!
//! Take the tasks that must end by some deadline. If another task cannot fit in with those of them that start after some
//! time, it ends after the deadline, and so starts after they have all ended.

use super::{Task, lower_bound};
use crate::solver::{Atom, Operand, Priority, Propagation, Propagator, PropagatorId, Trail};
use crate::tuning;

#[derive(Clone, Copy, Debug)]
struct Window {
    task: Task,
    from: i64,
    to: i64,
    length: i64,
}

/// Implied by a disjunction for each pair of tasks. A task counts once its length is positive.
pub(crate) struct EdgeFinding {
    /// Kept in order of earliest start from one call to the next.
    directions: [Vec<Task>; 2],
    windows: Vec<Window>,
    /// For each window, the total length of those from it on that end by the deadline.
    lengths: Vec<i64>,
}

impl EdgeFinding {
    pub(crate) fn new(tasks: Vec<Task>) -> Self {
        Self { directions: Task::both_directions(tasks), windows: Vec::new(), lengths: Vec::new() }
    }

    /// That the tasks from `first` on that end by `deadline` lie within `from..to`.
    fn confined(&self, first: usize, deadline: i64, (from, to): (i64, i64), trail: &Trail) -> Vec<Atom> {
        let inside = self.windows[first..].iter().filter(|window| window.to <= deadline);
        inside.flat_map(|window| window.task.confined(from, to, trail)).collect()
    }

    fn filter(&mut self, deadline: i64, trail: &mut Trail) -> Propagation {
        // Backward: the total lengths, and the tasks that give the latest of the earliest times by which all can end.
        let (mut total, mut completion, mut critical) = (0, i64::MIN, 0);
        for (at, window) in self.windows.iter().enumerate().rev() {
            if window.to <= deadline {
                total += window.length;
                if window.from + total > completion {
                    (completion, critical) = (window.from + total, at);
                }
                if completion > deadline {
                    return trail.fail(self.confined(at, deadline, (window.from, completion - 1), trail));
                }
            }
            self.lengths[at] = total;
        }

        // Forward: for each other task, the set with which it would end latest. If that is past the deadline, it
        // follows every task that ends by then, the critical ones among them.
        let (mut latest_end, mut first) = (i64::MIN, 0);
        for (at, window) in self.windows.iter().enumerate() {
            if self.lengths[at] > 0 && window.from + self.lengths[at] > latest_end {
                (latest_end, first) = (window.from + self.lengths[at], at);
            }
            if window.to > deadline
                && latest_end + window.length > deadline
                && trail.lower(window.task.start) < completion
            {
                let (from, to) = (self.windows[first].from, latest_end + window.length - 1);
                let mut reason = self.confined(first, deadline, (from, to), trail);
                reason.extend(self.confined(critical, deadline, (self.windows[critical].from, to), trail));
                reason.extend([window.task.start.at_least(from), lower_bound(window.task.length, trail)]);
                trail.infer(window.task.start.at_least(completion), reason)?;
            }
        }
        Ok(())
    }
}

impl Propagator for EdgeFinding {
    fn triggers(&self) -> Vec<Operand> {
        self.directions[0].iter().flat_map(Task::triggers).collect()
    }

    fn priority(&self) -> Priority {
        Priority::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        for direction in 0..2 {
            let tasks = &mut self.directions[direction];
            tasks.sort_by_key(|task| trail.lower(task.start));
            let window = |&task: &Task| Window {
                task,
                from: trail.lower(task.start),
                to: trail.upper(task.end),
                length: trail.lower(task.length),
            };
            self.windows.clear();
            self.windows.extend(tasks.iter().map(window).filter(|window| window.length > 0));
            self.lengths.resize(self.windows.len(), 0);
            trail.charge(self.windows.len() * (4 * self.windows.len() + tuning::WORK_PER_SORTED_ITEM));
            for at in 0..self.windows.len() {
                self.filter(self.windows[at].to, trail)?;
            }
        }
        Ok(())
    }
}
