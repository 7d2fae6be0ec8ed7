//! 16-bit floats as a coded symbol and seven raw bits: the form for `bf16` weights.
//!
//! Within each doubling, small weights are commoner than large ones, so the first bit of the
//! fraction is worth coding with the exponent. That makes nine bits, but weights span few exponents,
//! and the lowest eight tell them apart. The sign and the other six bits are noise.
//!
//! Seven-bit fields would straddle bytes. So each gets a byte, and the last eighth of them are dealt
//! out to the spare top bits of the others. Every step then works on whole vectors.

use super::planes::{MARGINS_OF_PLANES, is_noise};
use super::segment::{Form, Head};
use super::wire::{Reader, Writer};
use crate::bits::scratch;
use crate::cpu::{Cpu, prefetch_pages};
use crate::error::Damage;
use crate::method::number_type::NumberType;
use crate::partition::Block;
use alloc::vec::Vec;

/// The bits of the fraction that are not coded.
const LOW_BITS: u32 = 6;
const LOW_MASK: u16 = (1 << LOW_BITS) - 1;
/// Where a raw field has the sign, and how far that is from its place in a float.
const SIGN: u16 = 1 << LOW_BITS;
const SIGN_SHIFT: u32 = 15 - LOW_BITS;
const FIELD_BITS: usize = 7;
const SPARE_BIT: u8 = 1 << FIELD_BITS;

/// A *level* is the nine bits between the sign and the low bits. A segment has 256 levels, from its
/// lowest on, which is at most this.
const HIGHEST_START: u16 = 256;

/// Fewer numbers do not repay the larger table.
const FEWEST: usize = 20_000;

/// The slot that the exponents have in planes.
const SLOT: usize = 1;

fn float(bytes: [u8; 2], is_big_endian: bool) -> u16 {
    if is_big_endian { u16::from_be_bytes(bytes) } else { u16::from_le_bytes(bytes) }
}

#[inline(always)]
fn level(float: u16) -> u16 {
    float << 1 >> (LOW_BITS + 1)
}

/// Writes `bytes` as one segment if this form suits them, and tells whether it has. `symbols` is
/// scratch room.
pub(super) fn try_write(
    number_type: NumberType,
    bytes: &[u8],
    symbols: &mut Vec<u8>,
    writer: &mut Writer<'_>,
) -> Option<bool> {
    let (floats, is_big_endian) = (bytes.as_chunks().0, number_type.is_big_endian);
    let is_short_float = number_type.is_float() && number_type.width == 2;
    if !is_short_float || !may_suit(floats, is_big_endian) {
        return Some(false);
    }
    let (cpu, start, count) = (writer.cpu, writer.len, floats.len());
    Head { number_type, form: Form::Weights, count, holes: 0 }.write(writer)?;
    let (symbols, fields) = (scratch(symbols, count), writer.room(count)?);
    let (lowest, highest) = match is_big_endian {
        true => split::<true>(cpu, floats, symbols, fields),
        false => split::<false>(cpu, floats, symbols, fields),
    };
    let (kept, dealt) = fields.split_at_mut(count - count / 8);
    deal(cpu, dealt, kept);
    if highest - lowest > u8::MAX.into() || !is_noise(cpu, kept) {
        writer.len = start;
        return Some(false);
    }
    writer.len += count - count / 8;
    writer.varint(lowest.min(HIGHEST_START).into())?;
    writer.streams.set_margins(MARGINS_OF_PLANES);
    writer.stream(SLOT, Block::new(symbols))?;
    Some(true)
}

/// Whether there are many floats, and most of a few are within eight levels of their median. Those of
/// `f16` are not: its planes already have three bits of the fraction with the exponent.
pub(super) fn may_suit(floats: &[[u8; 2]], is_big_endian: bool) -> bool {
    const PICKS: usize = 32;
    if floats.len() < FEWEST {
        return false;
    }
    let pick = |index: usize| floats[index * (floats.len() / PICKS) + index];
    let mut levels: [u16; PICKS] = core::array::from_fn(|at| level(float(pick(at), is_big_endian)));
    let median = *levels.select_nth_unstable(PICKS / 2).1;
    levels.iter().filter(|level| level.abs_diff(median) <= 8).count() > PICKS * 2 / 3
}

