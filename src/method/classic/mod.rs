//! The textbook coders of [`symbol`](crate::symbol) as methods.

mod adaptive;
mod prefix;
mod table;

use super::{CodebookFormat, Dimensions, Method, Pricing, Spec, stored};
use crate::error::{Damage, Error};
use crate::symbol::{
    AdaptiveHuffman, Averaging, BitReader, BitWriter, PrefixCode, UniversalCode as Universal,
};
use adaptive::{Adaptive, Arithmetic};
use alloc::boxed::Box;
use table::Recipe;

/// A row of the table of methods, from the method's identity and its model or recipe.
macro_rules! row {
    ($method:ident, $id:literal, $name:literal, adaptive $learner:expr) => {
        Spec {
            decoder_memory: |parameter, _| (parameter == 0).then_some(adaptive::MEMORY),
            encoder: |_| Box::new(Adaptive::new($learner)),
            decoder: |_| Box::new(Adaptive::new($learner)),
            ..common(Method::$method, $id, $name)
        }
    };
    ($method:ident, $id:literal, $name:literal, prefix $recipe:expr) => {
        Spec {
            decoder_memory: |parameter, len| (parameter == 0).then(|| $recipe.decoder_memory(len)),
            encoder: |setup| Box::new(prefix::Encoder::new($recipe, setup)),
            decoder: |setup| Box::new(prefix::Decoder::new($recipe, setup)),
            codebook: Some(CodebookFormat {
                train: |samples| prefix::train($recipe, samples),
                load: |body| prefix::load($recipe, body),
            }),
            ..common(Method::$method, $id, $name)
        }
    };
}

const fn common(method: Method, id: u8, name: &'static str) -> Spec {
    Spec {
        method,
        id,
        name,
        dimensions: |_| Dimensions::fixed(128 << 10, 1 << 20),
        cut_cost: 256,
        threads_from: Some(0),
        ..stored::SPEC
    }
}

const BYTES: &str = "bytes are an alphabet";

pub(super) const ARITHMETIC: Spec = Spec {
    pricing: Pricing::Entropy,
    ..row!(ArithmeticClassic, 16, "arithmetic-classic", adaptive Arithmetic::new())
};
pub(super) const VITTER: Spec =
    row!(Vitter, 17, "vitter", adaptive AdaptiveHuffman::vitter(256).expect(BYTES));
pub(super) const FGK: Spec = row!(Fgk, 18, "fgk", adaptive AdaptiveHuffman::fgk(256).expect(BYTES));
pub(super) const SHANNON_FANO: Spec =
    row!(ShannonFano, 19, "shannon-fano", prefix Recipe::Counts(PrefixCode::shannon_fano));
pub(super) const SHANNON_FANO_ELIAS: Spec =
    row!(ShannonFanoElias, 20, "shannon-fano-elias", prefix Recipe::Counts(PrefixCode::slm));
pub(super) const SLMN: Spec = row!(Slmn, 21, "slmn", prefix Recipe::Counts(slmn));
pub(super) const JAKE: Spec = row!(Jake, 22, "jake", prefix Recipe::CountsAndBase);
pub(super) const ELIAS_GAMMA: Spec =
    row!(EliasGamma, 23, "elias-gamma", prefix Recipe::Ranks(Universal::EliasGamma));
pub(super) const ELIAS_DELTA: Spec =
    row!(EliasDelta, 24, "elias-delta", prefix Recipe::Ranks(Universal::EliasDelta));
pub(super) const FIBONACCI: Spec =
    row!(Fibonacci, 25, "fibonacci", prefix Recipe::Ranks(Universal::Fibonacci));

fn slmn(weights: &[u64]) -> Result<PrefixCode, Error> {
    PrefixCode::slmn(weights, Averaging::Surplus)
}

/// Pads the bits and copies them to `out`, unless they take `block_len` bytes or more.
fn write_payload(bits: &mut BitWriter, block_len: usize, out: &mut [u8]) -> Option<usize> {
    let payload = Some(bits.padded()).filter(|payload| payload.len() < block_len)?;
    out[..payload.len()].copy_from_slice(payload);
    Some(payload.len())
}

/// Lets `read` decode a payload, which it must use up to the padding of the last byte.
fn read_payload(
    payload: &[u8],
    read: impl FnOnce(&mut BitReader<'_>) -> Result<(), Error>,
) -> Result<(), Damage> {
    let mut input = BitReader::new(payload);
    match read(&mut input) {
        Err(Error::Corrupt { cause, .. }) => Err(Damage(cause)),
        Err(_) => Err(Damage("a block's bits run past its end")),
        Ok(()) if input.remaining() >= 8 => Err(Damage("a block has bytes left over")),
        Ok(()) if input.peek() != 0 => Err(Damage("padding bits are not zero")),
        Ok(()) => Ok(()),
    }
}

#[cfg(test)]
mod tests;
