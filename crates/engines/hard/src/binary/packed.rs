//! Arc consistency on small networks, with all domains side by side in at most four vector registers.
//!
//! Each value has a row across all variables, so one variable revises every other in a few instructions. Variables are
//! revised in waves that do not wait for each other's results, those with the smallest domains first.

use csp_state::{Meter, bits};
use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u16x32, u32x16, u64x8};

use super::{CacheLine, Outgoing};
use crate::store::{Store, Var};
use crate::tuning;

const MOST_VARIABLES: usize = 64;
const MOST_LINES: usize = 4;
const LINE_BITS: usize = 512;

/// A set of variables, as the bits of a word.
type Variables = u64;

#[derive(Debug)]
pub(crate) struct PackedArcs {
    variable_count: usize,
    /// The room of one domain: 8, 16 or 32 bits.
    lane_bits: usize,
    line_count: usize,
    /// The number of rows of a variable. The last one is empty.
    stride: usize,
    /// For each variable and value, the values of all variables that it supports.
    rows: Vec<CacheLine>,
    /// In each variable's lane, the most values with which it can remove anything.
    max_conflicts: [CacheLine; MOST_LINES],
}

/// What a wave left.
#[derive(Default)]
struct WaveResult {
    changed: Variables,
    empty: Variables,
    /// Those small enough to remove something, those with up to four values, and those with up to two.
    tiers: [Variables; 3],
}

