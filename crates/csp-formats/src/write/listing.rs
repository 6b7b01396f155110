//! A network as the tables and keywords that `.wcsp` and `.cfn` can hold.

use csp_core::{
    AllDifferent, Body, Cost, CostFunction, Domain, Expr, Network, Relation, SparseTable, Sum, TableKey, TermId,
    Tuples, VarId,
};
use rustc_hash::FxHashMap;

use super::keywords::{self, Keyword};
use crate::error::quoted;
use crate::{Warning, WriteError};

/// The most tuples that are made for one term.
const MOST_TUPLES: usize = 1 << 24;
/// A global with more tuples than this is written as a keyword. For a hard sum that takes a toulbar2 later than 1.1.1, so it
/// stays a table up to [`MOST_TUPLES`].
const MOST_TUPLES_OF_GLOBAL: usize = 1 << 10;
/// toulbar2 lowers any larger top to about this.
const LARGEST_PEER_TOP: u64 = 500_000_000_000_000_000;

pub(crate) struct Listing {
    pub(crate) functions: Vec<Function>,
    pub(crate) tables: Vec<Table>,
    /// The network's top, or one more than the largest total if that is less.
    pub(crate) top: Cost,
    /// Whether some total of costs below the top can reach it.
    pub(crate) is_top_binding: bool,
}

pub(crate) struct Function {
    pub(crate) term: TermId,
    pub(crate) scope: Vec<VarId>,
    pub(crate) kind: Kind,
}

pub(crate) enum Kind {
    /// The table at this position.
    Table(usize),
    /// No two value indexes are equal.
    AllDifferent,
    /// The weights of the variables that take value 1 add up to the capacity at least.
    Knapsack { capacity: i64, weights: Vec<i64> },
    /// Any other keyword.
    Keyword(Keyword),
}

pub(crate) struct Table {
    pub(crate) costs: SparseTable,
    /// Whether several functions use it, at an arity that toulbar2 can share.
    pub(crate) is_shared: bool,
    /// The last function that uses it.
    pub(crate) last_use: usize,
}

impl Listing {
    pub(crate) fn new(network: &Network) -> Result<Self, WriteError> {
        let mut lister = Lister { network, functions: Vec::new(), tables: Vec::new(), known: FxHashMap::default() };
        network.terms().try_for_each(|(term, _)| lister.add(term))?;
        let Lister { functions, tables, .. } = lister;
        let largest = |Table { costs, .. }: &Table| {
            let all = costs.rows().map(|(_, cost)| cost).chain([costs.default_cost()]);
            all.filter(|&cost| cost < network.top()).max().unwrap_or_default()
        };
        let largest: Vec<Cost> = tables.iter().map(largest).collect();
        let charge = |function: &Function| match (&function.kind, network.term(function.term).body()) {
            (Kind::Table(at), _) => largest[*at],
            (Kind::Keyword(_), Body::Relation(_, penalty)) if *penalty < network.top() => *penalty,
            (Kind::Keyword(_), Body::Function(_)) => network.top(),
            _ => Cost::ZERO,
        };
        let total: Cost = functions.iter().map(charge).sum();
        Ok(Self {
            functions,
            tables,
            top: network.top().min(total + Cost::ONE),
            is_top_binding: total >= network.top(),
        })
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let warning = || Warning::new("totals can pass 5e17, which toulbar2 takes as forbidden");
        (self.top.get() > LARGEST_PEER_TOP).then(warning).into_iter().collect()
    }
}

/// What a table was made from.
#[derive(PartialEq, Eq, Hash)]
enum Source<'a> {
    Term(TableKey<'a>),
    Difference(&'a Domain, &'a Domain, &'a [i64]),
}

struct Lister<'a> {
    network: &'a Network,
    functions: Vec<Function>,
    tables: Vec<Table>,
    known: FxHashMap<Source<'a>, usize>,
}

