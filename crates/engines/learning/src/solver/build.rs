//! Adding variables and constraints. Constraints are added at the root, and simplified by what holds there.

use super::clauses::Quality;
use super::differences::Edge;
use super::{Atom, IntVar, Lit, Operand, Propagator, PropagatorId, Reason, Solver, Subscriber, View};
use crate::tuning;

/// About what a variable takes in all the tables of the solver, and what a subscription takes with its constraint.
const BYTES_PER_VARIABLE: usize = 200;
const BYTES_PER_SUBSCRIPTION: usize = 56;

impl<'a> Solver<'a> {
    pub(crate) fn new_boolean(&mut self) -> Lit {
        self.make_room_for_boolean();
        self.trail.add_boolean()
    }

    pub(super) fn make_room_for_boolean(&mut self) {
        self.clauses.add_variable();
        self.domains.add_boolean();
        self.branching.add_boolean();
        self.literal_subscribers.extend([Vec::new(), Vec::new()]);
        self.is_transient.push(false);
        self.account(BYTES_PER_VARIABLE);
    }

    pub(crate) fn new_integer(&mut self, lower: i64, upper: i64) -> IntVar {
        self.make_room_for_integer();
        self.trail.add_integer(lower, upper)
    }

    /// A variable whose values are the union of `runs`, which increase and do not touch.
    pub(crate) fn new_integer_in(&mut self, runs: &[(i64, i64)]) -> IntVar {
        let var = self.new_integer(runs[0].0, runs[runs.len() - 1].1);
        let gaps: Vec<(i64, i64)> = runs.windows(2).map(|pair| (pair[0].1, pair[1].0)).collect();
        let lits: Vec<Lit> = gaps.iter().map(|_| self.new_boolean()).collect();
        self.trail.bind_gaps(var, &gaps, &lits);
        var
    }

    pub(super) fn make_room_for_integer(&mut self) {
        self.domains.add_variable();
        self.differences.add_variable();
        self.branching.add_integer();
        self.bound_subscribers.extend([Vec::new(), Vec::new()]);
        self.account(BYTES_PER_VARIABLE);
    }

    /// Counts memory that will not be freed, and the work of filling it.
    pub(crate) fn account(&mut self, bytes: usize) {
        self.constraint_bytes += bytes;
        self.trail.charge(bytes * tuning::WORK_PER_NEW_BYTE);
    }

    /// The literal that is true exactly when `atom` is. It may be asked for on any level, and stays valid for ever.
    pub(crate) fn literal(&mut self, atom: Atom) -> Lit {
        let lit = self.transient_literal(atom);
        self.is_transient[lit.variable()] = false;
        lit
    }

    /// The same for a learnt clause. It is valid only while some clause holds it.
    pub(super) fn transient_literal(&mut self, atom: Atom) -> Lit {
        let (var, bound) = match atom {
            Atom::Lit(lit) => return lit,
            Atom::AtLeast(var, bound) => (var, bound),
        };
        if let Some(lit) = self.trail.find_literal(var, bound) {
            return lit;
        }
        let lit = self.spare.pop().unwrap_or_else(|| self.new_boolean());
        self.is_transient[lit.variable()] = true;
        self.trail.bind(lit, var, bound, bound);
        self.branching.adopt(lit, var, bound);
        lit
    }

    /// Makes `atom` a fact.
    pub(crate) fn require(&mut self, atom: Atom) {
        debug_assert_eq!(self.trail.level(), 0);
        self.is_refuted |= self.trail.set(atom, Reason::Decision).is_err();
    }

