//! From the solver's constraints to rows, and to the graphs in which cuts are sought.
//!
//! | Constraint | Rows |
//! | --- | --- |
//! | Binary clauses, at-most-ones, the values of a variable | Maximal cliques of their conflict graph |
//! | Longer clauses, inequalities, differences | Themselves. A condition lifts the limit as far as the sum can go. |
//! | Tables, elements and other functions of a variable | Implied bounds: `y ≥ Σ (least y if x = v) · [x = v]` |
//! | Circuits | Subtour cuts, when they are violated |

use csp_lp::cuts::{Circuit, ConflictGraph, Literal, ParityGraph};
use csp_lp::{Column, Row};
use csp_state::Stopped;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::Columns;
use super::cuts::Separators;
use crate::model::Extent;
use crate::propagators::Arcs;
use crate::solver::{Atom, IntVar, Lit, Operand, Solver};
use crate::tuning;

/// The rows of the model, which every solution satisfies that is still wanted.
pub(super) struct Linearisation {
    pub columns: Columns,
    pub rows: Vec<Row>,
    pub separators: Separators,
}

struct Builder<'s, 'a> {
    solver: &'s mut Solver<'a>,
    extent: Extent,
    columns: Columns,
    rows: Vec<Row>,
    at_most_ones: Vec<Vec<Literal>>,
    /// The clauses of three literals.
    triples: Vec<[Lit; 3]>,
}

/// Linearises the constraints within `extent`, at a fixpoint of the root. `columns` has those of the objective, and
/// `costly` the literals that it charges for.
pub(super) fn linearise(
    solver: &mut Solver<'_>,
    extent: Extent,
    columns: Columns,
    costly: &FxHashSet<Lit>,
    circuits: &[Arcs],
) -> Result<Linearisation, Stopped> {
    let (rows, at_most_ones, triples) = Default::default();
    let mut builder = Builder { solver, extent, columns, rows, at_most_ones, triples };
    builder.add_values()?;
    builder.add_inequalities()?;
    builder.add_clauses()?;
    builder.add_implied_bounds()?;
    let circuits = circuits.iter().map(|arcs| builder.circuit(arcs)).collect();
    let parities = builder.parity_graph(costly);
    let Builder { solver, mut columns, mut rows, at_most_ones, .. } = builder;
    rows.extend(columns.definitions(solver));

    let mut conflicts = ConflictGraph::new(columns.operands.len());
    for literals in &at_most_ones {
        solver.meter.spend((tuning::WORK_PER_LP_ENTRY * literals.len()) as u64)?;
        conflicts.add_at_most_one(literals);
    }
    rows.extend(conflicts.cover(tuning::WORK_FOR_CLIQUES, &mut solver.meter)?);
    Ok(Linearisation { columns, rows, separators: Separators::new(conflicts, parities, circuits) })
}

impl Builder<'_, '_> {
    /// Adds `condition → Σ terms ≤ limit`.
    fn add(&mut self, condition: Lit, terms: &[(i64, Operand)], limit: i128) -> Result<(), Stopped> {
        let surplus = self.solver.activity(terms).1 - limit;
        let mut operands = terms.iter().map(|term| term.1).chain([Operand::Lit(condition)]);
        let trail = &self.solver.trail;
        if surplus > 0 && !trail.is_false(condition) && operands.all(|operand| self.extent.has(operand)) {
            let terms = terms.iter().map(|&(coefficient, operand)| (coefficient.into(), operand));
            let form = self.columns.form(terms.chain([(-surplus, Operand::Lit(!condition))]), trail);
            self.rows.extend(form.at_most(limit));
        }
        self.solver.meter.spend((tuning::WORK_PER_LP_ENTRY * (terms.len() + 2)) as u64)
    }

    fn add_at_most_one(&mut self, lits: impl Iterator<Item = Lit>) {
        let open = lits.filter(|&lit| self.solver.trail.is_open(lit));
        self.at_most_ones.push(open.map(|lit| self.columns.literal(lit)).collect());
    }

