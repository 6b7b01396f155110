//! Choosing the lanes for a problem, and filling them.

use std::sync::Arc as Shared;

use csp_core::Cost;
use rustc_hash::FxHashMap;

use super::choose::first_weight;
use super::groups::Groups;
use super::layout::{Blueprint, Edge, Layout};
use super::links::{Arc, Links};
use super::state::{Pending, State, Tables, Variable};
use super::trail::Trailed;
use super::{Engine, RootEngine, Tactics};
use crate::cores::Thrift;
use crate::kernel::{Block, Costs16, Costs32, Costs64, Costs128, Lane, Level, Pair, lanes_mut};
use crate::problem::Problem;

/// The number of bits in a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    Bits16,
    Bits32,
    Bits64,
    Bits128,
}

impl Width {
    /// The narrowest lanes for a gap between the bounds.
    pub(crate) fn for_gap(gap: u64) -> Self {
        match gap {
            ..=u16::WIDEST_GAP => Self::Bits16,
            _ if gap <= u32::WIDEST_GAP => Self::Bits32,
            _ if gap <= u64::WIDEST_GAP => Self::Bits64,
            _ => Self::Bits128,
        }
    }

    /// Lanes so wide that offsets never wrap, and forbidden pairs stay forbidden whatever is taken from them.
    pub(crate) fn roomy(gap: u64) -> Self {
        Self::for_gap(gap.saturating_mul(1 << 12)).max(Self::Bits64)
    }
}

/// An engine for `problem` with its variables in the DAC `order`, and lanes of at least `width`. Nothing is propagated.
pub(crate) fn build<'a>(
    problem: &Problem<'a>,
    order: &[usize],
    level: Level,
    width: Width,
) -> Box<dyn Engine<'a> + 'a> {
    let (layout, blueprint) = Layout::new(problem, order);
    let gap = problem.gap();
    let largest = blueprint.unaries.iter().map(Vec::len).max().unwrap_or(0);
    let one_block = |lanes: usize| largest <= lanes && !level.is_portable();
    match Width::for_gap(gap).max(width) {
        Width::Bits128 => State::<Costs128, false>::boxed(layout, &blueprint, level, gap),
        _ if largest <= Pair::LANES => State::<Pair, true>::boxed(layout, &blueprint, level, gap),
        Width::Bits16 if one_block(Costs16::LANES) => State::<Costs16, true>::boxed(layout, &blueprint, level, gap),
        Width::Bits16 => State::<Costs16, false>::boxed(layout, &blueprint, level, gap),
        Width::Bits32 if one_block(Costs32::LANES) => State::<Costs32, true>::boxed(layout, &blueprint, level, gap),
        Width::Bits32 => State::<Costs32, false>::boxed(layout, &blueprint, level, gap),
        Width::Bits64 => State::<Costs64, false>::boxed(layout, &blueprint, level, gap),
    }
}

/// The same with lanes of at least 32 bits, and the means to move costs further than EDAC* does.
pub(crate) fn build_root<'a>(
    problem: &Problem<'a>,
    order: &[usize],
    level: Level,
    width: Width,
) -> Box<dyn RootEngine<'a> + 'a> {
    let (layout, blueprint) = Layout::new(problem, order);
    let gap = problem.gap();
    match Width::for_gap(gap).max(width) {
        Width::Bits16 | Width::Bits32 => State::<Costs32, false>::boxed(layout, &blueprint, level, gap),
        Width::Bits64 => State::<Costs64, false>::boxed(layout, &blueprint, level, gap),
        Width::Bits128 => State::<Costs128, false>::boxed(layout, &blueprint, level, gap),
    }
}

/// A cost that reaches the gap becomes `beyond`.
fn lane<L: Lane>(cost: Cost, gap: u64, beyond: L) -> L {
    if cost.get() < gap { L::new(cost.get()) } else { beyond }
}

