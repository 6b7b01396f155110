//! Arc consistency on all-different by matching (Régin, 1994), with sets of values as words (Van Kessel and Quimper,
//! 2012).
//!
//! A call repairs the last maximum matching, and keeps an edge if it is on an alternating path from a free value, or in a
//! strongly connected component. It looks only at the open variables, and counts on another propagator to remove the
//! fixed values from them. The matching is not trailed: domains grow on backtracking, so it stays one.

use csp_state::bits::{self, difference, intersection, singleton, union};

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, Halt, SpendSteps};
use crate::store::{Store, Values, Var};

/// The sets of values have 1, 4 or 16 words.
const MOST_VALUES: usize = 1024;

/// A propagator for `scope`, unless it has too many values or too few open variables.
pub(crate) fn matching(mut scope: Vec<Var>, store: &mut Store) -> Option<Box<dyn Propagator>> {
    scope.retain(|&var| !store.is_fixed(var));
    if scope.len() < 3 || scope.iter().any(|&var| store.values(var).len() > MOST_VALUES || !store.has_bits(var)) {
        return None;
    }
    let mut domains: Vec<&Values> = scope.iter().map(|&var| store.values(var)).collect();
    domains.dedup();
    let universe = Values::among(domains.iter().flat_map(|values| values.integers()).collect())?;
    Some(match universe.len() {
        ..=64 => Box::new(Matching::<1>::new(scope, universe, store)),
        65..=256 => Box::new(Matching::<4>::new(scope, universe, store)),
        257..=MOST_VALUES => Box::new(Matching::<{ MOST_VALUES / 64 }>::new(scope, universe, store)),
        _ => return None,
    })
}

/// Where a variable's values stand among all values.
enum Places {
    From(usize),
    Listed(Vec<u16>),
}

struct Matching<const WORDS: usize> {
    scope: Vec<Var>,
    universe: Values,
    places: Vec<Places>,
    /// Hints with the value that each variable was last matched to.
    mates: usize,
    /// A cell with the sum of the domain sizes after the last call.
    settled: usize,
}

/// The open variables with their values, numbered from 0, and a matching between the two.
struct Graph<'a, const WORDS: usize> {
    domains: &'a mut [[u64; WORDS]],
    mates: &'a mut [usize],
    /// By value. Meaningful for the matched ones only.
    owners: &'a mut [usize],
    matched: [u64; WORDS],
}

impl<const WORDS: usize> Graph<'_, WORDS> {
    fn pair(&mut self, variable: usize, value: usize) {
        (self.mates[variable], self.owners[value]) = (value, variable);
        bits::insert(&mut self.matched, value);
    }

    /// Matches `root` along a shortest alternating path. `parents` is scratch space, by value.
    fn augment(&mut self, root: usize, parents: &mut [usize], queue: &mut [usize]) -> Filtering {
        let (mut reached, mut head, mut tail) = ([0; WORDS], 0, 1);
        queue[0] = root;
        while head < tail {
            let mut variable = queue[head];
            head += 1;
            if let Some(mut value) = bits::members(&difference(&self.domains[variable], &self.matched)).next() {
                while variable != root {
                    let given_up = self.mates[variable];
                    self.pair(variable, value);
                    (variable, value) = (parents[given_up], given_up);
                }
                self.pair(root, value);
                return Ok(());
            }
            for value in bits::members(&difference(&self.domains[variable], &reached)) {
                (parents[value], queue[tail]) = (variable, self.owners[value]);
                tail += 1;
            }
            reached = union(&reached, &self.domains[variable]);
        }
        Err(Halt::Wipeout)
    }

    /// Those of the matched `candidates` whose owners cannot move, step by step, to one of `targets`.
    #[inline]
    fn cut_off(&self, mut candidates: [u64; WORDS], mut targets: [u64; WORDS]) -> [u64; WORDS] {
        loop {
            for at in 0..WORDS {
                for value in bits::ones(candidates[at]).map(|bit| at * 64 + bit) {
                    let moves = bits::intersects(&self.domains[self.owners[value]], &targets);
                    targets[at] |= u64::from(moves) << (value % 64);
                }
            }
            if !bits::intersects(&candidates, &targets) {
                return candidates;
            }
            candidates = difference(&candidates, &targets);
        }
    }

    /// Leaves in each domain the values that some maximum matching gives it.
    fn filter(&mut self) {
        // The values from which no alternating path leads to a free one are those of the Hall sets.
        let mut tight = self.cut_off(self.matched, self.matched.map(|word| !word));
        for value in bits::members(&difference(&self.matched, &tight)) {
            self.domains[self.owners[value]] = difference(&self.domains[self.owners[value]], &tight);
        }
        // Split them into components: what a pivot reaches and is reached from.
        loop {
            let Some(pivot) = bits::members(&tight).next() else { return };
            let (mut reached, mut frontier) = (singleton(pivot), singleton::<WORDS>(pivot));
            while frontier != [0; WORDS] {
                let next =
                    bits::members(&frontier).fold(reached, |next, v| union(&next, &self.domains[self.owners[v]]));
                frontier = difference(&intersection(&next, &tight), &reached);
                reached = union(&reached, &frontier);
            }
            let component =
                difference(&reached, &self.cut_off(difference(&reached, &singleton(pivot)), singleton(pivot)));
            for value in bits::members(&component) {
                self.domains[self.owners[value]] = intersection(&self.domains[self.owners[value]], &component);
            }
            tight = difference(&tight, &component);
        }
    }
}

