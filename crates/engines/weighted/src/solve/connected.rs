//! One connected, reduced problem: local search, best-first search and its structure take turns on it.

use std::hash::BuildHasher;

use csp_core::Cost;
use csp_parallel::Exchange;
use rustc_hash::FxBuildHasher;

use super::root::Root;
use super::structured::Structured;
use super::{Context, Solver, Stake, order};
use crate::engine::{self, Tactics, Width, Wipeout};
use crate::problem::Problem;
use crate::search::{self, BestFirst, Neighbourhoods};
use crate::{Options, Technique};

/// Turns stop growing here, at about a quarter of a second.
const LONGEST_TURN: u64 = 1 << 28;
/// After this many first turns' worth of work, other threads or ranks join in.
const WARM_UP: u64 = 64;
/// After this many, or as much for each table entry, the search is not started again for a tighter root.
const COMMITTED: u64 = 400;
/// The least work on the root, for each table entry. A table counts as ten more.
const ROOT_WORK: u64 = 100;
/// The first annealing of a small problem gets only this much work for each table entry.
const ANNEALING_WORK: u64 = 200;

/// What outlives a rewriting of the problem.
#[derive(Default)]
pub(super) struct Memory {
    /// The labels of the best solution known.
    guide: Vec<u32>,
    /// The work of all turns so far.
    spent: u64,
    /// The work before which the root is not tightened again.
    next_tightening: u64,
    /// The gap after the root was last tightened, unless that was cut short.
    converged_at: Option<u64>,
    /// The work before which there is no more annealing, and how many runs in a row have found nothing.
    next_annealing: u64,
    cold_runs: u32,
}

pub(super) struct Connected<'a> {
    problem: Problem<'a>,
    memory: Memory,
    /// One for each thread at work. Empty until the first turn.
    searches: Vec<BestFirst<'a>>,
    neighbourhoods: Option<Neighbourhoods<'a>>,
    /// How many turns of local search in a row have found nothing.
    fruitless: u32,
    structure: Option<Structured<'a>>,
    /// The work of the best-first search that a restart would lose.
    invested: u64,
    random: fastrand::Rng,
}

impl<'a> Connected<'a> {
    pub(super) fn new(problem: Problem<'a>, memory: Memory, options: &Options) -> Self {
        let random = fastrand::Rng::with_seed(options.seed ^ memory.spent);
        Self {
            problem,
            memory,
            searches: Vec::new(),
            neighbourhoods: None,
            fruitless: 0,
            structure: None,
            invested: 0,
            random,
        }
    }

    pub(super) fn is_warm(&self, options: &Options) -> bool {
        self.memory.spent >= WARM_UP * options.first_turn && !self.searches.is_empty()
    }

    pub(super) fn serve(&mut self, context: Context<'_>, exchange: &mut dyn Exchange) {
        // Any difference in preparation shows in the work that it took.
        let (problem, search) = (&self.problem, &self.searches[0]);
        let marks = (self.memory.spent, search.work(), problem.constant, problem.top, problem.entry_count());
        search::serve(&mut search.fork(), context.stake(problem), FxBuildHasher.hash_one(marks), exchange);
    }

