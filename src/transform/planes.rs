//! Deals bytes out to planes, and gathers them again.
//!
//! With the width known at compile time, these loops become vector shuffles.

use crate::cpu::Cpu;

/// The length of each plane. Where `len` is no multiple of `width`, the first ones are longer.
pub(super) fn lens(len: usize, width: usize) -> impl Iterator<Item = usize> {
    (0..width).map(move |plane| len / width + usize::from(plane < len % width))
}

pub(super) fn split(cpu: Cpu, bytes: &[u8], width: usize, mut out: &mut [u8]) {
    match width {
        1 => out.copy_from_slice(bytes),
        2 => split_fixed::<2>(cpu, bytes, out),
        3 => split_fixed::<3>(cpu, bytes, out),
        4 => split_fixed::<4>(cpu, bytes, out),
        8 => split_fixed::<8>(cpu, bytes, out),
        _ => {
            for (index, len) in lens(bytes.len(), width).enumerate() {
                let plane = out.split_off_mut(..len).unwrap_or_default();
                plane
                    .iter_mut()
                    .zip(bytes.chunks(width))
                    .for_each(|(byte, record)| *byte = record[index]);
            }
        }
    }
}

pub(super) fn join(cpu: Cpu, mut planes: &[u8], width: usize, out: &mut [u8]) {
    match width {
        1 => out.copy_from_slice(planes),
        2 => join_fixed::<2>(cpu, planes, out),
        3 => join_fixed::<3>(cpu, planes, out),
        4 => join_fixed::<4>(cpu, planes, out),
        8 => join_fixed::<8>(cpu, planes, out),
        _ => {
            for (index, len) in lens(out.len(), width).enumerate() {
                let plane = planes.split_off(..len).unwrap_or_default();
                plane
                    .iter()
                    .zip(out.chunks_mut(width))
                    .for_each(|(&byte, record)| record[index] = byte);
            }
        }
    }
}

/// The records that are turned at a time, in a buffer that the compiler knows to overlap nothing.
const TILE: usize = 256;

fn split_fixed<const WIDTH: usize>(cpu: Cpu, bytes: &[u8], mut out: &mut [u8]) {
    let mut lens = lens(bytes.len(), WIDTH);
    let mut planes: [&mut [u8]; WIDTH] = core::array::from_fn(|_| {
        lens.next().and_then(|len| out.split_off_mut(..len)).unwrap_or_default()
    });
    let tiles = bytes.as_chunks::<WIDTH>().0.as_chunks::<TILE>().0;
    cpu.vectorize(
        #[inline(always)]
        || {
            let mut turned = [[0; TILE]; WIDTH];
            for (index, tile) in tiles.iter().enumerate() {
                for (at, record) in tile.iter().enumerate() {
                    for plane in 0..WIDTH {
                        turned[plane][at] = record[plane];
                    }
                }
                for (plane, turned) in planes.iter_mut().zip(&turned) {
                    plane[index * TILE..][..TILE].copy_from_slice(turned);
                }
            }
        },
    );
    for (at, &byte) in bytes.iter().enumerate().skip(tiles.len() * TILE * WIDTH) {
        planes[at % WIDTH][at / WIDTH] = byte;
    }
}

fn join_fixed<const WIDTH: usize>(cpu: Cpu, mut bytes: &[u8], out: &mut [u8]) {
    let mut lens = lens(out.len(), WIDTH);
    let planes: [&[u8]; WIDTH] = core::array::from_fn(|_| {
        lens.next().and_then(|len| bytes.split_off(..len)).unwrap_or_default()
    });
    let tiles = out.as_chunks_mut::<WIDTH>().0.as_chunks_mut::<TILE>().0;
    let done = tiles.len() * TILE * WIDTH;
    cpu.vectorize(
        #[inline(always)]
        || {
            let mut turned = [[0; TILE]; WIDTH];
            for (index, tile) in tiles.iter_mut().enumerate() {
                for (plane, turned) in planes.iter().zip(&mut turned) {
                    turned.copy_from_slice(&plane[index * TILE..][..TILE]);
                }
                for (at, record) in tile.iter_mut().enumerate() {
                    for plane in 0..WIDTH {
                        record[plane] = turned[plane][at];
                    }
                }
            }
        },
    );
    for (at, byte) in out.iter_mut().enumerate().skip(done) {
        *byte = planes[at % WIDTH][at / WIDTH];
    }
}