impl<const WORDS: usize> Matching<WORDS> {
    fn new(scope: Vec<Var>, universe: Values, store: &mut Store) -> Self {
        let places_of = |values: &Values| {
            let place = |integer: i64| universe.count_below(integer.into());
            match place(values.integer(0)) {
                first if place(values.integer(values.len() - 1)) - first < values.len() => Places::From(first),
                _ => Places::Listed(values.integers().map(|integer| place(integer) as u16).collect()),
            }
        };
        let places = scope.iter().map(|&var| places_of(store.values(var))).collect();
        Self { mates: store.add_hints(scope.len()), settled: store.add_cells([0]), scope, universe, places }
    }

    #[inline(always)]
    fn domain(&self, position: usize, store: &Store) -> [u64; WORDS] {
        let (words, mut set) = (store.words(self.scope[position]), [0; WORDS]);
        match &self.places[position] {
            Places::From(first) => {
                for (at, &word) in (first / 64..).zip(words) {
                    set[at] |= word << (first % 64);
                    if at + 1 < WORDS {
                        set[at + 1] |= word >> 1 >> (63 - first % 64);
                    }
                }
            }
            Places::Listed(places) => bits::members(words).for_each(|at| bits::insert(&mut set, places[at].into())),
        }
        set
    }

    /// Nothing can be removed unless, for some `k` below their number, `k` open variables have at most `k` values.
    fn may_have_hall_set(&self, open: &[usize], counts: &mut [usize], store: &Store) -> bool {
        counts.fill(0);
        open.iter().for_each(|&position| counts[store.size(self.scope[position]).min(open.len())] += 1);
        let mut small = 0;
        (1..open.len()).any(|size| {
            small += counts[size];
            small >= size
        })
    }

    fn total_size(&self, store: &Store) -> u64 {
        self.scope.iter().map(|&var| store.size(var) as u64).sum()
    }
}

impl<const WORDS: usize> Propagator for Matching<WORDS> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::Late
    }

    fn count_demand(&self, var: Var, store: &Store, demand: &mut [u32]) {
        let Some(own) = self.scope.iter().position(|&other| other == var) else { return };
        let wanted = self.domain(own, store);
        for position in (0..self.scope.len()).filter(|&position| !store.is_fixed(self.scope[position])) {
            for value in bits::members(&intersection(&self.domain(position, store), &wanted)) {
                demand[store.values(var).count_below(self.universe.integer(value).into())] += 1;
            }
        }
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        // Its own removals wake it, but leave it nothing to do.
        if self.total_size(store) == store.cell(self.settled) {
            return Ok(());
        }
        let (arity, value_count) = (self.scope.len(), self.universe.len());
        context.meter.spend_steps(8 * arity * WORDS)?;
        // Carve the working arrays out of the scratch space.
        context.indexes.resize(context.indexes.len().max(3 * arity + 1 + 2 * value_count), 0);
        let (open, rest) = context.indexes.split_at_mut(arity);
        let (mates, rest) = rest.split_at_mut(arity);
        let (queue, rest) = rest.split_at_mut(arity + 1);
        let (owners, parents) = rest.split_at_mut(value_count);
        let mut count = 0;
        for (position, &var) in self.scope.iter().enumerate() {
            open[count] = position;
            count += usize::from(!store.is_fixed(var));
        }
        let open = &open[..count];
        if !self.may_have_hall_set(open, &mut queue[..=count], store) {
            return Ok(());
        }
        context.words.resize(context.words.len().max(count * WORDS), 0);
        let domains = context.words.as_chunks_mut().0;
        for (domain, &position) in domains.iter_mut().zip(open) {
            *domain = self.domain(position, store);
        }
        // Keep the pairs of the last matching that still stand, and match the other variables anew.
        let mut graph = Graph::<WORDS> { domains, mates, owners, matched: [0; WORDS] };
        for (variable, &position) in open.iter().enumerate() {
            let mate = store.hints[self.mates + position] as usize;
            if bits::contains(&difference(&graph.domains[variable], &graph.matched), mate) {
                graph.pair(variable, mate);
            } else {
                graph.mates[variable] = usize::MAX;
            }
        }
        for variable in 0..count {
            if graph.mates[variable] == usize::MAX {
                graph.augment(variable, parents, queue)?;
            }
        }
        graph.filter();
        for (variable, &position) in open.iter().enumerate() {
            store.hints[self.mates + position] = graph.mates[variable] as u32;
            for value in bits::members(&difference(&self.domain(position, store), &graph.domains[variable])) {
                store.remove_integer(self.scope[position], self.universe.integer(value))?;
            }
        }
        store.set_cell(self.settled, self.total_size(store));
        Ok(())
    }
}