    pub(super) fn take_turn(mut self: Box<Self>, context: Context<'_>) -> Solver<'a> {
        match self.try_turn(context) {
            Ok(None) => Solver::Connected(self),
            Ok(Some(rewritten)) => Solver::Rough(Box::new(rewritten), self.memory),
            Err(Wipeout) => {
                context.stake(&self.problem).settle();
                Solver::Done
            }
        }
    }

    /// Returns the problem to go on with, if it is no longer this one.
    fn try_turn(&mut self, context: Context<'_>) -> Result<Option<Problem<'a>>, Wipeout> {
        let options = context.options;
        // While the root bound is still rising, search would be thrown away.
        let share = if self.memory.converged_at.is_some() { 2 } else { 16 };
        let turn = (self.memory.spent / share).clamp(options.first_turn, LONGEST_TURN);
        if self.searches.is_empty() {
            let stake = context.stake(&self.problem);
            self.structure = Structured::new(stake, options);
            let set_up = 4 * options.first_turn + self.problem.entry_count() as u64 * options.first_turn / 10_000;
            if self
                .structure
                .as_ref()
                .is_some_and(|structure| structure.eliminate_within(stake, options, set_up + turn))
            {
                return Ok(None);
            }
        }
        self.anneal_if_due(context);
        if context.is_over() {
            return Ok(None);
        }
        if let Some(rewritten) = self.tighten_if_due(context, turn)? {
            return Ok(Some(rewritten));
        }
        if context.is_over() {
            return Ok(None);
        }
        if self.searches.is_empty() {
            self.start_search(context)?;
        }
        self.search_best_first(context, turn);
        self.search_locally(context, turn);
        let (stake, bound) =
            (context.stake(&self.problem), self.memory.converged_at.map_or(Cost::FORBIDDEN, |_| self.bound()));
        if let Some(structure) = self.structure.as_mut().filter(|_| !stake.should_stop()) {
            structure.take_turn(&self.problem, stake, options, turn, bound);
        }
        Ok(None)
    }

    fn bound(&self) -> Cost {
        self.searches.iter().map(BestFirst::bound).min().unwrap_or(Cost::ZERO)
    }

    /// Each run is longer than the last, and takes a smaller part of all the work while runs find nothing.
    fn anneal_if_due(&mut self, context: Context<'_>) {
        let (stake, memory) = (context.stake(&self.problem), &mut self.memory);
        let suited = context.options.uses(Technique::LocalSearch) && self.problem.lazy_terms.is_empty();
        if !suited || memory.spent < memory.next_annealing || stake.should_stop() {
            return;
        }
        let shortest = (4 * context.options.first_turn).min(ANNEALING_WORK * self.problem.entry_count() as u64);
        let budget = (memory.spent >> (2 + memory.cold_runs)).max(shortest);
        let (work, better) = search::anneal(stake, budget, &mut self.random);
        memory.spent += work;
        memory.next_annealing = 2 * memory.spent + (work << memory.cold_runs);
        memory.cold_runs = if better.is_some() { 0 } else { (memory.cold_runs + 1).min(3) };
        if let Some(values) = better {
            memory.guide = self.problem.complete(&values);
            self.searches.iter_mut().for_each(|search| search.follow(&self.problem.values_of(&memory.guide)));
        }
    }

    /// Propagates the root again once the gap has shrunk by a good part, unless a restart would now lose too much.
    fn tighten_if_due(&mut self, context: Context<'_>, turn: u64) -> Result<Option<Problem<'a>>, Wipeout> {
        let gap = |problem: &Problem<'_>| {
            context.stake(problem).upper().get().saturating_sub(problem.constant.get()) / problem.scale
        };
        let due = self.memory.spent >= self.memory.next_tightening
            && self.memory.converged_at.is_none_or(|known| gap(&self.problem) < known - known / 4);
        if !due || self.invested > COMMITTED * context.options.first_turn.max(self.problem.entry_count() as u64) {
            return Ok(None);
        }
        if let Some(values) = self.searches.first().and_then(BestFirst::best_values) {
            self.memory.guide = self.problem.complete(&values);
        }
        let size = self.problem.entry_count() + 10 * self.problem.functions().count();
        let budget = self.memory.spent.max(turn) + ROOT_WORK * size as u64;
        let mut root = Root::new(context, budget, &mut self.memory.guide);
        let rewritten = root.tighten(&self.problem)?;
        self.memory.spent += root.work;
        self.memory.next_tightening = self.memory.spent + root.work / 16;
        self.memory.converged_at = root.converged.then(|| gap(rewritten.as_ref().unwrap_or(&self.problem)));
        Ok(rewritten)
    }

    fn start_search(&mut self, context: Context<'_>) -> Result<(), Wipeout> {
        let (options, problem) = (context.options, &self.problem);
        let mut engine = engine::build(problem, &order::dac_order(problem, options), options.level, Width::Bits16);
        engine.adopt(Tactics::searching(options))?;
        let bound = engine.lower();
        let mut search = BestFirst::new(engine, &problem.values_of(&self.memory.guide), options);
        search.open([], bound);
        self.searches.push(search);
        Ok(())
    }

    fn search_best_first(&mut self, context: Context<'_>, turn: u64) {
        let stake = context.stake(&self.problem);
        if context.options.threads != 1 && self.is_warm(context.options) {
            while self.searches.len() < csp_parallel::thread_count(context.options.threads) {
                self.searches.push(self.searches[0].fork());
            }
        }
        if let [search] = &mut self.searches[..] {
            search_alone(search, stake, turn);
        } else {
            search::advance_together(&mut self.searches, stake, turn);
        }
        stake.raise(self.bound());
        self.memory.spent += turn;
        self.invested += turn;
    }

    fn search_locally(&mut self, context: Context<'_>, turn: u64) {
        let stake = context.stake(&self.problem);
        if !context.options.uses(Technique::LocalSearch) || stake.should_stop() {
            return;
        }
        let search = &mut self.searches[0];
        let neighbourhoods =
            self.neighbourhoods.get_or_insert_with(|| Neighbourhoods::new(search, self.random.u64(..)));
        let before = stake.upper();
        self.memory.spent += neighbourhoods.improve(search, stake, turn >> (self.fruitless + 1).min(5));
        self.fruitless = if stake.upper() < before { 0 } else { self.fruitless + 1 };
    }
}

fn search_alone(search: &mut BestFirst<'_>, stake: Stake<'_>, budget: u64) {
    let end = search.work() + budget;
    while !search.is_idle() && search.work() < end && !stake.should_stop() {
        search.advance(stake, || false);
        stake.raise(search.bound());
    }
}
