//! The vector trait that bit-sliced kernels are written over, once for all instruction sets.

use std::ops::{BitAnd, BitOr, BitXor};

use super::Lanes;

/// [`Lanes`] held in registers.
pub trait Vector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// False for the portable kind, where holding several at once is slower than memory.
    const IS_IN_REGISTERS: bool = true;

    fn load(lanes: &Lanes) -> Self;
    fn store(self) -> Lanes;
    fn splat(word: u64) -> Self;
    fn is_zero(self) -> bool;
    /// Shifts each word.
    fn shift_up(self, bits: u32) -> Self;
    fn shift_down(self, bits: u32) -> Self;

    #[inline(always)]
    fn inverted(self) -> Self {
        self ^ Self::splat(!0)
    }
}

/// Work for [`Backend::run`](super::Backend::run). `run`, and all that it calls with vectors,
/// must be `#[inline(always)]`, or it is compiled without the instruction set and crawls.
pub trait Kernel {
    type Output;
    fn run<V: Vector>(self) -> Self::Output;
}

/// Work for [`Backend::run_carryless`](super::Backend::run_carryless), which supplies the
/// carry-less product of two words. The same rule of inlining holds.
pub trait CarrylessKernel {
    fn run(self, multiply: impl Fn(u64, u64) -> u128 + Copy);
}

/// Defines a vector of `$count` registers from the operations on one.
///
/// The type is private to the back end's module, and is named only where the processor is known
/// to have its instructions. That is the reason for every `unsafe` call below.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! register_vector {
    ($name:ident([$register:ty; $count:literal]) {
        and: $and:expr, or: $or:expr, xor: $xor:expr, splat: $splat:expr, is_zero: $is_zero:expr,
        up: $up:expr, down: $down:expr $(,)?
    }) => {
        #[derive(Clone, Copy)]
        struct $name([$register; $count]);

        register_vector!(@operator $name, $count, BitAnd, bitand, $and);
        register_vector!(@operator $name, $count, BitOr, bitor, $or);
        register_vector!(@operator $name, $count, BitXor, bitxor, $xor);

        impl super::Vector for $name {
            #[inline(always)]
            fn load(lanes: &super::Lanes) -> Self {
                Self(bytemuck::cast(lanes.0))
            }

            #[inline(always)]
            fn store(self) -> super::Lanes {
                super::Lanes(bytemuck::cast(self.0))
            }

            #[inline(always)]
            fn splat(word: u64) -> Self {
                // SAFETY: see the macro's comment.
                Self([unsafe { $splat(word as _) }; $count])
            }

            #[inline(always)]
            fn is_zero(self) -> bool {
                let mut any = self.0[0];
                for &register in &self.0[1..] {
                    // SAFETY: see the macro's comment.
                    any = unsafe { $or(any, register) };
                }
                // SAFETY: see the macro's comment.
                unsafe { $is_zero(any) }
            }

            register_vector!(@shift shift_up, $up);
            register_vector!(@shift shift_down, $down);
        }
    };
    (@operator $name:ident, $count:literal, $operator:ident, $method:ident, $intrinsic:expr) => {
        impl std::ops::$operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for index in 0..$count {
                    // SAFETY: see the macro's comment.
                    self.0[index] = unsafe { $intrinsic(self.0[index], other.0[index]) };
                }
                self
            }
        }
    };
    (@shift $method:ident, $intrinsic:expr) => {
        #[inline(always)]
        fn $method(mut self, bits: u32) -> Self {
            let counts = Self::splat(bits.into()).0[0];
            for register in &mut self.0 {
                // SAFETY: see the macro's comment.
                *register = unsafe { $intrinsic(*register, counts) };
            }
            self
        }
    };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use register_vector;
