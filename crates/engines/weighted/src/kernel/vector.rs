//! The kernel for AVX2, AVX-512 and NEON, on 256-bit vectors.

use fearless_simd::prelude::*;
use fearless_simd::{u16x16, u32x8, u64x4};

use super::{Costs16, Costs32, Costs64, Kernel};

#[derive(Clone, Copy)]
pub(super) struct Vector<S>(pub(super) S);

macro_rules! kernel {
    ($($block:ident, $lane:ty, $vector:ident;)*) => {$(
        impl<S: Simd> Kernel<$block> for Vector<S> {
            type Vector = $vector<S>;

            #[inline(always)]
            fn scope<R>(self, body: impl FnOnce() -> R) -> R {
                self.0.vectorize(body)
            }

            #[inline(always)]
            fn load(self, block: &$block) -> Self::Vector {
                $vector::load_array_ref(self.0, &block.0)
            }

            #[inline(always)]
            fn store(self, vector: Self::Vector) -> $block {
                $block(vector.to_array())
            }

            #[inline(always)]
            fn splat(self, cost: $lane) -> Self::Vector {
                $vector::splat(self.0, cost)
            }

            #[inline(always)]
            fn wrapping_add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                a + b
            }

            #[inline(always)]
            fn wrapping_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                a - b
            }

            #[inline(always)]
            fn saturating_add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                a.saturating_add(b)
            }

            #[inline(always)]
            fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                a.min(b)
            }

            #[inline(always)]
            fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                a.max(b)
            }

            #[inline(always)]
            fn equal(self, a: Self::Vector, b: Self::Vector) -> u64 {
                a.simd_eq(b).to_bitmask()
            }

            #[inline(always)]
            fn below(self, a: Self::Vector, b: Self::Vector) -> u64 {
                a.simd_lt(b).to_bitmask()
            }

            #[inline(always)]
            fn if_below(self, a: Self::Vector, b: Self::Vector, yes: Self::Vector, no: Self::Vector) -> Self::Vector {
                a.simd_lt(b).select(yes, no)
            }

            #[inline(always)]
            fn least(self, vector: Self::Vector) -> $lane {
                vector.reduce_min()
            }

            #[inline(always)]
            fn greatest(self, vector: Self::Vector) -> $lane {
                vector.reduce_max()
            }
        }
    )*};
}

kernel! {
    Costs16, u16, u16x16;
    Costs32, u32, u32x8;
    Costs64, u64, u64x4;
}
