//! `mix` against PPMd on whole files, and against deflate when every line is flushed.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::Result;
use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use std::io::{Read, Write};
use surprisal::{Checksum, Method, Options};

const PPMD_ORDER: u32 = 6;
const PPMD_MEMORY: u32 = 32 << 20;

pub fn run(set: &Set) -> Result<()> {
    race(set, &mut [ppmd(), Contender::ours("mix", Method::Mix)])
}

pub fn ppmd() -> Contender<'static> {
    let encode = |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut encoder = Ppmd7Encoder::new(wire, PPMD_ORDER, PPMD_MEMORY)?;
        encoder.write_all(content)?;
        Ok(room - encoder.finish(false)?.len())
    };
    Contender::new("PPMd, order 6", encode, |wire, content| {
        Ok(Ppmd7Decoder::new(wire, PPMD_ORDER, PPMD_MEMORY)?.read_exact(content)?)
    })
}

pub fn run_flushed(set: &Set) -> Result<()> {
    let mix = Options::new(Method::Mix).checksum(Checksum::End);
    race(
        set,
        &mut [
            flushed_deflate(),
            flushed("mix", mix.clone()),
            flushed("mix, 1 MiB", mix.clone().model_memory(1 << 20)),
            flushed("mix, 256 KiB", mix.model_memory(256 << 10)),
        ],
    )
}

fn flush_each_line(content: &[u8], encoder: &mut impl Write) -> Result<()> {
    for line in content.split_inclusive(|&byte| byte == b'\n') {
        encoder.write_all(line)?;
        encoder.flush()?;
    }
    Ok(())
}

fn flushed(name: &str, options: Options) -> Contender<'static> {
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut encoder = surprisal::write::Encoder::new(wire, &options);
        flush_each_line(content, &mut encoder)?;
        Ok(room - encoder.finish()?.len())
    };
    Contender::new(name, encode, |wire, content| {
        read_all(surprisal::bufread::Decoder::new(wire), content)
    })
}

fn flushed_deflate() -> Contender<'static> {
    let encode = |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut encoder = flate2::write::DeflateEncoder::new(wire, flate2::Compression::new(6));
        flush_each_line(content, &mut encoder)?;
        Ok(room - encoder.finish()?.len())
    };
    Contender::new("deflate, level 6", encode, |wire, content| {
        read_all(flate2::bufread::DeflateDecoder::new(wire), content)
    })
}
