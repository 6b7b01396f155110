//! The kernel for any CPU: plain loops over the lanes.

use std::array::{from_mut, from_ref};

use super::{Block, Kernel, Lane, lanes, lanes_mut};

#[derive(Clone, Copy)]
pub(super) struct Portable;

#[inline(always)]
fn lane<B: Block>(block: &B, at: usize) -> B::Lane {
    lanes(from_ref(block))[at]
}

#[inline(always)]
fn build<B: Block>(cost: impl Fn(usize) -> B::Lane) -> B {
    let mut block = B::zeroed();
    for at in 0..B::LANES {
        lanes_mut(from_mut(&mut block))[at] = cost(at);
    }
    block
}

#[inline(always)]
fn zip<B: Block>(a: B, b: B, combine: impl Fn(B::Lane, B::Lane) -> B::Lane) -> B {
    build(|at| combine(lane(&a, at), lane(&b, at)))
}

#[inline(always)]
fn bits<B: Block>(a: B, b: B, test: impl Fn(B::Lane, B::Lane) -> bool) -> u64 {
    (0..B::LANES).fold(0, |bits, at| bits | u64::from(test(lane(&a, at), lane(&b, at))) << at)
}

impl<B: Block> Kernel<B> for Portable {
    type Vector = B;

    #[inline(always)]
    fn scope<R>(self, body: impl FnOnce() -> R) -> R {
        // A call of its own lets the compiler decide what to inline, as on the vector levels.
        fn call<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        call(body)
    }

    #[inline(always)]
    fn load(self, block: &B) -> B {
        *block
    }

    #[inline(always)]
    fn store(self, vector: B) -> B {
        vector
    }

    #[inline(always)]
    fn splat(self, cost: B::Lane) -> B {
        build(|_| cost)
    }

    #[inline(always)]
    fn wrapping_add(self, a: B, b: B) -> B {
        zip(a, b, Lane::wrapping_add)
    }

    #[inline(always)]
    fn wrapping_sub(self, a: B, b: B) -> B {
        zip(a, b, Lane::wrapping_sub)
    }

    #[inline(always)]
    fn saturating_add(self, a: B, b: B) -> B {
        zip(a, b, Lane::saturating_add)
    }

    #[inline(always)]
    fn min(self, a: B, b: B) -> B {
        zip(a, b, Ord::min)
    }

    #[inline(always)]
    fn max(self, a: B, b: B) -> B {
        zip(a, b, Ord::max)
    }

    #[inline(always)]
    fn equal(self, a: B, b: B) -> u64 {
        bits(a, b, |a, b| a == b)
    }

    #[inline(always)]
    fn below(self, a: B, b: B) -> u64 {
        bits(a, b, |a, b| a < b)
    }

    #[inline(always)]
    fn if_below(self, a: B, b: B, yes: B, no: B) -> B {
        build(|at| if lane(&a, at) < lane(&b, at) { lane(&yes, at) } else { lane(&no, at) })
    }

    #[inline(always)]
    fn least(self, vector: B) -> B::Lane {
        (0..B::LANES).fold(B::Lane::DEAD, |least, at| least.min(lane(&vector, at)))
    }

    #[inline(always)]
    fn greatest(self, vector: B) -> B::Lane {
        (0..B::LANES).fold(B::Lane::ZERO, |greatest, at| greatest.max(lane(&vector, at)))
    }
}
