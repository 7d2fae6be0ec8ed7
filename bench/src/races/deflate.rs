//! DEFLATE against zlib-rs, and level 0 against zlib's `Z_HUFFMAN_ONLY`. flate2 decodes them all.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::{Result, ensure};
use flate2::bufread::{DeflateDecoder, GzDecoder};
use libz_sys as z;
use std::ffi::c_int;
use std::io::Write;
use std::mem::MaybeUninit;
use surprisal::deflate::{Encoder, GzipEncoder};
use surprisal::{Machine, write::Writer};

/// gzip's default level, with the CRC on both sides.
pub fn run(set: &Set) -> Result<()> {
    race(set, &mut [flate2_gzip(6), gzip(6)])
}

pub fn levels(set: &Set) -> Result<()> {
    let peers = [6, 1, 9].map(flate2_gzip);
    race(set, &mut peers.into_iter().chain((0..=9).map(gzip)).collect::<Vec<_>>())
}

fn gzip(level: u32) -> Contender<'static> {
    let encode =
        move |content: &[u8], wire: &mut [u8]| ours(GzipEncoder::with_level(level), content, wire);
    Contender::new(format!("gzip, level {level}"), encode, gunzip)
}

fn flate2_gzip(level: u32) -> Contender<'static> {
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut encoder = flate2::write::GzEncoder::new(wire, flate2::Compression::new(level));
        encoder.write_all(content)?;
        Ok(room - encoder.finish()?.len())
    };
    Contender::new(format!("zlib-rs, level {level}"), encode, gunzip)
}

fn gunzip(wire: &[u8], content: &mut [u8]) -> Result<()> {
    read_all(GzDecoder::new(wire), content)
}

pub fn huffman_only(set: &Set) -> Result<()> {
    let inflate = |wire: &[u8], content: &mut [u8]| read_all(DeflateDecoder::new(wire), content);
    race(
        set,
        &mut [
            Contender::new("zlib, Huffman only", |content, wire| zlib(8, content, wire), inflate),
            Contender::new("the same, memLevel 9", |content, wire| zlib(9, content, wire), inflate),
            Contender::new("deflate", |content, wire| ours(Encoder::new(), content, wire), inflate),
            gzip(0),
        ],
    )
}

fn ours(machine: impl Machine, content: &[u8], wire: &mut [u8]) -> Result<usize> {
    let room = wire.len();
    let mut writer = Writer::with_machine(wire, machine);
    writer.write_all(content)?;
    Ok(room - writer.finish()?.len())
}

/// A raw stream, in one call. The memory level sets the block length, and 8 is the default.
fn zlib(memory_level: c_int, content: &[u8], wire: &mut [u8]) -> Result<usize> {
    const RAW_WINDOW_BITS: c_int = -15;
    let (content_len, room) = (content.len().try_into()?, wire.len().try_into()?);
    let mut stream = MaybeUninit::<z::z_stream>::zeroed();
    let stream = stream.as_mut_ptr();
    // SAFETY: zlib takes a zeroed stream to mean its own allocator, the stream stays in place from
    // the first call to the last, and each pointer comes with its buffer's length.
    unsafe {
        let status = z::deflateInit2_(
            stream,
            z::Z_DEFAULT_COMPRESSION,
            z::Z_DEFLATED,
            RAW_WINDOW_BITS,
            memory_level,
            z::Z_HUFFMAN_ONLY,
            z::zlibVersion(),
            size_of::<z::z_stream>() as c_int,
        );
        ensure!(status == z::Z_OK, "zlib did not start");
        ((*stream).next_in, (*stream).avail_in) = (content.as_ptr().cast_mut(), content_len);
        ((*stream).next_out, (*stream).avail_out) = (wire.as_mut_ptr(), room);
        let (status, len) = (z::deflate(stream, z::Z_FINISH), room - (*stream).avail_out);
        z::deflateEnd(stream);
        ensure!(status == z::Z_STREAM_END, "zlib did not finish");
        Ok(len as usize)
    }
}
