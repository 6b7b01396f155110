//! The k best solutions, all optimal ones, and projected ones, from searches that each find one best solution.
//!
//! The assignments are partitioned into *cells*, as by Lawler (1972) and by Hamacher and Queyranne (1985). A cell knows
//! the solutions that were found in it, and a bound on the cost of its others. The cell of least bound is searched for
//! the best solution that it does not know. If there is none, the cell is closed. Else that cost is its new bound, and
//! it is split in two, so that searches get smaller. A solution is listed once no cell has a lower bound.
//!
//! That alone would take two searches for each solution. Two cheaper sources find most of them first: the
//! [neighbours](super::neighbours) of each new solution, and short attempts to list a cell whole. Once k are at hand,
//! the worst of them is a *ceiling* for every search, and one search without a result often ends the job.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use csp_core::{Control, Cost, Monitor, Outcome, Solution, Stop, VarId};

use super::cell::{Cell, Key, telling};
use super::neighbours::Neighbourhood;
use super::tuning::{
    LISTING_NODES, MOST_EXCLUDED, MOST_GATHERED, NEIGHBOURHOOD_FACTOR, NODE_WORK, SEARCH_WORK, TERM_WORK,
};
use super::{Visit, first_search, search_within};
use crate::families::Goal;
use crate::{Error, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    /// So many, best first.
    Best(u64),
    Optimal,
    /// In any order.
    All,
}

