//! Reads a block's segments.

use super::mapping::Mapping;
use super::segment::{Form, Head, MAX_COUNT};
use super::sequence::SequenceDecoder;
use super::wire::{Reader, SLOTS};
use super::word::{Buffer, Word, reorder_bytes, store, with_word};
use super::{dictionary, holes, planes, weights};
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, Start, StreamDecoder};
use crate::error::Damage;
use alloc::{boxed::Box, vec::Vec};
use core::mem::take;

pub(crate) struct Decoder {
    cpu: Cpu,
    streams: StreamDecoder,
    segments: SegmentDecoder,
}

impl Decoder {
    pub(crate) fn new(cpu: Cpu) -> Self {
        Self { cpu, streams: StreamDecoder::new(cpu), segments: SegmentDecoder::default() }
    }

    /// The most heap that it takes for blocks of up to `block_len` bytes.
    pub(crate) fn memory(block_len: usize) -> usize {
        let count = block_len.min(MAX_COUNT);
        // Three bytes take a word of four.
        let words = (block_len + block_len / 3).min(8 * MAX_COUNT) + 8;
        // Planes, words, entries, corrections and exceptions; and a symbol and a gap for each.
        size_of::<Self>() + StreamDecoder::memory(SLOTS, count) + 5 * words + 5 * count
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, mut out: &mut [u8]) -> Result<(), Damage> {
        if start == Start::Fresh {
            self.forget();
        }
        let reader = &mut Reader { cpu: self.cpu, streams: &mut self.streams, rest: payload };
        while !out.is_empty() {
            let head = Head::read(reader, out.len())?;
            let bytes;
            (bytes, out) = out.split_at_mut(head.count * head.number_type.size());
            self.segments.read(head, reader, bytes)?;
        }
        reader.rest.is_empty().then_some(()).ok_or(Damage("a block has bytes left over"))
    }

    fn forget(&mut self) {
        self.streams.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new((take(&mut self.segments), self.streams.release_buffers()))
    }
}

/// Buffers that hold nothing from one segment to the next.
#[derive(Default)]
struct SegmentDecoder {
    planes: Vec<u8>,
    /// For a segment that cannot be decoded where it is to go.
    words: Buffer,
    entries: Buffer,
    mapped: MappedDecoder,
}

impl SegmentDecoder {
    /// Fills `out` from the segment that has this head.
    fn read(&mut self, head: Head, reader: &mut Reader<'_>, out: &mut [u8]) -> Result<(), Damage> {
        match head.form {
            Form::Planes | Form::FloatPlanes => planes::read(head, reader, &mut self.planes, out),
            Form::Weights => weights::read(head, reader, &mut self.planes, out),
            Form::Mapped | Form::Dictionary => {
                with_word!(head.number_type, W => self.read_as::<W>(head, reader, out))
            }
        }
    }

    /// Decodes in place if `out` is aligned for words, and they are as long as the numbers.
    fn read_as<W: Word>(
        &mut self,
        head: Head,
        reader: &mut Reader<'_>,
        out: &mut [u8],
    ) -> Result<(), Damage> {
        let Self { words, entries, mapped, .. } = self;
        match bytemuck::try_cast_slice_mut::<u8, W>(out) {
            Ok(in_place) if in_place.len() == head.count => {
                read_words(head, reader, mapped, entries, in_place)?;
                reorder_bytes(reader.cpu, head.number_type, in_place);
            }
            _ => {
                let words = words.words::<W>(head.count);
                read_words(head, reader, mapped, entries, words)?;
                store(reader.cpu, head.number_type, words, out);
            }
        }
        Ok(())
    }
}

/// Fills `words` from a segment that is mapped, or has a dictionary.
fn read_words<W: Word>(
    head: Head,
    reader: &mut Reader<'_>,
    mapped: &mut MappedDecoder,
    entries: &mut Buffer,
    words: &mut [W],
) -> Result<(), Damage> {
    let (width, present) = (head.number_type.width, &mut words[head.holes..]);
    if head.form == Form::Dictionary {
        let len =
            reader.count(present.len(), "a dictionary is empty, or longer than its segment")?;
        let entries = entries.words(len);
        mapped.read(reader, width, entries)?;
        mapped.sequences.read(reader, present)?;
        dictionary::look_up(entries, present)?;
    } else {
        mapped.read(reader, width, present)?;
    }
    if head.holes > 0 {
        let (gaps, holes) = mapped.sequences.read_exceptions(reader, head.holes, head.count)?;
        holes::restore(words, gaps, holes);
    }
    Ok(())
}

/// Reads a mapping, its integers and its corrections.
#[derive(Default)]
struct MappedDecoder {
    sequences: SequenceDecoder,
    corrections: Buffer,
}

impl MappedDecoder {
    fn read<W: Word>(
        &mut self,
        reader: &mut Reader<'_>,
        width: u8,
        words: &mut [W],
    ) -> Result<(), Damage> {
        let (mapping, has_corrections) = Mapping::read(reader, width)?;
        self.sequences.read(reader, words)?;
        mapping.undo(reader.cpu, words);
        if has_corrections {
            self.sequences.add_to(reader, words, &mut self.corrections)?;
        }
        Ok(())
    }
}
