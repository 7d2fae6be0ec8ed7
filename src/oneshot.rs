//! Whole buffers in one call.

use crate::codebook::Codebook;
use crate::error::Error;
use crate::frame::{Decoder, Encoder, final_content_len};
use crate::limits::Limits;
use crate::machine::{Machine, Op, Status};
use crate::options::Options;
use alloc::{vec, vec::Vec};

/// The output cap of a `Vec` whose caller sets none.
const DEFAULT_MAX_OUTPUT: u64 = 1 << 30;

/// Encodes `content` as one frame.
///
/// ```
/// let wire = surprisal::compress(b"abracadabra", surprisal::Method::default());
/// assert_eq!(surprisal::decompress(&wire)?, b"abracadabra");
/// # Ok::<(), surprisal::Error>(())
/// ```
#[must_use]
pub fn compress(content: &[u8], options: impl Into<Options>) -> Vec<u8> {
    let mut encoder = encoder_for(content, options.into());
    run_to_vec(&mut encoder, content, compress_bound(content.len()))
        .expect("an encoder fails only on a wrong declared size")
}

/// Encodes `content` as one frame at the front of `out`, and returns the frame's length.
///
/// # Errors
///
/// [`Error::BufferTooSmall`] if the frame does not fit. [`compress_bound`] gives a length that
/// always does.
pub fn compress_into(
    content: &[u8],
    out: &mut [u8],
    options: impl Into<Options>,
) -> Result<usize, Error> {
    run_to_slice(&mut encoder_for(content, options.into()), content, out)
}

/// The most bytes that `len` bytes of content take as one frame: 32 more, plus 0.05%.
///
/// This holds for every method, partition and transform. Flushes and a seek index come on top.
#[must_use]
pub const fn compress_bound(len: usize) -> usize {
    len.saturating_add(32 + len / 2000)
}

/// Decodes one frame or several joined ones, up to 1 GiB of content.
///
/// # Errors
///
/// The input is damaged, cut short, or over the default [`Limits`].
pub fn decompress(wire: &[u8]) -> Result<Vec<u8>, Error> {
    decompress_with(wire, Limits::new())
}

/// Like [`decompress`], within `limits`.
///
/// # Errors
///
/// The input is damaged, cut short, or over the limits.
pub fn decompress_with(wire: &[u8], limits: Limits) -> Result<Vec<u8>, Error> {
    decompress_with_codebooks(wire, &[], limits)
}

/// Like [`decompress_with`], for frames that may name any of `codebooks`.
///
/// ```
/// use surprisal::{Codebook, Limits, Method, compress, decompress_with_codebooks};
///
/// let codebook = Codebook::train(Method::Huffman, ["abracadabra"])?;
/// let wire = compress(b"barbara", &codebook);
/// assert_eq!(decompress_with_codebooks(&wire, &[codebook], Limits::new())?, b"barbara");
/// # Ok::<(), surprisal::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`decompress_with`], and [`Error::MissingCodebook`].
pub fn decompress_with_codebooks(
    wire: &[u8],
    codebooks: &[Codebook],
    limits: Limits,
) -> Result<Vec<u8>, Error> {
    let max_output = limits.output.unwrap_or(DEFAULT_MAX_OUTPUT);
    // The end marker may lie, so it is believed only as far as the input's own size backs it.
    let likely = final_content_len(wire).unwrap_or(0).min(max_output);
    let likely = likely.min((wire.len() as u64).saturating_mul(16)).min(isize::MAX as u64);
    let decoder = Decoder::new().limits(limits.max_output(max_output));
    let mut decoder = codebooks.iter().fold(decoder, Decoder::codebook);
    run_to_vec_within(&mut decoder, wire, likely as usize, max_output)
}

/// Decodes into the front of `out`, and returns the content's length.
///
/// # Errors
///
/// The input is damaged or cut short, or the content does not fit ([`Error::BufferTooSmall`]).
pub fn decompress_into(wire: &[u8], out: &mut [u8]) -> Result<usize, Error> {
    run_to_slice(&mut Decoder::new(), wire, out)
}

fn encoder_for(content: &[u8], mut options: Options) -> Encoder {
    options.content_size = options.content_size.and(Some(content.len() as u64));
    Encoder::new(options)
}

fn run_to_vec(machine: &mut impl Machine, input: &[u8], likely: usize) -> Result<Vec<u8>, Error> {
    run_to_vec_within(machine, input, likely, u64::MAX)
}

/// Runs a machine that produces at most `cap` bytes, `likely` being a guess at how many.
fn run_to_vec_within(
    machine: &mut impl Machine,
    mut input: &[u8],
    likely: usize,
    cap: u64,
) -> Result<Vec<u8>, Error> {
    let mut out = vec![0; likely];
    let mut filled = 0;
    while !fill(machine, &mut input, &mut out, &mut filled)? {
        let grown = (filled.max(2048) as u64 * 2).min(cap) as usize;
        out.reserve_exact(grown - filled);
        out.resize(grown, 0);
    }
    out.truncate(filled);
    out.shrink_to_fit();
    Ok(out)
}

fn run_to_slice(
    machine: &mut impl Machine,
    mut input: &[u8],
    out: &mut [u8],
) -> Result<usize, Error> {
    let mut filled = 0;
    if fill(machine, &mut input, out, &mut filled)? {
        Ok(filled)
    } else {
        Err(Error::BufferTooSmall { capacity: out.len() })
    }
}

/// Steps until the machine is done (`true`) or has more than `out` can take (`false`).
fn fill(
    machine: &mut impl Machine,
    input: &mut &[u8],
    out: &mut [u8],
    filled: &mut usize,
) -> Result<bool, Error> {
    loop {
        let progress = machine.step(input, &mut out[*filled..], Op::Finish)?;
        *input = &input[progress.consumed..];
        *filled += progress.produced;
        if progress.status == Status::Done || progress.consumed + progress.produced == 0 {
            return Ok(progress.status == Status::Done);
        }
    }
}
