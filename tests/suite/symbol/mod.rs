//! The building blocks in `symbol` and `stats`.

mod adaptive_trees;
mod arithmetic_extremes;
mod bad_arguments;
mod cut_and_damaged_bits;
mod paper_experiments;
mod paper_values;
mod prefix_properties;

use surprisal::Error;
use surprisal::symbol::{AdaptiveHuffman, Averaging, PrefixCode, UniversalCode};

type Builder = fn(&[u64]) -> Result<PrefixCode, Error>;
type NewTree = fn(usize) -> Result<AdaptiveHuffman, Error>;

const BUILDERS: [(&str, Builder); 12] = [
    ("huffman", PrefixCode::huffman),
    ("huffman within 11 bits", |weights| PrefixCode::huffman_limited(weights, 11)),
    ("shannon-fano", PrefixCode::shannon_fano),
    ("shannon-fano-elias", PrefixCode::shannon_fano_elias),
    ("slm", PrefixCode::slm),
    ("slmn", |weights| PrefixCode::slmn(weights, Averaging::Surplus)),
    ("slmn, never averaging", |weights| PrefixCode::slmn(weights, Averaging::Never)),
    ("slmn, always averaging", |weights| PrefixCode::slmn(weights, Averaging::Always)),
    ("jake", PrefixCode::jake),
    ("gamma", |weights| PrefixCode::ranked(weights, UniversalCode::EliasGamma)),
    ("delta", |weights| PrefixCode::ranked(weights, UniversalCode::EliasDelta)),
    ("fibonacci", |weights| PrefixCode::ranked(weights, UniversalCode::Fibonacci)),
];

const TREES: [(&str, NewTree); 3] = [
    ("fgk", AdaptiveHuffman::fgk),
    ("iombo", AdaptiveHuffman::iombo),
    ("vitter", AdaptiveHuffman::vitter),
];

const UNIVERSAL: [UniversalCode; 3] =
    [UniversalCode::EliasGamma, UniversalCode::EliasDelta, UniversalCode::Fibonacci];

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} +- {tolerance}");
}

/// 1, 1, 2, 3, 5, 8, ...: the weights that make the deepest Huffman tree.
fn fibonacci_weights(len: usize) -> Vec<u64> {
    let pairs = std::iter::successors(Some((1, 1u64)), |&(a, b)| Some((b, b.checked_add(a)?)));
    pairs.map(|pair| pair.0).take(len).collect()
}

/// Symbols under `alphabet_len`, the low ones far more often.
fn skewed_symbols(len: usize, alphabet_len: usize, seed: u64) -> Vec<usize> {
    let mut rng = crate::test_data::Rng(seed);
    (0..len).map(|_| rng.below(alphabet_len) >> rng.below(4)).collect()
}
