//! Which vector instructions the kernels may use.

use fearless_simd::{Level, Simd, dispatch};

/// An instruction set that this processor has. The token inside is the proof.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cpu {
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    /// Ice Lake and Zen 4 onwards: VBMI2, GFNI and the vector population counts are included.
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(fearless_simd::Neon),
}

impl Cpu {
    /// The fastest set. Without `std` it is the one that the build targets.
    pub(crate) fn best() -> Self {
        #[cfg(fuzzing)]
        if let Some(forced) = crate::fuzzing::forced_cpu() {
            return forced;
        }
        Self::detect()
    }

    fn detect() -> Self {
        let detected = Level::try_detect().unwrap_or(Level::baseline());
        // Going through `dispatch!` honours `--cfg disable_dispatch_avx512` and its kin.
        Self::from_level(dispatch!(detected, simd => simd.level()))
    }

    fn from_level(level: Level) -> Self {
        match level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(token) => Self::Avx512(token),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(token) => Self::Avx2(token),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Level::Neon(token) => Self::Neon(token),
            _ => Self::Plain,
        }
    }

    /// Every usable set, the plain one first.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn all() -> alloc::vec::Vec<Self> {
        let mut all = alloc::vec![Self::Plain];
        let best = Self::detect();
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx512(token) = best {
            all.extend(token.level().as_avx2().map(Self::Avx2));
        }
        if !matches!(best, Self::Plain) {
            all.push(best);
        }
        all
    }

    /// The proof of AVX2, for kernels that have no wider form.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn avx2(self) -> Option<fearless_simd::Avx2> {
        match self {
            Self::Plain => None,
            Self::Avx2(token) => Some(token),
            Self::Avx512(token) => token.level().as_avx2(),
        }
    }

    /// Runs `work` compiled for this set. Only what is inlined into it benefits, so mark the
    /// closure and its hot callees `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            Self::Plain => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => token.vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => token.vectorize(work),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(token) => token.vectorize(work),
        }
    }
}

/// Asks for the cache line of `items[index]`, where the target has a way to. Any index is allowed.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address::<true>(items.as_ptr().wrapping_add(index).cast());
}

/// The same for any address, valid or not. A line that is not needed `SOON` goes to the level-2
/// cache, so that it does not hold up the loads and stores of level 1.
#[inline(always)]
#[allow(unsafe_code, reason = "a prefetch has no safe form")]
pub(crate) fn prefetch_address<const SOON: bool>(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address has no visible effect.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if SOON {
            _mm_prefetch::<_MM_HINT_T0>(_address.cast())
        } else {
            _mm_prefetch::<_MM_HINT_T1>(_address.cast())
        }
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: a prefetch of any address has no visible effect.
    unsafe {
        use core::arch::asm;
        if SOON {
            asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
        } else {
            asm!("prfm pldl2keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
        }
    }
}

/// Touches each page of `len` bytes from any address. The processor then looks their addresses up
/// side by side, where a pass over them would stop for each in turn. That is slow in a virtual
/// machine above all.
#[inline]
pub(crate) fn prefetch_pages(address: *const u8, len: usize) {
    (0..len).step_by(4096).for_each(|at| prefetch_address::<false>(address.wrapping_add(at)));
}

/// Copies between buffers whose pages have not been touched lately, as the caller's tend to be.
pub(crate) fn copy_cold(from: &[u8], to: &mut [u8]) {
    prefetch_pages(from.as_ptr(), from.len());
    prefetch_pages(to.as_ptr(), to.len());
    to.copy_from_slice(from);
}
