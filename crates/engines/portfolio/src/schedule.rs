//! The policy: whose turn is next, and for how long. It knows nothing of threads or of what an engine does.
//!
//! This is weighted fair queueing. All work that is done is credited to the engines by their shares, and debited to the
//! one that did it. The next turn goes to the engine with the most credit, and to others beside it while threads are
//! free. A share starts as the lineup's guess, and moves to the engines that close the gap fastest.

use csp_core::Cost;
use csp_state::Random;

use crate::lineup::Entrant;
use crate::tuning;

/// The position of an engine in the lineup.
pub(crate) type EngineId = usize;

/// What an engine is to do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Running,
    Waiting,
    /// It has returned, to free its memory. It starts afresh once all engines together have done this much work.
    Evicted {
        until: u64,
    },
    /// It has given up.
    Left,
}

/// The proved bound, and the cost of the best solution if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) lower: Cost,
    pub(crate) upper: Option<Cost>,
}

#[derive(Debug)]
struct Account {
    state: State,
    /// Whether it waits for something outside the process. It earns credit meanwhile, and gets no turn.
    is_blocked: bool,
    may_be_evicted: bool,
    first_share: f64,
    share: f64,
    /// The work that it is owed.
    credit: f64,
    work: u64,
    /// Its progress and its work, with older turns counting for less.
    recent_progress: f64,
    recent_work: f64,
    /// Its progress and its work in this turn.
    turn_progress: f64,
    turn_work: u64,
    /// The total work when it last had more than the least share.
    last_contended: u64,
}

#[derive(Debug)]
pub(crate) struct Schedule {
    accounts: Vec<Account>,
    threads: usize,
    total_work: u64,
    turn_ends_at: u64,
    bounds: Bounds,
    /// Draws the turns in place of the policy, for tests.
    stress: Option<Random>,
}

impl Schedule {
    /// A schedule in its first turn, which is the favourite's head start.
    pub(crate) fn new(entrants: &[Entrant], threads: usize, bounds: Bounds, stress: Option<Random>) -> Self {
        let account = |(id, entrant): (EngineId, &Entrant)| Account {
            state: if id == 0 { State::Running } else { State::Waiting },
            is_blocked: false,
            may_be_evicted: entrant.may_be_evicted,
            first_share: entrant.share,
            share: entrant.share,
            credit: 0.0,
            work: 0,
            recent_progress: 0.0,
            recent_work: 0.0,
            turn_progress: 0.0,
            turn_work: 0,
            last_contended: 0,
        };
        let turn_ends_at = if stress.is_some() { 0 } else { tuning::HEAD_START };
        let accounts = entrants.iter().enumerate().map(account).collect();
        Self { accounts, threads, total_work: 0, turn_ends_at, bounds, stress }
    }

    pub(crate) fn state(&self, id: EngineId) -> State {
        self.accounts[id].state
    }

    /// The engine with the largest share, the earliest of equals.
    pub(crate) fn leader(&self) -> Option<EngineId> {
        self.contenders().rev().max_by(|&a, &b| self.accounts[a].share.total_cmp(&self.accounts[b].share))
    }

    /// The work that the engine has done.
    pub(crate) fn work(&self, id: EngineId) -> u64 {
        self.accounts[id].work
    }

    /// Books `work`, and whatever the bounds have gained since the last call, to the engine.
    pub(crate) fn charge(&mut self, id: EngineId, work: u64, bounds: Bounds) {
        let account = &mut self.accounts[id];
        account.turn_progress += progress(std::mem::replace(&mut self.bounds, bounds), bounds);
        account.turn_work += work;
        account.work += work;
        self.total_work += work;
    }

    pub(crate) fn is_turn_over(&self) -> bool {
        self.total_work >= self.turn_ends_at
    }

    /// Whether the engine has been losing for so long that its memory is worth more than what it has learnt.
    pub(crate) fn should_evict(&mut self, id: EngineId) -> bool {
        match &mut self.stress {
            _ if !self.accounts[id].may_be_evicted => false,
            Some(random) => random.u8(..16) == 0 && self.contenders().count() > 1 && self.leader() != Some(id),
            None => self.total_work - self.accounts[id].last_contended >= tuning::LOSING_WORK * self.threads as u64,
        }
    }

    pub(crate) fn set_blocked(&mut self, id: EngineId, is_blocked: bool) {
        self.accounts[id].is_blocked = is_blocked;
    }

    /// Takes the engine out for a while.
    pub(crate) fn evict(&mut self, id: EngineId) {
        self.accounts[id].state = State::Evicted { until: self.total_work.saturating_mul(tuning::EVICTION_FACTOR) };
    }

    /// Takes the engine out for good.
    pub(crate) fn retire(&mut self, id: EngineId) {
        self.accounts[id].state = State::Left;
    }

