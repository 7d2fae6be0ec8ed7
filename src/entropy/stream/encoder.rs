//! Picks each stream's coder, and writes the stream.

use super::head::{Coder, Head};
use super::slot_mut;
use crate::bits::{scratch, varint};
use crate::cpu::Cpu;
use crate::entropy::coder::{BlockEncoder, Outcome, PAYLOAD_SLACK};
use crate::entropy::form::{self, Form, Payload};
use crate::entropy::{huffman, rans};
use crate::partition::Block;
use crate::select::distinct;
use crate::stats::{ByteCounts, entropy_bits};
use alloc::{boxed::Box, vec::Vec};

/// What a form that is slower to decode must save, in bytes for each KiB of the stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margins {
    /// Coding over storing.
    pub(crate) coding: usize,
    /// rANS over Huffman.
    pub(crate) rans: usize,
}

/// Writes the streams of a method's blocks, in two steps.
///
/// [`prepare`](Self::prepare) writes one stream, and changes no table. Once the whole block is
/// known to pay, [`commit`](Self::commit) lets the next block carry the tables that it sent.
/// Otherwise the encoder must [`forget`](Self::forget), so that its next block carries none.
pub(crate) struct StreamEncoder {
    cpu: Cpu,
    margins: Margins,
    slots: Vec<Option<Box<Slot>>>,
    workspace: huffman::Workspace,
    /// For a stream that lacks the coders' slack where it is to go.
    spill: Vec<u8>,
}

struct Slot {
    huffman: huffman::TableEncoder,
    rans: rans::Encoder,
    prepared: Option<Prepared>,
}

#[expect(clippy::large_enum_variant, reason = "a box would be allocated for every stream")]
enum Prepared {
    Huffman(huffman::Choice),
    Rans(rans::Prepared),
}

impl StreamEncoder {
    pub(crate) fn new(cpu: Cpu, margins: Margins) -> Self {
        let (slots, workspace, spill) = Default::default();
        Self { cpu, margins, slots, workspace, spill }
    }

    /// For the streams from now on.
    pub(crate) fn set_margins(&mut self, margins: Margins) {
        self.margins = margins;
    }

    /// Writes `content` to the front of `out`, and returns the bytes taken, or `None` if they do
    /// not fit. An empty stream takes none. The decoder must learn the length in some other way.
    ///
    /// A block holds each `slot` at most once, so preparing one again replaces the first attempt.
    pub(crate) fn prepare(
        &mut self,
        slot: usize,
        content: Block<'_>,
        out: &mut [u8],
    ) -> Option<usize> {
        let Self { cpu, margins, slots, workspace, spill } = self;
        if let Some(Some(slot)) = slots.get_mut(slot) {
            slot.prepared = None;
        }
        let len = content.bytes.len();
        if len == 0 {
            return Some(0);
        }
        let mut attempt =
            Attempt { cpu: *cpu, margins: *margins, slots, slot, workspace, coder: Coder::Huffman };
        // The head's length depends on the payload's. This guess is nearly always right.
        let guess = varint::len(2 * len as u64);
        let in_place = out.len() >= guess + len + PAYLOAD_SLACK;
        let room = if in_place { &mut out[guess..] } else { scratch(spill, len + PAYLOAD_SLACK) };
        let (form, payload) = form::encode(&mut attempt, content, &mut room[..len + PAYLOAD_SLACK]);

        let payload_len = match payload {
            Payload::Written(len) => len,
            Payload::Content(bytes) => bytes.len(),
        };
        let head = Head { form, coder: attempt.coder, payload_len }.number();
        let place = varint::len(head)..varint::len(head) + payload_len;
        match payload {
            Payload::Content(bytes) => out.get_mut(place.clone())?.copy_from_slice(bytes),
            Payload::Written(len) if !in_place => {
                out.get_mut(place.clone())?.copy_from_slice(&spill[..len])
            }
            Payload::Written(_) if place.start == guess => {}
            Payload::Written(len) => out.copy_within(guess..guess + len, place.start),
        }
        debug_assert!(matches!(form, Form::Coded(_)) || place.start == 1);
        varint::write(head, out);
        Some(place.end)
    }

