//! Rewriting a problem: fewer values, moved costs, a finer unit.

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::tables::{self, Axes};
use super::{FUNCTION_WORK, Problem};

/// Stands for a forbidden cost while costs move. No move comes near it.
const BEYOND: i128 = 1 << 100;

/// For each variable, the values that it keeps, in increasing order. An empty list keeps them all.
pub(crate) type Kept = Vec<SmallVec<[usize; 2]>>;

/// The costs that propagation has moved.
#[derive(Clone, Default)]
pub(crate) struct MovedCosts {
    pub(crate) functions: Vec<usize>,
    /// What has moved from each of them to each kept value of each variable of its scope, in that order.
    pub(crate) amounts: Vec<i128>,
}

impl Problem<'_> {
    /// Whether each function can have a table of its own on the `kept` values, within `room` entries or about as many
    /// as there are now.
    pub(crate) fn can_unshare(&self, kept: &Kept, room: usize) -> bool {
        let size = |&variable: &usize| {
            kept.get(variable).map(SmallVec::len).filter(|&count| count > 0).unwrap_or_else(|| self.size(variable))
        };
        let needed: usize =
            self.functions().map(|(_, function)| function.scope.iter().map(size).product::<usize>()).sum();
        needed <= room || {
            let lengths = self.functions().map(|(_, function)| (function.address(), function.table.as_slice().len()));
            needed <= 2 * lengths.collect::<FxHashMap<usize, usize>>().values().sum::<usize>()
        }
    }

    /// Removes the values that are not `kept`.
    pub(crate) fn restrict(&mut self, kept: &Kept, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let shrinks = |(variable, values): (usize, &SmallVec<_>)| (1..self.size(variable)).contains(&values.len());
        let shrinks: Vec<bool> = kept.iter().enumerate().map(shrinks).collect();
        let mut affected: Vec<usize> = (0..shrinks.len())
            .filter(|&variable| shrinks[variable])
            .flat_map(|variable| self.functions_on(variable).map(|(index, _)| index))
            .collect();
        affected.sort_unstable();
        affected.dedup();
        let mut users: FxHashMap<usize, usize> = FxHashMap::default();
        for function in affected.iter().filter_map(|&index| self.function(index)) {
            *users.entry(function.address()).or_default() += 1;
        }
        // A shared table that is cut the same way stays shared. Its source is held so that the address is not reused.
        let mut sliced: FxHashMap<(usize, Axes), [DenseTable; 2]> = FxHashMap::default();
        for index in affected {
            let Some(function) = self.function(index) else { continue };
            meter.spend(2 * FUNCTION_WORK + function.work())?;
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
            self.functions[index].as_mut().expect("it was just read").table = table;
        }
        for ((variable, values), _) in self.variables.iter_mut().zip(kept).zip(shrinks).filter(|(_, shrinks)| *shrinks)
        {
            meter.spend(FUNCTION_WORK + 4 * values.len() as u64)?;
            variable.labels = values.iter().map(|&value| variable.labels[value]).collect();
            variable.unary = values.iter().map(|&value| variable.unary[value]).collect();
        }
        Ok(())
    }

    /// Moves costs between the functions and the values. Whatever the amounts are, every assignment keeps its cost.
    ///
    /// Returns false, and leaves the problem unfit for use, if the moves lower the bound: an offset must have wrapped.
    pub(crate) fn move_costs(&mut self, moved: &MovedCosts, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let gap = self.gap();
        let mut constant = i128::from(self.constant.get());
        let widen = |cost: Cost| if cost.get() < gap { cost.get().into() } else { BEYOND };
        let mut unaries: Vec<Vec<i128>> =
            self.variables.iter().map(|variable| variable.unary.iter().map(|&cost| widen(cost)).collect()).collect();
        let (mut amounts, mut entries) = (&moved.amounts[..], Vec::new());
        for &index in &moved.functions {
            let function = self.functions[index].as_mut().expect("costs move from functions that are there");
            meter.spend(3 * function.work())?;
            let mut axes: SmallVec<[&[i128]; 4]> = SmallVec::new();
            for &variable in &function.scope {
                let axis = amounts.split_off(..unaries[variable].len()).expect("an amount for each kept value");
                unaries[variable].iter_mut().zip(axis).for_each(|(cost, step)| *cost += step);
                axes.push(axis);
            }
            let (last, outer) = axes.split_last().expect("a function has a scope");
            entries.clear();
            for (row, shift) in function.table.as_slice().chunks_exact(last.len()).zip(tables::positions(outer)) {
                entries.extend(row.iter().zip(*last).map(|(&cost, step)| widen(cost) - shift - step));
            }
            // What the hidden variable of a wide table gave to the bound is still in the table.
            let most = if outer.len() > 1 { i128::MAX } else { 0 };
            function.table = DenseTable::new(narrow(&entries, most, &mut constant));
        }
        debug_assert!(amounts.is_empty());
        for (variable, costs) in self.variables.iter_mut().zip(&unaries).filter(|(variable, _)| !variable.gone) {
            variable.unary = narrow(costs, i128::MAX, &mut constant).into_iter().collect();
        }
        let sound = constant >= self.constant.get().into();
        self.constant = Cost::new(u64::try_from(constant).unwrap_or(u64::MAX));
        Ok(sound)
    }

    /// Multiplies every cost by `factor`. The top must leave room for that.
    pub(crate) fn rescale(&mut self, factor: u64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        debug_assert!(self.top.get().checked_mul(factor).is_some());
        let times = |cost: Cost| Cost::new(cost.get().saturating_mul(factor));
        let mut scaled: FxHashMap<usize, [DenseTable; 2]> = FxHashMap::default();
        for function in self.functions.iter_mut().flatten() {
            meter.spend(FUNCTION_WORK)?;
            let scale = || {
                meter.charge(function.work());
                [function.table.clone(), DenseTable::new(function.table.costs().map(times).collect())]
            };
            function.table = scaled.entry(function.address()).or_insert_with(scale)[1].clone();
        }
        self.variables.iter_mut().flat_map(|variable| &mut variable.unary).for_each(|cost| *cost = times(*cost));
        self.clauses.iter_mut().for_each(|clause| clause.cost = times(clause.cost));
        self.constant = times(self.constant);
        self.top = times(tables::less(self.top, Cost::ONE)) + Cost::ONE;
        self.scale *= factor;
        self.own_scale *= factor;
        Ok(())
    }
}

/// Takes the least of `costs`, up to `most`, out into `constant`.
fn narrow(costs: &[i128], most: i128, constant: &mut i128) -> Vec<Cost> {
    let least = costs.iter().copied().fold(most, i128::min);
    *constant = constant.saturating_add(least);
    costs.iter().map(|cost| Cost::new(u64::try_from(cost - least).unwrap_or(u64::MAX))).collect()
}
