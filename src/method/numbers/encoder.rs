//! Cuts a block into segments, and writes each as the survey advises.

use super::holes::Missing;
use super::mapping::Mapping;
use super::segment::{Form, Head, MAX_COUNT};
use super::sequence::{Exceptions, SequenceEncoder};
use super::survey::{self, DictionaryPlan, Finding, Plan, Sample};
use super::wire::{MARGINS, Writer};
use super::word::{Buffer, Word, load, with_word};
use super::{file_header, planes, weights};
use crate::cpu::Cpu;
use crate::entropy::{BlockEncoder, Outcome, Start, StreamEncoder};
use crate::method::number_type::NumberType;
use crate::partition::Block;
use alloc::{boxed::Box, vec::Vec};

/// The content that one survey serves, and the default length of a block.
pub(super) const PIECE_LEN: usize = 512 << 10;

/// The content of a segment of planes, which then stays in the level-2 cache.
const PLANES_LEN: usize = 128 << 10;

pub(crate) struct Encoder {
    cpu: Cpu,
    /// What the caller says that the content is.
    number_type: Option<NumberType>,
    streams: StreamEncoder,
    start: Start,
    segments: SegmentEncoder,
}

impl Encoder {
    pub(crate) fn new(cpu: Cpu, number_type: Option<NumberType>) -> Self {
        let (streams, segments) = (StreamEncoder::new(cpu, MARGINS), SegmentEncoder::default());
        Self { cpu, number_type, streams, start: Start::Fresh, segments }
    }

    /// As [`BlockEncoder::encode`]. A `finding` for these very bytes saves looking for their type.
    pub(crate) fn encode_found(
        &mut self,
        block: &[u8],
        finding: Option<Finding>,
        out: &mut [u8],
    ) -> Outcome {
        let mut writer = Writer { cpu: self.cpu, streams: &mut self.streams, out, len: 0 };
        let written = self.segments.write_block(block, self.number_type, finding, &mut writer);
        let len = writer.len;
        if written.is_none() || len >= block.len() {
            // The decoder keeps its older tables, and no later stream will refer to those.
            self.streams.forget();
            return Outcome::Declined;
        }
        Outcome::Coded { start: core::mem::replace(&mut self.start, Start::Carried), len }
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        self.encode_found(block.bytes, None, out)
    }

    fn forget(&mut self) {
        self.streams.forget();
        self.start = Start::Fresh;
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new((core::mem::take(&mut self.segments), self.streams.release_buffers()))
    }
}

/// Buffers that hold nothing from one segment to the next.
#[derive(Default)]
struct SegmentEncoder {
    planes: Vec<u8>,
    numbers: Buffer,
    indices: Buffer,
    holes: Exceptions,
    mapped: MappedEncoder,
}

impl SegmentEncoder {
    fn write_block(
        &mut self,
        block: &[u8],
        told: Option<NumberType>,
        mut known: Option<Finding>,
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        let (header, mut rest) = block.split_at(file_header::len(block));
        self.write_planes(NumberType::U8, header, writer)?;
        while !rest.is_empty() {
            let piece = &rest[..rest.len().div_ceil(rest.len().div_ceil(PIECE_LEN))];
            let finding = known.take().unwrap_or_else(|| survey::find(writer.cpu, piece, told));
            let size = finding.number_type.size();
            let (ragged, numbers) = piece.split_at(finding.phase.min(piece.len()));
            let numbers = &numbers[..numbers.len() / size * size];
            self.write_planes(NumberType::U8, ragged, writer)?;
            self.write_numbers(finding, numbers, writer)?;
            rest = &rest[ragged.len() + numbers.len()..];
            if rest.len() < size {
                return self.write_planes(NumberType::U8, rest, writer);
            }
        }
        Some(())
    }

    fn write_planes(
        &mut self,
        number_type: NumberType,
        bytes: &[u8],
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        for bytes in even_chunks(bytes, number_type.size(), PLANES_LEN / number_type.size()) {
            if !weights::try_write(number_type, bytes, &mut self.planes, writer)? {
                planes::write(number_type, bytes, &mut self.planes, writer)?;
            }
        }
        Some(())
    }

