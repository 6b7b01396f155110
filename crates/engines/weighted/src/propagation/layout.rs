//! A problem as propagation sees it: binary, and numbered in DAC order.
//!
//! A table of arity 3 or more becomes a hidden variable whose values are boxes of its tuples, tied to each variable of
//! the scope by a hard edge. Every consistency then moves costs through it, and once all but two of its variables are
//! assigned, elimination turns it back into one edge. What cannot be laid out so is a *wide term*, which has no edges.

use std::sync::Arc;

use csp_core::{Cost, DenseTable, Network, TermId};
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use crate::problem::tables::Sizes;
use crate::problem::{Boxes, FUNCTION_WORK, Function, Problem};
use crate::tuning;

/// A term that has no edges.
pub(super) struct WideTerm {
    pub(super) scope: Vec<u32>,
    pub(super) form: WideForm,
}

pub(super) enum WideForm {
    /// For each variable, the value that falsifies its literal, and what it costs to falsify them all.
    Clause(Vec<u32>, Cost),
    Table(DenseTable, Sizes),
    /// A term of the network, with the labels of each variable.
    Lazy(TermId, Vec<Arc<[u32]>>),
}

/// A variable's place in a wide term.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) term: u32,
    pub(super) position: u32,
}

pub(super) struct Edge {
    pub(super) ends: [u32; 2],
    /// The first edge of the same function. They share a conflict weight.
    pub(super) first_edge: u32,
    pub(super) table: DenseTable,
}

/// The edges and unary costs, which are needed only until the state is built.
pub(super) struct BinaryCosts<'p> {
    pub(super) unaries: Vec<Unary<'p>>,
    pub(super) edges: Vec<Edge>,
}

pub(super) enum Unary<'p> {
    Visible(&'p [Cost]),
    Hidden(Arc<Boxes>),
}

impl Unary<'_> {
    pub(super) fn costs(&self) -> &[Cost] {
        match self {
            Self::Visible(costs) => costs,
            Self::Hidden(boxes) => &boxes.costs,
        }
    }
}

/// A function of the problem that has edges, which are numbered one after another.
pub(super) struct LaidFunction {
    pub(super) index: u32,
    first_edge: u32,
    arity: u32,
}

impl LaidFunction {
    /// An arc toward each variable of its scope.
    pub(super) fn arcs_to_scope(&self) -> impl Iterator<Item = usize> {
        let (first, arity) = (2 * self.first_edge as usize, self.arity as usize);
        (0..arity).map(move |position| if arity == 2 { first + 1 - position } else { first + 2 * position })
    }
}

pub(super) struct Layout<'a> {
    network: &'a Network,
    scale: u64,
    pub(super) constant: Cost,
    /// The number here of each variable of the problem that is not gone.
    pub(super) numbers: Vec<Option<u32>>,
    pub(super) functions: Vec<LaidFunction>,
    pub(super) wide_terms: Vec<WideTerm>,
    /// Whether each variable stands for a table.
    pub(super) hidden: Vec<bool>,
    pub(super) typical_cost: u64,
    /// By variable. Empty if there is no wide term.
    occurrences: Vec<Vec<Occurrence>>,
}

/// Cuts tables into boxes, once for all the functions that share one.
struct Encoder {
    known: FxHashMap<(usize, Sizes), Option<Arc<Boxes>>>,
    plain_ties: FxHashMap<Sizes, Vec<DenseTable>>,
    /// How many more entries the ties may take.
    room: usize,
}

