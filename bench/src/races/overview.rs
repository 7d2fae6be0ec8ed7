//! What a newcomer chooses among, in one table, for `plot.py`.

use super::{auto, lz, numbers};
use crate::harness::{Contender, Set, race, read_all};
use anyhow::Result;
use lz4_flex::frame::{FrameDecoder, FrameEncoder, FrameInfo};
use std::io::Write;
use surprisal::Method;

pub fn run(set: &Set) -> Result<()> {
    let mut contenders = Vec::from([3, 1, 9, 19].map(lz::zstd_stream));
    contenders.push(lz4());
    contenders.extend(numbers::pco(set));
    contenders.extend([1, 3, 6, 9].map(auto::at_level));
    contenders.push(Contender::ours("huffman", Method::Huffman));
    race(set, &mut contenders)
}

fn lz4() -> Contender<'static> {
    let encode = |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut encoder =
            FrameEncoder::with_frame_info(FrameInfo::new().content_checksum(true), wire);
        encoder.write_all(content)?;
        Ok(room - encoder.finish()?.len())
    };
    Contender::new("lz4", encode, |wire, content| read_all(FrameDecoder::new(wire), content))
}
