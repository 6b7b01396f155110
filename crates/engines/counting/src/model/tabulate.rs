//! Turns terms into tables, and removes the values that some table forbids throughout.

use std::collections::VecDeque;
use std::sync::Arc;

use csp_core::{Body, Cost, CostFunction, Network, Relation, Term, TermId, Tuples};
use csp_state::Meter;
use rustc_hash::FxHashMap;

use super::table::{self, Table, advance};
use super::{DomainTooLarge, Halt, Model, Wide, largest_cost};
use crate::config::Tuning;

/// The work of evaluating one tuple of a term, and of reading one entry of a table, for each variable of the scope.
const EVALUATION_WORK: u64 = 10;
const READING_WORK: u64 = 2;
/// The work of keeping the books on one term.
const TERM_WORK: u64 = 300;

/// The indexes that hard lists of values leave to each variable, which is all that a huge domain may keep.
pub(super) fn listed_indexes(
    network: &Network,
    tuning: &Tuning,
    meter: &mut Meter<'_>,
) -> Result<Vec<Option<Vec<u32>>>, Halt> {
    meter.spend(TERM_WORK * (network.term_count() + network.variable_count()) as u64)?;
    let mut indexes: Vec<Option<Vec<u32>>> = vec![None; network.variable_count()];
    for (_, term) in network.terms() {
        if let (&[variable], Body::Relation(Relation::Supports(rows), penalty)) = (term.scope(), term.body())
            && *penalty >= network.top()
            && rows.rows().all(|row| row[0] != Tuples::ANY)
        {
            let known = &mut indexes[variable.index()];
            let is_left = |index: &u32| known.as_ref().is_none_or(|known| known.binary_search(index).is_ok());
            let mut listed: Vec<u32> = rows.rows().map(|row| row[0]).filter(is_left).collect();
            if listed.is_empty() {
                return Err(Halt::Infeasible);
            }
            listed.sort_unstable();
            *known = Some(listed);
        }
    }
    let limit = tuning.most_values;
    let mut in_terms = network.terms().flat_map(|(_, term)| term.scope().iter().copied());
    match in_terms.find(|&variable| indexes[variable.index()].is_none() && network.domain(variable).len() > limit) {
        Some(variable) => Err(Halt::TooLarge(DomainTooLarge { variable, limit })),
        None => Ok(indexes),
    }
}

fn is_dense(term: &Term) -> bool {
    matches!(term.body(), Body::Function(CostFunction::Dense(_)))
}

fn most_tuples(term: &Term, tuning: &Tuning) -> usize {
    use Relation::{Conflicts, Count, Regular, Sum, Supports};
    match term.body() {
        _ if is_dense(term) => usize::MAX,
        Body::Relation(Sum(_) | Count(_) | Regular(_) | Supports(_) | Conflicts(_), _)
        | Body::Function(CostFunction::Sparse(_))
            if term.arity() > 3 =>
        {
            tuning.largest_structured_table
        }
        _ => tuning.largest_table,
    }
}

