//! How the variables that are gone get their values back.

use std::sync::Arc;

use super::Problem;

/// The best value of a variable for each tuple of some others.
pub(crate) struct Response {
    variable: usize,
    labels: Arc<[u32]>,
    /// The others, with the labels that they had then.
    scope: Vec<(usize, Arc<[u32]>)>,
    /// A power of two, so that no value straddles two words.
    bits: usize,
    packed: Vec<u64>,
}

impl Response {
    /// The bits that each tuple takes, for a variable with `size` values.
    pub(crate) fn bits_for(size: usize) -> usize {
        (size.next_power_of_two().ilog2() as usize).next_power_of_two()
    }
}

impl Problem<'_> {
    /// Removes a variable that has no function left. `best` is its value for each tuple of `scope`, in table order.
    pub(crate) fn dismiss<T: Copy + Into<u64>>(&mut self, variable: usize, scope: &[usize], best: &[T]) {
        let bits = Response::bits_for(self.size(variable));
        let pack = |values: &[T]| values.iter().rev().fold(0, |word: u64, &value| word << bits | value.into());
        self.journal.push(Arc::new(Response {
            variable,
            labels: Arc::clone(&self.variables[variable].labels),
            scope: scope.iter().map(|&other| (other, Arc::clone(&self.variables[other].labels))).collect(),
            bits,
            packed: best.chunks(64 / bits).map(pack).collect(),
        }));
        self.variables[variable].gone = true;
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

    /// The values that these labels have now, where they are still there.
    pub(crate) fn values_of(&self, labels: &[u32]) -> Vec<Option<u32>> {
        let value = |(variable, label): (&super::Variable, &u32)| {
            variable.labels.binary_search(label).ok().map(|value| value as u32)
        };
        self.variables.iter().zip(labels).map(value).collect()
    }

    /// Fills in the labels of the variables that are gone.
    pub(crate) fn complete_labels(&self, labels: &mut [u32]) {
        for response in self.journal.iter().rev() {
            let tuple = response.scope.iter().fold(0, |at, (other, known)| {
                at * known.len() + known.binary_search(&labels[*other]).expect("domains only shrink")
            });
            let bit = tuple * response.bits;
            let value = response.packed[bit / 64] >> (bit % 64) & ((1 << response.bits) - 1);
            labels[response.variable] = response.labels[value as usize];
        }
    }
}
