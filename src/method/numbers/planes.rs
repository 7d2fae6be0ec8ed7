//! Numbers as one stream for each of their bytes, the least significant first.
//!
//! It is the fastest form, and as small as any where only the top bits can be predicted. A float's
//! sign is noise, and pushes one bit of its exponent into the next byte. Rotating the top two bytes
//! by a bit gathers all that is predictable in one plane, and the others can be stored.

use super::segment::{Form, Head};
use super::wire::{MARGINS, Reader, Writer};
use super::word::{Word, load, with_word};
use crate::bits::scratch;
use crate::cpu::{Cpu, prefetch_pages};
use crate::entropy::Margins;
use crate::error::Damage;
use crate::method::number_type::NumberType;
use crate::partition::Block;
use crate::stats::entropy_bits;
use alloc::vec::Vec;

/// The numbers that are turned at a time, in the level-1 cache.
const TILE: usize = 512;

/// Planes are chosen for their speed, so rANS must save more here than elsewhere.
pub(super) const MARGINS_OF_PLANES: Margins = Margins { coding: 6, rans: 10 };

/// Plain bytes have nothing else to gain from, so rANS gets them whenever it is smaller.
const MARGINS_OF_BYTES: Margins = Margins { rans: 0, ..MARGINS };

/// Moves the top bit to the bottom of the top 16.
#[inline(always)]
pub(super) fn move_sign<W: Word>(word: W) -> W {
    let low_bits = W::BITS.saturating_sub(16);
    let top = (word >> low_bits).unsigned() as u16;
    W::wrap(top.rotate_left(1).into()) << low_bits | word & W::wrap((1 << low_bits) - 1)
}

/// Writes `bytes` as one segment. `planes` is scratch room.
pub(super) fn write(
    number_type: NumberType,
    bytes: &[u8],
    planes: &mut Vec<u8>,
    writer: &mut Writer<'_>,
) -> Option<()> {
    let form = if number_type.is_float() { Form::FloatPlanes } else { Form::Planes };
    let head = Head { number_type, form, count: bytes.len() / number_type.size(), holes: 0 };
    head.write(writer)?;
    if number_type.width == 1 {
        writer.streams.set_margins(MARGINS_OF_BYTES);
        return writer.stream(0, Block::new(bytes));
    }
    writer.streams.set_margins(MARGINS_OF_PLANES);
    let planes = scratch(planes, bytes.len());
    with_word!(number_type, W => split::<W>(writer.cpu, head, bytes, planes));
    for (slot, plane) in planes.chunks(head.count).enumerate() {
        if is_noise(writer.cpu, plane) {
            writer.stored_stream(plane)?;
        } else {
            writer.stream(slot, Block::new(plane))?;
        }
    }
    Some(())
}

/// Whether a sample shows that counting all of a long plane would be in vain.
pub(super) fn is_noise(cpu: Cpu, plane: &[u8]) -> bool {
    const RUNS: usize = 64;
    const RUN: usize = 32;
    if plane.len() < 8 * RUNS * RUN {
        return false;
    }
    let mut counts = [0; 256];
    for stretch in plane.chunks_exact(plane.len() / RUNS) {
        stretch[..RUN].iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    }
    let bits = cpu.vectorize(
        #[inline(always)]
        || entropy_bits(&counts),
    );
    // A sample of pure noise falls short by about 185 bits.
    bits + 400 > (8 * RUNS * RUN) as u64
}

/// Fills `out` from the segment that has this head. `planes` is scratch room.
pub(super) fn read(
    head: Head,
    reader: &mut Reader<'_>,
    planes: &mut Vec<u8>,
    out: &mut [u8],
) -> Result<(), Damage> {
    if head.number_type.width == 1 {
        return reader.stream(0, out);
    }
    prefetch_pages(out.as_ptr(), out.len());
    prefetch_pages(reader.rest.as_ptr(), reader.rest.len().min(out.len()));
    let mut found: [&[u8]; 8] = [&[]; 8];
    for (slot, room) in scratch(planes, out.len()).chunks_mut(head.count).enumerate() {
        found[slot] = reader.stream_in_place(slot, room)?;
    }
    match head.number_type.width {
        2 => join::<u16, 2>(reader.cpu, head, found, out),
        4 => join::<u32, 4>(reader.cpu, head, found, out),
        _ => join::<u64, 8>(reader.cpu, head, found, out),
    }
    Ok(())
}

fn split<W: Word>(cpu: Cpu, head: Head, bytes: &[u8], planes: &mut [u8]) {
    let mut tile = [W::ZERO; TILE];
    cpu.vectorize(
        #[inline(always)]
        || {
            for (index, bytes) in bytes.chunks(TILE * size_of::<W>()).enumerate() {
                let words = &mut tile[..bytes.len() / size_of::<W>()];
                load(cpu, head.number_type, bytes, words);
                if head.form == Form::FloatPlanes {
                    words.iter_mut().for_each(|word| *word = move_sign(*word));
                }
                for place in 0..size_of::<W>() {
                    let plane = &mut planes[place * head.count + index * TILE..];
                    for (byte, &word) in plane.iter_mut().zip(&*words) {
                        *byte = (word >> (8 * place as u32)).unsigned() as u8;
                    }
                }
            }
        },
    );
}

fn join<W: Word, const WIDTH: usize>(cpu: Cpu, head: Head, planes: [&[u8]; 8], out: &mut [u8]) {
    let numbers = out.as_chunks_mut::<WIDTH>().0;
    cpu.vectorize(
        #[inline(always)]
        || {
            let planes: [&[u8]; WIDTH] = core::array::from_fn(|at| &planes[at][..numbers.len()]);
            let turn = u32::from(head.form == Form::FloatPlanes);
            for at in 0..numbers.len() {
                let top = u16::from_le_bytes([planes[WIDTH - 2][at], planes[WIDTH - 1][at]]);
                let top = top >> turn | top << 15 & (turn as u16) << 15;
                let mut word = W::wrap(top.into()) << (W::BITS - 16);
                for (place, plane) in (0..).zip(&planes[..WIDTH - 2]) {
                    word = word | W::wrap(plane[at].into()) << (8 * place);
                }
                numbers[at].copy_from_slice(&word.unsigned().to_le_bytes()[..WIDTH]);
            }
            if head.number_type.is_big_endian {
                numbers.iter_mut().for_each(|number| number.reverse());
            }
        },
    );
}
