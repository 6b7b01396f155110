//! A problem as the engine sees it: binary, and numbered in DAC order.
//!
//! A table of arity 3 or more becomes a hidden variable whose values are boxes of its tuples, tied to each variable of
//! the scope by a hard edge. Every consistency then moves costs through it, and once all but two of its variables are
//! assigned, elimination turns it back into one edge.

use std::sync::Arc as Shared;

use csp_core::{Cost, DenseTable, Network};
use rustc_hash::FxHashMap;

use crate::problem::{Boxes, LazyTerm, Problem};

/// A table that needs more boxes than this is only checked forward.
const MOST_BOXES: usize = 1 << 12;

/// A term that is projected only when one of its variables is left.
pub(super) struct Deferred {
    pub(super) scope: Vec<usize>,
    source: Source,
}

enum Source {
    Table(DenseTable, Vec<usize>),
    Term(LazyTerm, Vec<Shared<[u32]>>),
}

pub(super) struct Edge {
    pub(super) ends: [usize; 2],
    /// The first edge of the same function. They share a conflict weight.
    pub(super) function: usize,
    pub(super) table: DenseTable,
}

/// The edges and unary costs, which are needed only until the engine is built.
pub(super) struct Blueprint {
    pub(super) unaries: Vec<Vec<Cost>>,
    pub(super) edges: Vec<Edge>,
}

pub(super) struct Layout<'a> {
    network: &'a Network,
    scale: u64,
    pub(super) constant: Cost,
    /// The engine's number for each variable of the problem that is still in it.
    pub(super) numbers: Vec<Option<usize>>,
    /// For each function that has edges, its index in the problem and an arc toward each variable of its scope.
    pub(super) function_arcs: Vec<(usize, Vec<usize>)>,
    pub(super) lazy_terms: Vec<Deferred>,
    /// Whether each variable stands for a table.
    pub(super) hidden: Vec<bool>,
    pub(super) typical_cost: u64,
    /// Empty if there is no lazy term.
    lazy_terms_by_variable: Vec<Vec<u32>>,
}

impl<'a> Layout<'a> {
    /// Lays out `problem` with its variables in `order`.
    pub(super) fn new(problem: &Problem<'a>, order: &[usize]) -> (Self, Blueprint) {
        let mut layout = Self {
            network: problem.network,
            scale: problem.scale,
            constant: problem.constant,
            numbers: vec![None; problem.variables.len()],
            function_arcs: Vec::new(),
            lazy_terms: Vec::new(),
            hidden: Vec::new(),
            typical_cost: problem.typical_cost(),
            lazy_terms_by_variable: Vec::new(),
        };
        let mut blueprint = Blueprint { unaries: Vec::new(), edges: Vec::new() };
        let hidden = layout.number_variables(problem, order, &mut blueprint);
        let number = |variable: &usize| layout.numbers[*variable].expect("the order holds every variable");
        for (index, function) in problem.functions() {
            let scope: Vec<usize> = function.scope.iter().map(number).collect();
            let first_arc = 2 * blueprint.edges.len();
            if let [first, second] = scope[..] {
                blueprint.edges.push(Edge {
                    ends: [first, second],
                    function: first_arc / 2,
                    table: function.table.clone(),
                });
                layout.function_arcs.push((index, vec![first_arc + 1, first_arc]));
            } else if let Some(Some((variable, ties))) = hidden.get(&index) {
                let edge = |(&other, tie): (&usize, &DenseTable)| Edge {
                    ends: [*variable, other],
                    function: first_arc / 2,
                    table: tie.clone(),
                };
                blueprint.edges.extend(scope.iter().zip(ties).map(edge));
                layout.function_arcs.push((index, (0..scope.len()).map(|at| first_arc + 2 * at).collect()));
            } else {
                let source = Source::Table(function.table.clone(), problem.sizes(&function.scope));
                layout.lazy_terms.push(Deferred { scope, source });
            }
        }
        for term in &problem.lazy_terms {
            let labels = term.scope.iter().map(|&variable| problem.variables[variable].labels.clone()).collect();
            let scope = term.scope.iter().map(number).collect();
            layout.lazy_terms.push(Deferred { scope, source: Source::Term(term.clone(), labels) });
        }
        for (index, term) in layout.lazy_terms.iter().enumerate() {
            layout.lazy_terms_by_variable.resize(blueprint.unaries.len(), Vec::new());
            term.scope.iter().for_each(|&variable| layout.lazy_terms_by_variable[variable].push(index as u32));
        }
        layout.hidden = vec![true; blueprint.unaries.len()];
        layout.numbers.iter().flatten().for_each(|&number| layout.hidden[number] = false);
        (layout, blueprint)
    }

    /// Puts each hidden variable right after the first variable of its scope, so that costs flow through it to that one.
    fn number_variables(
        &mut self,
        problem: &Problem<'_>,
        order: &[usize],
        blueprint: &mut Blueprint,
    ) -> FxHashMap<usize, Option<(usize, Vec<DenseTable>)>> {
        let mut hidden = FxHashMap::default();
        let mut encodings: FxHashMap<(usize, Vec<usize>), Option<Boxes>> = FxHashMap::default();
        let mut plain_ties: FxHashMap<Vec<usize>, Vec<DenseTable>> = FxHashMap::default();
        for &variable in order {
            self.numbers[variable] = Some(blueprint.unaries.len());
            blueprint.unaries.push(problem.variables[variable].unary.clone());
            for (index, function) in problem.functions_on(variable).filter(|(_, function)| function.scope.len() > 2) {
                hidden.entry(index).or_insert_with(|| {
                    let sizes = problem.sizes(&function.scope);
                    let costs = function.table.as_slice();
                    let encode = || {
                        if costs.len() > MOST_BOXES || !Boxes::is_plain(costs, &sizes) {
                            return Boxes::of_table(costs, &sizes, MOST_BOXES);
                        }
                        let ties = plain_ties.entry(sizes.clone()).or_insert_with(|| Boxes::plain_ties(&sizes));
                        Some(Boxes { costs: costs.to_vec(), ties: ties.clone() })
                    };
                    let boxes = encodings.entry((function.address(), sizes.clone())).or_insert_with(encode).as_ref()?;
                    blueprint.unaries.push(boxes.costs.clone());
                    Some((blueprint.unaries.len() - 1, boxes.ties.clone()))
                });
            }
        }
        hidden
    }

    #[inline(always)]
    pub(super) fn lazy_terms_of(&self, variable: usize) -> &[u32] {
        self.lazy_terms_by_variable.get(variable).map_or(&[], Vec::as_slice)
    }

    pub(super) fn lazy_cost(&self, term: usize, values: &[usize]) -> Cost {
        match &self.lazy_terms[term].source {
            Source::Table(table, sizes) => {
                table.as_slice()[values.iter().zip(sizes).fold(0, |at, (value, size)| at * size + value)]
            }
            Source::Term(term, labels) => {
                let tuple: Vec<usize> =
                    values.iter().zip(labels).map(|(&value, labels)| labels[value] as usize).collect();
                Cost::new(self.network.term_cost(term.id, &tuple).get().saturating_mul(self.scale))
            }
        }
    }
}
