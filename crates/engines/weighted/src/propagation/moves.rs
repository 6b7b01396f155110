//! The three moves that keep the cost of every assignment: project, extend, and project to the bound.

use csp_state::bits::ones;

use super::adjacency::DirectedArc;
use super::state::{Culprit, LIVE, SIZE, State, Step};
use crate::error::Wipeout;
use crate::kernel::{Block, Kernel, Lane, lanes, vectorised};

/// What a call of a kernel costs before its first row, in units of work.
const CALL_WORK: u64 = 12;

/// For each lane, the least `rows[b] - discounts[b] - offsets` over the values `b` in `live`.
///
/// This finds the supports of all the values of a variable at once, with no horizontal step.
#[inline(always)]
pub(super) fn row_minima<B: Block, K: Kernel<B>, const ONE: bool>(
    kernel: K,
    rows: &[B],
    live: &[u64],
    discounts: &[B],
    offsets: &[B],
    minima: &mut [B],
) {
    if ONE {
        strip::<B, K, 1>(kernel, rows, 1, live, discounts, offsets, minima);
    } else {
        strips(kernel, rows, live, discounts, offsets, minima);
    }
}

#[inline(never)]
fn strips<B: Block, K: Kernel<B>>(
    kernel: K,
    rows: &[B],
    live: &[u64],
    discounts: &[B],
    offsets: &[B],
    minima: &mut [B],
) {
    vectorised!(kernel, {
        let (stride, mut done) = (offsets.len(), 0);
        while done < stride {
            let (rows, offsets, minima) = (&rows[done..], &offsets[done..], &mut minima[done..]);
            done += match stride - done {
                1 => strip::<B, K, 1>(kernel, rows, stride, live, discounts, offsets, minima),
                2 => strip::<B, K, 2>(kernel, rows, stride, live, discounts, offsets, minima),
                3 | 5 | 6 | 9 => strip::<B, K, 3>(kernel, rows, stride, live, discounts, offsets, minima),
                _ => strip::<B, K, 4>(kernel, rows, stride, live, discounts, offsets, minima),
            };
        }
    });
}

