//! Differences of little-endian integers.
//!
//! Every byte of a difference is raised by 0x80. A small difference of either sign then leaves the
//! upper bytes alike, and channels packed into one integer seldom borrow from one another.

use crate::cpu::Cpu;

const BIAS: u64 = 0x8080_8080_8080_8080;

/// Calls `$function::<WIDTH>` for a width from 1 to 8.
macro_rules! for_width {
    ($width:expr, $function:ident $arguments:tt) => {
        match $width {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            5 => $function::<5> $arguments,
            6 => $function::<6> $arguments,
            7 => $function::<7> $arguments,
            _ => $function::<8> $arguments,
        }
    };
}

/// Gives the difference of each of `integers` but the first.
pub(super) fn subtract(cpu: Cpu, integers: &[u8], width: usize, differences: &mut [u8]) {
    for_width!(width, subtract_fixed(cpu, integers, differences));
}

/// Turns one integer and the differences after it into integers.
pub(super) fn accumulate(cpu: Cpu, bytes: &mut [u8], width: usize) {
    for_width!(width, accumulate_fixed(cpu, bytes));
}

fn subtract_fixed<const WIDTH: usize>(cpu: Cpu, bytes: &[u8], out: &mut [u8]) {
    let integers = bytes.as_chunks::<WIDTH>().0;
    let differences = out.as_chunks_mut::<WIDTH>().0;
    cpu.vectorize(
        #[inline(always)]
        || {
            for (out, (before, next)) in
                differences.iter_mut().zip(integers.iter().zip(&integers[1..]))
            {
                *out = narrow(widen(next).wrapping_sub(widen(before)).wrapping_add(BIAS));
            }
        },
    );
}

fn accumulate_fixed<const WIDTH: usize>(cpu: Cpu, bytes: &mut [u8]) {
    let Some((first, mut differences)) = bytes.as_chunks_mut::<WIDTH>().0.split_first_mut() else {
        return;
    };
    let mut sum = widen(first);
    if WIDTH <= 2 {
        let tiles;
        (tiles, differences) = differences.as_chunks_mut();
        cpu.vectorize(
            #[inline(always)]
            || sum = accumulate_tiles(sum, tiles),
        );
    }
    for integer in differences {
        sum = sum.wrapping_add(widen(integer).wrapping_sub(BIAS));
        *integer = narrow(sum);
    }
}

const TILE: usize = 512;
const LANES: usize = 16;

/// Narrow integers gain from doing more additions that do not wait for one another. Four passes
/// sum each difference with the 15 before it, and then each integer is that plus the 16th before it.
#[inline(always)]
fn accumulate_tiles<const WIDTH: usize>(mut sum: u64, tiles: &mut [[[u8; WIDTH]; TILE]]) -> u64 {
    #[inline(always)]
    fn double(from: &[u16; LANES + TILE], to: &mut [u16; LANES + TILE], reach: usize) {
        for at in LANES..LANES + TILE {
            to[at] = from[at].wrapping_add(from[at - reach]);
        }
    }

    let (mut sums, mut other) = ([0; LANES + TILE], [0; LANES + TILE]);
    for tile in tiles {
        for (sum, difference) in sums[LANES..].iter_mut().zip(&*tile) {
            *sum = widen(difference).wrapping_sub(BIAS) as u16;
        }
        double(&sums, &mut other, 1);
        double(&other, &mut sums, 2);
        double(&sums, &mut other, 4);
        double(&other, &mut sums, 8);
        other[..LANES].fill(sum as u16);
        for at in LANES..LANES + TILE {
            other[at] = other[at - LANES].wrapping_add(sums[at]);
        }
        other[..LANES].fill(0);
        for (integer, &sum) in tile.iter_mut().zip(&other[LANES..]) {
            *integer = narrow(sum.into());
        }
        sum = other[LANES + TILE - 1].into();
    }
    sum
}

#[inline(always)]
fn widen<const WIDTH: usize>(integer: &[u8; WIDTH]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..WIDTH].copy_from_slice(integer);
    u64::from_le_bytes(bytes)
}

#[inline(always)]
fn narrow<const WIDTH: usize>(value: u64) -> [u8; WIDTH] {
    let mut integer = [0; WIDTH];
    integer.copy_from_slice(&value.to_le_bytes()[..WIDTH]);
    integer
}
