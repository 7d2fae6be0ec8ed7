//! Content in forms that reach long blocks and odd statistics from a short input.

use crate::test_data::{self, Rng, arrays};
use arbitrary::Arbitrary;

#[derive(Arbitrary, Debug)]
enum Shape {
    Repeated(Vec<u8>),
    Run(u8),
    Text,
    Skewed,
    Random,
    /// Groups of equally likely bytes, each group rarer than the last. With a `link`, each byte
    /// depends on the one before.
    Groups {
        width: u8,
        steepness: u8,
        symbols: u8,
        spacing: u8,
        link: Option<u8>,
    },
    /// Little-endian integers that drift.
    Samples {
        width: u8,
        noise: u8,
    },
    /// Runs of a few different bytes.
    Runs {
        longest: u8,
        symbols: u8,
    },
    /// One of the tests' arrays of numbers.
    Array(u8),
    /// What came before, again.
    Echo,
}

impl Shape {
    fn extend(&self, content: &mut Vec<u8>, len: usize, seed: u64) {
        let (end, mut rng) = (content.len() + len, Rng(seed));
        match *self {
            Self::Repeated(ref bytes) => content.extend(bytes.iter().cycle().take(len)),
            Self::Run(byte) => content.resize(end, byte),
            Self::Text => content.extend(test_data::text(len, seed)),
            Self::Skewed => content.extend(test_data::skewed(len, seed)),
            Self::Random => content.extend(test_data::random(len, seed)),
            Self::Groups { width, steepness, symbols, spacing, link } => {
                let width = 1 + (u32::from(width) >> (seed % 8));
                let steepness = 1 + u32::from(steepness % 16).saturating_sub(8);
                let mut last = 0u8;
                content.extend((0..len).map(|_| {
                    let bits = rng.next();
                    let rank =
                        bits.trailing_zeros() / steepness * width + (bits >> 40) as u32 % width;
                    let rank = rank + u32::from(last) * u32::from(link.unwrap_or(0));
                    last = (rank % (u32::from(symbols) + 1)) as u8;
                    last.wrapping_mul(spacing | 1)
                }));
            }
            Self::Samples { width, noise } => {
                let mut sample = rng.next();
                while content.len() < end {
                    sample = sample.wrapping_add(rng.below(1 << (noise % 12)) as u64);
                    content.extend(&sample.to_le_bytes()[..=usize::from(width % 8)]);
                }
            }
            Self::Runs { longest, symbols } => {
                while content.len() < end {
                    let run = 1 + rng.below(1 << (longest % 13));
                    content.resize(content.len() + run, rng.below(usize::from(symbols) + 1) as u8);
                }
            }
            Self::Array(number) => {
                let kind = &arrays::KINDS[usize::from(number) % arrays::KINDS.len()];
                content.extend(kind.generate(len.div_ceil(kind.size()), seed).bytes);
            }
            Self::Echo => content.extend_from_within(..len.min(content.len())),
        }
        content.truncate(end);
    }
}

#[derive(Arbitrary, Debug)]
enum Stretch {
    Bytes(Vec<u8>),
    /// The length is a fraction of what is allowed, with `halvings` to make short ones common.
    Shaped {
        fraction: u16,
        halvings: u8,
        seed: u8,
        shape: Shape,
    },
    /// A length next to a power of two, where layouts change.
    AtEdge {
        log: u8,
        nudge: u8,
        seed: u8,
        shape: Shape,
    },
}

/// What is written between flushes.
#[derive(Arbitrary, Debug)]
pub struct Messages {
    scale: u8,
    first: (Stretch, Vec<Stretch>),
    later: Vec<Vec<Stretch>>,
}

impl Messages {
    /// The contents. To keep runs quick most have 3 KiB at most, and few reach past a block or a
    /// restart. The longer ones are cut by the `slowness` of their coder.
    pub fn contents(&self, slowness: usize) -> Vec<Vec<u8>> {
        let most = match self.scale {
            // Enough for the smallest model of `mix` to slide its window.
            99 if slowness <= 64 => return self.contents_within(72 << 10),
            100 => 1200 << 10,
            101..108 => 300 << 10,
            108..150 => 72 << 10,
            _ => 3 << 10,
        };
        self.contents_within((most / slowness).max(600))
    }

    /// The contents, with `most` bytes between them at most.
    pub fn contents_within(&self, most: usize) -> Vec<Vec<u8>> {
        let mut content = Vec::new();
        let mut message = |stretches: &mut dyn Iterator<Item = &Stretch>| {
            let start = content.len();
            for stretch in stretches {
                let left = most - content.len();
                let (len, seed, shape) = match *stretch {
                    Stretch::Bytes(ref bytes) => {
                        content.extend(bytes.iter().take(left));
                        continue;
                    }
                    Stretch::Shaped { fraction, halvings, seed, ref shape } => {
                        let len = (most * usize::from(fraction)) >> 16;
                        (len >> (halvings % 16).saturating_sub(8), seed, shape)
                    }
                    Stretch::AtEdge { log, nudge, seed, ref shape } => {
                        let edge = (1 << most.ilog2()) >> (log % 6);
                        ((edge + usize::from(nudge % 5)).saturating_sub(2), seed, shape)
                    }
                };
                shape.extend(&mut content, len.min(left), seed.into());
            }
            content[start..].to_vec()
        };
        let first = message(&mut std::iter::once(&self.first.0).chain(&self.first.1));
        let later = self.later.iter().take(40).map(|stretches| message(&mut stretches.iter()));
        std::iter::once(first).chain(later).collect()
    }
}
