//! What the frame asks of a method.

use super::{Method, Primer, Priming};
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::partition::{Block, Partition};
use crate::transform::Pricing;
use alloc::{boxed::Box, sync::Arc};
use core::any::Any;

/// The room that an encoder gets beyond the block's length, for a table and for wide stores.
pub(crate) const PAYLOAD_SLACK: usize = 1024;

/// A method's row in the table of methods.
pub(crate) struct Spec {
    pub(crate) method: Method,
    /// Its number in a frame's header.
    pub(crate) id: u8,
    pub(crate) name: &'static str,
    /// The length of a block under the `fixed` partition.
    pub(crate) block_len: usize,
    /// The least content between two restarts.
    pub(crate) unit_len: usize,
    /// The partition of its default options.
    pub(crate) partition: Partition,
    /// The bytes that a cut by the `entropy` partition must save to pay for itself.
    pub(crate) cut_cost: u32,
    /// How the `auto` transform estimates its sizes.
    pub(crate) pricing: Pricing,
    /// The content that a frame has before threads take over, or `None` if they never do, because
    /// coding a block takes about as long as copying it to a thread and back.
    pub(crate) threads_from: Option<u64>,
    /// Whether the header's parameter is the logarithm of the model's memory. It is 0 otherwise.
    pub(crate) has_model_memory: bool,
    /// The most heap that a decoder takes for blocks up to the given length, or `None` if the
    /// method has no such parameter.
    pub(crate) decoder_memory: fn(parameter: u8, block_len: usize) -> Option<u64>,
    /// Makes an encoder cheaply: large buffers wait until a block needs them.
    pub(crate) encoder: fn(&Setup) -> Box<dyn BlockEncoder>,
    /// Makes a decoder cheaply: large buffers wait until a block needs them.
    pub(crate) decoder: fn(&Setup) -> Box<dyn BlockDecoder>,
    /// `None` if the method takes no codebook.
    pub(crate) priming: Option<Priming>,
}

/// What a coder is made from.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) cpu: Cpu,
    /// The header's parameter byte, which [`Spec::decoder_memory`] has accepted.
    pub(crate) parameter: u8,
    /// From a codebook of this method.
    pub(crate) primer: Option<Primer>,
}

impl Setup {
    /// The state that the method's [`Priming::load`] made, if there is a codebook.
    pub(super) fn primed<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.primer.as_ref().map(Primer::state)
    }
}

/// Where a block's table or model comes from. The block's header records it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// A static method's payload has a table; an adaptive method's model starts over.
    Fresh,
    /// The table or model is as the last coded block or the last restart left it. Only these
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
    /// Codes `block` into the front of `out`, which is [`PAYLOAD_SLACK`] longer than the block
    /// and holds leftovers.
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome;

    /// Forgets every block seen, in time that is bounded by their length.
    fn restart(&mut self);
}

pub(crate) trait BlockDecoder: Send + Sync {
    /// Fills all of `out`, which is longer than the untrusted `payload`. After an error the
    /// decoder is restarted before it is used again.
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage>;

    /// Follows an encoder that gave [`Outcome::Learned`].
    fn learn(&mut self, _content: &[u8], _start: Start) -> Result<(), Damage> {
        Err(Damage("a coded block is no shorter than its content"))
    }

    /// Forgets every block seen, in time that is bounded by their length.
    fn restart(&mut self);
}
