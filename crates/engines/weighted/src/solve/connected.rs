//! One connected, reduced problem, on which the methods take turns. [`Connected::take_turn`] is the policy.
//!
//! A turn is a fixed share of the work so far, so no method wastes more than a constant factor of what the best one needs.

use std::hash::BuildHasher;

use csp_core::Cost;
use csp_parallel::Exchange;
use csp_state::{Meter, Random};
use rustc_hash::FxBuildHasher;

use super::improver::{Backoff, Descents, LocalRuns};
use super::root::{self, Tightened};
use super::structured::Structured;
use crate::bounds::{Bounds, Incumbent};
use crate::error::Halt;
use crate::local::Neighbourhoods;
use crate::options::{Options, Technique};
use crate::problem::Problem;
use crate::propagation::{self, Settings, Width};
use crate::search::{self, BestFirst, DepthFirst};
use crate::tuning;

/// What outlives a rewriting of the problem.
#[derive(Clone, Copy, Default)]
pub(super) struct History {
    /// The work of all turns so far, apart from that on the structure.
    spent: u64,
    /// The work on the structure.
    on_structure: u64,
    /// The work before which the root is not tightened again.
    next_tightening: u64,
    /// The gap after the root was last tightened, unless its bound was still rising.
    converged_gap: Option<u64>,
    local_runs: LocalRuns,
    descents: Descents,
}

pub(super) struct Connected<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) history: History,
    /// The entries of the problem's tables.
    entries: u64,
    /// One for each thread at work. Empty until the first turn.
    searches: Vec<BestFirst<'a>>,
    /// The work of the best-first search, which a restart would lose.
    invested: u64,
    /// The last solution that the searches were told to follow.
    seen: u64,
    neighbourhoods: Option<Neighbourhoods<'a>>,
    neighbourhood_backoff: Backoff,
    structure: Option<Structured<'a>>,
    random: Random,
}

impl<'a> Connected<'a> {
    pub(super) fn new(problem: Problem<'a>, history: History, options: &Options) -> Self {
        Self {
            entries: problem.entry_count() as u64,
            problem,
            history,
            searches: Vec::new(),
            invested: 0,
            seen: 0,
            neighbourhoods: None,
            neighbourhood_backoff: Backoff::default(),
            structure: None,
            random: Random::with_seed(options.seed ^ history.spent),
        }
    }

    /// Returns the problem to go on with, if it is no longer this one. A wipe-out says that it is solved.
    pub(super) fn take_turn(
        &mut self,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Problem<'a>>, Halt> {
        let turn = self.turn_length(options);
        let is_first = self.searches.is_empty();
        if is_first {
            self.eliminate_if_quick(incumbent, turn, options, meter)?;
        }
        if options.uses(Technique::LocalSearch) {
            self.search_locally(incumbent, options, meter)?;
        }
        if self.is_tightening_due(incumbent, options)
            && let Some(rewritten) = self.tighten_root(incumbent, turn, options, meter)?
        {
            return Ok(Some(rewritten));
        }
        if is_first {
            self.start_search(incumbent, options, meter)?;
        }
        self.follow_best_solution(incumbent, meter);
        self.search_best_first(incumbent, turn, options, meter)?;
        if options.uses(Technique::LocalSearch) {
            self.search_neighbourhoods(incumbent, turn, meter)?;
        }
        let rival = self.history.converged_gap.map(|_| self.search_bound());
        if let Some(structure) = &mut self.structure {
            let start = meter.work();
            structure.take_turn(&self.problem, incumbent, turn, rival, options, meter)?;
            self.history.on_structure += meter.work() - start;
        }
        Ok(None)
    }

    fn turn_length(&self, options: &Options) -> u64 {
        let share = if self.history.converged_gap.is_some() { tuning::TURN_SHARE } else { tuning::EARLY_TURN_SHARE };
        (self.history.spent / share).clamp(options.first_turn, tuning::LONGEST_TURN)
    }

    fn is_tightening_due(&self, incumbent: &dyn Incumbent, options: &Options) -> bool {
        let has_waited = self.history.spent >= self.history.next_tightening;
        let has_gap_shrunk = |known: u64| gap(&self.problem, incumbent) < known - known / tuning::WORTHY_SHRINKING;
        let is_committed = self.invested > tuning::TURNS_BEFORE_COMMITTING * options.first_turn.max(self.entries);
        has_waited && self.history.converged_gap.is_none_or(has_gap_shrunk) && !is_committed
    }

    /// Whether the search has gone on long enough for other threads or ranks to join in.
    pub(super) fn is_ready_to_share(&self, options: &Options) -> bool {
        self.history.spent >= tuning::TURNS_BEFORE_SHARING * options.first_turn && !self.searches.is_empty()
    }

    fn search_bound(&self) -> Cost {
        self.searches.iter().map(BestFirst::bound).min().unwrap_or(Cost::ZERO)
    }

    /// Finds an elimination order, and follows it at once if that takes no longer than setting up a search.
    fn eliminate_if_quick(
        &mut self,
        incumbent: &dyn Incumbent,
        turn: u64,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        self.structure = Structured::new(&self.problem, options, meter)?;
        let Some(structure) = &self.structure else { return Ok(()) };
        let set_up = tuning::SET_UP_TURNS * options.first_turn
            + self.entries * options.first_turn / tuning::ENTRIES_PER_SET_UP_TURN;
        structure.eliminate_within(Bounds::new(&self.problem, incumbent), set_up + turn, options, meter)
    }

