//! Layered graphs whose paths are the allowed tuples: automata unrolled, and tables with their common parts merged.
//!
//! Each node and each bundle of arcs between two nodes has a literal, which says that it lies on the path taken. A node
//! needs an arc in and an arc out, an arc needs its ends and one of its labels, and a value needs an arc. Unit
//! propagation on these clauses gives arc consistency (Abío, Gange, Mayer-Eichberger and Stuckey, 2016).

use csp_core::Regular;
use rustc_hash::FxHashMap;

use super::integers::Values;
use super::{Abort, Encoded, Encoder, Posting};
use crate::solver::Lit;
use crate::tuning;

/// The literal of a value, or `None` for any value.
pub(super) type Label = Option<Lit>;

/// From a node of one layer to a node of the next. Nodes are numbered in each layer, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Arc {
    from: usize,
    to: usize,
    label: Label,
}

/// The arcs of each layer, sorted. The first layer leaves node 0, the last enters node 0, and every arc is on a path.
#[derive(Debug)]
pub(super) struct Diagram {
    layers: Vec<Vec<Arc>>,
}

impl Diagram {
    /// The tree of sorted `rows`, with equal subtrees merged.
    pub(super) fn from_rows(rows: &[Vec<Label>], arity: usize) -> Self {
        // For each row, how long a prefix it shares with the one before, and the node that its prefix leads to.
        let common = |pair: &[Vec<Label>]| pair[0].iter().zip(&pair[1]).take_while(|(a, b)| a == b).count();
        let shared: Vec<usize> = rows.windows(2).map(common).collect();
        let (mut nodes, mut layers) = (vec![0; rows.len()], vec![Vec::new(); arity]);
        for (column, layer) in layers.iter_mut().enumerate().rev() {
            let (mut known, mut start) = (FxHashMap::default(), 0);
            while start < rows.len() {
                let end = start + 1 + shared[start..].iter().take_while(|&&length| length >= column).count();
                let mut arcs: Vec<(usize, Label)> = (start..end).map(|row| (nodes[row], rows[row][column])).collect();
                arcs.dedup();
                let from = known.len();
                let node = *known.entry(arcs).or_insert_with_key(|arcs: &Vec<(usize, Label)>| {
                    layer.extend(arcs.iter().map(|&(to, label)| Arc { from, to, label }));
                    from
                });
                nodes[start..end].fill(node);
                start = end;
            }
            layer.sort_unstable();
        }
        Self { layers }
    }

    /// About how many literals it takes.
    pub(super) fn size(&self) -> usize {
        self.layers.iter().map(|layer| layer.chunk_by(is_same_bundle).count()).sum()
    }
}

fn is_same_bundle(a: &Arc, b: &Arc) -> bool {
    (a.from, a.to) == (b.from, b.to)
}

impl Encoder<'_> {
    pub(super) fn imply_regular(&mut self, posting: Posting<'_>, relation: &Regular) -> Encoded<()> {
        let automaton = relation.automaton();
        let (mut columns, mut layers, mut states) = (Vec::new(), Vec::new(), vec![automaton.start()]);

        // Forward: the moves from the states that can be reached. Nodes are still the automaton's states.
        for operand in self.operands(posting, relation.operands())? {
            let operand = if operand.terms().len() > 1 { self.view(&operand)?.into() } else { operand };
            columns.push(match self.values(&operand) {
                Err(Abort::Unsuitable) => Vec::new(),
                values => values?,
            });
            let mut layer = Vec::new();
            for &(from, value, to) in states.iter().flat_map(|&state| automaton.transitions_from(state)) {
                let lit = self.single_equals(&operand, value);
                if !self.solver.trail.is_false(lit) {
                    layer.push(Arc { from: from as usize, to: to as usize, label: Some(lit) });
                }
            }
            self.solver.account(layer.len() * size_of::<Arc>());
            self.solver.spend()?;
            states = layer.iter().map(|arc| arc.to as u32).collect();
            states.sort_unstable();
            states.dedup();
            layers.push(layer);
        }

        // Backward: keep the moves that lead to acceptance, and number the states of each layer.
        let mut numbers: FxHashMap<usize, usize> =
            automaton.finals().iter().map(|&state| (state as usize, 0)).collect();
        for layer in layers.iter_mut().rev() {
            let mut earlier = FxHashMap::default();
            layer.retain_mut(|arc| {
                let Some(&to) = numbers.get(&arc.to) else { return false };
                let next = earlier.len();
                (arc.from, arc.to) = (*earlier.entry(arc.from).or_insert(next), to);
                true
            });
            layer.sort_unstable();
            numbers = earlier;
        }
        if !numbers.contains_key(&(automaton.start() as usize)) {
            self.solver.add_clause([!posting.condition]);
            return Ok(());
        }
        self.imply_path(posting.condition, &Diagram { layers }, &columns)
    }

    /// `condition →` the labels of some path are all true. `columns` has the values of each layer, or none if too many.
    pub(super) fn imply_path(&mut self, condition: Lit, diagram: &Diagram, columns: &[Values]) -> Encoded<()> {
        let mut tails = vec![condition];
        for (layer, values) in diagram.layers.iter().zip(columns) {
            self.solver.trail.charge(layer.len() * tuning::WORK_PER_ROW);
            self.solver.spend()?;
            let bundles: Vec<&[Arc]> = layer.chunk_by(is_same_bundle).collect();
            let head_count = layer.iter().map(|arc| arc.to + 1).max().unwrap_or(0);
            let (mut leaving, mut entering) = (vec![Vec::new(); tails.len()], vec![Vec::new(); head_count]);
            let mut supports = Vec::new();
            for (at, bundle) in bundles.iter().enumerate() {
                // The only way out of a node is taken whenever the node is.
                let from = bundle[0].from;
                let is_only = leaving[from].is_empty() && bundles.get(at + 1).is_none_or(|next| next[0].from != from);
                let lit = if is_only { tails[from] } else { self.solver.new_boolean() };
                self.solver.add_clause([!lit, tails[from]]);
                if let Some(labels) = bundle.iter().map(|arc| arc.label).collect::<Option<Vec<Lit>>>() {
                    self.solver.add_clause(labels.into_iter().chain([!lit]));
                }
                supports.extend(bundle.iter().map(|arc| (arc.label, lit)));
                leaving[from].push(lit);
                entering[bundle[0].to].push(lit);
            }
            for (tail, lits) in tails.into_iter().zip(leaving) {
                self.solver.add_clause(lits.iter().copied().chain([!tail]));
            }
            self.imply_supported(condition, values, supports);
            tails = match head_count {
                1 => vec![condition],
                _ => entering.into_iter().map(|lits| self.or(lits, super::Polarity::Both)).collect(),
            };
            // There is always a way to take just one path, and holding search to it lets it tell more.
            self.solver.add_at_most_one(&tails);
        }
        Ok(())
    }

    /// `condition →` a value that is taken has a true literal among the `supports` with its label, or with none.
    pub(super) fn imply_supported(&mut self, condition: Lit, values: &Values, mut supports: Vec<(Label, Lit)>) {
        supports.sort_unstable();
        let with = |label: Label| {
            let first = supports.partition_point(|support| support.0 < label);
            supports[first..].iter().take_while(move |support| support.0 == label).map(|support| support.1)
        };
        let any = self.or(with(None), super::Polarity::Positive);
        for &(_, lit) in values {
            // A variable that has just been fixed labels its value with the constant.
            let own = with(Some(lit)).chain(with(Some(Lit::TRUE)));
            self.solver.add_clause(own.chain([any, !lit, !condition]));
        }
    }
}
