//! Elimination during search: a variable with at most two edges is replaced by its best response to its neighbours.

use csp_state::bits::{members, ones};

use super::adjacency::DirectedArc;
use super::state::{Culprit, State, Step};
use crate::kernel::{Block, Kernel, Lane, lanes, lanes_mut, vectorised};
use crate::tuning;

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    #[inline(never)]
    pub(super) fn eliminate<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        vectorised!(kernel, {
            if !self.is_open(variable) || self.active_wide_terms(variable).next().is_some() {
                return Ok(());
            }
            let slots = self.adjacency.slots(variable);
            match slots.len() {
                0 => self.close_eliminated(variable),
                1 => {
                    let arc = self.adjacency.arc(self.adjacency.id(slots.start));
                    self.find_full_minima(kernel, arc);
                    self.close_eliminated(variable);
                    if self.would_add(kernel, arc.to as usize) {
                        self.culprit = Some(Culprit::of(arc));
                        self.add_minima(kernel, arc.to as usize)?;
                    }
                }
                2 => {
                    return self.eliminate_between(
                        kernel,
                        self.adjacency.id(slots.start),
                        self.adjacency.id(slots.start + 1),
                    );
                }
                _ => {}
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn close_eliminated(&mut self, variable: usize) {
        self.close(variable);
        self.eliminated.push(variable as u32);
        for slot in self.adjacency.slots(variable) {
            self.drop_arc(self.adjacency.id(slot) ^ 1);
        }
    }

    /// Replaces the variable that two arcs leave by one edge between their ends.
    #[inline(always)]
    fn eliminate_between<K: Kernel<B>>(&mut self, kernel: K, first: usize, second: usize) -> Step {
        let (mut near, mut far) = (self.adjacency.arc(first), self.adjacency.arc(second));
        if self.size(near.to as usize) > self.size(far.to as usize) {
            (near, far) = (far, near);
        }
        let (middle, left, right) = (near.from as usize, near.to as usize, far.to as usize);
        let forward_len = self.variables[left].values as usize * self.blocks(right);
        let len = forward_len + self.variables[right].values as usize * self.blocks(left);
        if len > tuning::LARGEST_SEARCH_TABLE
            || self.size(left) * self.size(middle) * self.blocks(right) > tuning::DEAREST_SEARCH_TABLE
        {
            return Ok(());
        }
        // Write the new table in both orientations. It takes in the edge that the ends had already.
        let start = self.tables.own_len;
        self.tables.own_len += len;
        if self.tables.own.len() < self.tables.own_len {
            self.tables.own.resize(self.tables.own_len, B::zeroed());
        }
        let direct = self.adjacency.between(left, right);
        let inward = self.adjacency.arc(if near.to == self.adjacency.arc(first).to { first } else { second } ^ 1);
        self.fill_joined_table(kernel, inward, far, direct.map(|id| self.adjacency.arc(id)), start);
        self.transpose(left, right, start, forward_len);

        // Put it in the place of the old edges.
        self.close_eliminated(middle);
        let mut weight = near.weight;
        if let Some(id) = direct {
            weight = self.adjacency.arc(id).weight;
            self.drop_arc(id);
            self.drop_arc(id ^ 1);
        }
        let from_offsets = self.cells.grow(self.blocks(left), B::zeroed()) as u32;
        let to_offsets = self.cells.grow(self.blocks(right), B::zeroed()) as u32;
        let rows = (self.tables.shared.len() + start) as u32;
        let edge = DirectedArc { from: near.to, to: far.to, rows, from_offsets, to_offsets, weight }.edge(forward_len);
        let toward_earlier = self.adjacency.attach(edge) + usize::from(left < right);
        // Give its values their supports.
        self.find_full_supports(kernel, toward_earlier)?;
        self.pending.unsupported.insert(left.max(right));
        self.find_supports(kernel, self.adjacency.arc(toward_earlier ^ 1))
    }

    /// Writes, from block `start` of the own tables, the cheapest way along `inward` then `outward`, plus `direct`.
    #[inline(always)]
    fn fill_joined_table<K: Kernel<B>>(
        &mut self,
        kernel: K,
        inward: DirectedArc,
        outward: DirectedArc,
        direct: Option<DirectedArc>,
        start: usize,
    ) {
        let (middle, right) = (outward.from as usize, outward.to as usize);
        let (unary, blocks) = (self.variables[middle].unary as usize, self.blocks(right));
        let (gap, forbidden) = (kernel.splat(B::Lane::new(self.gap())), kernel.splat(B::Lane::FORBIDDEN));
        for (word, at) in self.live_words(inward.from as usize).enumerate() {
            for value in ones(self.words[at]).map(|bit| word * 64 + bit) {
                for block in 0..self.blocks(middle) {
                    let costs = self.pair_block(kernel, inward, value, block);
                    let costs =
                        kernel.min(kernel.saturating_add(costs, kernel.load(&self.cells[unary + block])), forbidden);
                    let offsets = kernel.load(&self.cells[outward.from_offsets as usize + block]);
                    self.discounts[block] = kernel.store(kernel.wrapping_sub(offsets, costs));
                }
                self.find_discounted_minima(kernel, outward);
                for block in 0..blocks {
                    let mut costs = kernel.load(&self.minima[block]);
                    if let Some(direct) = direct {
                        costs = kernel.saturating_add(costs, self.pair_block(kernel, direct, value, block));
                    }
                    self.tables.own[start + value * blocks + block] =
                        kernel.store(kernel.if_below(costs, gap, costs, forbidden));
                }
            }
        }
    }

    /// The costs of `value`, at the start of `arc`, with one block of the values at its end.
    #[inline(always)]
    pub(super) fn pair_block<K: Kernel<B>>(
        &self,
        kernel: K,
        arc: DirectedArc,
        value: usize,
        block: usize,
    ) -> K::Vector {
        let entries = kernel.load(&self.tables.rows(arc)[value * self.blocks(arc.to as usize) + block]);
        let costs = kernel.wrapping_sub(entries, kernel.load(&self.cells[arc.to_offsets as usize + block]));
        kernel.wrapping_sub(costs, kernel.splat(self.cell(arc.from_offsets, value)))
    }

    /// Writes the live entries of the table at `start` again behind it, the other way round.
    fn transpose(&mut self, left: usize, right: usize, start: usize, forward_len: usize) {
        let (forward_stride, backward_stride) = (self.blocks(right) * B::LANES, self.blocks(left) * B::LANES);
        self.work += (self.size(left) * self.size(right)) as u64;
        let (lefts, rights) = (&self.words[self.live_words(left)], &self.words[self.live_words(right)]);
        let (forward, backward) = self.tables.own[start..].split_at_mut(forward_len);
        let (forward, backward) = (lanes(forward), lanes_mut(backward));
        members(lefts).for_each(|a| {
            members(rights).for_each(|b| backward[b * backward_stride + a] = forward[a * forward_stride + b])
        });
    }
}
