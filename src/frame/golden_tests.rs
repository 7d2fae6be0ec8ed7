//! Decodes the golden files with each instruction set. The integration tests, which know the files'
//! content, can reach only the best one.

use super::Decoder;
use crate::codebook::Codebook;
use crate::cpu::Cpu;
use crate::machine::{Machine, Op, Status};
use std::{fs, path::Path, path::PathBuf, vec, vec::Vec};

fn golden_files(root: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root.join("tests/golden")).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().unwrap() == extension).collect();
    assert!(!paths.is_empty());
    paths
}

/// A frame ends with its content's length and CRC-32, so to finish it is to get it right.
#[test]
fn every_instruction_set_decodes_the_golden_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    // The published package leaves the files out.
    if root.join("Cargo.toml.orig").exists() {
        return;
    }
    let load = |path| Codebook::from_bytes(&fs::read(path).unwrap()).unwrap();
    let codebooks: Vec<_> = golden_files(root, "book").iter().map(load).collect();
    let mut out = vec![0; 16 << 20];
    for path in golden_files(root, "sur") {
        let wire = fs::read(&path).unwrap();
        for cpu in Cpu::all() {
            let mut decoder = codebooks.iter().fold(Decoder::with_cpu(cpu), Decoder::codebook);
            let status = decoder.step(&wire, &mut out, Op::Finish).map(|step| step.status);
            assert_eq!(status, Ok(Status::Done), "{} with {cpu:?}", path.display());
        }
    }
}
