//! `huffman` against huff0, the Huffman coder inside zstd.

use crate::harness::{Contender, Set, race};
use anyhow::{Result, ensure};
use std::ffi::{c_int, c_uint};
use surprisal::{Method, Options, Partition};

pub fn run(set: &Set) -> Result<()> {
    let fixed = Options::new(Method::Huffman).partition(Partition::fixed(BLOCK_LEN)?);
    race(
        set,
        &mut [
            huff0(),
            Contender::ours("huffman", Method::Huffman),
            Contender::ours("huffman, fixed:131072", fixed),
            Contender::ours("stored", Method::Stored),
        ],
    )
}

pub const BLOCK_LEN: usize = 128 << 10;
const TABLE_LOG: c_uint = 11;
const USE_BMI2: c_int = 1;
/// The largest table that the decoder may build, which its first word announces.
const DECODER_TABLE_LOG: u32 = 12;
/// Each block's coded length goes before it in this many bytes.
pub const PREFIX_LEN: usize = 3;

// These are not in zstd's public headers, but its static library has them.
unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

fn checked(result: usize) -> Result<usize> {
    // SAFETY: it only compares the number.
    ensure!(unsafe { zstd_sys::ZSTD_isError(result) } == 0, "huff0 failed");
    Ok(result)
}

fn flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    if !is_x86_feature_detected!("bmi2") {
        return 0;
    }
    USE_BMI2
}

/// huff0 with no checksum and no copy: each block goes straight between the caller's buffers.
pub fn huff0() -> Contender<'static> {
    let (mut workspace, mut old_table) = (vec![0u64; 2048], vec![0usize; 258]);
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let mut written = 0;
        for block in content.chunks(BLOCK_LEN) {
            let (prefix, out) = wire[written..].split_at_mut(PREFIX_LEN);
            // SAFETY: each pointer comes with its buffer's length, and the table fits 256 symbols.
            let mut len = checked(unsafe {
                HUF_compress4X_repeat(
                    out.as_mut_ptr(),
                    out.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    TABLE_LOG,
                    workspace.as_mut_ptr(),
                    size_of_val(&*workspace),
                    old_table.as_mut_ptr(),
                    &mut 0,
                    flags(),
                )
            })?;
            if len == 0 {
                len = block.len();
                out[..len].copy_from_slice(block);
            }
            prefix.copy_from_slice(&len.to_le_bytes()[..PREFIX_LEN]);
            written += PREFIX_LEN + len;
        }
        Ok(written)
    };

    let (mut workspace, mut table) = (vec![0u64; 2048], vec![0u32; 1 + (1 << DECODER_TABLE_LOG)]);
    let decode = move |mut wire: &[u8], content: &mut [u8]| {
        for block in content.chunks_mut(BLOCK_LEN) {
            let len = u32::from_le_bytes([wire[0], wire[1], wire[2], 0]) as usize;
            let payload;
            (payload, wire) = wire[PREFIX_LEN..].split_at(len);
            if len == block.len() {
                block.copy_from_slice(payload);
            } else if len == 1 {
                block.fill(payload[0]);
            } else {
                table[0] = DECODER_TABLE_LOG * 0x0100_0001;
                // SAFETY: each pointer comes with its buffer's length, and the table has the
                // size that it announces.
                checked(unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        table.as_mut_ptr(),
                        block.as_mut_ptr(),
                        block.len(),
                        payload.as_ptr(),
                        len,
                        workspace.as_mut_ptr(),
                        size_of_val(&*workspace),
                        flags(),
                    )
                })?;
            }
        }
        Ok(())
    };
    Contender::new("huff0", encode, decode)
}
