//! The one-call functions share whole slices between threads, and give what one thread gives.

use crate::support::forge::{self, Header, Tally};
use crate::support::units::{MIB, content, units};
use crate::support::{CHECKSUMS, assert_is, assert_same, flushed_frame, methods, thorough};
use crate::test_data::{Rng, random};
use surprisal::frame::Decoder;
use surprisal::{Codebook, Error, Limits, Method, Options, Partition, Transform};
use surprisal::{compress, compress_into, decompress_into_with, decompress_with};

/// Just over the least content that is shared, in three units of most methods.
const LEN: usize = 2 * MIB + 777;

fn decode_into(wire: &[u8], room: usize, decoder: Decoder) -> Result<Vec<u8>, Error> {
    let mut out = vec![0xa5; room];
    let len = decompress_into_with(wire, &mut out, decoder)?;
    out.truncate(len);
    Ok(out)
}

/// Decodes with one thread and with three, and gives the result on which they agree.
#[track_caller]
fn decode(wire: &[u8], room: usize, decoder: impl Fn() -> Decoder) -> Result<Vec<u8>, Error> {
    let expected = decode_into(wire, room, decoder());
    let actual = decode_into(wire, room, decoder().threads(3));
    assert_eq!(actual.as_ref().err(), expected.as_ref().err());
    assert!(actual == expected);
    expected
}

fn round_trip(content: &[u8], options: Options, decoder: impl Fn() -> Decoder) {
    let expected = compress(content, &options);
    assert_same(&compress(content, options.threads(3)), &expected);
    assert_same(&decode_into(&expected, content.len(), decoder().threads(3)).unwrap(), content);
}

#[test]
fn every_method_writes_the_bytes_of_one_thread() {
    // Runs bypass the method, so the slow ones have little to do in each unit.
    let mut long = vec![0; 8 * MIB + 20_000];
    for (seed, unit) in (1..).zip(long.chunks_mut(MIB)) {
        let len = if thorough() { unit.len() } else { 3000 };
        unit[..len].copy_from_slice(&content(len, seed));
    }
    for method in methods() {
        let options = Options::new(method).partition(Partition::fixed(4096).unwrap());
        let len = if method == Method::Mix { long.len() } else { LEN + MIB };
        round_trip(&long[..len], options.model_memory(1 << 20), Decoder::new);
    }
}

#[test]
fn every_option_reaches_the_threads() {
    let content = content(LEN, 1);
    let codebook = Codebook::train(Method::Rans, [&content[..5000]]).unwrap();
    for options in [
        Options::new(Method::Huffman).seekable(true).content_size(0),
        Options::new(Method::Lz).level(1).model_memory(1 << 20).checksum(CHECKSUMS[1]),
        Options::new(Method::Huffman).partition(Partition::fixed(100_003).unwrap()),
        Options::from(&codebook).transform(Transform::Auto),
    ] {
        round_trip(&content, options, || Decoder::from(&codebook));
    }
    let wire = compress(&content, &codebook);
    assert_same(&decompress_with(&wire, Decoder::from(&codebook).threads(0)).unwrap(), &content);
    assert_is!(decode(&wire, LEN, Decoder::new), Err(Error::MissingCodebook { .. }));
}

#[test]
fn a_slice_that_is_just_long_enough_is_filled_and_a_shorter_one_is_refused() {
    let content = random(LEN, 2);
    let options = Options::new(Method::Huffman).seekable(true).threads(2);
    let wire = compress(&content, &options);
    let mut out = vec![0; wire.len()];
    assert_eq!(compress_into(&content, &mut out, &options), Ok(wire.len()));
    assert_same(&out, &wire);
    for room in [0, 1000, units(&wire)[1].0.start + 1, wire.len() - 100, wire.len() - 1] {
        let refusal = compress_into(&content, &mut out[..room], &options);
        assert_is!(refusal, Err(Error::BufferTooSmall { capacity, .. }) if capacity == room);
    }
    assert_same(&decode(&wire, LEN + 5, Decoder::new).unwrap(), &content);
    assert_is!(decode(&wire, LEN - 1, Decoder::new), Err(Error::BufferTooSmall { .. }));
}

#[test]
fn joined_frames_are_read_and_a_single_frame_is_read_alone() {
    let content = content(LEN, 3);
    let skipping = [
        Header::new(Method::Stored, 0).bytes(),
        forge::skippable(b"?"),
        forge::end(Tally::default()),
    ];
    let messages: Vec<_> = content.chunks(300_000).collect();
    let wire = [
        compress(&content, Method::Huffman),
        compress(b"tiny", Method::Vitter).repeat(3),
        skipping.concat(),
        flushed_frame(Method::Rans, &messages).0,
        compress(b"", Method::Lz),
    ]
    .concat();
    let expected = [&content[..], b"tinytinytiny", &content].concat();
    assert_same(&decode(&wire, 5 * MIB, Decoder::new).unwrap(), &expected);

    let with_junk = [&wire[..], b"junk"].concat();
    assert!(decode(&with_junk, 5 * MIB, Decoder::new).is_err());
    assert_same(&decode(&with_junk, LEN, || Decoder::new().single_frame()).unwrap(), &content);
}

#[test]
fn each_limit_holds() {
    let wire = compress(&content(LEN, 4), Method::Huffman);
    let under = |limits: Limits| decode(&wire, LEN, || limits.into()).map(|content| content.len());
    assert_eq!(under(Limits::new().max_output(LEN as u64)), Ok(LEN));
    assert_is!(under(Limits::new().max_output(LEN as u64 - 1)), Err(Error::OutputLimit { .. }));
    assert_is!(under(Limits::new().methods(&[Method::Rans])), Err(Error::MethodRefused { .. }));
    let Err(Error::MemoryLimit { needed, .. }) = under(Limits::new().max_memory(1)) else {
        panic!("one byte is not enough")
    };
    assert_eq!(under(Limits::new().max_memory(needed)), Ok(LEN));
}

#[test]
fn damage_anywhere_gives_the_error_of_one_thread() {
    let (content, mut rng) = (content(LEN, 5), Rng(6));
    for checksum in CHECKSUMS {
        let wire = compress(&content, Options::new(Method::Stored).checksum(checksum));
        let units = units(&wire);
        let inside = units.iter().map(|(unit, _)| unit.start + rng.below(unit.len()));
        let markers = (0..24).step_by(3).map(|at| units[1].0.start + at);
        for at in inside.chain(markers).chain([4, wire.len() - 1]) {
            let mut damaged = wire.clone();
            damaged[at] ^= 4;
            assert!(decode(&damaged, LEN, Decoder::new).is_err(), "a flip at {at}");
        }
        for len in [0, units[2].0.start, units[2].0.end, wire.len() - 1] {
            assert!(decode(&wire[..len], LEN, Decoder::new).is_err(), "a cut at {len}");
        }
    }
}
