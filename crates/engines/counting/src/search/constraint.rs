//! A term during search: what it filters, when it drops out, and what it remembers of its assigned variables.

use csp_core::{Body, Cost, CostFunction, Relation, TermId, Tuples};
use csp_state::Meter;

use super::cache::Key;
use super::domains::Domains;
use super::linear::Linear;
use super::word::Word;
use crate::config::Tuning;
use crate::model::{Model, Table, Wide, advance};

pub(super) struct Constraint<'a> {
    pub(super) scope: Vec<usize>,
    /// No tuple that is allowed costs more.
    pub(super) largest: Cost,
    kind: Kind<'a>,
}

enum Kind<'a> {
    Table(&'a [Cost]),
    /// With its penalty.
    Linear(TermId, Linear, Cost),
    /// With its penalty.
    Word(TermId, Word<'a>, Cost),
    /// Rows of values, one after another, and the cost of every tuple that matches none. A clause is one row.
    Rows(TermId, Vec<u32>, Cost),
    /// Known only through its costs.
    Other(TermId),
}

/// What is left of a constraint on the present domains.
pub(super) enum Residue {
    /// Every tuple costs this, which is [`Cost::FORBIDDEN`] after a wipe-out.
    Constant(Cost),
    Open,
}

/// Buffers for reading the tuples of a constraint.
#[derive(Default)]
pub(super) struct Scan {
    tuple: Vec<usize>,
    indexes: Vec<usize>,
    /// For each open variable: its position in the scope, where its candidates begin, and how many it has.
    positions: Vec<usize>,
    starts: Vec<usize>,
    lens: Vec<usize>,
    cursor: Vec<usize>,
    /// A value, and whether it is in an allowed tuple.
    candidates: Vec<(usize, bool)>,
}

impl<'a> Constraint<'a> {
    pub(super) fn from_table(table: &'a Table) -> Self {
        Self { scope: table.scope.clone(), largest: table.largest, kind: Kind::Table(&table.costs) }
    }

    pub(super) fn from_wide(model: &'a Model<'a>, &Wide { term, largest }: &Wide) -> Self {
        let scope = model.scope(term);
        let listed = |rows: &mut dyn Iterator<Item = &[u32]>, default: Cost| {
            let value = |(&variable, &index): (&usize, &u32)| match index {
                Tuples::ANY => Some(index),
                _ => model.value(variable, index as usize).map(|value| value as u32),
            };
            let left = rows.filter_map(|row| scope.iter().zip(row).map(value).collect::<Option<Vec<u32>>>());
            Kind::Rows(term, left.flatten().collect(), model.seen(default))
        };
        let kind = match model.network.term(term).body() {
            _ if scope.is_empty() => Kind::Other(term),
            Body::Relation(Relation::Supports(tuples), penalty) => listed(&mut tuples.rows(), *penalty),
            Body::Relation(Relation::Conflicts(tuples), _) => listed(&mut tuples.rows(), Cost::ZERO),
            Body::Function(CostFunction::Sparse(table)) => {
                listed(&mut table.rows().map(|row| row.0), table.default_cost())
            }
            Body::Relation(_, penalty) if let Some(linear) = Linear::new(model, model.network.term(term)) => {
                Kind::Linear(term, linear, model.seen(*penalty))
            }
            Body::Relation(_, penalty) if let Some(word) = Word::new(model, model.network.term(term)) => {
                Kind::Word(term, word, model.seen(*penalty))
            }
            _ => Kind::Other(term),
        };
        Self { scope, largest, kind }
    }

    /// Removes values that are in no allowed tuple, where that is cheap to see.
    pub(super) fn revise(
        &self,
        model: &Model<'_>,
        domains: &mut Domains,
        scan: &mut Scan,
        tuning: &Tuning,
        meter: &mut Meter<'_>,
    ) -> Residue {
        meter.charge(20 + 8 * self.scope.len() as u64);
        let term = match &self.kind {
            Kind::Table(costs) => {
                let cost = |tuple: &[usize]| {
                    costs[self.scope.iter().zip(tuple).fold(0, |at, (&x, value)| at * model.sizes[x] + value)]
                };
                return scan.filter(&self.scope, domains, tuning.longest_table_scan, |tuple, _| {
                    meter.charge(10);
                    cost(tuple)
                });
            }
            Kind::Linear(term, linear, penalty) => match linear.decided(&self.scope, domains) {
                Some(holds) => return Residue::Constant(if holds { Cost::ZERO } else { *penalty }),
                None => term,
            },
            Kind::Word(term, word, penalty) => {
                meter.charge(word.work());
                if !word.may_be_accepted(domains) {
                    return Residue::Constant(*penalty);
                }
                term
            }
            Kind::Rows(term, rows, default) => {
                meter.charge(rows.len() as u64);
                if self.matching_rows(rows, domains).next().is_none() {
                    return Residue::Constant(*default);
                }
                term
            }
            Kind::Other(term) => term,
        };
        scan.filter(&self.scope, domains, tuning.longest_term_scan, |tuple, indexes| {
            meter.charge(50 + 15 * tuple.len() as u64);
            indexes.clear();
            indexes.extend(self.scope.iter().zip(tuple).map(|(&variable, &value)| model.index(variable, value)));
            model.seen(model.network.term_cost(*term, indexes))
        })
    }

    /// Writes all that the costs on the open variables' present domains depend on.
    pub(super) fn write_state(&self, domains: &Domains, key: &mut Key) {
        match &self.kind {
            Kind::Linear(_, linear, _) => key.push_signed(linear.subtotal(&self.scope, domains)),
            Kind::Word(_, word, _) => word.write_state(domains, key),
            Kind::Rows(_, rows, _) => {
                self.matching_rows(rows, domains).for_each(|row| key.push(row as u64 + 1));
                key.push(0);
            }
            Kind::Table(_) | Kind::Other(_) => {
                let assigned = self.scope.iter().filter(|&&variable| !domains.is_open(variable));
                assigned.for_each(|&variable| key.push(domains.first(variable) as u64));
            }
        }
    }

    fn matching_rows(&self, rows: &[u32], domains: &Domains) -> impl Iterator<Item = usize> {
        let is_left = |(&x, &value): (&usize, &u32)| value == Tuples::ANY || domains.contains(x, value as usize);
        let rows = rows.chunks_exact(self.scope.len()).enumerate();
        rows.filter(move |(_, row)| self.scope.iter().zip(*row).all(is_left)).map(|(at, _)| at)
    }
}

impl Scan {
    /// Costs every tuple that is left, if one variable is open or there are at most `limit`, and removes the values
    /// that are in no allowed one. `cost` gets a tuple of values, and a buffer.
    fn filter(
        &mut self,
        scope: &[usize],
        domains: &mut Domains,
        limit: usize,
        mut cost: impl FnMut(&[usize], &mut Vec<usize>) -> Cost,
    ) -> Residue {
        let Self { tuple, indexes, positions, starts, lens, cursor, candidates } = self;
        positions.clear();
        positions.extend((0..scope.len()).filter(|&position| domains.is_open(scope[position])));
        lens.clear();
        lens.extend(positions.iter().map(|&position| domains.len(scope[position])));
        if lens.len() > 1 && lens.iter().fold(1, |tuples, len| len.saturating_mul(tuples)) > limit {
            return Residue::Open;
        }
        starts.clear();
        candidates.clear();
        for &position in &*positions {
            starts.push(candidates.len());
            candidates.extend(domains.values(scope[position]).map(|value| (value, false)));
        }
        tuple.clear();
        tuple.extend(scope.iter().map(|&variable| domains.first(variable)));
        cursor.clear();
        cursor.resize(lens.len(), 0);

        let (mut allowed, mut least, mut most) = (0, Cost::FORBIDDEN, Cost::ZERO);
        loop {
            let places = starts.iter().zip(&*cursor).map(|(start, at)| start + at);
            positions.iter().zip(places.clone()).for_each(|(&position, place)| tuple[position] = candidates[place].0);
            let cost = cost(tuple, indexes);
            if !cost.is_forbidden() {
                (allowed, least, most) = (allowed + 1, least.min(cost), most.max(cost));
                places.for_each(|place| candidates[place].1 = true);
            }
            if !advance(cursor, lens) {
                break;
            }
        }
        if allowed == 0 {
            return Residue::Constant(Cost::FORBIDDEN);
        }

        let mut tuples_left = 1;
        for ((&position, &start), &len) in positions.iter().zip(&*starts).zip(&*lens) {
            let unsupported = candidates[start..][..len].iter().filter(|candidate| !candidate.1);
            unsupported.for_each(|&(value, _)| domains.remove(scope[position], value));
            tuples_left *= domains.len(scope[position]);
        }
        if allowed == tuples_left && least == most { Residue::Constant(least) } else { Residue::Open }
    }
}
