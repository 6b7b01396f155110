//! VAC (Cooper, de Givry, Sanchez, Schiex, Zytnicki and Werner): the hard network of the values and pairs that cost
//! nothing has an arc consistent closure. Where it has none, the wipe-out is a recipe of moves that raise the bound.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use csp_core::Cost;

use super::moves::row_minima;
use super::state::{LIVE, State, Step};
use super::{RootEngine, VirtualStep};
use crate::bits::Ones;
use crate::kernel::{Block, Kernel, Lane, vectorised};

/// A value that the hard network lost, and the arc on which it had no support. With no arc, its own cost removed it.
struct Removal {
    variable: usize,
    value: usize,
    arc: Option<usize>,
}

/// How many units each value takes from an edge, by the arc that ends at it. Extensions are negative.
type Recipe = BTreeMap<(usize, usize), i64>;

/// A recipe that needs more units than this in one place cannot move a whole unit of any likely cost.
const MOST_UNITS: i64 = 1 << 24;

/// Steps can shrink without end, so each threshold gets only this many for each variable.
const STEPS_PER_VARIABLE: usize = 100;

/// Enforces VAC on an engine at a fixpoint, moving large costs first, until `spent` says so of the engine's work.
pub(crate) fn enforce_virtual(
    engine: &mut dyn RootEngine<'_>,
    upper: Cost,
    mut spent: impl FnMut(u64) -> bool,
) -> Step {
    let mut threshold = upper.get().saturating_sub(engine.lower().get());
    while threshold > 1 {
        threshold = threshold.div_ceil(4);
        for _ in 0..STEPS_PER_VARIABLE * engine.variable_count() {
            if spent(engine.work()) {
                return Ok(());
            }
            if engine.step_virtually(threshold)? != VirtualStep::Raised {
                break;
            }
        }
    }
    Ok(())
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Tries to raise the bound once, counting the costs below `threshold` as nothing. The result is left to propagate.
    #[inline(always)]
    pub(super) fn raise_virtually<K: Kernel<B>>(&mut self, kernel: K, threshold: B::Lane) -> VirtualStep {
        let mut removals = Vec::new();
        let Some(emptied) = self.filter_hard_network(kernel, threshold, &mut removals) else {
            return VirtualStep::Consistent;
        };
        let Some(recipe) = self.trace_back(emptied, &removals, threshold) else { return VirtualStep::Stalled };
        match self.largest_quantum(emptied, &recipe) {
            0 => VirtualStep::Stalled,
            quantum => {
                self.follow(&recipe, quantum);
                VirtualStep::Raised
            }
        }
    }

    /// Enforces arc consistency on the hard network, and returns the variable that it empties.
    #[inline(never)]
    fn filter_hard_network<K: Kernel<B>>(
        &mut self,
        kernel: K,
        threshold: B::Lane,
        removals: &mut Vec<Removal>,
    ) -> Option<usize> {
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
                for slot in self.links.slots(from) {
                    let id = self.links.id(slot);
                    let arc = self.links.arc(id);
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
                        removals.extend(Ones(removed).map(|lane| Removal {
                            variable,
                            value: first + lane,
                            arc: Some(id),
                        }));
                    }
                    if removals.len() > known {
                        if words[self.live_words(variable)].iter().all(|&word| word == 0) {
                            return Some(variable);
                        }
                        if !std::mem::replace(&mut queued[variable], true) {
                            queue.push_back(variable);
                        }
                    }
                }
            }
            None
        })
    }

    /// Asks for one unit on each value of `emptied`, and passes each request on to what removed the value.
    fn trace_back(&mut self, emptied: usize, removals: &[Removal], threshold: B::Lane) -> Option<Recipe> {
        let mut needs: BTreeMap<(usize, usize), i64> = self.live(emptied).map(|value| ((emptied, value), 1)).collect();
        let mut extensions: BTreeMap<(usize, usize), i64> = BTreeMap::new();
        let mut recipe = Recipe::new();
        for removal in removals.iter().rev() {
            let Some(id) = removal.arc else { break };
            let Some(&need) = needs.get(&(removal.variable, removal.value)) else { continue };
            if need > MOST_UNITS {
                return None;
            }
            *recipe.entry((id, removal.value)).or_default() += need;
            let arc = self.links.arc(id);
            let from = arc.from as usize;
            for value in self.live(from).filter(|&value| self.pair(arc, value, removal.value) < threshold) {
                let extended = extensions.entry((id, value)).or_default();
                let more = (need - *extended).max(0);
                *extended += more;
                *needs.entry((from, value)).or_default() += more;
                *recipe.entry((id ^ 1, value)).or_default() -= more;
            }
            self.work += 60 + 20 * self.size(from) as u64;
        }
        self.work += 10 * removals.len() as u64;
        Some(recipe)
    }

    /// The largest cost that one unit of `recipe` can stand for without making any cost negative.
    fn largest_quantum(&self, emptied: usize, recipe: &Recipe) -> u64 {
        let units = |id: usize, value: usize| recipe.get(&(id, value)).copied().unwrap_or(0);
        let most_units = recipe.values().map(|units| units.unsigned_abs()).sum::<u64>().max(1);
        let mut quantum = self.gap().min(B::Lane::WIDEST_GAP / most_units);
        let mut gains: BTreeMap<(usize, usize), i64> = self.live(emptied).map(|value| ((emptied, value), -1)).collect();
        for (&(id, value), &taken) in recipe {
            let arc = self.links.arc(id);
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

    fn follow(&mut self, recipe: &Recipe, quantum: u64) {
        let mut touched = BTreeSet::new();
        for (&(id, value), &units) in recipe {
            let (arc, moved) = (self.links.arc(id), B::Lane::wrap(i128::from(units) * i128::from(quantum)));
            for row in [arc.to_offsets, self.variables[arc.to as usize].unary] {
                self.set_cell(row, value, self.cell(row, value).wrapping_add(moved));
            }
            touched.extend([arc.from as usize, arc.to as usize]);
        }
        for variable in touched {
            self.wake(variable);
        }
    }
}
