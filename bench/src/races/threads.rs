//! Two threads against one, on the set's files joined and repeated to many restart units.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::Result;
use surprisal::{Method, Options, Partition, bufread, frame};

/// Each method with the MiB of input that it gets.
const INPUTS: [(Method, usize); 5] = [
    (Method::Huffman, 256),
    (Method::Rans, 256),
    (Method::Arithmetic, 128),
    (Method::Bwt, 96),
    (Method::Mix, 32),
];

pub fn run(set: &Set) -> Result<()> {
    for (method, mebibytes) in INPUTS {
        let content = set.files.iter().flatten().copied().cycle().take(mebibytes << 20).collect();
        let long = Set { name: set.name.clone(), files: vec![content], time: set.time };
        println!("{method}, {mebibytes} MiB\n");
        race(&long, &mut [1, 2].map(|threads| on_threads(method, threads)))?;
        println!();
    }
    Ok(())
}

fn on_threads(method: Method, threads: usize) -> Contender<'static> {
    let name = format!("{method}, -T {threads}");
    let mut options = Options::new(method).threads(threads);
    if method == Method::Bwt {
        // A default block would hold a small set twice, and the input would be only a few units.
        options = options.partition(Partition::fixed(4 << 20).expect("a valid length"));
    }
    Contender::ours(name, options).decoding(move |wire, content| {
        let machine = frame::Decoder::new().threads(threads);
        read_all(bufread::Decoder::with_machine(wire, machine), content)
    })
}
