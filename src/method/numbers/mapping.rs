//! How small integers stand for numbers.
//!
//! An integer `k` stands for `convert(base + factor * k)`. The encoder runs that very formula, and
//! sends what it misses by as a correction. So a mapping is exact for any bits, and a poor one only
//! costs room.

use super::wire::{Reader, Writer};
use super::word::{Word, combine, typical, update};
use crate::cpu::Cpu;
use crate::error::Damage;
use core::ops::RangeInclusive;

/// Within these, no product or quotient overflows, or is subnormal or NaN, as an `f64`.
pub(super) const SCALES: RangeInclusive<f64> =
    f64::from_bits((1023 - 512) << 52)..=f64::from_bits((1023 + 512) << 52);

/// Adding this to a float under 2^51 rounds it, and leaves the integer in the low bits. Unlike a
/// cast, that has a vector form on every processor.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// From an integer to a number's bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Conversion {
    Integer,
    /// A float's place in numeric order, without `zeros` low bits.
    FloatBits {
        zeros: u32,
    },
    /// The integer times this.
    Product(f64),
    /// The integer over this. With a power of ten, it is the float that a decimal parses to.
    Quotient(f64),
}

impl Conversion {
    /// Replaces each number by the integer that comes nearest to it.
    pub(super) fn to_integers<W: Word>(self, cpu: Cpu, words: &mut [W]) {
        match self {
            Self::Integer => {}
            Self::FloatBits { zeros } => {
                update(cpu, words, move |word| flip_negative(word).shift_signed(zeros));
            }
            _ if W::BITS < 32 => unreachable!("only f32 and f64 are scaled"),
            Self::Product(scale) => update(cpu, words, move |word| round(to_float(word) / scale)),
            Self::Quotient(scale) => update(cpu, words, move |word| round(to_float(word) * scale)),
        }
    }

    pub(super) fn to_numbers<W: Word>(self, cpu: Cpu, words: &mut [W]) {
        match self {
            Self::Integer => {}
            Self::FloatBits { zeros } => {
                let kept = W::wrap(u64::MAX << zeros);
                update(cpu, words, move |word| flip_negative(word << zeros) & kept);
            }
            _ if W::BITS < 32 => unreachable!("only f32 and f64 are scaled"),
            Self::Product(scale) => update(cpu, words, move |it| from_float(exactly(it) * scale)),
            Self::Quotient(scale) => update(cpu, words, move |it| from_float(exactly(it) / scale)),
        }
    }
}

/// Turns a float's bits into a signed integer of the same order, and back.
#[inline(always)]
pub(super) fn flip_negative<W: Word>(word: W) -> W {
    word ^ word.shift_signed(W::BITS - 1) >> 1
}

/// The `f32` or the `f64` that has these bits.
#[inline(always)]
pub(super) fn to_float<W: Word>(word: W) -> f64 {
    match W::BITS {
        32 => f32::from_bits(word.unsigned() as u32).into(),
        _ => f64::from_bits(word.unsigned()),
    }
}

#[inline(always)]
pub(super) fn from_float<W: Word>(value: f64) -> W {
    W::wrap(if W::BITS == 32 { (value as f32).to_bits().into() } else { value.to_bits() })
}

/// The nearest integer, or 0 if there is none under 2^51. The bits of a NaN, which differ between
/// processors, never get through.
#[inline(always)]
pub(super) fn round<W: Word>(value: f64) -> W {
    let value = if value.abs() < (1_u64 << 51) as f64 { value } else { 0.0 };
    W::wrap((value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()))
}

