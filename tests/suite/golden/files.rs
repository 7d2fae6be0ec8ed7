//! Reads the golden files, and writes those that are listed but not there yet.

use super::content::generate;
use super::list::{self, CODEBOOK_METHODS, Frame, SAMPLES, Stream};
use crate::support::flushed_frame;
use std::fs;
use std::path::{Path, PathBuf};
use surprisal::frame::{Inspector, Record};
use surprisal::{Codebook, compress, packet};

pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name)
}

/// The name is printed, so a failing test shows where it was.
pub fn read(name: &str) -> Vec<u8> {
    println!("{name}");
    fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}: see docs/format.md"))
}

pub fn codebooks() -> Vec<Codebook> {
    let load = |method| Codebook::from_bytes(&read(&format!("{method}.book"))).unwrap();
    CODEBOOK_METHODS.map(load).into()
}

/// Each stream with its file's bytes.
pub fn streams(codebooks: &[Codebook]) -> impl Iterator<Item = (Vec<u8>, Stream)> + use<> {
    list::streams(codebooks).into_iter().map(|stream| (read(&stream.name), stream))
}

/// In the file, each packet follows its length in four bytes, little-endian.
pub fn packets(codebook: &Codebook) -> Vec<Vec<u8>> {
    let file = read(&format!("{}.packets", codebook.method()));
    let (mut rest, mut packets) = (&file[..], Vec::new());
    while let Some(len) = rest.split_off(..4) {
        let len = u32::from_le_bytes(len.try_into().unwrap()) as usize;
        packets.push(rest.split_off(..len).unwrap().to_vec());
    }
    packets
}

pub fn records(mut wire: &[u8]) -> Vec<Record> {
    let mut inspector = Inspector::new();
    let records = std::iter::from_fn(|| inspector.next_record(&mut wire).unwrap()).collect();
    inspector.finish().unwrap();
    records
}

fn write_if_missing(name: &str, make: impl FnOnce() -> Vec<u8>) {
    if !path(name).exists() {
        fs::write(path(name), make()).unwrap();
        println!("wrote {name}");
    }
}

fn encode(frame: &Frame) -> Vec<u8> {
    let options = frame.options.as_ref().expect("no encoder writes this file: restore it from git");
    if frame.is_flushed {
        flushed_frame(options, &frame.messages).0
    } else {
        compress(&frame.messages.concat(), options)
    }
}

fn encode_packets(codebook: &Codebook) -> Vec<u8> {
    let (mut encoder, mut file) = (packet::Encoder::new(codebook), Vec::new());
    let mut packet = vec![0; packet::MAX_CONTENT + packet::MAX_OVERHEAD];
    for content in list::packets(codebook.method()) {
        let len = encoder.encode(&content, &mut packet).unwrap();
        file.extend((len as u32).to_le_bytes());
        file.extend(&packet[..len]);
    }
    file
}

#[test]
#[ignore = "a tool, which adds files to tests/golden"]
fn add_missing() {
    for method in CODEBOOK_METHODS {
        let train = || Codebook::train(method.parse().unwrap(), generate(SAMPLES)).unwrap();
        write_if_missing(&format!("{method}.book"), || train().as_bytes().to_vec());
    }
    let codebooks = codebooks();
    for codebook in &codebooks {
        write_if_missing(&format!("{}.packets", codebook.method()), || encode_packets(codebook));
    }
    for Stream { name, frames } in list::streams(&codebooks) {
        write_if_missing(&name, || frames.iter().flat_map(encode).collect());
    }
}
