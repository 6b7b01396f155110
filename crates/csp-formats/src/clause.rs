//! Costs on conjunctions of two-valued variables. A clause charges the one conjunction that falsifies it, and a term of
//! a polynomial charges the one in which all its factors are 1.

use csp_core::{Cost, CostFunction, DenseTable, Relation, Term, Tuples, Units, VarId};
use rustc_hash::FxHashMap;

use crate::ReadError;
use crate::builder::Builder;

/// A variable, and whether it takes its second value.
pub(crate) type Literal = (VarId, bool);

pub(crate) struct Clauses<'a> {
    pub(crate) builder: &'a mut Builder,
    /// The conjunction being added, sorted, and its values alone.
    literals: Vec<Literal>,
    row: Vec<u32>,
    /// Conjunctions with the same values share their one row.
    patterns: FxHashMap<Vec<u32>, Tuples>,
    /// The sum of the negative weights.
    offset: i128,
    /// The most that the costs can add up to.
    pub(crate) total: Cost,
}

impl<'a> Clauses<'a> {
    pub(crate) fn new(builder: &'a mut Builder) -> Self {
        let (literals, row, patterns) = Default::default();
        Self { builder, literals, row, patterns, offset: 0, total: Cost::ZERO }
    }

    /// Adds `weight`, whose size must fit a cost, to the objective when all of `literals` hold.
    pub(crate) fn charge(&mut self, literals: impl Iterator<Item = Literal>, weight: i128) -> Result<(), ReadError> {
        let cost = u64::try_from(weight.abs()).map_or(Cost::FORBIDDEN, Cost::new);
        if !self.gather(literals) {
            return Ok(());
        }
        self.total += cost;
        if weight >= 0 {
            return self.add(Relation::Conflicts, cost);
        }
        // A reward is given in any case, and taken back unless the conjunction holds.
        self.offset += weight;
        match &mut self.literals[..] {
            [] => Ok(()),
            [only] => {
                only.1 = !only.1;
                self.add(Relation::Conflicts, cost)
            }
            _ => self.add(Relation::Supports, cost),
        }
    }

    /// Charges `penalty`, which may forbid, when all of `literals` hold.
    pub(crate) fn forbid(&mut self, literals: impl Iterator<Item = Literal>, penalty: Cost) -> Result<(), ReadError> {
        if !penalty.is_forbidden() {
            return self.charge(literals, penalty.get().into());
        }
        if self.gather(literals) { self.add(Relation::Conflicts, penalty) } else { Ok(()) }
    }

    /// Makes the problem one of optimisation.
    pub(crate) fn set_objective(self, units: Units) -> Result<(), ReadError> {
        self.builder.set_objective(units.with_offset(self.offset), self.total)
    }

    /// Takes a conjunction, and tells whether it can hold.
    fn gather(&mut self, literals: impl Iterator<Item = Literal>) -> bool {
        self.literals.clear();
        self.literals.extend(literals);
        self.literals.sort_unstable();
        self.literals.dedup();
        self.literals.windows(2).all(|pair| pair[0].0 != pair[1].0)
    }

    fn add(&mut self, kind: fn(Tuples) -> Relation, cost: Cost) -> Result<(), ReadError> {
        let term = if self.literals.is_empty() {
            Term::function([], CostFunction::Dense(DenseTable::new(vec![cost])))
        } else {
            let relation = kind(self.pattern()?);
            Term::soft(self.literals.iter().map(|literal| literal.0), relation, cost)
        };
        self.builder.add_term(term).map(drop)
    }

    fn pattern(&mut self) -> Result<Tuples, ReadError> {
        self.row.clear();
        self.row.extend(self.literals.iter().map(|literal| u32::from(literal.1)));
        if let Some(known) = self.patterns.get(&self.row) {
            return Ok(known.clone());
        }
        // The row, its key here, and the table's record of each column.
        self.builder.store(3 * self.row.len())?;
        let tuples = Tuples::new(self.row.len(), self.row.clone())?;
        self.patterns.insert(self.row.clone(), tuples.clone());
        Ok(tuples)
    }
}