    /// At least one of `lits` is true.
    pub(crate) fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        clause.clear();
        clause.extend(lits);
        self.add_clause_of_quality(&mut clause, Quality::PERMANENT);
        self.analysis.clause = clause;
    }

    pub(super) fn add_clause_of_quality(&mut self, lits: &mut Vec<Lit>, quality: Quality) {
        debug_assert_eq!(self.trail.level(), 0);
        self.trail.charge(tuning::WORK_PER_NEW_CLAUSE + 8 * lits.len());
        lits.retain(|&lit| !self.trail.is_false(lit));
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.trail.is_true(lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        match lits[..] {
            [] => self.is_refuted = true,
            [lit] => self.require(lit.into()),
            _ => drop(self.clauses.add(lits, quality)),
        }
    }

    /// A positive variable takes one of these increasing values, and each literal is true exactly when its value is taken.
    pub(crate) fn add_values(&mut self, var: IntVar, values: &[(i64, Lit)]) {
        debug_assert_eq!(self.trail.level(), 0);
        self.account(3 * size_of_val(values));
        self.domains.set_values(var, values);
        self.branching.set_values(var, values.to_vec());
        for &(value, lit) in values {
            if self.trail.is_open(lit) && !self.domains.give_meaning(lit, var, value) {
                self.subscribe(Operand::Lit(lit), Subscriber::ValueTaken(var, value));
                self.subscribe(Operand::Lit(!lit), Subscriber::ValueRemoved(var, value));
            }
        }
        for side in [var, -var] {
            self.subscribe(Operand::Int(side), Subscriber::Domain);
        }
        // No event will tell the domain of what holds already.
        for &(value, lit) in values {
            self.is_refuted |=
                self.trail.is_true(lit) && self.domains.on_taken(var, value, lit, &mut self.trail).is_err();
        }
        for side in [var, -var] {
            self.is_refuted |= self.domains.on_rise(side, i64::MIN, &mut self.trail).is_err();
        }
    }

    /// At most one of `lits` is true. A literal that is given twice counts twice.
    pub(crate) fn add_at_most_one(&mut self, lits: &[Lit]) {
        let mut lits: Vec<Lit> = lits.iter().copied().filter(|&lit| !self.trail.is_false(lit)).collect();
        lits.sort_unstable();
        let is_plain = lits.iter().all(|&lit| self.trail.is_open(lit))
            && lits.windows(2).all(|pair| pair[0].variable() != pair[1].variable());
        match lits[..] {
            [] | [_] => {}
            _ if !is_plain => self.add_linear(Lit::TRUE, lits.iter().map(|&lit| (1, Operand::Lit(lit))), 1),
            [first, second] => self.add_clause([!first, !second]),
            _ => {
                let subscriber = Subscriber::AtMostOne(self.at_most_ones.len() as u32);
                lits.iter().for_each(|&lit| self.subscribe(Operand::Lit(lit), subscriber));
                self.at_most_ones.push(lits.into());
            }
        }
    }

    /// `condition → left ≤ right`.
    pub(crate) fn add_precedence(&mut self, condition: Lit, left: View, right: View) {
        let terms = [(1, Operand::Int(left.var)), (1, Operand::Int(-right.var))];
        self.add_linear(condition, terms, i128::from(right.offset) - i128::from(left.offset));
    }

    /// `condition → Σ coefficient × operand ≤ limit`, as the simplest kind of constraint that says so.
    ///
    /// The coefficients of each variable must add up within 64 bits, and the products within 127.
    pub(crate) fn add_linear(&mut self, condition: Lit, terms: impl IntoIterator<Item = (i64, Operand)>, limit: i128) {
        debug_assert_eq!(self.trail.level(), 0);
        if self.trail.is_false(condition) {
            return;
        }
        let (mut terms, limit) = self.normalise(terms, limit);
        let (least, most) = self.activity(&terms);
        let slack = limit - least;
        if most <= limit {
            return;
        } else if slack < 0 {
            return self.require((!condition).into());
        }

        let lits: Option<Vec<Lit>> =
            (terms.iter()).map(|term| if let Operand::Lit(lit) = term.1 { Some(lit) } else { None }).collect();
        let smallest = i128::from(terms.iter().map(|term| term.0).min().expect("the sum is not constant"));
        match (&terms[..], lits) {
            (_, Some(lits)) if most - smallest <= limit => {
                self.add_clause(lits.into_iter().chain([condition]).map(|lit| !lit));
            }
            (_, Some(lits)) if slack < smallest => lits.into_iter().for_each(|lit| self.add_clause([!condition, !lit])),
            (_, Some(lits)) if slack == 1 && most == lits.len() as i128 && self.trail.is_true(condition) => {
                self.add_at_most_one(&lits);
            }
            (&[(_, Operand::Int(var))], _) => {
                let atom = View::from(var).at_most(limit as i64);
                if self.trail.is_true(condition) {
                    return self.require(atom);
                }
                let lit = self.literal(atom);
                self.add_clause([!condition, lit]);
            }
            (&[(1, Operand::Int(from)), (1, Operand::Int(other))], _) if limit.abs() < IntVar::LIMIT.into() => {
                for (from, to) in [(from, -other), (other, -from)] {
                    let edge = self.differences.add(from, Edge { to, condition, offset: -limit as i64 });
                    self.subscribe(Operand::Lit(condition), Subscriber::EdgeCondition(edge));
                }
            }
            _ => {
                // A literal that alone meets the limit when false needs no larger a coefficient than that takes.
                let (mut limit, surplus) = (limit, most - limit);
                for (coefficient, operand) in &mut terms {
                    if matches!(operand, Operand::Lit(_)) && i128::from(*coefficient) > surplus {
                        limit -= i128::from(*coefficient) - surplus;
                        *coefficient = surplus as i64;
                    }
                }
                self.add_row(condition, &terms, limit);
            }
        }
    }

    /// Merges the terms of each variable, moves fixed ones into the limit, makes the coefficients positive, and divides
    /// by their greatest common divisor.
    pub(crate) fn normalise(
        &self,
        terms: impl IntoIterator<Item = (i64, Operand)>,
        mut limit: i128,
    ) -> (Vec<(i64, Operand)>, i128) {
        let opposite = |(coefficient, operand): (i64, Operand), limit: &mut i128| match operand {
            Operand::Int(var) => (-coefficient, Operand::Int(-var)),
            Operand::Lit(lit) => {
                *limit -= i128::from(coefficient);
                (-coefficient, Operand::Lit(!lit))
            }
        };
        let mut merged = Vec::new();
        for term in terms {
            let (lower, upper) = self.trail.bounds(term.1);
            match term.1 {
                _ if lower == upper => limit -= i128::from(term.0) * i128::from(lower),
                Operand::Int(var) if var.is_positive() => merged.push(term),
                Operand::Lit(lit) if lit.is_positive() => merged.push(term),
                _ => merged.push(opposite(term, &mut limit)),
            }
        }
        merged.sort_unstable_by_key(|term| term.1);
        merged.dedup_by(|next, kept| {
            let is_same = next.1 == kept.1;
            kept.0 += if is_same { next.0 } else { 0 };
            is_same
        });
        merged.retain(|term| term.0 != 0);
        merged.iter_mut().filter(|term| term.0 < 0).for_each(|term| *term = opposite(*term, &mut limit));
        let divisor = merged.iter().fold(0, |divisor, term| gcd(divisor, term.0));
        if divisor > 1 {
            merged.iter_mut().for_each(|term| term.0 /= divisor);
            limit = limit.div_euclid(divisor.into());
        }
        (merged, limit)
    }

    /// The least and the greatest value of a sum under the current bounds.
    pub(crate) fn activity(&self, terms: &[(i64, Operand)]) -> (i128, i128) {
        terms.iter().fold((0, 0), |(least, most), &(coefficient, operand)| {
            let (lower, upper) = self.trail.bounds(operand);
            let [first, second] = [lower, upper].map(|bound| i128::from(coefficient) * i128::from(bound));
            (least + first.min(second), most + first.max(second))
        })
    }

    fn add_row(&mut self, condition: Lit, terms: &[(i64, Operand)], limit: i128) {
        // Changes that wait to be propagated will be taken from the slack then, so it starts from the bounds before them.
        let waiting =
            self.trail.changes.get(self.changes_propagated).map_or(self.trail.now(), |change| change.position);
        let least = terms.iter().map(|&(coefficient, operand)| match operand {
            Operand::Int(var) => i128::from(coefficient) * i128::from(self.trail.lower_before(var, waiting)),
            Operand::Lit(_) => 0,
        });
        let row = self.rows.add(condition, terms, limit, limit - least.sum::<i128>(), &self.trail);
        self.subscribe(Operand::Lit(condition), Subscriber::RowCondition(row));
        terms.iter().for_each(|&(coefficient, operand)| self.subscribe(operand, Subscriber::RowTerm(row, coefficient)));
    }

    pub(crate) fn add_propagator(&mut self, propagator: impl Propagator + 'a) -> PropagatorId {
        debug_assert_eq!(self.trail.level(), 0);
        let triggers = propagator.triggers();
        let id = self.agenda.add(Box::new(propagator));
        (0..).zip(triggers).for_each(|(place, trigger)| self.subscribe(trigger, Subscriber::Propagator(id, place)));
        id
    }

    fn subscribe(&mut self, operand: Operand, subscriber: Subscriber) {
        self.account(BYTES_PER_SUBSCRIPTION);
        match operand {
            Operand::Lit(lit) if self.trail.is_open(lit) => self.literal_subscribers[lit.index()].push(subscriber),
            Operand::Int(var) if !self.trail.is_fixed(var) => self.bound_subscribers[var.index()].push(subscriber),
            _ => {}
        }
    }
}

pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if a == 1 || b == 0 { a } else { gcd(b, a % b) }
}
