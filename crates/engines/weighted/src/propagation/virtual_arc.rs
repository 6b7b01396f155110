//! VAC (Cooper, de Givry, Sanchez, Schiex, Zytnicki and Werner): the hard network of the values and pairs that cost
//! nothing has an arc consistent closure. Where it has none, the wipe-out shows a series of moves that raises the bound.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use csp_core::Cost;
use csp_state::bits::ones;
use csp_state::{Meter, Stopped};

use super::interface::{RootPropagator, VirtualStep};
use super::moves::row_minima;
use super::state::{LIVE, State};
use crate::error::Halt;
use crate::kernel::{Block, Kernel, Lane, vectorised};
use crate::tuning;

/// A value that the hard network lost, and the arc on which it had no support. With no arc, its own cost removed it.
struct Removal {
    variable: usize,
    value: usize,
    arc: Option<usize>,
}

/// How many units each value takes from an edge, by the arc that ends at it. Extensions are negative.
type Moves = BTreeMap<(usize, usize), i64>;

/// Enforces VAC from a fixpoint, moving large costs first, until the meter's work reaches `end`.
pub(crate) fn enforce_virtual(
    propagator: &mut dyn RootPropagator<'_>,
    upper: Cost,
    end: u64,
    meter: &mut Meter<'_>,
) -> Result<(), Halt> {
    let mut threshold = upper.get().saturating_sub(propagator.lower().get());
    while threshold > 1 {
        threshold = threshold.div_ceil(tuning::VAC_THRESHOLD_STEP);
        for _ in 0..tuning::VAC_STEPS_PER_VARIABLE * propagator.variable_count() {
            if meter.work() >= end {
                return Ok(());
            }
            if propagator.step_virtually(threshold, meter)? != VirtualStep::Raised {
                break;
            }
        }
    }
    Ok(())
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Tries to raise the bound once, counting the costs below `threshold` as nothing. The result is left to propagate.
    #[inline(always)]
    pub(super) fn raise_virtually<K: Kernel<B>>(
        &mut self,
        kernel: K,
        threshold: B::Lane,
        meter: &mut Meter<'_>,
    ) -> Result<VirtualStep, Stopped> {
        let mut removals = Vec::new();
        let Some(emptied) = self.filter_hard_network(kernel, threshold, &mut removals, meter)? else {
            return Ok(VirtualStep::Consistent);
        };
        let Some(moves) = self.trace_back(emptied, &removals, threshold) else { return Ok(VirtualStep::Stalled) };
        let quantum = self.largest_quantum(emptied, &moves);
        if quantum == 0 {
            return Ok(VirtualStep::Stalled);
        }
        self.make_moves(&moves, quantum);
        Ok(VirtualStep::Raised)
    }

    /// Enforces arc consistency on the hard network, and returns the variable that it empties.
    #[inline(never)]
    fn filter_hard_network<K: Kernel<B>>(
        &mut self,
        kernel: K,
        threshold: B::Lane,
        removals: &mut Vec<Removal>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Stopped> {
        vectorised!(kernel, {
            let mut words = self.words.to_vec();
            let mut queue: VecDeque<usize> =
                (0..self.variables.len()).filter(|&variable| self.is_open(variable)).collect();
            let mut queued = vec![true; self.variables.len()];
            for &variable in &queue {
                for value in self.live(variable).filter(|&value| self.unary(variable, value) >= threshold) {
                    words[self.live_words(variable).start + value / 64] &= !(1 << (value % 64));
                    removals.push(Removal { variable, value, arc: None });
                }
            }
            self.work += 5 * (words.len() + removals.len()) as u64;
            while let Some(from) = queue.pop_front() {
                queued[from] = false;
                self.charge_if_due(meter)?;
                for slot in self.adjacency.slots(from) {
                    let id = self.adjacency.id(slot);
                    let arc = self.adjacency.arc(id);
                    let (variable, blocks) = (arc.to as usize, self.blocks(arc.to as usize));
                    let (live, discounts) = (&words[self.live_words(from)], &self.cells[arc.from_offsets as usize..]);
                    let offsets = &self.cells[arc.to_offsets as usize..][..blocks];
                    row_minima::<B, K, ONE>(kernel, self.tables.rows(arc), live, discounts, offsets, &mut self.minima);
                    self.work += 20 + 2 * blocks as u64;
                    let known = removals.len();
                    for block in 0..blocks {
                        let first = block * B::LANES;
                        let word = &mut words[self.variables[variable].words as usize + LIVE + first / 64];
                        let supported = kernel.below(kernel.load(&self.minima[block]), kernel.splat(threshold));
                        let removed = *word >> (first % 64) & B::ALL & !supported;
                        *word &= !(removed << (first % 64));
                        removals.extend(ones(removed).map(|lane| Removal {
                            variable,
                            value: first + lane,
                            arc: Some(id),
                        }));
                    }
                    if removals.len() > known {
                        if words[self.live_words(variable)].iter().all(|&word| word == 0) {
                            return Ok(Some(variable));
                        }
                        if !std::mem::replace(&mut queued[variable], true) {
                            queue.push_back(variable);
                        }
                    }
                }
            }
            Ok(None)
        })
    }

    /// Asks for one unit on each value of `emptied`, and passes each request on to what removed the value.
    fn trace_back(&mut self, emptied: usize, removals: &[Removal], threshold: B::Lane) -> Option<Moves> {
        let mut needs: BTreeMap<(usize, usize), i64> = self.live(emptied).map(|value| ((emptied, value), 1)).collect();
        let mut extensions: BTreeMap<(usize, usize), i64> = BTreeMap::new();
        let mut moves = Moves::new();
        for removal in removals.iter().rev() {
            let Some(id) = removal.arc else { break };
            let Some(&need) = needs.get(&(removal.variable, removal.value)) else { continue };
            if need > tuning::MOST_VAC_UNITS {
                return None;
            }
            *moves.entry((id, removal.value)).or_default() += need;
            let arc = self.adjacency.arc(id);
            let from = arc.from as usize;
            for value in self.live(from).filter(|&value| self.pair(arc, value, removal.value) < threshold) {
                let extended = extensions.entry((id, value)).or_default();
                let more = (need - *extended).max(0);
                *extended += more;
                *needs.entry((from, value)).or_default() += more;
                *moves.entry((id ^ 1, value)).or_default() -= more;
            }
            self.work += 60 + 20 * self.size(from) as u64;
        }
        self.work += 10 * removals.len() as u64;
        Some(moves)
    }

    /// The largest cost that one unit of `moves` can stand for without making any cost negative.
    fn largest_quantum(&self, emptied: usize, moves: &Moves) -> u64 {
        let units = |id: usize, value: usize| moves.get(&(id, value)).copied().unwrap_or(0);
        let most_units = moves.values().map(|units| units.unsigned_abs()).sum::<u64>().max(1);
        let mut quantum = self.gap().min(B::Lane::WIDEST_GAP / most_units);
        let mut gains: BTreeMap<(usize, usize), i64> = self.live(emptied).map(|value| ((emptied, value), -1)).collect();
        for (&(id, value), &taken) in moves {
            let arc = self.adjacency.arc(id);
            *gains.entry((arc.to as usize, value)).or_default() += taken;
            for other in self.live(arc.from as usize).filter(|_| taken > 0) {
                if let Ok(drawn @ 1..) = u64::try_from(taken + units(id ^ 1, other)) {
                    quantum = quantum.min(self.pair(arc, other, value).get() / drawn);
                }
            }
        }
        let losses = gains.into_iter().filter(|&(_, gain)| gain < 0);
        losses.fold(quantum, |quantum, ((variable, value), gain)| {
            quantum.min(self.unary(variable, value).get() / gain.unsigned_abs())
        })
    }

    fn make_moves(&mut self, moves: &Moves, quantum: u64) {
        let mut touched = BTreeSet::new();
        for (&(id, value), &units) in moves {
            let (arc, moved) = (self.adjacency.arc(id), B::Lane::wrap(i128::from(units) * i128::from(quantum)));
            for row in [arc.to_offsets, self.variables[arc.to as usize].unary] {
                self.set_cell(row, value, self.cell(row, value).wrapping_add(moved));
            }
            touched.extend([arc.from as usize, arc.to as usize]);
        }
        for variable in touched {
            self.enqueue(variable);
        }
    }
}