impl PackedArcs {
    /// `arcs` has the arcs from each variable. Gives `None` if the domains do not fit.
    pub(crate) fn new(arcs: &[Vec<Outgoing>], store: &Store) -> Option<Self> {
        let variable_count = arcs.len();
        let longest = (0..variable_count).map(|var| store.values(var).len()).max()?;
        let lane_bits = longest.next_power_of_two().max(8);
        let line_count = (variable_count * lane_bits).div_ceil(LINE_BITS);
        let fits = variable_count <= MOST_VARIABLES && lane_bits <= 32 && cfg!(target_endian = "little");
        if !fits || arcs.iter().map(Vec::len).sum::<usize>() < tuning::PACKED_ARCS_PER_VARIABLE * variable_count {
            return None;
        }
        let stride = longest + 1;
        let rows = vec![CacheLine([0; 8]); variable_count * stride * line_count];

        let mut packed = Self {
            variable_count,
            lane_bits,
            line_count,
            stride,
            rows,
            max_conflicts: [CacheLine([0; 8]); MOST_LINES],
        };
        let place = |var: Var| (var * lane_bits / LINE_BITS, var * lane_bits / 64 % 8, var * lane_bits % 64);
        for (source, arcs) in arcs.iter().enumerate() {
            for value in 0..store.values(source).len() {
                let row = &mut packed.rows[(source * stride + value) * line_count..][..line_count];
                row.fill(CacheLine([u64::MAX; 8]));
                for arc in arcs {
                    let (line, word, shift) = place(arc.target);
                    row[line].0[word] &= !((!arc.matrix.forward.row(value)[0] & ((1 << lane_bits) - 1)) << shift);
                }
            }
            let (line, word, shift) = place(source);
            packed.max_conflicts[line].0[word] |=
                (arcs.iter().map(|arc| arc.max_conflicts).max().unwrap_or(0) as u64) << shift;
        }
        Some(packed)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..])
    }

    /// Reaches arc consistency after changes to `pending`. Gives the variables that it narrowed, which it does not put in the
    /// store's queue, or else a variable and the neighbour that it emptied.
    #[inline(always)]
    pub(crate) fn propagate<S: Simd>(
        &self,
        simd: S,
        pending: Variables,
        store: &mut Store,
        meter: &mut Meter<'_>,
    ) -> Result<Variables, [Var; 2]> {
        match self.line_count {
            1 => self.run::<S, 1>(simd, pending, store, meter),
            2 => self.run::<S, 2>(simd, pending, store, meter),
            3 => self.run::<S, 3>(simd, pending, store, meter),
            _ => self.run::<S, MOST_LINES>(simd, pending, store, meter),
        }
    }

    #[inline(always)]
    fn lane(&self, lines: &[CacheLine], var: Var) -> u64 {
        let bit = var * self.lane_bits;
        lines[bit / LINE_BITS].0[bit / 64 % 8] >> (bit % 64) & ((1 << self.lane_bits) - 1)
    }

    #[inline(always)]
    fn run<S: Simd, const LINES: usize>(
        &self,
        simd: S,
        mut pending: Variables,
        store: &mut Store,
        meter: &mut Meter<'_>,
    ) -> Result<Variables, [Var; 2]> {
        let rows = self.rows.as_chunks::<LINES>().0;
        let (mut live, mut domains) = ([u64x8::splat(simd, 0); LINES], [CacheLine([0; 8]); LINES]);
        for (line, live) in live.iter_mut().enumerate() {
            *live = self.load(simd, line, store);
        }
        let (mut before, mut wave, mut narrowed) = (live, 0, 0);
        let no_value = 1 << (self.stride - 1);
        loop {
            // See what the last wave did. At first this only finds the sizes.
            let result = self.compare(simd, &before, &live);
            if let Some(emptied) = bits::ones(result.empty & bits::word_below(self.variable_count, 0)).next() {
                return Err([self.culprit(emptied, wave, &domains), emptied]);
            }
            for line in 0..LINES {
                live[line].store_slice(&mut domains[line].0);
            }
            narrowed |= result.changed;
            pending = (pending | result.changed) & result.tiers[0];
            if pending == 0 {
                break;
            }
            // The next wave is the lowest tier that has a pending variable.
            wave = result.tiers.iter().fold(0, |wave, tier| if pending & tier != 0 { pending & tier } else { wave });
            pending &= !wave;
            before = live;
            meter.charge((2 + u64::from(wave.count_ones())) * LINES as u64 * tuning::STEP_WORK / 2);
            for var in bits::ones(wave) {
                let (mut values, rows) = (self.lane(&domains, var), &rows[var * self.stride..]);
                let mut supported = [u64x8::splat(simd, 0); LINES];
                while values != 0 {
                    // A fixed count of rows, padded with the empty one, spares a branch that is hard to predict.
                    for _ in 0..4 {
                        let row = &rows[(values | no_value).trailing_zeros() as usize];
                        values &= values.wrapping_sub(1);
                        for line in 0..LINES {
                            supported[line] |= u64x8::from_slice(simd, &row[line].0);
                        }
                    }
                }
                for line in 0..LINES {
                    live[line] &= supported[line];
                }
            }
        }
        for var in bits::ones(narrowed) {
            store.replace_word(var, self.lane(&domains, var));
        }
        Ok(narrowed)
    }

    /// One line of the store's domains, narrowed to lanes.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, line: usize, store: &Store) -> u64x8<S> {
        let words = &store.all_words()[store.first_word(0)..][..self.variable_count];
        macro_rules! lanes_of {
            ($vector:ident, $lane:ty, $lanes:literal) => {{
                let mut lanes: [$lane; $lanes] = [0; $lanes];
                for (lane, &word) in lanes.iter_mut().zip(&words[line * $lanes..]) {
                    *lane = word as $lane;
                }
                $vector::from_slice(simd, &lanes).bitcast()
            }};
        }
        match self.lane_bits {
            8 => lanes_of!(u8x64, u8, 64),
            16 => lanes_of!(u16x32, u16, 32),
            _ => lanes_of!(u32x16, u32, 16),
        }
    }

    #[inline(always)]
    fn compare<S: Simd, const LINES: usize>(
        &self,
        simd: S,
        before: &[u64x8<S>; LINES],
        live: &[u64x8<S>; LINES],
    ) -> WaveResult {
        let mut result = WaveResult::default();
        macro_rules! compare {
            ($vector:ident, $lanes:literal) => {
                for line in 0..LINES.min(MOST_VARIABLES / $lanes) {
                    let (old, new): ($vector<S>, $vector<S>) = (before[line].bitcast(), live[line].bitcast());
                    let max_conflicts: $vector<S> = u64x8::from_slice(simd, &self.max_conflicts[line].0).bitcast();
                    let (sizes, first) = (new.count_ones(), line * $lanes);
                    result.changed |= old.simd_ne(new).to_bitmask() << first;
                    result.empty |= new.simd_eq($vector::splat(simd, 0)).to_bitmask() << first;
                    result.tiers[0] |= sizes.simd_le(max_conflicts).to_bitmask() << first;
                    result.tiers[1] |= sizes.simd_le($vector::splat(simd, 4)).to_bitmask() << first;
                    result.tiers[2] |= sizes.simd_le($vector::splat(simd, 2)).to_bitmask() << first;
                }
            };
        }
        match self.lane_bits {
            8 => compare!(u8x64, 64),
            16 => compare!(u16x32, 32),
            _ => compare!(u32x16, 16),
        }
        result
    }

    /// The variable of `wave` that takes the last value from `emptied`, given the domains before the wave.
    #[inline(always)]
    fn culprit(&self, emptied: Var, wave: Variables, domains: &[CacheLine]) -> Var {
        let mut left = self.lane(domains, emptied);
        let empties = |&var: &Var| {
            let row = |value| self.lane(&self.rows[(var * self.stride + value) * self.line_count..], emptied);
            left &= bits::ones(self.lane(domains, var)).fold(0, |supported, value| supported | row(value));
            left == 0
        };
        bits::ones(wave).find(empties).unwrap_or(emptied)
    }
}
