//! Sixteen lanes in two NEON registers.

use super::{I16x16, Row};
use bytemuck::must_cast;
use core::arch::aarch64::*;
use fearless_simd::{Neon, Simd, kernel};

in_two_registers!(Neon, int16x8_t);

kernel! {
    #[inline(always)]
    fn any(_token: Neon, lanes: [int16x8_t; 2]) -> bool {
        vminvq_s16(vorrq_s16(lanes[0], lanes[1])) != 0
    }
}

impl I16x16 for Vector {
    type Token = Neon;

    pairwise! {
        add: vqaddq_s16,
        sub: vqsubq_s16,
        scale: vqrdmulhq_s16,
        signed: |a, b| vmulq_s16(a, vmaxq_s16(vminq_s16(b, vdupq_n_s16(1)), vdupq_n_s16(-1))),
        min: vminq_s16,
        max: vmaxq_s16,
        and: vandq_s16,
        or: vorrq_s16,
        above: |a, b| vreinterpretq_s16_u16(vcgtq_s16(a, b)),
    }

    moves!();

    #[inline(always)]
    fn abs(self) -> Self {
        pair!(self, self, |a, _| vabsq_s16(a))
    }

    #[inline(always)]
    fn any(self) -> bool {
        any(self.1, self.0)
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16]) -> Self {
        pair!(Self(must_cast([*table; 2]), self.1), self, |table, at| {
            let entries = vqtbl1q_s8(vreinterpretq_s8_s16(table), vreinterpretq_u8_s16(at));
            vshlq_n_s16::<8>(vreinterpretq_s16_s8(entries))
        })
    }
}
