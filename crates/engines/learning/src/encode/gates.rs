//! Boolean connectives as clauses.
//!
//! A gate is made once for the same inputs, and gets only the clauses of the direction in which it is used (Plaisted and
//! Greenbaum, 1986). If it is later used in the other direction, those clauses are added then.

use std::hash::Hash;

use csp_core::Operator;
use rustc_hash::FxHashMap;

use super::{Encoded, Encoder};
use crate::solver::{Lit, Solver};

/// How a literal must be tied to the statement that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polarity {
    /// If the literal is true, so is the statement.
    Positive,
    /// If the literal is false, so is the statement.
    Negative,
    Both,
}

impl Polarity {
    /// The polarity that lets a literal make its statement `truth`.
    pub(super) fn of(truth: bool) -> Self {
        if truth { Self::Positive } else { Self::Negative }
    }

    pub(super) fn flipped(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
            Self::Both => Self::Both,
        }
    }

    pub(super) fn includes(self, truth: bool) -> bool {
        self != Self::of(!truth)
    }
}

/// A literal for each statement, and whether its truth and its falsity have been given their meaning.
#[derive(Debug)]
pub(super) struct Reifications<Key>(FxHashMap<Key, (Lit, bool, bool)>);

impl<Key> Default for Reifications<Key> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<Key: Hash + Eq> Reifications<Key> {
    /// The literal of `statement`, and whether the caller must now post what its truth and its falsity imply.
    pub(super) fn request(&mut self, statement: Key, polarity: Polarity, solver: &mut Solver<'_>) -> (Lit, bool, bool) {
        solver.account(size_of::<(Key, Lit)>() * 4);
        let (lit, has_true, has_false) =
            self.0.entry(statement).or_insert_with(|| (solver.new_boolean(), false, false));
        let needs = |has: &mut bool, truth: bool| polarity.includes(truth) && !std::mem::replace(has, true);
        (*lit, needs(has_true, true), needs(has_false, false))
    }
}

impl Encoder<'_> {
    pub(crate) fn and(&mut self, lits: impl IntoIterator<Item = Lit>, polarity: Polarity) -> Lit {
        let mut lits: Vec<Lit> = lits.into_iter().filter(|&lit| !self.solver.trail.is_true(lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.solver.trail.is_false(lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Lit::FALSE;
        } else if lits.len() <= 1 {
            return lits.first().copied().unwrap_or(Lit::TRUE);
        }
        let (gate, needs_true, needs_false) = self.conjunctions.request(lits.clone(), polarity, &mut self.solver);
        if needs_true {
            lits.iter().for_each(|&lit| self.solver.add_clause([!gate, lit]));
        }
        if needs_false {
            self.solver.add_clause(lits.iter().map(|&lit| !lit).chain([gate]));
        }
        gate
    }

    pub(crate) fn or(&mut self, lits: impl IntoIterator<Item = Lit>, polarity: Polarity) -> Lit {
        !self.and(lits.into_iter().map(|lit| !lit), polarity.flipped())
    }

    pub(super) fn xor(&mut self, first: Lit, second: Lit) -> Lit {
        let (a, b) = (first.min(second), first.max(second));
        for (known, other) in [(a, b), (b, a)] {
            if !self.solver.trail.is_open(known) {
                return other.signed(self.solver.trail.is_false(known));
            }
        }
        if a.variable() == b.variable() {
            return Lit::constant(a != b);
        }
        let (x, y) = (a.signed(a.is_positive()), b.signed(b.is_positive()));
        let (gate, is_new, _) = self.parities.request((x, y), Polarity::Both, &mut self.solver);
        if is_new {
            for clause in [[!gate, x, y], [!gate, !x, !y], [gate, !x, y], [gate, x, !y]] {
                self.solver.add_clause(clause);
            }
        }
        gate.signed(a.is_positive() == b.is_positive())
    }

    pub(super) fn equate(&mut self, first: Lit, second: Lit) {
        self.solver.add_clause([!first, second]);
        self.solver.add_clause([first, !second]);
    }

    /// The literal for "one of `inside` is true", where exactly one literal of the two lists always is.
    pub(super) fn one_of(&mut self, inside: Vec<Lit>, outside: Vec<Lit>) -> Lit {
        if outside.len() < inside.len() {
            return !self.one_of(outside, inside);
        }
        let gate = self.or(inside.iter().copied(), Polarity::Both);
        if inside.len() > 1 && self.partitions.insert(gate) {
            outside.iter().for_each(|&lit| self.solver.add_clause([!gate, !lit]));
            self.solver.add_clause(outside.into_iter().chain([gate]));
        }
        gate
    }

    /// A logical `operator` on `count` operands, whose literals `operand` gives with the polarity that is asked.
    pub(super) fn connect(
        &mut self,
        operator: Operator,
        count: usize,
        polarity: Polarity,
        mut operand: impl FnMut(&mut Self, usize, Polarity) -> Encoded<Lit>,
    ) -> Encoded<Lit> {
        let polarity_at = |at: usize| match operator {
            Operator::Xor | Operator::Iff => Polarity::Both,
            Operator::Not | Operator::Imp if at == 0 => polarity.flipped(),
            _ => polarity,
        };
        let lits = (0..count).map(|at| operand(self, at, polarity_at(at))).collect::<Encoded<Vec<Lit>>>()?;
        Ok(match operator {
            Operator::Not => !lits[0],
            Operator::And => self.and(lits, polarity),
            Operator::Or => self.or(lits, polarity),
            Operator::Imp => self.or([!lits[0], lits[1]], polarity),
            Operator::Xor => lits.into_iter().fold(Lit::FALSE, |parity, lit| self.xor(parity, lit)),
            Operator::Iff => {
                let agreements: Vec<Lit> = lits.windows(2).map(|pair| !self.xor(pair[0], pair[1])).collect();
                self.and(agreements, polarity)
            }
            _ => unreachable!("`{}` is not logical", operator.name()),
        })
    }
}
