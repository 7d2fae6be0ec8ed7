//! Trains a codebook: picks the dictionary, and counts the symbols of samples coded against it.

use super::super::history::History;
use super::super::short::{self, BUILT_IN, CODES, PIECE_LEN, Weights};
use super::book::{self, Book};
use super::dictionary;
use crate::cpu::Cpu;
use crate::entropy::PAYLOAD_SLACK;
use alloc::{vec, vec::Vec};

/// The most content that the dictionary is chosen from, and that the codes are fitted to.
const MOST_SURVEYED: usize = 8 << 20;
const MOST_CODED: usize = 1 << 20;

/// This is as much as the history of a packet begins with.
const MAX_DICTIONARY: usize = 512 << 10;

/// One sample in this many is kept out of the dictionary that the codes are fitted with. Samples
/// that are in a dictionary match it far better than later messages will.
const HELD_OUT: usize = 4;

/// The level of packets.
const LEVEL: u8 = 4;

/// What a code's weights add up to at most. A stream soon outweighs more than this.
const TOTAL: u64 = 32 << 10;

pub(in crate::method::lz) fn train(samples: &[&[u8]]) -> Vec<u8> {
    let pieces = samples.iter().flat_map(|sample| sample.chunks(PIECE_LEN));
    let pieces = thin_out(pieces, MOST_SURVEYED);
    let part = |held_out: bool| {
        let numbered = pieces.iter().copied().enumerate();
        numbered.filter(move |&(number, _)| scatter(number).is_multiple_of(HELD_OUT) == held_out)
    };
    let rest: Vec<&[u8]> = part(false).map(|(_, piece)| piece).collect();
    let held_out = thin_out(part(true).map(|(_, piece)| piece), MOST_CODED);

    let trial = dictionary::choose(&rest, MAX_DICTIONARY);
    let trial = Book::new(BUILT_IN.classes, BUILT_IN.weights.to_vec(), &trial);
    let counts = count_symbols(&trial, &held_out);
    let weights: Vec<Weights> = counts.iter().zip(&*BUILT_IN.weights).map(weights).collect();
    book::save(&BUILT_IN.classes, &weights, &dictionary::choose(&pieces, MAX_DICTIONARY))
}

/// A number with no period, since kinds of messages often take turns. It is 0 for 0.
fn scatter(number: usize) -> usize {
    ((number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
}

/// About `most` bytes of `pieces`, taken from all over them.
fn thin_out<'a>(pieces: impl Iterator<Item = &'a [u8]> + Clone, most: usize) -> Vec<&'a [u8]> {
    let total: u64 = pieces.clone().map(|piece| piece.len() as u64).sum();
    let share = ((most as u64) << 24) / total.max(1);
    let kept = pieces.enumerate().filter(|&(number, _)| scatter(number) as u64 <= share);
    kept.map(|(_, piece)| piece).collect()
}

/// How often each symbol of each code occurs when every piece is a packet.
fn count_symbols(book: &Book, pieces: &[&[u8]]) -> Vec<[u32; 256]> {
    let mut history = History::new(20, Some(book.dictionary()));
    let mut encoder = short::Encoder::new(Cpu::best(), LEVEL);
    let (mut counts, mut out) = (vec![[0; 256]; CODES], vec![0; PIECE_LEN + PAYLOAD_SLACK]);
    for piece in pieces {
        history.clear();
        encoder.forget();
        encoder.begin_block(&history);
        encoder.encode(Book::start(Some(book)), &mut history, (piece, 0), &mut out);
        encoder.symbols().for_each(|(code, symbol)| counts[code][usize::from(symbol)] += 1);
    }
    counts
}

/// The weights that a stream would have after these symbols, scaled to fit [`TOTAL`].
fn weights((counts, built_in): (&[u32; 256], &Weights)) -> Weights {
    let sum = |symbol: usize| {
        u64::from(counts[symbol]) * u64::from(short::INCREMENT) + u64::from(built_in[symbol])
    };
    let total = (0..256).map(sum).sum::<u64>().max(TOTAL);
    core::array::from_fn(|symbol| (sum(symbol) * TOTAL / total).max(1) as u16)
}
