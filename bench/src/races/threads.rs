//! Two threads against one, and against two independent coders, on the set's files joined and
//! repeated to many restart units.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::{Result, ensure};
use std::thread;
use surprisal::{Method, Options, Partition, bufread, frame};
use surprisal::{compress_into, decompress_into, decompress_into_with};

/// Each method with the MiB of input that it gets.
const INPUTS: [(Method, usize); 5] = [
    (Method::Huffman, 256),
    (Method::Rans, 256),
    (Method::Arithmetic, 128),
    (Method::Bwt, 96),
    (Method::Mix, 32),
];

/// The methods that are quick enough for a copy between threads to matter.
const ON_SLICES: [Method; 5] =
    [Method::Huffman, Method::Rans, Method::Lz, Method::Numbers, Method::Auto];

/// Through the adapters.
pub fn run(set: &Set) -> Result<()> {
    for (method, mebibytes) in INPUTS {
        let long = repeated(set, mebibytes);
        println!("{method}, {mebibytes} MiB\n");
        let halves = in_halves(method, &long.files[0])?;
        race(&long, &mut [on_threads(method, 1), on_threads(method, 2), halves])?;
        println!();
    }
    Ok(())
}

/// From slice to slice in one call.
pub fn on_slices(set: &Set) -> Result<()> {
    let long = repeated(set, 256);
    for method in ON_SLICES {
        println!("{method}, 256 MiB\n");
        let options = Options::new(method).threads(2);
        let threaded = Contender::new(
            format!("{method}, two threads"),
            move |content, wire| Ok(compress_into(content, wire, &options)?),
            |wire, content| {
                let len = decompress_into_with(wire, content, frame::Decoder::new().threads(2))?;
                ensure!(len == content.len(), "the content is too short");
                Ok(())
            },
        );
        race(&long, &mut [in_halves(method, &long.files[0])?, threaded])?;
        println!();
    }
    Ok(())
}

fn repeated(set: &Set, mebibytes: usize) -> Set {
    let content = set.files.iter().flatten().copied().cycle().take(mebibytes << 20).collect();
    Set { name: set.name.clone(), files: vec![content], extensions: Vec::new(), time: set.time }
}

fn options(method: Method) -> Options {
    let options = Options::new(method);
    if method != Method::Bwt {
        return options;
    }
    // A default block would hold a small set twice, and the input would be only a few units.
    options.partition(Partition::fixed(4 << 20).expect("a valid length"))
}

fn on_threads(method: Method, threads: usize) -> Contender<'static> {
    let name = format!("{method}, -T {threads}");
    Contender::ours(name, options(method).threads(threads)).decoding(move |wire, content| {
        let machine = frame::Decoder::new().threads(threads);
        read_all(bufread::Decoder::with_machine(wire, machine), content)
    })
}

/// Two coders that share nothing, each on half of `content`: what the machine's second core is worth.
fn in_halves(method: Method, content: &[u8]) -> Result<Contender<'static>> {
    let middle = content.len() / 2;
    // Knowing where the second frame starts lets both be written in place.
    let seam = surprisal::compress(&content[..middle], options(method)).len();
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let (front, back) = wire.split_at_mut(seam);
        let (first, second) = side_by_side(
            || compress_into(&content[..middle], front, options(method)),
            || compress_into(&content[middle..], back, options(method)),
        );
        Ok(first? + second?)
    };
    Ok(Contender::new(format!("{method}, two halves"), encode, move |wire, content| {
        let (front, back) = content.split_at_mut(middle);
        let (first, second) = side_by_side(
            || decompress_into(&wire[..seam], front),
            || decompress_into(&wire[seam..], back),
        );
        ensure!(first? + second? == content.len(), "the content is too short");
        Ok(())
    }))
}

fn side_by_side<T: Send>(here: impl FnOnce() -> T, there: impl FnOnce() -> T + Send) -> (T, T) {
    thread::scope(|scope| {
        let other = scope.spawn(there);
        (here(), other.join().expect("a coder does not panic"))
    })
}
