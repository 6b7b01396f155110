//! All-different, and the cliques of `≠` that amount to one.
//!
//! Each value has an at-most-one on its literals, and in a permutation each value must also be taken. Domains that are
//! too wide for that get a propagator on bounds. Hall intervals are added either way.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use csp_core::{AllDifferent, DifferentLists};
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparisons::sides_of;
use super::{Encoded, Encoder, Linear, Polarity, Posting};
use crate::propagators::{Distinct, HallIntervals};
use crate::solver::{Lit, Operand, Solver, View};
use crate::tuning;

impl Encoder<'_> {
    pub(crate) fn imply_at_most_one(&mut self, condition: Lit, lits: &[Lit]) {
        if condition == Lit::TRUE {
            self.solver.add_at_most_one(lits);
        } else {
            self.imply_at_most(condition, &Linear::count(lits.iter().copied()), 1);
        }
    }

    /// For each value that some operand can take, the literals of the operands that take it.
    pub(crate) fn takers(&mut self, operands: &[Linear]) -> Encoded<BTreeMap<i64, Vec<Lit>>> {
        let mut takers: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
        for operand in operands {
            self.values(operand)?.into_iter().for_each(|(value, lit)| takers.entry(value).or_default().push(lit));
        }
        Ok(takers)
    }

    /// Whether all of `operands` can afford a literal for each value.
    pub(crate) fn can_list_values(&self, operands: &[Linear]) -> bool {
        let sizes = operands.iter().map(|operand| self.size(operand));
        let most = (tuning::MOST_VALUES_PER_OPERAND * operands.len() as u64)
            .clamp(tuning::MOST_VALUES_TO_TABULATE, tuning::MOST_VALUE_LITERALS);
        sizes.clone().all(|size| size <= most) && sizes.sum::<u64>() <= tuning::MOST_LITERALS_PER_GLOBAL
    }

    pub(super) fn imply_all_different(&mut self, posting: Posting<'_>, relation: &AllDifferent) -> Encoded<()> {
        let operands = self.operands(posting, relation.operands())?;
        self.imply_distinct(posting.condition, &operands, relation.exceptions())
    }

    fn imply_distinct(&mut self, condition: Lit, operands: &[Linear], exceptions: &[i64]) -> Encoded<()> {
        let views =
            |encoder: &mut Self| operands.iter().map(|operand| encoder.view(operand)).collect::<Encoded<Vec<View>>>();
        if self.can_list_values(operands) {
            let takers = self.takers(operands)?;
            let is_tight = takers.len() <= operands.len() && !exceptions.iter().any(|value| takers.contains_key(value));
            if is_tight && takers.len() < operands.len() {
                self.solver.add_clause([!condition]);
            }
            for (_, lits) in takers.into_iter().filter(|(value, _)| !exceptions.contains(value)) {
                self.imply_at_most_one(condition, &lits);
                if is_tight {
                    self.solver.add_clause(lits.into_iter().chain([!condition]));
                }
            }
        } else {
            let views = views(self)?;
            if !self.aim_at_distinct_values(&views) && exceptions.is_empty() {
                self.solver.add_clause([!condition]);
            }
            self.solver.add_propagator(Distinct::new(condition, views, exceptions.to_vec()));
        }
        if condition == Lit::TRUE && exceptions.is_empty() && tuning::HALL_INTERVAL_SIZES.contains(&operands.len()) {
            let views = views(self)?;
            self.solver.add_propagator(HallIntervals::new(views));
        }
        Ok(())
    }

    /// Gives each view a value of its own within its bounds, for search to try first. Otherwise each would walk past the
    /// values of all the others. Says whether there are enough values.
    ///
    /// Each value in turn goes to the waiting view that ends first (Glover, 1967).
    fn aim_at_distinct_values(&mut self, views: &[View]) -> bool {
        let Solver { trail, branching, .. } = &mut self.solver;
        let mut later = views.to_vec();
        later.sort_by_key(|&view| Reverse(trail.lower(view)));
        let (mut waiting, mut value) = (BinaryHeap::new(), i64::MIN);
        for _ in views {
            value = if waiting.is_empty() { later.last().map_or(value, |&view| trail.lower(view)) } else { value + 1 };
            while let Some(view) = later.pop_if(|view| trail.lower(*view) <= value) {
                waiting.push(Reverse((trail.upper(view), view)));
            }
            let Reverse((upper, view)) = waiting.pop().expect("some view has no value yet");
            if upper < value {
                return false;
            }
            branching.aim(Operand::Int(view.var), value - view.offset);
        }
        true
    }

    /// Puts off `difference ≠ 0` if it is `x ≠ y`, until all such constraints are known. Says whether it did.
    pub(super) fn defer_difference(&mut self, difference: &Linear) -> bool {
        let pair = match *difference.terms() {
            [(a, Operand::Int(_)), (b, Operand::Int(_))] if a == -b && a.abs() == 1 && difference.offset() == 0 => {
                sides_of(&difference.times(a).expect("a unit")).filter(|_| self.differences.is_some())
            }
            _ => None,
        };
        pair.zip(self.differences.as_mut()).map(|(pair, differences)| differences.push(pair)).is_some()
    }

    /// Posts the constraints `x ≠ y` that were put off, as an all-different for each clique that is found among them.
    pub(super) fn post_differences(&mut self) -> Encoded<()> {
        let (mut vertices, mut numbers, mut neighbours) = (Vec::new(), FxHashMap::default(), Vec::<Vec<usize>>::new());
        let mut edges = Vec::new();
        for pair in self.differences.take().unwrap_or_default() {
            let [first, second] = pair.map(|side| {
                *numbers.entry(side).or_insert_with_key(|side: &Linear| {
                    vertices.push(side.clone());
                    neighbours.push(Vec::new());
                    vertices.len() - 1
                })
            });
            neighbours[first].push(second);
            neighbours[second].push(first);
            edges.push((first.min(second), first.max(second)));
        }
        for adjacent in &mut neighbours {
            adjacent.sort_unstable();
            adjacent.dedup();
        }
        let mut covered = FxHashSet::default();
        for clique in csp_graph::cover_edges(&neighbours, tuning::WORK_FOR_CLIQUES, &mut self.solver.meter)? {
            if clique.len() > 2 {
                self.imply_distinct(
                    Lit::TRUE,
                    &clique.iter().map(|&vertex| vertices[vertex].clone()).collect::<Vec<_>>(),
                    &[],
                )?;
                covered.extend(clique.iter().flat_map(|&first| clique.iter().map(move |&second| (first, second))));
            }
        }
        for (first, second) in edges.into_iter().filter(|&edge| covered.insert(edge)) {
            self.solver.spend()?;
            self.imply_nonzero(Lit::TRUE, &vertices[first].minus(&vertices[second])?)?;
        }
        Ok(())
    }

    pub(super) fn imply_different_lists(&mut self, posting: Posting<'_>, relation: &DifferentLists) -> Encoded<()> {
        let lists = relation.lists().iter().map(|list| self.operands(posting, list)).collect::<Encoded<Vec<_>>>()?;
        for (at, list) in lists.iter().enumerate() {
            let mut excuses = vec![!posting.condition];
            for tuple in relation.exceptions() {
                let cells = list.iter().zip(tuple).map(|(cell, &value)| self.equals(cell, value, Polarity::Positive));
                let cells = cells.collect::<Encoded<Vec<Lit>>>()?;
                excuses.push(self.and(cells, Polarity::Positive));
            }
            for other in &lists[..at] {
                self.solver.spend()?;
                let mut clause = excuses.clone();
                for (left, right) in list.iter().zip(other) {
                    clause.push(!self.same(left, right, Polarity::Negative)?);
                }
                self.solver.add_clause(clause);
            }
        }
        Ok(())
    }
}