pub(super) struct Ranking<'a> {
    monitor: &'a Monitor<'a>,
    options: &'a Options,
    wanted: Wanted,
    visit: Visit<'a>,
    shown: Vec<VarId>,
    telling: OnceCell<Vec<bool>>,
    /// The open cells by bound. Among equals the newest is first, which keeps them few.
    cells: BTreeMap<(Cost, Reverse<u64>), Cell>,
    /// The solutions whose rank is not proved yet, by cost and age.
    pool: BTreeMap<(Cost, u64), Solution>,
    /// Counts up, to give cells and solutions their age.
    clock: u64,
    /// How many more solutions are wanted. Only one that costs less than the ceiling can be among them.
    left: u64,
    ceiling: Cost,
    neighbourhood: Neighbourhood<'a>,
    /// After a failed attempt to list a cell, so many are passed over. The pause doubles with each failure in a row.
    listing_wait: u64,
    listing_pause: u64,
    /// The nodes of the next attempt, which double with each success.
    listing_nodes: u64,
    /// An estimate of the work of all searches.
    work: u64,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(monitor: &'a Monitor<'a>, wanted: Wanted, options: &'a Options, visit: Visit<'a>) -> Self {
        let network = monitor.network();
        monitor.add_solutions(0);
        Self {
            monitor,
            options,
            wanted,
            visit,
            shown: options.settings.shown(network),
            telling: OnceCell::new(),
            cells: BTreeMap::new(),
            pool: BTreeMap::new(),
            clock: 0,
            left: if let Wanted::Best(count) = wanted { count } else { u64::MAX },
            ceiling: network.top(),
            neighbourhood: Neighbourhood::new(network),
            listing_wait: 0,
            listing_pause: 0,
            listing_nodes: *LISTING_NODES.start(),
            work: 0,
        }
    }

    /// Lists all that are wanted, or says what stopped it. Between searches `is_settled` hears of the work so far, and
    /// may say that the job is done.
    pub(super) fn run(mut self, mut is_settled: impl FnMut(u64) -> bool) -> Result<Option<Stop>, Error> {
        let proving = self.options.clone().control(self.options.control.clone().without_gap());
        let first = first_search(self.monitor, &proving)?;
        let Some(best) = first.solution().filter(|_| first.stop().is_none()) else { return Ok(first.stop()) };
        if self.wanted == Wanted::Optimal {
            self.ceiling = best.cost() + Cost::ONE;
        }
        self.charge(&first);
        let mut root = Cell::default();
        self.take_best(&mut root, best);
        self.reopen(root);

        loop {
            if self.list_proved().is_break() {
                return Ok((self.left > 0).then_some(Stop::Cancelled));
            }
            let Some((_, mut cell)) = self.cells.pop_first() else { return Ok(None) };
            if cell.bound >= self.ceiling {
                continue;
            }
            if is_settled(self.work) {
                return Ok(None);
            }
            if self.monitor.should_stop() {
                // The monitor keeps the reason that it found.
                return Ok(Some(Stop::Cancelled));
            }
            cell.known.retain(|_, cost| *cost < self.ceiling);
            if cell.known.len() > MOST_EXCLUDED {
                cell.split().into_iter().for_each(|half| self.reopen(half));
            } else if let Some(stop) = self.explore(cell)? {
                return Ok(Some(stop));
            }
        }
    }

    /// Closes the cell, or finds more of its solutions and reopens it, unless a limit stops the search.
    fn explore(&mut self, mut cell: Cell) -> Result<Option<Stop>, Error> {
        let known_before = cell.known.len();
        if self.try_listing(&mut cell) {
            return Ok(None);
        }
        if cell.known.len() > known_before.max(MOST_EXCLUDED) || cell.bound >= self.ceiling {
            self.reopen(cell);
            return Ok(None);
        }
        let network = self.monitor.network();
        let mut unknown = cell.whole(network, &self.shown, self.ceiling);
        cell.exclude_known(&mut unknown, &self.shown, self.telling.get_or_init(|| telling(network, &self.shown)));
        let outcome = search_within(self.monitor, &unknown, ending_at(cell.bound), self.options, Goal::Best)?;
        self.charge(&outcome);
        let stop = outcome.stop().filter(|_| outcome.cost() != Some(cell.bound));
        if let Some(best) = outcome.solution().filter(|_| stop.is_none()) {
            let has_risen = best.cost() > cell.bound;
            self.take_best(&mut cell, best);
            // Splitting spares later searches the proof of a bound. Where the bound stays, there is none to spare.
            match has_risen && cell.known.len() > 1 {
                true => cell.split().into_iter().for_each(|half| self.reopen(half)),
                false => self.reopen(cell),
            }
        }
        Ok(stop)
    }

    /// Lists the cell for a few nodes, takes what that settles, and says whether it was all.
    fn try_listing(&mut self, cell: &mut Cell) -> bool {
        if self.listing_wait > 0 {
            self.listing_wait -= 1;
            return false;
        }
        let (mut cheapest, mut visits) = (BTreeMap::<Key, Solution>::new(), 0);
        let mut gather = |solution: &Solution| {
            let kept = cheapest.entry(self.key(solution.indexes())).or_insert_with(|| solution.clone());
            if solution.cost() < kept.cost() {
                *kept = solution.clone();
            }
            visits += 1;
            if visits < MOST_GATHERED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let control = Control::new().node_limit(self.listing_nodes);
        let whole = cell.whole(self.monitor.network(), &self.shown, self.ceiling);
        let outcome = search_within(self.monitor, &whole, control, self.options, Goal::Each(&mut gather));
        // Not every engine can list, and none has to.
        let is_complete = outcome.is_ok_and(|outcome| {
            self.charge(&outcome);
            outcome.stop().is_none()
        });
        let is_fruitful = is_complete || cheapest.len() > MOST_EXCLUDED / 8;
        if is_fruitful {
            self.listing_nodes = (2 * self.listing_nodes).min(*LISTING_NODES.end());
        }
        self.listing_pause = if is_fruitful { 0 } else { 2 * self.listing_pause + 1 };
        self.listing_wait = self.listing_pause;
        for (key, solution) in cheapest {
            if is_complete || self.is_least_of_its_key(cell, solution.cost()) {
                self.take(cell, key, solution.indexes().to_vec(), solution.cost());
            }
        }
        is_complete
    }

    /// Takes the best solution that the cell did not know, and then its neighbours and theirs, cheapest first.
    fn take_best(&mut self, cell: &mut Cell, best: &Solution) {
        cell.bound = best.cost();
        self.monitor.solution().into_iter().for_each(|optimum| self.neighbourhood.learn(&optimum, best));
        let first = self.take(cell, self.key(best.indexes()), best.indexes().to_vec(), best.cost());
        let mut frontier: BTreeMap<_, _> = first.into_iter().map(|first| ((first.cost(), self.clock), first)).collect();
        let (mut room, monitor) = (MOST_GATHERED, self.monitor);
        while let Some((_, solution)) = frontier.pop_first().filter(|(_, next)| next.cost() < self.ceiling)
            && room > 0
            && !self.neighbourhood.is_spent()
            && !self.monitor.should_stop()
        {
            for found in self.neighbourhood.moves(&solution, &self.shown, self.ceiling, || monitor.should_stop()) {
                if room == 0 || found.cost >= self.ceiling || !self.is_least_of_its_key(cell, found.cost) {
                    break;
                }
                let mut indexes = solution.indexes().to_vec();
                found.changes.iter().for_each(|&(variable, index)| indexes[variable.index()] = index);
                if let Some(taken) = self.take(cell, self.key(&indexes), indexes, found.cost) {
                    frontier.insert((taken.cost(), self.clock), taken);
                    room -= 1;
                }
            }
        }
    }

    /// Whether a solution of this cost, whose key the cell does not know, is sure to be the best with that key.
    fn is_least_of_its_key(&self, cell: &Cell, cost: Cost) -> bool {
        self.shown.len() == self.monitor.network().variable_count() || cost <= cell.bound
    }

    /// Puts a solution in the pool, if it is a new one of the cell and cheap enough.
    fn take(&mut self, cell: &mut Cell, key: Key, indexes: Vec<usize>, cost: Cost) -> Option<Solution> {
        if cost >= self.ceiling || cell.known.contains_key(&key) || !cell.admits(&key) {
            return None;
        }
        let solution = self.monitor.offer(indexes, cost);
        cell.known.insert(key, solution.cost());
        self.clock += 1;
        self.pool.insert((solution.cost(), self.clock), solution.clone());
        if self.pool.len() as u64 > self.left {
            self.pool.pop_last();
        }
        if self.pool.len() as u64 == self.left {
            self.ceiling = self.pool.last_key_value().map_or(Cost::ZERO, |(&(worst, _), _)| worst);
        }
        Some(solution)
    }

    /// Lists the solutions of the pool whose rank is proved, and breaks if no more are wanted.
    fn list_proved(&mut self) -> ControlFlow<()> {
        let least_bound = self.cells.first_key_value().map(|(&(bound, _), _)| bound);
        let proved = least_bound.filter(|_| self.wanted != Wanted::All).unwrap_or(Cost::FORBIDDEN);
        while let Some(next) = self.pool.first_entry().filter(|next| next.key().0 <= proved) {
            self.left -= 1;
            self.monitor.add_solutions(1);
            (self.visit)(&next.remove())?;
        }
        if self.left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn reopen(&mut self, cell: Cell) {
        self.clock += 1;
        self.cells.insert((cell.bound, Reverse(self.clock)), cell);
    }

    /// Counts the work of a search, and allows the neighbourhood its share.
    fn charge(&mut self, outcome: &Outcome) {
        let terms = self.monitor.network().term_count() as u64;
        let work = SEARCH_WORK + TERM_WORK * terms + NODE_WORK * outcome.statistics().nodes();
        self.work += work;
        self.neighbourhood.allow(NEIGHBOURHOOD_FACTOR * work);
    }

    fn key(&self, indexes: &[usize]) -> Key {
        self.shown.iter().map(|variable| indexes[variable.index()]).collect()
    }
}

/// Ends a search at a solution that costs `bound`, which the engines do not know to be the least.
fn ending_at(bound: Cost) -> Control {
    let is_reached = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_reached);
    Control::new()
        .on_progress(move |progress| flag.store(progress.solution().is_some_and(|best| best.cost() <= bound), Relaxed))
        .on_checkpoint(
            move || if is_reached.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        )
}
