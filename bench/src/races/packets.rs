//! One packet a line against zstd with a dictionary. Both train on the first half of each file's
//! lines, and code the second half.

use crate::harness::{Contender, Set, race};
use anyhow::{Context, Result};
use std::cell::RefCell;
use std::collections::VecDeque;
use surprisal::{Codebook, Method, packet};
use zstd::bulk::{Compressor, Decompressor};
use zstd::zstd_safe::CParameter;

const ZSTD_LEVEL: i32 = 19;

/// The first is the default of zstd's own trainer. Each file gets the one that does best.
const DICTIONARY_LENS: [usize; 3] = [110 << 10, 32 << 10, 8 << 10];

/// Codes one line or packet into a buffer, and returns the length.
type Code = Box<dyn FnMut(&[u8], &mut [u8]) -> Result<usize>>;

fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    file.split_inclusive(|&byte| byte == b'\n')
}

pub fn run(set: &Set) -> Result<()> {
    let (mut samples, mut files) = (Vec::new(), Vec::new());
    for file in &set.files {
        let mut first: Vec<&[u8]> = lines(file).collect();
        files.push(first.split_off(first.len() / 2).concat());
        samples.push(first);
    }
    if files.iter().flat_map(|file| lines(file)).any(|line| line.len() > packet::MAX_CONTENT) {
        println!("Skipped: a line is too long for a packet.");
        return Ok(());
    }
    let trained = samples.iter().zip(&files).map(|(samples, file)| best_dictionary(samples, file));
    let Some(dictionaries) = trained.collect::<Result<Option<Vec<_>>>>()? else {
        println!("Skipped: a file has too few lines to train on.");
        return Ok(());
    };
    let zstd = |bare| dictionaries.iter().map(move |dictionary| zstd(dictionary, bare));
    let ours = |method| samples.iter().map(move |samples| ours(method, samples));
    race(
        &Set { name: set.name.clone(), files, extensions: Vec::new(), time: set.time },
        &mut [
            line_by_line("zstd, level 19", zstd(false))?,
            line_by_line("the same without magic, identity or size", zstd(true))?,
            line_by_line("lz", ours(Method::Lz))?,
            line_by_line("mix", ours(Method::Mix))?,
            line_by_line("huffman", ours(Method::Huffman))?,
        ],
    )
}

fn ours(method: Method, samples: &[&[u8]]) -> Result<[Code; 2]> {
    let codebook = Codebook::train(method, samples)?;
    let (mut encoder, mut decoder) =
        (packet::Encoder::new(&codebook), packet::Decoder::new(&codebook));
    Ok([
        Box::new(move |line, packet| Ok(encoder.encode(line, packet)?)),
        Box::new(move |packet, line| Ok(decoder.decode(packet, line)?)),
    ])
}

/// zstd's frames have no checksum. A `bare` one also drops all that both ends could know.
fn zstd(dictionary: &[u8], bare: bool) -> Result<[Code; 2]> {
    const MAGIC: [u8; 4] = zstd::zstd_safe::MAGICNUMBER.to_le_bytes();
    let mut encoder = Compressor::with_dictionary(ZSTD_LEVEL, dictionary)?;
    encoder.set_parameter(CParameter::DictIdFlag(!bare))?;
    encoder.set_parameter(CParameter::ContentSizeFlag(!bare))?;
    let mut decoder = Decompressor::with_dictionary(dictionary)?;
    let dropped = if bare { MAGIC.len() } else { 0 };
    Ok([
        Box::new(move |line, packet| {
            let len = encoder.compress_to_buffer(line, packet)?;
            packet.copy_within(dropped..len, 0);
            Ok(len - dropped)
        }),
        Box::new(move |packet, line| {
            Ok(decoder.decompress_to_buffer(&[&MAGIC[..dropped], packet].concat(), line)?)
        }),
    ])
}

fn best_dictionary(samples: &[&[u8]], file: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut packet = vec![0; 2 * packet::MAX_CONTENT];
    let mut tried = Vec::new();
    for dictionary in DICTIONARY_LENS.iter().flat_map(|&len| zstd::dict::from_samples(samples, len))
    {
        let [mut encode, _] = zstd(&dictionary, false)?;
        let size = lines(file).map(|line| encode(line, &mut packet)).sum::<Result<usize>>()?;
        tried.push((size, dictionary));
    }
    Ok(tried.into_iter().min().map(|(_, dictionary)| dictionary))
}

/// Takes a pair of coders for each file, in the order in which the race goes round them. The
/// packets' lengths travel on the side, as they would in UDP's headers.
fn line_by_line(
    name: &str,
    pairs: impl Iterator<Item = Result<[Code; 2]>>,
) -> Result<Contender<'static>> {
    let (mut encoders, mut decoders): (VecDeque<_>, VecDeque<_>) =
        pairs.map(|pair| pair.map(<(Code, Code)>::from)).collect::<Result<_>>()?;
    let sent = std::rc::Rc::new(RefCell::new(VecDeque::new()));
    let received = sent.clone();
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let mut written = 0;
        for line in lines(content) {
            let len = encoders[0](line, &mut wire[written..])?;
            sent.borrow_mut().push_back(len);
            written += len;
        }
        encoders.rotate_left(1);
        Ok(written)
    };
    let decode = move |mut wire: &[u8], content: &mut [u8]| {
        let mut filled = 0;
        while !wire.is_empty() {
            let len = received.borrow_mut().pop_front().context("a packet was never sent")?;
            filled += decoders[0](&wire[..len], &mut content[filled..])?;
            wire = &wire[len..];
        }
        decoders.rotate_left(1);
        Ok(())
    };
    Ok(Contender::new(name, encode, decode))
}
