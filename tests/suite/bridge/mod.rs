//! The bridge to `compression-codecs`, with its formats that are pure Rust.
//! `tests/bridged_formats` runs the same cases on zstd.

mod cases;

use crate::support::*;
use crate::test_data::text;
use cases::Format;
use compression_codecs::core::Level;
use compression_codecs::core::util::{PartialBuffer, WriteBuffer};
use compression_codecs::*;
use std::io::{self, ErrorKind};
use surprisal::bridge::{Decoder, Encoder};

const GZIP: Format = Format {
    name: "gzip",
    encoder: || Encoder::new(|| GzipEncoder::new(Level::Default.into())),
    decoder: || Decoder::new(GzipDecoder::new),
};

const FORMATS: &[Format] = &[
    GZIP,
    Format {
        name: "zlib",
        encoder: || Encoder::new(|| ZlibEncoder::new(Level::Fastest.into())),
        decoder: || Decoder::new(ZlibDecoder::new),
    },
    Format {
        name: "deflate",
        encoder: || Encoder::new(|| DeflateEncoder::new(Level::Fastest.into())),
        decoder: || Decoder::new(DeflateDecoder::new),
    },
];

#[test]
fn a_wrong_checksum_is_damage_and_comes_after_the_content() {
    let content = text(3000, 1);
    let mut wire = GZIP.encode(&content);
    *wire.iter_mut().nth_back(5).unwrap() ^= 1;
    for adapter in Adapter::all() {
        let mut session = Session::new(adapter, (GZIP.decoder)(), &Schedule::ragged());
        let error = session.run(&wire).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidData);
        assert!(error.to_string().contains(&format!("byte {}: CRC", wire.len())), "{error}");
        assert_same(&session.output(), &content);
        assert_eq!(cause(&session.end().unwrap_err()), cause(&error));
    }
}

/// Takes and gives nothing. It fails if told to, and otherwise is never done.
struct Broken {
    fails: bool,
}

impl Broken {
    fn outcome(&self) -> io::Result<bool> {
        if self.fails { Err(io::Error::other("out of ink")) } else { Ok(false) }
    }
}

impl EncodeV2 for Broken {
    fn encode(&mut self, _: &mut PartialBuffer<&[u8]>, _: &mut WriteBuffer<'_>) -> io::Result<()> {
        self.outcome().map(drop)
    }

    fn flush(&mut self, _: &mut WriteBuffer<'_>) -> io::Result<bool> {
        self.outcome()
    }

    fn finish(&mut self, _: &mut WriteBuffer<'_>) -> io::Result<bool> {
        self.outcome()
    }
}

#[test]
fn an_encoder_that_fails_or_is_stuck_gives_an_error() {
    for (fails, words) in [(true, "out of ink"), (false, "stuck")] {
        for input in [&b""[..], b"input"] {
            let machine = Encoder::new(move || Broken { fails });
            let mut session = Session::new(Adapter::Write, machine, &Schedule::smooth());
            assert!(session.run(input).unwrap_err().to_string().contains(words));
            assert!(session.end().unwrap_err().to_string().contains(words));
        }
    }
}
