//! Dense tables of costs, in which the last variable changes fastest.

use std::sync::Arc;

use csp_core::Cost;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) scope: Vec<usize>,
    /// Equal tables share their costs.
    pub(crate) costs: Arc<Vec<Cost>>,
    /// No tuple that is allowed costs more. It is known once the table is simplified.
    pub(crate) largest: Cost,
}

/// Steps to the next tuple, and says whether there was one. After the last it comes back to the first.
#[inline]
pub(crate) fn advance(tuple: &mut [usize], sizes: &[usize]) -> bool {
    for (value, &size) in tuple.iter_mut().zip(sizes).rev() {
        *value += 1;
        if *value < size {
            return true;
        }
        *value = 0;
    }
    false
}

/// The costs of the tuples whose every value is kept, as `is_kept(position, value)` tells.
pub(super) fn select(costs: &[Cost], sizes: &[usize], is_kept: impl Fn(usize, usize) -> bool) -> Vec<Cost> {
    let mut tuple = vec![0; sizes.len()];
    let is_next_kept = |_: &Cost| {
        let kept = tuple.iter().enumerate().all(|(position, &value)| is_kept(position, value));
        advance(&mut tuple, sizes);
        kept
    };
    costs.iter().copied().filter(is_next_kept).collect()
}

/// The changed costs less their least, on the *positions* that they depend on, and that least cost.
pub(super) fn simplified(costs: &Arc<Vec<Cost>>, sizes: &[usize], change: fn(Cost) -> Cost) -> (Table, Cost) {
    let least = costs.iter().map(|&cost| change(cost)).min().expect("no domain is empty");
    let lowered = |&cost: &Cost| match change(cost) {
        Cost::FORBIDDEN => Cost::FORBIDDEN,
        cost => Cost::new(cost.get() - least.get()),
    };
    let is_same = costs.iter().all(|cost| lowered(cost) == *cost);
    let mut costs = if is_same { Arc::clone(costs) } else { Arc::new(costs.iter().map(lowered).collect()) };

    let depends_on = |&position: &usize| {
        let stride: usize = sizes[position + 1..].iter().product();
        costs.chunks(stride * sizes[position]).any(|slab| slab.chunks(stride).any(|row| row != &slab[..stride]))
    };
    let scope: Vec<usize> = (0..sizes.len()).filter(depends_on).collect();
    if scope.iter().map(|&position| sizes[position]).product::<usize>() < costs.len() {
        costs = Arc::new(select(&costs, sizes, |position, value| value == 0 || scope.contains(&position)));
    }
    let largest = costs.iter().copied().filter(|cost| !cost.is_forbidden()).max().unwrap_or_default();
    (Table { scope, costs, largest }, least)
}
