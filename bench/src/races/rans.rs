//! `rans` and `rans-o1` against the 32-way rANS of htscodecs, in its AVX2 and AVX-512 builds.

use crate::harness::{Contender, Set, race_against_fastest};
use anyhow::{Result, ensure};
use std::ffi::{c_int, c_uint};
use surprisal::Method;

pub fn order_0(set: &Set) -> Result<()> {
    run(set, Method::Rans, THIRTY_TWO_WAY)
}

pub fn order_1(set: &Set) -> Result<()> {
    run(set, Method::RansO1, THIRTY_TWO_WAY | 1)
}

fn run(set: &Set, method: Method, order: c_int) -> Result<()> {
    race_against_fastest(
        2,
        set,
        &mut [
            htscodecs("htscodecs, up to AVX2", order, UP_TO_AVX2),
            htscodecs("htscodecs, up to AVX-512", order, UP_TO_AVX512),
            Contender::ours(method.to_string(), method),
        ],
    )
}

const BLOCK_LEN: usize = 1 << 20;
const THIRTY_TWO_WAY: c_int = 4;
/// The instruction sets allowed: the low byte is for encoding, the next for decoding.
const UP_TO_AVX2: c_int = 0x0303;
const UP_TO_AVX512: c_int = 0x0707;
/// Each block's coded length goes before it in this many bytes.
const PREFIX_LEN: usize = 3;

#[link(name = "htscodecs")]
unsafe extern "C" {
    fn rans_set_cpu(options: c_int);
    fn rans_compress_bound_4x16(len: c_uint, order: c_int) -> c_uint;
    fn rans_compress_to_4x16(
        input: *const u8,
        input_len: c_uint,
        out: *mut u8,
        out_len: *mut c_uint,
        order: c_int,
    ) -> *mut u8;
    fn rans_uncompress_to_4x16(
        input: *const u8,
        input_len: c_uint,
        out: *mut u8,
        out_len: *mut c_uint,
    ) -> *mut u8;
}

/// htscodecs with no checksum and no copy: each block goes straight between the caller's buffers.
fn htscodecs(name: &str, order: c_int, cpu: c_int) -> Contender<'static> {
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let mut written = 0;
        for block in content.chunks(BLOCK_LEN) {
            let (prefix, out) = wire[written..].split_at_mut(PREFIX_LEN);
            let block_len = block.len() as c_uint;
            // SAFETY: it only computes a number.
            let mut len = unsafe { rans_compress_bound_4x16(block_len, order) };
            let out = out[..len as usize].as_mut_ptr();
            // SAFETY: each pointer comes with its buffer's length, and no other thread uses the
            // library's choice of CPU.
            let result = unsafe {
                rans_set_cpu(cpu);
                rans_compress_to_4x16(block.as_ptr(), block_len, out, &mut len, order)
            };
            ensure!(!result.is_null(), "encoding failed");
            prefix.copy_from_slice(&len.to_le_bytes()[..PREFIX_LEN]);
            written += PREFIX_LEN + len as usize;
        }
        Ok(written)
    };
    let decode = move |mut wire: &[u8], content: &mut [u8]| {
        for block in content.chunks_mut(BLOCK_LEN) {
            let len = c_uint::from_le_bytes([wire[0], wire[1], wire[2], 0]);
            let payload;
            (payload, wire) = wire[PREFIX_LEN..].split_at(len as usize);
            let mut block_len = block.len() as c_uint;
            // SAFETY: as in encoding.
            let result = unsafe {
                rans_set_cpu(cpu);
                rans_uncompress_to_4x16(payload.as_ptr(), len, block.as_mut_ptr(), &mut block_len)
            };
            ensure!(!result.is_null(), "decoding failed");
        }
        Ok(())
    };
    Contender::new(name, encode, decode)
}