impl<'a, B: Block, const ONE: bool> State<'a, B, ONE> {
    fn boxed(layout: Layout<'a>, blueprint: &Blueprint, level: Level, gap: u64) -> Box<Self> {
        let count = blueprint.unaries.len();
        let mut words: Vec<u64> = full_words(count).collect();
        let (mut cells, mut variables) = (Vec::new(), Vec::with_capacity(count));
        for costs in &blueprint.unaries {
            let (unary, blocks) = (cells.len(), costs.len().div_ceil(B::LANES));
            let values = costs.len() as u32;
            variables.push(Variable { unary: unary as u32, blocks: blocks as u32, words: words.len() as u32, values });
            words.extend([values.into(), 0].into_iter().chain(full_words(costs.len())));
            cells.resize(unary + blocks, B::zeroed());
            for (value, cell) in lanes_mut(&mut cells[unary..]).iter_mut().enumerate() {
                *cell = costs.get(value).map_or(B::Lane::DEAD, |&cost| lane(cost, gap, B::Lane::FORBIDDEN));
            }
        }
        let lazy_counts = words.len();
        words.extend(layout.lazy_terms.iter().map(|term| term.scope.len() as u64));
        let (tables, arcs) = Self::lay_edges(&blueprint.edges, &variables, &mut cells, gap);
        let scratch = vec![B::zeroed(); variables.iter().map(|variable| variable.blocks as usize).max().unwrap_or(0)];
        let weights = blueprint.edges.iter().map(|edge| first_weight(&edge.table, layout.typical_cost)).collect();
        Box::new(Self {
            layout: Shared::new(layout),
            level,
            tactics: Tactics::enforcing(crate::Consistency::Node),
            variables,
            work: (tables.len() * B::LANES + 40 * arcs.len() + 100 * count) as u64,
            tables: Tables { shared: Shared::new(tables), own: Vec::new(), own_len: 0 },
            links: Links::new(count, arcs),
            cells: Trailed::new(cells),
            words: Trailed::new(words),
            lazy_counts,
            lower: 0,
            upper: gap,
            pruned_to: u64::MAX,
            eliminated: Vec::new(),
            frames: Vec::new(),
            pending: Pending::new(count),
            groups: Groups::new(count),
            weights,
            cores: None,
            thrift: Thrift::default(),
            fields: Vec::new(),
            foreseen: 0,
            culprit: None,
            minima: scratch.clone(),
            discounts: scratch,
        })
    }

    /// Writes each distinct table in both orientations, and gives each edge its offsets.
    fn lay_edges(edges: &[Edge], variables: &[Variable], cells: &mut Vec<B>, gap: u64) -> (Vec<B>, Vec<Arc>) {
        let mut starts: FxHashMap<(usize, u32), usize> = FxHashMap::default();
        let (mut distinct, mut total) = (Vec::new(), 0);
        let mut arcs = Vec::with_capacity(2 * edges.len());
        for edge in edges {
            let [from, to] = edge.ends.map(|end| variables[end]);
            let forward_len = from.values as usize * to.blocks as usize;
            let start = *starts.entry((edge.table.as_slice().as_ptr().addr(), from.values)).or_insert_with(|| {
                distinct.push((edge, total));
                let start = total;
                total += forward_len + to.values as usize * from.blocks as usize;
                start
            });
            let from_offsets = cells.len() as u32;
            cells.resize(cells.len() + (from.blocks + to.blocks) as usize, B::zeroed());
            let (rows, weight, to_offsets) = (start as u32, edge.function as u32, from_offsets + from.blocks);
            let [from, to] = edge.ends.map(|end| end as u32);
            arcs.extend(Arc { from, to, rows, from_offsets, to_offsets, weight }.edge(forward_len));
        }
        assert!(total.max(cells.len()) < i32::MAX as usize, "the tables of the network take more than 64 GiB");
        let mut tables = vec![B::zeroed(); total];
        for (edge, start) in distinct {
            let [from, to] = edge.ends.map(|end| variables[end]);
            let (forward_stride, backward_stride) = (to.blocks as usize * B::LANES, from.blocks as usize * B::LANES);
            let (forward, backward) =
                lanes_mut(&mut tables[start..]).split_at_mut(from.values as usize * forward_stride);
            for (a, costs) in edge.table.as_slice().chunks_exact(to.values as usize).enumerate() {
                for (b, (entry, &cost)) in forward[a * forward_stride..].iter_mut().zip(costs).enumerate() {
                    *entry = lane(cost, gap, B::Lane::FORBIDDEN);
                    backward[b * backward_stride + a] = *entry;
                }
            }
        }
        (tables, arcs)
    }
}

/// Words with their first `count` bits set.
fn full_words(count: usize) -> impl Iterator<Item = u64> {
    (0..count).step_by(64).map(move |first| u64::MAX >> (64 - (count - first).min(64)))
}