    /// As [`prepare`](Self::prepare), for `content` that is not empty and not worth counting.
    pub(crate) fn store(content: &[u8], out: &mut [u8]) -> Option<usize> {
        let head = Head { form: Form::Stored, coder: Coder::Huffman, payload_len: content.len() };
        out.get_mut(1..=content.len())?.copy_from_slice(content);
        Some(varint::write(head.number(), out) + content.len())
    }

    /// Notes that the streams prepared since the last commit are sent.
    pub(crate) fn commit(&mut self) {
        for slot in self.slots.iter_mut().flatten() {
            match slot.prepared.take() {
                Some(Prepared::Huffman(choice)) => slot.huffman.commit(choice),
                Some(Prepared::Rans(prepared)) => slot.rans.commit(prepared),
                None => {}
            }
        }
    }

    pub(crate) fn release_buffers(&mut self) -> impl Send + use<> {
        (core::mem::take(&mut self.workspace), core::mem::take(&mut self.spill))
    }

    pub(crate) fn forget(&mut self) {
        for slot in self.slots.iter_mut().flatten() {
            slot.huffman.forget();
            slot.rans.forget();
            slot.prepared = None;
        }
    }
}

/// Both coders of one slot, as a coder that leaves its tables to be committed.
struct Attempt<'a> {
    cpu: Cpu,
    margins: Margins,
    slots: &'a mut Vec<Option<Box<Slot>>>,
    slot: usize,
    workspace: &'a mut huffman::Workspace,
    /// The one that was chosen.
    coder: Coder,
}

impl BlockEncoder for Attempt<'_> {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        // Unoptimised, counting and coding each take much stack, so neither runs inside the other.
        self.encode_counted(block, &block.counts(self.cpu), out)
    }

    /// An attempt lasts for one block, and so has nothing to forget.
    fn forget(&mut self) {}
}

impl Attempt<'_> {
    fn encode_counted(&mut self, block: Block<'_>, counts: &ByteCounts, out: &mut [u8]) -> Outcome {
        let (cpu, len) = (self.cpu, block.bytes.len());
        let (entropy, symbols) = cpu.vectorize(
            #[inline(always)]
            || ((entropy_bits(counts) / 8) as usize, distinct(counts) as usize),
        );
        let margin = |per_kib: usize| (len as u64 * per_kib as u64 / 1024) as usize;
        let budget = len.saturating_sub(margin(self.margins.coding));
        if entropy >= budget {
            return Outcome::Declined;
        }
        let slot = slot_mut(self.slots, self.slot, || {
            let huffman = huffman::TableEncoder::new(cpu, None);
            let rans = rans::Encoder::new(cpu, rans::Order::Zero, None);
            Box::new(Slot { huffman, rans, prepared: None })
        });

        let mut choice = slot.huffman.choose(counts, len, self.workspace, out);
        // A table takes about five bits a symbol, and a state wastes about three bytes.
        let rans_cost = entropy + symbols * 5 / 8 + 3 * rans::lane_count(len);
        let huffman_cost = choice.as_ref().map_or(len, |choice| choice.cost);
        if rans_cost + margin(self.margins.rans) < huffman_cost {
            let counted = Block { known_counts: Some(counts), ..block };
            if let Some(prepared) = slot.rans.prepare(counted, out).filter(|it| it.len < budget) {
                let outcome = Outcome::Coded { start: prepared.start, len: prepared.len };
                (self.coder, slot.prepared) = (Coder::Rans, Some(Prepared::Rans(prepared)));
                return outcome;
            }
            // That attempt has overwritten the table.
            choice = slot.huffman.choose(counts, len, self.workspace, out);
        }
        let Some(mut choice) = choice.filter(|choice| choice.cost < budget) else {
            return Outcome::Declined;
        };
        let len = slot.huffman.write(&mut choice, block.bytes, self.workspace, out);
        let start = choice.start();
        slot.prepared = Some(Prepared::Huffman(choice));
        Outcome::Coded { start, len }
    }
}
