//! The content of the golden files. It is frozen with them: add kinds, but change none.

use super::arrays::Array;

#[derive(Clone, Copy)]
pub enum Part {
    /// A string, so many times.
    Repeat(&'static str, usize),
    /// Words, numbers and lines in several scripts, with phrases that come again.
    Prose(usize),
    /// So many bytes, spread evenly over so many values.
    Even(usize, usize),
    /// Every byte value, in shelves of 2, 4, 8 and so on that grow rarer.
    Shelves(usize),
    /// Zeros, and now and then a shelved byte.
    Sparse(usize),
    /// So many values, whose counts are the Fibonacci numbers.
    Ladder(u8),
    /// So many bytes of so many values, each of which mostly follows from the one before.
    Chain(usize, usize),
    /// So many bytes of slowly rising integers of some width, after one odd byte.
    Ramp(usize, usize),
    /// Runs whose lengths are under this power of two.
    Runs(usize, usize),
    /// So many numbers.
    Numbers(usize, Array),
    /// So many lines of a few forms, whose fields change in value and in length.
    Lines(usize),
    /// So many records of 16 bytes: a counter, and one of many names.
    Records(usize),
    /// So many rows that are alike but for two bytes, which rise slowly.
    Rows(usize),
}

const WORDS: &str = "the a of and to in code bit byte block table stream model symbol entropy \
    frequency probabilities Huffman Shannon CRC naïve größe λόγος слово 符号 情報量 {\"id\": }, \t";

/// The bytes of each part. One source of chance runs through them all.
pub fn generate(parts: &[Part]) -> Vec<Vec<u8>> {
    let mut dice = Dice(1);
    parts.iter().map(|&part| dice.part(part)).collect()
}

/// A linear congruential generator with Knuth's constants.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.wide(bound as u64) as usize
    }

    fn wide(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 32) * bound) >> 32
    }

    /// A number of up to `bits` bits, with each length as likely as any other.
    fn scaled(&mut self, bits: usize) -> usize {
        let bound = 1 << self.below(bits + 1);
        self.below(bound)
    }

    fn part(&mut self, part: Part) -> Vec<u8> {
        match part {
            Part::Repeat(text, times) => text.repeat(times).into_bytes(),
            Part::Prose(len) => grow(len, |out| self.phrase(out)),
            Part::Even(len, values) => grow(len, |out| out.push(self.below(values) as u8)),
            Part::Shelves(len) => grow(len, |out| out.push(self.scaled(8) as u8)),
            Part::Sparse(len) => grow(len, |out| {
                out.resize(out.len() + self.below(400), 0);
                out.push(self.scaled(8) as u8);
            }),
            Part::Numbers(count, array) => array.generate(count, &mut |bound| self.wide(bound)),
            Part::Lines(count) => (0..count).flat_map(|_| self.line().into_bytes()).collect(),
            Part::Records(count) => (0..count as u64).flat_map(|at| self.record(at)).collect(),
            Part::Rows(count) => (0..count)
                .flat_map(|row| [&[row as u8, (row / 7 * 3) as u8][..], b" a fixed part"].concat())
                .collect(),
            Part::Ladder(values) => self.ladder(values),
            Part::Chain(len, values) => grow(len, |out| {
                let step = if self.below(16) == 0 { self.below(4) } else { 0 };
                let last = usize::from(out.last().copied().unwrap_or(0));
                out.push(((5 * last + 1 + step) % values) as u8);
            }),
            Part::Ramp(len, width) => {
                let mut value = u64::MAX - 1000;
                grow(len, |out| {
                    value = value.wrapping_add(self.below(8) as u64);
                    out.extend(out.is_empty().then_some(b'#'));
                    out.extend(&value.to_le_bytes()[..width]);
                })
            }
            Part::Runs(len, bits) => grow(len, |out| {
                let byte = self.scaled(8) as u8;
                out.resize(out.len() + 1 + self.scaled(bits), byte);
            }),
        }
    }

    fn phrase(&mut self, out: &mut Vec<u8>) {
        match self.below(24) {
            0 if out.len() > 100 => {
                let start = self.below(out.len() - 100);
                out.extend_from_within(start..start + self.below(100));
            }
            1 => out.extend(b".\n"),
            2 => out.extend(format!("{} ", self.scaled(16)).bytes()),
            _ => {
                let commonest = 1 + self.below(WORDS.split(' ').count());
                out.extend(WORDS.split(' ').nth(self.below(commonest)).unwrap().bytes());
                out.push(b' ');
            }
        }
    }

    fn line(&mut self) -> String {
        let (unit, value) = (self.below(1000), self.scaled(20));
        let word = WORDS.split(' ').nth(self.below(20)).unwrap();
        match self.below(3) {
            0 => format!("{{\"unit\":{unit:03},\"reading\":{value},\"state\":\"{word}\"}}\n"),
            1 => format!("INFO unit {unit:03} has sent {value:07} bytes of the {word}\n"),
            _ => format!("WARN the {word} of unit {unit} is late by {value} microseconds\n"),
        }
    }

    fn record(&mut self, number: u64) -> Vec<u8> {
        let name = (1 + self.wide(300)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        [number, name].map(u64::to_le_bytes).concat()
    }

    fn ladder(&mut self, values: u8) -> Vec<u8> {
        let (mut out, mut count, mut next) = (Vec::new(), 1, 1);
        for value in 0..values {
            out.resize(out.len() + count, value);
            (count, next) = (next, count + next);
        }
        (1..out.len()).for_each(|at| out.swap(at, self.below(at + 1)));
        out
    }
}

fn grow(len: usize, mut add: impl FnMut(&mut Vec<u8>)) -> Vec<u8> {
    let mut out = Vec::new();
    while out.len() < len {
        add(&mut out);
    }
    out.truncate(len);
    out
}