/// Gives the lowest level and the highest.
fn split<const BIG_ENDIAN: bool>(
    cpu: Cpu,
    floats: &[[u8; 2]],
    symbols: &mut [u8],
    fields: &mut [u8],
) -> (u16, u16) {
    cpu.vectorize(
        #[inline(always)]
        || {
            let (mut lowest, mut highest) = (u16::MAX, 0);
            for ((&bytes, symbol), field) in floats.iter().zip(symbols).zip(fields) {
                let float = float(bytes, BIG_ENDIAN);
                (lowest, highest) = (lowest.min(level(float)), highest.max(level(float)));
                *symbol = level(float) as u8;
                *field = (float >> SIGN_SHIFT & SIGN | float & LOW_MASK) as u8;
            }
            (lowest, highest)
        },
    )
}

/// Puts bit `i` of each of `dealt` in the spare bits of row `i` of `kept`. A row is as long as
/// `dealt`, which is not empty.
fn deal(cpu: Cpu, dealt: &[u8], kept: &mut [u8]) {
    cpu.vectorize(
        #[inline(always)]
        || {
            for (bit, row) in kept.chunks_exact_mut(dealt.len()).take(FIELD_BITS).enumerate() {
                let mask = 1 << bit;
                for (field, &dealt) in row.iter_mut().zip(dealt) {
                    *field |= if dealt & mask != 0 { SPARE_BIT } else { 0 };
                }
            }
        },
    );
}

/// Fills `out` from the segment that has this head. `room` is scratch room.
pub(super) fn read(
    head: Head,
    reader: &mut Reader<'_>,
    room: &mut Vec<u8>,
    out: &mut [u8],
) -> Result<(), Damage> {
    let (cpu, dealt_len) = (reader.cpu, head.count / 8);
    let kept = reader.take(head.count - dealt_len)?;
    prefetch_pages(out.as_ptr(), out.len());
    prefetch_pages(kept.as_ptr(), kept.len());
    if kept[FIELD_BITS * dealt_len..].iter().any(|field| field & SPARE_BIT != 0) {
        return Err(Damage("padding bits are not zero"));
    }
    let lowest = u16::try_from(reader.varint()?).ok().filter(|&it| it <= HIGHEST_START);
    let lowest = lowest.ok_or(Damage("the exponents of weights are out of range"))?;
    let (symbols, dealt) = scratch(room, head.count + dealt_len).split_at_mut(head.count);
    reader.stream(SLOT, symbols)?;

    let floats = out.as_chunks_mut().0;
    let (front, back) = floats.split_at_mut(kept.len());
    join(cpu, lowest, symbols, kept, front);
    // By now `kept` is in the cache.
    collect(cpu, kept, dealt);
    join(cpu, lowest, &symbols[kept.len()..], dealt, back);
    if head.number_type.is_big_endian {
        floats.iter_mut().for_each(|bytes| *bytes = u16::from_le_bytes(*bytes).to_be_bytes());
    }
    Ok(())
}

/// Undoes [`deal`].
fn collect(cpu: Cpu, kept: &[u8], dealt: &mut [u8]) {
    cpu.vectorize(
        #[inline(always)]
        || {
            let len = dealt.len();
            let rows: [&[u8]; FIELD_BITS] = core::array::from_fn(|row| &kept[row * len..][..len]);
            for (at, dealt) in dealt.iter_mut().enumerate() {
                let mut field = 0;
                for (bit, row) in rows.iter().enumerate() {
                    field |= if row[at] & SPARE_BIT != 0 { 1 << bit } else { 0 };
                }
                *dealt = field;
            }
        },
    );
}

fn join(cpu: Cpu, lowest: u16, symbols: &[u8], fields: &[u8], floats: &mut [[u8; 2]]) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            for ((bytes, &symbol), &field) in floats.iter_mut().zip(symbols).zip(fields) {
                let level = lowest + u16::from(symbol.wrapping_sub(lowest as u8));
                let field = u16::from(field);
                let float = (field & SIGN) << SIGN_SHIFT | level << LOW_BITS | field & LOW_MASK;
                *bytes = float.to_le_bytes();
            }
        },
    );
}
