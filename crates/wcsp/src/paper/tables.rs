//! The part of a binary weighted network that never changes: its graph, and one table for each constrained pair.

use std::collections::{BTreeMap, HashMap};

use csp_core::{Cost, Network, TermId};

use crate::Error;

/// What the algorithms keep for a value, and for a value at the end of a constraint.
const BYTES_PER_VALUE: usize = 16;
const BYTES_PER_SLOT: usize = 20;
/// The trail names a cell by 32 bits.
const MOST_BYTES: usize = (u32::MAX as usize).saturating_mul(BYTES_PER_VALUE);

/// The paper's C_ij as variable i sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) i: usize,
    pub(super) j: usize,
    /// Where the values of i and those of j start among the slots, which hold one cell for each end and value.
    pub(super) slots: [usize; 2],
    /// Where the table starts, and the steps in it for a value of i and for one of j.
    table: usize,
    strides: [usize; 2],
}

impl Arc {
    /// The same constraint as j sees it.
    #[inline]
    pub(super) fn reversed(self) -> Self {
        let swap = |[first, second]: [usize; 2]| [second, first];
        Self { i: self.j, j: self.i, slots: swap(self.slots), table: self.table, strides: swap(self.strides) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tables {
    /// For each variable i its arcs, by increasing j.
    pub(super) arcs: Vec<Vec<Arc>>,
    pub(super) slot_count: usize,
    costs: Vec<Cost>,
}

impl Tables {
    /// Adds up the terms on each pair. `None` if `should_stop` says so first.
    pub(super) fn new(network: &Network, budget: usize, should_stop: impl Fn() -> bool) -> Result<Option<Self>, Error> {
        let sizes: Vec<usize> = network.variables().map(|variable| network.domain(variable).len()).collect();
        let mut tables = Self { arcs: vec![Vec::new(); sizes.len()], slot_count: 0, costs: Vec::new() };
        // Everything is laid out before anything is tabulated, so that a network that is too large costs no time.
        let (mut shared, mut to_fill, mut entries) = (HashMap::new(), Vec::new(), 0usize);
        for terms in terms_by_pair(network)?.into_values() {
            let [i, j] = [0, 1].map(|end| network.term(terms[0]).scope()[end].index());
            let keys: Vec<_> =
                terms.iter().map(|&term| (network.table_key(term), lies_from(network, term, i))).collect();
            let table = *shared.entry(keys).or_insert(entries);
            if table == entries {
                entries = entries.saturating_add(sizes[i].saturating_mul(sizes[j]));
                to_fill.push((terms, i, [sizes[i], sizes[j]]));
            }
            let slots = [tables.slot_count, tables.slot_count + sizes[i]];
            let arc = Arc { i, j, slots, table, strides: [sizes[j], 1] };
            tables.slot_count += sizes[i] + sizes[j];
            tables.arcs[i].push(arc);
            tables.arcs[j].push(arc.reversed());
        }
        let bytes = entries.saturating_mul(size_of::<Cost>()).saturating_add(
            sizes.iter().sum::<usize>().saturating_mul(BYTES_PER_VALUE) + tables.slot_count * BYTES_PER_SLOT,
        );
        if bytes > budget.min(MOST_BYTES) {
            return Err(Error::TablesTooLarge { bytes });
        }
        tables.costs.reserve_exact(entries);
        for (terms, i, shape) in to_fill {
            if should_stop() {
                return Ok(None);
            }
            tables.append_sum(network, &terms, i, shape);
        }
        Ok(Some(tables))
    }

    /// Appends the table of `terms` together, with a row for each value of variable `i`.
    fn append_sum(&mut self, network: &Network, terms: &[TermId], i: usize, [height, width]: [usize; 2]) {
        let start = self.costs.len();
        self.costs.resize(start + height * width, Cost::ZERO);
        for &term in terms {
            let costs = network.tabulate(term, usize::MAX).expect("the table is within the budget");
            let [row_step, column_step] = if lies_from(network, term, i) { [width, 1] } else { [1, height] };
            for (a, row) in self.costs[start..].chunks_exact_mut(width).enumerate() {
                for (b, sum) in row.iter_mut().enumerate() {
                    *sum = (*sum + costs[a * row_step + b * column_step]).under(network.top());
                }
            }
        }
    }

    /// The cost that the network gives to value `a` of i with value `b` of j.
    #[inline]
    pub(super) fn cost(&self, arc: &Arc, a: usize, b: usize) -> Cost {
        self.costs[arc.table + a * arc.strides[0] + b * arc.strides[1]]
    }

    pub(super) fn find_arc(&self, i: usize, j: usize) -> Option<Arc> {
        self.arcs[i].binary_search_by_key(&j, |arc| arc.j).ok().map(|at| self.arcs[i][at])
    }
}

/// The binary terms, under their lesser and their greater variable.
fn terms_by_pair(network: &Network) -> Result<BTreeMap<[usize; 2], Vec<TermId>>, Error> {
    let mut pairs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, term) in network.terms() {
        match *term.scope() {
            [] | [_] => {}
            [x, y] => pairs.entry([x.min(y).index(), x.max(y).index()]).or_default().push(id),
            _ => return Err(Error::NotBinary { label: network.term_label(id), arity: term.arity() }),
        }
    }
    Ok(pairs)
}

fn lies_from(network: &Network, term: TermId, variable: usize) -> bool {
    network.term(term).scope()[0].index() == variable
}
