//! Whole buffers in one call.

#[cfg(feature = "parallel")]
use super::encoder::slices::SliceEncoder;
use super::{Decoder, Encoder};
use crate::error::Error;
use crate::limits::Limits;
use crate::machine::{Machine, Op, Status};
use crate::options::Options;
use alloc::{vec, vec::Vec};

/// The output cap of a `Vec` whose caller sets none.
const DEFAULT_MAX_OUTPUT: u64 = 1 << 30;

/// Encodes `content` as one frame.
///
/// ```
/// let wire = surprisal::compress(b"abracadabra", surprisal::Method::Auto);
/// assert_eq!(surprisal::decompress(&wire)?, b"abracadabra");
/// # Ok::<(), surprisal::Error>(())
/// ```
#[expect(clippy::missing_panics_doc, reason = "no argument can cause one")]
#[must_use]
pub fn compress(content: &[u8], options: impl Into<Options>) -> Vec<u8> {
    let options = options_for(content, options.into());
    let room = vec![0; compress_bound(content.len())];
    #[cfg(feature = "parallel")]
    if let Some(encoder) = SliceEncoder::new(content, &options) {
        let mut wire = room;
        let (len, end) = encoder.encode(&mut wire).expect("only an index can pass the bound");
        wire.truncate(len);
        wire.reserve_exact(end.len());
        wire.extend(end);
        wire.shrink_to_fit();
        return wire;
    }
    run_to_vec(&mut Encoder::new(options), content, room, u64::MAX)
        .expect("an encoder fails only on a wrong declared size")
}

/// Encodes `content` as one frame at the front of `out`, and returns the frame's length. The rest
/// of `out` may have been used as scratch space. [`decompress_into`] has an example.
///
/// # Errors
///
/// [`Error::BufferTooSmall`] if the frame does not fit. [`compress_bound`] gives a length that
/// does, unless the options ask for a seek index.
pub fn compress_into(
    content: &[u8],
    out: &mut [u8],
    options: impl Into<Options>,
) -> Result<usize, Error> {
    let options = options_for(content, options.into());
    #[cfg(feature = "parallel")]
    if let Some(encoder) = SliceEncoder::new(content, &options) {
        let too_small = Error::BufferTooSmall { capacity: out.len() };
        let (len, end) = encoder.encode(out).ok_or(too_small.clone())?;
        out[len..].get_mut(..end.len()).ok_or(too_small)?.copy_from_slice(&end);
        return Ok(len + end.len());
    }
    run_to_slice(&mut Encoder::new(options), content, out)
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

/// Like [`decompress`], within other [`Limits`], with a [`Codebook`](crate::Codebook), or with all
/// the settings of a [`Decoder`].
///
/// The content is still capped at 1 GiB unless [`Limits::max_output`] has been set.
///
/// ```
/// use surprisal::{Codebook, Limits, Method, compress, decompress_with, frame};
///
/// let wire = compress(b"barbara", Method::Huffman);
/// assert_eq!(decompress_with(&wire, Limits::new().max_output(100))?, b"barbara");
///
/// let codebook = Codebook::train(Method::Huffman, ["abracadabra"])?;
/// let wire = compress(b"barbara", &codebook);
/// assert_eq!(decompress_with(&wire, &codebook)?, b"barbara");
///
/// let both = frame::Decoder::new().codebook(&codebook).limits(Limits::new().max_output(5));
/// assert!(decompress_with(&wire, both).is_err());
/// # Ok::<(), surprisal::Error>(())
/// ```
///
/// # Errors
///
/// The input is damaged, cut short or over the limits, or it needs another codebook.
pub fn decompress_with(wire: &[u8], decoder: impl Into<Decoder>) -> Result<Vec<u8>, Error> {
    let mut decoder = decoder.into();
    decoder.reset();
    let limits = decoder.limits_in_force();
    let max_output = limits.output.unwrap_or(DEFAULT_MAX_OUTPUT);
    let (limits, declared) = (limits.max_output(max_output), decoder.most_content(wire));
    limits.check_output(declared)?;
    // The blocks may be damaged, so they are believed only as far as the input's size backs them.
    let likely = declared.min((wire.len() as u64).saturating_mul(16)).min(isize::MAX as u64);
    let (mut decoder, content) = (decoder.limits(limits), vec![0; likely as usize]);
    #[cfg(feature = "parallel")]
    let mut content = content;
    #[cfg(feature = "parallel")]
    if likely == declared && decoder.decode_slices(wire, &mut content).is_some() {
        return Ok(content);
    }
    run_to_vec(&mut decoder, wire, content, declared)
}

/// Decodes into the front of `out`, and returns the content's length. The rest of `out` may have
/// been used as scratch space.
///
/// ```
/// use surprisal::{Method, compress_bound, compress_into, decompress_into};
///
/// let (mut wire, mut content) = ([0; compress_bound(11)], [0; 11]);
/// let len = compress_into(b"abracadabra", &mut wire, Method::default())?;
/// assert_eq!(decompress_into(&wire[..len], &mut content)?, 11);
/// assert_eq!(&content, b"abracadabra");
/// # Ok::<(), surprisal::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`decompress`], and [`Error::BufferTooSmall`] if the content does not fit.
pub fn decompress_into(wire: &[u8], out: &mut [u8]) -> Result<usize, Error> {
    decompress_into_with(wire, out, Limits::new())
}

/// Like [`decompress_into`], within other [`Limits`], with a [`Codebook`](crate::Codebook), or with
/// all the settings of a [`Decoder`]. Its threads write straight into `out`.
///
/// ```
/// use surprisal::{Method, Options, compress, decompress_into_with, frame::Decoder};
///
/// let content = b"abracadabra".repeat(300_000);
/// let wire = compress(&content, Options::new(Method::Huffman).threads(2));
/// let mut out = vec![0; content.len()];
/// assert_eq!(decompress_into_with(&wire, &mut out, Decoder::new().threads(2))?, content.len());
/// assert!(out == content);
/// # Ok::<(), surprisal::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`decompress_with`], and [`Error::BufferTooSmall`] if the content does not fit.
pub fn decompress_into_with(
    wire: &[u8],
    out: &mut [u8],
    decoder: impl Into<Decoder>,
) -> Result<usize, Error> {
    let mut decoder = decoder.into();
    decoder.reset();
    // As a limit, the slice's length refuses a long block before it is decoded.
    let (capacity, limits) = (out.len(), decoder.limits_in_force());
    let lower_limit = limits.output.filter(|&limit| limit < capacity as u64);
    let mut decoder = decoder.limits(limits.max_output(lower_limit.unwrap_or(capacity as u64)));
    #[cfg(feature = "parallel")]
    if let Some(len) = decoder.decode_slices(wire, out) {
        return Ok(len);
    }
    run_to_slice(&mut decoder, wire, out).map_err(|error| match error {
        Error::OutputLimit { .. } if lower_limit.is_none() => Error::BufferTooSmall { capacity },
        other => other,
    })
}

fn options_for(content: &[u8], mut options: Options) -> Options {
    options.content_size = options.content_size.and(Some(content.len() as u64));
    options
}

/// Runs a machine that produces at most `cap` bytes into `out`, which grows if it is too short.
fn run_to_vec(
    machine: &mut impl Machine,
    mut input: &[u8],
    mut out: Vec<u8>,
    cap: u64,
) -> Result<Vec<u8>, Error> {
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
