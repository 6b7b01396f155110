//! Whose turn it is.
//!
//! Each strategy has a share of the work, and the one that is furthest behind its share goes next. A share has two parts.
//! One is for the gap that the strategy has lately closed for its work, compared with the best at that. The other is its
//! *standing*, which the caller gives, since the last steps of a proof close no gap until they close all of it.

use crate::tuning;

/// A way to close the gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Descent,
    Cores,
    Relaxation,
    Neighbourhoods,
}

impl Strategy {
    pub(crate) const ALL: [Self; 4] = [Self::Descent, Self::Cores, Self::Relaxation, Self::Neighbourhoods];
}

#[derive(Clone, Copy, Debug, Default)]
struct Account {
    work: u64,
    /// The work of each turn over the share at its end, added up.
    debt: f64,
    /// The progress and the work of its turns, with the older ones fading.
    recent_progress: f64,
    recent_work: f64,
}

impl Account {
    fn rate(&self) -> f64 {
        self.recent_progress / self.recent_work.max(1.0)
    }
}

#[derive(Debug, Default)]
pub(super) struct Shares {
    accounts: [Account; Strategy::ALL.len()],
    /// The debt of the strategy that was last chosen. One that has sat out does not get its turns back.
    clock: f64,
}

impl Shares {
    /// The work that `strategy` has had.
    pub(super) fn work(&self, strategy: Strategy) -> u64 {
        self.accounts[strategy as usize].work
    }

    pub(super) fn choose(&mut self, candidates: impl Iterator<Item = Strategy>) -> Option<Strategy> {
        let debt = |strategy: &Strategy| self.accounts[*strategy as usize].debt;
        let chosen = candidates.min_by(|a, b| debt(a).total_cmp(&debt(b)))?;
        self.clock = self.clock.max(debt(&chosen));
        Some(chosen)
    }

    /// Ends a turn in which `work` closed the part `progress` of the gap.
    pub(super) fn record(&mut self, strategy: Strategy, work: u64, progress: f64, standing: f64) {
        let account = &mut self.accounts[strategy as usize];
        account.work += work;
        account.recent_progress = account.recent_progress * tuning::PROGRESS_DECAY + progress;
        account.recent_work = account.recent_work * tuning::PROGRESS_DECAY + work as f64;
        // A rate counts for little if all the work so far would not close the gap at it.
        let total: u64 = self.accounts.iter().map(|account| account.work).sum();
        let best =
            self.accounts.iter().map(Account::rate).fold(tuning::NOTABLE_PROGRESS / total.max(1) as f64, f64::max);
        let account = &mut self.accounts[strategy as usize];
        let share = standing + tuning::SHARE_FOR_PROGRESS * account.rate() / best;
        account.debt = account.debt.max(self.clock) + work as f64 / share;
    }
}
