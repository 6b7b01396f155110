//! Cumulative by time-tabling, with the pointwise reasons of Schutt, Feydy, Stuckey and Wallace (2011).
//!
//! A task surely runs from its latest start to its earliest end. These *compulsory parts* add up to a profile, and a
//! task is pushed past each stretch of the profile on which it does not fit. A reason speaks of one point in time: these
//! tasks run then, and this one would too.

use super::{Task, lower_bound};
use crate::solver::{
    Atom, Lit, Operand, Priority, Propagation, Propagator, PropagatorId, Shape, Trail, View, role_of_lit, role_of_view,
};
use crate::tuning;

/// A stretch of time, or a compulsory part, with its load.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    from: i64,
    to: i64,
    load: i64,
}

/// `condition →` the heights of the running tasks, which are not negative, never add up to more than `capacity`.
pub(crate) struct TimeTable {
    condition: Lit,
    directions: [Vec<Task>; 2],
    capacity: View,
    /// The compulsory part of each task when the profile was built.
    parts: Vec<Stretch>,
    /// The stretches with some load, in order. Each lies wholly in or out of each part.
    profile: Vec<Stretch>,
    steps: Vec<(i64, i64)>,
    reason: Vec<Atom>,
}

impl TimeTable {
    pub(crate) fn new(condition: Lit, mut tasks: Vec<Task>, capacity: View, trail: &Trail) -> Self {
        // Reasons take tasks in this order until they have enough load, so the tall ones make them short.
        tasks.sort_by_key(|task| -trail.lower(task.height));
        let directions = Task::both_directions(tasks);
        Self {
            condition,
            directions,
            capacity,
            parts: Vec::new(),
            profile: Vec::new(),
            steps: Vec::new(),
            reason: Vec::new(),
        }
    }

    fn build_profile(&mut self, trail: &mut Trail) {
        let part = |task: &Task| Stretch {
            from: trail.upper(task.start),
            to: trail.lower(task.end),
            load: trail.lower(task.height),
        };
        self.parts.clear();
        self.parts.extend(self.directions[0].iter().map(part));
        self.steps.clear();
        for part in self.parts.iter().filter(|part| part.from < part.to && part.load > 0) {
            self.steps.extend([(part.from, part.load), (part.to, -part.load)]);
        }
        self.steps.sort_unstable_by_key(|step| step.0);
        self.profile.clear();
        let mut load = 0;
        for pair in self.steps.windows(2) {
            load += pair[0].1;
            if load > 0 && pair[0].0 < pair[1].0 {
                self.profile.push(Stretch { from: pair[0].0, to: pair[1].0, load });
            }
        }
        trail.charge(self.parts.len() * 4 * tuning::WORK_PER_TERM + self.steps.len() * tuning::WORK_PER_SORTED_ITEM);
    }

    fn mirror_profile(&mut self) {
        for stretch in self.parts.iter_mut().chain(&mut self.profile) {
            (stretch.from, stretch.to) = (-stretch.to, -stretch.from);
        }
        self.profile.reverse();
    }

    /// Starts a reason with tasks, other than `spared`, that run all through `from..to` and take at least `load`.
    /// Returns what they take.
    fn explain_load(
        &mut self,
        direction: usize,
        Stretch { from, to, load }: Stretch,
        spared: usize,
        trail: &mut Trail,
    ) -> i64 {
        trail.charge(self.parts.len());
        self.reason.clear();
        self.reason.push(self.condition.into());
        let mut taken = 0;
        for (at, (task, part)) in self.directions[direction].iter().zip(&self.parts).enumerate() {
            if taken < load && at != spared && part.from <= from && to <= part.to && part.load > 0 {
                self.reason.extend([task.start.at_most(from), task.end.at_least(to), task.height.at_least(part.load)]);
                taken += part.load;
            }
        }
        debug_assert!(taken >= load);
        taken
    }

    /// Infers `atom` from the reason so far and `atoms`.
    fn conclude(&mut self, atom: Atom, atoms: &[Atom], trail: &mut Trail) -> Propagation {
        trail.infer(atom, self.reason.iter().chain(atoms).copied())
    }

