//! Choosing the lanes for a problem, and filling them.

use std::sync::Arc;

use csp_core::Cost;
use csp_state::{Meter, Stopped, Trailed, bits};
use rustc_hash::FxHashMap;

use super::adjacency::{Adjacency, DirectedArc};
use super::branching::first_weight;
use super::interface::{Propagator, RootPropagator, Settings};
use super::layout::{BinaryCosts, Edge, Layout, WideForm, WideTerm};
use super::state::{Pending, State, Tables, Variable};
use super::summaries::Summaries;
use super::wide_terms;
use crate::consistency::Consistency;
use crate::cores::Payoff;
use crate::kernel::{Block, Costs16, Costs32, Costs64, Costs128, Lane, Level, Pair, lanes_mut};
use crate::options::Options;
use crate::problem::{FUNCTION_WORK, Problem};
use crate::tuning;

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

/// A propagator for `problem` with its variables in the DAC `order`, and lanes of at least `width`. Nothing is propagated.
pub(crate) fn build<'a>(
    problem: &Problem<'a>,
    order: &[usize],
    width: Width,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Box<dyn Propagator<'a> + 'a>, Stopped> {
    let (layout, binary) = Layout::new(problem, order, options.table_room(), meter)?;
    let (gap, level) = (problem.gap(), options.level);
    let largest = binary.unaries.iter().map(|unary| unary.costs().len()).max().unwrap_or(0);
    let one_block = |lanes: usize| largest <= lanes && !level.is_portable();
    Ok(match Width::for_gap(gap).max(width) {
        Width::Bits128 => State::<Costs128, false>::boxed(layout, &binary, level, gap, meter)?,
        _ if largest <= Pair::LANES => State::<Pair, true>::boxed(layout, &binary, level, gap, meter)?,
        Width::Bits16 if one_block(Costs16::LANES) => {
            State::<Costs16, true>::boxed(layout, &binary, level, gap, meter)?
        }
        Width::Bits16 => State::<Costs16, false>::boxed(layout, &binary, level, gap, meter)?,
        Width::Bits32 if one_block(Costs32::LANES) => {
            State::<Costs32, true>::boxed(layout, &binary, level, gap, meter)?
        }
        Width::Bits32 => State::<Costs32, false>::boxed(layout, &binary, level, gap, meter)?,
        Width::Bits64 => State::<Costs64, false>::boxed(layout, &binary, level, gap, meter)?,
    })
}

/// The same with lanes of at least 32 bits, and the means to move costs further than EDAC* does.
pub(crate) fn build_root<'a>(
    problem: &Problem<'a>,
    order: &[usize],
    width: Width,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Box<dyn RootPropagator<'a> + 'a>, Stopped> {
    let (layout, binary) = Layout::new(problem, order, options.table_room(), meter)?;
    let (gap, level) = (problem.gap(), options.level);
    Ok(match Width::for_gap(gap).max(width) {
        Width::Bits16 | Width::Bits32 => State::<Costs32, false>::boxed(layout, &binary, level, gap, meter)?,
        Width::Bits64 => State::<Costs64, false>::boxed(layout, &binary, level, gap, meter)?,
        Width::Bits128 => State::<Costs128, false>::boxed(layout, &binary, level, gap, meter)?,
    })
}

/// A cost that reaches the gap becomes `beyond`.
fn lane<L: Lane>(cost: Cost, gap: u64, beyond: L) -> L {
    if cost.get() < gap { L::new(cost.get()) } else { beyond }
}

