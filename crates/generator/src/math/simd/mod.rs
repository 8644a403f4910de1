//! Vector instructions, chosen at run time. All of the crate's `unsafe` is in this module.
#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
mod arm;
mod lanes;
mod portable;
mod transpose;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::OnceLock;

pub use lanes::{LANES, Lanes};
use mlca_base::error::{Error, Result};
pub use vector::{CarrylessKernel, Kernel, Vector};

/// The longest operand, in words, that [`Backend::clmul`] takes.
pub const MAX_CLMUL_WORDS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512 {
        wide_clmul: bool,
    },
}

/// An instruction set that this processor has. Only [`Backend::available`] makes one, which is
/// what makes the calls below sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Kind);

impl Backend {
    /// Every back end that runs here, the fastest last.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut, reason = "most processors have only this one")]
        let mut kinds = vec![Kind::Portable];
        #[cfg(target_arch = "aarch64")]
        if std::arch::is_aarch64_feature_detected!("aes") {
            kinds.push(Kind::Neon);
        }
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt")
        {
            kinds.push(Kind::Avx2);
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl") {
                kinds.push(Kind::Avx512 { wide_clmul: is_x86_feature_detected!("vpclmulqdq") });
            }
        }
        kinds.into_iter().map(Self).collect()
    }

    /// The back end that `MLCA_BACKEND` names, or else the fastest.
    pub fn requested() -> Result<Self> {
        let available = Self::available();
        let Some(name) = std::env::var_os("MLCA_BACKEND").filter(|name| !name.is_empty()) else {
            return Ok(available[available.len() - 1]);
        };
        available.iter().copied().find(|backend| name == backend.name()).ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|backend| backend.name()).collect();
            Error::input(
                format!("MLCA_BACKEND={} does not run on this processor", name.display()),
                format!("unset it, or use one of: {}", names.join(", ")),
            )
        })
    }

    pub fn current() -> Self {
        static CURRENT: OnceLock<Backend> = OnceLock::new();
        *CURRENT.get_or_init(|| Self::requested().unwrap_or(Self(Kind::Portable)))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Portable => "portable",
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => "neon",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 { .. } => "avx512",
        }
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Kind::Portable => kernel.run::<Lanes>(),
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => arm::run_neon(kernel),
            // SAFETY: `available` detected the features that this function enables.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 { .. } => unsafe { x86::run_avx512(kernel) },
        }
    }

    /// Lets the compiler vectorize plain loops over words for this instruction set. The closure,
    /// and what it calls in those loops, must be `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Kind::Portable => work(),
            // NEON is part of the AArch64 baseline.
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => work(),
            // SAFETY: `available` detected the features that this function enables.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::with_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 { .. } => unsafe { x86::with_avx512(work) },
        }
    }

    pub fn run_carryless(self, kernel: impl CarrylessKernel) {
        match self.0 {
            Kind::Portable => kernel.run(portable::multiply_words),
            // SAFETY: as in `clmul`.
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => unsafe { arm::run_carryless(kernel) },
            // SAFETY: as in `clmul`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 | Kind::Avx512 { .. } => unsafe { x86::run_carryless(kernel) },
        }
    }

    /// Sets `product`, of `a.len() + b.len()` words, to the carry-less product of short operands.
    pub fn clmul(self, a: &[u64], b: &[u64], product: &mut [u64]) {
        assert!(a.len().max(b.len()) <= MAX_CLMUL_WORDS && product.len() == a.len() + b.len());
        match self.0 {
            Kind::Portable => portable::clmul(a, b, product),
            // SAFETY: `available` detected PMULL, which the `aes` feature stands for.
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => unsafe { arm::clmul(a, b, product) },
            // SAFETY: `available` detected AVX-512F and VPCLMULQDQ.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 { wide_clmul: true } if b.len() > 3 => unsafe {
                x86::clmul_wide(a, b, product)
            },
            // SAFETY: `available` detected PCLMULQDQ for both kinds.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 | Kind::Avx512 { .. } => unsafe { x86::clmul(a, b, product) },
        }
    }

    /// Sets `square`, twice as long as `a`, to the carry-less square.
    pub fn clsquare(self, a: &[u64], square: &mut [u64]) {
        assert_eq!(square.len(), 2 * a.len());
        match self.0 {
            Kind::Portable => portable::clsquare(a, square),
            // SAFETY: as in `clmul`.
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => unsafe { arm::clsquare(a, square) },
            // SAFETY: as in `clmul`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 { wide_clmul: true } => unsafe { x86::clsquare_wide(a, square) },
            // SAFETY: as in `clmul`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 | Kind::Avx512 { .. } => unsafe { x86::clsquare(a, square) },
        }
    }
}
