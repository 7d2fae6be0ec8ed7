//! `arithmetic-classic` holds bits back while its interval straddles the middle.

use crate::support::{self, assert_same};
use surprisal::Method;
use surprisal::symbol::{AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder};
use surprisal::symbol::{BitReader, BitWriter};

/// Content that leaves every bit after its first byte pending: what a half decodes to.
fn straddling(len: usize) -> Vec<u8> {
    let half = [vec![b'a', 0x80], vec![0; len + 8]].concat();
    let (mut decoder, mut input) = (ArithmeticDecoder::new(), BitReader::new(&half));
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    let mut models = [(); 2].map(|()| AdaptiveModel::new(256).unwrap());
    let next = |_| {
        let symbol = decoder.decode(&mut models[0], &mut input).unwrap();
        encoder.encode(&mut models[1], symbol, &mut out).unwrap();
        symbol as u8
    };
    let content = (0..len).map(next).collect();
    assert!(out.position() == 8 && encoder.pending_bits() > 7 * len as u64);
    content
}

#[test]
fn a_quarter_million_pending_bits_end_at_a_symbol_a_flush_or_the_finish() {
    // Soon after this length, rounding takes the interval off the middle.
    let run = straddling(39_000);
    let method = Method::ArithmeticClassic;
    for after in [&[][..], &[0], &[255]] {
        let content = [&run, after].concat();
        let finished = surprisal::compress(&content, method);
        assert!(finished.len() < content.len(), "the block is coded, not stored");
        assert_same(&surprisal::decompress(&finished).unwrap(), &content);
    }
    let (flushed, ends) = support::flushed_frame(method, &[&run[..], b"more"]);
    assert_same(&support::salvage(support::Adapter::PULLERS[0], &flushed[..ends[0]]).0, &run);
    assert_same(&surprisal::decompress(&flushed).unwrap(), &[&run[..], b"more"].concat());
}
