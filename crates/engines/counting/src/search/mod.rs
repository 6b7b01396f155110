//! Search with cached components, as in Cachet and sharpSAT, on finite domains and costs.
//!
//! After each assignment and its propagation, the open variables fall into components that no active constraint links.
//! Their sums multiply, and each is cached under a key that describes what is left of it. Branching follows an
//! elimination order backwards, so the components are never larger than a tree decomposition promises.
//!
//! The top links everything, as long as the costs that are still open could reach it. Until then, components stay
//! together and the *room* left under the top is part of their key.
//!
//! A search that is stopped gives the sum of what it has finished. Run again with the same cache, it soon gets back to
//! where it was.

mod cache;
mod constraint;
mod domains;
mod linear;
mod state;
mod sums;
mod word;

use csp_core::Cost;
use csp_state::Meter;

pub(crate) use self::cache::Cache;
use self::state::{Component, State};
pub(crate) use self::sums::{Counts, Sums, Weights};
use crate::config::Config;
use crate::model::Model;

/// The stack that each level of the recursion may need, and the depth that any caller's own stack can take.
const FRAME_BYTES: usize = 2048;
const SAFE_DEPTH: usize = 64;
/// The work of a node, besides that of its constraints.
const NODE_WORK: u64 = 300;

/// A sum over the linked variables.
pub(crate) struct Searched<T> {
    /// Over some of the solutions only, unless the search is complete.
    pub(crate) sum: T,
    pub(crate) is_complete: bool,
}

pub(crate) struct Search<'a, S: Sums> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) order: &'a [usize],
    /// A value to try first for each variable, or nothing.
    pub(crate) preferred: &'a [usize],
    pub(crate) sums: &'a mut S,
    pub(crate) cache: &'a mut Cache<S::Sum>,
    pub(crate) config: &'a Config,
}

impl<S: Sums> Search<'_, S> {
    pub(crate) fn run(self, meter: &mut Meter<'_>) -> Searched<S::Sum> {
        let (depth, nothing) = (self.order.len(), self.sums.zero());
        if depth <= SAFE_DEPTH {
            return self.run_here(meter);
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size((1 << 20) + depth * FRAME_BYTES);
            match thread.spawn_scoped(scope, || self.run_here(meter)) {
                Ok(handle) => handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => Searched { sum: nothing, is_complete: false },
            }
        })
    }

    fn run_here(self, meter: &mut Meter<'_>) -> Searched<S::Sum> {
        let model = self.model;
        let mut ranks = vec![0; model.sizes.len()];
        self.order.iter().enumerate().for_each(|(rank, &variable)| ranks[variable] = rank);
        let mut state = State::new(model, &self.config.tuning, meter);
        let cost = state.propagate_root(meter);
        let bytes_left = self.config.memory_budget.max(self.config.tuning.branch_bytes);
        let mut explorer = Explorer { search: self, state, ranks, bytes_left, is_cut_short: false };
        let sum = explorer.below(&model.linked, 0, cost, model.room, meter);
        Searched { sum, is_complete: !explorer.is_cut_short }
    }
}

struct Explorer<'a, S: Sums> {
    search: Search<'a, S>,
    state: State<'a>,
    ranks: Vec<usize>,
    /// What the components along the branch may still take.
    bytes_left: usize,
    is_cut_short: bool,
}

impl<S: Sums> Explorer<'_, S> {
    /// The sum over `variables`, after a propagation that cost `cost` and assigned those from `first_assigned` on.
    fn below(
        &mut self,
        variables: &[usize],
        first_assigned: usize,
        cost: Cost,
        room: Option<Cost>,
        meter: &mut Meter<'_>,
    ) -> S::Sum {
        if cost >= room.unwrap_or(Cost::FORBIDDEN) {
            return self.search.sums.zero();
        }
        let components = self.state.components(variables, meter);
        let (mut linked, free): (Vec<_>, Vec<_>) = components.into_iter().partition(|next| next.has_constraints);
        let largest: Cost = linked.iter().map(|component| component.largest).sum();
        let room = room.map(|room| Cost::new(room.get() - cost.get())).filter(|&room| largest >= room);
        if room.is_some() {
            let mut whole = linked.pop().expect("only a constraint can cost something");
            linked.drain(..).for_each(|other| whole.absorb(other));
            linked.push(whole);
        }

        let (sums, domains) = (&mut *self.search.sums, &self.state.domains);
        let assigned = domains.assigned[first_assigned..].iter().map(|&variable| (variable, domains.first(variable)));
        let mut product = sums.point(cost, assigned);
        for variable in free.iter().map(|component| component.variables[0]) {
            let sum = sums.free(variable, domains.len(variable), domains.values(variable));
            sums.multiply(&mut product, &sum);
        }
        // Smallest first: one with no solution is then found soonest, and a search cut short is most likely in the last.
        linked.sort_by_key(|component| std::cmp::Reverse(component.variables.len()));
        while let Some(component) = linked.pop() {
            let sum = self.component(component, room, meter);
            if self.search.sums.is_zero(&sum) || (self.is_cut_short && !linked.is_empty()) {
                return self.search.sums.zero();
            }
            self.search.sums.multiply(&mut product, &sum);
        }
        product
    }

    fn component(&mut self, mut component: Component, room: Option<Cost>, meter: &mut Meter<'_>) -> S::Sum {
        let key = self.state.key(&mut component, room);
        meter.charge(NODE_WORK + 10 * key.len() as u64);
        if let Some(sum) = self.search.cache.get(&key) {
            meter.charge(self.search.sums.bytes(&sum) as u64);
            return sum;
        }
        let variable = *component.variables.iter().max_by_key(|&&next| self.ranks[next]).expect("an open variable");
        let mut values: Vec<usize> = self.state.domains.values(variable).collect();
        values.sort_by_key(|value| Some(value) != self.search.preferred.get(variable));
        let mut total = self.search.sums.zero();
        let held = component.bytes() + key.len() + size_of_val(&values[..]);
        if held > self.bytes_left {
            self.is_cut_short = true;
            return total;
        }

        self.bytes_left -= held;
        for value in values {
            self.is_cut_short |= meter.spend(NODE_WORK).is_err();
            if self.is_cut_short {
                break;
            }
            meter.count_node();
            let saved = self.state.save();
            let cost = self.state.assign(variable, value, meter);
            let sum = self.below(&component.variables, saved.domains.assigned, cost, room, meter);
            self.state.restore(saved);
            meter.charge(2 * self.search.sums.bytes(&sum) as u64);
            if !self.search.sums.add(variable, &mut total, sum) {
                break;
            }
        }
        self.bytes_left += held;
        if !self.is_cut_short {
            self.search.cache.insert(key, total.clone(), self.search.sums.bytes(&total));
        }
        total
    }
}
