//! `huffman` with each transform against zstd. Name one file at a time: each has its own best.

use crate::harness::{Contender, Set, race};
use anyhow::Result;
use surprisal::{Method, Options};

const TRANSFORMS: &str =
    "auto none planes:2 planes:3 planes:4 planes:8 delta:1 delta:2 delta:3 delta:4 delta:8 rle mtf";

pub fn run(set: &Set) -> Result<()> {
    let mut contenders = vec![zstd_at(3)?];
    for name in TRANSFORMS.split(' ') {
        let options = Options::new(Method::Huffman).transform(name.parse()?);
        contenders.push(Contender::ours(format!("huffman, {name}"), options));
    }
    race(set, &mut contenders)
}

pub fn zstd_at(level: i32) -> Result<Contender<'static>> {
    let (mut packer, mut unpacker) =
        (zstd::bulk::Compressor::new(level)?, zstd::bulk::Decompressor::new()?);
    Ok(Contender::new(
        format!("zstd, level {level}"),
        move |content, wire| Ok(packer.compress_to_buffer(content, wire)?),
        move |wire, content| Ok(unpacker.decompress_to_buffer(wire, content).map(drop)?),
    ))
}
