//! What must hold for a prefix code on any weights.

use super::{BUILDERS, UNIVERSAL, fibonacci_weights};
use crate::test_data::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use surprisal::stats;
use surprisal::symbol::{Averaging, BitReader, BitWriter, PrefixCode, PrefixDecoder};

/// Small and large alphabets, flat and steep, with zeros and ties, up to the largest total.
fn weight_sets() -> Vec<Vec<u64>> {
    let mut rng = Rng(4);
    let mut sets = vec![vec![1], vec![0, u64::MAX], vec![u64::MAX - 1, 1], fibonacci_weights(91)];
    sets.push((0..64).map(|shift| 1 << shift).collect());
    for round in 0..240 {
        let len = 1 + rng.below(if round % 20 == 0 { 700 } else { 24 });
        let (bits, steepness) = ([2, 10, 30, 54][round % 4], 1 + rng.below(54));
        let mut weights: Vec<u64> =
            (0..len).map(|_| rng.next() >> (64 - bits) >> rng.below(steepness.min(bits))).collect();
        weights[rng.below(len)] |= 1;
        sets.push(weights);
    }
    sets
}

fn assert_is_a_working_code(code: &PrefixCode, weights: &[u64], name: &str) {
    let present: Vec<usize> = (0..weights.len()).filter(|&symbol| weights[symbol] > 0).collect();
    assert!(code.codewords().map(|(symbol, _)| symbol).eq(present.iter().copied()), "{name}");

    let mut spelled: Vec<String> = code.codewords().map(|(_, word)| word.to_string()).collect();
    spelled.sort();
    assert!(spelled.windows(2).all(|pair| !pair[1].starts_with(&pair[0])), "{name} {weights:?}");
    let bits: Vec<f64> = code.codewords().map(|(_, word)| word.bits()).collect();
    assert!(stats::kraft_sum(&bits) <= 1.0 + 1e-12, "{name} {weights:?}");

    let mut out = BitWriter::new();
    code.encode_all(present.iter().copied(), &mut out).unwrap();
    present.iter().for_each(|&symbol| code.encode(symbol, &mut out).unwrap());
    let (written, bytes) = (out.position(), out.finish());
    let (decoder, mut input) = (PrefixDecoder::new(code), BitReader::new(&bytes));
    assert_eq!(decoder.decode_all(present.len(), &mut input).as_ref(), Ok(&present), "{name}");
    present.iter().for_each(|&symbol| assert_eq!(decoder.decode(&mut input), Ok(symbol)));
    assert_eq!(input.position(), written);
}

#[test]
fn every_code_is_prefix_free_within_kraft_and_decodes() {
    for (round, weights) in weight_sets().iter().enumerate() {
        for (name, build) in BUILDERS {
            assert_is_a_working_code(&build(weights).unwrap(), weights, name);
        }
        for base in (2..=16).filter(|&base| round < 5 || usize::from(base) % 3 == round % 3) {
            for build in [PrefixCode::jake_in_base, PrefixCode::slm_in_base] {
                let code = build(weights, base).unwrap();
                assert_is_a_working_code(&code, weights, &format!("base {base}"));
            }
        }
    }
}

fn exact_cost(code: &PrefixCode, weights: &[u64]) -> u128 {
    weights.iter().zip(code.lengths()).map(|(&n, len)| u128::from(n) * u128::from(len)).sum()
}

#[test]
fn huffman_is_optimal() {
    for weights in weight_sets() {
        let present = weights.iter().filter(|&&weight| weight > 0);
        let mut heap: BinaryHeap<_> = present.map(|&weight| Reverse(u128::from(weight))).collect();
        let mut least = if heap.len() == 1 { heap.peek().unwrap().0 } else { 0 };
        while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
            least += a + b;
            heap.push(Reverse(a + b));
        }
        assert_eq!(exact_cost(&PrefixCode::huffman(&weights).unwrap(), &weights), least);
    }
}

#[test]
fn fibonacci_weights_get_a_complete_code_within_the_limit() {
    let weights = fibonacci_weights(91);
    let mut shorter_cost = u128::MAX;
    for limit in 7..=90 {
        let code = PrefixCode::huffman_limited(&weights, limit).unwrap();
        let space: u128 = code.lengths().iter().map(|len| 1 << (limit - len)).sum();
        assert_eq!(space, 1 << limit);
        assert!(exact_cost(&code, &weights) <= shorter_cost);
        shorter_cost = exact_cost(&code, &weights);
    }
    assert_eq!(shorter_cost, exact_cost(&PrefixCode::huffman(&weights).unwrap(), &weights));
    let limited = PrefixCode::huffman_limited(&fibonacci_weights(6), 3).unwrap();
    assert_eq!(limited.lengths(), [3, 3, 3, 3, 2, 2]);
}

#[test]
fn slm_is_shannon_fano_elias() {
    for weights in weight_sets() {
        assert_eq!(PrefixCode::slm(&weights), PrefixCode::shannon_fano_elias(&weights));
        assert_eq!(PrefixCode::slm_in_base(&weights, 2), PrefixCode::slm(&weights));
    }
}

#[test]
fn slmn_is_within_a_bit_and_jake_is_no_worse() {
    for weights in weight_sets() {
        for averaging in [Averaging::Surplus, Averaging::Never, Averaging::Always] {
            let lengths = PrefixCode::slmn(&weights, averaging).unwrap().lengths();
            let redundancy = stats::redundancy(&weights, &lengths).unwrap();
            assert!((-1e-9..=1.0).contains(&redundancy), "{weights:?}: {redundancy}");
        }
        let least = PrefixCode::jake(&weights).unwrap().cost(&weights).unwrap();
        for base in 2..=16 {
            let cost = PrefixCode::jake_in_base(&weights, base).unwrap().cost(&weights).unwrap();
            assert!(least <= cost * (1.0 + 1e-9));
        }
    }
}

