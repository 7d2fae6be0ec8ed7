//! `mix` against PPMd on whole files.

use crate::harness::{Contender, Set, race};
use anyhow::Result;
use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use std::io::{Read, Write};
use surprisal::Method;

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
