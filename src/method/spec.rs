//! What the rest of the crate knows of a method, and what a method's coders are made from.

use super::Method;
use super::number_type::NumberType;
use super::preset::{CodebookFormat, Preset};
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, BlockEncoder};
use crate::partition::{Counting, Partition};
use crate::select::Pricing;
use alloc::{boxed::Box, sync::Arc};
use core::any::Any;
use core::ops::RangeInclusive;

/// A method's row in the table of methods.
pub(crate) struct Spec {
    pub(crate) method: Method,
    /// Its number in a frame's header.
    pub(crate) id: u8,
    pub(crate) name: &'static str,
    /// What its frames look like under the caller's options.
    pub(crate) dimensions: fn(Tuning) -> Dimensions,
    /// The partition of its default options.
    pub(crate) partition: Partition,
    /// The bytes that a cut by the `entropy` partition must save to pay for itself.
    pub(crate) cut_cost: u32,
    /// How the `auto` transform estimates its sizes.
    pub(crate) pricing: Pricing,
    /// The content that a frame has before threads take over, or `None` if they never do, because
    /// coding a block takes about as long as copying it to a thread and back.
    pub(crate) threads_from: Option<u64>,
    /// The most heap that a decoder takes for blocks up to the given length, or `None` if the
    /// method has no such parameter.
    pub(crate) decoder_memory: fn(parameter: u8, block_len: usize) -> Option<u64>,
    /// Makes an encoder cheaply: large buffers wait until a block needs them.
    pub(crate) encoder: fn(&Setup) -> Box<dyn BlockEncoder>,
    /// Makes a decoder cheaply: large buffers wait until a block needs them.
    pub(crate) decoder: fn(&Setup) -> Box<dyn BlockDecoder>,
    /// `None` if the method takes no codebook.
    pub(crate) codebook: Option<CodebookFormat>,
}

/// The options that a method may heed. Each method ignores those that it has no use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tuning {
    /// The encoder's effort, within [`Self::LEVELS`].
    pub(crate) level: u8,
    /// The base-2 logarithm of the memory for a model or a history, within [`Self::MEMORY_LOGS`].
    pub(crate) memory_log: u8,
    /// What the content is made of, if the caller knows.
    pub(crate) number_type: Option<NumberType>,
}

impl Tuning {
    pub(crate) const LEVELS: RangeInclusive<u8> = 1..=9;
    pub(crate) const MEMORY_LOGS: RangeInclusive<u8> = 18..=28;
    pub(crate) const DEFAULT: Self = Self { level: 3, memory_log: 25, number_type: None };
}

/// What a method asks of the frame around its blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dimensions {
    /// The header's parameter byte.
    pub(crate) parameter: u8,
    /// The length of a block under the `fixed` partition.
    pub(crate) block_len: usize,
    /// The least content between two restarts.
    pub(crate) unit_len: usize,
    /// If the method [cuts](BlockEncoder::next_block_len) such blocks further, the least that a
    /// cut leaves on either side.
    pub(crate) shortest_cut: Option<usize>,
    /// How the `entropy` partition is to count the bytes.
    pub(crate) counting: Counting,
}

impl Dimensions {
    /// For a method that has no parameter.
    pub(super) const fn fixed(block_len: usize, unit_len: usize) -> Self {
        Self { parameter: 0, block_len, unit_len, shortest_cut: None, counting: Counting::Exact }
    }
}

/// What a coder is made from.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) cpu: Cpu,
    /// The header's parameter byte, which [`Spec::decoder_memory`] has accepted.
    pub(crate) parameter: u8,
    /// From a codebook of this method.
    pub(crate) preset: Option<Preset>,
    /// For encoders. A decoder goes by the parameter alone.
    pub(crate) tuning: Tuning,
}

impl Setup {
    /// With the default tuning, which is all that a decoder needs.
    pub(crate) fn new(cpu: Cpu, parameter: u8, preset: Option<Preset>) -> Self {
        Self { cpu, parameter, preset, tuning: Tuning::DEFAULT }
    }

    /// The state that the method's [`CodebookFormat::load`] made, if there is a codebook.
    pub(super) fn preset<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.preset.as_ref().map(Preset::state)
    }
}
