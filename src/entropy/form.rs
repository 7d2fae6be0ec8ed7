//! The forms of a block: stored, a run, or coded with a fresh or a carried table.

use super::coder::{BlockDecoder, BlockEncoder, Outcome, Start};
use crate::bits::is_run;
use crate::cpu::copy_cold;
use crate::error::Damage;
use crate::partition::Block;

/// How a payload gives its content. Stored blocks and runs never reach the coder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Stored,
    /// One byte, repeated.
    Run,
    /// By the coder, or as it is if the payload is as long as the content.
    Coded(Start),
}

/// Where a payload is. Its owner puts a head before it, and so knows best where to copy it to.
pub(crate) enum Payload<'a> {
    /// This many bytes at the front of the output.
    Written(usize),
    /// The content itself, or its first byte.
    Content(&'a [u8]),
}

/// Gives `block` its shortest form. `out` is as [`BlockEncoder::encode`] needs it.
pub(crate) fn encode<'a>(
    coder: &mut dyn BlockEncoder,
    block: Block<'a>,
    out: &mut [u8],
) -> (Form, Payload<'a>) {
    let content = block.bytes;
    if is_run(content) {
        return (Form::Run, Payload::Content(&content[..1]));
    }
    match coder.encode(block, out) {
        Outcome::Coded { start, len } => {
            debug_assert!(len < content.len());
            (Form::Coded(start), Payload::Written(len))
        }
        Outcome::Learned { start } => (Form::Coded(start), Payload::Content(content)),
        Outcome::Declined => (Form::Stored, Payload::Content(content)),
    }
}

/// Fills `out`. A stored payload has its length, a run's has one byte, and none is longer.
#[inline]
pub(crate) fn decode(
    coder: &mut dyn BlockDecoder,
    form: Form,
    payload: &[u8],
    out: &mut [u8],
) -> Result<(), Damage> {
    match form {
        Form::Stored => copy_cold(payload, out),
        Form::Run => out.fill(payload[0]),
        Form::Coded(start) if payload.len() == out.len() => {
            coder.learn(payload, start)?;
            out.copy_from_slice(payload);
        }
        Form::Coded(start) => coder.decode(payload, start, out)?,
    }
    Ok(())
}
