//! What every block coder offers: the entropy coders here, and the methods built on them.

use crate::error::Damage;
use crate::partition::Block;
use alloc::boxed::Box;

/// The room that an encoder gets beyond the block's length, for a table and for wide stores.
pub(crate) const PAYLOAD_SLACK: usize = 1024;

/// Where a block's table or model comes from. The block's header records it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// A static method's payload has a table; an adaptive method's model starts over.
    Fresh,
    /// The table or model is as the last coded block or the last `forget` left it. Only these
    /// blocks can have the two-byte header.
    Carried,
}

/// What an encoder made of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The payload takes `len` bytes, fewer than the block. Zero is allowed.
    Coded { start: Start, len: usize },
    /// Coding does not pay, but the model has seen the whole block. It travels as it is, and
    /// the other side gets it through [`BlockDecoder::learn`].
    Learned { start: Start },
    /// Coding does not pay, and the encoder's state is as it was before.
    Declined,
}

pub(crate) trait BlockEncoder: Send + Sync {
    /// How much of `rest` the next block should have, for a method that places its own cuts. It is
    /// called with a window, and then with what each block leaves of that.
    fn next_block_len(&mut self, rest: &[u8]) -> usize {
        rest.len()
    }

    /// Codes `block` into the front of `out`, which is [`PAYLOAD_SLACK`] longer than the block
    /// and holds leftovers.
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome;

    /// Forgets every block seen, in time that is bounded by their length.
    fn forget(&mut self);

    /// Gives up the memory that long blocks have left, without changing how later ones are coded.
    /// The caller drops what is returned, on another thread if its own must not be held up.
    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(())
    }
}

pub(crate) trait BlockDecoder: Send + Sync {
    /// Fills all of `out`, which is longer than the untrusted `payload`. After an error the
    /// decoder must [`forget`](Self::forget) before it is used again.
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage>;

    /// Follows an encoder that gave [`Outcome::Learned`].
    fn learn(&mut self, _content: &[u8], _start: Start) -> Result<(), Damage> {
        Err(Damage("a coded block is no shorter than its content"))
    }

    /// Forgets every block seen, in time that is bounded by their length.
    fn forget(&mut self);

    /// Gives up the memory that long blocks have left, without changing how later ones are coded.
    /// The caller drops what is returned, on another thread if its own must not be held up.
    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(())
    }
}
