//! A solver's constraints and cost as a coloured graph, each automorphism of which maps solutions to solutions of equal cost.
//!
//! The first vertices are the literals, by index. Then come the integer variables and their opposites, and then the
//! constraints. A variable of which only the literals `x = v` are ever used is drawn without its values, so that these can
//! be permuted.

use super::graph::{Colour, Graph, Palette, Vertex};
use crate::solver::{IntVar, Lit, Operand, Role, Shape, Solver};
use crate::tuning;

/// What a colour stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Paint {
    // Vertices.
    Literal,
    /// Nothing else has it.
    Unique(usize),
    /// The lower bound, and the gaps.
    Integer(i64, Vec<(i64, i64)>),
    Clause,
    AtMostOne,
    Row(i128),
    Propagator(&'static str),
    Part,
    // Edges.
    Negation,
    Member,
    /// Not both of two literals are true.
    Exclusion,
    Bound(i64),
    Value(i64),
    Coefficient(i64),
    Condition,
    /// A place in a list, and the number that goes with it.
    Role(usize, i64),
}

struct Drawing<'s, 'a> {
    solver: &'s Solver<'a>,
    palette: Palette<Paint>,
    colours: Vec<Colour>,
    edges: Vec<(Vertex, Vertex, Colour)>,
    /// For each integer variable, whether anything but its own values reads its bounds.
    is_ordered: Vec<bool>,
}

/// Draws a solver that is at a fixpoint of the root and has not searched, unless a propagator cannot give its shape.
pub(super) fn draw(solver: &Solver<'_>, cost: &[(i64, Operand)]) -> Option<Graph> {
    let is_ordered = vec![false; solver.trail.integer_count()];
    let mut drawing = Drawing { solver, palette: Palette::new(), colours: Vec::new(), edges: Vec::new(), is_ordered };
    for index in 0..2 * (solver.trail.boolean_count() + solver.trail.integer_count()) {
        drawing.vertex(Paint::Unique(index));
    }
    drawing.clauses();
    drawing.inequalities();
    let objective = drawing.vertex(Paint::Unique(usize::MAX));
    drawing.sum(objective, cost.iter().copied());
    solver.shapes().try_for_each(|shape| shape.map(|shape| drawing.propagator(&shape)))?;
    drawing.variables();
    Some(Graph::new(drawing.colours, &drawing.edges))
}

impl Drawing<'_, '_> {
    fn vertex(&mut self, paint: Paint) -> Vertex {
        self.colours.push(self.palette.colour(paint));
        self.colours.len() as Vertex - 1
    }

    fn integer(&self, var: IntVar) -> Vertex {
        (2 * self.solver.trail.boolean_count() + var.index()) as Vertex
    }

    /// The vertex of an operand that a constraint uses.
    fn operand(&mut self, operand: Operand) -> Vertex {
        let trail = &self.solver.trail;
        match operand {
            Operand::Lit(lit) if !trail.is_open(lit) => Lit::constant(trail.is_true(lit)).index() as Vertex,
            Operand::Lit(lit) => {
                trail.meaning(lit).into_iter().for_each(|(var, _)| self.is_ordered[var.variable()] = true);
                lit.index() as Vertex
            }
            Operand::Int(var) => {
                self.is_ordered[var.variable()] = true;
                self.integer(var)
            }
        }
    }

    fn edge(&mut self, from: Vertex, to: Operand, paint: Paint) {
        let edge = (from, self.operand(to), self.palette.colour(paint));
        self.edges.push(edge);
    }

    /// A clause or an at-most-one on open literals.
    fn group(&mut self, paint: Paint, lits: &[Lit]) {
        // How exclusions are grouped is the encoder's choice, and need not be symmetric, so small groups are taken apart.
        if paint == Paint::AtMostOne && lits.len() <= tuning::LONGEST_AT_MOST_ONE_IN_PAIRS {
            for (at, &first) in lits.iter().enumerate() {
                let first = self.operand(Operand::Lit(first));
                lits[..at].iter().for_each(|&second| self.edge(first, Operand::Lit(second), Paint::Exclusion));
            }
        } else if let (Paint::Clause, &[first, second]) = (&paint, lits) {
            self.group(Paint::AtMostOne, &[!first, !second]);
        } else {
            let group = self.vertex(paint);
            lits.iter().for_each(|&lit| self.edge(group, Operand::Lit(lit), Paint::Member));
        }
    }

    fn clauses(&mut self) {
        let Solver { trail, clauses, at_most_ones, .. } = self.solver;
        let open = |lits: &[Lit]| lits.iter().copied().filter(|&lit| trail.is_open(lit)).collect::<Vec<Lit>>();
        for lit in
            (0..trail.boolean_count()).map(Lit::positive).flat_map(|lit| [lit, !lit]).filter(|&lit| trail.is_open(lit))
        {
            for implied in clauses.implications(lit).filter(|&implied| trail.is_open(implied) && lit < !implied) {
                self.group(Paint::AtMostOne, &[lit, !implied]);
            }
        }
        for lits in clauses.long().map(|clause| clauses.literals(clause)) {
            if !lits.iter().any(|&lit| trail.is_true(lit)) {
                self.group(Paint::Clause, &open(lits));
            }
        }
        at_most_ones.iter().for_each(|lits| self.group(Paint::AtMostOne, &open(lits)));
    }