    fn add_values(&mut self) -> Result<(), Stopped> {
        for var in self.extent.integers() {
            let lits: Vec<Lit> = self.solver.domains.values(var).iter().map(|value| value.1).collect();

            if !lits.is_empty() && !self.solver.trail.is_fixed(var) {
                let form = self.columns.form(lits.iter().map(|&lit| (1, Operand::Lit(lit))), &self.solver.trail);
                self.rows.extend(form.equal_to(1));
                self.solver.meter.spend((tuning::WORK_PER_LP_ENTRY * lits.len()) as u64)?;
                self.add_at_most_one(lits.into_iter());
            }
        }
        Ok(())
    }

    fn add_inequalities(&mut self) -> Result<(), Stopped> {
        for id in self.solver.rows.ids() {
            let row = self.solver.rows.row(id);
            let terms: Vec<_> = row.terms.iter().map(|term| (term.coefficient, term.operand)).collect();
            self.add(self.solver.rows.condition(id), &terms, row.limit)?;
        }
        for from in self.extent.integers().flat_map(|var| [var, -var]) {
            // Each difference is two edges, of which one is enough.
            for edge in self.solver.differences.edges_from(from).to_vec().into_iter().filter(|edge| from < -edge.to) {
                let terms = [(1, Operand::Int(from)), (1, Operand::Int(-edge.to))];
                self.add(edge.condition, &terms, -i128::from(edge.offset))?;
            }
        }
        for group in self.solver.at_most_ones.clone() {
            self.add(Lit::TRUE, &group.iter().map(|&lit| (1, Operand::Lit(lit))).collect::<Vec<_>>(), 1)?;
            self.add_at_most_one(group.into_iter());
        }
        Ok(())
    }

    fn is_wanted(&self, clause: &[Lit]) -> bool {
        let trail = &self.solver.trail;
        clause.iter().all(|&lit| !trail.is_true(lit) && self.extent.has(Operand::Lit(lit)))
    }

    fn add_clauses(&mut self) -> Result<(), Stopped> {
        let mut clause = Vec::new();
        for id in self.solver.clauses.permanent().collect::<Vec<_>>() {
            clause.clear();
            clause.extend(self.solver.clauses.literals(id).iter().filter(|&&lit| !self.solver.trail.is_false(lit)));
            match clause[..] {
                _ if !self.is_wanted(&clause) => {}
                [first, second] => self.add_at_most_one([!first, !second].into_iter()),
                _ => {
                    self.triples.extend(<[Lit; 3]>::try_from(&clause[..]));
                    let falsities: Vec<_> = clause.iter().map(|&lit| (1, Operand::Lit(!lit))).collect();
                    self.add(Lit::TRUE, &falsities, clause.len() as i128 - 1)?;
                }
            }
        }
        for lit in self.extent.booleans().flat_map(|lit| [lit, !lit]) {
            clause.clear();
            clause.extend(self.solver.clauses.implications(lit).filter(|other| lit.variable() < other.variable()));
            self.solver.meter.spend((tuning::WORK_PER_LP_ENTRY * clause.len()) as u64)?;
            for &implied in &clause {
                if self.is_wanted(&[!lit, implied]) {
                    self.add_at_most_one([lit, !implied].into_iter());
                }
            }
        }
        Ok(())
    }

    /// Tries each value of each variable, and gives every bound of a column the variable that raises it most on average.
    fn add_implied_bounds(&mut self) -> Result<(), Stopped> {
        let deadline = self.solver.work() + tuning::WORK_FOR_IMPLIED_BOUNDS;
        let mut best: FxHashMap<IntVar, (f64, Vec<(i64, Operand)>)> = FxHashMap::default();
        let has_integers = self.columns.operands.iter().any(|operand| matches!(operand, Operand::Int(_)));
        for var in self.extent.integers().filter(|_| has_integers) {
            let lits = self.solver.domains.values(var).iter().map(|value| value.1);
            let lits: Vec<Lit> = lits.filter(|&lit| self.solver.trail.is_open(lit)).collect();
            let mut rises: FxHashMap<IntVar, Vec<(i64, Operand)>> = FxHashMap::default();
            for &lit in &lits {
                if self.solver.work() > deadline {
                    break;
                }
                for (raised, rise) in self.rises_under(lit)? {
                    rises.entry(raised).or_default().push((rise, Operand::Lit(lit)));
                }
            }
            for (raised, terms) in rises {
                let mean = terms.iter().map(|term| term.0 as f64).sum::<f64>() / lits.len() as f64;
                if raised.variable() != var.variable() && best.get(&raised).is_none_or(|best| best.0 < mean) {
                    best.insert(raised, (mean, terms));
                }
            }
        }
        for (raised, (_, mut terms)) in best {
            terms.push((1, Operand::Int(-raised)));
            self.add(Lit::TRUE, &terms, -i128::from(self.solver.trail.lower(raised)))?;
        }
        Ok(())
    }

