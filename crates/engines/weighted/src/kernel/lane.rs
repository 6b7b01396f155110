//! The integer types that costs are computed in.

use bytemuck::Pod;

/// An unsigned integer that holds one cost.
///
/// Offsets wrap, so they may drift without limit: only the cost `table - offset - offset` of a pair of live values has
/// to fit. Where both values have a support that cost is at most twice the largest entry, and extensions in flight add
/// at most four gaps, which is what [`FORBIDDEN`](Lane::FORBIDDEN) and [`WIDEST_GAP`](Lane::WIDEST_GAP) leave room for.
pub(crate) trait Lane: Pod + Ord + Send + Sync {
    const ZERO: Self;
    /// The unary cost of a removed value, and of padding.
    const DEAD: Self;
    /// The table entry of a forbidden pair. It is an ordinary number, above any gap.
    const FORBIDDEN: Self;
    /// The largest distance between the lower and upper bounds that this type can serve.
    const WIDEST_GAP: u64;

    /// Keeps the low bits.
    fn wrap(value: i128) -> Self;
    /// Stops at `u64::MAX`.
    fn get(self) -> u64;
    /// Reads an offset as a two's complement number.
    fn signed(self) -> i128;
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;

    #[inline(always)]
    fn new(cost: u64) -> Self {
        Self::wrap(cost.into())
    }
}

macro_rules! lane {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl Lane for $unsigned {
            const ZERO: Self = 0;
            const DEAD: Self = Self::MAX;
            const FORBIDDEN: Self = Self::MAX / 4;
            const WIDEST_GAP: u64 = (Self::MAX / 8) as u64;

            #[inline(always)]
            fn wrap(value: i128) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> u64 {
                (self as u128).min(u64::MAX.into()) as u64
            }

            #[inline(always)]
            fn signed(self) -> i128 {
                self as $signed as i128
            }

            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn wrapping_sub(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn saturating_add(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}

lane! {
    u16, i16;
    u32, i32;
    u64, i64;
    u128, i128;
}