    /// Joins `vertex` to the terms that are not fixed, and returns the sum of the others.
    fn sum(&mut self, vertex: Vertex, terms: impl Iterator<Item = (i64, Operand)>) -> i128 {
        // Merging matters, since two equal edges would count as one.
        let mut merged = std::collections::BTreeMap::<Operand, i128>::new();
        terms.for_each(|(coefficient, operand)| *merged.entry(operand).or_default() += i128::from(coefficient));
        let mut fixed = 0;
        for (operand, coefficient) in merged {
            match (self.solver.trail.bounds(operand), i64::try_from(coefficient)) {
                ((lower, upper), _) if lower == upper => fixed += coefficient * i128::from(lower),
                (_, Ok(coefficient)) => self.edge(vertex, operand, Paint::Coefficient(coefficient)),
                (_, Err(_)) => self.edge(vertex, operand, Paint::Unique(self.edges.len())),
            }
        }
        fixed
    }

    fn inequality(&mut self, condition: Lit, terms: &[(i64, Operand)], limit: i128) {
        if !self.solver.trail.is_false(condition) && self.solver.activity(terms).1 > limit {
            let row = self.vertex(Paint::Clause);
            self.edge(row, Operand::Lit(condition), Paint::Condition);
            let fixed = self.sum(row, terms.iter().copied());
            self.colours[row as usize] = self.palette.colour(Paint::Row(limit - fixed));
        }
    }

    fn inequalities(&mut self) {
        let Solver { trail, rows, differences, .. } = self.solver;
        for row in rows.ids() {
            let terms: Vec<_> = rows.row(row).terms.iter().map(|term| (term.coefficient, term.operand)).collect();
            self.inequality(rows.condition(row), &terms, rows.row(row).limit);
        }
        for from in (0..trail.integer_count()).map(IntVar::positive).flat_map(|var| [var, -var]) {
            // Each edge has a mirror, which says the same.
            for edge in differences.edges_from(from).iter().filter(|edge| from < -edge.to) {
                let terms = [(1, Operand::Int(from)), (1, Operand::Int(-edge.to))];
                self.inequality(edge.condition, &terms, -i128::from(edge.offset));
            }
        }
    }

    fn propagator(&mut self, shape: &Shape) {
        let whole = self.vertex(shape.kind.map_or(Paint::Unique(self.colours.len()), Paint::Propagator));
        self.roles(whole, &shape.head);
        for roles in &shape.parts {
            let part = self.vertex(Paint::Part);
            self.edges.push((whole, part, self.palette.colour(Paint::Member)));
            self.roles(part, roles);
        }
    }

    fn roles(&mut self, vertex: Vertex, roles: &[Role]) {
        for (place, &role) in roles.iter().enumerate() {
            let (operand, offset) = match role {
                (Operand::Int(var), offset) if self.solver.trail.is_fixed(var) => {
                    (Operand::Int(IntVar::ZERO), offset + self.solver.trail.lower(var))
                }
                role => role,
            };
            self.edge(vertex, operand, Paint::Role(place, offset));
        }
    }

    /// Gives the open variables their colours, and ties literals to the integers that they speak of.
    fn variables(&mut self) {
        let Solver { trail, domains, .. } = self.solver;
        let integers = || (0..trail.integer_count()).map(IntVar::positive).filter(|&var| !trail.is_fixed(var));
        let open_values = |var: IntVar| domains.values(var).iter().copied().filter(|value| trail.is_open(value.1));
        // The value of one variable may be a bound of another, so all values count as used before any variable is drawn.
        for (_, lit) in integers().flat_map(open_values) {
            self.operand(Operand::Lit(lit));
        }
        let negation = self.palette.colour(Paint::Negation);
        for var in integers() {
            if self.is_ordered[var.variable()] || domains.values(var).is_empty() {
                self.is_ordered[var.variable()] = true;
                for side in [var, -var] {
                    let vertex = self.integer(side) as usize;
                    self.colours[vertex] =
                        self.palette.colour(Paint::Integer(trail.lower(side), trail.gaps(side).collect()));
                }
                self.edges.push((self.integer(var), self.integer(-var), negation));
                open_values(var)
                    .for_each(|(value, lit)| self.edge(self.integer(var), Operand::Lit(lit), Paint::Value(value)));
            } else {
                let lits: Vec<Lit> = open_values(var).map(|value| value.1).collect();
                // A literal that stands for two values would be counted once, so such a variable keeps them in place.
                let is_plain =
                    lits.iter().map(|lit| lit.variable()).collect::<rustc_hash::FxHashSet<_>>().len() == lits.len();
                if is_plain {
                    self.group(Paint::Clause, &lits);
                    self.group(Paint::AtMostOne, &lits);
                } else {
                    self.roles(self.integer(var), &lits.iter().map(|&lit| (Operand::Lit(lit), 0)).collect::<Vec<_>>());
                }
            }
        }
        for lit in (0..trail.boolean_count()).map(Lit::positive).filter(|&lit| trail.is_open(lit)) {
            // The bound of a variable that is drawn without its values is used by nothing, and stays where it is.
            if trail.meaning(lit).is_some_and(|(var, _)| !self.is_ordered[var.variable()]) {
                continue;
            }
            self.edges.push((lit.index() as Vertex, (!lit).index() as Vertex, negation));
            for side in [lit, !lit] {
                self.colours[side.index()] = self.palette.colour(Paint::Literal);
                if let Some((var, bound)) = trail.meaning(side) {
                    self.edge(side.index() as Vertex, Operand::Int(var), Paint::Bound(bound));
                }
            }
        }
    }
}
