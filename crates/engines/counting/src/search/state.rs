//! A node of the search: propagation, and the independent components that are left after it.

use csp_core::Cost;
use csp_state::{Mark, Meter, Trailed};

use super::cache::Key;
use super::constraint::{Constraint, Residue, Scan};
use super::domains::{self, Domains};
use crate::config::Tuning;
use crate::model::Model;

pub(super) struct State<'a> {
    model: &'a Model<'a>,
    tuning: &'a Tuning,
    constraints: Vec<Constraint<'a>>,
    constraints_of: Vec<Vec<usize>>,
    /// A constraint drops out once all its tuples cost the same.
    is_active: Trailed<bool>,
    pub(super) domains: Domains,
    scan: Scan,
    /// The last call of `components` that saw each variable and each constraint.
    variable_visits: Vec<u64>,
    constraint_visits: Vec<u64>,
    visit: u64,
}

pub(super) struct Saved {
    pub(super) domains: domains::Saved,
    is_active: Mark,
}

/// Open variables that active constraints link.
#[derive(Default)]
pub(super) struct Component {
    pub(super) variables: Vec<usize>,
    /// The active constraints that also have an assigned variable. The variables determine all the others.
    reduced: Vec<usize>,
    /// The most that its constraints can cost together.
    pub(super) largest: Cost,
    pub(super) has_constraints: bool,
}

impl Component {
    pub(super) fn absorb(&mut self, mut other: Self) {
        self.variables.append(&mut other.variables);
        self.reduced.append(&mut other.reduced);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<usize>() * (self.variables.capacity() + self.reduced.capacity())
    }
}

impl<'a> State<'a> {
    pub(super) fn new(model: &'a Model<'a>, tuning: &'a Tuning, meter: &mut Meter<'_>) -> Self {
        let wide = model.wide.iter().map(|wide| Constraint::from_wide(model, wide));
        let constraints: Vec<Constraint<'a>> = model.tables.iter().map(Constraint::from_table).chain(wide).collect();
        let mut constraints_of = vec![Vec::new(); model.sizes.len()];
        for (at, constraint) in constraints.iter().enumerate() {
            meter.charge(50 * constraint.scope.len() as u64);
            constraint.scope.iter().for_each(|&variable| constraints_of[variable].push(at));
        }
        Self {
            model,
            tuning,
            is_active: Trailed::new(vec![true; constraints.len()]),
            domains: Domains::new(model),
            scan: Scan::default(),
            variable_visits: vec![0; model.sizes.len()],
            constraint_visits: vec![0; constraints.len()],
            visit: 0,
            constraints,
            constraints_of,
        }
    }

    pub(super) fn save(&mut self) -> Saved {
        Saved { domains: self.domains.save(), is_active: self.is_active.save() }
    }

    pub(super) fn restore(&mut self, saved: Saved) {
        self.domains.restore(saved.domains);
        self.is_active.restore(saved.is_active);
    }

    /// Revises the wide terms, which the model has not filtered, and gives the cost as [`assign`](Self::assign) does.
    pub(super) fn propagate_root(&mut self, meter: &mut Meter<'_>) -> Cost {
        let wide = self.model.tables.len()..self.constraints.len();
        wide.map(|at| self.revise(at, meter)).sum::<Cost>() + self.propagate(0, meter)
    }

    /// Assigns and propagates. Gives the cost of the constraints that drop out, which is forbidden after a wipe-out.
    pub(super) fn assign(&mut self, variable: usize, value: usize, meter: &mut Meter<'_>) -> Cost {
        let first = self.domains.assigned.len();
        self.domains.assign(variable, value);
        self.propagate(first, meter)
    }

    /// Only an assignment wakes a constraint. So one with no assigned variable is as it was at the root, which lets a
    /// key leave it out.
    fn propagate(&mut self, mut next: usize, meter: &mut Meter<'_>) -> Cost {
        let mut cost = Cost::ZERO;
        while let Some(&variable) = self.domains.assigned.get(next) {
            for at in 0..self.constraints_of[variable].len() {
                cost += self.revise(self.constraints_of[variable][at], meter);
                if cost.is_forbidden() {
                    return cost;
                }
            }
            next += 1;
        }
        cost
    }

    fn revise(&mut self, at: usize, meter: &mut Meter<'_>) -> Cost {
        if self.is_active[at]
            && let Residue::Constant(cost) =
                self.constraints[at].revise(self.model, &mut self.domains, &mut self.scan, self.tuning, meter)
        {
            self.is_active.set(at, false);
            return cost;
        }
        Cost::ZERO
    }

    /// The components of those of `variables` that are open.
    pub(super) fn components(&mut self, variables: &[usize], meter: &mut Meter<'_>) -> Vec<Component> {
        self.visit += 1;
        let visit = self.visit;
        let is_new = |last: &mut u64| std::mem::replace(last, visit) != visit;
        let mut components = Vec::new();
        for &start in variables {
            if !self.domains.is_open(start) || !is_new(&mut self.variable_visits[start]) {
                continue;
            }
            // Breadth first, with the list of variables as the queue.
            let (mut component, mut next) = (Component { variables: vec![start], ..Component::default() }, 0);
            while let Some(&variable) = component.variables.get(next) {
                meter.charge(30 + 8 * self.constraints_of[variable].len() as u64);
                for &at in &self.constraints_of[variable] {
                    if !self.is_active[at] || !is_new(&mut self.constraint_visits[at]) {
                        continue;
                    }
                    let Constraint { scope, largest, .. } = &self.constraints[at];
                    let open = scope.iter().filter(|&&other| self.domains.is_open(other));
                    if open.clone().count() < scope.len() {
                        component.reduced.push(at);
                    }
                    component.variables.extend(open.filter(|&&other| is_new(&mut self.variable_visits[other])));
                    component.largest += *largest;
                    component.has_constraints = true;
                }
                next += 1;
            }
            components.push(component);
        }
        components
    }

    /// Equal for two components only if they have the same assignments, at the same costs, within the same `room`.
    pub(super) fn key(&self, component: &mut Component, room: Option<Cost>) -> Key {
        component.variables.sort_unstable();
        component.reduced.sort_unstable();
        let mut key = Key::default();
        key.push(room.map_or(0, Cost::get));
        key.push(component.variables.len() as u64);
        let mut previous = 0;
        for &variable in &component.variables {
            let is_whole = self.domains.len(variable) == self.model.sizes[variable];
            key.push(((variable - std::mem::replace(&mut previous, variable)) as u64) << 1 | u64::from(is_whole));
            self.domains.words(variable).iter().filter(|_| !is_whole).for_each(|&word| key.push(word));
        }
        previous = 0;
        for &at in &component.reduced {
            key.push((at - std::mem::replace(&mut previous, at)) as u64);
            self.constraints[at].write_state(&self.domains, &mut key);
        }
        key
    }
}