    fn write_numbers(
        &mut self,
        finding: Finding,
        bytes: &[u8],
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        let number_type = finding.number_type;
        if finding.is_noisy {
            return self.write_planes(number_type, bytes, writer);
        }
        for bytes in even_chunks(bytes, number_type.size(), MAX_COUNT) {
            let start = writer.len;
            let written =
                with_word!(number_type, W => self.write_words::<W>(finding, bytes, writer));
            if written.is_none() || writer.len - start > bytes.len() {
                writer.rewind(start);
                self.write_planes(NumberType::U8, bytes, writer)?;
            }
        }
        Some(())
    }

    /// Writes `bytes` in the form that a large sample of them favours.
    fn write_words<W: Word>(
        &mut self,
        Finding { number_type, stride, .. }: Finding,
        bytes: &[u8],
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        let (cpu, count, is_float) =
            (writer.cpu, bytes.len() / number_type.size(), number_type.is_float());
        let numbers = self.numbers.words::<W>(count);
        load(cpu, number_type, bytes, numbers);
        let mut sample = Sample::of(cpu, numbers, stride);
        let planes_rate = sample.planes_rate(number_type);
        let holes =
            Missing::find(cpu, &sample.words, is_float).remove(cpu, numbers, &mut self.holes);
        let numbers = &numbers[..count - holes];
        if holes > 0 {
            sample = Sample::of(cpu, numbers, stride);
        }
        let plan = Plan::choose(&sample, is_float);
        let indices = self.indices.words::<W>(numbers.len());
        let dictionary = DictionaryPlan::choose(&sample, &plan, numbers, is_float, indices)
            .filter(|dictionary| dictionary.rate < plan.rate.min(planes_rate));

        let start = writer.len;
        let form = if dictionary.is_some() { Form::Dictionary } else { Form::Mapped };
        Head { number_type, form, count, holes }.write(writer)?;
        if let Some(DictionaryPlan { entries, of_entries, of_indices, .. }) = dictionary {
            writer.varint(entries.len() as u64)?;
            self.mapped.write(&entries, &mut entries.clone(), &of_entries, 1, writer)?;
            let lags = survey::with_rows(cpu, indices, stride, of_indices);
            self.mapped.sequences.write(indices, &lags, writer)?;
        } else {
            self.mapped.write(numbers, indices, &plan, stride, writer)?;
        }
        if holes > 0 {
            self.holes.write::<W>(holes, &mut self.mapped.sequences.binner, writer)?;
        }

        // Rows and fitted bins can do far better than a sample foresees, so planes come last.
        let rate = survey::rate_of(writer.len - start, count);
        if planes_rate < plan.rate && planes_rate < rate {
            writer.rewind(start);
            self.write_planes(number_type, bytes, writer)?;
        }
        Some(())
    }
}

/// Cuts `bytes` into nearly equal chunks of at most `most` numbers of `size` bytes.
fn even_chunks(bytes: &[u8], size: usize, most: usize) -> impl Iterator<Item = &[u8]> {
    let count = (bytes.len() / size).max(1);
    bytes.chunks(count.div_ceil(count.div_ceil(most)) * size)
}

/// Writes a mapping, its integers and its corrections.
#[derive(Default)]
struct MappedEncoder {
    sequences: SequenceEncoder,
    corrections: Buffer,
}

impl MappedEncoder {
    /// `integers` is scratch room, as long as `numbers`.
    fn write<W: Word>(
        &mut self,
        numbers: &[W],
        integers: &mut [W],
        plan: &Plan<W>,
        stride: usize,
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        let cpu = writer.cpu;
        integers.copy_from_slice(numbers);
        let mapping = Mapping::apply(cpu, plan.conversion, plan.factor, integers);
        let corrections =
            self.corrections.words(if mapping.can_miss() { numbers.len() } else { 0 });
        let misses = mapping.can_miss() && mapping.correct(cpu, numbers, integers, corrections);
        mapping.write(misses, writer)?;
        let lags = survey::with_rows(cpu, integers, stride, plan.prediction);
        self.sequences.write(integers, &lags, writer)?;
        if misses {
            let lags = Sample::of(cpu, corrections, stride).best_prediction().lags;
            self.sequences.write(corrections, &lags, writer)?;
        }
        Some(())
    }
}
