//! `lz` against zstd's streaming encoder and decoder, with checksums on both sides.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::Result;
use std::io::Write;
use surprisal::{Method, Options};

/// Our level, and the level of zstd that it is to match.
pub fn run<const OURS: u32, const ZSTD: i32>(set: &Set) -> Result<()> {
    race(set, &mut [zstd_stream(ZSTD), at_level(OURS)])
}

pub fn levels(set: &Set) -> Result<()> {
    race(set, &mut [zstd_stream(3)].into_iter().chain((1..=9).map(at_level)).collect::<Vec<_>>())
}

fn at_level(level: u32) -> Contender<'static> {
    Contender::ours(format!("lz, level {level}"), Options::new(Method::Lz).level(level))
}

/// Made anew for each file, as ours are.
pub fn zstd_stream(level: i32) -> Contender<'static> {
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut encoder = zstd::Encoder::new(wire, level)?;
        encoder.include_checksum(true)?;
        encoder.write_all(content)?;
        Ok(room - encoder.finish()?.len())
    };
    Contender::new(format!("zstd, level {level}"), encode, |wire, content| {
        read_all(zstd::Decoder::with_buffer(wire)?, content)
    })
}
