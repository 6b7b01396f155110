//! Postsolve: how the variables that are gone get their values back, and how those that were added get theirs.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Problem;

/// The best value of a variable for each tuple of some others.
pub(crate) struct Argmin {
    variable: usize,
    labels: Arc<[u32]>,
    /// The others, with the labels that they had then.
    scope: SmallVec<[(usize, Arc<[u32]>); 2]>,
    /// A power of two, so that no value straddles two words.
    bits: usize,
    packed: SmallVec<[u64; 2]>,
}

impl Argmin {
    /// The bits that each tuple takes, for a variable with `size` values.
    pub(crate) fn bits_for(size: usize) -> usize {
        (size.next_power_of_two().ilog2() as usize).next_power_of_two()
    }

    /// The label of the variable, given those of its scope.
    fn label(&self, label_of: impl Fn(usize) -> u32) -> u32 {
        let tuple = self.scope.iter().fold(0, |at, (other, known)| {
            at * known.len() + known.binary_search(&label_of(*other)).expect("domains only shrink")
        });
        let bit = tuple * self.bits;
        self.labels[(self.packed[bit / 64] >> (bit % 64) & ((1 << self.bits) - 1)) as usize]
    }
}

/// A variable that says which of several others has a given label. Its last label says that none has.
#[derive(Clone)]
struct Selector {
    variable: usize,
    members: Vec<(usize, u32)>,
}

#[derive(Clone, Default)]
pub(super) struct Postsolve {
    /// In the order in which the variables went. Each reads only variables that went later or are still there.
    argmins: Vec<Arc<Argmin>>,
    selectors: Vec<Selector>,
}

impl Problem<'_> {
    /// Removes a variable that has no function left. `best` is its value for each tuple of `scope`, in table order.
    pub(crate) fn remove_variable<T: Copy + Into<u64>>(&mut self, variable: usize, scope: &[usize], best: &[T]) {
        debug_assert!(self.degree(variable) == 0 && !self.variables[variable].is_pinned());
        debug_assert_eq!(best.len(), self.tuples(scope));
        let bits = Argmin::bits_for(self.size(variable));
        let pack = |values: &[T]| values.iter().rev().fold(0, |word: u64, &value| word << bits | value.into());
        self.postsolve.argmins.push(Arc::new(Argmin {
            variable,
            labels: Arc::clone(&self.variables[variable].labels),
            scope: scope.iter().map(|&other| (other, Arc::clone(&self.variables[other].labels))).collect(),
            bits,
            packed: best.chunks(64 / bits).map(pack).collect(),
        }));
        self.variables[variable].gone = true;
        self.variables[variable].unary = SmallVec::new();
    }

    /// Adds a variable, with no costs, whose label `k` is to stand for "member `k` has its value".
    pub(crate) fn add_selector(&mut self, members: impl Iterator<Item = (usize, usize)>) -> usize {
        let members: Vec<(usize, u32)> = members.map(|(at, value)| (at, self.variables[at].labels[value])).collect();
        let labels = 0..members.len() as u32 + 1;
        let variable = self.add_variable(labels.clone().collect(), labels.map(|_| csp_core::Cost::ZERO));
        self.postsolve.selectors.push(Selector { variable, members });
        variable
    }

    /// The labels of all variables, given the values of those that remain.
    pub(crate) fn complete(&self, values: &[u32]) -> Vec<u32> {
        let mut labels = vec![0; self.variables.len()];
        for variable in self.remaining() {
            labels[variable] = self.variables[variable].labels[values[variable] as usize];
        }
        self.complete_labels(&mut labels);
        labels
    }

    /// Fills in the labels of the variables that are gone.
    pub(crate) fn complete_labels(&self, labels: &mut [u32]) {
        for argmin in self.postsolve.argmins.iter().rev() {
            labels[argmin.variable] = argmin.label(|other| labels[other]);
        }
    }

    /// Extends the labels of a solution that was found earlier or elsewhere to the selectors that it does not know.
    pub(crate) fn with_selectors(&self, mut labels: Vec<Option<u32>>) -> Vec<Option<u32>> {
        labels.resize(self.variables.len(), None);
        for Selector { variable, members } in &self.postsolve.selectors {
            let chosen = || members.iter().take_while(|&&(member, label)| labels[member] != Some(label)).count();
            labels[*variable] = labels[*variable].or_else(|| Some(chosen() as u32));
        }
        labels
    }

    /// The values that such labels have now, where they are still there.
    pub(crate) fn values_of(&self, labels: Vec<Option<u32>>) -> Vec<Option<u32>> {
        let labels = self.variables.iter().zip(self.with_selectors(labels));
        labels.map(|(variable, label)| variable.value_of(label?).map(|value| value as u32)).collect()
    }
}
