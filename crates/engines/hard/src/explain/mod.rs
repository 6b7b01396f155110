//! Minimal sets of terms that cannot all hold, by deletion.
//!
//! Terms are ranked by the conflict weights of their variables (Hemery, Lecoutre, Saïs and Boussemart, 2006), and dropped
//! in runs that double while the rest stays infeasible. Each solution met on the way shows a term that is needed, and
//! model rotation often shows more.

mod rotation;

use std::ops::ControlFlow;

use csp_core::{Network, Solution, TermId};
use csp_state::Meter;

use crate::compile::compile;
use crate::config::Config;
use crate::halt::{Filtering, Halt};
use crate::search::{Exit, Goal, Search};
use crate::tuning;
use rotation::{is_violated, rotate};

/// What [`explain`] found.
#[derive(Clone, Debug)]
pub enum Explanation {
    /// The network has this solution, which the monitor has been offered.
    Feasible(Solution),
    /// It has none.
    Conflict {
        /// Terms that have no solution together, in the network's order.
        terms: Vec<TermId>,
        /// Whether each is proved to be needed. It is unless the meter stopped the work.
        is_minimal: bool,
    },
    /// The meter stopped the first search.
    Unknown,
}

/// Finds terms of an infeasible network that cannot all hold, and none of which can be spared.
pub fn explain(meter: &Meter<'_>, config: &Config) -> Explanation {
    let network = meter.monitor().network();
    let candidates = network.terms().map(|(term, _)| term).collect();
    let mut shrinker =
        Shrinker { network, meter, config, needed: Vec::new(), candidates, weights: Vec::new(), effort: 0 };
    match shrinker.solve_without(0) {
        Ok(Verdict::Feasible(indexes)) => {
            let cost = network.cost(&indexes).expect("one index for each variable");
            Explanation::Feasible(meter.monitor().offer(indexes, cost))
        }
        Ok(Verdict::Infeasible) => {
            let is_minimal = shrinker.shrink().is_ok();
            let mut terms = shrinker.terms_without(0);
            terms.sort_unstable();
            Explanation::Conflict { terms, is_minimal }
        }
        Ok(Verdict::TooHard) | Err(_) => Explanation::Unknown,
    }
}

/// The needed terms and the candidates are infeasible together.
struct Shrinker<'a> {
    network: &'a Network,
    meter: &'a Meter<'a>,
    config: &'a Config,
    needed: Vec<TermId>,
    /// The most suspect first.
    candidates: Vec<TermId>,
    /// For each variable, its weight in the last search that found no solution. The next search starts from these.
    weights: Vec<f32>,
    /// The work of that search.
    effort: u64,
}

/// What a search on some of the terms found.
enum Verdict {
    Feasible(Vec<usize>),
    Infeasible,
    TooHard,
}

impl Shrinker<'_> {
    fn terms_without(&self, dropped: usize) -> Vec<TermId> {
        [&self.needed, &self.candidates[..self.candidates.len() - dropped]].concat()
    }

    /// Searches all terms but the last `dropped` candidates. With several dropped, it gives up if that is much harder.
    fn solve_without(&mut self, dropped: usize) -> Filtering<Verdict> {
        let network = self.network.with_terms(self.terms_without(dropped));
        let mut solution = None;
        let searched = compile(&network, self.meter, &self.config.budget).and_then(|model| {
            let mut search = Search::start(&model, network.top(), Goal::Enumerate, self.meter, self.config)?;
            search.solver.order.inherit(&self.weights);
            if dropped > 1 {
                search.pause_after(tuning::SHRINKING_PATIENCE * self.effort + tuning::SHRINKING_WORK);
            }
            let exit = search.explore(Vec::new(), None, &mut |solver| {
                solution = Some(solver.assignment());
                ControlFlow::Break(())
            });
            if exit == Exit::Exhausted {
                self.weights = search.solver.order.relative_weights().take(network.variable_count()).collect();
                model.merged.iter().filter(|pair| pair.1 < network.variable_count()).for_each(
                    |&(representative, other)| {
                        self.weights[other] = self.weights[representative];
                    },
                );
                self.effort = search.work();
            }
            Ok(exit)
        });
        match searched.unwrap_or_else(Exit::from) {
            Exit::Exhausted => Ok(Verdict::Infeasible),
            Exit::Paused => Ok(solution.map_or(Verdict::TooHard, Verdict::Feasible)),
            Exit::Stopped => Err(Halt::Stopped),
        }
    }

    /// A term is as suspect as the lightest of its variables.
    fn rank_candidates(&mut self) {
        let network = self.network;
        let suspicion = |&term: &TermId| {
            let weights = network.term(term).scope().iter().filter_map(|variable| self.weights.get(variable.index()));
            std::cmp::Reverse(weights.copied().fold(f32::INFINITY, f32::min).to_bits())
        };
        self.candidates.sort_by_cached_key(suspicion);
    }

    fn note_size(&self) {
        self.meter.monitor().note(|| format!("{} terms conflict", self.needed.len() + self.candidates.len()));
    }

    fn shrink(&mut self) -> Filtering {
        self.note_size();
        self.rank_candidates();
        let mut run = self.candidates.len().div_ceil(2);
        while !self.candidates.is_empty() {
            run = run.min(self.candidates.len());
            match self.solve_without(run)? {
                Verdict::Infeasible => {
                    self.candidates.truncate(self.candidates.len() - run);
                    self.note_size();
                    self.rank_candidates();
                    run = (2 * run).min(self.candidates.len().div_ceil(2));
                    continue;
                }
                Verdict::Feasible(solution) => self.keep_sole_violation(solution, run)?,
                Verdict::TooHard => {}
            }
            run = run.div_ceil(2);
        }
        Ok(())
    }

    /// If `solution` would do but for one of the last `dropped` candidates, that one is needed, and perhaps others.
    fn keep_sole_violation(&mut self, solution: Vec<usize>, dropped: usize) -> Filtering {
        let (network, mut tuple) = (self.network, Vec::new());
        let dropped = self.candidates[self.candidates.len() - dropped..].iter();
        let mut violated = dropped.filter(|&&term| is_violated(network, term, &solution, &mut tuple));
        let (Some(&only), None) = (violated.next(), violated.next()) else { return Ok(()) };
        let (terms, mut is_needed) = (self.terms_without(0), vec![false; network.term_count()]);
        is_needed[only.index()] = true;
        // Rotation holds only while no other term costs anything.
        if terms.iter().all(|&term| term == only || !is_violated(network, term, &solution, &mut tuple)) {
            rotate(network, &terms, only, solution, &mut is_needed, &mut self.meter.fork())?;
        }
        self.needed.extend(self.candidates.extract_if(.., |term| is_needed[term.index()]));
        Ok(())
    }
}
