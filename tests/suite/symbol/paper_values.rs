//! The worked examples of the papers that `docs/papers.md` credits.

use super::{UNIVERSAL, assert_near};
use surprisal::stats::{self, entropy};
use surprisal::symbol::{
    AdaptiveHuffman, AdaptiveModel, ArithmeticEncoder, Averaging, BitWriter, Model, PrefixCode,
    Scaling, StaticModel,
};

type Built = Result<PrefixCode, surprisal::Error>;

fn spelled(code: &Built) -> String {
    let codewords = code.as_ref().unwrap().codewords();
    codewords.map(|(_, codeword)| codeword.to_string()).collect::<Vec<_>>().join(" ")
}

fn cost(code: &Built, weights: &[u64]) -> f64 {
    code.as_ref().unwrap().cost(weights).unwrap()
}

#[test]
fn jacobs_five_symbols() {
    let weights = &[35, 17, 17, 16, 15];
    assert_near(entropy(weights), 2.232836, 5e-7);
    for (code, codewords, bits) in [
        (PrefixCode::shannon_fano(weights), "00 01 10 110 111", 231.0),
        (PrefixCode::huffman(weights), "0 100 101 110 111", 230.0),
        (PrefixCode::shannon_fano_elias(weights), "001 0110 1001 1100 1110", 365.0),
        (PrefixCode::slm(weights), "001 0110 1001 1100 1110", 365.0),
        (PrefixCode::slmn(weights, Averaging::Surplus), "00 01 100 101 110", 248.0),
        (PrefixCode::slmn(weights, Averaging::Never), "00 01 10 110 111", 231.0),
    ] {
        assert_eq!((spelled(&code).as_str(), cost(&code, weights)), (codewords, bits));
    }
    assert_near(stats::redundancy(weights, &[1, 3, 3, 3, 3]).unwrap(), 2.30 - 2.232836, 5e-7);
    assert_eq!(stats::kraft_sum(&[3, 4, 4, 4, 4, 0]), 0.375);
}

#[test]
fn lelewer_and_hirschberg_eight_symbols() {
    let weights = &[8, 7, 6, 5, 5, 4, 3, 2];
    assert_near(40.0 * entropy(weights), 115.74, 0.005);
    assert_eq!(cost(&PrefixCode::huffman(weights), weights), 117.0);
    assert_eq!(cost(&PrefixCode::shannon_fano(weights), weights), 117.0);
    let by_rank = UNIVERSAL.map(|code| cost(&PrefixCode::ranked(weights, code), weights));
    assert_eq!(by_rank, [146.0, 161.0, 153.0]);
}

#[test]
fn ties_go_to_the_shallower_tree_and_the_earlier_split() {
    assert_eq!(PrefixCode::huffman(&[4, 2, 2, 1, 1]).unwrap().lengths(), [2, 2, 2, 3, 3]);
    assert_eq!(spelled(&PrefixCode::shannon_fano(&[1, 1, 1])), "0 10 11");
}

#[test]
fn slmn_guards() {
    let slmn = |weights| spelled(&PrefixCode::slmn(weights, Averaging::Surplus));
    assert_eq!(slmn(&[3, 1, 1, 1, 1]), "0 100 101 110 111");
    assert_eq!(slmn(&[3, 3, 1]), "0 10 11");
}

#[test]
fn jacobs_extremes() {
    let mut weights = [1; 256];
    let costs = |weights: &[u64]| {
        let slmn = PrefixCode::slmn(weights, Averaging::Surplus);
        [PrefixCode::huffman(weights), slmn, PrefixCode::shannon_fano_elias(weights)]
            .map(|code| cost(&code, weights))
    };
    assert_eq!(costs(&weights), [8.0 * 256.0, 8.0 * 256.0, 9.0 * 256.0]);
    weights[0] = 65_281;
    assert_eq!(costs(&weights), [67_575.0, 67_576.0, 134_897.0]);
}

#[test]
fn jake_chooses_base_three() {
    let weights = &[34, 11, 11, 11, 11, 11, 11];
    let jake = PrefixCode::jake(weights);
    assert_eq!(spelled(&jake), "0 10 11 12 20 21 22");
    assert_near(cost(&jake, weights) / 3f64.log2(), 166.0, 1e-9);
    assert_near(entropy(weights) / 3f64.log2(), 1.659909, 5e-7);
    assert_near(entropy(weights), 2.630894, 5e-7);

    let huffman = PrefixCode::huffman(weights);
    assert_eq!(cost(&huffman, weights), 266.0);
    assert_eq!(huffman.unwrap().lengths(), [2, 3, 3, 3, 3, 3, 3]);
}

#[test]
fn slm_in_base_three() {
    let code = PrefixCode::slm_in_base(&[34, 11, 11, 11, 11, 11, 11], 3);
    assert_eq!(spelled(&code), "01 1011 1111 1211 2011 2111 2211");
}

#[test]
fn jake_takes_the_smaller_of_equal_bases() {
    let base = |len| PrefixCode::jake(&vec![1; len]).unwrap().base();
    assert_eq!([4, 8, 16, 9, 81, 5, 15].map(base), [2, 2, 2, 3, 3, 5, 15]);
}

#[test]
fn universal_codewords() {
    for (number, expected) in [
        (1, ["1", "1", "11"]),
        (2, ["010", "0100", "011"]),
        (3, ["011", "0101", "0011"]),
        (4, ["00100", "01100", "1011"]),
        (7, ["00111", "01111", "01011"]),
        (8, ["0001000", "00100000", "000011"]),
        (16, ["000010000", "001010000", "0010011"]),
        (32, ["00000100000", "0011000000", "00101011"]),
    ] {
        assert_eq!(UNIVERSAL.map(|code| code.codeword(number).to_string()), expected);
    }
}

