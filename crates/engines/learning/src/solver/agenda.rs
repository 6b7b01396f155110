//! The propagators, and which of them runs next.
//!
//! Each priority has a queue. A redundant propagator that finds nothing sits out more and more of its calls, and comes
//! back as soon as it finds something, so one that does not pay costs little.

use std::collections::VecDeque;

use super::propagator::{Priority, Propagator, Shape};
use super::reason::{Propagation, PropagatorId};
use super::trail::Trail;
use crate::tuning;

struct Entry<'a> {
    propagator: Box<dyn Propagator + 'a>,
    priority: Priority,
    is_queued: bool,
    /// The work that it has done since it last found something, less what finds have earned it.
    wasted: u64,
    calls_to_skip: u64,
}

#[derive(Default)]
pub(super) struct Agenda<'a> {
    entries: Vec<Entry<'a>>,
    queues: [VecDeque<PropagatorId>; Priority::COUNT],
}

impl<'a> Agenda<'a> {
    pub(super) fn add(&mut self, propagator: Box<dyn Propagator + 'a>) -> PropagatorId {
        let (id, priority) = (PropagatorId(self.entries.len() as u32), propagator.priority());
        self.entries.push(Entry { propagator, priority, is_queued: false, wasted: 0, calls_to_skip: 0 });
        self.wake(id);
        id
    }

    pub(super) fn shapes(&self) -> impl Iterator<Item = Option<Shape>> {
        self.entries.iter().filter(|entry| entry.priority != Priority::Redundant).map(|entry| entry.propagator.shape())
    }

    pub(super) fn propagator(&mut self, id: PropagatorId) -> &mut dyn Propagator {
        &mut *self.entries[id.0 as usize].propagator
    }

    #[inline]
    pub(super) fn notify(&mut self, id: PropagatorId, trigger: u32, trail: &Trail) {
        if self.entries[id.0 as usize].propagator.notify(trigger as usize, trail) {
            self.wake(id);
        }
    }

    #[inline]
    pub(super) fn wake(&mut self, id: PropagatorId) {
        let entry = &mut self.entries[id.0 as usize];
        if !std::mem::replace(&mut entry.is_queued, true) {
            self.queues[entry.priority as usize].push_back(id);
        }
    }

    /// Runs the next propagator, if one is waiting.
    pub(super) fn run_next(&mut self, trail: &mut Trail) -> Propagation<bool> {
        let Some(id) = self.queues.iter_mut().find_map(VecDeque::pop_front) else { return Ok(false) };
        let entry = &mut self.entries[id.0 as usize];
        entry.is_queued = false;
        trail.charge(tuning::WORK_PER_ROW);
        if entry.priority != Priority::Redundant {
            return entry.propagator.propagate(trail, id).map(|()| true);
        }
        if entry.calls_to_skip > 0 && trail.level() > 0 {
            entry.calls_to_skip -= 1;
            return Ok(true);
        }
        let (events, work) = (trail.now(), trail.work);
        let result = entry.propagator.propagate(trail, id);
        entry.wasted += trail.work - work;
        if result.is_err() {
            entry.wasted /= tuning::WASTE_DIVISOR_ON_CONFLICT;
        } else if trail.now() > events {
            entry.wasted -= entry.wasted / tuning::WASTE_FORGIVEN_BY_INFERENCE;
        }
        entry.calls_to_skip = entry.wasted / tuning::WASTE_PER_SKIPPED_CALL;
        result.map(|()| true)
    }

    pub(super) fn clear(&mut self) {
        for id in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.entries[id.0 as usize].is_queued = false;
        }
    }
}
