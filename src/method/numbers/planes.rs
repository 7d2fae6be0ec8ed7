//! Numbers as one stream for each of their bytes, the least significant first.
//!
//! It is the fastest form, and as small as any where only the top bits can be predicted. A float's
//! sign is noise, and pushes one bit of its exponent into the next byte. Rotating the top two bytes
//! by a bit gathers all that is predictable in one plane, and the others can be stored.

use super::segment::{Form, Head};
use super::wire::{Reader, Writer};
use super::word::{Word, load, with_word};
use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::method::number_type::NumberType;
use crate::partition::Block;
use crate::stats::entropy_bits;
use alloc::vec::Vec;

/// The numbers that are turned at a time, in the first cache.
const TILE: usize = 512;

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
        return writer.stream(0, Block::new(bytes));
    }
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
fn is_noise(cpu: Cpu, plane: &[u8]) -> bool {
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
    let mut found: [&[u8]; 8] = [&[]; 8];
    for (slot, room) in scratch(planes, out.len()).chunks_mut(head.count).enumerate() {
        found[slot] = reader.stream_in_place(slot, room)?;
    }
    match head.number_type.width {
        2 => join::<2>(reader.cpu, head, found, out),
        4 => join::<4>(reader.cpu, head, found, out),
        _ => join::<8>(reader.cpu, head, found, out),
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

fn join<const WIDTH: usize>(cpu: Cpu, head: Head, planes: [&[u8]; 8], out: &mut [u8]) {
    cpu.vectorize(
        #[inline(always)]
        || {
            let mut turned = [[0; TILE]; WIDTH];
            for (index, tile) in out.as_chunks_mut::<WIDTH>().0.chunks_mut(TILE).enumerate() {
                for (turned, plane) in turned.iter_mut().zip(planes) {
                    turned[..tile.len()].copy_from_slice(&plane[index * TILE..][..tile.len()]);
                }
                if let ([.., second, top], Form::FloatPlanes) = (&mut turned[..], head.form) {
                    for (second, top) in second.iter_mut().zip(top) {
                        (*second, *top) = (*second >> 1 | *top << 7, *top >> 1 | *second << 7);
                    }
                }
                if head.number_type.is_big_endian {
                    turned.reverse();
                }
                for (at, number) in (0..TILE).zip(tile) {
                    for place in 0..WIDTH {
                        number[place] = turned[place][at];
                    }
                }
            }
        },
    );
}
