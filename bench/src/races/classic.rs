//! The textbook methods: the prefix codes against huff0, and the adaptive coders against arcode.

use super::huffman::huff0;
use crate::harness::{Contender, Set, race};
use anyhow::Result;
use arcode::bitbit::{BitReader, BitWriter, MSB};
use arcode::{ArithmeticDecoder, ArithmeticEncoder, Model};
use surprisal::Method;

/// The bits in arcode's registers, as in its documentation.
const PRECISION: u64 = 48;

pub fn run_static(set: &Set) -> Result<()> {
    use Method::{EliasDelta, EliasGamma, Fibonacci, Jake, ShannonFano, ShannonFanoElias, Slmn};
    let methods = [ShannonFano, ShannonFanoElias, Slmn, Jake, EliasGamma, EliasDelta, Fibonacci];
    against(huff0(), &methods, set)
}

pub fn run_adaptive(set: &Set) -> Result<()> {
    against(arcode(), &[Method::ArithmeticClassic, Method::Vitter, Method::Fgk], set)
}

fn against(peer: Contender<'_>, methods: &[Method], set: &Set) -> Result<()> {
    let mut contenders = vec![peer];
    contenders.extend(methods.iter().map(|&method| Contender::ours(method.to_string(), method)));
    race(set, &mut contenders)
}

/// arcode's adaptive order-0 model, with no end symbol and no checksum.
fn arcode() -> Contender<'static> {
    let encode = |content: &[u8], wire: &mut [u8]| {
        let room = wire.len();
        let mut model = Model::builder().num_bits(8).build();
        let (mut encoder, mut out) = (ArithmeticEncoder::new(PRECISION), BitWriter::new(wire));
        for &byte in content {
            encoder.encode(byte.into(), &model, &mut out)?;
            model.update_symbol(byte.into());
        }
        encoder.finish_encode(&mut out)?;
        out.pad_to_byte()?;
        Ok(room - out.get_ref().len())
    };
    Contender::new("arcode", encode, |wire, content| {
        let mut model = Model::builder().num_bits(8).build();
        let mut decoder = ArithmeticDecoder::new(PRECISION);
        let mut input = BitReader::<_, MSB>::new(wire);
        for byte in content {
            let symbol = decoder.decode(&model, &mut input)?;
            model.update_symbol(symbol);
            *byte = symbol as u8;
        }
        Ok(())
    })
}