    fn push_start(&mut self, direction: usize, at: usize, trail: &mut Trail) -> Propagation {
        let (task, part, capacity) = (self.directions[direction][at], self.parts[at], trail.upper(self.capacity));
        let mut next = self.profile.partition_point(|stretch| stretch.to <= trail.lower(task.start));
        // The end follows the start only after this call, unless the length is fixed.
        while let Some(&stretch) = self.profile.get(next).filter(|stretch| stretch.from < trail.lower(task.end)) {
            trail.charge(tuning::WORK_PER_TERM);
            let is_own = part.from <= stretch.from && stretch.to <= part.to;
            let point = stretch.to.min(trail.lower(task.end)) - 1;
            if is_own || stretch.load + part.load <= capacity || point < trail.lower(task.start) {
                next += 1;
                continue;
            }
            // A short task would take many steps through a long stretch, so it takes one.
            let length = trail.lower(task.length);
            let is_far = length > 0 && (stretch.to - point) / tuning::MOST_POINTWISE_STEPS > length;
            let to = if is_far { stretch.to } else { point + 1 };
            let others =
                self.explain_load(direction, Stretch { from: point, to, load: capacity - part.load + 1 }, at, trail);
            let runs = if is_far { task.length.at_least(1) } else { Lit::TRUE.into() };
            let no_room = self.capacity.at_most(others + part.load - 1);
            let own = [task.end.at_least(point + 1), task.height.at_least(part.load), runs, no_room];
            self.conclude(task.start.at_least(to), &own, trail)?;
        }
        Ok(())
    }

    /// Limits the height of a task by what the others leave during its compulsory part.
    fn limit_height(&mut self, at: usize, trail: &mut Trail) -> Propagation {
        let (task, part) = (self.directions[0][at], self.parts[at]);
        let first = self.profile.partition_point(|stretch| stretch.to <= part.from);
        let during = self.profile[first..].iter().take_while(|stretch| stretch.from < part.to);
        let Some(&peak) = during.max_by_key(|stretch| stretch.load) else { return Ok(()) };
        let (others, point) = (peak.load - part.load, peak.from.max(part.from));
        let room = trail.upper(self.capacity) - others;
        if trail.upper(task.height) <= room {
            return Ok(());
        }
        self.explain_load(0, Stretch { from: point, to: point + 1, load: others }, at, trail);
        let own = [task.start.at_most(point), task.end.at_least(point + 1), lower_bound(-self.capacity, trail)];
        self.conclude(task.height.at_most(room), &own, trail)
    }
}

impl Propagator for TimeTable {
    fn triggers(&self) -> Vec<Operand> {
        let own = [Operand::Lit(self.condition), Operand::Int(-self.capacity.var)];
        self.directions[0].iter().flat_map(Task::triggers).chain(own).collect()
    }

    fn shape(&self) -> Option<Shape> {
        let part = |task: &Task| [task.start, task.length, task.end, task.height].map(role_of_view).into();
        let head = vec![role_of_lit(self.condition), role_of_view(self.capacity)];
        Some(Shape { kind: Some("cumulative"), head, parts: self.directions[0].iter().map(part).collect() })
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        if !trail.is_true(self.condition) {
            return Ok(());
        }
        self.build_profile(trail);
        let Some(&peak) = self.profile.iter().max_by_key(|stretch| stretch.load) else { return Ok(()) };
        if peak.load > trail.lower(self.capacity) {
            let (point, load) = (peak.from.midpoint(peak.to - 1), peak.load.min(trail.upper(self.capacity) + 1));
            let taken = self.explain_load(0, Stretch { from: point, to: point + 1, load }, usize::MAX, trail);
            self.conclude(self.capacity.at_least(taken), &[], trail)?;
        }
        for at in 0..self.parts.len() {
            if self.parts[at].from < self.parts[at].to && !trail.is_fixed(self.directions[0][at].height) {
                self.limit_height(at, trail)?;
            }
        }
        for direction in 0..2 {
            for at in 0..self.parts.len() {
                let may_not_fit =
                    peak.load + self.parts[at].load > trail.upper(self.capacity) && self.parts[at].load > 0;
                if may_not_fit && !trail.is_fixed(self.directions[direction][at].start) {
                    self.push_start(direction, at, trail)?;
                }
            }
            self.mirror_profile();
        }
        Ok(())
    }
}
