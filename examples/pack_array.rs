//! Packs a slice of `f64`, and reads a range of it back without unpacking the rest.
//!
//! `cargo run --release --example pack_array`

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use surprisal::{Method, NumberType, Options, seek, write};

fn pack<W: Write>(numbers: &[f64], file: W) -> io::Result<W> {
    // The type is only a hint, and the index only makes opening faster.
    let options = Options::new(Method::Numbers).number_type(NumberType::F64).seekable(true);
    let mut encoder = write::Encoder::new(file, options);
    for number in numbers {
        encoder.write_all(&number.to_le_bytes())?;
    }
    encoder.finish()
}

/// Decodes at most a mebibyte before the range, wherever in the file that is.
fn read_range(file: impl Read + Seek, range: Range<usize>) -> io::Result<Vec<f64>> {
    let mut decoder = seek::Decoder::new(file)?;
    decoder.seek(SeekFrom::Start(8 * range.start as u64))?;
    let mut numbers = vec![[0; 8]; range.len()];
    decoder.read_exact(numbers.as_flattened_mut())?;
    Ok(numbers.into_iter().map(f64::from_le_bytes).collect())
}

fn main() -> io::Result<()> {
    // Two years of temperatures by the minute, to a hundredth of a degree.
    let temperature = |minute: u32| {
        let day = f64::from(minute) / 1440.0 * std::f64::consts::TAU;
        let degrees = 11.0 + 9.0 * (day / 365.0).sin() + 4.0 * day.sin();
        (degrees * 100.0).round() / 100.0
    };
    let temperatures: Vec<f64> = (0..2 * 365 * 1440).map(temperature).collect();

    let mut file = pack(&temperatures, tempfile::tempfile()?)?;
    println!("{} bytes, {} packed", size_of_val(&temperatures[..]), file.stream_position()?);

    let range = 700_000..700_005;
    let found = read_range(file, range.clone())?;
    println!("minutes {range:?}: {found:?}");
    assert_eq!(found, temperatures[range]);
    Ok(())
}
