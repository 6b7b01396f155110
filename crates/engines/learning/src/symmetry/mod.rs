//! Finds the symmetries of the encoded network, and keeps search to one solution of each family.
//!
//! The constraints are drawn as a graph, whose automorphisms permute variables, values or both. Literals are put in one
//! order, and of symmetric solutions only the lexicographically greatest is kept (Crawford, Ginsberg, Luks and Roy, 1996).
//! Two kinds of clause say part of that: a comparison of the solution with its image under each generator, and for each
//! literal of an orbit that it implies the orbit's base literal (Liberti and Ostrowski, 2014).
//!
//! All this waits until search has done several times the work that it takes, so an easy network never pays for it. The
//! clauses keep the optimum but not every solution, so they are for optimisation alone.

mod automorphisms;
mod drawing;
mod graph;
mod partition;
#[cfg(test)]
mod tests;

use csp_state::Stopped;

use self::automorphisms::{Automorphisms, Permutation};
use self::graph::{Graph, Vertex};
use crate::encode::{Abort, Encoder};
use crate::model::Model;
use crate::solver::{Lit, Operand, Solver};
use crate::{Config, tuning};

/// When symmetries are next looked for.
#[derive(Debug)]
pub(crate) struct Symmetries {
    due: u64,
    config: Config,
}

impl Symmetries {
    /// For a model that has just been encoded.
    pub(crate) fn new(model: &Model<'_>, config: &Config) -> Self {
        let encoding = model.encoder.solver.work();
        let due = tuning::WORK_BEFORE_SYMMETRIES + encoding * tuning::ENCODINGS_BEFORE_SYMMETRIES;
        Self { due: if config.stress { 0 } else { due }, config: config.clone() }
    }

    /// At the root, breaks the symmetries of `model` if it is time to.
    pub(crate) fn break_if_due(&mut self, model: &mut Model<'_>) -> Result<(), Stopped> {
        let (solver, network) = (&mut model.encoder.solver, model.encoder.network);
        if solver.work() < self.due {
            return Ok(());
        }
        self.due = u64::MAX;
        // Costs that were cut to fit the solver's integers could look equal when they are not.
        if model.is_bounded != Lit::TRUE || !solver.has_room_for_copies(tuning::COPIES_TO_FIND_SYMMETRIES) {
            return Ok(());
        }

        // What search has learnt is not symmetric, so the network is encoded again, which gives the same literals.
        let encoded = Encoder::new(Solver::new(solver.meter.fork(), &self.config), network).and_then(|mut fresh| {
            fresh.add_all_terms()?;
            Ok(fresh)
        });
        let mut fresh = encoded.map_err(|_: Abort| Stopped)?;
        if !fresh.solver.propagate()? {
            return Ok(());
        }
        assert_eq!(fresh.solver.trail.boolean_count(), 1 + model.extent.booleans().count(), "encoding is repeatable");
        let Some(graph) = drawing::draw(&fresh.solver, &fresh.cost.terms) else { return Ok(()) };
        let order = literal_order(&fresh.solver, &graph);
        drop(fresh);
        solver.trail.charge(graph.edge_count() * tuning::WORK_PER_DRAWN_EDGE);
        let work = solver.work().max(tuning::WORK_BEFORE_SYMMETRIES);
        let found = automorphisms::find(&graph, &order, work / 2, &mut solver.meter)?;
        if !found.is_finished {
            // The symmetries that matter most are found last, and a second try must start from none broken.
            self.due = work * tuning::GROWTH_OF_SYMMETRY_SEARCH;
        } else if !found.generators.is_empty() {
            model.monitor.note(|| format!("learning: breaks {} symmetries", found.generators.len()));
            solver.note_broken_symmetry();
            add_clauses(solver, &order, &found);
        }
        Ok(())
    }
}

/// The open literals: first those of the model's variables, the most constrained ahead.
fn literal_order(solver: &Solver<'_>, graph: &Graph) -> Vec<Vertex> {
    let lits_of = |&operand: &Operand| match operand {
        Operand::Lit(lit) => vec![lit],
        Operand::Int(var) => solver.domains.values(var).iter().map(|value| value.1).collect(),
    };
    let mut variables: Vec<Vec<Lit>> = solver.branching.model_variables().iter().map(lits_of).collect();
    variables.sort_by_cached_key(|lits| {
        let degrees = lits.iter().flat_map(|&lit| [lit, !lit]).map(|lit| graph.edges(lit.index() as Vertex).len());
        std::cmp::Reverse(degrees.sum::<usize>().max(1).ilog2())
    });
    let mut is_listed = vec![false; solver.trail.boolean_count()];
    let lits = variables.into_iter().flatten().chain((0..solver.trail.boolean_count()).map(Lit::positive));
    let is_new = |&lit: &Lit| solver.trail.is_open(lit) && !std::mem::replace(&mut is_listed[lit.variable()], true);
    lits.filter(is_new).map(|lit| lit.index() as Vertex).collect()
}

fn add_clauses(solver: &mut Solver<'_>, order: &[Vertex], found: &Automorphisms) {
    let lit = |vertex: Vertex| Lit::from_index(vertex as usize);
    let mut room = tuning::MOST_SYMMETRY_CLAUSES;
    for (base, orbit) in found.orbits.iter().rev() {
        orbit.iter().take(room).for_each(|&other| solver.add_clause([!lit(other), lit(*base)]));
        room = room.saturating_sub(orbit.len());
    }
    let ranks: rustc_hash::FxHashMap<Vertex, usize> = order.iter().copied().zip(0..).collect();
    for generator in &found.generators {
        let mut moves: Permutation = generator.iter().copied().filter(|pair| ranks.contains_key(&pair.0)).collect();
        moves.sort_unstable_by_key(|pair| ranks[&pair.0]);
        add_comparison(solver, moves.into_iter().map(|(from, to)| (lit(from), lit(to))));
    }
}

/// The first literals of `pairs` are lexicographically at least the second, as far as it is worth saying.
fn add_comparison(solver: &mut Solver<'_>, pairs: impl Iterator<Item = (Lit, Lit)>) {
    let (mut is_tied, mut compared) = (Lit::TRUE, Vec::new());
    for (own, image) in pairs {
        // The second half of a swap is tied once the first is.
        if compared.contains(&(image, own)) || compared.contains(&(!image, !own)) {
            continue;
        }
        solver.add_clause([!is_tied, own, !image]);
        compared.push((own, image));
        if own == !image || compared.len() == tuning::LONGEST_SYMMETRY_COMPARISON {
            return;
        }
        let next = solver.new_boolean();
        solver.add_clause([!is_tied, own, next]);
        solver.add_clause([!is_tied, !image, next]);
        is_tied = next;
    }
}