impl<'a> Lister<'a> {
    fn add(&mut self, term: TermId) -> Result<(), WriteError> {
        let network = self.network;
        let scope = network.term(term).scope();
        let mut most_tuples = MOST_TUPLES_OF_GLOBAL;
        match network.term(term).body() {
            Body::Relation(Relation::AllDifferent(relation), penalty)
                if *penalty >= network.top() && is_whole_scope(relation.operands().iter(), scope) =>
            {
                return self.add_all_different(term, relation);
            }
            Body::Relation(Relation::Sum(sum), penalty) if *penalty >= network.top() => {
                if let Some(kinds) = knapsacks(network, scope, sum) {
                    self.functions.extend(kinds.into_iter().map(|kind| Function { term, scope: scope.to_vec(), kind }));
                    return Ok(());
                }
                most_tuples = MOST_TUPLES;
            }
            _ => {}
        }
        if network.tuple_count(scope).is_none_or(|count| count > most_tuples)
            && let Some(keywords) = keywords::of(network, network.term(term))
        {
            let function = |keyword| Function { term, scope: scope.to_vec(), kind: Kind::Keyword(keyword) };
            self.functions.extend(keywords.into_iter().map(function));
            return Ok(());
        }
        self.add_table(term, scope.to_vec(), Source::Term(network.table_key(term)), || table(network, term))
    }

    fn add_all_different(&mut self, term: TermId, relation: &'a AllDifferent) -> Result<(), WriteError> {
        let (network, exceptions) = (self.network, relation.exceptions());
        let scope = network.term(term).scope();
        let first_domain = scope.first().map(|&variable| network.domain(variable));
        // The keyword compares indexes, which equal domains give alike.
        if scope.len() > 3 && exceptions.is_empty() && scope.iter().all(|&x| Some(network.domain(x)) == first_domain) {
            self.functions.push(Function { term, scope: scope.to_vec(), kind: Kind::AllDifferent });
            return Ok(());
        }
        for (at, &first) in scope.iter().enumerate() {
            for &second in &scope[at + 1..] {
                let (left, right) = (network.domain(first), network.domain(second));
                self.add_table(term, vec![first, second], Source::Difference(left, right, exceptions), || {
                    let kept = left.integers().enumerate().filter(|(_, integer)| !exceptions.contains(integer));
                    let equal =
                        kept.filter_map(|(index, integer)| Some([index as u32, right.index_of(integer)? as u32]));
                    (left.len() <= MOST_TUPLES)
                        .then(|| uniform(2, Cost::ZERO, equal.flatten().collect(), Cost::FORBIDDEN))?
                })?;
            }
        }
        Ok(())
    }

    fn add_table(
        &mut self,
        term: TermId,
        scope: Vec<VarId>,
        source: Source<'a>,
        make: impl FnOnce() -> Option<SparseTable>,
    ) -> Result<(), WriteError> {
        let (at, last_use) = (*self.known.entry(source).or_insert(self.tables.len()), self.functions.len());
        if let Some(table) = self.tables.get_mut(at) {
            (table.is_shared, table.last_use) = (matches!(scope.len(), 2 | 3), last_use);
        } else {
            let costs = make().ok_or_else(|| {
                let label = quoted(self.network.term_label(term).as_bytes());
                let is_relation = matches!(self.network.term(term).body(), Body::Relation(..));
                let advice = if is_relation { "; try XCSP3" } else { "" };
                WriteError::unsupported(format!(
                    "this format needs a table for {label}, which would have more than {MOST_TUPLES} tuples{advice}"
                ))
            })?;
            self.tables.push(Table { costs, is_shared: false, last_use });
        }
        self.functions.push(Function { term, scope, kind: Kind::Table(at) });
        Ok(())
    }
}

/// Whether the operands are just the variables of `scope`, in order.
fn is_whole_scope<'e>(operands: impl ExactSizeIterator<Item = &'e Expr>, scope: &[VarId]) -> bool {
    operands.len() == scope.len() && operands.enumerate().all(|(at, operand)| *operand == Expr::Argument(at))
}

