//! Arguments that describe no code get an error that says why.

use super::{BUILDERS, TREES};
use std::fmt::Debug;
use std::ops::Range;
use surprisal::symbol::{
    AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, BitReader, BitWriter, MAX_TOTAL,
    MarkovModel, Model, PrefixCode, StaticModel,
};
use surprisal::{Error, stats};

#[track_caller]
fn assert_refused(result: Result<impl Debug, Error>, cause: &str) {
    match result {
        Err(Error::InvalidArgument { message, .. }) => {
            assert!(message.contains(cause), "{message}")
        }
        other => panic!("expected an error about {cause:?}, got {other:?}"),
    }
}

#[test]
fn weights_that_describe_no_source() {
    for (weights, cause) in [(&[][..], "empty"), (&[0, 0], "zero"), (&[u64::MAX, 1], "2^64")] {
        BUILDERS.iter().for_each(|(_, build)| assert_refused(build(weights), cause));
        assert_refused(PrefixCode::jake_in_base(weights, 3), cause);
        assert_refused(PrefixCode::slm_in_base(weights, 3), cause);
        assert_refused(StaticModel::new(weights), cause);
        assert_refused(AdaptiveModel::from_weights(weights), cause);
    }
}

#[test]
fn alphabets_that_are_empty_or_too_large() {
    for (len, cause) in [(0, "empty"), (usize::MAX, "over the limit")] {
        TREES.iter().for_each(|(_, new)| assert_refused(new(len), cause));
        assert_refused(AdaptiveModel::new(len), cause);
        assert_refused(MarkovModel::new(len), cause);
    }
    assert_refused(stats::symbol_histogram([0], usize::MAX), "memory");
}

#[test]
fn lengths_limits_and_bases_that_make_no_code() {
    assert_refused(PrefixCode::from_lengths(&[]), "empty");
    assert_refused(PrefixCode::from_lengths(&[0, 0]), "zero");
    assert_refused(PrefixCode::from_lengths(&[1, 128]), "over the limit");
    assert_refused(PrefixCode::from_lengths(&[1, 1, 127]), "Kraft");
    assert_refused(PrefixCode::from_lengths(&[2; 5]), "Kraft");
    assert_refused(PrefixCode::huffman_limited(&[1; 5], 2), "at least 3");
    assert_refused(PrefixCode::huffman_limited(&[1], 0), "at least 1");
    for base in [0, 1, 17] {
        assert_refused(PrefixCode::jake_in_base(&[1, 2], base), "2 to 16");
        assert_refused(PrefixCode::slm_in_base(&[1, 2], base), "2 to 16");
    }
    for limit in [0, 19, MAX_TOTAL + 1] {
        assert_refused(AdaptiveModel::new(10).unwrap().limit(limit), "choose from 20");
    }
}

#[test]
fn symbols_that_have_no_codeword() {
    let (weights, mut out) = ([3, 0, 1], BitWriter::new());
    for symbol in [1, 3, usize::MAX] {
        let cause = &format!("symbol {symbol}");
        for (_, build) in BUILDERS {
            assert_refused(build(&weights).unwrap().encode(symbol, &mut out), cause);
        }
        for (_, new) in TREES {
            assert_refused(new(1).unwrap().encode(symbol, &mut out), cause);
        }
        let adaptive = AdaptiveModel::from_weights(&weights).unwrap();
        let models: [&mut dyn Model; 3] = [
            &mut StaticModel::new(&weights).unwrap(),
            &mut adaptive.clone(),
            &mut MarkovModel::from(adaptive),
        ];
        for model in models {
            assert_refused(ArithmeticEncoder::new().encode(model, symbol, &mut out), cause);
        }
    }
    assert_eq!(out.position(), 0);
    assert_refused(PrefixCode::huffman(&weights).unwrap().cost(&[1, 1]), "symbol 1");
}

/// Gives the same answer to every question.
struct Stubborn(u32, Range<u32>);

impl Model for Stubborn {
    fn total(&self) -> u32 {
        self.0
    }

    fn span(&self, _: usize) -> Option<Range<u32>> {
        Some(self.1.clone())
    }

    fn find(&self, _: u32) -> (usize, Range<u32>) {
        (0, self.1.clone())
    }
}

#[test]
fn models_that_break_the_rules() {
    let backwards = Range { start: 3, end: 1 };
    for (total, span, cause) in [
        (0, 0..1, "total is 0"),
        (u32::MAX, 0..1, "total is 4294967295"),
        (4, 0..0, "symbol 0 cannot be coded"),
        (4, backwards, "symbol 0 cannot be coded"),
        (4, 0..u32::MAX, "past its total"),
    ] {
        let model = &mut Stubborn(total, span);
        assert_refused(ArithmeticEncoder::new().encode(model, 0, &mut BitWriter::new()), cause);
        assert_refused(
            ArithmeticDecoder::new().decode(model, &mut BitReader::new(&[0; 4])),
            "model",
        );
    }
}

#[test]
fn measures_of_nothing_and_of_huge_counts() {
    assert_eq!([&[][..], &[0, 0], &[0, 9]].map(stats::entropy).map(f64::to_bits), [0; 3]);
    assert_eq!(stats::entropy(&[u64::MAX; 4]), 2.0);
    assert_eq!(stats::conditional_entropy(&stats::pair_histogram(b"")), 0.0);
    assert_eq!(stats::mutual_information(&[[u64::MAX, 0], [0, u64::MAX]]), 1.0);
    assert_refused(stats::redundancy(&[0], &[1]), "nothing was counted");
    assert_refused(stats::redundancy(&[1, 1], &[1]), "symbol 1");
    assert_refused(stats::symbol_histogram([0, 4], 4), "symbol 4");
}
