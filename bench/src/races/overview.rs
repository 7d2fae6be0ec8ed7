//! The main methods, their peers and an LZ coder in one table, for `plot.py`.

use super::{arithmetic, bwt, huffman, mix, rans, transforms};
use crate::harness::{Contender, Set, race};
use anyhow::Result;
use surprisal::Method::{Arithmetic, Bwt, Huffman, Mix, Rans, RansO1};
use surprisal::{Options, Transform};

pub fn run(set: &Set) -> Result<()> {
    let mut contenders = vec![transforms::zstd_at(3)?, transforms::zstd_at(19)?, huffman::huff0()];
    contenders.extend(rans::peers());
    contenders.extend([arithmetic::peer(), bwt::bzip3()?, mix::ppmd()]);
    for method in [Huffman, Rans, RansO1, Arithmetic, Bwt, Mix] {
        contenders.push(Contender::ours(method.to_string(), method));
    }
    for method in [Huffman, Rans] {
        let options = Options::new(method).transform(Transform::Auto);
        contenders.push(Contender::ours(format!("{method}, auto"), options));
    }
    race(set, &mut contenders)
}
