//! Loops over dense tables, in which the last axis changes fastest.

use csp_core::Cost;
use smallvec::{SmallVec, smallvec};

/// One number for each axis.
pub(crate) type Sizes = SmallVec<[usize; 8]>;
/// One number for each value of each axis.
pub(crate) type Axes = SmallVec<[SmallVec<[usize; 4]>; 4]>;

/// How far one step along each axis moves.
pub(crate) fn strides(sizes: &[usize]) -> Sizes {
    let mut strides: Sizes = smallvec![1; sizes.len()];
    for axis in (1..sizes.len()).rev() {
        strides[axis - 1] = strides[axis] * sizes[axis];
    }
    strides
}

#[inline(always)]
pub(crate) fn add(sums: &mut [Cost], costs: &[Cost]) {
    sums.iter_mut().zip(costs).for_each(|(sum, &cost)| *sum += cost);
}

/// `cost - taken`, except that what is forbidden stays so.
#[inline(always)]
pub(crate) fn less(cost: Cost, taken: Cost) -> Cost {
    if cost.is_forbidden() { cost } else { Cost::new(cost.get().saturating_sub(taken.get())) }
}

/// The mean of a sample of `costs`, none of which counts for more than `most`.
pub(crate) fn mean(costs: &[Cost], most: u64) -> f64 {
    const SAMPLES: usize = 64;
    let sample = costs.iter().step_by((costs.len() / SAMPLES) | 1);
    sample.clone().map(|cost| cost.get().min(most) as f64).sum::<f64>() / sample.len() as f64
}

/// The table whose entry for a tuple is the one of `source` at the sum of what `axes` gives for each of its values.
///
/// This slices, transposes, repeats and substitutes.
pub(crate) fn gather(source: &[Cost], axes: &Axes) -> Vec<Cost> {
    fn walk(source: &[Cost], axes: &[SmallVec<[usize; 4]>], table: &mut Vec<Cost>) {
        match axes {
            [] => table.push(source[0]),
            [last] => table.extend(last.iter().map(|&at| source[at])),
            [first, rest @ ..] => first.iter().for_each(|&at| walk(&source[at..], rest, table)),
        }
    }
    let mut table = Vec::with_capacity(axes.iter().map(SmallVec::len).product());
    walk(source, axes, &mut table);
    table
}

/// The sum of what `axes` gives for each tuple, in table order.
pub(crate) fn positions<T: Copy + Default + std::ops::Add<Output = T>>(axes: &[impl AsRef<[T]>]) -> Vec<T> {
    axes.iter().map(AsRef::as_ref).fold(vec![T::default()], |outer, axis| {
        let mut inner = Vec::with_capacity(outer.len() * axis.len());
        outer.iter().for_each(|&at| inner.extend(axis.iter().map(|&step| at + step)));
        inner
    })
}

/// Lowers each of `minima` to the least entry for that value of an axis, whose values are `stride` apart.
#[inline(always)]
pub(crate) fn lower_to_minima(minima: &mut [Cost], table: &[Cost], stride: usize) {
    for slab in table.chunks_exact(minima.len() * stride) {
        if stride == 1 {
            minima.iter_mut().zip(slab).for_each(|(least, cost)| *least = Cost::new(least.get().min(cost.get())));
        } else {
            for (least, run) in minima.iter_mut().zip(slab.chunks_exact(stride)) {
                *least = Cost::new(run.iter().fold(least.get(), |least, cost| least.min(cost.get())));
            }
        }
    }
}

/// Steps `tuple` to the next one in table order, or from the last to the first.
#[inline]
pub(crate) fn advance(tuple: &mut [usize], sizes: &[usize]) {
    for (value, &size) in tuple.iter_mut().zip(sizes).rev() {
        *value += 1;
        if *value < size {
            return;
        }
        *value = 0;
    }
}
