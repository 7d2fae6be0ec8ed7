//! Gives the arithmetic coder a model of your own.
//!
//! A sensor's reading is usually close to the one before. No built-in model knows that, and it
//! takes a few lines to say so.
//!
//! ```sh
//! cargo run --example own_model
//! ```

use std::ops::Range;
use surprisal::symbol::{
    AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, BitReader, BitWriter, Model,
};
use surprisal::{Error, stats};

/// The sensor has 12 bits.
const LEVELS: u32 = 4096;

/// Each level has a count of 1, so that any jump can be coded. Those near the last reading have
/// many more.
#[derive(Default)]
struct NearTheLast {
    last: u32,
}

impl NearTheLast {
    const REACH: u32 = 3;
    const BONUS: u32 = 50_000;

    /// The sum of the counts of the levels under `level`.
    fn below(&self, level: u32) -> u32 {
        let near = self.last.saturating_sub(Self::REACH)..self.last + Self::REACH + 1;
        level + Self::BONUS * (level.clamp(near.start, near.end) - near.start)
    }
}

impl Model for NearTheLast {
    fn total(&self) -> u32 {
        self.below(LEVELS)
    }

    fn span(&self, symbol: usize) -> Option<Range<u32>> {
        let level = u32::try_from(symbol).ok().filter(|&level| level < LEVELS)?;
        Some(self.below(level)..self.below(level + 1))
    }

    fn find(&self, target: u32) -> (usize, Range<u32>) {
        let mut level = 0;
        for bit in (0..LEVELS.ilog2()).rev() {
            if self.below(level | 1 << bit) <= target {
                level |= 1 << bit;
            }
        }
        (level as usize, self.below(level)..self.below(level + 1))
    }

    fn update(&mut self, symbol: usize) {
        self.last = symbol as u32;
    }
}

fn encode(mut model: impl Model, readings: &[usize]) -> Result<Vec<u8>, Error> {
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    for &reading in readings {
        encoder.encode(&mut model, reading, &mut out)?;
    }
    encoder.finish(&mut out);
    Ok(out.finish())
}

fn decode(mut model: impl Model, bytes: &[u8], count: usize) -> Result<Vec<usize>, Error> {
    let (mut decoder, mut input) = (ArithmeticDecoder::new(), BitReader::new(bytes));
    let readings: Result<_, _> =
        (0..count).map(|_| decoder.decode(&mut model, &mut input)).collect();
    readings.and_then(|readings| decoder.finish(&mut input).map(|()| readings))
}

fn main() -> Result<(), Error> {
    let wave = |time: f64| 2048.0 + 1500.0 * (time / 900.0).sin() + 1.5 * (time * 0.7).sin();
    let readings: Vec<usize> = (0..20_000).map(|time| wave(time.into()) as usize).collect();

    let own = encode(NearTheLast::default(), &readings)?;
    assert_eq!(decode(NearTheLast::default(), &own, readings.len())?, readings);

    let built_in = encode(AdaptiveModel::new(LEVELS as usize)?, &readings)?;
    let counts = stats::symbol_histogram(readings.iter().copied(), LEVELS as usize)?;
    let bits_each = |bytes: &[u8]| 8.0 * bytes.len() as f64 / readings.len() as f64;
    println!("order-0 entropy {:>6.2} bits a reading", stats::entropy(&counts));
    println!("AdaptiveModel   {:>6.2}", bits_each(&built_in));
    println!("NearTheLast     {:>6.2}", bits_each(&own));
    Ok(())
}
