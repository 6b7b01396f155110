//! The costs that no core has taken yet.

use super::finder::Core;
use super::hard_network::{HardNetwork, Owner};
use crate::kernel::{Block, Lane, lanes, lanes_mut};

/// Where the costs of an edge are, with one row for each value of its earlier variable.
#[derive(Clone, Copy, Default)]
struct Table {
    first_lane: u32,
    row_lanes: u16,
    weight: u32,
}

#[derive(Clone)]
pub(crate) struct Residuals<B> {
    costs: Vec<B>,
    used: usize,
    /// For each pair of fields, the later first, the table of their edge. A field with itself has its unary costs.
    tables: Vec<Table>,
    /// The lane and the cost of each member of the core at hand.
    members: Vec<(u32, u64)>,
}

/// A pair of fields, by its position in a triangle.
#[inline(always)]
fn slot(earlier: usize, later: usize) -> usize {
    later * (later + 1) / 2 + earlier
}

impl<B: Block> Residuals<B> {
    pub(super) fn new() -> Self {
        Self { costs: Vec::new(), used: 0, tables: Vec::new(), members: Vec::new() }
    }

    pub(crate) fn clear(&mut self, fields: usize) {
        self.used = 0;
        self.tables.resize(self.tables.len().max(slot(0, fields)), Table::default());
    }

    /// Room for the costs between two fields, of which only those of live values need be written.
    #[inline(always)]
    pub(crate) fn add_table(
        &mut self,
        [earlier, later]: [usize; 2],
        rows: usize,
        blocks: usize,
        weight: u32,
    ) -> &mut [B] {
        let first = self.used;
        self.used += rows * blocks;
        if self.costs.len() < self.used {
            self.costs.resize(2 * self.used, B::zeroed());
        }
        let (first_lane, row_lanes) = ((first * B::LANES) as u32, (blocks * B::LANES) as u16);
        self.tables[slot(earlier, later)] = Table { first_lane, row_lanes, weight };
        &mut self.costs[first..self.used]
    }

    /// What is left of the unary cost of a value.
    #[inline(always)]
    pub(crate) fn unary(&self, field: usize, value: usize) -> u64 {
        lanes(&self.costs)[self.tables[slot(field, field)].first_lane as usize + value].get()
    }

    /// Takes the least cost in `core` from each of its members, and returns it. What falls below `threshold` is free.
    pub(super) fn charge(
        &mut self,
        core: &Core,
        hard: &mut HardNetwork,
        threshold: u64,
        edges_in_cores: &mut Vec<u32>,
    ) -> u64 {
        let costs = lanes_mut(&mut self.costs);
        // A pair can be listed twice. Reading every cost before writing any charges it once.
        self.members.clear();
        for &[first, second] in &core.pairs {
            let (earlier, later) = (hard.owner(first.min(second).into()), hard.owner(first.max(second).into()));
            let table = self.tables[slot(earlier.field.into(), later.field.into())];
            let lane =
                table.first_lane + u32::from(earlier.value) * u32::from(table.row_lanes) + u32::from(later.value);
            self.members.push((lane, costs[lane as usize].get()));
            edges_in_cores.push(table.weight);
        }
        for &place in &core.values {
            let Owner { field, value } = hard.owner(place.into());
            let lane = self.tables[slot(field.into(), field.into())].first_lane + u32::from(value);
            self.members.push((lane, costs[lane as usize].get()));
        }
        let least = self.members.iter().map(|member| member.1).min().unwrap_or(u64::MAX);
        let mut take = |&(lane, cost): &(u32, u64)| {
            costs[lane as usize] = B::Lane::new(cost - least);
            cost - least < threshold
        };
        let (pairs, values) = self.members.split_at(core.pairs.len());
        core.pairs.iter().zip(pairs).for_each(|(pair, member)| hard.free_pair(pair.map(usize::from), take(member)));
        core.values.iter().zip(values).for_each(|(&place, member)| hard.free_value(place.into(), take(member)));
        least
    }
}
