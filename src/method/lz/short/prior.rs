//! The codes that both sides start from: those of a codebook, or the built-in ones.

use super::code::{Codewords, Lookup, Table, Weights, each};
use super::fields::{self, CODES, Classes, Kind};
use alloc::{borrow::Cow, vec::Vec};

pub(in crate::method::lz) struct Prior {
    pub(in crate::method::lz) classes: Classes,
    /// These three have an item for each code.
    pub(in crate::method::lz) weights: Cow<'static, [Weights]>,
    pub(super) codewords: Cow<'static, [Codewords]>,
    pub(super) lookups: Cow<'static, [Lookup]>,
}

impl Prior {
    pub(in crate::method::lz) fn new(classes: Classes, weights: Vec<Weights>) -> Self {
        fn tables<T: Table>(weights: &[Weights], classes: &Classes) -> Cow<'static, [T]> {
            weights.iter().map(|weights| T::build(weights, classes)).collect()
        }
        let (codewords, lookups) = (tables(&weights, &classes), tables(&weights, &classes));
        Self { classes, weights: weights.into(), codewords, lookups }
    }
}

pub(in crate::method::lz) static BUILT_IN: Prior = Prior {
    classes: CLASSES,
    weights: Cow::Borrowed(&WEIGHTS),
    codewords: Cow::Borrowed(&{
        let mut tables = [Codewords::BLANK; CODES];
        each!(code in 0, CODES => tables[code] = Codewords::new(&WEIGHTS[code]));
        tables
    }),
    lookups: Cow::Borrowed(&{
        let mut tables = [Lookup::BLANK; CODES];
        each!(code in 0, CODES => tables[code] = Lookup::new(&WEIGHTS[code], &CLASSES));
        tables
    }),
};

const CLASSES: Classes = {
    let mut classes = [0; 256];
    each!(byte in 0, 256 => classes[byte] = class(byte as u8));
    classes
};

const WEIGHTS: [Weights; CODES] = {
    let mut weights = [[0; 256]; CODES];
    each!(code in 0, CODES => each!(symbol in 0, 256 => {
        weights[code][symbol] = weight(code, symbol as u8);
    }));
    weights
};

const fn class(byte: u8) -> u8 {
    match byte {
        b'0'..=b'9' => 0,
        b'a' | b'e' | b'i' | b'o' | b'u' => 1,
        b'a'..=b'z' => 2,
        b'A'..=b'Z' => 3,
        b' ' | b'\n' => 4,
        b'!'..=b'~' => 5,
        0 => 6,
        1..=0x7f => 7,
        0x80..=0xbf => 8,
        0xc0.. => 9,
    }
}

const fn weight(code: usize, symbol: u8) -> u16 {
    let value = symbol as u16;
    match code {
        _ if code < fields::CLASSES => literal_weight(code, symbol),
        fields::TOKENS..fields::OFFSETS => match Kind::of_token(symbol) {
            Kind::Distance => 1 + 256 / (value % 32 + 1),
            _ => 1 + 32 / (value % 32 + 1),
        },
        fields::OFFSETS..fields::LENGTHS if code >= fields::OFFSETS + 2 => match symbol {
            ..80 => 16,
            80..128 => 8,
            _ => 1,
        },
        _ => 1 + 512 / (value + 4),
    }
}

const fn literal_weight(context: usize, byte: u8) -> u16 {
    let usual = match byte {
        b' ' => 64,
        b'a' | b'e' | b'i' | b'n' | b'o' | b'r' | b's' | b't' => 40,
        b'0'..=b'9' | b'a'..=b'z' | b'"' | b',' | b'.' | b':' | 0 => 16,
        b'!'..=b'~' | b'\n' => 4,
        _ => 1,
    };
    match (context, class(byte)) {
        (0, 0) | (3, 3) => 8 * usual,
        (1 | 2, 1 | 2) => 2 * usual,
        (6..=9, _) => 8 + usual / 4,
        _ => usual,
    }
}
