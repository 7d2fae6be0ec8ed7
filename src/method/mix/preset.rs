//! A codebook for `mix` holds the samples themselves, and loading it learns them.
//!
//! They are far smaller than the model that they give, and no bytes can make an invalid model.

use super::model::Model;
use crate::bits::varint;
use crate::cpu::Cpu;
use crate::entropy::range::RangeEncoder;
use crate::error::Damage;
use crate::method::{CodebookFormat, Preset};
use alloc::vec::Vec;

pub(super) const CODEBOOK: CodebookFormat = CodebookFormat { train, load };

/// The longest body. It bounds the time that loading takes.
const MAX_BODY: usize = 1 << 20;

/// What the preset may take. It is part of the format, whatever a stream's default becomes.
const MODEL_MEMORY: usize = 1 << 25;

/// Long samples are cut into pieces of this length, so that a choice can be made among them.
const PIECE_LEN: usize = 8 << 10;

/// If the samples do not all fit, keeps pieces at even intervals.
fn train(samples: &[&[u8]]) -> Vec<u8> {
    let pieces = samples.iter().flat_map(|sample| sample.chunks(PIECE_LEN));
    let size = |piece: &[u8]| (varint::len(piece.len() as u64) + piece.len()) as u64;
    let total: u64 = pieces.clone().map(size).sum();
    let (mut body, mut passed) = (Vec::new(), 0);
    for piece in pieces {
        passed += size(piece);
        let allowed = u128::from(passed) * MAX_BODY as u128 / u128::from(total);
        if u128::from(body.len() as u64 + size(piece)) <= allowed {
            let mut prefix = [0; varint::MAX_LEN];
            let len = varint::write(piece.len() as u64, &mut prefix);
            body.extend(prefix[..len].iter().chain(piece));
        }
    }
    body
}

fn load(mut body: &[u8]) -> Result<Preset, Damage> {
    if body.len() > MAX_BODY {
        return Err(Damage("its samples take over 1 MiB"));
    }
    let mut model = Model::new(Cpu::best(), MODEL_MEMORY, None);
    // Growing step by step would leave stale copies of the early slots.
    model.reserve(body.len() / 2);
    while !body.is_empty() {
        let len = varint::read(&mut body)?.and_then(|len| usize::try_from(len).ok());
        let sample = len.and_then(|len| body.split_off(..len));
        let sample = sample.ok_or(Damage("a sample runs past its end"))?;
        model.start_message();
        model.reserve(sample.len());
        model.encode(sample, &mut RangeEncoder::new(&mut []));
    }
    Ok(Preset::new(model.into_tables()))
}
