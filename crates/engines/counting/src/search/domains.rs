//! The values that each variable has left during search, as trailed bit sets.

use csp_state::{Mark, Trailed, bits};

use crate::model::Model;

pub(super) struct Domains {
    words: Trailed<u64>,
    /// Where each variable's words begin, and after the last variable, where they end.
    starts: Vec<usize>,
    lens: Trailed<u32>,
    /// The variables that have come down to one value, in that order.
    pub(super) assigned: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Saved {
    words: Mark,
    lens: Mark,
    pub(super) assigned: usize,
}

impl Domains {
    pub(super) fn new(model: &Model<'_>) -> Self {
        // Search never looks at a free variable unless it has one value, so a huge one takes no room.
        let mut sizes = vec![1; model.sizes.len()];
        model.linked.iter().for_each(|&variable| sizes[variable] = model.sizes[variable]);
        let mut words = Trailed::default();
        let mut starts: Vec<usize> = sizes.iter().map(|&size| words.append(bits::full(size))).collect();
        starts.push(words.len());
        Self {
            words,
            starts,
            lens: Trailed::new(sizes.iter().map(|&size| size as u32).collect()),
            assigned: Vec::new(),
        }
    }

    pub(super) fn words(&self, variable: usize) -> &[u64] {
        &self.words[self.starts[variable]..self.starts[variable + 1]]
    }

    pub(super) fn len(&self, variable: usize) -> usize {
        self.lens[variable] as usize
    }

    pub(super) fn is_open(&self, variable: usize) -> bool {
        self.lens[variable] > 1
    }

    pub(super) fn values(&self, variable: usize) -> impl Iterator<Item = usize> {
        bits::members(self.words(variable))
    }

    pub(super) fn contains(&self, variable: usize, value: usize) -> bool {
        bits::contains(self.words(variable), value)
    }

    /// The least value, which is the only one of a variable that is not open.
    pub(super) fn first(&self, variable: usize) -> usize {
        bits::first(self.words(variable)).expect("no domain is emptied")
    }

    /// Removes a value, which must be there and not be the last.
    pub(super) fn remove(&mut self, variable: usize, value: usize) {
        debug_assert!(self.is_open(variable) && self.contains(variable, value));
        let at = self.starts[variable] + value / 64;
        self.words.set(at, self.words[at] & !(1 << (value % 64)));
        self.set_len(variable, self.lens[variable] - 1);
    }

    pub(super) fn assign(&mut self, variable: usize, value: usize) {
        debug_assert!(self.is_open(variable) && self.contains(variable, value));
        for (word, at) in (self.starts[variable]..self.starts[variable + 1]).enumerate() {
            self.words.set(at, u64::from(word == value / 64) << (value % 64));
        }
        self.set_len(variable, 1);
    }

    fn set_len(&mut self, variable: usize, len: u32) {
        self.lens.set(variable, len);
        if len == 1 {
            self.assigned.push(variable);
        }
    }

    pub(super) fn save(&mut self) -> Saved {
        Saved { words: self.words.save(), lens: self.lens.save(), assigned: self.assigned.len() }
    }

    pub(super) fn restore(&mut self, saved: Saved) {
        self.words.restore(saved.words);
        self.lens.restore(saved.lens);
        self.assigned.truncate(saved.assigned);
    }
}