/// SLMN's lengths, step by step as `docs/format/slmn.md` has them, for a few small `falling` weights.
fn plain_slmn(falling: &[u64], base: i128, averaging: Averaging) -> Vec<u8> {
    let total: i128 = falling.iter().map(|&weight| i128::from(weight)).sum();
    let shannon = |weight: u64| (1..).find(|&len| i128::from(weight) * base.pow(len) >= total);
    let shannon: Vec<u32> = falling.iter().map(|&weight| shannon(weight).unwrap()).collect();
    // In this unit every quantity is whole, a share among up to eight symbols included.
    let one = total * base.pow(shannon[falling.len() - 1]) * 840;
    let cell = |len: u32| one / base.pow(len);
    let (mut level, mut used, mut difference) = (1, 0, 0);
    let place = |(at, &weight): (usize, &u64)| {
        let p = one / total * i128::from(weight);
        let shared =
            averaging == Averaging::Always || averaging == Averaging::Surplus && difference > 0;
        let q = p + if shared { difference / (falling.len() - at) as i128 } else { difference };
        while level < shannon[at] && (q <= 0 || q * q * base.pow(2 * level + 1) < one * one) {
            level += 1;
        }
        while used + cell(level) + shannon[at + 1..].iter().copied().map(cell).sum::<i128>() > one {
            level += 1;
        }
        used += cell(level);
        difference += p - cell(level);
        level as u8
    };
    falling.iter().enumerate().map(place).collect()
}

#[test]
fn slmn_and_jake_follow_the_plain_rule() {
    let mut rng = Rng(6);
    for _ in 0..3_000 {
        let mut falling: Vec<u64> =
            (0..=rng.below(8)).map(|_| 1 + ((rng.next() % 64) >> rng.below(6))).collect();
        falling.sort_by(|a, b| b.cmp(a));
        for averaging in [Averaging::Surplus, Averaging::Never, Averaging::Always] {
            let lengths = PrefixCode::slmn(&falling, averaging).unwrap().lengths();
            assert_eq!(lengths, plain_slmn(&falling, 2, averaging), "{falling:?}");
        }
        let base = 3 + rng.below(14) as u8;
        let lengths = PrefixCode::jake_in_base(&falling, base).unwrap().lengths();
        assert_eq!(lengths, plain_slmn(&falling, base.into(), Averaging::Surplus), "{falling:?}");
    }
}

#[test]
fn slmn_depends_on_the_probabilities_alone() {
    for weights in weight_sets() {
        let factor = u64::MAX / weights.iter().sum::<u64>();
        let scaled: Vec<u64> = weights.iter().map(|weight| weight * factor).collect();
        assert_eq!(PrefixCode::jake_in_base(&weights, 3), PrefixCode::jake_in_base(&scaled, 3));
        let slmn = |weights| PrefixCode::slmn(weights, Averaging::Always);
        assert_eq!(slmn(&weights), slmn(&scaled));
    }
}

#[test]
fn packed_digits_reach_their_cost_at_every_length() {
    let mut rng = Rng(2);
    for base in 2..=16 {
        let code = PrefixCode::jake_in_base(&vec![1; base], base as u8).unwrap();
        let decoder = PrefixDecoder::new(&code);
        let random = (0..85).chain([30_000]).map(|len| (0..len).map(|_| rng.below(base)).collect());
        for message in random.chain([vec![0; 99], vec![base - 1; 99]]) {
            let mut out = BitWriter::new();
            code.encode_all(message.iter().copied(), &mut out).unwrap();
            let ideal = message.len() as f64 * (base as f64).log2();
            assert!(out.position() as f64 <= ideal * 1.001 + 14.0, "base {base}");
            let bytes = out.finish();
            assert_eq!(decoder.decode_all(message.len(), &mut BitReader::new(&bytes)), Ok(message));
        }
    }
}

#[test]
fn the_longest_lengths_and_a_large_alphabet_decode() {
    let lengths: Vec<u8> = (1..=127).chain([127]).collect();
    assert_is_a_working_code(&PrefixCode::from_lengths(&lengths).unwrap(), &[1; 128], "deep");
    let zipf: Vec<u64> = (1..=70_000).map(|rank| 1_000_000 / rank).collect();
    assert_is_a_working_code(&PrefixCode::huffman(&zipf).unwrap(), &zipf, "large");
}

#[test]
fn universal_codes_cover_every_u64() {
    let steps = (0..64).map(|shift| 1 << shift).chain(fibonacci_weights(93));
    let mut numbers: Vec<u64> = steps.flat_map(|step| [step - 1, step, step + 1]).collect();
    numbers.extend([12_200_160_415_121_876_738, u64::MAX - 1, u64::MAX]);
    for (code, longest) in UNIVERSAL.into_iter().zip([129, 77, 93]) {
        assert_eq!(code.codeword(0).digits().len(), longest);
        let mut out = BitWriter::new();
        numbers.iter().for_each(|&number| code.encode(number, &mut out));
        let codewords = numbers.iter().map(|&number| code.codeword(number).to_string());
        assert_eq!(out.to_string(), codewords.collect::<String>());
        let bytes = out.finish();
        let mut input = BitReader::new(&bytes);
        numbers.iter().for_each(|&number| assert_eq!(code.decode(&mut input), Ok(number)));
    }
}
