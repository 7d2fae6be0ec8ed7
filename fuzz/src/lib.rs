//! What the stream targets' inputs are made of, and the test suite's mocks.
//!
//! Run a target with `cargo +nightly fuzz run TARGET`; `cargo fuzz list` names them.

#[path = "../../tests/suite/support/mod.rs"]
pub mod support;
#[path = "../../src/test_data.rs"]
mod test_data;

use arbitrary::Arbitrary;
use support::Schedule;

/// Content, in forms that reach long and compressible blocks from a short input.
#[derive(Arbitrary, Debug)]
pub enum Piece {
    Bytes(Vec<u8>),
    Repeated(Vec<u8>, u8),
    Text { len: u16, seed: u8 },
    Skewed { len: u16, seed: u8 },
    Random { len: u16, seed: u8 },
    Run { len: u16, byte: u8 },
}

impl Piece {
    fn content(&self) -> Vec<u8> {
        // A floating-point length: most are short, and a few reach 64 KiB.
        let scaled = |len: u16| usize::from(len) >> (len % 16);
        match *self {
            Self::Bytes(ref bytes) => bytes.clone(),
            Self::Repeated(ref bytes, count) => bytes.repeat(count.into()),
            Self::Text { len, seed } => test_data::text(scaled(len), seed.into()),
            Self::Skewed { len, seed } => test_data::skewed(scaled(len), seed.into()),
            Self::Random { len, seed } => test_data::random(scaled(len), seed.into()),
            Self::Run { len, byte } => vec![byte; scaled(len)],
        }
    }
}

/// What is written between flushes.
#[derive(Arbitrary, Debug)]
pub struct Messages {
    scale: u8,
    messages: Vec<Vec<Piece>>,
}

impl Messages {
    /// The contents, cut off so that runs stay quick. A few reach past a whole default block.
    pub fn contents(&self) -> Vec<Vec<u8>> {
        let mut left = match self.scale {
            100 => 160 << 10,
            101..108 => 20 << 10,
            _ => 2 << 10,
        };
        let content = |pieces: &Vec<Piece>| {
            let bytes: Vec<u8> = pieces.iter().flat_map(Piece::content).take(left).collect();
            left -= bytes.len();
            bytes
        };
        self.messages.iter().take(64).map(content).collect()
    }
}

#[derive(Arbitrary, Debug)]
pub struct Timing {
    events: [u8; 6],
    lengths: [u8; 4],
}

impl Timing {
    pub fn schedule(&self) -> Schedule {
        Schedule::from_bytes(&self.events, &self.lengths)
    }
}
