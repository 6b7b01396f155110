//! Inferences at the root that come from trying literals and propagating.
//!
//! *Probing* tries both values of a Boolean variable. If one fails the other holds, and so does whatever both imply,
//! bounds included. *Vivification* (Luo, Li, Xiao, Manyà and Lü, 2017) makes the literals of a learnt clause false one by
//! one, and keeps only those that it takes to reach a conflict.

use csp_state::Stopped;

use super::clauses::{ClauseRef, Quality};
use super::{Atom, Lit, Solver};
use crate::tuning;

impl Solver<'_> {
    /// Probes for about `work` units, going on where it last stopped. Returns false if the solver is refuted.
    pub(crate) fn probe(&mut self, work: u64) -> Result<bool, Stopped> {
        let deadline = self.work().saturating_add(work);
        let mut implied = Vec::new();
        for _ in 0..self.trail.boolean_count() {
            if !self.propagate()? || self.work() >= deadline {
                break;
            }
            self.upkeep.next_probe = (self.upkeep.next_probe + 1) % self.trail.boolean_count();
            let lit = Lit::positive(self.upkeep.next_probe);
            if self.trail.is_open(lit) && !self.is_transient[lit.variable()] {
                self.probe_variable(lit, &mut implied)?;
            }
        }
        self.propagate()
    }

    fn probe_variable(&mut self, lit: Lit, implied: &mut Vec<Atom>) -> Result<(), Stopped> {
        implied.clear();
        for side in [lit, !lit] {
            let start = self.trail.now();
            self.decide(side.into());
            if !self.propagate()? {
                self.backtrack(0);
                self.require((!side).into());
                return Ok(());
            }
            if side == lit {
                implied.extend(self.trail.atoms_since(start));
            } else {
                implied.retain_mut(|atom| {
                    if let Atom::AtLeast(var, bound) = atom {
                        *bound = self.trail.lower(*var).min(*bound);
                    }
                    self.trail.holds(*atom)
                });
            }
            self.backtrack(0);
        }
        implied.iter().for_each(|&atom| self.require(atom));
        Ok(())
    }

    /// Tries to shorten the best learnt clauses, for about `work` units. Returns those that shorter ones have replaced.
    pub(super) fn vivify(&mut self, work: u64) -> Result<Vec<ClauseRef>, Stopped> {
        let deadline = self.work().saturating_add(work);
        let is_worth_it = |&clause: &ClauseRef| {
            let quality = self.clauses.quality(clause);
            (1..=tuning::LBD_KEPT_WHILE_USED).contains(&quality.lbd) && !quality.vivified
        };
        let mut candidates: Vec<ClauseRef> = self.clauses.long().filter(is_worth_it).collect();
        candidates.sort_by_key(|&clause| (self.clauses.quality(clause).lbd, std::cmp::Reverse(clause)));
        let mut replaced = Vec::new();
        for clause in candidates {
            if !self.propagate()? || self.work() >= deadline {
                break;
            }
            let quality = Quality { vivified: true, ..self.clauses.quality(clause) };
            self.clauses.set_quality(clause, quality);
            let shorter = self.needed_literals(clause)?;
            self.backtrack(0);
            if let Some(mut shorter) = shorter.filter(|shorter| shorter.len() < self.clauses.literals(clause).len()) {
                #[cfg(test)]
                self.audit_clause(&shorter);
                let lbd = quality.lbd.min(shorter.len().max(2) as u32 - 1);
                self.add_clause_of_quality(&mut shorter, Quality { lbd, ..quality });
                replaced.push(clause);
            }
        }
        Ok(replaced)
    }

    /// Some literals of `clause` that are a valid clause by themselves.
    fn needed_literals(&mut self, clause: ClauseRef) -> Result<Option<Vec<Lit>>, Stopped> {
        let mut lits = self.clauses.literals(clause).to_vec();
        lits.sort_by(|&a, &b| self.branching.activity(b).total_cmp(&self.branching.activity(a)));
        let negated = |decisions: Vec<Lit>| decisions.into_iter().map(|decision| !decision);
        for lit in lits {
            if self.trail.is_true(lit) {
                return Ok(Some(negated(self.decisions_behind(vec![lit.into()])).chain([lit]).collect()));
            } else if self.trail.is_open(lit) {
                self.decide((!lit).into());
                if !self.propagate()? {
                    let atoms = self.conflict_atoms();
                    return Ok(Some(negated(self.decisions_behind(atoms)).collect()));
                }
            }
        }
        Ok(None)
    }
}
