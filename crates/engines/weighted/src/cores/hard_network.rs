//! What is costly at a node, as bits.
//!
//! The domains of the open variables lie side by side in a few words, so that one variable revises all the others at once.
//! A value's *place* is the number of its bit.

use bytemuck::{Pod, Zeroable};
use csp_state::bits::ones;

/// The numbers of words that a row can have.
pub(super) const WIDTHS: [usize; 5] = [4, 8, 16, 32, 64];
pub(super) const MOST_WORDS: usize = 64;
const MOST_FIELDS: usize = 1024;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line([u64; 8]);

/// A set of places.
pub(super) type Places = [u64; MOST_WORDS];

/// The bits of one variable, all in one word.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) variable: u32,
    pub(super) word: u16,
    /// How far the bit of a value is rotated to reach its place.
    rotation: u16,
    pub(super) live: u64,
}

impl Field {
    #[inline(always)]
    pub(crate) fn value_at(self, place: usize) -> usize {
        place.wrapping_sub(self.rotation.into()) % 64
    }

    #[inline(always)]
    pub(crate) fn places(self) -> impl Iterator<Item = usize> {
        ones(self.live).map(move |bit| usize::from(self.word) * 64 + bit)
    }

    #[inline(always)]
    fn bits(self, values: u64) -> u64 {
        values.rotate_left(self.rotation.into()) & self.live
    }
}

/// What a place stands for.
#[derive(Clone, Copy, Default)]
pub(super) struct Owner {
    pub(super) field: u16,
    pub(super) value: u16,
}

#[derive(Clone)]
pub(crate) struct HardNetwork {
    pub(crate) fields: Vec<Field>,
    owners: Box<[Owner; MOST_WORDS * 64]>,
    /// The number of words in a row.
    pub(super) width: usize,
    /// For each place, a row of those with which it makes a costly pair.
    pub(super) conflicts: Vec<Line>,
    pub(super) live: Places,
    /// The values that are not costly by themselves.
    pub(super) free: Places,
    /// The highest bit of each field, its other bits, and its lowest.
    pub(super) tops: Places,
    pub(super) lows: Places,
    pub(super) bottoms: Places,
    /// The tops of the variables whose values are worth trying one by one.
    pub(super) probeable: Places,
    end: usize,
}

impl HardNetwork {
    pub(super) fn new() -> Self {
        let [live, free, tops, lows, bottoms, probeable] = [[0; MOST_WORDS]; 6];
        let (fields, owners, conflicts) = (Vec::new(), Box::new([Owner::default(); MOST_WORDS * 64]), Vec::new());
        Self { fields, owners, width: 0, conflicts, live, free, tops, lows, bottoms, probeable, end: 0 }
    }

    pub(crate) fn clear(&mut self) {
        let used = self.end.div_ceil(64);
        for set in
            [&mut self.live, &mut self.free, &mut self.tops, &mut self.lows, &mut self.bottoms, &mut self.probeable]
        {
            set[..used].fill(0);
        }
        self.fields.clear();
        self.end = 0;
    }

    /// Adds a variable with its `live` and its `free` values, unless there is no room.
    #[inline(always)]
    pub(crate) fn add_variable(&mut self, variable: usize, [live, free]: [u64; 2], probeable: bool) -> bool {
        let span = (64 - live.leading_zeros() - live.trailing_zeros()) as usize;
        let start = if self.end % 64 + span > 64 { self.end.next_multiple_of(64) } else { self.end };
        let (word, bottom, top) = (start / 64, 1 << (start % 64), 1 << ((start + span - 1) % 64));
        if word >= MOST_WORDS || self.fields.len() == MOST_FIELDS {
            return false;
        }
        let rotation = (start as u32).wrapping_sub(live.trailing_zeros()) % 64;
        let field = Field {
            variable: variable as u32,
            word: word as u16,
            rotation: rotation as u16,
            live: live.rotate_left(rotation),
        };
        self.live[word] |= field.live;
        self.free[word] |= field.bits(free);
        self.tops[word] |= top;
        self.lows[word] |= top - bottom;
        self.bottoms[word] |= bottom;
        self.probeable[word] |= if probeable { top } else { 0 };
        for place in field.places() {
            self.owners[place] = Owner { field: self.fields.len() as u16, value: field.value_at(place) as u16 };
        }
        self.fields.push(field);
        self.end = start + span;
        true
    }

    /// Makes room for the pairs once all variables are there, with none costly yet. Returns the work done.
    #[inline(always)]
    pub(crate) fn start_pairs(&mut self) -> u64 {
        self.width = WIDTHS.into_iter().find(|width| width * 64 >= self.end).unwrap_or(MOST_WORDS);
        self.conflicts.clear();
        self.conflicts.resize((self.end * self.width).div_ceil(8), Line::zeroed());
        self.conflicts.len() as u64
    }

    /// Says which `values` of `other` make a costly pair with the value at `place`.
    #[inline(always)]
    pub(crate) fn add_conflicts(&mut self, place: usize, other: Field, values: u64) {
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut self.conflicts);
        words[place * self.width + usize::from(other.word)] |= other.bits(values);
    }

    #[inline(always)]
    pub(super) fn field_at(&self, place: usize) -> Field {
        self.fields[usize::from(self.owner(place).field)]
    }

    #[inline(always)]
    pub(super) fn owner(&self, place: usize) -> Owner {
        self.owners[place % self.owners.len()]
    }

    /// Makes a pair free if `cheap`, without a branch that could not be predicted.
    #[inline(always)]
    pub(super) fn free_pair(&mut self, [first, second]: [usize; 2], cheap: bool) {
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut self.conflicts);
        words[first * self.width + second / 64] &= !(u64::from(cheap) << (second % 64));
        words[second * self.width + first / 64] &= !(u64::from(cheap) << (first % 64));
    }

    #[inline(always)]
    pub(super) fn free_value(&mut self, place: usize, cheap: bool) {
        self.free[place / 64] |= u64::from(cheap) << (place % 64);
    }
}
