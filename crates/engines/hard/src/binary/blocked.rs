//! Arc consistency from one variable to eight words of its neighbours at a time.
//!
//! A *block* holds a variable's rows toward eight such words, in one cache line for each value. So the union of the rows
//! is one vector instruction for each value, with no residue to keep. A variable's blocks stand by decreasing
//! `max_conflicts`, and revision ends at the first that cannot remove anything (Boussemart, Hemery and Lecoutre, 2004).

use csp_state::{Meter, bits};
use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::{CacheLine, LANES, Outgoing};
use crate::store::{EMPTY_WORD, Store, Var};
use crate::tuning;

#[derive(Debug)]
struct Block {
    /// The positions of the words that it filters.
    targets: [u32; LANES],
    /// It removes nothing while its variable has more values than this.
    max_conflicts: u32,
    first_line: u32,
}

#[derive(Debug)]
pub(crate) struct BlockedArcs {
    /// Where each variable's blocks start.
    starts: Vec<u32>,
    blocks: Vec<Block>,
    lines: Vec<CacheLine>,
}

impl BlockedArcs {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], blocks: Vec::new(), lines: Vec::new() }
    }

    /// The memory that the arcs of `var` would take.
    pub(crate) fn bytes(var: Var, arcs: &[Outgoing], store: &Store) -> usize {
        let lanes: usize = arcs.iter().map(|arc| store.words(arc.target).len()).sum();
        lanes.div_ceil(LANES) * store.values(var).len() * size_of::<CacheLine>()
    }

    /// Adds the arcs of the next variable.
    pub(crate) fn push(&mut self, arcs: &mut [Outgoing], store: &Store) {
        let var = self.starts.len() - 1;
        arcs.sort_by_key(|arc| std::cmp::Reverse(arc.max_conflicts));
        let lanes = arcs.iter().flat_map(|arc| (0..store.words(arc.target).len()).map(move |at| (arc, at)));
        for (count, (arc, at)) in lanes.enumerate() {
            let lane = count % LANES;
            if lane == 0 {
                let first_line = self.lines.len() as u32;
                self.blocks.push(Block {
                    targets: [EMPTY_WORD; LANES],
                    max_conflicts: arc.max_conflicts as u32,
                    first_line,
                });
                self.lines.resize(self.lines.len() + store.values(var).len(), CacheLine([0; LANES]));
            }
            let block = self.blocks.last_mut().expect("the first lane opened a block");
            block.targets[lane] = (store.first_word(arc.target) + at) as u32;
            for (value, line) in self.lines[block.first_line as usize..].iter_mut().enumerate() {
                line.0[lane] = arc.matrix.forward.row(value)[at];
            }
        }
        self.starts.push(self.blocks.len() as u32);
    }

    /// Removes from the neighbours of `var` what it no longer supports. Fails with a neighbour that has nothing left.
    #[inline(always)]
    pub(crate) fn revise<S: Simd>(
        &self,
        simd: S,
        var: Var,
        store: &mut Store,
        meter: &mut Meter<'_>,
    ) -> Result<(), Var> {
        let size = store.size(var) as u32;
        for block in &self.blocks[self.starts[var] as usize..self.starts[var + 1] as usize] {
            if block.max_conflicts < size {
                break;
            }
            meter.charge((u64::from(size) / 2 + LANES as u64) * tuning::STEP_WORK / 2);
            let mut supported = u64x8::splat(simd, 0);
            for (at, &word) in store.words(var).iter().enumerate() {
                let lines = &self.lines[block.first_line as usize + at * 64..];
                for value in bits::ones(word) {
                    supported |= u64x8::from_slice(simd, &lines[value].0);
                }
            }
            // Gather the neighbours' words, and narrow those that hold an unsupported value.
            let words = store.all_words();
            let mut live = [0; LANES];
            for lane in 0..LANES {
                live[lane] = words[block.targets[lane] as usize];
            }
            let live = u64x8::from_slice(simd, &live);
            let unchanged = (live & supported).simd_eq(live).to_bitmask();
            for lane in bits::ones(!unchanged & ((1 << LANES) - 1)) {
                let position = block.targets[lane] as usize;
                let target = store.owner(position);
                store.keep_at(target, position, supported[lane]).map_err(|_| target)?;
            }
        }
        Ok(())
    }
}
