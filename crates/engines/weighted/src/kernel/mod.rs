//! Vector arithmetic on rows of costs, behind one safe interface.
//!
//! A row is a run of [`Block`]s. A [`Kernel`] computes on blocks with the instructions of one CPU [`Level`], and the
//! portable kernel is the twin that the others are tested against.

mod lane;
mod portable;
mod vector;

use bytemuck::{Pod, Zeroable};

pub(crate) use lane::Lane;
use portable::Portable;
use vector::Vector;

/// Compiles `$body` with the instructions of the kernel or level `$kernel`.
///
/// What it calls must be inlined or use this macro too. Inlining the users as well makes the build take minutes.
macro_rules! vectorised {
    ($kernel:expr, $body:expr) => {
        $kernel.scope(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The instructions to compute with.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable,
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

/// Evaluates `$native` with `$simd` bound to the token of a vector level, and `$portable` otherwise.
macro_rules! on_level {
    ($level:expr, $simd:ident => $native:expr, $portable:expr) => {
        match $level {
            Level::Portable => $portable,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2($simd) => $native,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512($simd) => $native,
            #[cfg(target_arch = "aarch64")]
            Level::Neon($simd) => $native,
        }
    };
}

impl Level {
    /// The levels that this CPU offers, from the portable one to the fastest.
    pub(crate) fn available() -> Vec<Self> {
        let levels = [
            Some(Self::Portable),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::new().as_avx2().map(Self::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::new().as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::new().as_neon().map(Self::Neon),
        ];
        levels.into_iter().flatten().collect()
    }

    pub(crate) fn is_portable(self) -> bool {
        matches!(self, Self::Portable)
    }

    pub(crate) fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    /// Runs plain loops that the compiler may vectorise for this level.
    #[inline(always)]
    pub(crate) fn scope<R>(self, body: impl FnOnce() -> R) -> R {
        on_level!(self, simd => fearless_simd::Simd::vectorize(simd, body), body())
    }
}

/// As many costs as one vector holds.
pub(crate) trait Block: Pod + Send + Sync {
    type Lane: Lane;
    const LANES: usize;
    /// One bit for each lane.
    const ALL: u64 = (1 << Self::LANES) - 1;

    /// Runs `job` with the kernel of `level`. With `ONE` the portable twin of a vector kernel is not compiled.
    fn dispatch<J: Job<Self>, const ONE: bool>(level: Level, job: J) -> J::Output;
}

/// The costs of a run of blocks, one after another.
#[inline(always)]
pub(crate) fn lanes<B: Block>(blocks: &[B]) -> &[B::Lane] {
    bytemuck::cast_slice(blocks)
}

#[inline(always)]
pub(crate) fn lanes_mut<B: Block>(blocks: &mut [B]) -> &mut [B::Lane] {
    bytemuck::cast_slice_mut(blocks)
}

/// Work that is generic over the kernel.
pub(crate) trait Job<B: Block> {
    type Output;

    fn run<K: Kernel<B>>(self, kernel: K) -> Self::Output;
}

/// Lane-wise operations. Comparisons give one bit for each lane.
pub(crate) trait Kernel<B: Block>: Copy {
    type Vector: Copy;

    fn scope<R>(self, body: impl FnOnce() -> R) -> R;
    fn load(self, block: &B) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> B;
    fn splat(self, cost: B::Lane) -> Self::Vector;
    fn wrapping_add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn wrapping_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u64;
    fn below(self, a: Self::Vector, b: Self::Vector) -> u64;
    /// `yes` in the lanes where `a` is below `b`, and `no` in the others.
    fn if_below(self, a: Self::Vector, b: Self::Vector, yes: Self::Vector, no: Self::Vector) -> Self::Vector;
    fn least(self, vector: Self::Vector) -> B::Lane;
    fn greatest(self, vector: Self::Vector) -> B::Lane;
}

fn twin<B: Block, J: Job<B>, const ONE: bool>(job: J) -> J::Output {
    if ONE { unreachable!("the portable level takes the general shape") } else { job.run(Portable) }
}

macro_rules! block {
    ($(#[$doc:meta])* $name:ident, $lane:ty, $lanes:literal, $align:literal, |$level:ident, $job:ident| $dispatch:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(C, align($align))]
        pub(crate) struct $name([$lane; $lanes]);

        impl Block for $name {
            type Lane = $lane;
            const LANES: usize = $lanes;

            fn dispatch<J: Job<Self>, const ONE: bool>($level: Level, $job: J) -> J::Output {
                $dispatch
            }
        }
    };
}

block!(Costs16, u16, 16, 32, |level, job| on_level!(level, simd => job.run(Vector(simd)), twin::<_, _, ONE>(job)));
block!(Costs32, u32, 8, 32, |level, job| on_level!(level, simd => job.run(Vector(simd)), twin::<_, _, ONE>(job)));
block!(Costs64, u64, 4, 32, |level, job| on_level!(level, simd => job.run(Vector(simd)), twin::<_, _, ONE>(job)));
block!(
    /// For networks whose variables all have two values, where a vector would be mostly padding.
    Pair, u64, 2, 16, |_level, job| job.run(Portable)
);
block!(
    /// For costs so near 2^64 that 64 bits leave no room to move them.
    Costs128, u128, 2, 32, |_level, job| job.run(Portable)
);
