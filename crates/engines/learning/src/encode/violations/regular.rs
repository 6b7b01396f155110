//! Soft regular: one unit of flow through the automaton, unrolled into a layer for each operand.
//!
//! Each arc has a literal. An arc is charged what it adds to the cheapest way to finish, so the cheapest path is the
//! bound at the root, and an arc that leaves it is paid for at once.

use std::collections::BTreeMap;

use csp_core::{Cost, SoftRegular};

use super::small;
use crate::encode::diagram::Label;
use crate::encode::{Abort, Encoded, Encoder, Linear, Posting};
use crate::solver::Lit;
use crate::tuning;

struct Arc {
    from: u32,
    label: Label,
    to: u32,
    cost: Cost,
}

/// The cost of the cheapest path between each state of a layer and one end of the graph.
type Distances = BTreeMap<u32, Cost>;

fn shorten(distances: &mut Distances, state: u32, cost: Cost) {
    distances.entry(state).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
}

impl Encoder<'_> {
    pub(super) fn cost_of_regular(&mut self, posting: Posting<'_>, function: &SoftRegular) -> Encoded<Linear> {
        /// The one node of a first layer, whose arcs choose the first state.
        const SOURCE: u32 = 0;
        let (automaton, top) = (function.automaton(), self.network.top());
        let starts = automaton.starts().iter().map(|&(to, cost)| Arc { from: SOURCE, label: None, to, cost });
        let (mut layers, mut columns) = (vec![starts.collect::<Vec<Arc>>()], vec![Vec::new()]);

        // Forward: the arcs that can be reached for less than the top.
        let (mut reached, mut size): (Distances, u64) = (automaton.starts().iter().copied().collect(), 0);
        for operand in self.operands(posting, function.operands())? {
            let (values, mut layer, mut next) = (self.values(&operand)?, Vec::new(), Distances::new());
            for &(from, letter, to, cost) in reached.keys().flat_map(|&state| automaton.transitions_from(state)) {
                let found = letter.map(|letter| values.binary_search_by_key(&letter, |value| value.0)).transpose();
                if let Ok(at) = found
                    && reached[&from] + cost < top
                {
                    shorten(&mut next, to, reached[&from] + cost);
                    layer.push(Arc { from, label: at.map(|at| values[at].1), to, cost });
                }
            }
            size += layer.len() as u64;
            if size > tuning::MOST_LITERALS_PER_GLOBAL {
                return Err(Abort::Unsuitable);
            }
            self.solver.trail.charge(layer.len() * tuning::WORK_PER_ROW);
            self.solver.spend()?;
            reached = next;
            layers.push(layer);
            columns.push(values);
        }

        // Backward: keep the arcs that lead to acceptance, at their reduced costs.
        let mut remaining: Distances = automaton.finals().iter().copied().collect();
        for layer in layers.iter_mut().rev() {
            layer.iter_mut().for_each(|arc| arc.cost += remaining.get(&arc.to).copied().unwrap_or(Cost::FORBIDDEN));
            layer.retain(|arc| arc.cost < top);
            remaining.clear();
            layer.iter().for_each(|arc| shorten(&mut remaining, arc.from, arc.cost));
            layer.iter_mut().for_each(|arc| arc.cost = Cost::new(arc.cost.get() - remaining[&arc.from].get()));
        }
        let Some(&shortest) = remaining.get(&SOURCE) else {
            self.solver.add_clause([!posting.condition]);
            return Ok(Linear::default());
        };

        let mut costs = vec![Linear::constant(small(shortest)?)];
        let mut entering = BTreeMap::from([(SOURCE, vec![posting.condition])]);
        for (layer, values) in layers.iter().zip(&columns) {
            self.solver.spend()?;
            let lits: Vec<Lit> = layer.iter().map(|_| self.solver.new_boolean()).collect();
            for (arc, &lit) in layer.iter().zip(&lits) {
                costs.push(Linear::choice(lit, small(arc.cost)?, 0));
            }
            self.conserve_flow(entering, grouped(layer, &lits, |arc| arc.from))?;
            for (label, arcs) in grouped(layer, &lits, |arc| arc.label) {
                self.imply_at_most(Lit::TRUE, &Linear::count(arcs).minus(&label.unwrap_or(Lit::TRUE).into())?, 0);
            }
            let supports = layer.iter().map(|arc| arc.label).zip(lits.iter().copied());
            self.imply_supported(posting.condition, values, supports.collect());
            self.solver.add_at_most_one(&lits);
            entering = grouped(layer, &lits, |arc| arc.to);
        }
        Linear::sum(&costs)
    }

    /// As much enters each node of a layer as leaves it.
    fn conserve_flow(
        &mut self,
        mut entering: BTreeMap<u32, Vec<Lit>>,
        leaving: BTreeMap<u32, Vec<Lit>>,
    ) -> Encoded<()> {
        for (state, outgoing) in leaving {
            let incoming = entering.remove(&state).unwrap_or_default();
            self.imply_zero(Lit::TRUE, &Linear::count(incoming).minus(&Linear::count(outgoing))?);
        }
        debug_assert!(entering.is_empty(), "every arc leads on to acceptance");
        Ok(())
    }
}

fn grouped<K: Ord>(layer: &[Arc], lits: &[Lit], key: impl Fn(&Arc) -> K) -> BTreeMap<K, Vec<Lit>> {
    let mut groups: BTreeMap<K, Vec<Lit>> = BTreeMap::new();
    layer.iter().zip(lits).for_each(|(arc, &lit)| groups.entry(key(arc)).or_default().push(lit));
    groups
}