/// [`row_minima`] for `WIDTH` blocks, which stay in registers.
#[inline(always)]
fn strip<B: Block, K: Kernel<B>, const WIDTH: usize>(
    kernel: K,
    rows: &[B],
    stride: usize,
    live: &[u64],
    discounts: &[B],
    offsets: &[B],
    minima: &mut [B],
) -> usize {
    let discounts = lanes(discounts);
    let mut least = [kernel.splat(B::Lane::DEAD); WIDTH];
    let mut taken = least;
    for (taken, offset) in taken.iter_mut().zip(&offsets[..WIDTH]) {
        *taken = kernel.load(offset);
    }
    for (word, &bits) in live.iter().enumerate() {
        for bit in ones(bits) {
            let value = word * 64 + bit;
            let (row, discount) = (&rows[value * stride..][..WIDTH], kernel.splat(discounts[value]));
            for at in 0..WIDTH {
                let costs = kernel.wrapping_sub(kernel.wrapping_sub(kernel.load(&row[at]), taken[at]), discount);
                least[at] = kernel.min(least[at], costs);
            }
        }
    }
    for (minimum, least) in minima[..WIDTH].iter_mut().zip(least) {
        *minimum = kernel.store(least);
    }
    WIDTH
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Sets `minima` to the least cost, on the edge, of each value at the end of `arc`.
    #[inline(always)]
    pub(super) fn find_minima<K: Kernel<B>>(&mut self, kernel: K, arc: DirectedArc) {
        let (from, blocks) = (arc.from as usize, self.blocks(arc.to as usize));
        self.work += CALL_WORK + (self.size(from) * blocks) as u64;
        let (live, offsets) = (&self.words[self.live_words(from)], &self.cells[arc.to_offsets as usize..][..blocks]);
        let discounts = &self.cells[arc.from_offsets as usize..];
        row_minima::<B, K, ONE>(kernel, self.tables.rows(arc), live, discounts, offsets, &mut self.minima);
    }

    /// The same, but with `discounts` in place of the offsets at the start of `arc`.
    #[inline(always)]
    pub(super) fn find_discounted_minima<K: Kernel<B>>(&mut self, kernel: K, arc: DirectedArc) {
        let (from, blocks) = (arc.from as usize, self.blocks(arc.to as usize));
        self.work += CALL_WORK + (self.size(from) * blocks) as u64;
        let (live, offsets) = (&self.words[self.live_words(from)], &self.cells[arc.to_offsets as usize..][..blocks]);
        row_minima::<B, K, ONE>(kernel, self.tables.rows(arc), live, &self.discounts, offsets, &mut self.minima);
    }

    /// Sets `minima` to the least cost of each value at the end of `arc`, with the unary costs at its start counted in.
    #[inline(always)]
    pub(super) fn find_full_minima<K: Kernel<B>>(&mut self, kernel: K, arc: DirectedArc) {
        let unary = self.variables[arc.from as usize].unary as usize;
        for block in 0..self.blocks(arc.from as usize) {
            let offsets = kernel.load(&self.cells[arc.from_offsets as usize + block]);
            self.discounts[block] = kernel.store(kernel.wrapping_sub(offsets, kernel.load(&self.cells[unary + block])));
        }
        self.find_discounted_minima(kernel, arc);
    }

    /// Moves `minima` from the edge to the values at the end of `arc`, and says whether any cost moved.
    #[inline(always)]
    pub(super) fn project<K: Kernel<B>>(&mut self, kernel: K, arc: DirectedArc) -> Step<bool> {
        if !self.would_add(kernel, arc.to as usize) {
            return Ok(false);
        }
        for block in 0..self.blocks(arc.to as usize) {
            let at = arc.to_offsets as usize + block;
            let moved = kernel.wrapping_add(kernel.load(&self.cells[at]), kernel.load(&self.minima[block]));
            self.cells.set(at, kernel.store(moved));
        }
        self.culprit = Some(Culprit::of(arc));
        self.add_minima(kernel, arc.to as usize).map(|()| true)
    }

    /// Whether `minima` has a cost for some live value of `variable`.
    #[inline(always)]
    pub(super) fn would_add<K: Kernel<B>>(&self, kernel: K, variable: usize) -> bool {
        let unary = self.variables[variable].unary as usize;
        let mut unchanged = B::ALL;
        for block in 0..self.blocks(variable) {
            let old = kernel.load(&self.cells[unary + block]);
            unchanged &= kernel.equal(old, kernel.saturating_add(old, kernel.load(&self.minima[block])));
        }
        unchanged != B::ALL
    }

    /// Adds `minima` to the unary costs of `variable`, and makes it node consistent again.
    #[inline(never)]
    pub(super) fn add_minima<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        vectorised!(kernel, {
            let unary = self.variables[variable].unary as usize;
            let (zero, dead) = (kernel.splat(B::Lane::ZERO), kernel.splat(B::Lane::DEAD));
            let gap = kernel.splat(B::Lane::new(self.gap()));
            let (mut raised, mut free) = (0, 0);
            self.work += 2 * CALL_WORK;
            for block in 0..self.blocks(variable) {
                let old = kernel.load(&self.cells[unary + block]);
                let new = kernel.saturating_add(old, kernel.load(&self.minima[block]));
                self.cells.set(unary + block, kernel.store(kernel.if_below(new, gap, new, dead)));
                raised |= kernel.equal(old, zero) & !kernel.equal(new, zero);
                free |= kernel.equal(new, zero);
                let removed = kernel.below(old, dead) & !kernel.below(new, gap);
                if removed != 0 {
                    self.remove_values(variable, block, removed)?;
                }
            }
            self.summaries.touch(variable);
            if raised != 0 {
                self.pending.raised.insert(variable);
            }
            if free == 0 { self.project_to_bound(kernel, variable) } else { Ok(()) }
        })
    }

    /// Moves from the values at the start of `arc` to the edge just what the projection that went before has overdrawn.
    ///
    /// This is the paper's E, and `discounts` must still be as [`Self::find_full_minima`] left it.
    #[inline(always)]
    pub(super) fn extend<K: Kernel<B>>(&mut self, kernel: K, id: usize) {
        let back = self.adjacency.arc(id ^ 1);
        let (from, to) = (back.from as usize, back.to as usize);
        let blocks = self.blocks(to);
        // An existential support that has a cost may lose it to the edge here, and would then pass for sound.
        if self.unary(to, self.support(to)) != B::Lane::ZERO {
            self.pending.unsupported.insert(to);
        }
        self.work += CALL_WORK + (self.size(from) * blocks) as u64;
        let (live, discounts) = (&self.words[self.live_words(from)], &self.cells[back.from_offsets as usize..]);
        row_minima::<B, K, ONE>(
            kernel,
            self.tables.rows(back),
            live,
            discounts,
            &self.discounts[..blocks],
            &mut self.minima,
        );
        let (unary, dead) = (self.variables[to].unary as usize, kernel.splat(B::Lane::DEAD));
        for block in 0..blocks {
            let old = kernel.load(&self.cells[unary + block]);
            let kept = kernel.if_below(old, dead, kernel.min(old, kernel.load(&self.minima[block])), dead);
            if kernel.equal(old, kept) != B::ALL {
                self.cells.set(unary + block, kernel.store(kept));
                let offsets = kernel.wrapping_add(kernel.load(&self.discounts[block]), kept);
                self.cells.set(back.to_offsets as usize + block, kernel.store(offsets));
                self.summaries.touch(to);
            }
        }
    }

    /// Moves the least unary cost of `variable` to the lower bound.
    #[inline(always)]
    pub(super) fn project_to_bound<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        let (unary, dead) = (self.variables[variable].unary as usize, kernel.splat(B::Lane::DEAD));
        let mut least = dead;
        for block in 0..self.blocks(variable) {
            least = kernel.min(least, kernel.load(&self.cells[unary + block]));
        }
        let least = kernel.least(least);
        if least == B::Lane::ZERO {
            return Ok(());
        }
        if least.get() >= self.gap() {
            return Err(Wipeout);
        }
        self.lower += least.get();
        for block in 0..self.blocks(variable) {
            let old = kernel.load(&self.cells[unary + block]);
            let new = kernel.if_below(old, dead, kernel.wrapping_sub(old, kernel.splat(least)), dead);
            self.cells.set(unary + block, kernel.store(new));
        }
        Ok(())
    }

    /// Records that the values `removed` of one block, whose unary costs are already dead, have left the domain.
    #[inline(always)]
    pub(super) fn remove_values(&mut self, variable: usize, block: usize, removed: u64) -> Step {
        let (words, first) = (self.variables[variable].words as usize, block * B::LANES);
        debug_assert_eq!(self.words[words + LIVE + first / 64] >> (first % 64) & removed, removed, "they were live");
        let size = self.words[words + SIZE] - u64::from(removed.count_ones());
        if size == 0 {
            return Err(Wipeout);
        }
        self.words.set(words + SIZE, size);
        let at = words + LIVE + first / 64;
        self.words.set(at, self.words[at] & !(removed << (first % 64)));
        self.pending.shrunk.insert(variable);
        if size == 1 && self.settings.assign_singletons {
            self.pending.fixed.push(variable as u32);
        }
        Ok(())
    }
}
