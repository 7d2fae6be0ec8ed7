//! `arithmetic` against the adaptive order-0 range coder of htscodecs.

use crate::harness::{Contender, Set, race};
use anyhow::{Result, ensure};
use std::ffi::{c_int, c_uint};
use surprisal::Method;

pub fn run(set: &Set) -> Result<()> {
    race(set, &mut [peer(), Contender::ours("arithmetic", Method::Arithmetic)])
}

pub fn peer() -> Contender<'static> {
    Contender::new("htscodecs adaptive", encode, decode)
}

#[link(name = "htscodecs")]
unsafe extern "C" {
    fn arith_compress_to(
        from: *const u8,
        len: c_uint,
        to: *mut u8,
        room: *mut c_uint,
        order: c_int,
    ) -> *mut u8;
    fn arith_uncompress_to(from: *const u8, len: c_uint, to: *mut u8, room: *mut c_uint)
    -> *mut u8;
}

/// A whole file at once, with no checksum.
fn encode(content: &[u8], wire: &mut [u8]) -> Result<usize> {
    let (len, mut room) = (content.len().try_into()?, wire.len().try_into()?);
    // SAFETY: each pointer comes with its buffer's length, and the output has twice the input's.
    let result =
        unsafe { arith_compress_to(content.as_ptr(), len, wire.as_mut_ptr(), &mut room, 0) };
    ensure!(!result.is_null(), "encoding failed");
    Ok(room as usize)
}

fn decode(wire: &[u8], content: &mut [u8]) -> Result<()> {
    let (len, mut room) = (wire.len().try_into()?, content.len().try_into()?);
    // SAFETY: each pointer comes with its buffer's length.
    let result =
        unsafe { arith_uncompress_to(wire.as_ptr(), len, content.as_mut_ptr(), &mut room) };
    ensure!(!result.is_null(), "decoding failed");
    Ok(())
}
