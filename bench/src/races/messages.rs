//! One stream a file, flushed after each line, against deflate.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::Result;
use std::io::Write;
use surprisal::{Checksum, Method, Options};

pub fn run(set: &Set) -> Result<()> {
    let [lz, mix] =
        [Method::Lz, Method::Mix].map(|method| Options::new(method).checksum(Checksum::End));
    race(
        set,
        &mut [
            flushed_deflate(),
            flushed("lz", lz.clone()),
            flushed("lz, level 1", lz.clone().level(1)),
            flushed("lz, level 6", lz.level(6)),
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
