//! Seeded arrays of numbers for the tests, one for each way that `numbers` has to shrink them.

extern crate alloc;
use super::Rng;
use alloc::vec::Vec;

pub struct Array {
    pub name: &'static str,
    /// As `NumberType` parses it.
    pub number_type: &'static str,
    pub bytes: Vec<u8>,
    /// What a number should take at most, in a long array. It is a little over the source's entropy.
    pub most_bits: f64,
}

/// Roughly normal, with a standard deviation of 1.
fn bell(rng: &mut Rng) -> f64 {
    (0..3).map(|_| (rng.next() >> 11) as f64 / (1_u64 << 52) as f64 - 1.0).sum()
}

/// A wave with a period of 1, made of parabolas.
fn wave(time: f64) -> f64 {
    let phase = 2.0 * (time - (time as u64) as f64) - 1.0;
    4.0 * phase * (1.0 - phase.abs())
}

/// One array of each kind, with `count` numbers each.
pub fn all(count: usize, seed: u64) -> Vec<Array> {
    KINDS.iter().map(|kind| kind.generate(count, seed)).collect()
}

pub struct Kind {
    name: &'static str,
    number_type: &'static str,
    most_bits: f64,
    next: Next,
}

/// Gives the bits of the number at an index, and may keep a level that wanders.
type Next = fn(&mut Rng, u64, &mut u64) -> u64;

const fn kind(name: &'static str, number_type: &'static str, most_bits: f64, next: Next) -> Kind {
    Kind { name, number_type, most_bits, next }
}

impl Kind {
    /// The bytes of a number.
    pub fn size(&self) -> usize {
        self.number_type.trim_matches(char::is_alphabetic).parse::<usize>().unwrap() / 8
    }

    pub fn generate(&self, count: usize, seed: u64) -> Array {
        let Self { name, number_type, most_bits, next } = *self;
        let (mut rng, mut level, mut bytes, size) = (Rng(seed), 0, Vec::new(), self.size());
        for index in 0..count as u64 {
            let number = &mut next(&mut rng, index, &mut level).to_le_bytes()[..size];
            if number_type.ends_with("be") {
                number.reverse();
            }
            bytes.extend_from_slice(number);
        }
        Array { name, number_type, bytes, most_bits }
    }
}

pub const KINDS: &[Kind] = &[
    kind("even times", "i64", 0.05, |_, index, _| EPOCH + index * SECOND),
    kind("jittered times", "i64", 10.2, |rng, index, _| EPOCH + index * SECOND + rng.next() % 1024),
    kind("counter", "u32be", 3.15, |rng, _, level| rise(level, rng.next() % 8)),
    kind("sparse", "i32", 0.4, |rng, _, _| if rng.below(100) == 0 { rng.next() >> 44 } else { 0 }),
    kind("outliers", "u64", 6.4, |rng, _, _| {
        if rng.below(500) == 0 { rng.next() } else { 1000 + rng.next() % 64 }
    }),
    kind("marked gaps", "i32", 2.5, |rng, _, level| match rng.below(20) {
        0 => 1 << 31,
        _ => rise(level, rng.next() % 4),
    }),
    kind("categories", "u64", 5.3, |rng, _, _| Rng(rng.next() % 32).next()),
    kind("prices", "f64", 4.15, |rng, _, level| (cents(rng, level) / 100.0).to_bits()),
    kind("prices with NaN", "f32be", 4.3, |rng, _, level| match rng.below(30) {
        0 => f32::NAN.to_bits().into(),
        _ => single(cents(rng, level) / 100.0),
    }),
    kind("knots", "f64", 4.2, |rng, _, level| (cents(rng, level) * 1.15078).to_bits()),
    kind("widened floats", "f64", 27.2, |rng, _, _| f64::from(bell(rng) as f32).to_bits()),
    kind("grid", "f32", 3.5, |rng, index, _| {
        let column = bell(&mut Rng(index % 100));
        single(300.0 + column + (index / 100) as f64 / 64.0 + bell(rng) / 1e6)
    }),
    kind("stereo", "i16", 4.4, |rng, index, _| tone(rng, index, 2, 2e4)),
    kind("six channels", "i24", 5.2, |rng, index, _| tone(rng, index, 6, 2e5)),
    kind("pixels", "u8", 2.6, |rng, index, level| {
        rise(level, if index % 3 == 0 { rng.next() % 8 } else { 0 }) + index % 3 * 80
    }),
    kind("weights", "bf16", 10.7, |rng, _, _| single(bell(rng) / 50.0) >> 16),
    kind("wide weights", "f32", 26.8, |rng, _, _| single(bell(rng) / 50.0)),
];

const SECOND: u64 = 1_000_000_000;
const EPOCH: u64 = 1_700_000_000 * SECOND;

fn rise(level: &mut u64, step: u64) -> u64 {
    *level = level.wrapping_add(step);
    *level
}

fn cents(rng: &mut Rng, level: &mut u64) -> f64 {
    (rise(level, (rng.next() % 15).wrapping_sub(7)) as i64 + 20_000) as f64
}

fn single(value: f64) -> u64 {
    (value as f32).to_bits().into()
}

/// Each channel has a pitch of its own, and two bits of noise.
fn tone(rng: &mut Rng, index: u64, channels: u64, loudness: f64) -> u64 {
    let time = (index / channels) as f64 / (900 + 170 * (index % channels)) as f64;
    ((wave(time) * loudness) as i64 + rng.below(4) as i64) as u64
}
