//! Bits that arrive a byte at a time, stop early or make no sense.

use super::{BUILDERS, TREES, UNIVERSAL, fibonacci_weights, skewed_symbols};
use crate::support::assert_is;
use crate::test_data::{self, Rng};
use std::collections::BTreeMap;
use surprisal::Error;
use surprisal::symbol::{
    AdaptiveHuffman, ArithmeticDecoder, ArithmeticEncoder, BitReader, BitWriter, MarkovModel,
    PrefixCode, PrefixDecoder, StaticModel,
};

/// Feeds one byte whenever `decode` runs short, which must leave the reader where it was.
fn trickle<T>(
    bytes: &mut impl Iterator<Item = u8>,
    input: &mut BitReader<'_>,
    mut decode: impl FnMut(&mut BitReader<'_>) -> Result<T, Error>,
) -> T {
    loop {
        let (start, end) = (input.position(), input.position() + input.remaining());
        match decode(input) {
            Ok(decoded) => return decoded,
            Err(error) => assert_is!(error, Error::OutOfBits { position, .. } if position == end),
        }
        assert_eq!(input.position(), start);
        input.feed(&[bytes.next().expect("the decoder needs no more than was written")]);
    }
}

#[test]
fn every_coder_shares_a_stream_that_moves_a_byte_at_a_time() {
    let (weights, message) = (fibonacci_weights(40), skewed_symbols(200, 40, 1));
    let mut codes = BUILDERS.map(|(_, build)| build(&weights).unwrap()).to_vec();
    codes.extend((3..=16).map(|base| PrefixCode::jake_in_base(&weights, base).unwrap()));
    let trees = || TREES.map(|(_, new)| new(40).unwrap());
    let number = |symbol: usize| u64::MAX >> symbol;

    let (mut out, mut wire) = (BitWriter::new(), Vec::new());
    for code in &codes {
        code.encode_all(message.iter().copied(), &mut out).unwrap();
    }
    let (mut model, mut encoder) = (MarkovModel::new(40).unwrap(), ArithmeticEncoder::new());
    for &symbol in &message {
        encoder.encode(&mut model, symbol, &mut out).unwrap();
        wire.extend(out.take_bytes());
    }
    encoder.finish(&mut out);
    let mut encoders = trees();
    for &symbol in &message {
        codes.iter().for_each(|code| code.encode(symbol, &mut out).unwrap());
        encoders.iter_mut().for_each(|tree| tree.encode(symbol, &mut out).unwrap());
        UNIVERSAL.iter().for_each(|code| code.encode(number(symbol), &mut out));
        out.write(u64::MAX, 64 - symbol as u32);
    }
    let written = out.position();
    wire.extend(out.finish());

    let (bytes, input) = (&mut wire[3..].iter().copied(), &mut BitReader::new(&wire[..3]));
    let tables: Vec<PrefixDecoder> = codes.iter().map(PrefixDecoder::new).collect();
    for table in &tables {
        assert_eq!(trickle(bytes, input, |input| table.decode_all(message.len(), input)), message);
    }
    let (mut model, mut decoder) = (MarkovModel::new(40).unwrap(), ArithmeticDecoder::new());
    for &symbol in &message {
        assert_eq!(trickle(bytes, input, |input| decoder.decode(&mut model, input)), symbol);
    }
    trickle(bytes, input, |input| decoder.finish(input));
    let mut decoders = trees();
    for &symbol in &message {
        for table in &tables {
            assert_eq!(trickle(bytes, input, |input| table.decode(input)), symbol);
        }
        for tree in &mut decoders {
            assert_eq!(trickle(bytes, input, |input| tree.decode(input)), symbol);
        }
        for code in UNIVERSAL {
            assert_eq!(trickle(bytes, input, |input| code.decode(input)), number(symbol));
        }
        assert_eq!(trickle(bytes, input, |input| input.read(64 - symbol as u32)), number(symbol));
    }
    assert_eq!(input.position(), written);
}

#[test]
fn a_cut_arithmetic_message_gives_right_symbols_and_then_runs_short() {
    for seed in 0..40 {
        let message = skewed_symbols(seed as usize * 3, 3, seed);
        let mut model = StaticModel::new(&[30, 9, 1]).unwrap();
        let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
        for &symbol in &message {
            encoder.encode(&mut model, symbol, &mut out).unwrap();
        }
        encoder.finish(&mut out);
        let bytes = out.finish();
        for cut in 0..=bytes.len() {
            let (mut decoder, mut input) =
                (ArithmeticDecoder::new(), BitReader::new(&bytes[..cut]));
            let check = |&symbol| {
                decoder.decode(&mut model, &mut input).map(|decoded| assert_eq!(decoded, symbol))
            };
            let result =
                message.iter().try_for_each(check).and_then(|()| decoder.finish(&mut input));
            if cut < bytes.len() {
                assert_is!(result, Err(Error::OutOfBits { position, .. }) if position == 8 * cut as u64);
            } else {
                result.unwrap();
            }
        }
    }
}

#[track_caller]
fn assert_damaged<T: std::fmt::Debug>(result: Result<T, Error>) {
    assert!(matches!(result, Err(Error::Corrupt { .. })), "{result:?}");
}

#[test]
fn bits_that_no_encoder_writes_are_damage() {
    for code in UNIVERSAL {
        assert_damaged(code.decode(&mut BitReader::new(&[0; 20])));
    }
    let too_large = [&[0; 8][..], &[0xff; 9]].concat();
    assert_damaged(UNIVERSAL[0].decode(&mut BitReader::new(&too_large)));
    assert_damaged(UNIVERSAL[1].decode(&mut BitReader::new(&[0x03, 0xff, 0xff])));
    let too_large = [&[0x55; 11][..], &[0x58]].concat();
    assert_damaged(UNIVERSAL[2].decode(&mut BitReader::new(&too_large)));

    let incomplete = PrefixDecoder::new(&PrefixCode::from_lengths(&[1, 20]).unwrap());
    assert_damaged(incomplete.decode(&mut BitReader::new(&[0b1100_0000])));
    assert_damaged(incomplete.decode(&mut BitReader::new(&[0b1000_0000, 0, 0xff])));
    let huge_count = incomplete.decode_all(usize::MAX, &mut BitReader::new(&[0]));
    assert_is!(huge_count, Err(Error::OutOfBits { position: 8, .. }));

    // One ternary digit, which is 3; and two digits where the message has one.
    let ternary = PrefixDecoder::new(&PrefixCode::jake(&[1, 1, 1]).unwrap());
    assert_damaged(ternary.decode_all(1, &mut BitReader::new(&[0b0100_1100])));
    assert_damaged(ternary.decode_all(1, &mut BitReader::new(&[0b0101_0000])));

    assert_damaged(AdaptiveHuffman::fgk(5).unwrap().decode(&mut BitReader::new(&[0xff])));
    let (mut tree, mut repeated) = (AdaptiveHuffman::vitter(5).unwrap(), BitReader::new(&[0]));
    assert_eq!(tree.decode(&mut repeated), Ok(0));
    assert_damaged(tree.decode(&mut repeated));

    let mut thirds = StaticModel::new(&[1, 1, 1]).unwrap();
    assert_damaged(ArithmeticDecoder::new().decode(&mut thirds, &mut BitReader::new(&[0xff; 4])));
    assert_damaged(ArithmeticDecoder::new().finish(&mut BitReader::new(&[0xff])));
}

#[test]
fn whatever_noise_decodes_to_encodes_back_to_that_noise() {
    type Step<'a> = &'a mut dyn FnMut(&mut BitReader, &mut BitWriter) -> Result<(), Error>;
    let (mut rng, mut bits_compared) = (Rng(9), BTreeMap::new());
    for seed in 0..60 {
        let noise = test_data::skewed(rng.below(40), seed);
        let noise_bits: String = noise.iter().map(|byte| format!("{byte:08b}")).collect();
        let weights: Vec<u64> = (0..=rng.below(50)).map(|_| 1 + rng.next() % 99).collect();
        let mut check = |name: &str, step: Step| {
            let (mut input, mut out) = (BitReader::new(&noise), BitWriter::new());
            let end = (0..400).try_for_each(|_| step(&mut input, &mut out));
            assert_is!(end, Ok(()) | Err(Error::OutOfBits { .. } | Error::Corrupt { .. }));
            assert!(noise_bits.starts_with(&out.to_string()), "{name}");
            *bits_compared.entry(name.to_string()).or_insert(0) += out.position();
        };
        for (name, build) in BUILDERS {
            let code = build(&weights).unwrap();
            let decoder = PrefixDecoder::new(&code);
            check(name, &mut |input, out| code.encode(decoder.decode(input)?, out));
        }
        for code in UNIVERSAL {
            let name = format!("{code:?}");
            check(&name, &mut |input, out| code.decode(input).map(|n| code.encode(n, out)));
        }
        for (name, new) in TREES {
            let [mut encoder, mut decoder] = [(); 2].map(|()| new(weights.len()).unwrap());
            check(name, &mut |input, out| encoder.encode(decoder.decode(input)?, out));
        }
        let mut model = StaticModel::new(&weights).unwrap();
        let (mut encoder, mut decoder) = (ArithmeticEncoder::new(), ArithmeticDecoder::new());
        check("arithmetic", &mut |input, out| {
            let symbol = decoder.decode(&mut model, input)?;
            encoder.encode(&mut model, symbol, out).map(drop)
        });
    }
    // A decoder that refused everything would pass the rest.
    assert!(bits_compared.values().all(|&bits| bits > 50), "{bits_compared:?}");
}
