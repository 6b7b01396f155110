//! The search loop: propagate, learn from a conflict or else decide, and now and then restart.
//!
//! All assumptions share level 1, so that thousands of them make clauses no worse and survive restarts. A conflict on
//! that level is not learnt from. It gives a *core*: assumptions that cannot all hold.

use csp_state::Stopped;

use super::adviser::NoAdviser;
use super::{Advice, Adviser, Lit, Reason, Solver};
use crate::tuning;

/// How a call of [`Solver::search`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Every variable is fixed on the trail, which stays as it is until the caller backtracks.
    Satisfiable,
    /// These assumptions cannot all hold. If there are none, the constraints have no solution.
    Unsatisfiable(Vec<Lit>),
    /// The work that was allowed is spent.
    Undecided,
}

impl Solver<'_> {
    /// Looks for a solution in which `assumptions` are true, for about `work` units. It starts from the root, and ends
    /// there unless it finds one.
    pub(crate) fn search(&mut self, assumptions: &[Lit], work: u64) -> Result<Answer, Stopped> {
        self.search_with(assumptions, work, &mut NoAdviser)
    }

    /// The same, asking `adviser` before each decision.
    pub(crate) fn search_with(
        &mut self,
        assumptions: &[Lit],
        work: u64,
        adviser: &mut impl Adviser,
    ) -> Result<Answer, Stopped> {
        let deadline = self.work().saturating_add(work);
        let base_level = usize::from(!assumptions.is_empty());
        self.backtrack(0);
        let mut has_conflict = false;
        loop {
            if std::mem::take(&mut has_conflict) || !self.propagate()? {
                if let Some(core) = self.resolve_conflict(base_level) {
                    return Ok(Answer::Unsatisfiable(core));
                }
            } else if self.is_upkeep_due() {
                self.backtrack(0);
                self.do_upkeep()?;
            } else if self.trail.level() < base_level {
                if let Some(core) = self.assume(assumptions)? {
                    self.backtrack(0);
                    return Ok(Answer::Unsatisfiable(core));
                }
            } else if self.work() >= deadline {
                self.backtrack(0);
                return Ok(Answer::Undecided);
            } else if self.restarts.is_due() {
                self.restart(base_level);
            } else {
                let decision = match adviser.advise(self)? {
                    Advice::Nothing => self.branching.choose(&mut self.trail, &self.is_transient),
                    Advice::Decide(decision) => Some(decision),
                    advice => {
                        has_conflict = advice == Advice::Conflict;
                        continue;
                    }
                };
                let Some(decision) = decision else { return Ok(Answer::Satisfiable) };
                self.meter.count_node();
                self.decide(decision);
            }
        }
    }

    /// Learns from the conflict and backjumps, or returns a core if it depends on no level above `base_level`.
    pub(super) fn resolve_conflict(&mut self, base_level: usize) -> Option<Vec<Lit>> {
        if self.is_refuted {
            return Some(Vec::new());
        }
        self.conflicts += 1;
        let atoms = self.conflict_atoms();
        // A propagator that was skipped may find a conflict later than it arose.
        let level = atoms.iter().map(|&atom| self.trail.level_of(atom)).max().unwrap_or(0);
        if level <= base_level {
            let core = self.decisions_behind(atoms);
            self.backtrack(0);
            self.is_refuted = core.is_empty();
            return Some(core);
        }
        if self.restarts.is_stable() {
            self.branching.aim_at_longest(&mut self.trail, level);
        }
        let lbd = self.learn(atoms, level);
        self.restarts.on_conflict(lbd);
        self.branching.decay(self.restarts.is_stable());
        None
    }

    /// Opens level 1 with the assumptions, or returns a core if propagation alone refutes them.
    fn assume(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Lit>>, Stopped> {
        self.open_level();
        for &assumption in assumptions {
            if self.trail.is_false(assumption) {
                let mut core = self.decisions_behind(vec![(!assumption).into()]);
                core.push(assumption);
                return Ok(Some(core));
            } else if self.trail.is_open(assumption) {
                self.trail.assign_open(assumption, Reason::Decision);
                if !self.propagate()? {
                    return Ok(self.resolve_conflict(1));
                }
            }
        }
        Ok(None)
    }

    fn restart(&mut self, base_level: usize) {
        self.backtrack(base_level);
        if base_level == 0 {
            self.import_clauses();
        }
        let was_stable = self.restarts.is_stable();
        self.restarts.on_restart();
        if self.restarts.is_stable() && !was_stable {
            self.branching.rephase(self.restarts.wants_random_phases());
        }
        // The best solution guides the search for better ones, and saved phases the proof.
        self.branching.follows_targets = self.restarts.is_stable() || self.restarts.is_first_mode();
        self.branching.bisects = self.restarts.count % 2 == 1;
        self.branching.model_first =
            self.restarts.is_stable() && self.restarts.count.is_multiple_of(tuning::RESTARTS_PER_MODEL_FIRST_RUN);
    }
}