impl<'a> Layout<'a> {
    /// Lays out `problem` with its variables in `order`. The ties of hidden variables may take `room` entries.
    pub(super) fn new<'p>(
        problem: &'p Problem<'a>,
        order: &[usize],
        room: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, BinaryCosts<'p>), Stopped> {
        let mut layout = Self {
            network: problem.network,
            scale: problem.scale,
            constant: problem.constant,
            numbers: vec![None; problem.variables.len()],
            functions: Vec::with_capacity(problem.function_count()),
            wide_terms: Vec::new(),
            hidden: Vec::new(),
            typical_cost: problem.typical_cost(),
            occurrences: Vec::new(),
        };
        let mut binary = BinaryCosts { unaries: Vec::new(), edges: Vec::new() };
        let hidden = layout.number_variables(problem, order, room, &mut binary, meter)?;
        for (index, function) in problem.functions() {
            meter.spend(FUNCTION_WORK)?;
            layout.add_function(problem, (index, function), hidden[index], &mut binary);
        }
        layout.add_wide_terms(problem, meter)?;
        layout.hidden = binary.unaries.iter().map(|unary| matches!(unary, Unary::Hidden(_))).collect();
        Ok((layout, binary))
    }

    /// Puts each hidden variable right after the first variable of its scope, so that costs flow through it to that one.
    /// Returns the hidden variable of each function.
    fn number_variables<'p>(
        &mut self,
        problem: &'p Problem<'_>,
        order: &[usize],
        room: usize,
        binary: &mut BinaryCosts<'p>,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Option<u32>>, Stopped> {
        let mut hidden = vec![None; problem.function_slots()];
        let mut encoder = Encoder { known: FxHashMap::default(), plain_ties: FxHashMap::default(), room };
        for &variable in order {
            meter.spend(FUNCTION_WORK + 10 * problem.degree(variable) as u64)?;
            self.numbers[variable] = Some(binary.unaries.len() as u32);
            binary.unaries.push(Unary::Visible(&problem.variables[variable].unary));
            for (index, function) in problem.functions_on(variable) {
                if function.scope.len() > 2
                    && hidden[index].is_none()
                    && let Some(boxes) = encoder.encode(function, problem.sizes(&function.scope), meter)?
                {
                    hidden[index] = Some(binary.unaries.len() as u32);
                    binary.unaries.push(Unary::Hidden(boxes));
                }
            }
        }
        Ok(hidden)
    }

    fn number(&self, variable: usize) -> u32 {
        self.numbers[variable].expect("the order holds every variable")
    }

    fn renumber(&self, scope: &[usize]) -> Vec<u32> {
        scope.iter().map(|&variable| self.number(variable)).collect()
    }

    fn add_function(
        &mut self,
        problem: &Problem<'_>,
        (index, function): (usize, &Function),
        hidden: Option<u32>,
        binary: &mut BinaryCosts<'_>,
    ) {
        let first_edge = binary.edges.len() as u32;
        if let [first, second] = function.scope[..] {
            let ends = [self.number(first), self.number(second)];
            binary.edges.push(Edge { ends, first_edge, table: function.table.clone() });
        } else if let Some(hidden) = hidden
            && let Unary::Hidden(boxes) = &binary.unaries[hidden as usize]
        {
            for (&variable, tie) in function.scope.iter().zip(&boxes.ties) {
                binary.edges.push(Edge { ends: [hidden, self.number(variable)], first_edge, table: tie.clone() });
            }
        } else {
            let form = WideForm::Table(function.table.clone(), problem.sizes(&function.scope));
            return self.wide_terms.push(WideTerm { scope: self.renumber(&function.scope), form });
        }
        self.functions.push(LaidFunction { index: index as u32, first_edge, arity: function.scope.len() as u32 });
    }

    fn add_wide_terms(&mut self, problem: &Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        for term in problem.lazy_terms() {
            let labels = term.scope.iter().map(|&variable| Arc::clone(&problem.variables[variable].labels)).collect();
            self.wide_terms.push(WideTerm { scope: self.renumber(&term.scope), form: WideForm::Lazy(term.id, labels) });
        }
        for clause in problem.clauses() {
            if let Some(values) = problem.falsifying_values(clause) {
                let form = WideForm::Clause(values, clause.cost);
                self.wide_terms.push(WideTerm { scope: self.renumber(&clause.scope), form });
            }
        }
        for (term, WideTerm { scope, .. }) in (0..).zip(&self.wide_terms) {
            meter.spend(40 * scope.len() as u64)?;
            for (position, &variable) in (0..).zip(scope) {
                self.occurrences.resize(self.occurrences.len().max(variable as usize + 1), Vec::new());
                self.occurrences[variable as usize].push(Occurrence { term, position });
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn occurrences(&self, variable: usize) -> &[Occurrence] {
        self.occurrences.get(variable).map_or(&[], Vec::as_slice)
    }

    /// What a wide term costs when its variables have these values.
    pub(super) fn wide_cost(&self, term: &WideTerm, values: &[usize]) -> Cost {
        match &term.form {
            WideForm::Clause(falsifying, cost) => {
                if falsifying.iter().map(|&value| value as usize).eq(values.iter().copied()) {
                    *cost
                } else {
                    Cost::ZERO
                }
            }
            WideForm::Table(table, sizes) => {
                table.as_slice()[values.iter().zip(sizes).fold(0, |at, (value, size)| at * size + value)]
            }
            WideForm::Lazy(id, labels) => {
                let tuple: Sizes = values.iter().zip(labels).map(|(&value, labels)| labels[value] as usize).collect();
                Cost::new(self.network.term_cost(*id, &tuple).get().saturating_mul(self.scale))
            }
        }
    }
}

impl Encoder {
    /// The boxes of a function, unless they are too many or their ties would not fit.
    fn encode(
        &mut self,
        function: &Function,
        sizes: Sizes,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Arc<Boxes>>, Stopped> {
        let key = (function.address(), sizes);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        meter.spend(10 * function.work())?;
        let (costs, sizes) = (function.table.as_slice(), &key.1);
        let tie_entries = |boxes: usize| boxes * sizes.iter().sum::<usize>();
        let boxes = if costs.len() <= tuning::MOST_DENSE_BOXES && Boxes::is_plain(costs, sizes) {
            let is_affordable =
                self.plain_ties.contains_key(sizes) || self.take_room(tie_entries(costs.len()), meter)?;
            is_affordable.then(|| {
                let ties = self.plain_ties.entry(sizes.clone()).or_insert_with(|| Boxes::plain_ties(sizes));
                Boxes { costs: costs.to_vec(), ties: ties.clone() }
            })
        } else {
            match Boxes::of_table(costs, sizes, tuning::MOST_DENSE_BOXES) {
                Some(boxes) if self.take_room(tie_entries(boxes.costs.len()), meter)? => Some(boxes),
                _ => None,
            }
        };
        Ok(self.known.entry(key).or_insert(boxes.map(Arc::new)).clone())
    }

    fn take_room(&mut self, entries: usize, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        meter.spend(2 * entries as u64)?;
        Ok(self.room.checked_sub(entries).map(|left| self.room = left).is_some())
    }
}
