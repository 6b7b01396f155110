//! The network that a reader is building. It holds the file to the limits and stores equal tables once.

use std::hash::{BuildHasher, Hash};
use std::path::PathBuf;

use csp_core::{Cost, CostFunction, DenseTable, Domain, Network, SparseTable, Term, TermId, Units, VarId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::error::quoted;
use crate::limit::Limits;
use crate::{Limit, ReadError, Warning};

/// More warnings than this would bury the answer.
const MOST_WARNINGS: usize = 20;

pub(crate) struct Builder {
    /// Add variables and terms through the builder, which counts them.
    pub(crate) network: Network,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) companions: Vec<PathBuf>,
    entries: u64,
    /// Tables by the hash of their content. A collision only loses some sharing.
    dense_tables: FxHashMap<u64, DenseTable>,
    sparse_tables: FxHashMap<u64, SparseTable>,
}

impl Builder {
    pub(crate) fn new(limits: Limits) -> Self {
        let (warnings, companions, dense_tables, sparse_tables) = Default::default();
        Self { network: Network::new(), limits, warnings, companions, entries: 0, dense_tables, sparse_tables }
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        } else if self.warnings.len() == MOST_WARNINGS {
            self.warnings.push(Warning::new("further warnings are left out"));
        }
    }

    pub(crate) fn add_variable(&mut self, name: impl Into<String>, domain: Domain) -> Result<VarId, ReadError> {
        self.limits.check(Limit::Variables, self.network.variable_count() as u64 + 1)?;
        self.limits.check(Limit::DomainSize, domain.len() as u64)?;
        Ok(self.network.add_variable(name, domain)?)
    }

    /// Adds the variable `x<index>` with the values from 0 to `size - 1`.
    pub(crate) fn add_numbered_variable(&mut self, size: u64) -> Result<VarId, ReadError> {
        let domain = Domain::indexes(self.limits.check(Limit::DomainSize, size)?);
        self.add_variable(format!("x{}", self.network.variable_count()), domain)
    }

    pub(crate) fn add_term(&mut self, term: Term) -> Result<TermId, ReadError> {
        self.limits.check(Limit::Terms, self.network.term_count() as u64 + 1)?;
        self.store(term.arity())?;
        Ok(self.network.add_term_on_integers(term)?)
    }

    /// Makes the problem one of optimisation, in which no total up to `largest_total` is forbidden.
    pub(crate) fn set_objective(&mut self, units: Units, largest_total: Cost) -> Result<(), ReadError> {
        if largest_total.is_forbidden() {
            return Err(ReadError::unsupported("the costs add up to more than 64 bits hold"));
        }
        self.network.set_top(largest_total + Cost::ONE);
        self.network.set_units(units);
        Ok(())
    }

    /// Fails unless `count` more table entries are within the limit.
    #[inline]
    pub(crate) fn check_room(&self, count: usize) -> Result<(), ReadError> {
        self.limits.check(Limit::TableEntries, self.entries.saturating_add(count as u64)).map(drop)
    }

    /// Counts `count` more table entries against the limit.
    pub(crate) fn store(&mut self, count: usize) -> Result<(), ReadError> {
        self.check_room(count)?;
        self.entries += count as u64;
        Ok(())
    }

    /// The domain size of each variable of `scope`.
    pub(crate) fn sizes(&self, scope: &[VarId]) -> Vec<usize> {
        scope.iter().map(|&variable| self.network.domain(variable).len()).collect()
    }

    /// A table of `costs`, shared with any equal one.
    pub(crate) fn dense(&mut self, mut costs: Vec<Cost>) -> Result<CostFunction, ReadError> {
        let key = hash_costs(&costs);
        // With no early exit, the comparison runs in vector lanes.
        let differences =
            |known: &DenseTable| known.costs().zip(&costs).fold(0, |bits, (a, b)| bits | (a.get() ^ b.get()));
        let is_same = |known: &&DenseTable| known.costs().len() == costs.len() && differences(known) == 0;
        if let Some(known) = self.dense_tables.get(&key).filter(is_same) {
            return Ok(CostFunction::Dense(known.clone()));
        }
        self.store(costs.len())?;
        costs.shrink_to_fit();
        let table = DenseTable::new(costs);
        self.dense_tables.insert(key, table.clone());
        Ok(CostFunction::Dense(table))
    }

    /// The table that lists these rows, dense if that is about as small, and shared with any equal one. Indexes must be
    /// below `sizes`. The last of equal rows counts.
    pub(crate) fn listed(&mut self, sizes: &[usize], default: Cost, rows: Rows) -> Result<CostFunction, ReadError> {
        let Rows { mut cells, mut costs } = rows;
        if let Some(len) = dense_len(sizes, costs.len()).filter(|&len| self.check_room(len).is_ok()) {
            let mut table = vec![default; len];
            for (at, &cost) in costs.iter().enumerate() {
                let row = cells[at * sizes.len()..].iter().zip(sizes);
                table[row.fold(0, |cell, (&index, size)| cell * size + index as usize)] = cost;
            }
            return self.dense(table);
        }
        let (key, entries) = (hash((default, &cells, &costs)), cells.len() + costs.len());
        cells.shrink_to_fit();
        costs.shrink_to_fit();
        let table = SparseTable::new(sizes.len(), default, cells, costs)?;
        let is_same = |known: &&SparseTable| {
            known.arity() == sizes.len() && known.default_cost() == default && known.rows().eq(table.rows())
        };
        if let Some(known) = self.sparse_tables.get(&key).filter(is_same) {
            return Ok(CostFunction::Sparse(known.clone()));
        }
        self.store(entries)?;
        self.sparse_tables.insert(key, table.clone());
        Ok(CostFunction::Sparse(table))
    }
}

/// Tuples of value indexes, one after another, and the cost of each.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    pub(crate) cells: Vec<u32>,
    pub(crate) costs: Vec<Cost>,
}

/// The number of tuples over `sizes`, if a dense table is the better way to hold `listed` of them.
pub(crate) fn dense_len(sizes: &[usize], listed: usize) -> Option<usize> {
    const ALWAYS_DENSE: usize = 64;
    const MOST_TUPLES_PER_ROW: usize = 8;
    let len = sizes.iter().try_fold(1usize, |len, &size| len.checked_mul(size))?;
    (len <= ALWAYS_DENSE.max(listed.saturating_mul(MOST_TUPLES_PER_ROW))).then_some(len)
}

/// The network checks this too, but only after the table, far from the place at fault.
pub(crate) fn check_distinct(scope: &[VarId], network: &Network) -> Result<(), ReadError> {
    if scope.is_sorted_by(|a, b| a < b) {
        return Ok(());
    }
    let mut sorted = scope.to_vec();
    sorted.sort_unstable();
    let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) else { return Ok(()) };
    let name = quoted(network.variable_name(pair[0]).as_bytes());
    Err(ReadError::malformed(format!("variable {name} stands twice in one scope")))
}

/// Hashes in several lanes, so that no multiplication waits for the one before.
fn hash_costs(costs: &[Cost]) -> u64 {
    let (rows, rest) = costs.as_chunks::<4>();
    let mix = |lane: u64, cost: Cost| (lane.rotate_left(23) ^ cost.get()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let lanes = rows.iter().fold([1; 4], |lanes: [u64; 4], row| std::array::from_fn(|at| mix(lanes[at], row[at])));
    hash((lanes, rest))
}

fn hash(content: impl Hash) -> u64 {
    FxBuildHasher.hash_one(content)
}