    /// Closes this turn and opens the next. `width` gives the threads that an engine kept busy in its last turn.
    pub(crate) fn next_turn(&mut self, width: impl Fn(EngineId) -> usize) {
        self.settle_accounts();
        self.readmit();
        self.update_shares();
        let mut length = (self.total_work / tuning::TURN_DIVISOR).clamp(tuning::SHORTEST_TURN, tuning::LONGEST_TURN);
        if self.stress.is_some() {
            length = self.shuffle();
        }
        self.fill_threads(width);
        self.turn_ends_at = self.total_work + length * self.threads as u64;
    }

    /// The engines that are running or waiting.
    fn contenders(&self) -> impl DoubleEndedIterator<Item = EngineId> + use<'_> {
        (0..self.accounts.len()).filter(|&id| matches!(self.state(id), State::Running | State::Waiting))
    }

    fn settle_accounts(&mut self) {
        let turn_work: u64 = self.accounts.iter().map(|account| account.turn_work).sum();
        let shares: f64 = self.contenders().map(|id| self.accounts[id].share).sum();
        for account in &mut self.accounts {
            let (work, progress) = (std::mem::take(&mut account.turn_work), std::mem::take(&mut account.turn_progress));
            if matches!(account.state, State::Running | State::Waiting) {
                account.credit += turn_work as f64 * account.share / shares - work as f64;
            }
            // A turn counts for a quarter as much each time that the engine's work has doubled since.
            let kept = (1.0 - work as f64 / account.work.max(1) as f64).powi(2);
            account.recent_progress = account.recent_progress * kept + progress;
            account.recent_work = account.recent_work * kept + work as f64;
        }
    }

    /// Brings back the evicted engines whose time has come, or all of them if no other is left.
    fn readmit(&mut self) {
        let is_deserted = self.contenders().next().is_none();
        for account in &mut self.accounts {
            if matches!(account.state, State::Evicted { until } if is_deserted || until <= self.total_work) {
                (account.state, account.credit, account.last_contended) = (State::Waiting, 0.0, self.total_work);
            }
        }
    }

    /// Mixes the first guess with the rates of progress, and trusts those more the nearer they promise the end.
    fn update_shares(&mut self) {
        let rate = |account: &Account| account.recent_progress / account.recent_work.max(tuning::SHORTEST_TURN as f64);
        let ids: Vec<EngineId> = self.contenders().collect();
        let rates: f64 = ids.iter().map(|&id| rate(&self.accounts[id])).sum();
        let guesses: f64 = ids.iter().map(|&id| self.accounts[id].first_share).sum();
        let promise = rates * self.total_work as f64;
        let trust = promise / (promise + tuning::TELLING_PROGRESS);
        for id in ids {
            let account = &mut self.accounts[id];
            let earned = if rates > 0.0 { rate(account) / rates } else { 0.0 };
            let share = (1.0 - trust) * account.first_share / guesses + trust * earned;
            account.share = share.max(tuning::LEAST_SHARE);
            if share > tuning::LEAST_SHARE {
                account.last_contended = self.total_work;
            }
        }
    }

    /// Runs the engine with the most credit, and then each other that fits in the threads that are left.
    fn fill_threads(&mut self, width: impl Fn(EngineId) -> usize) {
        let mut ids: Vec<EngineId> = self.contenders().collect();
        ids.sort_by(|&a, &b| self.accounts[b].credit.total_cmp(&self.accounts[a].credit));
        let mut free = self.threads;
        for id in ids {
            let account = &mut self.accounts[id];
            let left = free.checked_sub(width(id).clamp(1, self.threads)).filter(|_| !account.is_blocked);
            account.state = if left.is_some() { State::Running } else { State::Waiting };
            free = left.unwrap_or(free);
        }
    }

    /// Draws the credits and the length of the turn.
    fn shuffle(&mut self) -> u64 {
        let ids: Vec<EngineId> = self.contenders().collect();
        let random = self.stress.as_mut().expect("a schedule under stress");
        ids.iter().for_each(|&id| self.accounts[id].credit = random.f64());
        1 << random.u32(..14)
    }
}

/// The logarithm of the factor by which the gap shrank, with better solutions counting for less than better bounds.
fn progress(before: Bounds, after: Bounds) -> f64 {
    let (Some(upper), true) = (after.upper, before != after) else { return 0.0 };
    let log_gap = |lower: Cost, upper: Cost| (upper.get().saturating_sub(lower.get()).max(1) as f64).ln();
    let by_solutions =
        before.upper.map_or(f64::INFINITY, |old| log_gap(before.lower, old) - log_gap(before.lower, upper));
    let by_bounds = log_gap(before.lower, upper) - log_gap(after.lower, upper);
    ((by_solutions * tuning::SOLUTION_CREDIT).min(tuning::MOST_SOLUTION_PROGRESS) + by_bounds).max(0.0)
}
