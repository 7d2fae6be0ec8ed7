//! `huffman` against the faster of huff0 and OpenZL's PivCo-Huffman.

use super::huffman::{BLOCK_LEN, PREFIX_LEN, huff0};
use crate::harness::{Contender, Set, race_against_fastest};
use anyhow::{Result, ensure};
use openzl_sys::*;
use std::ffi::c_int;
use surprisal::Method;

pub fn run(set: &Set) -> Result<()> {
    race_against_fastest(
        2,
        set,
        &mut [huff0(), pivco()?, Contender::ours("huffman", Method::Huffman)],
    )
}

fn checked(report: ZL_Report) -> Result<usize> {
    // SAFETY: both calls only read the report.
    unsafe {
        ensure!(ZL_isError(report) == 0, "OpenZL failed");
        Ok(ZL_validResult(report))
    }
}

/// With no checksums. Its contexts are reused, and last until the program ends.
fn pivco() -> Result<Contender<'static>> {
    let off = ZL_TernaryParam_disable as c_int;
    // SAFETY: these take no arguments.
    let (compressor, encoder, decoder) =
        unsafe { (ZL_Compressor_create(), ZL_CCtx_create(), ZL_DCtx_create()) };
    ensure!(!compressor.is_null() && !encoder.is_null() && !decoder.is_null(), "out of memory");
    let parameters = [
        (ZL_CParam_formatVersion, ZL_MAX_FORMAT_VERSION as c_int),
        (ZL_CParam_compressedChecksum, off),
        (ZL_CParam_contentChecksum, off),
    ];
    // SAFETY: the contexts are valid, and never freed.
    unsafe {
        for (parameter, value) in parameters {
            checked(ZL_Compressor_setParameter(compressor, parameter, value))?;
        }
        let graph = ZL_GraphID { gid: ZL_StandardGraphID_huffman_pivco as ZL_IDType };
        checked(ZL_Compressor_selectStartingGraphID(compressor, graph))?;
        checked(ZL_CCtx_setParameter(encoder, ZL_CParam_stickyParameters, 1))?;
        checked(ZL_CCtx_refCompressor(encoder, compressor))?;
    }

    let encode = move |content: &[u8], wire: &mut [u8]| {
        let mut written = 0;
        for block in content.chunks(BLOCK_LEN) {
            let (prefix, out) = wire[written..].split_at_mut(PREFIX_LEN);
            // SAFETY: the context is valid, and each pointer comes with its buffer's length.
            let len = checked(unsafe {
                ZL_CCtx_compress(
                    encoder,
                    out.as_mut_ptr().cast(),
                    out.len(),
                    block.as_ptr().cast(),
                    block.len(),
                )
            })?;
            prefix.copy_from_slice(&len.to_le_bytes()[..PREFIX_LEN]);
            written += PREFIX_LEN + len;
        }
        Ok(written)
    };
    let decode = move |mut wire: &[u8], content: &mut [u8]| {
        for block in content.chunks_mut(BLOCK_LEN) {
            let len = u32::from_le_bytes([wire[0], wire[1], wire[2], 0]) as usize;
            let payload;
            (payload, wire) = wire[PREFIX_LEN..].split_at(len);
            // SAFETY: as above.
            checked(unsafe {
                ZL_DCtx_decompress(
                    decoder,
                    block.as_mut_ptr().cast(),
                    block.len(),
                    payload.as_ptr().cast(),
                    len,
                )
            })?;
        }
        Ok(())
    };
    Ok(Contender::new("PivCo-Huffman", encode, decode))
}
