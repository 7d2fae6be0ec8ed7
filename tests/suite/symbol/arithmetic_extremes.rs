//! Long runs of pending bits, huge totals and long streams.

use super::skewed_symbols;
use crate::test_data::{self, Rng};
use std::ops::Range;
use surprisal::stats;
use surprisal::symbol::{
    AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, BitReader, BitWriter, MAX_TOTAL,
    MarkovModel, Model, Scaling, StaticModel,
};

/// Returns the bits that `message` takes.
fn assert_round_trip(model: &(impl Model + Clone), message: &[usize]) -> u64 {
    let (mut encoder, mut out, mut learner) =
        (ArithmeticEncoder::new(), BitWriter::new(), model.clone());
    for &symbol in message {
        encoder.encode(&mut learner, symbol, &mut out).unwrap();
    }
    encoder.finish(&mut out);
    let written = out.position();
    out.write(written.wrapping_mul(0x9e37_79b9_7f4a_7c15), 64);

    let bytes = out.finish();
    let (mut decoder, mut input, mut learner) =
        (ArithmeticDecoder::new(), BitReader::new(&bytes), model.clone());
    for &symbol in message {
        assert_eq!(decoder.decode(&mut learner, &mut input), Ok(symbol));
    }
    decoder.finish(&mut input).unwrap();
    assert_eq!(input.position(), written, "other bits can follow a message");
    written
}

/// Each symbol is one count of the largest total, so its part can be one register value wide.
#[derive(Clone)]
struct Narrowest;

impl Model for Narrowest {
    fn total(&self) -> u32 {
        MAX_TOTAL
    }

    fn span(&self, symbol: usize) -> Option<Range<u32>> {
        Some(symbol as u32..symbol as u32 + 1)
    }

    fn find(&self, target: u32) -> (usize, Range<u32>) {
        (target as usize, target..target + 1)
    }
}

/// Follows the coder with the textbook's loop, one scaling at a time.
fn assert_scales_as_the_textbook(mut model: impl Model, message: &[usize]) {
    const QUARTER: u32 = 1 << 29;
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    let (mut pending, mut sent) = (0, String::new());
    for &symbol in message {
        let step = encoder.encode(&mut model, symbol, &mut out).unwrap();
        let ((mut low, mut high), mut scalings) = (step.interval().into_inner(), Vec::new());
        loop {
            let (scaling, start) = match (low / QUARTER, high / QUARTER) {
                (_, 0 | 1) => (Scaling::E1, 0),
                (2 | 3, _) => (Scaling::E2, 2 * QUARTER),
                (1, 2) => (Scaling::E3, QUARTER),
                _ => break,
            };
            match scaling {
                Scaling::E1 => sent += &format!("0{}", "1".repeat(std::mem::take(&mut pending))),
                Scaling::E2 => sent += &format!("1{}", "0".repeat(std::mem::take(&mut pending))),
                Scaling::E3 => pending += 1,
            }
            (low, high) = (2 * (low - start), 2 * (high - start) + 1);
            scalings.push(scaling);
        }
        assert_eq!(step.scalings().collect::<Vec<_>>(), scalings);
        assert_eq!((encoder.interval(), encoder.pending_bits()), (low..=high, pending as u64));
    }
    assert_eq!(out.to_string(), sent);
}

#[test]
fn the_batched_scalings_are_the_textbook_loop() {
    assert_scales_as_the_textbook(AdaptiveModel::new(20).unwrap(), &skewed_symbols(9_000, 20, 1));
    let mut rng = Rng(3);
    let narrow: Vec<usize> = (0..3_000).map(|_| rng.below(MAX_TOTAL as usize)).collect();
    assert_scales_as_the_textbook(Narrowest, &narrow);
    assert_round_trip(&Narrowest, &narrow);
    for run in 25..40 {
        let message = [vec![1; run], vec![run % 2 * 2]].concat();
        assert_scales_as_the_textbook(StaticModel::new(&[1, 2, 1]).unwrap(), &message);
    }
}

#[test]
fn a_million_pending_bits_round_trip_before_either_bit_and_at_the_end() {
    let mut model = StaticModel::new(&[1, 2, 1]).unwrap();
    let run = vec![1; 1_000_000];
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    for &symbol in &run {
        encoder.encode(&mut model, symbol, &mut out).unwrap();
    }
    assert_eq!((encoder.pending_bits(), out.position()), (1_000_000, 0));
    for ending in [&[][..], &[0, 1], &[2, 1]] {
        assert_round_trip(&model, &[&run, ending].concat());
    }
}

