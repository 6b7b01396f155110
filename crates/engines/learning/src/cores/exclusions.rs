//! Sets of costs of which at most one can be avoided.
//!
//! Search would take many cores to find that out. Propagation shows which pairs of literals cannot both be false, and the
//! cliques of that graph are grown greedily. Of a clique of `k` literals, `k − 1` are paid for in any case, and one
//! more if a new literal says that all are true (Ignatiev, Morgado and Marques-Silva, 2019).

use std::cmp::Reverse;

use csp_state::Stopped;
use rustc_hash::FxHashMap;

use super::{Cores, Term};
use crate::solver::{Atom, Lit, Operand, Solver};
use crate::tuning;

impl Cores {
    pub(super) fn relax_exclusions(&mut self, solver: &mut Solver<'_>) -> Result<(), Stopped> {
        let deadline = solver.work() + tuning::WORK_FOR_EXCLUSIONS;
        let neighbours = self.exclusions(solver, deadline - tuning::WORK_FOR_EXCLUSIONS / 2)?;
        let mut seeds: Vec<usize> = (0..neighbours.len()).filter(|&place| !neighbours[place].is_empty()).collect();
        seeds.sort_by_key(|&place| (Reverse(self.terms[place].weight), neighbours[place].len()));
        for seed in seeds {
            while self.terms[seed].weight > 0 && solver.work() < deadline {
                let (mut clique, mut candidates) = (vec![seed], neighbours[seed].clone());
                candidates.retain(|&place| self.terms[place].weight > 0);
                let rank = |&place: &usize| (self.terms[place].weight, Reverse(neighbours[place].len()));
                while let Some(next) = candidates.iter().copied().max_by_key(rank) {
                    solver.trail.charge(candidates.len() * 2 * tuning::WORK_PER_SORTED_ITEM);
                    clique.push(next);
                    candidates.retain(|place| neighbours[next].binary_search(place).is_ok());
                }
                if clique.len() == 1 {
                    break;
                }
                self.relax_clique(solver, &clique);
                solver.spend()?;
            }
        }
        Ok(())
    }

    fn literal(&self, place: usize) -> Option<Lit> {
        if let Operand::Lit(lit) = self.terms[place].operand { Some(lit) } else { None }
    }

    /// For each term, the sorted places of the others that must be paid if it is not.
    fn exclusions(&self, solver: &mut Solver<'_>, deadline: u64) -> Result<Vec<Vec<usize>>, Stopped> {
        let lits = || (0..self.terms.len()).filter_map(|place| Some((self.literal(place)?, place)));
        let places: FxHashMap<Lit, usize> = lits().collect();
        let mut neighbours = vec![Vec::new(); self.terms.len()];
        for (lit, place) in lits() {
            if !solver.propagate()? || solver.work() > deadline {
                break;
            } else if !solver.trail.is_open(lit) {
                continue;
            }
            let start = solver.trail.now();
            solver.decide((!lit).into());
            let is_possible = solver.propagate()?;
            let mut edges = 0;
            for atom in solver.trail.atoms_since(start).filter(|_| is_possible) {
                let implied = match atom {
                    Atom::Lit(lit) => Some(lit),
                    Atom::AtLeast(var, bound) => solver.trail.find_literal(var, bound),
                };
                if let Some(&other) = implied.and_then(|implied| places.get(&implied)) {
                    neighbours[place].push(other);
                    neighbours[other].push(place);
                    edges += 1;
                }
            }
            solver.trail.charge(edges * 2 * tuning::WORK_PER_SORTED_ITEM);
            solver.backtrack(0);
            if !is_possible {
                solver.add_clause([lit]);
            }
        }
        for places in &mut neighbours {
            places.sort_unstable();
            places.dedup();
        }
        Ok(neighbours)
    }

    fn relax_clique(&mut self, solver: &mut Solver<'_>, clique: &[usize]) {
        let weight = clique.iter().map(|&place| self.terms[place].weight).min().expect("a clique has members");
        clique.iter().for_each(|&place| self.terms[place].weight -= weight);
        self.constant += i128::from(weight) * (clique.len() as i128 - 1);
        let all_paid = solver.new_boolean();
        solver.add_clause(clique.iter().filter_map(|&place| self.literal(place)).map(|lit| !lit).chain([all_paid]));
        self.terms.push(Term { weight, operand: Operand::Lit(all_paid), is_delayed: false });
    }
}
