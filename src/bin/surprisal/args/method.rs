//! The values of `-m`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use surprisal::Method;

/// In the order of `--help`: the most useful first.
const DESCRIPTIONS: &[(Method, &str)] = &[
    (Method::Auto, "Gives each part of the input to the method that suits it"),
    (Method::Lz, "Finds repeats, like zstd: for text, logs, code and databases"),
    (Method::Numbers, "For arrays of numbers: columns, samples and model weights"),
    (Method::Bwt, "Block sorting: very small on text and logs, but slow both ways"),
    (Method::Mix, "Context mixing: the smallest of all, at a few megabytes a second"),
    (Method::Huffman, "The fastest. It uses how often bytes occur, and finds no repeats"),
    (Method::Rans, "Like huffman, and smaller where one byte dominates"),
    (Method::RansO1, "Like rans, with a table for each preceding byte"),
    (Method::Arithmetic, "Adaptive arithmetic coding, which sends no table"),
    (Method::Stored, "No compression, only framing and checksums"),
    (Method::ArithmeticClassic, "Textbook: arithmetic coding a bit at a time"),
    (Method::Vitter, "Textbook: adaptive Huffman coding by Vitter's algorithm"),
    (Method::Fgk, "Textbook: adaptive Huffman coding by Faller, Gallager and Knuth"),
    (Method::ShannonFano, "Textbook: a Shannon-Fano code for each block"),
    (Method::ShannonFanoElias, "Textbook: a Shannon-Fano-Elias code for each block"),
    (Method::Slmn, "Textbook: Jacobs' SLMN code for each block"),
    (Method::Jake, "Textbook: SLMN in the best base from 2 to 16"),
    (Method::EliasGamma, "Textbook: the Elias gamma code of each byte's rank"),
    (Method::EliasDelta, "Textbook: the Elias delta code of each byte's rank"),
    (Method::Fibonacci, "Textbook: the Fibonacci code of each byte's rank"),
];

/// Lists the names in the help and in completions. The flag must also have `ignore_case`.
pub fn method_parser() -> impl TypedValueParser<Value = Method> {
    let row_of = |method: Method| DESCRIPTIONS.iter().position(|&(each, _)| each == method);
    let mut methods = Method::ALL.to_vec();
    methods.sort_by_key(|&method| row_of(method));
    let values = methods.into_iter().map(|method| {
        let description = row_of(method).map_or("", |row| DESCRIPTIONS[row].1);
        PossibleValue::new(method.to_string()).help(description)
    });
    PossibleValuesParser::new(values).try_map(|name| name.to_ascii_lowercase().parse())
}