/// A sum over 0/1 variables that must lie in one range, as a knapsack for each end. A short sum is better as a table.
fn knapsacks(network: &Network, scope: &[VarId], sum: &Sum) -> Option<Vec<Kind>> {
    const LONGEST_TABLE: usize = 8;
    let is_binary = |&variable: &VarId| network.domain(variable).integers().eq([0, 1]);
    let is_plain = is_whole_scope(sum.addends().iter().map(|(_, operand)| operand), scope);
    if scope.len() <= LONGEST_TABLE || !is_plain || !scope.iter().all(is_binary) || sum.condition().ranges().len() != 1
    {
        return None;
    }
    let (low, high) = sum.condition().ranges().next()?.into_inner();
    let knapsack = |capacity, sign: i64| Kind::Knapsack {
        capacity,
        weights: sum.addends().iter().map(|(weight, _)| sign * weight).collect(),
    };
    let from_above = if high < i64::MAX { Some(knapsack(high.checked_neg()?, -1)) } else { None };
    Some((low > i64::MIN).then(|| knapsack(low, 1)).into_iter().chain(from_above).collect())
}

fn table(network: &Network, term: TermId) -> Option<SparseTable> {
    let scope = network.term(term).scope();
    let sizes: Vec<usize> = scope.iter().map(|&variable| network.domain(variable).len()).collect();
    let listed = |tuples, inside, outside| uniform(sizes.len(), outside, expand(tuples, &sizes)?, inside);
    let most = match network.term(term).body() {
        _ if scope.is_empty() => 1,
        Body::Function(CostFunction::Sparse(table)) => return Some(table.clone()),
        Body::Relation(Relation::Supports(tuples), penalty) => return listed(tuples, Cost::ZERO, *penalty),
        Body::Relation(Relation::Conflicts(tuples), penalty) => return listed(tuples, *penalty, Cost::ZERO),
        Body::Function(CostFunction::Dense(_)) => usize::MAX,
        _ => MOST_TUPLES,
    };
    let all = network.tabulate(term, most)?;
    let default = most_frequent(&all);
    let (mut cells, mut costs) = (Vec::new(), Vec::new());
    for (mut rest, &cost) in all.iter().enumerate().filter(|&(_, &cost)| cost != default) {
        let start = cells.len();
        cells.resize(start + sizes.len(), 0);
        for (cell, size) in cells[start..].iter_mut().zip(&sizes).rev() {
            (*cell, rest) = ((rest % size) as u32, rest / size);
        }
        costs.push(cost);
    }
    SparseTable::new(sizes.len(), default, cells, costs).ok()
}

/// The table whose rows all cost `listed`.
fn uniform(arity: usize, default: Cost, cells: Vec<u32>, listed: Cost) -> Option<SparseTable> {
    let costs = vec![listed; cells.len() / arity];
    SparseTable::new(arity, default, cells, costs).ok()
}

/// The rows of `tuples`, with each wildcard replaced by every value.
fn expand(tuples: &Tuples, sizes: &[usize]) -> Option<Vec<u32>> {
    let most_cells = (tuples.len() * sizes.len()).saturating_add(4 * MOST_TUPLES);
    let mut cells = Vec::new();
    for row in tuples.rows() {
        let start = cells.len();
        cells.extend_from_slice(row);
        for (column, &size) in sizes.iter().enumerate().filter(|&(column, _)| row[column] == Tuples::ANY) {
            let len = cells.len() - start;
            len.checked_mul(size)?.checked_add(start).filter(|&total| total <= most_cells)?;
            (1..size).for_each(|_| cells.extend_from_within(start..start + len));
            for (at, made) in cells[start..].chunks_exact_mut(sizes.len()).enumerate() {
                made[column] = (at * sizes.len() / len) as u32;
            }
        }
    }
    Some(cells)
}

fn most_frequent(costs: &[Cost]) -> Cost {
    let mut sorted = costs.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map_or(Cost::ZERO, |run| run[0])
}