/// The signed integer in the low 52 bits of `word`.
#[inline(always)]
fn exactly<W: Word>(word: W) -> f64 {
    match W::BITS {
        32 => (word.unsigned() as i32).into(),
        _ => f64::from_bits(word.unsigned() & ((1 << 52) - 1) ^ ROUNDER.to_bits()) - ROUNDER,
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mapping<W> {
    pub(super) conversion: Conversion,
    pub(super) factor: W,
    pub(super) base: W,
}

/// Above the conversion, in a mapping's first byte.
const HAS_CORRECTIONS: u8 = 1 << 2;

impl<W: Word> Mapping<W> {
    /// Replaces each number by its integer, under a base that brings the first ones near zero.
    pub(super) fn apply(cpu: Cpu, conversion: Conversion, factor: W, words: &mut [W]) -> Self {
        conversion.to_integers(cpu, words);
        let base = typical(&words[..words.len().min(3)]);
        if factor == W::wrap(1) {
            update(cpu, words, move |word| word.minus(base));
        } else {
            let inverse = 1.0 / factor.unsigned() as f64;
            update(cpu, words, move |word| round(word.minus(base).signed() as f64 * inverse));
        }
        Self { conversion, factor, base }
    }

    /// Replaces each integer by the number that it stands for.
    pub(super) fn undo(self, cpu: Cpu, words: &mut [W]) {
        let Self { conversion, factor, base } = self;
        if factor == W::wrap(1) {
            update(cpu, words, move |word| word.plus(base));
        } else {
            update(cpu, words, move |word| word.times(factor).plus(base));
        }
        conversion.to_numbers(cpu, words);
    }

    /// Whether it can miss a number at all.
    pub(super) fn can_miss(self) -> bool {
        let keeps_bits =
            matches!(self.conversion, Conversion::Integer | Conversion::FloatBits { zeros: 0 });
        !keeps_bits || self.factor != W::wrap(1)
    }

    /// Fills `corrections` with what each of `integers` misses its number by. Gives whether any does.
    pub(super) fn correct(
        self,
        cpu: Cpu,
        numbers: &[W],
        integers: &[W],
        corrections: &mut [W],
    ) -> bool {
        corrections.copy_from_slice(integers);
        self.undo(cpu, corrections);
        if corrections == numbers {
            return false;
        }
        combine(cpu, corrections, numbers, |near, number| number.minus(near));
        true
    }

    pub(super) fn write(self, has_corrections: bool, writer: &mut Writer<'_>) -> Option<()> {
        let flag = if has_corrections { HAS_CORRECTIONS } else { 0 };
        match self.conversion {
            Conversion::Integer => writer.bytes(&[flag])?,
            Conversion::FloatBits { zeros } => writer.bytes(&[1 | flag, zeros as u8])?,
            Conversion::Product(scale) | Conversion::Quotient(scale) => {
                let is_quotient = matches!(self.conversion, Conversion::Quotient(_));
                writer.bytes(&[(2 + u8::from(is_quotient)) | flag])?;
                // A round scale ends in zero bytes, which this order makes the cheap ones.
                writer.varint(scale.to_bits().swap_bytes())?;
            }
        }
        writer.word(self.factor)?;
        writer.word(self.base)
    }

    /// Reads a mapping for numbers of `width` bytes, and whether corrections follow its integers.
    pub(super) fn read(reader: &mut Reader<'_>, width: u8) -> Result<(Self, bool), Damage> {
        let [mode] = reader.bytes()?;
        let conversion = match (mode & !HAS_CORRECTIONS, width) {
            (0, _) => Conversion::Integer,
            (1, 2 | 4 | 8) => match reader.bytes()? {
                [zeros] if zeros < 8 * width => Conversion::FloatBits { zeros: zeros.into() },
                _ => return Err(Damage("a float has more zeros than bits")),
            },
            (2, 4 | 8) => Conversion::Product(read_scale(reader)?),
            (3, 4 | 8) => Conversion::Quotient(read_scale(reader)?),
            _ => return Err(Damage("a segment of numbers has an unknown mapping")),
        };
        let mapping = Self { conversion, factor: reader.word()?, base: reader.word()? };
        Ok((mapping, mode & HAS_CORRECTIONS != 0))
    }
}

fn read_scale(reader: &mut Reader<'_>) -> Result<f64, Damage> {
    let scale = f64::from_bits(reader.varint()?.swap_bytes());
    SCALES.contains(&scale).then_some(scale).ok_or(Damage("the scale of floats is out of range"))
}
