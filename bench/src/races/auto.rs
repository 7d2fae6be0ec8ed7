//! `auto` against zstd, and against the methods that it chooses among.

use super::lz::zstd_stream;
use crate::harness::{Contender, Set, race};
use anyhow::Result;
use surprisal::{Method, Options, Partition, compress};

pub fn run(set: &Set) -> Result<()> {
    race(set, &mut [zstd_stream(3), Contender::ours("lz", Method::Lz), at_level(3)])
}

pub fn smallest(set: &Set) -> Result<()> {
    race(set, &mut [zstd_stream(19), at_level(9)])
}

pub fn levels(set: &Set) -> Result<()> {
    race(set, &mut [zstd_stream(3)].into_iter().chain((1..=9).map(at_level)).collect::<Vec<_>>())
}

pub fn at_level(level: u32) -> Contender<'static> {
    Contender::ours(format!("auto, level {level}"), Options::new(Method::Auto).level(level))
}

/// The size of each file beside that of the best candidate for the whole of it, and of zstd's
/// default level. Nothing is timed.
pub fn choices<const LEVEL: u32>(set: &Set) -> Result<()> {
    println!("| File's bytes | auto | Best candidate | Against it | Against zstd, level 3 |");
    println!("|--:|--:|---|--:|--:|");
    for file in &set.files {
        let own = compress(file, Options::new(Method::Auto).level(LEVEL)).len();
        let sizes = candidates(LEVEL)?
            .into_iter()
            .map(|(method, options)| (compress(file, options).len(), method));
        let (least, best) = sizes.min_by_key(|&(len, _)| len).expect("there are candidates");
        let ratio = |other: usize| own as f64 / other as f64;
        let by_zstd = zstd::encode_all(&file[..], 3)?.len();
        println!(
            "| {} | {own} | {best} | {:.4} | {:.4} |",
            file.len(),
            ratio(least),
            ratio(by_zstd)
        );
    }
    Ok(())
}

fn candidates(level: u32) -> Result<Vec<(Method, Options)>> {
    let methods = [Method::Stored, Method::Huffman, Method::Rans, Method::Lz, Method::Numbers];
    let mut all = Vec::from(methods.map(|method| (method, Options::new(method).level(level))));
    if level >= 7 {
        let blocks = Partition::fixed(4 << 20 << (level - 7))?;
        all.push((Method::Bwt, Options::new(Method::Bwt).partition(blocks)));
    }
    Ok(all)
}
