//! Packs a file and checks it by unpacking, with the blocking adapters.
//!
//! `cargo run --release --example pack_file [FILE]`; with no file, it packs its own executable.

use std::fs::File;
use std::io::{self, Seek};
use std::path::PathBuf;
use surprisal::{Method, read, write};

fn main() -> io::Result<()> {
    let path = match std::env::args_os().nth(1) {
        Some(path) => PathBuf::from(path),
        None => std::env::current_exe()?,
    };

    let mut encoder = write::Encoder::new(tempfile::tempfile()?, Method::Auto);
    let original_len = io::copy(&mut File::open(&path)?, &mut encoder)?;
    // Without this there would be no end marker, and the decoder would report a cut stream.
    let mut packed = encoder.finish()?;

    packed.rewind()?;
    // The stream names its method. Reaching its end means that every checksum was right.
    let mut decoder = read::Decoder::new(packed);
    assert_eq!(io::copy(&mut decoder, &mut io::sink())?, original_len);

    println!("{}: {original_len} bytes, {} packed", path.display(), decoder.total_in());
    Ok(())
}