impl<'a, B: Block, const ONE: bool> State<'a, B, ONE> {
    fn boxed(
        layout: Layout<'a>,
        binary: &BinaryCosts<'_>,
        level: Level,
        gap: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Box<Self>, Stopped> {
        let count = binary.unaries.len();
        let mut words: Vec<u64> = bits::full(count).collect();
        let (mut cells, mut variables) = (Vec::new(), Vec::with_capacity(count));
        for costs in binary.unaries.iter().map(|unary| unary.costs()) {
            meter.spend(FUNCTION_WORK + 2 * costs.len() as u64)?;
            let (unary, blocks) = (cells.len(), costs.len().div_ceil(B::LANES));
            let values = costs.len() as u32;
            variables.push(Variable { unary: unary as u32, blocks: blocks as u32, words: words.len() as u32, values });
            words.extend([values.into(), 0].into_iter().chain(bits::full(costs.len())));
            cells.resize(unary + blocks, B::zeroed());
            for (value, cell) in lanes_mut(&mut cells[unary..]).iter_mut().enumerate() {
                *cell = costs.get(value).map_or(B::Lane::DEAD, |&cost| lane(cost, gap, B::Lane::FORBIDDEN));
            }
        }
        let first_wide_word = words.len();
        words.extend(layout.wide_terms.iter().flat_map(wide_terms::initial_words));
        let (tables, arcs) = Self::lay_edges(&binary.edges, &variables, &mut cells, gap, meter)?;
        let scratch = vec![B::zeroed(); variables.iter().map(|variable| variable.blocks as usize).max().unwrap_or(0)];
        let mut weights = Vec::with_capacity(binary.edges.len());
        for edge in &binary.edges {
            meter.spend(FUNCTION_WORK)?;
            weights.push(first_weight(&edge.table, layout.typical_cost));
        }
        // A clause is seldom falsified, so it starts with a small share of the weight.
        let wide_weight = |term: &WideTerm| match term.form {
            WideForm::Clause(..) => tuning::INITIAL_WEIGHT / term.scope.len() as f32,
            _ => tuning::INITIAL_WEIGHT,
        };
        Ok(Box::new(Self {
            wide_weights: layout.wide_terms.iter().map(wide_weight).collect(),
            layout: Arc::new(layout),
            level,
            settings: Settings::enforcing(Consistency::Node),
            variables,
            work: 0,
            charged: 0,
            tables: Tables { shared: Arc::new(tables), own: Vec::new(), own_len: 0 },
            adjacency: Adjacency::new(count, arcs),
            cells: Trailed::new(cells),
            words: Trailed::new(words),
            first_wide_word,
            lower: 0,
            upper: gap,
            pruned_to: u64::MAX,
            eliminated: Vec::new(),
            frames: Vec::new(),
            pending: Pending::new(count),
            summaries: Summaries::new(count),
            weights,
            cores: None,
            payoff: Payoff::default(),
            fields: Vec::new(),
            core_bound: 0,
            culprit: None,
            minima: scratch.clone(),
            discounts: scratch,
        }))
    }

    /// Writes each distinct table in both orientations, and gives each edge its offsets.
    fn lay_edges(
        edges: &[Edge],
        variables: &[Variable],
        cells: &mut Vec<B>,
        gap: u64,
        meter: &mut Meter<'_>,
    ) -> Result<(Vec<B>, Vec<DirectedArc>), Stopped> {
        let mut starts: FxHashMap<(usize, u32), usize> = FxHashMap::default();
        let (mut distinct, mut total) = (Vec::new(), 0);
        let mut arcs = Vec::with_capacity(2 * edges.len());
        let offsets = edges.iter().flat_map(|edge| edge.ends).map(|end| variables[end as usize].blocks as usize);
        cells.reserve_exact(offsets.sum());
        for edge in edges {
            let [from, to] = edge.ends.map(|end| variables[end as usize]);
            meter.spend(FUNCTION_WORK + 16 * u64::from(from.blocks + to.blocks))?;
            let forward_len = from.values as usize * to.blocks as usize;
            let start = *starts.entry((edge.table.as_slice().as_ptr().addr(), from.values)).or_insert_with(|| {
                distinct.push((edge, total));
                let start = total;
                total += forward_len + to.values as usize * from.blocks as usize;
                start
            });
            let from_offsets = cells.len() as u32;
            cells.resize(cells.len() + (from.blocks + to.blocks) as usize, B::zeroed());
            let (rows, weight, to_offsets) = (start as u32, edge.first_edge, from_offsets + from.blocks);
            let [from, to] = edge.ends;
            arcs.extend(DirectedArc { from, to, rows, from_offsets, to_offsets, weight }.edge(forward_len));
        }
        assert!(total.max(cells.len()) < i32::MAX as usize, "the tables of the network take more than 64 GiB");
        let mut tables = Vec::with_capacity(total);
        for (edge, start) in distinct {
            let [from, to] = edge.ends.map(|end| variables[end as usize]);
            let (forward_stride, backward_stride) = (to.blocks as usize * B::LANES, from.blocks as usize * B::LANES);
            // Memory is touched only as it is paid for.
            let len = from.values as usize * to.blocks as usize + to.values as usize * from.blocks as usize;
            meter.spend(8 * len as u64)?;
            tables.resize(start + len, B::zeroed());
            let (forward, backward) =
                lanes_mut(&mut tables[start..]).split_at_mut(from.values as usize * forward_stride);
            for (a, costs) in edge.table.as_slice().chunks_exact(to.values as usize).enumerate() {
                meter.spend(2 * costs.len() as u64)?;
                for (b, (entry, &cost)) in forward[a * forward_stride..].iter_mut().zip(costs).enumerate() {
                    *entry = lane(cost, gap, B::Lane::FORBIDDEN);
                    backward[b * backward_stride + a] = *entry;
                }
            }
        }
        Ok((tables, arcs))
    }
}
