//! Large-neighbourhood search (Shaw, 1998): most variables are assumed to keep their values in the best solution, and a
//! short search tries to improve on the others.
//!
//! The free variables are drawn at random, along the model's order, or along the terms that they share. The others are
//! fixed one by one with propagation, and one that cannot keep its value in a better solution is skipped. So a variable
//! that only measures the cost does no harm. Each way of drawing frees more after a proof that nothing can be gained, and
//! fewer when its work runs out.

use csp_core::{Network, Solution, TermId, VarId};
use csp_state::{Random, Stopped};

use crate::model::Model;
use crate::solver::{Answer, Lit};
use crate::tuning;

#[derive(Clone, Copy, Debug)]
enum Drawing {
    Scattered,
    Consecutive,
    Connected,
}

pub(super) struct Neighbourhoods {
    /// For each variable, the terms that it is in.
    terms: Vec<Vec<TermId>>,
    /// Each way of drawing, with the share of the variables that it frees.
    drawings: [(Drawing, f64); 3],
    tries: usize,
    random: Random,
}

impl Neighbourhoods {
    pub(super) fn new(network: &Network, seed: u64) -> Self {
        let mut terms = vec![Vec::new(); network.variable_count()];
        for (id, term) in network.terms().filter(|(_, term)| term.arity() > 1) {
            term.scope().iter().for_each(|variable| terms[variable.index()].push(id));
        }
        let drawings = [Drawing::Connected, Drawing::Scattered, Drawing::Consecutive];
        let drawings = drawings.map(|drawing| (drawing, tuning::FIRST_SHARE_FREED));
        Self { terms, drawings, tries: 0, random: Random::with_seed(seed) }
    }

    /// Tries one neighbourhood of `best`. `search` looks for a solution under assumptions, within a limit of work.
    pub(super) fn step(
        &mut self,
        model: &mut Model<'_>,
        best: &Solution,
        search: impl FnOnce(&mut Model<'_>, &[Lit], u64) -> Result<Answer, Stopped>,
    ) -> Result<(), Stopped> {
        self.tries += 1;
        let (place, start) = (self.tries % self.drawings.len(), model.encoder.solver.work());
        let (drawing, share) = self.drawings[place];
        let count = ((share * self.terms.len() as f64).ceil() as usize).min(self.terms.len());
        let is_free = self.draw(model, drawing, count);
        let mut kept: Vec<VarId> =
            model.encoder.network.variables().filter(|variable| !is_free[variable.index()]).collect();
        self.random.shuffle(&mut kept);
        let assumptions = fix(model, best, &kept)?;
        let work = tuning::WORK_PER_NEIGHBOURHOOD + 3 * (model.encoder.solver.work() - start);
        let factor = match search(model, &assumptions, work)? {
            Answer::Satisfiable => model.keep_solution().map(|()| 1.0)?,
            Answer::Unsatisfiable(_) => tuning::NEIGHBOURHOOD_GROWTH,
            Answer::Undecided => 1.0 / tuning::NEIGHBOURHOOD_GROWTH,
        };
        self.drawings[place].1 = (share * factor).clamp(1.0 / (1 + self.terms.len()) as f64, 1.0);
        Ok(())
    }

    /// Marks `count` variables.
    fn draw(&mut self, model: &mut Model<'_>, drawing: Drawing, count: usize) -> Vec<bool> {
        let (mut is_free, mut free) = (vec![false; self.terms.len()], Vec::new());
        let mut work = self.terms.len();
        while free.len() < count {
            let next = match (drawing, free.last()) {
                (Drawing::Consecutive, Some(&last)) => Some((last + 1) % self.terms.len()),
                (Drawing::Connected, Some(_)) => (0..tuning::TRIES_FOR_NEIGHBOUR).find_map(|_| {
                    work += 1;
                    let terms: &Vec<TermId> = &self.terms[free[self.random.usize(..free.len())]];
                    let scope = model.encoder.network.term(*self.random.choice(terms)?).scope();
                    Some(self.random.choice(scope)?.index()).filter(|&other| !is_free[other])
                }),
                _ => None,
            };
            let next = next.unwrap_or_else(|| self.random.usize(..self.terms.len()));
            if !std::mem::replace(&mut is_free[next], true) {
                free.push(next);
            }
        }
        model.encoder.solver.trail.charge(work * tuning::WORK_PER_CALL);
        is_free
    }
}

/// Literals that give `variables` their values in `best`, as far as propagation lets them.
fn fix(model: &mut Model<'_>, best: &Solution, variables: &[VarId]) -> Result<Vec<Lit>, Stopped> {
    let (mut assumptions, mut failures) = (Vec::new(), 0);
    'variables: for &variable in variables {
        let atoms = model.atoms_of(variable, best.integer(variable));
        let solver = &mut model.encoder.solver;
        let (level, before) = (solver.trail.level(), assumptions.len());
        for atom in atoms {
            if !solver.trail.holds(atom) {
                let is_open = !solver.trail.holds(!atom);
                if is_open {
                    assumptions.push(solver.literal(atom));
                    solver.decide(atom);
                }
                if !is_open || !solver.propagate()? {
                    solver.backtrack(level);
                    assumptions.truncate(before);
                    failures += usize::from(is_open);
                    if failures > tuning::MOST_FAILURES_TO_FIX {
                        break 'variables;
                    }
                    break;
                }
            }
        }
    }
    model.encoder.solver.backtrack(0);
    Ok(assumptions)
}
