//! When search restarts.
//!
//! It alternates between two modes, as CaDiCaL does. The *focused* mode restarts whenever recent clauses are worse than
//! usual (Audemard and Simon, 2012), which suits proofs. The *stable* mode follows the Luby sequence, which suits
//! finding solutions.

use crate::tuning;

#[derive(Debug, Default)]
pub(super) struct Restarts {
    pub count: u64,
    conflicts_since_restart: u64,
    conflicts_in_mode: u64,
    mode_switches: u64,
    starts_stable: bool,
    stable_restarts: u64,
    /// Moving averages of the LBD, over few conflicts and over many.
    recent_lbd: f64,
    usual_lbd: f64,
    conflicts: u64,
}

impl Restarts {
    pub(super) fn is_stable(&self) -> bool {
        (self.mode_switches % 2 == 1) != self.starts_stable
    }

    /// Workers that are in different modes learn different clauses.
    pub(super) fn start_in_mode(&mut self, is_stable: bool) {
        self.starts_stable = is_stable;
    }

    pub(super) fn is_first_mode(&self) -> bool {
        self.mode_switches == 0
    }

    /// Whether the stable mode that has just begun should start far from where search has been.
    pub(super) fn wants_random_phases(&self) -> bool {
        (self.mode_switches / 2 + 1).is_multiple_of(tuning::STABLE_MODES_PER_RANDOM_START)
    }

    pub(super) fn on_conflict(&mut self, lbd: u32) {
        self.conflicts += 1;
        self.conflicts_since_restart += 1;
        self.conflicts_in_mode += 1;
        // Until an average has seen its whole window, it is the plain mean.
        self.recent_lbd += (f64::from(lbd) - self.recent_lbd) / self.conflicts.min(tuning::RECENT_LBD_WINDOW) as f64;
        self.usual_lbd += (f64::from(lbd) - self.usual_lbd) / self.conflicts.min(tuning::USUAL_LBD_WINDOW) as f64;
    }

    pub(super) fn is_due(&self) -> bool {
        if self.is_stable() {
            self.conflicts_since_restart >= tuning::LUBY_UNIT * luby(self.stable_restarts + 1)
        } else {
            self.conflicts_since_restart >= tuning::LEAST_CONFLICTS_PER_RESTART
                && (self.recent_lbd > tuning::RESTART_MARGIN * self.usual_lbd || self.is_mode_over())
        }
    }

    fn is_mode_over(&self) -> bool {
        self.conflicts_in_mode >= tuning::FIRST_MODE_CONFLICTS * (1 + self.mode_switches / 2)
    }

    pub(super) fn on_restart(&mut self) {
        self.count += 1;
        self.stable_restarts += u64::from(self.is_stable());
        self.conflicts_since_restart = 0;
        if self.is_mode_over() {
            self.mode_switches += 1;
            self.conflicts_in_mode = 0;
        }
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ..., from index 1.
fn luby(index: u64) -> u64 {
    let half = 1 << index.ilog2();
    if index == 2 * half - 1 { half } else { luby(index - half + 1) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_doubles_after_repeating_itself() {
        assert_eq!((1..=15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