    /// Gives the local searches that need no propagator their share. Block descent waits for the root's first dives.
    fn search_locally(
        &mut self,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let (bounds, history, random) = (Bounds::new(&self.problem, incumbent), &mut self.history, &mut self.random);
        let start = meter.work();
        if self.problem.lazy_terms().is_empty() && history.local_runs.is_due(history.spent) {
            history.local_runs.run(bounds, history.spent, random, options, meter)?;
            bounds.check()?;
        }
        if history.descents.is_due(bounds, history.spent + history.on_structure) {
            history.descents.run(bounds, history.spent + history.on_structure, random, options, meter)?;
        }
        history.spent += meter.work() - start;
        bounds.check()
    }

    fn tighten_root(
        &mut self,
        incumbent: &dyn Incumbent,
        turn: u64,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Problem<'a>>, Halt> {
        let size = self.entries + (tuning::ENTRIES_PER_FUNCTION * self.problem.function_count()) as u64;
        let (budget, start) = (self.history.spent.max(turn) + tuning::ROOT_WORK_PER_ENTRY * size, meter.work());
        let Tightened { rewritten, has_converged } = root::tighten(&self.problem, incumbent, budget, options, meter)?;
        let work = meter.work() - start;
        self.history.spent += work;
        self.history.next_tightening = self.history.spent + work / tuning::ROOT_PAUSE;
        self.history.converged_gap = has_converged.then(|| gap(rewritten.as_ref().unwrap_or(&self.problem), incumbent));
        Ok(rewritten)
    }

    fn start_search(
        &mut self,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        Bounds::new(&self.problem, incumbent).check()?;
        let order = propagation::dac_order(&self.problem, options, meter)?;
        let mut propagator = propagation::build(&self.problem, &order, Width::Bits16, options, meter)?;
        propagator.propagate_all(Settings::searching(options), meter)?;
        let bound = propagator.lower();
        let mut search = BestFirst::new(DepthFirst::new(propagator, options.uses(Technique::Splitting)), options);
        search.open([], bound);
        // A dive that follows a poor solution finds one much like it, so the first has no guide.
        search.dive_once(Bounds::new(&self.problem, incumbent), meter.work() + self.history.spent, meter)?;
        self.searches.push(search);
        Ok(())
    }

    /// Makes the best solution the guide of every search, whichever method or engine found it.
    fn follow_best_solution(&mut self, incumbent: &dyn Incumbent, meter: &mut Meter<'_>) {
        if let Some(labels) = incumbent.solution_since(&mut self.seen) {
            meter.charge(20 * self.problem.variables.len() as u64);
            let values = self.problem.values_of(labels);
            self.searches.iter_mut().for_each(|search| search.depth_first.follow(&values));
        }
    }

    fn search_best_first(
        &mut self,
        incumbent: &dyn Incumbent,
        turn: u64,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let bounds = Bounds::new(&self.problem, incumbent);
        while self.is_ready_to_share(options) && self.searches.len() < options.threads {
            self.searches.push(self.searches[0].fork(meter));
        }
        if let [search] = &mut self.searches[..] {
            let end = meter.work() + turn;
            while meter.work() < end {
                search.advance(bounds, || false, meter)?;
                bounds.raise(search.bound());
                bounds.check()?;
            }
        } else {
            search::advance_together(&mut self.searches, bounds, turn, meter)?;
            bounds.raise(self.search_bound());
        }
        self.history.spent += turn;
        self.invested += turn;
        bounds.check()
    }

    fn search_neighbourhoods(
        &mut self,
        incumbent: &dyn Incumbent,
        turn: u64,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let (bounds, leader) = (Bounds::new(&self.problem, incumbent), &mut self.searches[0].depth_first);
        let neighbourhoods =
            self.neighbourhoods.get_or_insert_with(|| Neighbourhoods::new(leader, self.random.u64(..), meter));
        let (upper, start) = (bounds.upper(), meter.work());
        neighbourhoods.improve(
            leader,
            bounds,
            self.neighbourhood_backoff.shorten(turn / tuning::LOCAL_SHARE),
            meter,
        )?;
        self.history.spent += meter.work() - start;
        self.neighbourhood_backoff.record(bounds.upper() < upper, tuning::MOST_LOCAL_HALVINGS);
        bounds.check()
    }

    /// Searches the nodes that `exchange` hands out, from the root that this worker has prepared.
    pub(super) fn serve(&self, incumbent: &dyn Incumbent, exchange: &mut dyn Exchange, meter: &mut Meter<'_>) {
        // Any difference in preparation shows in the work that it took.
        let marks = (self.history.spent, meter.work(), self.problem.constant, self.problem.top, self.entries);
        let (mut search, bounds) = (self.searches[0].fork(meter), Bounds::new(&self.problem, incumbent));
        search::serve(&mut search, bounds, FxBuildHasher.hash_one(marks), exchange, meter);
    }
}

/// The distance from the constant of `problem` to the upper bound, in the network's units.
fn gap(problem: &Problem<'_>, incumbent: &dyn Incumbent) -> u64 {
    Bounds::new(problem, incumbent).upper().get().saturating_sub(problem.constant.get()) / problem.scale
}