/// Lelewer and Hirschberg end this range at 514,228, where Fibonacci takes 28 bits and delta 27.
#[test]
fn fibonacci_is_no_longer_than_delta_over_a_large_first_range() {
    let bits = |number| UNIVERSAL.map(|code| code.codeword(number).digits().len());
    let is_longer = |&number: &u64| matches!(bits(number), [_, delta, fib] if fib > delta);
    assert_eq!((2..).find(is_longer), Some(6_765));
    assert_eq!((1..=600_000).rfind(|number| !is_longer(number)), Some(317_810));
    assert_eq!(bits(514_228)[1..], [27, 28]);
}

/// Checks the interval that `model` gives `message` in exact fractions, and that the integer
/// coder's bits fall inside it.
#[track_caller]
fn assert_interval(mut model: impl Model, letters: &str, message: &str, ends: [(u128, u128); 2]) {
    let (mut low, mut width, mut scale) = (0, 1, 1);
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    for symbol in message.chars().map(|letter| letters.find(letter).unwrap()) {
        let (span, total) = (model.span(symbol).unwrap(), u128::from(model.total()));
        low = low * total + width * u128::from(span.start);
        (width, scale) = (width * span.len() as u128, scale * total);
        encoder.encode(&mut model, symbol, &mut out).unwrap();
    }
    for (end, (numerator, denominator)) in [low, low + width].into_iter().zip(ends) {
        assert_eq!(end * denominator, numerator * scale);
    }
    encoder.finish(&mut out);
    let coded = u128::from_str_radix(&out.to_string(), 2).unwrap() as f64;
    let coded = coded / 2f64.powi(out.position() as i32);
    // Each division by the total rounds off up to `total` parts in 2^29.
    let (middle, radius) = (low as f64 + width as f64 / 2.0, width as f64 / 2.0);
    assert_near(coded, middle / scale as f64, radius / scale as f64 + 2e-8);
    assert!(out.position() as f64 <= (scale as f64 / width as f64).log2() + 2.0);
}

#[test]
fn final_intervals() {
    let fixed = |weights: &[u64]| StaticModel::new(weights).unwrap();
    let tang = [(9_218_329_072, 10u128.pow(10)), (9_218_329_088, 10u128.pow(10))];
    assert_interval(fixed(&[2, 2, 1, 1, 1, 1, 1, 1]), " ELORUVW", "WE LOVE RU", tang);
    assert_interval(fixed(&[4, 4, 2]), "ABL", "BALL", [(5_536, 10_000), (56, 100)]);
    let adaptive = AdaptiveModel::from_weights(&[4, 4, 2]).unwrap();
    assert_interval(adaptive, "ABL", "BALL", [(386, 715), (6, 11)]);
    assert_interval(fixed(&[2, 4, 1, 2, 1]), "ABCD#", "AADB#", [(3_248, 100_000), (328, 10_000)]);
    assert_interval(fixed(&[2, 1, 1]), "ABC", "BACA", [(59_375, 100_000), (609_375, 1_000_000)]);
}

#[test]
fn iombo_table_4_1() {
    let (mut model, mut encoder) = (AdaptiveModel::new(257).unwrap(), ArithmeticEncoder::new());
    for (letter, narrowed, scaled, bits) in [
        (b'H', 601629624..=609985590, 772922368..=1842486143, "0100"),
        (b'E', 1058968492..=1063114087, 512994304..=1574266879, "01111111110"),
        (b'L', 832605310..=836702886, 18414592..=2116374015, "01100011"),
        (b'L', 647802364..=663940511, 657161984..=1690003455, "0110011"),
        (b'O', 985613485..=989570731, 1061465344..=2074520575, "01110101"),
    ] {
        let mut out = BitWriter::new();
        let step = encoder.encode(&mut model, letter.into(), &mut out).unwrap();
        assert_eq!((step.interval(), encoder.interval()), (narrowed, scaled));
        assert_eq!(out.to_string(), bits);
        if letter == b'H' {
            use Scaling::{E1, E2, E3};
            assert_eq!(step.scalings().collect::<Vec<_>>(), [E1, E2, E1, E1, E3, E3, E3]);
            assert_eq!(encoder.pending_bits(), 3);
        }
    }
}

#[test]
fn iombo_example_5_1() {
    let (mut tree, mut out) = (AdaptiveHuffman::iombo(256).unwrap(), BitWriter::new());
    b"HELLO".iter().for_each(|&letter| tree.encode(letter.into(), &mut out).unwrap());
    let [h, e, l, o] = b"HELO".map(|letter| format!("{letter:08b}"));
    assert_eq!(out.to_string(), format!("0{h}0{e}10{l}0100{o}"));
}

#[test]
fn measures_of_pairs() {
    let (independent, copied) = ([[1, 3], [2, 6]], [[5, 0], [0, 5]]);
    assert_near(stats::conditional_entropy(&independent), 0.811278, 5e-7);
    assert_near(stats::mutual_information(&independent), 0.0, 1e-12);
    assert_eq!(stats::conditional_entropy(&copied), 0.0);
    assert_eq!(stats::mutual_information(&copied), 1.0);
    let joint = [vec![4, 2, 1, 1], vec![2, 4, 1, 1], vec![2, 2, 2, 2], vec![8]];
    assert_eq!(stats::conditional_entropy(&joint), 11.0 / 8.0);
    assert_eq!(stats::mutual_information(&joint), 3.0 / 8.0);

    let pairs = stats::pair_histogram(b"abab");
    assert_eq!((pairs[97][98], pairs[98][97], pairs.iter().flatten().sum::<u64>()), (2, 1, 3));
    assert_eq!(stats::symbol_histogram([2, 0, 2], 4), Ok(vec![1, 0, 2, 0]));
}