fn assert_spans_tile_the_total(model: &impl Model, weights: &[u64]) {
    let mut end = 0;
    for (symbol, &weight) in weights.iter().enumerate() {
        assert_eq!(model.span(symbol).is_some(), weight > 0);
        let Some(span) = model.span(symbol) else { continue };
        assert!(span.start == end && !span.is_empty());
        assert_eq!(model.find(span.start), (symbol, span.clone()));
        assert_eq!(model.find(span.end - 1), (symbol, span.clone()));
        end = span.end;
    }
    assert_eq!((end, model.span(weights.len())), (model.total(), None));
}

#[test]
fn scaled_weights_sum_to_the_limit_and_none_falls_to_zero() {
    let mut rng = Rng(5);
    let mut sets = vec![vec![u64::MAX], [vec![1; 300_000], vec![1 << 63]].concat()];
    for len in 1..200 {
        let mut weights: Vec<u64> = (0..len).map(|_| rng.next() >> 9 >> rng.below(64)).collect();
        weights[rng.below(len)] |= 1 << 21;
        sets.push(weights);
    }
    for weights in sets {
        let model = StaticModel::new(&weights).unwrap();
        assert_eq!(model.total() as usize, (4 * weights.len()).max(1 << 20));
        assert_spans_tile_the_total(&model, &weights);
        assert_spans_tile_the_total(&AdaptiveModel::from_weights(&weights).unwrap(), &weights);
    }
}

#[test]
fn halving_keeps_every_symbol_and_follows_a_change() {
    for alphabet_len in [1, 2, 3, 17, 256, 257] {
        let limit = 2 * alphabet_len as u32;
        let mut model = AdaptiveModel::new(alphabet_len).unwrap().limit(limit).unwrap();
        let message = skewed_symbols(1_500, alphabet_len, 1);
        assert_round_trip(&model, &message);
        for symbol in message {
            model.update(symbol);
            assert!(model.total() < limit);
            assert_spans_tile_the_total(&model, &vec![1; alphabet_len]);
        }
    }
    let forgetful = AdaptiveModel::new(2).unwrap().limit(256).unwrap();
    assert!(assert_round_trip(&forgetful, &[[0; 20_000], [1; 20_000]].concat()) < 1_000);
}

#[test]
fn each_model_comes_close_to_its_entropy() {
    let text = test_data::text(200_000, 1);
    let (counts, pairs) = (stats::histogram(&text), stats::pair_histogram(&text));
    let message: Vec<usize> = text.iter().map(|&byte| byte.into()).collect();
    for (bits, entropy, slack) in [
        (assert_round_trip(&StaticModel::new(&counts).unwrap(), &message), None, 0.001),
        (assert_round_trip(&AdaptiveModel::new(256).unwrap(), &message), None, 0.02),
        (assert_round_trip(&MarkovModel::new(256).unwrap(), &message), Some(&pairs), 0.3),
    ] {
        let entropy =
            entropy.map_or(stats::entropy(&counts), |rows| stats::conditional_entropy(rows));
        let excess = bits as f64 / message.len() as f64 - entropy;
        assert!((0.0..slack).contains(&excess), "{excess} bits over {entropy}");
    }
}

#[test]
#[ignore = "codes more than 2^32 symbols"]
fn counts_rescale_on_a_stream_longer_than_two_to_the_32() {
    const PIECE: usize = 1 << 20;
    let mut models = [(); 2].map(|()| AdaptiveModel::new(2).unwrap());
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    let (mut decoder, mut input) = (ArithmeticDecoder::new(), BitReader::default());
    let symbol_at = |at: usize| usize::from(at.is_multiple_of(1024));
    // The commoner symbol alone passes 2^32. The decoder stays a piece behind the encoder.
    let pieces = 4096 + 8;
    for piece in 0..pieces {
        for at in 0..PIECE {
            encoder.encode(&mut models[0], symbol_at(at), &mut out).unwrap();
        }
        input.feed(&out.take_bytes());
        for at in 0..if piece > 0 { PIECE } else { 0 } {
            assert_eq!(decoder.decode(&mut models[1], &mut input), Ok(symbol_at(at)));
        }
    }
    let excess =
        out.position() as f64 / (pieces * PIECE as u64) as f64 - stats::entropy(&[1023, 1]);
    assert!((0.0..0.001).contains(&excess), "{excess}");
}
