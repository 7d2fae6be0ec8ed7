//! zstd through the bridge's tests, and the real `gzip` and `zstd` programs on both sides of it.
#![cfg(test)]

#[path = "../../suite/bridge/cases.rs"]
mod cases;
#[path = "../../suite/support/mod.rs"]
mod support;
#[path = "../../../src/test_data.rs"]
mod test_data;

use cases::Format;
use compression_codecs::{GzipDecoder, GzipEncoder, ZstdDecoder, ZstdEncoder, core::Level};
use std::process::Command;
use support::{Adapter, Schedule, Session, assert_same};
use surprisal::bridge::{Decoder, Encoder};

const GZIP: Format = Format {
    name: "gzip",
    encoder: || Encoder::new(|| GzipEncoder::new(Level::Default.into())),
    decoder: || Decoder::new(GzipDecoder::new),
};

const ZSTD: Format = Format {
    name: "zstd",
    encoder: || Encoder::new(|| ZstdEncoder::new(1)),
    decoder: || Decoder::new(ZstdDecoder::new),
};

/// The formats that the shared cases run on.
const FORMATS: &[Format] = &[ZSTD];

fn run_program(name: &str, flags: &str, input: &[u8]) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let output = Command::new(name).arg(flags).stdin(file.reopen().unwrap()).output();
    let output = output.unwrap_or_else(|error| panic!("{name} is needed: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
fn the_formats_own_programs_read_our_output_and_we_read_theirs() {
    let content = [test_data::text(300_000, 1), test_data::random(70_000, 2)].concat();
    for format in [GZIP, ZSTD] {
        let theirs = run_program(format.name, "-c", &content);
        for adapter in Adapter::all() {
            let mut session = Session::new(adapter, (format.encoder)(), &Schedule::ragged());
            let (first, second) = content.split_at(100_000);
            session.feed(first).unwrap();
            if Adapter::PUSHERS.contains(&adapter) {
                session.flush().unwrap();
            }
            assert_same(&run_program(format.name, "-dc", &session.run(second).unwrap()), &content);

            let mut session = Session::new(adapter, (format.decoder)(), &Schedule::ragged());
            assert_same(&session.run(&theirs).unwrap(), &content);
        }
    }
}
