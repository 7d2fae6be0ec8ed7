//! Seeded content for the tests. The integration tests include this file too.
#![allow(dead_code, reason = "each test crate uses a part")]

#[path = "test_arrays.rs"]
pub mod arrays;

extern crate alloc;
use alloc::vec::Vec;

/// SplitMix64.
pub struct Rng(pub u64);

impl Rng {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }
}

pub fn random(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    (0..len).map(|_| rng.next() as u8).collect()
}

pub fn two_symbols(len: usize, seed: u64) -> Vec<u8> {
    random(len, seed).into_iter().map(|byte| if byte < 60 { 0 } else { 0xff }).collect()
}

/// All 256 bytes, the low ones far more often.
pub fn skewed(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    (0..len).map(|_| rng.next() as u8 >> rng.below(8)).collect()
}

/// Runs of random bytes, each up to `longest` long.
pub fn runs(len: usize, longest: usize) -> Vec<u8> {
    let mut rng = Rng(1);
    (0..).flat_map(|_| alloc::vec![rng.next() as u8; 1 + rng.below(longest)]).take(len).collect()
}

/// Words of falling frequency, with some punctuation.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const WORDS: &str = "the of and a to in is that it was for on with as by code bit table \
        symbol stream, block frame.\n length entropy quickly Huffman zero; jump vexing 1948 \
        (model) probability weight Shannon? alphabet \"message\" interval";
    let words: Vec<&str> = WORDS.split(' ').collect();
    let mut rng = Rng(seed);
    let mut text = Vec::new();
    while text.len() < len {
        let commonest = rng.below(words.len()) + 1;
        text.extend_from_slice(words[rng.below(commonest)].as_bytes());
        text.push(b' ');
    }
    text.truncate(len);
    text
}

/// Lines of a server's log, which share their form and little else.
pub fn log_lines(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut rng = Rng(seed);
    let line = |_| {
        let event = ["opened a session", "closed the session", "sent a heartbeat"][rng.below(3)];
        let (second, client, took) = (rng.below(60), rng.below(300), rng.below(40));
        alloc::format!("12:04:{second:02} INFO gateway: client {client} {event} in {took} ms\n")
    };
    (0..count).map(line).map(Vec::from).collect()
}

/// One sample of each kind of content, with its name.
pub fn samples(len: usize) -> [(&'static str, Vec<u8>); 5] {
    let seed = len as u64;
    [
        ("constant", alloc::vec![b'z'; len]),
        ("two symbols", two_symbols(len, seed)),
        ("text", text(len, seed)),
        ("skewed", skewed(len, seed)),
        ("random", random(len, seed)),
    ]
}
