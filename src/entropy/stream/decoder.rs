//! Reads streams back.

use super::head::{CUT_SHORT, Coder, Head};
use super::slot_mut;
use crate::cpu::Cpu;
use crate::entropy::coder::BlockDecoder;
use crate::entropy::form::Form;
use crate::entropy::{huffman, rans};
use crate::error::Damage;
use alloc::{boxed::Box, vec::Vec};

/// The most that one slot's tables take: a Huffman tree, and the look-ups of order-0 rANS.
const SLOT_MEMORY: usize = 40 << 10;

/// Reads what a [`StreamEncoder`](super::StreamEncoder) wrote.
pub(crate) struct StreamDecoder {
    cpu: Cpu,
    huffman: Vec<Option<Box<huffman::TableDecoder>>>,
    rans: Vec<Option<Box<rans::Decoder>>>,
    scratch: huffman::Scratch,
}

impl StreamDecoder {
    pub(crate) fn new(cpu: Cpu) -> Self {
        let (huffman, rans, scratch) = Default::default();
        Self { cpu, huffman, rans, scratch }
    }

    /// The most heap that it takes for streams of up to `len` bytes in `slots` slots.
    pub(crate) fn memory(slots: usize, len: usize) -> usize {
        huffman::Decoder::memory(len) + slots * SLOT_MEMORY
    }

    /// Takes one stream off the front of the untrusted `payload`, and fills all of `out` from it.
    /// After an error the decoder must [`forget`](Self::forget) before it is used again.
    pub(crate) fn decode(
        &mut self,
        slot: usize,
        payload: &mut &[u8],
        out: &mut [u8],
    ) -> Result<(), Damage> {
        if out.is_empty() {
            return Ok(());
        }
        let cpu = self.cpu;
        let head = Head::read(payload, out.len())?;
        let bytes = payload.split_off(..head.payload_len).ok_or(CUT_SHORT)?;
        match (head.form, head.coder) {
            (Form::Stored, _) => out.copy_from_slice(bytes),
            (Form::Run, _) => out.fill(bytes[0]),
            (Form::Coded(start), Coder::Huffman) => {
                let new = || Box::new(huffman::TableDecoder::new(cpu, None));
                slot_mut(&mut self.huffman, slot, new).decode(
                    bytes,
                    start,
                    &mut self.scratch,
                    out,
                )?
            }
            (Form::Coded(start), Coder::Rans) => {
                let new = || Box::new(rans::Decoder::new(cpu, rans::Order::Zero, None));
                slot_mut(&mut self.rans, slot, new).decode(bytes, start, out)?
            }
        }
        Ok(())
    }

    /// As [`decode`](Self::decode), but gives the content: a stored stream stays in the payload,
    /// and any other goes to `room`, which is not empty.
    pub(crate) fn decode_or_borrow<'a, 'payload: 'a>(
        &mut self,
        slot: usize,
        payload: &mut &'payload [u8],
        room: &'a mut [u8],
    ) -> Result<&'a [u8], Damage> {
        let mut rest = *payload;
        if Head::read(&mut rest, room.len())?.form == Form::Stored {
            *payload = rest;
            return payload.split_off(..room.len()).ok_or(CUT_SHORT);
        }
        self.decode(slot, payload, room)?;
        Ok(room)
    }

    pub(crate) fn release_buffers(&mut self) -> impl Send + use<> {
        core::mem::take(&mut self.scratch)
    }

    pub(crate) fn forget(&mut self) {
        self.huffman.iter_mut().flatten().for_each(|table| table.forget());
        self.rans.iter_mut().flatten().for_each(|table| table.forget());
    }
}