impl Model<'_> {
    /// Sorts the terms into tables and wide ones.
    pub(super) fn tabulate(&mut self, tuning: &Tuning, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let network: &Network = &self.network;
        let tuples = |term: &Term| term.scope().iter().fold(1, |count, x| self.sizes[x.index()].saturating_mul(count));
        let mut terms: Vec<(usize, TermId)> = network.terms().map(|(id, term)| (tuples(term), id)).collect();
        terms.sort_unstable();

        // Decide first and pay first, so that a turn that is too short for the work does not begin it.
        let (mut first_with_key, mut chosen) = (FxHashMap::default(), Vec::new());
        let (mut entries, mut work) = (0, 0);
        for (tuples, id) in terms {
            let term = network.term(id);
            let is_whole = term.scope().iter().all(|variable| self.indexes[variable.index()].is_none());
            let key = (is_whole && tuples <= most_tuples(term, tuning)).then(|| network.table_key(id));
            let twin: Option<usize> = key.as_ref().and_then(|key| first_with_key.get(key).copied());
            let new_entries = if twin.is_some() || is_dense(term) { 0 } else { tuples };
            if tuples > most_tuples(term, tuning) || entries + new_entries > tuning.tabulated_entries {
                self.wide.push(Wide { term: id, largest: largest_cost(network, id) });
                continue;
            }
            entries += new_entries;
            work += (EVALUATION_WORK * new_entries as u64 + READING_WORK * tuples as u64) * term.arity() as u64;
            if let Some(key) = key {
                first_with_key.entry(key).or_insert(chosen.len());
            }
            chosen.push((id, is_whole, twin));
        }
        meter.spend(work)?;

        for (id, is_whole, twin) in chosen {
            let costs = match twin {
                Some(twin) => Arc::clone(&self.tables[twin].costs),
                None if is_whole => Arc::new(network.tabulate(id, usize::MAX).expect("a term of known size")),
                None => Arc::new(self.costs_on_values_left(id)),
            };
            // This only looks at the limits: the work was charged above.
            if costs.len() > tuning.block_entries && meter.monitor().should_stop() {
                return Err(Halt::Stopped);
            }
            self.tables.push(Table { scope: self.scope(id), costs, largest: Cost::FORBIDDEN });
        }
        Ok(())
    }

    fn costs_on_values_left(&self, term: TermId) -> Vec<Cost> {
        let scope = self.scope(term);
        let sizes: Vec<usize> = scope.iter().map(|&variable| self.sizes[variable]).collect();
        let (mut values, mut indexes, mut costs) = (vec![0; scope.len()], Vec::new(), Vec::new());
        loop {
            indexes.clear();
            indexes.extend(scope.iter().zip(&values).map(|(&variable, &value)| self.index(variable, value)));
            costs.push(self.network.term_cost(term, &indexes));
            if !advance(&mut values, &sizes) {
                return costs;
            }
        }
    }

    /// Arc consistency on the tables, as far as a few passes take it. Evidence often fixes many variables this way.
    pub(super) fn remove_unsupported_values(&mut self, tuning: &Tuning, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let mut tables_of: Vec<Vec<usize>> = vec![Vec::new(); self.sizes.len()];
        let mut is_queued: Vec<bool> = self.tables.iter().map(|table| table.costs.contains(&Cost::FORBIDDEN)).collect();
        let mut queue: VecDeque<usize> = (0..self.tables.len()).filter(|&at| is_queued[at]).collect();
        for &at in &queue {
            self.tables[at].scope.iter().for_each(|&variable| tables_of[variable].push(at));
        }
        // For each variable that has lost a value, whether each one is left.
        let mut left: Vec<Option<Vec<bool>>> = vec![None; self.sizes.len()];
        let mut to_read = tuning.revision_passes * self.tables.iter().map(|table| table.costs.len()).sum::<usize>();
        while let Some(at) = queue.pop_front().filter(|_| to_read > 0) {
            let table = &self.tables[at];
            to_read = to_read.saturating_sub(table.costs.len());
            meter.spend(TERM_WORK + READING_WORK * (table.costs.len() * table.scope.len()) as u64)?;
            for (&variable, supported) in table.scope.iter().zip(self.supported_values(table, &left)) {
                if !supported.contains(&true) {
                    return Err(Halt::Infeasible);
                }
                if left[variable].as_ref().map_or(supported.contains(&false), |before| *before != supported) {
                    left[variable] = Some(supported);
                    let others = tables_of[variable].iter().copied();
                    queue.extend(others.filter(|&other| !std::mem::replace(&mut is_queued[other], true)));
                }
            }
            is_queued[at] = false;
        }
        self.keep_only(&left, meter)
    }

    /// For each variable of `table`, which values are in an allowed tuple of values that are `left`.
    fn supported_values(&self, table: &Table, left: &[Option<Vec<bool>>]) -> Vec<Vec<bool>> {
        let sizes: Vec<usize> = table.scope.iter().map(|&variable| self.sizes[variable]).collect();
        let mut supported: Vec<Vec<bool>> = sizes.iter().map(|&size| vec![false; size]).collect();
        let mut tuple = vec![0; sizes.len()];
        for cost in table.costs.iter() {
            let is_left =
                |(&variable, &value): (&usize, &usize)| left[variable].as_ref().is_none_or(|left| left[value]);
            if !cost.is_forbidden() && table.scope.iter().zip(&tuple).all(is_left) {
                supported.iter_mut().zip(&tuple).for_each(|(supported, &value)| supported[value] = true);
            }
            advance(&mut tuple, &sizes);
        }
        supported
    }

    fn keep_only(&mut self, left: &[Option<Vec<bool>>], meter: &mut Meter<'_>) -> Result<(), Halt> {
        for table in self.tables.iter_mut().filter(|table| table.scope.iter().any(|&variable| left[variable].is_some()))
        {
            meter.spend(READING_WORK * (table.costs.len() * table.scope.len()) as u64)?;
            let sizes: Vec<usize> = table.scope.iter().map(|&variable| self.sizes[variable]).collect();
            let is_kept = |at: usize, value: usize| left[table.scope[at]].as_ref().is_none_or(|left| left[value]);
            table.costs = Arc::new(table::select(&table.costs, &sizes, is_kept));
        }
        for (variable, left) in left.iter().enumerate() {
            let Some(left) = left else { continue };
            let values = (0..left.len()).filter(|&value| left[value]);
            let indexes: Vec<u32> = values.map(|value| self.index(variable, value) as u32).collect();
            self.sizes[variable] = indexes.len();
            self.indexes[variable] = Some(indexes);
        }
        Ok(())
    }
}
