//! Sixteen 16-bit numbers at a time: one for each decision in a nibble's binary tree.
//!
//! Lane 1 is the root, and lane `n` has the children `2n` and `2n + 1`. Lane 0 is spare.

/// Writes the methods that take a second operand, from the function that does each one's work.
macro_rules! pairwise {
    ($($name:ident: $work:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            pair!(self, other, $work)
        }
    )*};
}

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
#[macro_use]
mod halves;

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(super) mod neon;
#[cfg(target_arch = "x86_64")]
pub(super) mod sse2;

use core::array::from_fn;

/// Sixteen lanes in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub(super) struct Row(pub(super) [i16; 16]);

/// For each nibble, 1 or -1 at the four nodes on its path, by the bit taken there. The last row
/// is no path at all.
pub(super) static PATHS: [Row; 17] = {
    let mut paths = [Row([0; 16]); 17];
    let mut nibble = 0;
    while nibble < 16 {
        let mut node = 16 + nibble;
        while node > 1 {
            paths[nibble].0[node / 2] = 2 * (node as i16 % 2) - 1;
            node /= 2;
        }
        nibble += 1;
    }
    paths
};

/// Sixteen lanes in a register.
pub(super) trait I16x16: Copy {
    /// The proof that the processor has the instructions.
    type Token: Copy;

    fn load(token: Self::Token, row: &Row) -> Self;
    fn splat(token: Self::Token, value: i16) -> Self;
    fn row(self) -> Row;
    /// Saturates.
    fn add(self, other: Self) -> Self;
    /// Saturates.
    fn sub(self, other: Self) -> Self;
    /// The product over 2^15, with halves rounded up. One of the two must not be -2^15.
    fn scale(self, other: Self) -> Self;
    /// The product with the sign of `other`: -1, 0 or 1.
    fn signed(self, other: Self) -> Self;
    /// Leaves -2^15 as it is.
    fn abs(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// -1 where this is the greater, and 0 elsewhere.
    fn above(self, other: Self) -> Self;
    /// Whether the result of [`above`](Self::above) has a lane set.
    fn any(self) -> bool;
    /// 256 times the entry of `table` that each lane, from 0 to 15, points at.
    fn look_up(self, table: &[i8; 16]) -> Self;
}

impl Row {
    /// On its own each operation becomes a few of the target's vector instructions. Inlined, the
    /// compiler takes the lanes apart.
    #[inline(never)]
    fn zip(&self, other: &Self, each: impl Fn(i16, i16) -> i16) -> Self {
        Self(from_fn(|lane| each(self.0[lane], other.0[lane])))
    }
}

macro_rules! pair {
    ($a:ident, $b:ident, $work:expr) => {
        $a.zip(&$b, $work)
    };
}

impl I16x16 for Row {
    type Token = ();

    pairwise! {
        add: i16::saturating_add,
        sub: i16::saturating_sub,
        scale: |a, b| ((i32::from(a) * i32::from(b) + 0x4000) >> 15) as i16,
        signed: |a, b| a.wrapping_mul(b.clamp(-1, 1)),
        min: i16::min,
        max: i16::max,
        and: |a, b| a & b,
        or: |a, b| a | b,
        above: |a, b| -i16::from(a > b),
    }

    #[inline(always)]
    fn load((): (), row: &Row) -> Self {
        *row
    }

    #[inline(always)]
    fn splat((): (), value: i16) -> Self {
        Self([value; 16])
    }

    #[inline(always)]
    fn row(self) -> Row {
        self
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.zip(&self, |a, _| a.wrapping_abs())
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) != 0
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16]) -> Self {
        self.zip(&self, |index, _| i16::from(table[index as usize & 15]) << 8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::Cpu;
    use crate::test_data::Rng;

    fn every_operation<V: I16x16>(token: V::Token, [a, b]: &[Row; 2]) -> ([Row; 11], [bool; 2]) {
        let (a, b, splat) = (V::load(token, a), V::load(token, b), |value| V::splat(token, value));
        let table = from_fn(|at| (at as i8 - 8) * 15);
        let results = [
            a.add(b),
            a.sub(b),
            a.scale(b.max(splat(-i16::MAX))),
            a.signed(b),
            a.abs(),
            a.min(b),
            a.max(b),
            a.and(b),
            a.or(b),
            a.above(b),
            a.and(splat(15)).look_up(&table),
        ];
        (results.map(V::row), [a.above(b).any(), a.above(splat(30_000)).any()])
    }

    fn assert_agrees_with_rows<V: I16x16>(token: V::Token) {
        let mut rng = Rng(1);
        for _ in 0..5000 {
            let mut lane = |_| match rng.below(4) {
                0 => [i16::MIN, -i16::MAX, -1, 0, 1, 1 << 14, i16::MAX][rng.below(7)],
                _ => rng.next() as i16,
            };
            let rows = [Row(from_fn(&mut lane)), Row(from_fn(&mut lane))];
            assert_eq!(every_operation::<V>(token, &rows), every_operation::<Row>((), &rows));
        }
    }

    #[test]
    fn every_vector_agrees_with_plain_rows() {
        #[cfg(target_arch = "x86_64")]
        assert_agrees_with_rows::<sse2::Vector>(sse2::token().unwrap());
        for cpu in Cpu::all() {
            match cpu {
                #[cfg(target_arch = "x86_64")]
                Cpu::Avx2(token) => assert_agrees_with_rows::<avx2::Vector>(token),
                #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
                Cpu::Neon(token) => assert_agrees_with_rows::<neon::Vector>(token),
                _ => {}
            }
        }
    }
}