    /// By how much `lit` raises the lower bounds of the integers that are columns.
    fn rises_under(&mut self, lit: Lit) -> Result<Vec<(IntVar, i64)>, Stopped> {
        let (start, mut rises) = (self.solver.trail.now(), Vec::new());
        self.solver.decide(lit.into());
        if self.solver.propagate()? {
            let trail = &self.solver.trail;
            for atom in trail.atoms_since(start) {
                if let Atom::AtLeast(var, _) = atom
                    && self.columns.has(var)
                {
                    rises.push((var, trail.lower(var).saturating_sub(trail.root_lower(var))));
                }
            }
        }
        self.solver.backtrack(0);
        rises.sort_unstable();
        rises.dedup();
        Ok(rises)
    }

    fn circuit(&mut self, arcs: &Arcs) -> Circuit {
        let loops = arcs.loops.iter().enumerate().map(|(node, &lit)| (node, node, lit));
        let outgoing = arcs.outgoing.iter().enumerate();
        let all = outgoing.flat_map(|(tail, arcs)| arcs.iter().map(move |&(head, lit)| (tail, head, lit))).chain(loops);
        let possible = all.filter(|arc| !self.solver.trail.is_false(arc.2));
        Circuit::new(arcs.loops.len(), possible.map(|(tail, head, lit)| (tail, head, self.columns.literal(lit))))
    }

    /// An edge for each pair of literals that cannot both be true, or can only at a cost.
    ///
    /// For a clause `a ∨ b ∨ cost`, the form `a + b + 2·cost − 1` is 0 only if `a` and `b` differ. If `¬a ∨ ¬b ∨ cost` is
    /// a clause too, so is `cost` itself.
    fn parity_graph(&mut self, costly: &FxHashSet<Lit>) -> ParityGraph {
        let mut graph = ParityGraph::default();
        let mut add = |ends: [Literal; 2], gap: &[(i64, Literal)], constant: i64| {
            let signed =
                |&(factor, literal): &(i64, Literal)| (literal.column, if literal.positive { factor } else { -factor });
            let terms: Vec<(Column, i64)> = gap.iter().map(signed).collect();
            let constant = constant + gap.iter().filter(|term| !term.1.positive).map(|term| term.0).sum::<i64>();
            graph.add_edge(ends.map(|end| end.column), ends[0].positive == ends[1].positive, terms, constant);
        };
        let mut priced: Vec<[Lit; 3]> = Vec::new();
        for mut triple in std::mem::take(&mut self.triples) {
            triple.sort_unstable_by_key(|lit| (costly.contains(lit), lit.variable()));
            priced.extend(costly.contains(&triple[2]).then_some(triple));
        }
        let known: FxHashSet<[Lit; 3]> = priced.iter().copied().collect();
        for triple @ [first, second, cost] in priced {
            let [a, b, paid] = triple.map(|lit| self.columns.literal(lit));
            if !known.contains(&[!first, !second, cost]) {
                add([a, b], &[(1, a), (1, b), (2, paid)], -1);
            } else if first.is_positive() {
                add([a, b], &[(1, paid)], 0);
            }
        }
        for pair in &self.at_most_ones {
            if let [a, b] = pair[..] {
                add([a, b], &[(-1, a), (-1, b)], 1);
            }
        }
        graph
    }
}
