//! The experiments of the papers that `docs/papers.md` credits.

use super::assert_near;
use crate::test_data::Rng;
use surprisal::frame::{Inspector, RecordKind};
use surprisal::stats::{entropy, redundancy};
use surprisal::symbol::{
    AdaptiveHuffman, ArithmeticEncoder, Averaging, BitWriter, PrefixCode, StaticModel,
};
use surprisal::{Method, Options, Partition, compress};

fn markov_block_lengths(content: &[u8]) -> Vec<usize> {
    let frame = compress(content, Options::new(Method::Huffman).partition(Partition::Markov));
    let (mut inspector, mut rest) = (Inspector::new(), &frame[..]);
    let records = std::iter::from_fn(|| inspector.next_record(&mut rest).unwrap());
    let lengths = records.filter_map(|record| match record.kind {
        RecordKind::Block { content_len, .. } => Some(content_len as usize),
        _ => None,
    });
    lengths.collect()
}

/// His files are not published. Each stand-in has the length of one, and is drawn evenly from as
/// many bytes as give about that file's entropy.
#[test]
fn iombo_table_6_1_blocks() {
    for (file, alphabet_len, blocks) in [
        ("chars2.txt", 68, &[108_732][..]),
        ("chars.txt", 3, &[140_616, 40_176, 20_097]),
        ("English.txt", 24, &[121_664, 30_425]),
        ("French.txt", 24, &[107_000, 26_754]),
        ("Logo.bmp", 140, &[109_674]),
        ("Simple.bmp", 4, &[266_063, 76_018, 38_017]),
    ] {
        let (mut rng, len) = (Rng(1), blocks.iter().sum());
        let content: Vec<u8> = (0..len).map(|_| rng.below(alphabet_len) as u8).collect();
        assert_eq!(markov_block_lengths(&content), blocks, "{file}");
    }
}

#[test]
fn slmn_redundancy_on_random_counts() {
    let mut rng = Rng(7);
    let mut mean = |averaging| {
        let redundancy = |_| {
            let weights: Vec<u64> = (0..256).map(|_| 1 + rng.next() % 1000).collect();
            redundancy(&weights, &PrefixCode::slmn(&weights, averaging).unwrap().lengths()).unwrap()
        };
        (0..100).map(redundancy).sum::<f64>() / 100.0
    };
    assert_near(mean(Averaging::Surplus), 0.19, 0.02);
    assert_near(mean(Averaging::Always), 0.03, 0.01);
}

/// Jacobs' section 6.4 evens out one pair of neighbouring counts a step.
#[test]
fn slmn_redundancy_while_one_count_spreads() {
    let mut counts = [1; 256];
    counts[0] = 65_281;
    let (mut at, mut least, mut most) = (0, f64::MAX, 0.0_f64);
    for _ in 0..50_000 {
        let lengths = PrefixCode::slmn(&counts, Averaging::Surplus).unwrap().lengths();
        let excess = redundancy(&counts, &lengths).unwrap();
        (least, most) = (least.min(excess), most.max(excess));

        at = if counts[at] == 1 { 0 } else { at };
        let moved = (counts[at] - counts[at + 1]) / 2;
        counts[at] -= moved;
        at += 1;
        counts[at] += moved;
    }
    assert_near(least, 0.00237, 5e-6);
    assert_near(most, 0.963, 5e-4);
}

const P01_WEIGHTS: [u64; 7] = [300, 200, 100, 50, 50, 299, 1];

#[test]
fn p01_huffman_column() {
    let code = PrefixCode::huffman(&P01_WEIGHTS).unwrap();
    let bits_a_symbol = [10, 50, 100, 500, 5_000, 50_000].map(|len| {
        let mut counts = P01_WEIGHTS.map(|weight| (weight * len).div_ceil(1_000));
        counts[6] = 1;
        format!("{:.3}", code.cost(&counts).unwrap() / counts.iter().sum::<u64>() as f64)
    });
    assert_eq!(bits_a_symbol, ["2.750", "2.442", "2.376", "2.355", "2.351", "2.350"]);
}

#[test]
fn p01_source() {
    let weights = &P01_WEIGHTS;
    assert_near(entropy(weights), 2.280620, 5e-7);
    let huffman = PrefixCode::huffman(weights).unwrap();

    // Fifty shuffled copies of the source have exactly its statistics.
    let copies = |(symbol, &weight)| std::iter::repeat_n(symbol, 50 * weight as usize);
    let mut message: Vec<usize> = weights.iter().enumerate().flat_map(copies).collect();
    let mut rng = Rng(1);
    (1..message.len()).for_each(|at| message.swap(at, rng.below(at + 1)));

    let (mut model, mut encoder) = (StaticModel::new(weights).unwrap(), ArithmeticEncoder::new());
    let mut tree = AdaptiveHuffman::fgk(weights.len()).unwrap();
    let mut outs = [(); 3].map(|()| BitWriter::new());
    for &symbol in &message {
        huffman.encode(symbol, &mut outs[0]).unwrap();
        encoder.encode(&mut model, symbol, &mut outs[1]).unwrap();
        tree.encode(symbol, &mut outs[2]).unwrap();
    }
    encoder.finish(&mut outs[1]);
    let [huffman, arithmetic, adaptive] = outs.map(|out| out.position() as f64 / 50_000.0);
    assert_eq!(huffman, 2.353);
    assert_near(arithmetic, 2.281, 0.001);
    assert_near(adaptive, 2.353, 0.003);
}
