//! Rewriting a problem: fewer values, moved costs, a finer unit.

use csp_core::{Cost, DenseTable};
use rustc_hash::FxHashMap;

use super::{Function, Problem, tables};

/// Stands for a forbidden cost while costs move. No move comes near it.
const BEYOND: i128 = 1 << 100;

/// What propagation has made of a problem.
pub(crate) struct Reformulation {
    /// The values that each variable keeps.
    pub(crate) kept: Vec<Vec<usize>>,
    /// For a function, the cost that has moved from it to each kept value of each variable of its scope.
    pub(crate) moved: Vec<(usize, Vec<Vec<i128>>)>,
}

impl Problem<'_> {
    /// Whether each function can have a table of its own on the `kept` values, within `room` entries or about as many
    /// as there are now. An empty list keeps all the values of its variable.
    pub(crate) fn can_unshare(&self, kept: &[Vec<usize>], room: usize) -> bool {
        let size = |&variable: &usize| {
            kept.get(variable).map(Vec::len).filter(|&count| count > 0).unwrap_or_else(|| self.size(variable))
        };
        let needed: usize =
            self.functions().map(|(_, function)| function.scope.iter().map(size).product::<usize>()).sum();
        needed <= room || {
            let lengths = self.functions().map(|(_, function)| (function.address(), function.table.as_slice().len()));
            needed <= 2 * lengths.collect::<FxHashMap<usize, usize>>().values().sum::<usize>()
        }
    }

    /// Keeps only the listed values of each variable. An empty list keeps them all.
    pub(crate) fn restrict(&mut self, kept: &[Vec<usize>]) {
        let shrinks: Vec<bool> = kept
            .iter()
            .enumerate()
            .map(|(variable, values)| (1..self.size(variable)).contains(&values.len()))
            .collect();
        let mut users: FxHashMap<usize, usize> = FxHashMap::default();
        self.functions().for_each(|(_, function)| *users.entry(function.address()).or_default() += 1);
        // Each source is held so that its address is not reused.
        let mut sliced: FxHashMap<(usize, Vec<Vec<usize>>), [DenseTable; 2]> = FxHashMap::default();
        for index in 0..self.functions.len() {
            let Some(function) = self.function(index) else { continue };
            if !function.scope.iter().any(|&variable| shrinks[variable]) {
                continue;
            }
            let mut axes = self.axes(&function.scope, &function.scope);
            for (axis, &variable) in axes.iter_mut().zip(&function.scope).filter(|(_, variable)| shrinks[**variable]) {
                *axis = kept[variable].iter().map(|&value| axis[value]).collect();
            }
            let slice = || DenseTable::new(tables::gather(function.table.as_slice(), &axes));
            let table = if users[&function.address()] > 1 {
                let entry = sliced.entry((function.address(), axes.clone()));
                entry.or_insert_with(|| [function.table.clone(), slice()])[1].clone()
            } else {
                slice()
            };
            self.functions[index] = Some(Function { scope: function.scope.clone(), table });
        }
        for ((variable, values), _) in self.variables.iter_mut().zip(kept).zip(shrinks).filter(|(_, shrinks)| *shrinks)
        {
            variable.labels = values.iter().map(|&value| variable.labels[value]).collect();
            variable.unary = values.iter().map(|&value| variable.unary[value]).collect();
        }
    }

    /// Applies what propagation did. Whatever the moves are, every assignment of kept values keeps its cost.
    ///
    /// Returns false, and leaves the problem unfit for use, if the moves lower the bound: an offset must have wrapped.
    #[must_use]
    pub(crate) fn reformulate(&mut self, reformulation: &Reformulation) -> bool {
        self.restrict(&reformulation.kept);
        let gap = self.gap();
        let mut constant = i128::from(self.constant.get());
        let widen = |cost: Cost| if cost.get() < gap { cost.get().into() } else { BEYOND };
        let mut unaries: Vec<Vec<i128>> =
            self.variables.iter().map(|variable| variable.unary.iter().map(|&cost| widen(cost)).collect()).collect();
        let mut entries = Vec::new();
        for (index, moved) in &reformulation.moved {
            let (Some(function), Some((last, outer))) = (self.functions[*index].as_mut(), moved.split_last()) else {
                continue;
            };
            entries.clear();
            for (row, shift) in function.table.as_slice().chunks_exact(last.len()).zip(tables::positions(outer)) {
                entries.extend(row.iter().zip(last).map(|(&cost, step)| widen(cost) - shift - step));
            }
            // What the hidden variable of a wide table gave to the bound is still in the table.
            let most = if outer.len() > 1 { i128::MAX } else { 0 };
            function.table = DenseTable::new(narrow(&entries, most, &mut constant));
            for (&variable, axis) in function.scope.iter().zip(moved) {
                unaries[variable].iter_mut().zip(axis).for_each(|(cost, step)| *cost += step);
            }
        }
        for (variable, costs) in self.variables.iter_mut().zip(&unaries).filter(|(variable, _)| !variable.gone) {
            variable.unary = narrow(costs, i128::MAX, &mut constant);
        }
        let sound = constant >= self.constant.get().into();
        self.constant = Cost::new(u64::try_from(constant).unwrap_or(u64::MAX));
        sound
    }

    /// Multiplies every cost by `factor`. The top must leave room for that.
    pub(crate) fn rescale(&mut self, factor: u64) {
        let times = |cost: Cost| Cost::new(cost.get().saturating_mul(factor));
        let mut scaled: FxHashMap<usize, [DenseTable; 2]> = FxHashMap::default();
        for function in self.functions.iter_mut().flatten() {
            let scale = || [function.table.clone(), DenseTable::new(function.table.costs().map(times).collect())];
            function.table = scaled.entry(function.address()).or_insert_with(scale)[1].clone();
        }
        self.variables.iter_mut().flat_map(|variable| &mut variable.unary).for_each(|cost| *cost = times(*cost));
        self.constant = times(self.constant);
        self.top = times(tables::less(self.top, Cost::ONE)) + Cost::ONE;
        self.scale *= factor;
        self.own_scale *= factor;
    }
}

/// Takes the least of `costs`, up to `most`, out into `constant`.
fn narrow(costs: &[i128], most: i128, constant: &mut i128) -> Vec<Cost> {
    let least = costs.iter().copied().fold(most, i128::min);
    *constant = constant.saturating_add(least);
    costs.iter().map(|cost| Cost::new(u64::try_from(cost - least).unwrap_or(u64::MAX))).collect()
}
